/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element's timing, events and negotiation. */

#include "screen.h"

#include <gst/check/gstharness.h>

#define FRAME_TIME (40 * GST_MSECOND)

static GstHarness *
new_harness (const char *caps)
{
  GstHarness *harness = gst_harness_new ("videodacscope");

  gst_harness_set_caps_str (harness, PAL_CAPS, caps);
  return harness;
}

static void
push (GstHarness *harness, GstBuffer *buffer, GstClockTime pts)
{
  GST_BUFFER_PTS (buffer) = pts;
  fail_unless_equals_int (gst_harness_push (harness, buffer), GST_FLOW_OK);
}

static void
expect_picture_at (GstHarness *harness, GstClockTime pts)
{
  g_autoptr (GstBuffer) picture = gst_harness_try_pull (harness);

  fail_unless (picture != NULL);
  fail_unless_equals_clocktime (GST_BUFFER_PTS (picture), pts);
}

static Screen *
pull_screen (GstHarness *harness)
{
  g_autoptr (GstBuffer) picture = gst_harness_try_pull (harness);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (harness->sinkpad);
  GstVideoInfo info;

  fail_unless (picture && gst_video_info_from_caps (&info, caps));
  return screen_of_buffer (picture, info.width, info.height);
}

static void
check_rate (const GstStructure *caps, int n, int d)
{
  int fps_n = -1, fps_d = -1;

  gst_structure_get_fraction (caps, "framerate", &fps_n, &fps_d);
  fail_unless (fps_n == n && fps_d == d, "the rate is %d/%d", fps_n, fps_d);
}

static const struct
{
  const char *standard, *downstream;
  guint n_frames, n_pictures;
  int fps_n, fps_d;
} rates[] = {
  { "576i", "", 1, 1, 25, 1 },
  { "480i", "", 4, 4, 30000, 1001 },
  { "1080p59.94", "", 2, 2, 60000, 1001 },
  { "576i", ", framerate=5/1", 10, 2, 5, 1 },
  { "576i", ", framerate=10/1", 6, 3, 10, 1 },
  { "576i", ", framerate=1/1", 1, 1, 1, 1 },
  { "576i", ", framerate=60/1", 5, 12, 60, 1 },
  { "480i", ", framerate=[40/1, 50/1]", 3, 4, 40, 1 },
};

GST_START_TEST (test_pictures_come_at_the_rate_agreed)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=%u pattern=black timestamp-offset=7000000000 ! "
      "videodac standard=%s ! videodacscope ! " SMALL "%s ! " TEST_SINK,
      rates[__i__].n_frames, rates[__i__].standard, rates[__i__].downstream);
  const double period = 1e9 * rates[__i__].fps_d / rates[__i__].fps_n;

  check_rate (test_run_caps (run, 0), rates[__i__].fps_n, rates[__i__].fps_d);
  fail_unless_equals_int (run->samples->len, rates[__i__].n_pictures);
  for (guint i = 0; i < run->samples->len; i++) {
    const GstBuffer *picture = test_run_buffer (run, i);

    assert_near (GST_BUFFER_PTS (picture), 7e9 + i * period, 2);
    assert_near (GST_BUFFER_DURATION (picture), period, 2);
  }
}
GST_END_TEST;

GST_START_TEST (test_a_slow_picture_holds_every_frame)
{
  GstHarness *harness = new_harness (SMALL ", framerate=25/3");
  Box found;

  for (guint i = 0; i < 6; i++)
    push (harness, pal_frame (i == 1 ? 0.7f : 0.1f), i * FRAME_TIME);
  for (guint i = 0; i < 2; i++) {
    g_autoptr (Screen) screen = pull_screen (harness);

    fail_unless (screen_trace_box (
        screen, VDAC_COLOUR_GY, screen_pane (screen, 0), &found));
    fail_unless_equals_int (
        found.top < screen_find_level (screen, "700") + 1, i == 0);
  }
  gst_harness_teardown (harness);
}
GST_END_TEST;

GST_START_TEST (test_pictures_follow_the_inputs_timestamps)
{
  static const GstClockTime times[] = { 5 * GST_SECOND, 5041 * GST_MSECOND,
    9 * GST_SECOND };
  GstHarness *harness = new_harness (SMALL);

  for (guint i = 0; i < G_N_ELEMENTS (times); i++) {
    push (harness, pal_frame (0.5f), times[i]);
    expect_picture_at (harness, times[i]);
  }
  push (harness, pal_frame (0.5f), GST_CLOCK_TIME_NONE);
  expect_picture_at (harness, 9 * GST_SECOND + FRAME_TIME);
  gst_harness_teardown (harness);
}
GST_END_TEST;

static void
push_segment (GstHarness *harness, GstClockTime start)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.start = segment.time = start;
  fail_unless (
      gst_harness_push_event (harness, gst_event_new_segment (&segment)));
}

GST_START_TEST (test_a_flush_forgets_samples_and_afterglow)
{
  GstHarness *harness = new_harness (SMALL), *fresh = new_harness (SMALL);
  GstBuffer *part = pal_frame (0.7f);

  g_object_set (harness->element, "persistence", -1.0, NULL);
  push (harness, pal_frame (0.7f), 0);
  expect_picture_at (harness, 0);
  gst_buffer_set_size (part, 100001);
  push (harness, part, FRAME_TIME);
  fail_unless (gst_harness_push_event (harness, gst_event_new_flush_start ()));
  fail_unless (
      gst_harness_push_event (harness, gst_event_new_flush_stop (TRUE)));
  push_segment (harness, 3 * GST_SECOND);

  push (harness, pal_frame (0.2f), GST_CLOCK_TIME_NONE);
  push (fresh, pal_frame (0.2f), 0);
  g_autoptr (GstBuffer) picture = gst_harness_try_pull (harness);
  fail_unless (picture && GST_BUFFER_IS_DISCONT (picture));
  fail_unless_equals_clocktime (GST_BUFFER_PTS (picture), 3 * GST_SECOND);
  g_autoptr (Screen) a = screen_of_buffer (picture, 640, 360),
                     b = pull_screen (fresh);
  fail_unless (screen_equal (a, b));
  gst_harness_teardown (harness);
  gst_harness_teardown (fresh);
}
GST_END_TEST;

static GstPadProbeReturn
flush_once_accepted (GstPad *pad, GstPadProbeInfo *info, gpointer harness)
{
  if (GST_QUERY_TYPE (GST_PAD_PROBE_INFO_QUERY (info)) != GST_QUERY_ACCEPT_CAPS)
    return GST_PAD_PROBE_OK;
  gst_harness_push_event (harness, gst_event_new_flush_start ());
  return GST_PAD_PROBE_REMOVE;
}

GST_START_TEST (test_caps_that_a_flush_swallows_are_sent_again)
{
  GstHarness *harness = new_harness (SMALL);
  g_autoptr (GstPad) pad = gst_pad_get_peer (harness->sinkpad);

  gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PULL,
      flush_once_accepted, harness, NULL);
  fail_unless_equals_int (
      gst_harness_push (harness, pal_frame (0.5f)), GST_FLOW_FLUSHING);
  fail_unless (
      gst_harness_push_event (harness, gst_event_new_flush_stop (TRUE)));
  push_segment (harness, 0);
  push (harness, pal_frame (0.5f), 0);

  g_autoptr (Screen) screen = pull_screen (harness);
  fail_unless_equals_int (screen->width, 640);
  gst_harness_teardown (harness);
}
GST_END_TEST;

GST_START_TEST (test_a_new_segment_follows_the_old_ones_picture)
{
  GstHarness *harness = new_harness (SMALL ", framerate=1/1");

  push (harness, pal_frame (0.5f), 0);
  fail_unless_equals_int (gst_harness_buffers_in_queue (harness), 0);
  push_segment (harness, 60 * GST_SECOND);
  expect_picture_at (harness, 0);
  push (harness, pal_frame (0.5f), 60 * GST_SECOND);
  fail_unless (gst_harness_push_event (harness, gst_event_new_eos ()));
  expect_picture_at (harness, 60 * GST_SECOND);
  gst_harness_teardown (harness);
}
GST_END_TEST;

GST_START_TEST (test_caps_precede_the_segment_and_a_gap)
{
  static const GstEventType order[] = { GST_EVENT_STREAM_START, GST_EVENT_CAPS,
    GST_EVENT_SEGMENT, GST_EVENT_GAP };
  GstHarness *harness = new_harness (SMALL);

  fail_unless (
      gst_harness_push_event (harness, gst_event_new_gap (0, GST_SECOND)));
  for (guint i = 0; i < G_N_ELEMENTS (order); i++) {
    g_autoptr (GstEvent) event = gst_harness_try_pull_event (harness);
    fail_unless (event && GST_EVENT_TYPE (event) == order[i]);
  }
  gst_harness_teardown (harness);
}
GST_END_TEST;

GST_START_TEST (test_an_empty_stream_ends)
{
  g_autoptr (TestRun) run = test_run_fed (PAL_CAPS, (GstBuffer *[]){ NULL },
      "appsrc name=in ! videodacscope ! " TEST_SINK);

  fail_if (run->error);
  fail_unless_equals_int (run->samples->len, 0);
}
GST_END_TEST;

GST_START_TEST (test_new_caps_in_mid_stream)
{
  g_autoptr (TestRun) run =
      test_run ("concat name=both ! videodacscope ! " SMALL " ! " TEST_SINK " "
                "videotestsrc num-buffers=2 ! videodac standard=576i ! both. "
                "videotestsrc num-buffers=2 ! videodac standard=480p "
                "variant=fms3818 ! both.");
  g_autoptr (Screen) before = screen_of_run (run, 1),
                     after = screen_of_run (run, 2);

  fail_unless_equals_int (run->samples->len, 4);
  screen_find (before, VDAC_COLOUR_TEXT, "576i");
  check_rate (test_run_caps (run, 1), 25, 1);
  screen_find (after, VDAC_COLOUR_TEXT, "480p");
  screen_find (after, VDAC_COLOUR_TEXT, "FMS3818");
  check_rate (test_run_caps (run, 2), 60000, 1001);
}
GST_END_TEST;

GST_START_TEST (test_a_resized_window)
{
  GstHarness *harness = new_harness (SMALL);

  push (harness, pal_frame (0.5f), 0);
  expect_picture_at (harness, 0);
  gst_harness_set_sink_caps_str (
      harness, "video/x-raw, format=BGRx, width=1001, height=503");
  push (harness, pal_frame (0.5f), FRAME_TIME);

  g_autoptr (Screen) screen = pull_screen (harness);
  fail_unless (screen->width == 1001 && screen->height == 503);
  screen_find (screen, VDAC_COLOUR_MARK_TEXT, "WHITE");
  gst_harness_teardown (harness);
}
GST_END_TEST;

GST_START_TEST (test_one_side_gives_the_other)
{
  g_autoptr (Screen) screen =
      screen_shoot (PATTERN ("") "standard=576i ! "
                                 "videodacscope ! video/x-raw, %s",
          __i__ ? "width=960" : "height=540");

  fail_unless (screen->width == 960 && screen->height == 540);
}
GST_END_TEST;

static const char *const formats[] = { "BGRA", "RGBx", "RGBA" };

GST_START_TEST (test_every_format_has_the_same_colours)
{
  g_autoptr (Screen) direct = screen_shoot (
      PATTERN ("pattern=smpte75") "standard=576i ! videodacscope ! " SMALL);
  g_autoptr (Screen) converted = screen_shoot (
      PATTERN (
          "pattern=smpte75") "standard=576i ! videodacscope ! video/x-raw, "
                             "format=%s ! videoconvert ! " SMALL,
      formats[__i__]);

  fail_unless (screen_equal (direct, converted));
}
GST_END_TEST;

static const char *const encoders_formats[] = { "I420, width=640, height=360",
  "NV12, width=1001, height=603", "I420, colorimetry=1:4:7:1" };

GST_START_TEST (test_yuv_is_what_videoconvert_makes_of_rgb)
{
  static const char *const ways[] = { "", "videoconvert !" };
  Screen *screens[2];

  for (guint i = 0; i < 2; i++)
    screens[i] = screen_shoot ("videotestsrc num-buffers=1 ! videodacsink "
                               "standard=576i ! %s video/x-raw, format=%s ! "
                               "videoconvert ! video/x-raw, format=BGRx",
        ways[i], encoders_formats[__i__]);
  fail_unless (screen_equal (screens[0], screens[1]));
  screen_free (screens[0]);
  screen_free (screens[1]);
}
GST_END_TEST;

GST_START_TEST (test_latency)
{
  GstHarness *harness = new_harness (__i__ ? SMALL ", framerate=10/1" : SMALL);

  gst_harness_set_upstream_latency (harness, 7 * GST_MSECOND);
  push (harness, pal_frame (0.5f), 0);
  fail_unless_equals_clocktime (
      gst_harness_query_latency (harness), (__i__ ? 147 : 47) * GST_MSECOND);
  gst_harness_teardown (harness);
}
GST_END_TEST;

static const char *const changes[][2] = { { "mode", "spectrum" },
  { "layout", "parade" }, { "channels", "rpr" }, { "sweep", "v-sync" },
  { "delay", "10" }, { "span", "10" }, { "line", "30" }, { "scale", "ire" },
  { "gain", "2" }, { "offset", "100" }, { "intensity", "0.9" },
  { "colorspace", "gbr" } };

/* The next picture is the one that a scope started that way would give. */
GST_START_TEST (test_properties_change_while_playing)
{
  g_autoptr (TestRun) run =
      test_run (PATTERN ("") "standard=576i ! " TEST_SINK);
  GstCaps *caps = gst_sample_get_caps (run->samples->pdata[0]);
  GstHarness *harnesses[2];
  Screen *screens[3];

  for (guint i = 0; i < 2; i++) {
    harnesses[i] = gst_harness_new ("videodacscope");
    gst_harness_set_caps (
        harnesses[i], gst_caps_ref (caps), gst_caps_from_string (SMALL));
  }
  push (harnesses[0], gst_buffer_copy (test_run_buffer (run, 0)), 0);
  screens[2] = pull_screen (harnesses[0]);
  for (guint i = 0; i < 2; i++) {
    gst_util_set_object_arg (
        G_OBJECT (harnesses[i]->element), changes[__i__][0], changes[__i__][1]);
    push (harnesses[i], gst_buffer_copy (test_run_buffer (run, 0)), FRAME_TIME);
    screens[i] = pull_screen (harnesses[i]);
    gst_harness_teardown (harnesses[i]);
  }
  fail_unless (screen_equal (screens[0], screens[1]));
  fail_if (screen_equal (screens[0], screens[2]));
  for (guint i = 0; i < 3; i++)
    screen_free (screens[i]);
}
GST_END_TEST;

GST_START_TEST (test_other_audio_is_explained)
{
  g_autoptr (TestRun) run = test_run (
      "audiotestsrc num-buffers=2 ! audio/x-raw, %s ! wavenc ! wavparse ! "
      "videodacscope ! " TEST_SINK,
      __i__ ? "format=S16LE, channels=8" : "format=F32LE, channels=6");

  test_run_expect_error (run, "1 to 5", "audioconvert", NULL);
}
GST_END_TEST;

static const char *const takers[] = { "videodacscope", "videoadc" };

GST_START_TEST (test_caps_need_a_format_but_no_layout)
{
  g_autoptr (TestRun) good =
      test_run_fed ("audio/x-raw, format=F32LE, rate=13500000, channels=1",
          (GstBuffer *[]){ pal_frame (0.5f), NULL },
          "appsrc name=in ! %s ! " TEST_SINK, takers[__i__]);
  g_autoptr (TestRun) bad =
      test_run_fed ("audio/x-raw, rate=13500000, channels=1",
          (GstBuffer *[]){ pal_frame (0.5f), NULL },
          "appsrc name=in ! %s ! " TEST_SINK, takers[__i__]);

  check_rate (test_run_caps (good, 0), 25, 1);
  test_run_expect_error (bad, "F32LE", takers[__i__], NULL);
}
GST_END_TEST;

GST_START_TEST (test_a_refusal_downstream_is_explained)
{
  GstHarness *harness = new_harness ("video/x-raw, format=v210");
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GError) error = NULL;

  gst_element_set_bus (harness->element, bus);
  fail_unless_equals_int (
      gst_harness_push (harness, pal_frame (0.5f)), GST_FLOW_NOT_NEGOTIATED);
  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  fail_unless (message != NULL);
  gst_message_parse_error (message, &error, NULL);
  fail_unless (strstr (error->message, "videoconvert"));
  gst_element_set_bus (harness->element, NULL);
  gst_harness_teardown (harness);
}
GST_END_TEST;

static Suite *
scope_stream_suite (void)
{
  Suite *suite = suite_create ("scope-stream");
  TCase *tcase = screen_add_case (suite);

  add_row_test (tcase, test_pictures_come_at_the_rate_agreed, rates);
  tcase_add_test (tcase, test_a_slow_picture_holds_every_frame);
  tcase_add_test (tcase, test_pictures_follow_the_inputs_timestamps);
  tcase_add_test (tcase, test_a_flush_forgets_samples_and_afterglow);
  tcase_add_test (tcase, test_caps_that_a_flush_swallows_are_sent_again);
  tcase_add_test (tcase, test_a_new_segment_follows_the_old_ones_picture);
  tcase_add_test (tcase, test_caps_precede_the_segment_and_a_gap);
  tcase_add_test (tcase, test_an_empty_stream_ends);
  tcase_add_test (tcase, test_new_caps_in_mid_stream);
  tcase_add_test (tcase, test_a_resized_window);
  tcase_add_loop_test (tcase, test_one_side_gives_the_other, 0, 2);
  add_row_test (tcase, test_every_format_has_the_same_colours, formats);
  add_row_test (
      tcase, test_yuv_is_what_videoconvert_makes_of_rgb, encoders_formats);
  tcase_add_loop_test (tcase, test_latency, 0, 2);
  add_row_test (tcase, test_properties_change_while_playing, changes);
  tcase_add_loop_test (tcase, test_other_audio_is_explained, 0, 2);
  add_row_test (tcase, test_caps_need_a_format_but_no_layout, takers);
  tcase_add_test (tcase, test_a_refusal_downstream_is_explained);
  return suite;
}

GST_CHECK_MAIN (scope_stream);

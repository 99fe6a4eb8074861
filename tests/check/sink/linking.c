/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The lines that people type after videodacsink, and what crosses its pads. */

#include "bench.h"

#define SOURCE(n) \
  "videotestsrc name=in num-buffers=" #n " ! " TINY_VIDEO ",framerate=25/1 ! "
#define SINK DAC TINY (0.1) " "
#define SMALL "video/x-raw,width=320,height=200"

static const struct
{
  const char *rest, *pad, *needs;
} links[] = {
  { "! fakesink", "waveform", NULL },
  { "! filesink location=/dev/null", "waveform", NULL },
  { "! queue ! fakesink", "waveform", NULL },
  { "! queue ! wavenc ! fakesink", "waveform", NULL },
  { "! queue ! matroskamux ! fakesink", "waveform", NULL },
  { "! autovideosink filter-caps=video/x-none", "scope", NULL },
  { "! fpsdisplaysink text-overlay=false video-sink=fakesink", "scope",
      "fpsdisplaysink" },
  { "! queue ! videoconvert ! fakesink", "scope", NULL },
  { "! queue ! pngenc ! fakesink", "scope", NULL },
  { "! tee ! queue ! " SMALL " ! fakesink", "scope", NULL },
  { "! queue ! x264enc speed-preset=ultrafast ! fakesink", "scope", "x264enc" },
};

GST_START_TEST (link_gets_the_pad_that_it_can_use)
{
  if ((g_str_equal (links[__i__].pad, "scope") &&
          !bench_has ("videodacscope")) ||
      (links[__i__].needs && !bench_has (links[__i__].needs)))
    return;
  g_autoptr (Bench) bench = bench_new (SOURCE (2) SINK "%s", links[__i__].rest);

  bench_set_state (bench, GST_STATE_PLAYING);
  bench_wait_for_eos (bench);
  assert_equals_int (bench->dac->numsrcpads, 1);
  assert_equals_string (
      GST_PAD_NAME (bench->dac->srcpads->data), links[__i__].pad);
  fail_unless (gst_pad_has_current_caps (bench->dac->srcpads->data));
}
GST_END_TEST;

static const char *const pairs[] = {
  "! autovideosink filter-caps=video/x-none dac.waveform ! " TEST_SINK,
  "! queue ! " SMALL " ! fakesink dac. ! queue ! " TEST_SINK,
  "! queue ! " TEST_SINK " dac. ! queue ! " SMALL " ! fakesink",
};

GST_START_TEST (two_links_without_names_get_a_pad_each)
{
  g_autoptr (TestRun) run = test_run (SOURCE (2) SINK "%s", pairs[__i__]);

  assert_equals_int (gst_buffer_get_size (test_run_buffer (run, 1)), 4000 * 12);
}
GST_END_TEST;

static const char *const misfits[] = {
  "dac.waveform ! autovideosink filter-caps=video/x-none",
  "dac.scope ! fakesink dac. ! queue ! videoconvert ! fakesink",
};

GST_START_TEST (waveform_into_video_gets_the_line_that_works)
{
  g_autoptr (TestRun) run = test_run (SOURCE (2) SINK "%s", misfits[__i__]);

  test_run_expect_error (run, "name=d d.scope !", NULL);
}
GST_END_TEST;

/* Not wavenc, which logs a critical and leaks a buffer when it is the one. */
static const char *const loose_ends[] = {
  SOURCE (1) SINK "! identity",
  SOURCE (3) SINK "! identity",
  SOURCE (-1) SINK "! identity",
  SOURCE (1) SINK "! videoconvert",
  SOURCE (-1) SINK "dac.waveform ! identity dac.scope ! videoconvert",
};

GST_START_TEST (forgotten_sink_is_not_linked)
{
  if (strstr (loose_ends[__i__], "videoconvert") &&
      !bench_has ("videodacscope"))
    return;
  g_autoptr (Bench) bench = bench_new ("%s", loose_ends[__i__]);
  g_autofree char *debug = NULL;

  gst_element_set_state (bench->pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (bench->pipeline),
          GST_CLOCK_TIME_NONE, GST_MESSAGE_ERROR | GST_MESSAGE_EOS);
  assert_equals_int (GST_MESSAGE_TYPE (message), GST_MESSAGE_ERROR);
  gst_message_parse_error (message, NULL, &debug);
  fail_unless (strstr (debug, "not-linked"), "%s", debug);
  gst_element_set_state (bench->pipeline, GST_STATE_NULL);
}
GST_END_TEST;

/* As after a tee. */
GST_START_TEST (one_loose_end_does_not_stop_the_other_pad)
{
  g_autoptr (TestRun) run =
      test_run (SOURCE (9) SINK "dac.scope ! " SMALL " ! identity" TO_TEST);

  fail_if (run->error);
  assert_equals_int (run->samples->len, 9);
}
GST_END_TEST;

static const char *const muxers[] = {
  "dac.scope ! " SMALL " ! videoconvert ! x264enc threads=1 "
  "speed-preset=superfast rc-lookahead=20 bframes=3 ! matroskamux name=m",
  "dac.scope ! " SMALL " ! videoconvert ! x264enc threads=1 "
  "speed-preset=superfast ! queue ! matroskamux name=m",
  "dac.scope ! " SMALL " ! jpegenc ! queue min-threshold-buffers=20 ! "
  "matroskamux name=m",
  /* One picture, and then a long wait for the next. */
  "dac.scope ! " SMALL " ! videorate ! video/x-raw,framerate=1/1 ! jpegenc ! "
  "matroskamux name=m",
};

static GstPadProbeReturn
count_buffers (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  ++*(guint *) data;
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (both_pads_feed_one_muxer)
{
  if (strstr (muxers[__i__], "x264") && !bench_has ("x264enc"))
    return;
  guint n_frames = 0;
  g_autoptr (Bench) bench = bench_new (SOURCE (80) SINK
      "%s ! filesink location=/dev/null dac.waveform ! m.",
      muxers[__i__]);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (bench->dac, "waveform");

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, count_buffers, &n_frames, NULL);
  bench_set_state (bench, GST_STATE_PLAYING);
  bench_wait_for_eos (bench);
  assert_equals_int (n_frames, 80);
}
GST_END_TEST;

static gint64
units_in_400_ms (GstElement *element)
{
  gint64 units = -1;

  gst_element_query_convert (
      element, GST_FORMAT_TIME, 400 * GST_MSECOND, GST_FORMAT_DEFAULT, &units);
  return units;
}

/* A frame is 40 ms, and 80 x 50 samples. */
GST_START_TEST (default_units_are_frames_and_on_the_pad_samples)
{
  g_autoptr (Bench) bench =
      bench_new (SOURCE (50) SINK "%s", __i__ ? TO_TEST : "");
  gint64 position = -1;

  bench_set_state (bench, GST_STATE_PAUSED);
  fail_unless (gst_element_seek_simple (bench->out ? bench->out : bench->dac,
      GST_FORMAT_DEFAULT, GST_SEEK_FLAG_FLUSH, bench->out ? 10 * 4000 : 10));
  bench_wait_for_preroll (bench);
  gst_element_query_position (bench->dac, GST_FORMAT_TIME, &position);
  assert_equals_int64 (position, 400 * GST_MSECOND);
  assert_equals_int64 (units_in_400_ms (bench->dac), 10);
  if (bench->out)
    assert_equals_int64 (units_in_400_ms (bench->out), 40000);
}
GST_END_TEST;

static GstPadProbeReturn
forbid_navigation (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  fail_if (GST_EVENT_TYPE (info->data) == GST_EVENT_NAVIGATION);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (tags_and_pointer_stay_with_their_picture)
{
  g_autoptr (Bench) bench = bench_new (
      SOURCE (
          2) "taginject tags=\"image-orientation=rotate-90,title=kept\" ! " SINK
             "%s ! " TEST_SINK,
      __i__ ? "dac.scope ! " SMALL : "dac.waveform");
  g_autofree char *title = NULL;
  GstTagList *tags;

  gst_pad_add_probe (bench->in->srcpads->data,
      GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, forbid_navigation, NULL, NULL);
  bench_set_state (bench, GST_STATE_PAUSED);
  gst_pad_push_event (bench->out->sinkpads->data,
      gst_navigation_event_new_mouse_move (5, 5, 0));

  g_autoptr (GstEvent) event =
      gst_pad_get_sticky_event (bench->out->sinkpads->data, GST_EVENT_TAG, 0);
  gst_event_parse_tag (event, &tags);
  fail_unless (gst_tag_list_get_string (tags, GST_TAG_TITLE, &title));
  fail_if (gst_tag_list_get_tag_size (tags, GST_TAG_IMAGE_ORIENTATION));
}
GST_END_TEST;

/* The properties that make caps, and those that caps cannot stand in for. */
static const char *const copies[][2] = {
  { "variant=fms3818 standard=480p", "" },
  { "variant=ths8133b standard=480i", "" },
  { "standard=vesa-640x480-60 sync-on=separate", "" },
  { "standard=vesa-640x480-60 sync-on=csync variant=adv7125", "" },
  { "standard=576i", "oversample=2 unit=milliamps load=75" },
  { "variant=ths8133", TINY (0.1) },
};

GST_START_TEST (caps_copied_from_a_run_work_as_a_filter)
{
  const char *const *copy = copies[__i__];
  g_autoptr (TestRun) first = test_run (
      "videotestsrc num-buffers=1 ! " DAC "%s %s" TO_TEST, copy[0], copy[1]);
  g_autofree char *caps = gst_structure_to_string (test_run_caps (first, 0));

  caps[strlen (caps) - 1] = '\0'; /* the semicolon */
  g_autoptr (TestRun) second =
      test_run ("videotestsrc num-buffers=1 ! " DAC "%s ! %s ! " TEST_SINK,
          copy[1], caps);
  fail_unless (gst_structure_is_equal (
      test_run_caps (second, 0), test_run_caps (first, 0)));
}
GST_END_TEST;

GST_START_TEST (sync_wires_come_and_go_while_playing)
{
  static const struct
  {
    const char *sync_on;
    int channels;
  } steps[] = { { "separate", 5 }, { "green", 3 }, { "csync", 4 } };
  g_autoptr (Bench) bench = bench_new (SOURCE (-1) SINK TO_TEST
      " max-buffers=1 %s",
      bench_has ("videodacscope") ? "dac.scope ! " SMALL " ! fakesink" : "");

  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint i = 0, n = 0; i < G_N_ELEMENTS (steps); n++) {
    gst_util_set_object_arg (
        G_OBJECT (bench->dac), "sync-on", steps[i].sync_on);

    g_autoptr (GstSample) sample = bench_pull (bench);
    int channels = 0;

    gst_structure_get_int (
        gst_caps_get_structure (gst_sample_get_caps (sample), 0), "channels",
        &channels);
    assert_equals_int (gst_buffer_get_size (gst_sample_get_buffer (sample)),
        4000 * 4 * channels);
    i += channels == steps[i].channels;
    fail_unless (n < 40, "step %u", i);
  }
}
GST_END_TEST;

static Suite *
sink_linking_suite (void)
{
  Suite *suite = suite_create ("sink-linking");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, link_gets_the_pad_that_it_can_use, links);
  add_row_test (tcase, forgotten_sink_is_not_linked, loose_ends);
  add_row_test (tcase, waveform_into_video_gets_the_line_that_works, misfits);
  tcase_add_loop_test (
      tcase, default_units_are_frames_and_on_the_pad_samples, 0, 2);
  tcase_add_loop_test (tcase, tags_and_pointer_stay_with_their_picture, 0,
      bench_has ("videodacscope") ? 2 : 1);
  add_row_test (tcase, caps_copied_from_a_run_work_as_a_filter, copies);
  tcase_add_test (tcase, sync_wires_come_and_go_while_playing);
  if (bench_has ("videodacscope")) {
    add_row_test (tcase, two_links_without_names_get_a_pad_each, pairs);
    tcase_add_test (tcase, one_loose_end_does_not_stop_the_other_pad);
    add_row_test (tcase, both_pads_feed_one_muxer, muxers);
  }
  return suite;
}

GST_CHECK_MAIN (sink_linking);

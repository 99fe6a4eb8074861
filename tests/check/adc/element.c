/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videoadc in a pipeline: times, events, negotiation and errors. */

#include "picture.h"
#include "wave.h"

#include <glib/gstdio.h>
#include <gst/check/gstharness.h>

#define PAL_CAPS \
  "audio/x-raw,format=F32LE,layout=interleaved,channels=3,rate=13500000"
#define PAL_SAMPLES 540000

static GstBuffer *
part_of (const Wave *wave, gsize start, gsize n, GstClockTime pts)
{
  GstBuffer *buffer =
      gst_buffer_new_memdup (wave->samples + 3 * start, 3 * n * sizeof (float));

  GST_BUFFER_PTS (buffer) = pts;
  return buffer;
}

GST_START_TEST (pictures_keep_the_times_of_their_frames)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=4 timestamp-offset=1000000000 pattern=blink ! "
      "videodac standard=480i oversample=2 lowpass=5000000 ! videoadc "
      "! " TEST_SINK);
  static const GstClockTime times[] = { 0, 33366666, 66733333, 100100000 };
  guint64 timestamp;

  fail_unless_equals_int (run->samples->len, 4);
  for (guint i = 0; i < 4; i++) {
    GstBuffer *buffer = test_run_buffer (run, i);
    assert_near (GST_BUFFER_PTS (buffer), GST_SECOND + times[i], 1);
    assert_near (GST_BUFFER_DURATION (buffer), 33366667, 1);
    fail_unless_equals_int (GST_BUFFER_IS_DISCONT (buffer), i == 0);
  }
  fail_unless (gst_structure_get_clock_time (
      test_run_message (run, "videoadc"), "timestamp", &timestamp));
  fail_unless_equals_uint64 (
      timestamp, GST_BUFFER_PTS (test_run_buffer (run, 3)));
}
GST_END_TEST;

/* Cuts fall inside samples too, and the buffers have no times. */
GST_START_TEST (cuts_change_nothing)
{
  static const gsize cuts[] = { 1001, 4096, 3 * 4 * PAL_SAMPLES - 1 };
  g_autoptr (Wave) wave = wave_from_dac (3, "", "standard=576i");

  wave_cut (wave, 0, 135000);
  g_autoptr (TestRun) whole =
      wave_play (wave, 1 << 30, "videoadc ! " TEST_SINK);
  g_autoptr (TestRun) cut =
      wave_play (wave, cuts[__i__], "videoadc ! " TEST_SINK);

  fail_unless_equals_int (cut->samples->len, 2);
  fail_unless_equals_int (cut->messages->len, 2);
  fail_unless_equals_int (cut->warnings->len, 0);
  for (guint i = 0; i < 2; i++) {
    g_autoptr (Picture) expected = picture_from_run (whole, i);
    GstBuffer *buffer = test_run_buffer (cut, i);
    fail_unless_equals_uint64 (
        GST_BUFFER_PTS (buffer), (30 + 40 * i) * GST_MSECOND);
    fail_if (gst_buffer_memcmp (
        buffer, 0, expected->frame.map[0].data, expected->frame.info.size));
  }
}
GST_END_TEST;

GST_START_TEST (a_change_of_standard_changes_the_caps)
{
  g_autoptr (TestRun) run =
      test_run ("concat name=c ! videoadc ! " TEST_SINK
                " videotestsrc num-buffers=2 ! videodac standard=576i ! c."
                " videotestsrc num-buffers=1 ! videodac standard=720p50 ! c."
                " videotestsrc num-buffers=2 ! videodac standard=480p ! c.");
  static const int heights[] = { 576, 576, 720, 480, 480 };

  fail_unless_equals_int (run->samples->len, 5);
  for (guint i = 0; i < 5; i++) {
    g_autoptr (Picture) picture = picture_from_run (run, i);
    fail_unless_equals_int (picture->frame.info.height, heights[i]);
  }
}
GST_END_TEST;

GST_START_TEST (an_unknown_raster_shows_all_but_its_sync)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=3 pattern=white ! video/x-raw,format=RGB ! "
      "videodac modeline=\"6.7 352 368 400 426 240 244 247 262\" ! videoadc "
      "! " TEST_SINK);
  g_autoptr (Picture) picture = picture_from_run (run, 2);

  fail_unless_equals_string (measured_text (run, "standard"), "unknown");
  fail_unless_equals_int (picture->frame.info.width, 426 - 32);
  fail_unless_equals_int (picture->frame.info.height, 258);
  /* The back porch is 26 pixels and 15 lines. */
  fail_unless_equals_int (picture_code (picture, 0, 25, 15), 0);
  fail_unless_equals_int (picture_code (picture, 0, 26, 14), 0);
  fail_unless_equals_int (picture_code (picture, 0, 26, 15), 1023);
}
GST_END_TEST;

static const char *const syncless[] = {
  "audiotestsrc ! audio/x-raw,channels=1",
  "audiotestsrc wave=silence ! audio/x-raw,channels=3,rate=13500000",
  "audiotestsrc wave=white-noise ! audio/x-raw,channels=1,rate=13500000",
  "videotestsrc pattern=white ! videodac standard=576i sync-on=none",
  "videotestsrc ! videodac standard=720p60 sync-on=none",
};

/* The source never ends, so only gaps can let the sink preroll. */
GST_START_TEST (without_sync_it_warns_and_prerolls)
{
  g_autofree char *line = g_strdup_printf (
      "%s ! videoadc ! videoconvert ! fakesink", syncless[__i__]);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GError) warning = NULL;

  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  fail_unless_equals_int (
      gst_element_get_state (pipeline, NULL, NULL, 100 * GST_SECOND),
      GST_STATE_CHANGE_SUCCESS);
  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (bus, GST_MESSAGE_WARNING);
  fail_unless (message != NULL);
  gst_message_parse_warning (message, &warning, NULL);
  fail_unless (strstr (warning->message, "No sync"), "%s", warning->message);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST;

GST_START_TEST (each_loss_of_sync_warns_once)
{
  g_autoptr (Wave) video = wave_from_dac (2, "", "standard=576i");
  g_autoptr (Wave) silence = wave_new (PAL_SAMPLES, 3, 13.5e6);
  g_autoptr (Wave) wave = wave_new (0, 3, 13.5e6);

  for (guint i = 0; i < 2; i++) {
    wave_append (wave, silence);
    wave_append (wave, video);
  }
  g_autoptr (TestRun) run = wave_play (wave, 1 << 20, "videoadc ! " TEST_SINK);
  fail_unless_equals_int (run->warnings->len, 2);
  fail_unless_equals_int (run->samples->len, 4);
  fail_unless_equals_uint64 (
      GST_BUFFER_PTS (test_run_buffer (run, 2)), 160 * GST_MSECOND);
}
GST_END_TEST;

GST_START_TEST (a_short_stream_ends_with_a_warning)
{
  static const gsize lengths[] = { 1, 5000, 400000 };
  g_autoptr (Wave) wave = wave_from_dac (1, "", "standard=576i");

  wave->n_samples = lengths[__i__];
  g_autoptr (TestRun) run =
      wave_play (wave, 1 << 20, "videoadc ! videoconvert ! " TEST_SINK);
  fail_if (run->error != NULL, "%s", run->error);
  fail_unless_equals_int (run->samples->len, 0);
  fail_unless_equals_int (run->warnings->len, 1);
}
GST_END_TEST;

GST_START_TEST (a_flush_forgets_half_a_frame)
{
  g_autoptr (Wave) wave = wave_from_dac (1, "", "standard=576i");
  GstHarness *harness = gst_harness_new ("videoadc");
  GstSegment segment;

  gst_harness_set_src_caps_str (harness, PAL_CAPS);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  for (guint i = 1; i <= 2; i++) {
    gst_harness_push (harness, part_of (wave, 0, 300000, 0));
    gst_harness_push_event (harness, gst_event_new_flush_start ());
    gst_harness_push_event (harness, gst_event_new_flush_stop (TRUE));
    gst_harness_push_event (harness, gst_event_new_segment (&segment));
    fail_unless_equals_int (gst_harness_push (harness,
                                part_of (wave, 0, PAL_SAMPLES, i * GST_SECOND)),
        GST_FLOW_OK);

    fail_unless_equals_int (gst_harness_buffers_in_queue (harness), 1);
    g_autoptr (GstBuffer) buffer = gst_harness_pull (harness);
    fail_unless_equals_uint64 (GST_BUFFER_PTS (buffer), i * GST_SECOND);
  }
  fail_unless_equals_uint64 (
      gst_harness_query_latency (harness), 40 * GST_MSECOND);
  gst_harness_teardown (harness);
}
GST_END_TEST;

GST_START_TEST (it_plays_again_after_a_stop)
{
  g_autoptr (GstElement) pipeline =
      gst_parse_launch ("videotestsrc num-buffers=2 ! videodac standard=480i ! "
                        "videoadc ! fakesink",
          NULL);
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  for (guint round = 0; round < 2; round++) {
    guint n_frames = 0;
    gst_element_set_state (pipeline, GST_STATE_PLAYING);
    for (gboolean playing = TRUE; playing;) {
      g_autoptr (GstMessage) message =
          gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE,
              GST_MESSAGE_ELEMENT | GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
      playing = GST_MESSAGE_TYPE (message) == GST_MESSAGE_ELEMENT;
      n_frames += gst_message_has_name (message, "videoadc");
    }
    gst_element_set_state (pipeline, GST_STATE_READY);
    fail_unless_equals_int (n_frames, 2);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST;

static const struct
{
  const char *adc, *cause, *way_out;
} errors[] = {
  { "! video/x-raw,width=640", "720x576", "videoscale" },
  { "! video/x-raw,format=GBR_10LE", "Y444_10LE", "videoconvert" },
  { "! video/x-raw,colorimetry=bt709", "BT.601", "videoconvert" },
  { "modeline=nonsense", "modeline", "cvt" },
};

GST_START_TEST (errors_name_a_way_out)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 ! video/x-raw,format=AYUV ! videodac "
      "standard=576i ! videoadc %s ! " TEST_SINK,
      errors[__i__].adc);

  test_run_expect_error (run, errors[__i__].cause, errors[__i__].way_out, NULL);
}
GST_END_TEST;

GST_START_TEST (other_audio_is_explained)
{
  static const char *const kinds[] = { "layout=non-interleaved,channels=3",
    "layout=interleaved,channels=6" };
  g_autofree char *caps = g_strconcat (
      "audio/x-raw,format=F32LE,rate=13500000,", kinds[__i__], NULL);
  GstBuffer *const buffers[] = { gst_buffer_new_allocate (NULL, 64, NULL),
    NULL };
  g_autoptr (TestRun) run =
      test_run_fed (caps, buffers, "appsrc name=in ! videoadc ! " TEST_SINK);

  test_run_expect_error (run, "F32LE", "audioconvert", NULL);
}
GST_END_TEST;

static char *
write_wav (void)
{
  char *path = NULL;

  g_close (g_file_open_tmp ("videoadc-XXXXXX.wav", &path, NULL), NULL);
  test_run_free (test_run ("videotestsrc num-buffers=2 ! videodac "
                           "standard=480p ! wavenc ! filesink location=%s",
      path));
  return path;
}

GST_START_TEST (it_reads_a_wav_file)
{
  g_autofree char *path = write_wav ();
  g_autoptr (TestRun) run =
      test_run ("filesrc location=%s ! wavparse ! videoadc ! " TEST_SINK, path);
  g_unlink (path);

  fail_unless_equals_string (measured_text (run, "standard"), "480p");
  fail_unless_equals_int (run->samples->len, 2);
  expect_compliant (run);
}
GST_END_TEST;

GST_START_TEST (a_seek_gives_the_next_whole_frame)
{
  g_autofree char *path = write_wav ();
  g_autofree char *line = g_strdup_printf (
      "filesrc location=%s ! wavparse ! videoadc ! fakesink name=out", path);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  g_autoptr (GstSample) sample = NULL;

  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  g_unlink (path);
  fail_unless (gst_element_seek_simple (
      pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, 5 * GST_MSECOND));
  gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  g_object_get (sink, "last-sample", &sample, NULL);
  gst_element_set_state (pipeline, GST_STATE_NULL);

  fail_unless (sample != NULL);
  assert_near (GST_BUFFER_PTS (gst_sample_get_buffer (sample)), 16683333, 50);
}
GST_END_TEST;

/* A converter offers its output caps first, which must not relabel ours. */
GST_START_TEST (a_converter_is_left_to_convert)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 pattern=red ! video/x-raw,format=RGB ! "
      "videodac standard=576p input-mode=ypbpr-444 ! videoadc ! videoconvert ! "
      "video/x-raw,format=Y444_10LE,colorimetry=bt709 ! " TEST_SINK);
  g_autoptr (Picture) picture = picture_from_run (run, 0);

  /* 64 + 876 * 0.2126; BT.601 would give 326. */
  assert_near (picture_code (picture, 0, 300, 300), 250, 4);
}
GST_END_TEST;

static Suite *
element_suite (void)
{
  Suite *suite = suite_create ("element");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, pictures_keep_the_times_of_their_frames);
  tcase_add_loop_test (tcase, cuts_change_nothing, 0, 3);
  tcase_add_test (tcase, a_change_of_standard_changes_the_caps);
  tcase_add_test (tcase, an_unknown_raster_shows_all_but_its_sync);
  add_row_test (tcase, without_sync_it_warns_and_prerolls, syncless);
  tcase_add_test (tcase, each_loss_of_sync_warns_once);
  tcase_add_loop_test (tcase, a_short_stream_ends_with_a_warning, 0, 3);
  tcase_add_test (tcase, a_flush_forgets_half_a_frame);
  tcase_add_test (tcase, it_plays_again_after_a_stop);
  add_row_test (tcase, errors_name_a_way_out, errors);
  tcase_add_loop_test (tcase, other_audio_is_explained, 0, 2);
  tcase_add_test (tcase, it_reads_a_wav_file);
  tcase_add_test (tcase, a_seek_gives_the_next_whole_frame);
  tcase_add_test (tcase, a_converter_is_left_to_convert);
  return suite;
}

GST_CHECK_MAIN (element);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* States, seeks, live sources and playbin. */

#include "bench.h"

#include <glib/gstdio.h>

#define VIDEO TINY_VIDEO ",framerate=25/1"
#define SOURCE(properties) \
  "videotestsrc pattern=ball " properties " ! " VIDEO " ! "
#define SMALL_SCOPE " dac.scope ! video/x-raw,width=320,height=200 ! "

static const char *const endings[] = {
  "",
  "dac.waveform ! fakesink",
  "dac.waveform ! wavenc ! fakesink",
  SMALL_SCOPE "fakesink",
  "dac.waveform ! fakesink" SMALL_SCOPE "videorate ! fakesink",
};

static gboolean
can_build (const char *line)
{
  return !strstr (line, "scope") || bench_has ("videodacscope");
}

GST_START_TEST (prerolls_pauses_and_restarts)
{
  if (!can_build (endings[__i__]))
    return;
  g_autoptr (Bench) bench = bench_new (
      SOURCE ("num-buffers=8") DAC "standard=576i %s", endings[__i__]);

  for (guint round = 0; round < 2; round++) {
    bench_set_state (bench, GST_STATE_PAUSED);
    bench_set_state (bench, GST_STATE_PLAYING);
    bench_set_state (bench, GST_STATE_PAUSED);
    bench_set_state (bench, GST_STATE_PLAYING);
    bench_wait_for_eos (bench);
    bench_set_state (bench, GST_STATE_NULL);
  }
}
GST_END_TEST;

GST_START_TEST (eos_with_no_buffers)
{
  if (!can_build (endings[__i__]))
    return;
  g_autoptr (TestRun) with_caps =
      test_run (SOURCE ("num-buffers=0") DAC "%s", endings[__i__]);
  fail_if (with_caps->error != NULL, "%s", with_caps->error);

  g_autoptr (TestRun) without =
      test_run ("fakesrc num-buffers=0 ! " DAC "%s", endings[__i__]);
  fail_if (without->error != NULL, "%s", without->error);
}
GST_END_TEST;

GST_START_TEST (one_buffer_ends_cleanly)
{
  if (!can_build (endings[__i__]))
    return;
  g_autoptr (TestRun) run = test_run (
      SOURCE ("num-buffers=1") DAC "standard=576i %s", endings[__i__]);

  assert_equals_string (bench_info (run, "standard"), "576i");
}
GST_END_TEST;

GST_START_TEST (restart_forgets_the_last_stream)
{
  g_autoptr (Bench) bench =
      bench_new ("videotestsrc num-buffers=2 ! capsfilter name=in ! " DAC
                 "! wavenc ! fakesink");
  static const char *const videos[][2] = {
    { "video/x-raw,width=720,height=576,framerate=25/1", "576i" },
    { "video/x-raw,width=640,height=480,framerate=75/1", "vesa-640x480-75" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (videos); i++) {
    g_autoptr (GstStructure) info = NULL;

    gst_util_set_object_arg (G_OBJECT (bench->in), "caps", videos[i][0]);
    bench_set_state (bench, GST_STATE_PLAYING);
    bench_wait_for_eos (bench);
    g_object_get (bench->dac, "info", &info, NULL);
    assert_equals_string (
        gst_structure_get_string (info, "standard"), videos[i][1]);
    bench_set_state (bench, GST_STATE_NULL);
  }
}
GST_END_TEST;

static void
seek (Bench *bench, double rate, guint start_ms, guint stop_ms)
{
  fail_unless (gst_element_seek (bench->pipeline, rate, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET,
      start_ms * GST_MSECOND, GST_SEEK_TYPE_SET, stop_ms * GST_MSECOND));
  bench_wait_for_preroll (bench);
}

static gint64
position_ms (GstElement *element)
{
  gint64 position;

  fail_unless (
      gst_element_query_position (element, GST_FORMAT_TIME, &position));
  return position / GST_MSECOND;
}

GST_START_TEST (seeks_while_paused_and_playing)
{
  /* wavenc does not survive a flush. */
  if (!can_build (endings[__i__]) || strstr (endings[__i__], "wavenc"))
    return;
  g_autoptr (Bench) bench =
      bench_new (SOURCE ("") DAC "standard=576i %s", endings[__i__]);

  bench_set_state (bench, GST_STATE_PAUSED);
  seek (bench, 1, 4000, 9000);
  assert_equals_int (position_ms (bench->dac), 4000);
  seek (bench, -1, 1000, 2000);
  assert_near (position_ms (bench->dac), 2000, 40);
  bench_set_state (bench, GST_STATE_PLAYING);
  seek (bench, 1, 600, 720);
  bench_wait_for_eos (bench);
  seek (bench, 4, 0, 400);
  bench_wait_for_eos (bench);
}
GST_END_TEST;

static GstPadProbeReturn
count_seeks (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info)) == GST_EVENT_SEEK)
    ++*(guint *) data;
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (accurate_seek_gives_the_same_frames)
{
  g_autoptr (TestRun) whole =
      test_run (SOURCE ("num-buffers=20") DAC TINY (0.2) TO_TEST);
  g_autoptr (Bench) bench =
      bench_new (SOURCE ("name=in") DAC TINY (0.2) TO_TEST);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (bench->in, "src");
  guint n_seeks = 0;

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, count_seeks, &n_seeks, NULL);
  bench_set_state (bench, GST_STATE_PAUSED);
  seek (bench, 1, 400, 520);
  assert_equals_int (n_seeks, 1);
  bench_set_state (bench, GST_STATE_PLAYING);

  for (guint i = 20; i < 26; i++) {
    g_autoptr (GstSample) sample = bench_pull (bench);
    GstBuffer *frame = gst_sample_get_buffer (sample);
    g_autofree gpointer expected = NULL;
    gsize size;

    gst_buffer_extract_dup (
        test_run_buffer (whole, i), 0, -1, &expected, &size);
    assert_equals_uint64 (GST_BUFFER_PTS (frame), i * 20 * GST_MSECOND);
    assert_equals_int (gst_buffer_memcmp (frame, 0, expected, size), 0);
  }
  fail_unless (bench_pull (bench) == NULL);
}
GST_END_TEST;

static const struct
{
  const char *rest;
  gboolean paced;
} paces[] = {
  { "", TRUE },
  { "sync=false", FALSE },
  { "dac.waveform ! fakesink sync=false", FALSE },
  { "sync=false dac.waveform ! fakesink sync=true", TRUE },
};

/* The clock stands still: a paced pipeline waits on it, any other ends. */
GST_START_TEST (clock_or_downstream_sets_the_pace)
{
  g_autoptr (GstClock) clock = gst_test_clock_new ();
  g_autoptr (Bench) bench = bench_new (
      SOURCE ("num-buffers=9 timestamp-offset=1000") DAC TINY (0.1) " %s",
      paces[__i__].rest);

  gst_pipeline_use_clock (GST_PIPELINE (bench->pipeline), clock);
  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint i = 0; paces[__i__].paced && i <= 9; i++) {
    gst_test_clock_crank (GST_TEST_CLOCK (clock));
    assert_equals_uint64 (
        gst_clock_get_time (clock), 1000 + i * 40 * GST_MSECOND);
  }
  bench_wait_for_eos (bench);
}
GST_END_TEST;

static const struct
{
  const char *video, *rest;
  guint latency_ms;
} lives[] = {
  { "framerate=25/1", TINY (0.1), 40 },
  { "framerate=25/1", TINY (0.1) " ! fakesink sync=true", 40 },
  /* A frame of the source, and one of the raster at another rate. */
  { "framerate=20/1", TINY (0.1), 50 + 40 },
  /* A frame of the source, and the wait for the second field. */
  { "framerate=50/1", "standard=576i", 20 + 20 },
};

GST_START_TEST (live_source_plays_with_its_latency)
{
  g_autoptr (Bench) bench = bench_new (
      "videotestsrc is-live=true num-buffers=4 ! " TINY_VIDEO ",%s ! " DAC "%s",
      lives[__i__].video, lives[__i__].rest);
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  GstClockTime min, max;
  gboolean live;

  assert_equals_int (gst_element_set_state (bench->pipeline, GST_STATE_PAUSED),
      GST_STATE_CHANGE_NO_PREROLL);
  bench_set_state (bench, GST_STATE_PLAYING);
  bench_wait_for_eos (bench);
  fail_unless (gst_element_query (bench->pipeline, query));
  gst_query_parse_latency (query, &live, &min, &max);
  fail_unless (live && max >= min);
  /* GstBaseSink adds its processing deadline. */
  assert_equals_uint64 (min, (lives[__i__].latency_ms + 20) * GST_MSECOND);
}
GST_END_TEST;

static GstPadProbeReturn
forbid_qos (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  fail_if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info)) == GST_EVENT_QOS);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (late_frames_are_not_dropped)
{
  g_autoptr (Bench) bench = bench_new (SOURCE ("name=in num-buffers=5")
          DAC TINY (0.1) " ! appsink name=out qos=true ts-offset=-5000000000");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (bench->in, "src");

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, forbid_qos, NULL, NULL);
  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint i = 0; i < 5; i++)
    gst_sample_unref (bench_pull (bench));
  fail_unless (bench_pull (bench) == NULL);
}
GST_END_TEST;

static const struct
{
  const char *recording, *standard;
  guint n_frames;
} files[] = {
  { "num-buffers=1 ! jpegenc", "vesa-640x480-60", 1 },
  { "num-buffers=1 ! video/x-raw,width=720,height=576 ! pngenc", "576p", 1 },
  { "num-buffers=3 ! video/x-raw,format=I420,width=720,height=576,"
    "framerate=25/1 ! jpegenc ! matroskamux",
      "576i", 3 },
  { "num-buffers=3 ! video/x-raw,format=I420,width=322,height=182,"
    "framerate=15/1 ! jpegenc ! avimux",
      "vesa-640x480-60", 12 },
};

static GstPadProbeReturn
count_buffers (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  ++*(guint *) data;
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (plays_files_as_playbins_video_sink)
{
  g_autofree char *path = NULL;
  g_close (g_file_open_tmp ("videodacsink-XXXXXX", &path, NULL), NULL);
  test_run_free (test_run ("videotestsrc %s ! filesink location=\"%s\"",
      files[__i__].recording, path));

  g_autofree char *uri = gst_filename_to_uri (path, NULL);
  g_autoptr (Bench) bench =
      bench_new ("playbin uri=\"%s\" video-sink=videodacsink", uri);
  g_autoptr (GstStructure) info = NULL;
  guint n_frames = 0;

  g_object_get (bench->pipeline, "video-sink", &bench->dac, NULL);
  g_autoptr (GstElement) dac =
      gst_bin_get_by_name (GST_BIN (bench->dac), "videodac");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (dac, "src");
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, count_buffers, &n_frames, NULL);
  bench_set_state (bench, GST_STATE_PLAYING);
  bench_wait_for_eos (bench);
  g_unlink (path);

  g_object_get (bench->dac, "info", &info, NULL);
  assert_equals_string (
      gst_structure_get_string (info, "standard"), files[__i__].standard);
  assert_equals_int (n_frames, files[__i__].n_frames);
}
GST_END_TEST;

static Suite *
sink_pipeline_suite (void)
{
  Suite *suite = suite_create ("sink-pipeline");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, prerolls_pauses_and_restarts, endings);
  add_row_test (tcase, eos_with_no_buffers, endings);
  add_row_test (tcase, one_buffer_ends_cleanly, endings);
  tcase_add_test (tcase, restart_forgets_the_last_stream);
  add_row_test (tcase, seeks_while_paused_and_playing, endings);
  tcase_add_test (tcase, accurate_seek_gives_the_same_frames);
  add_row_test (tcase, clock_or_downstream_sets_the_pace, paces);
  add_row_test (tcase, live_source_plays_with_its_latency, lives);
  tcase_add_test (tcase, late_frames_are_not_dropped);
  add_row_test (tcase, plays_files_as_playbins_video_sink, files);
  return suite;
}

GST_CHECK_MAIN (sink_pipeline);

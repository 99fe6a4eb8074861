/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which picture each frame shows, and when. */

#include "bench.h"

#define END     \
  {             \
    .level = -1 \
  }
#define GAP 0

/* A picture, or with the level GAP a gap event. Times are in milliseconds. */
typedef struct
{
  int level;
  double time, duration;
} Step;

/* On a raster of 25 frames a second. */
static const struct
{
  const char *rate;
  Step steps[8];
  const char *levels;
} cadences[] = {
  { "25/1", { { 10, 0, 40 }, END }, "10" },
  { "25/1", { { 10, 0, 40 }, { 20, 40, 40 }, { 30, 80, 40 }, END },
      "10 20 30" },
  /* Jitter of more than half a frame. */
  { "25/1",
      { { 10, 0, 40 }, { 20, 62, 40 }, { 30, 70, 40 }, { 40, 98, 40 }, END },
      "10 20 30 40" },
  /* Gaps repeat the last picture, never the next. */
  { "25/1", { { 10, 0, 40 }, { 20, 240, 40 }, END }, "10 10 10 10 10 10 20" },
  { "25/1", { { 10, 0, 40 }, { GAP, 40, 80 }, END }, "10 10 10" },
  { "25/1", { { 10, 0, 40 }, { GAP, 40, -1 }, { 20, 80, 40 }, END },
      "10 10 20" },
  { "25/1", { { GAP, 0, 80 }, { 10, 80, 40 }, END }, "10@80" },
  /* Slower, to the end of the last picture; and faster. */
  { "25/3", { { 10, 0, 120 }, { 20, 120, 120 }, END }, "10 10 10 20 20 20" },
  { "10/1", { { 10, 0, 100 }, { 20, 100, 100 }, END }, "10 10 20 20 20" },
  { "50/1",
      { { 10, 0, 20 }, { 20, 20, 20 }, { 30, 40, 20 }, { 40, 60, 20 },
          { 50, 80, 20 }, END },
      "10 30 50" },
  { "1000/1", { { 10, 0, 1 }, END }, "10" },
  /* No timestamps. */
  { "25/2", { { 10, -1, -1 }, { 20, -1, -1 }, END }, "10 10 20 20" },
  /* A picture from the past. */
  { "25/1",
      { { 10, 0, 40 }, { 20, 40, 40 }, { 30, 0, 40 }, { 40, 80, 40 }, END },
      "10 20 30 40" },
  /* Stills. */
  { "0/1", { { 10, 0, -1 }, END }, "10" },
  { "0/1", { { 10, 0, 1000 }, END }, "10" },
  { "0/1", { { 10, -1, -1 }, { 20, -1, -1 }, { 30, -1, -1 }, END },
      "10 20 30" },
  { "0/1", { { 10, 0, -1 }, { 20, 0, -1 }, { 30, 0, -1 }, END }, "10 20 30" },
  /* A variable rate. */
  { "0/1",
      { { 10, 0, -1 }, { 20, 120, -1 }, { 30, 125, -1 }, { 40, 160, 80 }, END },
      "10 10 10 20 40 40" },
};

static GstHarness *
new_harness (const char *properties, const char *caps)
{
  g_autofree char *line = g_strdup_printf (
      "identity ! " DAC "%s dac.waveform ! identity", properties);
  GstHarness *h = gst_harness_new_parse (line);

  gst_harness_set_src_caps_str (h, caps);
  return h;
}

static void
push_step (GstHarness *h, const char *caps, Step step)
{
  GstBuffer *buffer =
      bench_at (bench_grey (caps, step.level), step.time, step.duration);

  if (step.level == GAP) {
    gst_harness_push_event (h,
        gst_event_new_gap (
            GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer)));
    gst_buffer_unref (buffer);
  } else {
    assert_equals_int (gst_harness_push (h, buffer), GST_FLOW_OK);
  }
}

/* Ends the stream. Each frame is given as its level, and also its time in
 * milliseconds unless it follows on from the last. */
static void
expect_frames (GstHarness *h, const char *expected)
{
  g_autoptr (GString) text = g_string_new (NULL);
  GstClockTime next = 0;
  GstBuffer *frame;

  gst_harness_push_event (h, gst_event_new_eos ());
  while (gst_harness_pull_until_eos (h, &frame) && frame) {
    g_string_append_printf (text, "%s%d", text->len ? " " : "",
        bench_level (frame, TINY_SAMPLES, 26, 46));
    if (GST_BUFFER_PTS (frame) != next)
      g_string_append_printf (text, "@%g", GST_BUFFER_PTS (frame) / 1e6);
    next = GST_BUFFER_PTS (frame) + GST_BUFFER_DURATION (frame);
    gst_buffer_unref (frame);
  }
  assert_equals_string (text->str, expected);
  gst_harness_teardown (h);
}

GST_START_TEST (every_frame_has_a_picture)
{
  g_autofree char *caps =
      g_strconcat (TINY_VIDEO ",framerate=", cadences[__i__].rate, NULL);
  GstHarness *h = new_harness (TINY (0.1), caps);

  for (const Step *step = cadences[__i__].steps; step->level >= 0; step++)
    push_step (h, caps, *step);
  expect_frames (h, cadences[__i__].levels);
}
GST_END_TEST;

#define VIDEO TINY_VIDEO ",framerate=25/1"

static void
push_segment (
    GstHarness *h, double rate, guint start_ms, int stop_ms, guint base_ms)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.rate = rate;
  segment.start = segment.time = start_ms * GST_MSECOND;
  segment.stop =
      stop_ms < 0 ? GST_CLOCK_TIME_NONE : (guint64) stop_ms * GST_MSECOND;
  segment.base = base_ms * GST_MSECOND;
  gst_harness_push_event (h, gst_event_new_segment (&segment));
}

GST_START_TEST (segment_clips_the_video)
{
  GstHarness *h = new_harness (TINY (0.1), VIDEO);

  push_segment (h, 1, 5010, 5130, 0);
  for (int i = 0; i < 6; i++)
    push_step (h, VIDEO, (Step){ 10 * (i + 1), 4960 + 40 * i, 40 });
  expect_frames (h, "20@5010 30 40");
}
GST_END_TEST;

GST_START_TEST (looping_segments_lose_nothing)
{
  GstHarness *h = new_harness (TINY (0.1), VIDEO);

  for (guint i = 0; i < 2; i++) {
    push_segment (h, 1, 0, 80, 80 * i);
    push_step (h, VIDEO, (Step){ 10, 0, 40 });
    push_step (h, VIDEO, (Step){ 20, 40, 40 });
  }
  expect_frames (h, "10 20 10@0 20");
}
GST_END_TEST;

static const struct
{
  double rate;
  const char *levels;
} rates[] = {
  { 2, "10 30" },
  { 0.5, "10 10 20 20 30 30 40 40" },
  { -1, "40 30 20 10" },
  { -2, "40 20" },
};

GST_START_TEST (dac_keeps_its_speed_at_any_playback_rate)
{
  const double rate = rates[__i__].rate;
  GstHarness *h = new_harness (TINY (0.1), VIDEO);

  push_segment (h, rate, 0, 160, 0);
  for (int i = 0; i < 4; i++) {
    const int n = rate > 0 ? i : 3 - i;
    push_step (h, VIDEO, (Step){ 10 * (n + 1), 40 * n, 40 });
  }

  gst_buffer_unref (gst_harness_pull (h));
  g_autoptr (GstEvent) event =
      gst_pad_get_sticky_event (h->sinkpad, GST_EVENT_SEGMENT, 0);
  const GstSegment *segment;
  gst_event_parse_segment (event, &segment);
  assert_equals_uint64 (
      gst_segment_to_running_time (segment, GST_FORMAT_TIME, 40 * GST_MSECOND),
      40 * GST_MSECOND);
  assert_near (
      gst_segment_to_stream_time (segment, GST_FORMAT_TIME, 40 * GST_MSECOND),
      ((rate < 0 ? 160 : 0) + 40 * rate) * 1e6, 1);

  g_autofree char *rest = g_strdup_printf (
      "%.2s@40%s", rates[__i__].levels + 3, rates[__i__].levels + 5);
  expect_frames (h, rest);
}
GST_END_TEST;

GST_START_TEST (new_caps_lose_no_picture)
{
  const char *other =
      "video/x-raw,format=RGB,width=40,height=30,framerate=25/2";
  GstHarness *h = new_harness (TINY (0.1), VIDEO);

  push_step (h, VIDEO, (Step){ 10, 0, 40 });
  gst_harness_set_src_caps_str (h, other);
  push_step (h, other, (Step){ 20, 80, 80 });
  gst_harness_set_src_caps_str (h, VIDEO);
  push_step (h, VIDEO, (Step){ 30, 160, 40 });
  expect_frames (h, "10 10 20 20 30");
}
GST_END_TEST;

GST_START_TEST (drain_gives_buffers_back_and_keeps_the_picture)
{
  GstHarness *h = new_harness (TINY (0.1), VIDEO);
  g_autoptr (GstBuffer) buffer = bench_at (bench_grey (VIDEO, 10), 0, 40);
  g_autoptr (GstQuery) drain = gst_query_new_drain ();

  gst_harness_push (h, gst_buffer_ref (buffer));
  fail_unless (gst_pad_peer_query (h->srcpad, drain));
  fail_unless (gst_buffer_is_all_memory_writable (buffer));
  push_step (h, VIDEO, (Step){ 20, 80, 40 });
  expect_frames (h, "10 10 20");
}
GST_END_TEST;

/* Whatever the rates, the frames are on one grid, last as long as the video,
 * and show a picture that is within a frame of their time. */
GST_START_TEST (any_rate_keeps_time)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const int fps_n = g_rand_int_range (rand, 500, 12000);
  const double period = 1e5 / fps_n;
  g_autofree char *caps =
      g_strdup_printf (TINY_VIDEO ",framerate=%d/100", fps_n);
  GstBuffer *buffers[101] = { NULL };

  for (guint i = 0; i < 100; i++)
    buffers[i] = bench_at (bench_grey (caps, i), i * period, period);
  g_autoptr (TestRun) run =
      test_run_fed (caps, buffers, FED TINY (0.1) TO_TEST);

  assert_near (run->samples->len, 100 * period / 40, 1);
  for (guint i = 0; i < run->samples->len; i++) {
    GstBuffer *frame = test_run_buffer (run, i);
    const int level = bench_level (frame, TINY_SAMPLES, 26, 46);

    assert_equals_uint64 (GST_BUFFER_PTS (frame), i * 40 * GST_MSECOND);
    assert_near ((level + 0.5) * period, (i + 0.5) * 40, (period + 40) / 2);
  }
}
GST_END_TEST;

static GstPadProbeReturn
check_time (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  guint64 *n_frames = data;
  const GstClockTime pts = GST_BUFFER_PTS (GST_PAD_PROBE_INFO_BUFFER (info));

  if (pts != *n_frames * 1001000000 / 60)
    fail (
        "frame %" G_GUINT64_FORMAT " is at %" G_GUINT64_FORMAT, *n_frames, pts);
  ++*n_frames;
  return GST_PAD_PROBE_DROP;
}

/* 26 x 77 samples at 120 kHz are 59.94 frames a second. The input is rounded to
 * milliseconds, as in Matroska. */
GST_START_TEST (an_hour_does_not_drift)
{
  const char *caps =
      "video/x-raw,format=GRAY8,width=8,height=2,framerate=60000/1001";
  GstHarness *h =
      new_harness ("modeline=\"0.12 8 9 11 77 2 3 4 26\" n-threads=1", caps);
  g_autoptr (GstElement) dac =
      gst_bin_get_by_name (GST_BIN (h->element), "videodac");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (dac, "src");
  g_autoptr (GstBuffer) picture = bench_grey (caps, 10);
  guint64 n_frames = 0;

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, check_time, &n_frames, NULL);
  for (guint i = 0; i < 215785; i++)
    gst_harness_push (
        h, bench_at (gst_buffer_copy (picture), round (i * 1001.0 / 60), 17));
  assert_equals_uint64 (n_frames, 215785);
  gst_harness_teardown (h);
}
GST_END_TEST;

static Suite *
sink_timing_suite (void)
{
  Suite *suite = suite_create ("sink-timing");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, every_frame_has_a_picture, cadences);
  tcase_add_test (tcase, segment_clips_the_video);
  tcase_add_test (tcase, looping_segments_lose_nothing);
  add_row_test (tcase, dac_keeps_its_speed_at_any_playback_rate, rates);
  tcase_add_test (tcase, new_caps_lose_no_picture);
  tcase_add_test (tcase, drain_gives_buffers_back_and_keeps_the_picture);
  tcase_add_loop_test (tcase, any_rate_keeps_time, 0, 10);
  tcase_add_test (tcase, an_hour_does_not_drift);
  return suite;
}

GST_CHECK_MAIN (sink_timing);

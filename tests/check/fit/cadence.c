/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pulldown, bad timestamps, long pictures and instant rate changes. */

#include "../sink/bench.h"

#include <gst/base/gstbasesink.h>
#include <gst/check/gsttestclock.h>

/* 64x48 in 80x55, interlaced, at 30 frames a second. */
#define FIELDS "modeline=\"0.132 64 66 72 80 48 49 51 55 interlace\""

static TestRun *
run_stamps (const char *rate, const double *times_ms, guint n,
    double duration_ms, const char *properties)
{
  g_autofree char *caps = g_strconcat (TINY_VIDEO ",framerate=", rate, NULL);
  g_autofree GstBuffer **buffers = g_new0 (GstBuffer *, n + 1);

  for (guint i = 0; i < n; i++)
    buffers[i] = bench_at (bench_grey (caps, i + 1), times_ms[i], duration_ms);
  return test_run_fed (caps, buffers, FED "%s" TO_TEST, properties);
}

/* The picture, from 0, in a field of a raster of @samples by @lines. */
static int
picture_in (const TestRun *run, guint field, guint samples, guint lines)
{
  return bench_level (test_run_buffer (run, field / 2), samples,
             lines / 4 + field % 2 * (lines / 2), samples / 2) -
      1;
}

/* Matroska rounds to milliseconds. */
GST_START_TEST (film_gets_three_fields_and_two)
{
  static const char expected[] = "00011222334445566677";
  double times[8];

  for (guint i = 0; i < G_N_ELEMENTS (times); i++)
    times[i] = __i__ ? round (i * 1001 / 24.0) : i * 1001 / 24.0;
  g_autoptr (TestRun) run =
      run_stamps ("24000/1001", times, 8, __i__ ? 41 : -1, "standard=480i");

  assert_equals_int (run->samples->len, 10);
  for (guint i = 0; i < 20; i++)
    assert_equals_int (picture_in (run, i, 858, 525), expected[i] - '0');
}
GST_END_TEST;

/* After a seek or a gap, the pictures may have any phase against the fields. */
GST_START_TEST (rounded_timestamps_keep_three_and_two_at_any_phase)
{
  double times[24] = { 0 };
  guint n_fields[G_N_ELEMENTS (times)] = { 0 };

  for (guint i = 1; i < G_N_ELEMENTS (times); i++)
    times[i] = round (i * 1000 / 24.0 + __i__ * 0.5);
  g_autoptr (TestRun) run = run_stamps (
      "24/1", times, G_N_ELEMENTS (times), __i__ % 2 ? 42 : -1, FIELDS);

  for (guint i = 0; i < 2 * run->samples->len; i++)
    n_fields[picture_in (run, i, 80, 55)]++;
  for (guint i = 4; i + 2 < G_N_ELEMENTS (times); i++)
    assert_equals_int (n_fields[i] * n_fields[i + 1], 3 * 2);
}
GST_END_TEST;

/* To within the 2 ms that are allowed for rounding. */
GST_START_TEST (each_field_shows_the_picture_of_its_time)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const int fps = __i__ % 2 ? g_rand_int_range (rand, 7, 29)
                            : g_rand_int_range (rand, 67, 150);
  g_autofree char *rate = g_strdup_printf ("%d/1", fps);
  double times[40];

  for (guint i = 0; i < G_N_ELEMENTS (times); i++)
    times[i] = i * 1000.0 / fps;
  g_autoptr (TestRun) run = run_stamps (rate, times, 40, -1, FIELDS);

  assert_near (run->samples->len, 40 * 30.0 / fps, 1);
  for (guint i = 0; i < 2 * run->samples->len - 1; i++) {
    const int picture = picture_in (run, i, 80, 55);
    fail_unless (
        picture >= (int) (i * fps / 60) && picture <= (i / 60.0 + 0.0021) * fps,
        "field %u shows picture %d at %d Hz", i, picture, fps);
  }
}
GST_END_TEST;

GST_START_TEST (segmented_raster_gets_whole_pictures)
{
  const double times[] = { 0, 1000 / 24.0, 2000 / 24.0 };
  g_autoptr (TestRun) run =
      run_stamps ("24/1", times, 3, -1, "standard=1080psf30");

  for (guint i = 0; i < 2 * run->samples->len; i += 2)
    assert_equals_int (
        picture_in (run, i, 2200, 1125), picture_in (run, i + 1, 2200, 1125));
}
GST_END_TEST;

GST_START_TEST (stills_get_whole_frames_and_a_variable_rate_fields)
{
  static const double times[][4] = { { 0, 0, 0, 0 }, { 0, 17, 67, 83 } };
  static const char *const expected[] = { "00112233", "011123" };
  g_autoptr (TestRun) run = run_stamps ("0/1", times[__i__], 4, -1, FIELDS);

  assert_equals_int (2 * run->samples->len, strlen (expected[__i__]));
  for (guint i = 0; expected[__i__][i]; i++)
    assert_equals_int (picture_in (run, i, 80, 55), expected[__i__][i] - '0');
  assert_equals_int (run->warnings->len, 0);
}
GST_END_TEST;

/* Pictures of 40 ms. */
static const struct
{
  double times[6];
  const char *levels;
  guint n_warnings;
} stamps[] = {
  { { 0, 0, 0, 0, 0, 0 }, "1 2 3 4 5 6", 1 },
  { { 0, 1, 2, 3, 4, 5 }, "1 2 3 4 5 6", 1 },
  { { 2000, 2040, 2080, 120, 160, 200 }, "1 2 3 4 5 6", 1 },
  { { 0, 40, 0, 40, 0, 40 }, "1 2 3 4 5 6", 1 },
  /* One alone is late, early or the same as the last. */
  { { 0, 40, 1580, 120, 160, 200 }, "1 2 3 4 5 6", 1 },
  { { 0, 40, 9e9, 120, 160, 200 }, "1 2 3 4 5 6", 1 },
  { { 1500, 40, 80, 120, 160, 200 }, "1 2 3 4 5 6", 1 },
  { { 2000, 2040, 0, 2120, 2160, 2200 }, "1 2 3 4 5 6", 1 },
  { { 0, 40, 40, 120, 160, 200 }, "1 2 3 4 5 6", 1 },
  /* In the order of decoding. */
  { { 0, 120, 40, 80, 240, 160 }, "1 2 3 4 5 6", 1 },
  /* True gaps, by themselves and after a jump back. */
  { { 0, 40, 200, 240, 280, 400 }, "1 2 2 2 2 3 4 5 5 5 6", 0 },
  { { 400, 440, 0, 40, 160, 200 }, "1 2 3 4 4 4 5 6", 1 },
};

GST_START_TEST (bad_timestamps_lose_no_picture)
{
  g_autoptr (TestRun) run =
      run_stamps ("25/1", stamps[__i__].times, 6, 40, TINY (0.1));

  assert_levels (run, stamps[__i__].levels);
  assert_equals_int (run->warnings->len, stamps[__i__].n_warnings);
}
GST_END_TEST;

/* Stamps that jump at random to any frame's time. */
GST_START_TEST (any_timestamps_show_every_picture_in_order)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  double times[30];
  int last = 0;

  for (guint i = 0; i < G_N_ELEMENTS (times); i++)
    times[i] = i > 0 && g_rand_boolean (rand)
        ? times[i - 1] + 40
        : 40 * g_rand_int_range (rand, 0, 20);
  g_autoptr (TestRun) run = run_stamps ("25/1", times, 30, 40, TINY (0.1));

  for (guint i = 0; i < run->samples->len; i++) {
    GstBuffer *frame = test_run_buffer (run, i);
    const int level = bench_level (frame, TINY_SAMPLES, 26, 46);

    fail_unless (level == last || level == last + 1);
    assert_equals_uint64 (GST_BUFFER_PTS (frame),
        GST_BUFFER_PTS (test_run_buffer (run, 0)) + i * 40 * GST_MSECOND);
    last = level;
  }
  assert_equals_int (last, 30);
}
GST_END_TEST;

static GstPadProbeReturn
count_and_drop (GstPad *pad, GstPadProbeInfo *info, gpointer n)
{
  ++*(guint *) n;
  return GST_PAD_PROBE_DROP;
}

/* A frame takes a second, and is not made. */
GST_START_TEST (a_picture_is_held_for_an_hour_and_no_longer)
{
  g_autoptr (Bench) bench = bench_new (
      "videotestsrc num-buffers=2 ! video/x-raw,width=8,height=2,"
      "framerate=1/%d ! " DAC "modeline=\"0.1 8 9 11 1000 2 3 4 100\"",
      __i__ ? 7200 : 3600);
  g_autoptr (GstElement) dac =
      gst_bin_get_by_name (GST_BIN (bench->dac), "videodac");
  guint n_frames = 0;

  gst_pad_add_probe (dac->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      count_and_drop, &n_frames, NULL);
  gst_element_set_state (bench->pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) message =
      bench_wait (bench, GST_MESSAGE_WARNING | GST_MESSAGE_EOS);
  assert_equals_int (GST_MESSAGE_TYPE (message),
      __i__ ? GST_MESSAGE_WARNING : GST_MESSAGE_EOS);
  if (__i__)
    bench_wait_for_eos (bench);
  assert_equals_int (n_frames, 2 * 3600);
}
GST_END_TEST;

/* The sink keeps to the clock, so without the EOS this takes hours. */
GST_START_TEST (eos_ends_a_picture_that_repeats)
{
  g_autoptr (Bench) bench = bench_new ("videotestsrc name=in ! " TINY_VIDEO
                                       ",framerate=1/3600 ! %s" DAC TINY (1),
      __i__ ? "queue max-size-buffers=1 ! videoconvert ! " : "");
  gint64 position = 0;

  /* Until the source has filled the queue, it takes the event at once. */
  bench_set_state (bench, GST_STATE_PLAYING);
  while (gst_element_query_position (bench->in, GST_FORMAT_TIME, &position) &&
      position < (gint64) __i__ * 7200 * (gint64) GST_SECOND)
    g_usleep (1000);
  gst_element_send_event (bench->pipeline, gst_event_new_eos ());
  bench_wait_for_eos (bench);
}
GST_END_TEST;

#define VIDEO TINY_VIDEO ",framerate=25/1"

/* Logs a frame as its level, running time and stream time, as its sink sees
 * them. */
static void
log_frame (GstBaseSink *sink, GstBuffer *frame, GstPad *pad, GAsyncQueue *log)
{
  const GstClockTime pts = GST_BUFFER_PTS (frame);

  g_async_queue_push (log,
      g_strdup_printf ("%d@%.0f=%.0f",
          bench_level (frame, TINY_SAMPLES, 26, 46),
          gst_segment_to_running_time (&sink->segment, GST_FORMAT_TIME, pts) /
              1e6,
          gst_segment_to_stream_time (&sink->segment, GST_FORMAT_TIME, pts) /
              1e6));
}

static void
expect_log (GAsyncQueue *log, const char *expected)
{
  g_auto (GStrv) frames = g_strsplit (expected, " ", -1);

  for (char **frame = frames; *frame; frame++) {
    g_autofree char *seen = g_async_queue_timeout_pop (log, G_TIME_SPAN_MINUTE);
    assert_equals_string (seen, *frame);
  }
}

static void
send_segment (GstPad *pad, guint stop_ms, guint base_ms)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.stop = stop_ms * GST_MSECOND;
  segment.base = base_ms * GST_MSECOND;
  gst_pad_send_event (pad, gst_event_new_segment (&segment));
}

static void
send_pictures (GstPad *pad, guint first, guint end)
{
  for (guint i = first; i < end; i++)
    gst_pad_chain (pad, bench_at (bench_grey (VIDEO, i), 40 * i, 40));
}

/* Returns the sink pad of a playing pipeline, whose clock stands at 0. */
static GstPad *
start_stream (Bench *bench, GAsyncQueue *log)
{
  g_autoptr (GstClock) clock = gst_test_clock_new ();
  g_autoptr (GstCaps) caps = gst_caps_from_string (VIDEO);
  GstPad *pad = gst_element_get_static_pad (bench->dac, "sink");

  g_signal_connect (bench->out, "handoff", G_CALLBACK (log_frame), log);
  gst_pipeline_use_clock (GST_PIPELINE (bench->pipeline), clock);
  bench_set_state (bench, GST_STATE_PLAYING);
  gst_pad_send_event (pad, gst_event_new_stream_start ("test"));
  gst_pad_send_event (pad, gst_event_new_caps (caps));
  return pad;
}

/* GstBaseSink cannot take a rate change before its first segment, and the one
 * in the bin has a thread of its own. */
static void
wait_for_inner_sink (Bench *bench)
{
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (bench->dac), "clock");
  g_autoptr (GstEvent) segment = NULL;

  while (!segment) {
    g_usleep (1000);
    segment =
        gst_pad_get_sticky_event (sink->sinkpads->data, GST_EVENT_SEGMENT, 0);
  }
}

#define LOGGED                                                               \
  DAC TINY (0.1) " dac.waveform ! fakesink name=out sync=false async=false " \
                 "signal-handoffs=true"

static const struct
{
  double multiplier;
  const char *rest, *loop;
} instant_rates[] = {
  { 2, "2@80=80 4@120=160", "0@160=0 2@200=80 4@240=160" },
  { 0.5,
      "2@80=80 2@120=100 3@160=120 3@200=140 4@240=160 4@280=180 5@320=200 "
      "5@360=220",
      "0@400=0 0@440=20 1@480=40 1@520=60 2@560=80 2@600=100 3@640=120 "
      "3@680=140 4@720=160 4@760=180 5@800=200 5@840=220" },
};

GST_START_TEST (dac_keeps_its_speed_after_an_instant_rate_change)
{
  g_autoptr (GAsyncQueue) log = g_async_queue_new_full (g_free);
  g_autoptr (Bench) bench = bench_new (LOGGED);
  g_autoptr (GstPad) pad = start_stream (bench, log);
  g_autoptr (GstEvent) change =
      gst_event_new_instant_rate_change (instant_rates[__i__].multiplier, 0);

  send_segment (pad, 240, 0);
  send_pictures (pad, 0, 2);
  expect_log (log, "0@0=0 1@40=40");
  wait_for_inner_sink (bench);
  gst_test_clock_set_time (
      GST_TEST_CLOCK (GST_ELEMENT_CLOCK (bench->pipeline)), 80 * GST_MSECOND);
  gst_pad_send_event (pad, gst_event_ref (change));
  send_pictures (pad, 2, 6);
  expect_log (log, instant_rates[__i__].rest);

  send_segment (pad, 240, 240);
  send_pictures (pad, 0, 6);
  expect_log (log, instant_rates[__i__].loop);

  /* A flush ends it, though the sticky event may come again. */
  gst_pad_send_event (pad, gst_event_new_flush_start ());
  gst_pad_send_event (pad, gst_event_new_flush_stop (TRUE));
  gst_pad_send_event (pad, gst_event_ref (change));
  for (guint i = 0; i < 2; i++) {
    send_segment (pad, 80, 80 * i);
    send_pictures (pad, 0, 2);
  }
  expect_log (log, "0@0=0 1@40=40 0@80=0 1@120=40");
}
GST_END_TEST;

GST_START_TEST (moved_pictures_outlast_their_segment)
{
  g_autoptr (GAsyncQueue) log = g_async_queue_new_full (g_free);
  g_autoptr (Bench) bench = bench_new (LOGGED);
  g_autoptr (GstPad) pad = start_stream (bench, log);

  send_segment (pad, 80, 0);
  send_pictures (pad, 0, 2);
  send_pictures (pad, 0, 2);
  expect_log (log, "0@0=0 1@40=40 0@80=80 1@120=120");
}
GST_END_TEST;

static Suite *
fit_cadence_suite (void)
{
  Suite *suite = suite_create ("fit-cadence");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, film_gets_three_fields_and_two, 0, 2);
  tcase_add_loop_test (
      tcase, rounded_timestamps_keep_three_and_two_at_any_phase, 0, 34);
  tcase_add_loop_test (tcase, each_field_shows_the_picture_of_its_time, 0, 8);
  tcase_add_test (tcase, segmented_raster_gets_whole_pictures);
  tcase_add_loop_test (
      tcase, stills_get_whole_frames_and_a_variable_rate_fields, 0, 2);
  add_row_test (tcase, bad_timestamps_lose_no_picture, stamps);
  tcase_add_loop_test (
      tcase, any_timestamps_show_every_picture_in_order, 0, 10);
  tcase_add_loop_test (
      tcase, a_picture_is_held_for_an_hour_and_no_longer, 0, 2);
  tcase_add_loop_test (tcase, eos_ends_a_picture_that_repeats, 0, 2);
  add_row_test (
      tcase, dac_keeps_its_speed_after_an_instant_rate_change, instant_rates);
  tcase_add_test (tcase, moved_pictures_outlast_their_segment);
  return suite;
}

GST_CHECK_MAIN (fit_cadence);

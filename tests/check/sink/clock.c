/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The position, and machines slower than real time, on a clock that moves only
 * when the test moves it. */

#include "bench.h"

#define SOURCE \
  "videotestsrc name=in num-buffers=%d ! " TINY_VIDEO ",framerate=25/1 ! "
#define SINK DAC TINY (0.1)
#define SCOPE " dac.scope ! video/x-raw,width=320,height=200 ! "

static void
set_time (GstClock *clock, GstClockTime time)
{
  gst_clock_set_calibration (clock, 0, time, 0, 1);
}

/* Unlike on a GstTestClock, a wait for the past ends by itself. */
static GstClock *
stop_the_clock (Bench *bench)
{
  GstClock *clock =
      gst_object_ref_sink (g_object_new (GST_TYPE_SYSTEM_CLOCK, NULL));

  set_time (clock, 0);
  gst_pipeline_use_clock (GST_PIPELINE (bench->pipeline), clock);
  return clock;
}

static void
expect_position (Bench *bench, gint64 expected_ms)
{
  GstElement *const elements[] = { bench->out, bench->dac, bench->pipeline };

  for (guint i = 0; i < G_N_ELEMENTS (elements); i++) {
    gint64 position;

    fail_unless (
        gst_element_query_position (elements[i], GST_FORMAT_TIME, &position));
    assert_equals_int64 (position, expected_ms * GST_MSECOND);
  }
}

static void
seek (Bench *bench, double rate, guint start_ms, guint stop_ms)
{
  fail_unless (gst_element_seek (bench->pipeline, rate, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET,
      start_ms * GST_MSECOND, GST_SEEK_TYPE_SET, stop_ms * GST_MSECOND));
  bench_wait_for_preroll (bench);
}

GST_START_TEST (position_is_the_real_sinks)
{
  g_autoptr (Bench) bench =
      bench_new (SOURCE SINK "%s queue ! appsink name=out", -1,
          __i__ ? SCOPE : " dac.waveform ! ");
  g_autoptr (GstClock) clock = stop_the_clock (bench);

  bench_set_state (bench, GST_STATE_PLAYING);
  seek (bench, 1, 4000, 9000);
  gst_sample_unref (bench_pull (bench));
  expect_position (bench, 4000);

  bench_set_state (bench, GST_STATE_PAUSED);
  seek (bench, -1, 1000, 2000);
  bench_set_state (bench, GST_STATE_PLAYING);
  set_time (clock, 500 * GST_MSECOND);
  for (guint i = 0; i < 13; i++)
    gst_sample_unref (bench_pull (bench));
  expect_position (bench, 1500);
}
GST_END_TEST;

typedef struct
{
  GstClock *clock;
  guint n_made, n_shown;
  GstClockTime last_shown;
} Machine;

static GstPadProbeReturn
take_100_ms (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Machine *machine = data;

  set_time (machine->clock, ++machine->n_made * 100 * GST_MSECOND);
  return GST_PAD_PROBE_OK;
}

/* A sink throws away a picture whose time has passed. The first few come before
 * it has said that it is late. */
static void
show (GstElement *sink, GstBuffer *picture, GstPad *pad, Machine *machine)
{
  if (++machine->n_shown > 3)
    fail_unless (GST_BUFFER_PTS (picture) >= machine->last_shown);
  machine->last_shown = gst_clock_get_time (machine->clock);
}

static const struct
{
  const char *slow, *rest;
  guint least_made, most_made;
} machines[] = {
  /* 100 frames last 4 s, in which it makes 40. */
  { "videodac", "", 38, 44 },
  { "videodac", " dac.waveform ! fakesink", 100, 100 },
  { "in", "", 100, 100 },
};

GST_START_TEST (slow_machine_shows_current_pictures)
{
  Machine machine = { 0 };
  g_autoptr (Bench) bench = bench_new (SOURCE SINK SCOPE
      "fakesink name=out sync=true qos=true signal-handoffs=true%s",
      100, machines[__i__].rest);
  g_autoptr (GstClock) clock = machine.clock = stop_the_clock (bench);
  g_autoptr (GstElement) slow =
      gst_bin_get_by_name (GST_BIN (bench->pipeline), machines[__i__].slow);

  gst_pad_add_probe (slow->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      take_100_ms, &machine, NULL);
  g_signal_connect (bench->out, "handoff", G_CALLBACK (show), &machine);
  g_object_set (bench->out, "ts-offset", -GST_SECOND, NULL);
  gst_element_set_start_time (bench->pipeline, GST_CLOCK_TIME_NONE);
  bench_set_state (bench, GST_STATE_PLAYING);
  bench_wait_for_eos (bench);

  fail_unless (machine.n_made >= machines[__i__].least_made &&
          machine.n_made <= machines[__i__].most_made,
      "%u frames", machine.n_made);
  if (!*machines[__i__].rest)
    fail_unless (machine.n_shown >= 38, "%u pictures", machine.n_shown);
}
GST_END_TEST;

GST_START_TEST (late_scope_does_not_hold_the_waveform_up)
{
  g_autoptr (Bench) bench = bench_new (SOURCE SINK SCOPE
      "appsink qos=true max-buffers=2" TO_TEST " max-buffers=1",
      50);
  g_autoptr (GstClock) clock = stop_the_clock (bench);

  gst_element_set_start_time (bench->pipeline, GST_CLOCK_TIME_NONE);
  set_time (clock, 10 * GST_SECOND);
  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint i = 0; i < 50; i++) {
    g_autoptr (GstSample) sample = bench_pull (bench);

    assert_equals_uint64 (
        GST_BUFFER_PTS (gst_sample_get_buffer (sample)), i * 40 * GST_MSECOND);
  }
}
GST_END_TEST;

static Suite *
sink_clock_suite (void)
{
  Suite *suite = suite_create ("sink-clock");
  TCase *tcase = tcase_create ("general");
  const gboolean has_scope = bench_has ("videodacscope");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, position_is_the_real_sinks, 0, has_scope ? 2 : 1);
  if (has_scope) {
    add_row_test (tcase, slow_machine_shows_current_pictures, machines);
    tcase_add_test (tcase, late_scope_does_not_hold_the_waveform_up);
  }
  return suite;
}

GST_CHECK_MAIN (sink_clock);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board's state runs on, however the stream is cut or shared. */

#include "../chip/lab.h"
#include "analog/cascade.h"
#include "support.h"

#include <gst/check/gstharness.h>

#include <string.h>

#define HSYNC (G_GUINT64_CONSTANT (1) << 37)
#define VSYNC (G_GUINT64_CONSTANT (1) << 38)

static GArray *
random_words (GRand *rand, guint n)
{
  GArray *words = lab_words ();

  while (words->len < n) {
    const guint64 wires = (guint64) g_rand_int_range (rand, 0, 4) * HSYNC;

    for (int i = g_rand_int_range (rand, 1, 150); i > 0; i--)
      lab_hold (
          words, ACTIVE | wires | (g_rand_int (rand) & ALL_BUSES (1023)), 1);
  }
  return words;
}

static char *
random_board (GRand *rand, guint row)
{
  static const char *const chips[] = { "variant=adv7123 sync-on=separate",
    "variant=ths8135", "ladder=\"r-2r 6 240 475\" sync-on=csync",
    "variant=ths8133b model=typical" };
  const int r_end = g_rand_int_range (rand, 20, 200);
  const int metres = row % 3 ? g_rand_int_range (rand, 1, 60) : 0;
  const int decades = g_rand_int_range (rand, 4, 11);
  const int oversample = g_rand_int_range (rand, 1, 4);

  return g_strdup_printf ("%s r-source=100 r-end=%d cable-length=%d "
                          "coupling=%de-%d oversample=%d lowpass=%d",
      chips[row % 4], r_end, metres, row % 3 != 1, decades, oversample,
      row % 5 ? 0 : 20000000);
}

static void
assert_same (guint row, guint n_words, gsize max_bytes, guint n_threads)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (row);
  g_autoptr (GArray) words = random_words (rand, n_words);
  g_autofree char *board = random_board (rand, row);
  g_autofree char *threads = g_strdup_printf ("n-threads=%u", n_threads);
  g_autofree char *difference =
      lab_compare_cut (words, board, threads, max_bytes, rand);

  fail_if (difference != NULL, "%s", difference);
}

GST_START_TEST (test_cuts_change_nothing)
{
  assert_same (__i__, __i__ < 6 ? 1500 : 20000, __i__ < 6 ? 30 : 3000, 1);
}

GST_END_TEST;

GST_START_TEST (test_threads_change_nothing)
{
  assert_same (20 + __i__, 140000, 1 << 21, 2 + __i__);
}

GST_END_TEST;

/* The fast filter against the response that it was made from. Where the step
 * comes decides how it falls on the slower filters' samples. */
GST_START_TEST (test_cascade_follows_its_step)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const guint n = 6000, lead = g_rand_int_range (rand, 0, 256);
  VdacBoard board = { .cable = __i__ % VDAC_N_CABLES };

  board.source_ohms = pow (10, g_rand_double_range (rand, 1, 3));
  board.end_ohms = pow (10, g_rand_double_range (rand, 1, 4));
  board.cable_metres = pow (10, g_rand_double_range (rand, -0.5, 1.5));
  board.coupling_farads = pow (10, g_rand_double_range (rand, -10, -5));

  g_autoptr (VdacStep) step = vdac_step_new (&board, 50e6, 1 + __i__ % 2);
  VdacCascade *cascade = vdac_cascade_new (step, n);
  VdacCascadePass *pass = vdac_cascade_pass_new (cascade);

  for (guint i = 3 * lead; i < 3 * n; i++)
    vdac_cascade_pass_input (pass)[i] = 1;
  vdac_cascade_feed (cascade, pass, n);

  g_autofree float *out = g_new (float, 3 * n);
  vdac_cascade_finish (cascade, pass, out);
  for (guint i = 0; i < n - lead; i += 1 + i / 50)
    assert_near (out[3 * (lead + i) + i % 3], vdac_step_at (step, i), 0.001);
  vdac_cascade_pass_free (pass);
  vdac_cascade_free (cascade);
}

GST_END_TEST;

/* 15 m of RG-59 takes 75.8 ns. The THS8135 is half a clock late as well. */
GST_START_TEST (test_wires_stay_in_step)
{
  static const char *const chips[] = { "variant=adv7123",
    "variant=ths8135 dac-mode=generic" };
  const guint oversample = 1 + __i__ / 2;
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, ACTIVE | VSYNC, LAB_SETTLE);
  lab_hold (words, ACTIVE | HSYNC | ALL_BUSES (1023), LAB_SETTLE);

  g_autofree float *out = lab_run (words, 50000000,
      "%s sync-on=separate v-logic=5 oversample=%u cable-length=15 "
      "coupling=1e-3",
      chips[__i__ % 2], oversample);
  guint edge = 0;
  while (out[5 * edge + 1] < 0.33)
    edge++;
  assert_near (edge * 20.0 / oversample,
      (LAB_SETTLE + (__i__ % 2 ? 7.5 : 1)) * 20 + 75.8, 20.0 / oversample);
  for (gsize i = 0; i < words->len * oversample; i++) {
    fail_unless_equals_float (out[5 * i + 3], i < edge ? 0 : 5);
    fail_unless_equals_float (out[5 * i + 4], i < edge ? 5 : 0);
  }
}

GST_END_TEST;

static float
push_clocks (GstHarness *harness, guint64 pins, guint n)
{
  g_autoptr (GArray) words = lab_words ();
  float last;

  lab_hold (words, pins, n);

  g_autoptr (GstBuffer) out =
      gst_harness_push_and_pull (harness, lab_buffer (words));
  gst_buffer_extract (
      out, gst_buffer_get_size (out) - sizeof last, &last, sizeof last);
  return last;
}

/* RC is 15 us, or 1200 clocks. */
GST_START_TEST (test_charge_outlives_a_setting_but_not_a_flush)
{
  GstHarness *harness = gst_harness_new_parse (
      "videodacchip name=chip variant=fms3818 coupling=100e-9");
  GstSegment segment;

  gst_harness_set_src_caps_str (harness, PINS_CAPS);
  push_clocks (harness, BLANK, 100);
  assert_near (
      push_clocks (harness, BLANK | ALL_BUSES (255), 1200), 0.7 / G_E, 0.001);
  gst_harness_set (harness, "videodacchip", "seed", 5, NULL);
  assert_near (push_clocks (harness, BLANK | ALL_BUSES (255), 1200),
      0.7 / G_E / G_E, 0.001);

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (harness, gst_event_new_flush_start ());
  gst_harness_push_event (harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (harness, gst_event_new_segment (&segment));
  assert_near (push_clocks (harness, BLANK, 10), 0, 1e-6);
  gst_harness_teardown (harness);
}

GST_END_TEST;

/* Behind a capacitor the mean is 0, so black lies under it by the picture's
 * mean: white fills 720 x 576 of 864 x 625 samples. RC is 4 of the 40 ms. */
GST_START_TEST (test_videodac_runs_on_across_frames)
{
  const char *line =
      "videotestsrc num-buffers=2 pattern=white ! videodac standard=576i "
      "sync-on=green cable-length=1 coupling=27e-6";
  g_autoptr (TestRun) one = test_run ("%s n-threads=1 ! " TEST_SINK, line);
  g_autoptr (TestRun) three = test_run ("%s n-threads=3 ! " TEST_SINK, line);
  gsize size;
  g_autofree float *a = test_run_join (one, &size);
  g_autofree float *b = test_run_join (three, NULL);
  const gsize n = 864 * 625;
  double mean = 0;

  fail_unless (memcmp (a, b, size) == 0);
  for (gsize i = n; i < 2 * n; i++)
    mean += a[3 * i + 2] / (double) n;
  assert_near (mean, 0, 0.001);
  assert_near (a[3 * n + 2], a[3 * n - 1], 0.001);
  assert_near (a[3 * (n + 864 * 200 + 30) + 2], -0.7 * 720 / 864, 0.02);
}

GST_END_TEST;

static Suite *
stream_suite (void)
{
  Suite *suite = suite_create ("stream");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_cuts_change_nothing, 0, 12);
  tcase_add_loop_test (tcase, test_threads_change_nothing, 0, 6);
  tcase_add_loop_test (tcase, test_cascade_follows_its_step, 0, 12);
  tcase_add_loop_test (tcase, test_wires_stay_in_step, 0, 6);
  tcase_add_test (tcase, test_charge_outlives_a_setting_but_not_a_flush);
  tcase_add_test (tcase, test_videodac_runs_on_across_frames);
  return suite;
}

GST_CHECK_MAIN (stream);

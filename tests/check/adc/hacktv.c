/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Composite video from another program, with colour burst and subcarrier. */

#include "picture.h"
#include "wave.h"

#define EXIT_SKIPPED 77
#define N_FRAMES 3

static const struct
{
  const char *mode, *rate, *standard;
  guint lines, samples; /* hacktv rounds a line to whole samples */
  double sync_volts, white_volts;
} signals[] = {
  { "pal", "13500000", "576i", 625, 864, 0.3, 0.7 },
  { "pal", "16000000", "576i", 625, 1024, 0.3, 0.7 },
  { "ntsc", "13500000", "480i", 525, 858, 0.2857, 0.7143 },
  { "ntsc", "16000000", "480i", 525, 1017, 0.2857, 0.7143 },
};

/* Of the middle of one of the test card's eight bars, in volts. */
static double
bar_level (const Picture *picture, int bar)
{
  double sum = 0;

  for (int y = 150; y < 190; y++) {
    for (int x = 0; x < 40; x++)
      sum += picture_code (picture, 0, 30 + 88 * bar + x, y);
  }
  return sum / 1600 / 65535 * 0.7;
}

static void
expect_test_card (const TestRun *run, guint index)
{
  g_autoptr (Picture) picture = picture_from_run (run, 0);

  fail_unless_equals_string (
      measured_text (run, "standard"), signals[index].standard);
  fail_unless_equals_string (measured_text (run, "sync-type"), "bi-level");
  assert_near (measured (run, "line-rate"),
      g_ascii_strtod (signals[index].rate, NULL) / signals[index].samples,
      0.01);
  assert_near (measured (run, "sync-width"), 4.7e-6, 0.05e-6);
  assert_near (
      measured (run, "sync-amplitude"), signals[index].sync_volts, 2e-3);
  fail_unless_equals_int (run->warnings->len, 0);
  expect_compliant (run);

  assert_near (bar_level (picture, 0), 0.7, 0.01);
  for (int bar = 1; bar < 8; bar++)
    fail_unless (
        bar_level (picture, bar) < bar_level (picture, bar - 1) - 0.02);
}

GST_START_TEST (it_locks)
{
  g_autoptr (Wave) wave = wave_from_hacktv (signals[__i__].mode,
      g_ascii_strtod (signals[__i__].rate, NULL),
      (gsize) N_FRAMES * signals[__i__].lines * signals[__i__].samples);
  g_autoptr (TestRun) clean = wave_play (wave, 4096, "videoadc ! " TEST_SINK);

  fail_unless_equals_int (clean->samples->len, N_FRAMES);
  expect_test_card (clean, __i__);
  assert_near (measured (clean, "peak"), signals[__i__].white_volts, 2e-3);
  assert_near (measured (clean, "gy-blanking"), 0, 1e-3);

  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  wave_cut (wave, 0, g_rand_int_range (random, 1000, 400000));
  wave_distort (wave, 1, -2.5, 0.01, random);
  g_autoptr (TestRun) rough = wave_play (wave, 9999, "videoadc ! " TEST_SINK);

  fail_unless_equals_int (rough->samples->len, N_FRAMES - 1);
  expect_test_card (rough, __i__);
  assert_near (measured (rough, "peak"), signals[__i__].white_volts, 0.015);
  assert_near (measured (rough, "gy-blanking"), -2.5, 1e-3);
}
GST_END_TEST;

int
main (int argc, char **argv)
{
  if (!wave_has_hacktv ()) {
    g_print ("Skipped: install hacktv.\n");
    return EXIT_SKIPPED;
  }
  gst_check_init (&argc, &argv);

  Suite *suite = suite_create ("hacktv");
  TCase *tcase = tcase_create ("general");
  suite_add_tcase (suite, tcase);
  add_row_test (tcase, it_locks, signals);
  return gst_check_run_suite (suite, "hacktv", __FILE__);
}

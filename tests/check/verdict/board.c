/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Echoes, coupling capacitors, hum and ripple. */

#include "findings.h"

static const char *const signals[N_SEEDS] = {
  "pattern=smpte ! videodac standard=576i",
  "pattern=white ! videodac" VGA ADV,
  "pattern=ball ! videodac standard=720p60 variant=ths8133b model=typical",
  "pattern=smpte100 ! videodac" VGA " sync-on=green",
  ("pattern=gradient ! videodac standard=vesa-800x600-60" ADV),
  "pattern=snow ! videodac standard=480i model=typical oversample=2",
};

static double
reflection (double ohms)
{
  return (ohms - 75) / (ohms + 75);
}

/* The wave travels at 0.66 of the speed of light in RG-59, and loses some of
 * its size on the way. The delay is good to 10 %, or half a sample of 576i. */
GST_START_TEST (an_echo_is_named_with_its_cable)
{
  const double metres = draw (__i__, 20, 50, FALSE);
  const double source = draw (__i__, 200, 1000, FALSE);
  const double end =
      __i__ % 2 ? draw (__i__, 35, 50, FALSE) : draw (__i__, 120, 160, FALSE);
  const double percent = 100 * reflection (source) * reflection (end);
  g_autoptr (Findings) findings =
      judge ("%s r-source=%f r-end=%f cable-length=%f ! videoadc",
          signals[__i__], source, end, metres);

  assert_near (named (findings, "comes after @s"),
      2 * metres / 0.66 / 299792458, MAX (metres * 1e-9, 40e-9));
  assert_near (named (findings, "# m of RG-59"), metres, MAX (0.1 * metres, 4));
  assert_near (named (findings, "An echo of # %") / percent, 0.85, 0.25);
  fail_unless (strstr (findings->violations, "echo"));
  fail_if (strstr (findings->causes, "picture"), "%s", findings->causes);
}
GST_END_TEST;

/* As a second path gives it, once and with no loss. */
GST_START_TEST (a_far_ghost_is_named)
{
  const guint delay = __i__ ? (guint) draw (__i__, 20, 400, FALSE) : 135;
  const double size = __i__ ? draw (__i__, 0.05, 0.25, TRUE) : 0.25;
  g_autoptr (Signal) signal =
      signal_new ("pattern=smpte ! videodac standard=480i");

  for (gsize i = 3 * signal->n_samples - 1; i >= 3 * (gsize) delay; i--)
    signal->samples[i] += (float) size * signal->samples[i - 3 * (gsize) delay];

  g_autoptr (Findings) findings = signal_judge (signal, "");
  assert_near (blamed (findings, "comes after @s") * 13.5e6, delay, 1.5);
  assert_near (named (findings, "An echo of # %") / 100 / size, 1, 0.15);
}
GST_END_TEST;

GST_START_TEST (a_small_capacitor_is_named)
{
  const double farads = 1e-6 * pow (10, draw (__i__, 0.7, 2.2, FALSE));
  g_autoptr (Findings) findings =
      judge ("%s coupling=%g ! videoadc", signals[__i__], farads);

  assert_near (
      named (findings, "capacitor is too small.* @F into 150") / farads, 1,
      0.05);
  fail_unless (findings->n_causes == 1, "%s", findings->causes);
}
GST_END_TEST;

/* The THS8135 rejects 38.5 dB at 1050 mV, and blanks at a third of that. */
GST_START_TEST (supply_ripple_is_named)
{
  static const double lowest_hz[N_SEEDS] = { 50, 300, 3e3, 20e3, 100e3, 1e6 };
  const double hz = lowest_hz[__i__] * draw (__i__, 1, 3, FALSE);
  const double volts = draw (__i__, 0.5, 1, FALSE);
  g_autoptr (Findings) findings = judge (
      "pattern=smpte" RGB " ! videodac standard=576i ripple-amplitude=%f "
      "ripple-frequency=%f ! videoadc",
      volts, hz);

  assert_near (named (findings, "peak to peak at @Hz") / hz, 1, 0.02);
  assert_near (
      named (findings, "of @V peak to peak") / (volts * 0.011885 / 3), 1, 0.1);
  fail_unless (findings->n_causes == 1, "%s", findings->causes);
}
GST_END_TEST;

/* A ground loop adds to all three channels. */
GST_START_TEST (hum_is_named)
{
  static const double mains_hz[N_SEEDS] = { 50, 60, 100, 120, 50, 60 };
  const double volts = draw (__i__, 0.04, 0.2, FALSE), hz = mains_hz[__i__];
  g_autoptr (Signal) signal = signal_new ("%s", signals[__i__]);
  int rate;

  gst_structure_get_int (
      gst_caps_get_structure (signal->caps, 0), "rate", &rate);
  for (gsize i = 0; i < signal->n_samples; i++) {
    const float hum =
        (float) (volts / 2 * sin (2 * G_PI * hz * (double) i / rate + __i__));

    for (guint c = 0; c < 3; c++)
      SAMPLE (signal, i, c) += hum;
  }

  g_autoptr (Findings) findings = signal_judge (signal, "");
  assert_near (blamed (findings, "hum of .* at @Hz"), hz, 1);
  assert_near (named (findings, "hum of @V") / volts, 1, 0.03);
}
GST_END_TEST;

GST_START_TEST (hum_is_named_beside_an_echo)
{
  g_autoptr (Signal) signal = signal_new (
      "pattern=smpte ! videodac" VGA " r-source=200 r-end=47 cable-length=30");

  for (gsize i = 0; i < 3 * signal->n_samples; i++)
    signal->samples[i] +=
        0.05f * (float) sin (2 * G_PI * 100 / 3 / 25.175e6 * (double) i);

  g_autoptr (Findings) findings = signal_judge (signal, "");
  assert_near (named (findings, "# m of RG-59"), 30, 3);
  assert_near (named (findings, "hum of @V"), 0.1, 0.005);
}
GST_END_TEST;

/* 20 dB below white. */
GST_START_TEST (noise_is_a_violation_with_no_cause)
{
  g_autoptr (Signal) signal = signal_new ("%s", signals[__i__ * 3]);
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  for (gsize i = 0; i < 3 * signal->n_samples; i++)
    signal->samples[i] += (float) g_rand_double_range (random, -0.12, 0.12);
  signal_drop_hints (signal);

  g_autoptr (Findings) findings = signal_judge (signal, "");
  expect_no_cause (findings);
  fail_unless (strstr (findings->violations, "Noise on G/Y"));
}
GST_END_TEST;

static Suite *
board_suite (void)
{
  Suite *suite = suite_create ("board");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_seeded_test (tcase, an_echo_is_named_with_its_cable);
  add_seeded_test (tcase, a_far_ghost_is_named);
  add_seeded_test (tcase, a_small_capacitor_is_named);
  add_seeded_test (tcase, supply_ripple_is_named);
  add_seeded_test (tcase, hum_is_named);
  tcase_add_test (tcase, hum_is_named_beside_an_echo);
  tcase_add_loop_test (tcase, noise_is_a_violation_with_no_cause, 0, 2);
  return suite;
}

GST_CHECK_MAIN (board);

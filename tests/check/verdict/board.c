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

/* From under a sample of delay to ten. A sample is 3.9 m of RG-59, or 4.6 m of
 * VGA cable. */
GST_START_TEST (a_short_echo_is_right_or_unnamed)
{
  for (guint i = 0; i < 5; i++) {
    const double metres = draw (5 * __i__ + i, 3, i < 3 ? 12 : 40, FALSE);
    const double end = i % 2 ? 37.5 : 150;
    const double percent = 100 * reflection (300) * reflection (end);
    g_autoptr (Findings) findings =
        judge ("pattern=smpte75" RGB " ! videodac" VGA ADV
               " sync-on=%s r-source=300 r-end=%f cable-length=%f ! videoadc",
            __i__ % 2 ? "green" : "separate", end, metres);

    if (metres < 13 && !strstr (findings->causes, "An echo"))
      continue;
    assert_near (named (findings, "An echo of # %") / percent, 1, 0.3);
    assert_near (named (findings, "# m of RG-59"), metres, 4);
    assert_near (named (findings, "give or take # m"), 4.6, 0.1);
    fail_if (strstr (findings->causes, "picture"), "%s", findings->causes);
  }
}
GST_END_TEST;

/* An echo of -46 % after 1.3 samples. */
GST_START_TEST (ringing_that_fits_no_echo_fails)
{
  g_autoptr (Findings) findings =
      judge ("pattern=%s" RGB " ! videodac standard=480i"
             " sync-on=separate r-source=10 r-end=300 cable=vga "
             "cable-length=11.2 ! videoadc",
          __i__ ? "white" : "smpte75");

  fail_unless (strstr (findings->violations, "overshoot"));
  fail_if (strstr (findings->causes, "An echo"), "%s", findings->causes);
}
GST_END_TEST;

/* An echo of 40 % or more may be taken for sync. */
GST_START_TEST (sync_that_an_echo_breaks_blames_no_timing)
{
  static const char *const boards[] = {
    "standard=vesa-640x480-85 r-source=300 cable-length=96.8",
    ("standard=vesa-800x600-85 r-source=10 cable=vga cable-length=59.9" ADV),
    "standard=720p60 r-source=30 cable-length=31.8",
  };
  g_autoptr (Findings) findings =
      judge ("pattern=smpte-rp-219" RGB
             " ! videodac sync-on=green r-end=1e6 %s ! videoadc",
          boards[__i__]);

  fail_unless (findings->violations[0]);
  fail_if (
      strstr (findings->causes, "picture") || strstr (findings->causes, "ine "),
      "%s", findings->causes);
}
GST_END_TEST;

GST_START_TEST (a_single_ghost_is_named_on_wires)
{
  const gsize delay = (gsize) draw (__i__, 4, 40, FALSE);
  const double size = draw (__i__, 0.08, 0.3, TRUE);
  g_autoptr (Signal) signal =
      signal_new ("pattern=smpte75" RGB " ! videodac" VGA ADV);

  for (gsize i = signal->n_samples - 1; i >= delay; i--) {
    for (guint c = 0; c < 3; c++)
      SAMPLE (signal, i, c) += (float) size * SAMPLE (signal, i - delay, c);
  }

  g_autoptr (Findings) findings = signal_judge (signal, "");
  assert_near (named (findings, "comes after @s") * 25.175e6, delay, 1);
  assert_near (named (findings, "An echo of # %") / 100 / size, 1, 0.15);
}
GST_END_TEST;

/* What follows a white line into the front porch, in steps of 4 pixels. */
static const float overruns[][3] = { { 0.27f }, { 0.75f, 0.5f, 0.25f },
  { 0.5f, 0.25f, 0.125f }, { 0.25f, 0.0625f }, { 0.07f, 0.07f, 0.07f },
  { 0.33f, 0, 0.33f } };

GST_START_TEST (a_staircase_or_shadow_is_no_echo)
{
  g_autoptr (Signal) signal =
      signal_new ("pattern=white" RGB " ! videodac" VGA ADV);

  for (gsize i = 0; i < signal->n_samples; i++) {
    const gsize x = i % 800 - 784;

    for (guint c = 0; c < 3 && x < 12; c++)
      SAMPLE (signal, i, c) =
          overruns[__i__][x / 4] * SAMPLE (signal, i - x - 1, c);
  }

  g_autoptr (Findings) findings = signal_judge (signal, "");
  blamed (findings, "picture during blanking");
}
GST_END_TEST;

/* One signal on both channels of a stereo file, of which one is taken for a
 * wire. */
GST_START_TEST (sync_beside_a_wire_is_no_echo)
{
  g_autoptr (Signal) signal =
      signal_new ("pattern=%s ! videodac standard=576i clamp=true",
          __i__ ? "smpte75" : "smpte");

  for (gsize i = 0; i < signal->n_samples; i++)
    signal->samples[2 * i + 1] = signal->samples[2 * i] = SAMPLE (signal, i, 0);
  signal->channels = 2;
  gst_caps_set_simple (signal->caps, "channels", G_TYPE_INT, 2, NULL);
  signal_drop_hints (signal);

  g_autoptr (Findings) findings = signal_judge (signal, "");
  fail_if (strstr (findings->violations, "echo"), "%s", findings->violations);
  fail_unless (field (findings, "v-back-porch") > 15);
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

/* A ground loop adds to all three channels. @volts is peak to peak. */
static void
add_hum (Signal *signal, double volts, double hz, double phase)
{
  int rate;

  gst_structure_get_int (
      gst_caps_get_structure (signal->caps, 0), "rate", &rate);
  for (gsize i = 0; i < signal->n_samples; i++) {
    const float hum =
        (float) (volts / 2 * sin (2 * G_PI * hz * (double) i / rate + phase));

    for (guint c = 0; c < 3; c++)
      SAMPLE (signal, i, c) += hum;
  }
}

GST_START_TEST (hum_and_a_capacitor_are_both_named)
{
  static const double tones_hz[N_SEEDS] = { 50, 60, 100, 120, 3100, 207e3 };
  const double volts = draw (__i__, 0.04, 0.15, FALSE), hz = tones_hz[__i__];
  const double farads = 1e-6 * pow (10, draw (__i__ + N_SEEDS, 0.7, 2, FALSE));
  g_autoptr (Signal) signal =
      signal_new ("%s coupling=%g", signals[__i__], farads);

  add_hum (signal, volts, hz, __i__);

  g_autoptr (Findings) findings = signal_judge (signal, "");
  assert_near (named (findings, "@F into 150") / farads, 1, 0.05);
  assert_near (named (findings, "peak to peak at @Hz") / hz, 1, 0.02);
  assert_near (named (findings, "of @V peak to peak") / volts, 1, 0.1);
  fail_unless (findings->n_causes == 2, "%s", findings->causes);
}
GST_END_TEST;

/* Once a line, 32.8 kHz looks like 1.3 kHz. */
GST_START_TEST (steep_tilt_names_no_alias)
{
  g_autoptr (Signal) signal = signal_new (
      "pattern=red" RGB " ! videodac standard=vesa-720x400-70 variant=ths8133b "
      "sync-on=green coupling=4.44e-6");

  add_hum (signal, 0.126, 32.8e3, 1);

  g_autoptr (Findings) findings = signal_judge (signal, "");
  assert_near (named (findings, "@F into 150") / 4.44e-6, 1, 0.05);
  if (strstr (findings->causes, "ripple"))
    assert_near (named (findings, "peak to peak at @Hz") / 32.8e3, 1, 0.02);
}
GST_END_TEST;

GST_START_TEST (hum_is_named)
{
  static const double mains_hz[N_SEEDS] = { 50, 60, 100, 120, 50, 60 };
  const double volts = draw (__i__, 0.04, 0.2, FALSE), hz = mains_hz[__i__];
  g_autoptr (Signal) signal = signal_new ("%s", signals[__i__]);

  add_hum (signal, volts, hz, __i__);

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
  add_seeded_test (tcase, a_short_echo_is_right_or_unnamed);
  tcase_add_loop_test (tcase, ringing_that_fits_no_echo_fails, 0, 2);
  tcase_add_loop_test (tcase, sync_that_an_echo_breaks_blames_no_timing, 0, 3);
  add_seeded_test (tcase, a_single_ghost_is_named_on_wires);
  add_row_test (tcase, a_staircase_or_shadow_is_no_echo, overruns);
  tcase_add_loop_test (tcase, sync_beside_a_wire_is_no_echo, 0, 2);
  add_seeded_test (tcase, hum_and_a_capacitor_are_both_named);
  add_seeded_test (tcase, a_small_capacitor_is_named);
  add_seeded_test (tcase, supply_ripple_is_named);
  tcase_add_test (tcase, steep_tilt_names_no_alias);
  add_seeded_test (tcase, hum_is_named);
  tcase_add_test (tcase, hum_is_named_beside_an_echo);
  tcase_add_loop_test (tcase, noise_is_a_violation_with_no_cause, 0, 2);
  return suite;
}

GST_CHECK_MAIN (board);

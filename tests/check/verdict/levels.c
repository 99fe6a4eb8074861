/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Terminations, resistors, single channels and the range of codes. */

#include "findings.h"

static const char *const channels[] = { "G/Y", "B/Pb", "R/Pr" };

static const struct
{
  const char *line, *cause;
} terminations[] = {
  { "pattern=black ! videodac standard=576i load=75",
      "Everything is twice its size: a 75-ohm termination is missing" },
  { "pattern=ball ! videodac standard=720p60 variant=ths8133b model=worst-case "
    "r-end=1e6",
      "twice its size" },
  { "pattern=smpte ! videodac standard=480i r-source=1e6", "twice its size" },
  { "pattern=ball ! videodac" VGA ADV " r-end=1e6", "twice its size" },
  { "pattern=smpte75 ! videodac" VGA ADV " r-end=1e6", "twice its size" },
  { "pattern=green" RGB " ! videodac" VGA " sync-on=separate r-end=1e6",
      "twice its size" },
  { "pattern=red" RGB " ! videodac" VGA
    " variant=ths8133b sync-on=csync r-end=1e6",
      "twice its size" },
  { "pattern=ball foreground-color=0xffd0d0d0 ! videodac" VGA ADV " r-end=1e6",
      "at least 1.6 times its size: most likely a 75-ohm termination is "
      "missing" },
  { "pattern=ball ! videodac standard=288p r-end=37.5 cable-length=60",
      "a long cable, and a termination that is doubled" },
  { "pattern=white ! videodac" VGA " ladder=\"510 1k 2k 4k\" r-end=1e6",
      "4.7 times its size: a 75-ohm termination is missing" },
  { "pattern=ball ! videodac standard=576i r-end=37.5",
      "two thirds of its size: a 75-ohm termination is doubled" },
  { "pattern=white ! videodac" VGA " load=25 model=typical",
      "termination is doubled" },
};

GST_START_TEST (a_wrong_termination_is_named)
{
  g_autoptr (Findings) findings =
      judge ("%s ! videoadc", terminations[__i__].line);

  blamed (findings, terminations[__i__].cause);
}
GST_END_TEST;

/* Without sync in the video, only a test card shows that it is too dim. */
GST_START_TEST (colour_bars_show_a_doubled_termination)
{
  g_autoptr (Findings) bars =
      judge ("pattern=smpte100 ! videodac" VGA ADV " r-end=37.5 ! videoadc");
  g_autoptr (Findings) plain =
      judge ("pattern=ball ! videodac" VGA ADV " r-end=37.5 ! videoadc");

  named (bars, "termination is doubled");
  expect_no_cause (plain);
}
GST_END_TEST;

/* A field of 75 % or 50 %, or one with no black, may be meant to be grey. */
static const struct
{
  const char *pattern;
  double gain;
  const char *cause;
} weak_boards[] = {
  { "smpte100", 0.85, "everything is 15.0 % too small" },
  { "bar", 0.85, "white on black, everything is 15.0 % too small" },
  { "bar", 2.0 / 3, "white on black, .* termination is doubled" },
  { "bar", 0.75, NULL },
  { "bar", 0.5, NULL },
  { "white", 0.85, NULL },
  { "gradient", 0.85, NULL },
  { "snow", 2.0 / 3, NULL },
};

GST_START_TEST (a_weak_board_on_wires_needs_a_known_picture)
{
  g_autoptr (Signal) signal = signal_new (
      "pattern=%s" RGB " ! videodac" VGA ADV, weak_boards[__i__].pattern);
  g_autoptr (Signal) white =
      signal_new ("pattern=white" RGB " ! videodac" VGA ADV);
  const double scale =
      weak_boards[__i__].gain * 0.7 / SAMPLE (white, 100 * 800 + 400, 0);

  for (gsize i = 0; i < signal->n_samples; i++) {
    for (guint c = 0; c < 3; c++)
      SAMPLE (signal, i, c) *= (float) scale;
  }

  g_autoptr (Findings) findings = signal_judge (signal, "");
  if (weak_boards[__i__].cause)
    named (findings, weak_boards[__i__].cause);
  else
    expect_clean (findings);
}
GST_END_TEST;

/* 100 m of VGA cable have 21 ohms, which leaves 150/171 of the signal, and two
 * thirds of white in 75 % bars. */
GST_START_TEST (a_long_cable_is_no_wrong_resistor)
{
  g_autoptr (Findings) green =
      judge ("! videodac" VGA " cable=vga cable-length=100 ! videoadc");
  g_autoptr (Findings) wires = judge ("pattern=smpte75 ! videodac" VGA ADV
                                      " cable=vga cable-length=100 ! videoadc");

  assert_near (named (green, "# % too small.*the cable is long"), 12.3, 8);
  fail_if (
      strstr (green->causes, "R_FS") || strstr (wires->causes, "termination"));
}
GST_END_TEST;

GST_START_TEST (bars_on_wires_show_what_a_long_cable_loses)
{
  g_autoptr (Findings) findings =
      judge ("pattern=smpte100 ! videodac" VGA ADV
             " cable=vga cable-length=100 ! videoadc");

  assert_near (named (findings, "# % too small.*the cable is long"), 12.3, 1);
}
GST_END_TEST;

GST_START_TEST (a_long_cable_is_named_behind_a_filter_and_on_wires)
{
  static const char *const dacs[] = { "standard=576i lowpass=5.75e6",
    "standard=720p60 lowpass=30e6", "standard=720p60" ADV " sync-on=csync" };
  g_autoptr (Findings) findings =
      judge ("pattern=white ! videodac %s cable-length=%f ! videoadc",
          dacs[__i__], draw (__i__, 80, 150, FALSE));

  blamed (findings, "the cable is long");
}
GST_END_TEST;

/* Bars of 75 % from a ladder that gives 778 mV. */
GST_START_TEST (doubtful_bars_get_both_readings)
{
  g_autoptr (Findings) findings = judge (
      "pattern=smpte75" RGB " ! videodac" VGA " @preset=mister-io ! videoadc");

  assert_near (
      named (findings, "Bars of 75 % would be # % too large"), 11.1, 1);
}
GST_END_TEST;

/* The THS8135's nominal R_FS is 3800 ohms, in full range. */
GST_START_TEST (r_fs_is_named_with_its_error)
{
  const double percent = draw (__i__, 6, 30, TRUE);
  g_autoptr (Findings) findings =
      judge ("pattern=%s" RGB " ! videodac standard=576i r-fs=%f %s ! videoadc",
          __i__ % 3 ? "smpte" : "black", 3800 * (1 + percent / 100),
          __i__ > 3 ? "lowpass=5.75e6" : "");

  assert_near (
      blamed (findings,
          percent > 0 ? "R_FS is # % too high" : "R_FS is # % too low"),
      fabs (percent), 0.2);
}
GST_END_TEST;

/* Four bits from 3.3 V give 700 mV across 75 ohms with R = 522.3 ohms. Much
 * weaker, whole bars are those of 75 % from a good board. */
GST_START_TEST (a_ladder_is_named_with_its_error)
{
  const double percent = draw (__i__, 14, __i__ % 2 ? 26 : 35, __i__ % 3 != 0);
  const double r = 522.3 * (1 - percent / 100);
  g_autoptr (Findings) findings = judge (
      "pattern=%s ! videodac" VGA " ladder=\"%.1f %.1f %.1f %.1f\" ! videoadc",
      __i__ % 3 ? "smpte100" : "white", r, 2 * r, 4 * r, 8 * r);

  assert_near (named (findings,
                   percent > 0 ? "ladder's resistors are .*?# % too low"
                               : "ladder's resistors are # % too high"),
      fabs (percent), 0.3);
}
GST_END_TEST;

/* Sync shows a channel's size, or its bias does, or colour bars. */
static const char *const witnesses[] = {
  "pattern=ball ! videodac standard=576i sync-on=all",
  "pattern=ball" RGB " ! videodac standard=576i sync-on=green",
  "pattern=smpte100" RGB " ! videodac standard=576i" ADV,
  "pattern=smpte ! videodac" VGA ADV,
  "pattern=ball" RGB " ! videodac" VGA " sync-on=separate",
};

static Findings *
judge_scaled (guint witness, guint channel, double gain)
{
  g_autoptr (Signal) signal = signal_new ("%s", witnesses[witness]);

  for (gsize i = 0; i < signal->n_samples; i++)
    SAMPLE (signal, i, channel) *= (float) gain;
  return signal_judge (signal, "");
}

GST_START_TEST (a_weak_channel_is_named)
{
  const guint witness = __i__ / 3, channel = __i__ % 3;
  const double percent = draw (__i__, 8, 28, FALSE);
  g_autoptr (Findings) findings =
      judge_scaled (witness, channel, 1 - percent / 100);
  g_autofree char *cause =
      g_strconcat (channels[channel], " is # % weaker", NULL);

  assert_near (blamed (findings, cause), percent, 0.3);
}
GST_END_TEST;

GST_START_TEST (white_on_the_others_shows_a_weak_green)
{
  g_autoptr (Signal) signal =
      signal_new ("pattern=white ! videodac" VGA ADV " sync-on=green");

  for (gsize i = 0; i < signal->n_samples; i++)
    SAMPLE (signal, i, 0) *= 0.8f;

  g_autoptr (Findings) findings = signal_judge (signal, "");
  assert_near (blamed (findings, "G/Y is # % weaker"), 20, 1);
}
GST_END_TEST;

GST_START_TEST (a_dead_channel_is_named)
{
  const guint witness = __i__ / 2, channel = 1 + __i__ % 2;
  g_autoptr (Findings) findings = judge_scaled (witness, channel, 0);
  g_autofree char *cause = g_strconcat (channels[channel], " is dead", NULL);

  blamed (findings, cause);
}
GST_END_TEST;

GST_START_TEST (one_missing_termination_is_named)
{
  g_autoptr (Findings) findings = judge_scaled (__i__, 2, 2);

  blamed (findings, "R/Pr is twice its size");
}
GST_END_TEST;

GST_START_TEST (sync_alone_may_be_off)
{
  const double percent = draw (__i__, 15, 60, TRUE);
  g_autoptr (Signal) signal =
      signal_new ("pattern=white ! videodac standard=576i clamp=true");

  for (gsize i = 0; i < signal->n_samples; i++) {
    if (SAMPLE (signal, i, 0) < -0.1f)
      SAMPLE (signal, i, 0) *= (float) (1 + percent / 100);
  }

  g_autoptr (Findings) findings = signal_judge (signal, "");
  assert_near (blamed (findings, "Sync alone is # % too"), fabs (percent), 0.2);
}
GST_END_TEST;

#define YUV " ! video/x-raw,format=Y444"
#define LIMITED_RGB " ! video/x-raw,format=RGB,colorimetry=2:1:5:1"

static const char *const limited[] = {
  "pattern=bar" YUV " ! videodac standard=576i range=full",
  "pattern=ball" YUV " ! videodac standard=480i variant=ths8133b model=typical",
  "pattern=smpte" YUV " ! videodac standard=720p60 range=full",
  "pattern=ball" YUV " ! videoconvert" LIMITED_RGB " ! videodac" VGA ADV,
};

/* 16 and 235 of 255, of 700 mV. */
GST_START_TEST (limited_range_sent_as_full_is_named)
{
  g_autoptr (Findings) raw =
      judge ("%s code-mapping=raw ! videoadc", limited[__i__]);
  g_autoptr (Findings) right = judge ("%s ! videoadc", limited[__i__]);

  assert_near (named (raw, "Limited range is sent as full: black is at @V"),
      0.044, 0.002);
  assert_near (named (raw, "white at @V"), 0.645, 0.01);
  expect_no_cause (right);
}
GST_END_TEST;

GST_START_TEST (samples_that_are_not_volts_blame_no_part)
{
  g_autoptr (Signal) signal =
      signal_new ("pattern=smpte ! videodac standard=576i");
  g_autoptr (Findings) agc =
      judge ("! videodac standard=576i load=75 ! videoadc agc=true");

  expect_no_cause (agc);
  for (gsize i = 0; i < 3 * signal->n_samples; i++)
    signal->samples[i] *= 100;

  g_autoptr (Findings) as_volts = signal_judge (signal, "");
  assert_near (blamed (as_volts, "samples are # times"), 100, 1);

  gst_caps_set_simple (signal->caps, "calibrated", G_TYPE_BOOLEAN, FALSE, NULL);
  g_autoptr (Findings) uncalibrated = signal_judge (signal, "");
  expect_clean (uncalibrated);
}
GST_END_TEST;

static Suite *
levels_suite (void)
{
  const int n_witnesses = G_N_ELEMENTS (witnesses);
  Suite *suite = suite_create ("levels");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, a_wrong_termination_is_named, terminations);
  tcase_add_test (tcase, colour_bars_show_a_doubled_termination);
  add_row_test (
      tcase, a_weak_board_on_wires_needs_a_known_picture, weak_boards);
  tcase_add_test (tcase, a_long_cable_is_no_wrong_resistor);
  tcase_add_test (tcase, bars_on_wires_show_what_a_long_cable_loses);
  tcase_add_loop_test (
      tcase, a_long_cable_is_named_behind_a_filter_and_on_wires, 0, 3);
  tcase_add_test (tcase, doubtful_bars_get_both_readings);
  add_seeded_test (tcase, r_fs_is_named_with_its_error);
  add_seeded_test (tcase, a_ladder_is_named_with_its_error);
  tcase_add_loop_test (tcase, a_weak_channel_is_named, 0, 3 * n_witnesses);
  tcase_add_loop_test (tcase, a_dead_channel_is_named, 0, 2 * n_witnesses);
  tcase_add_test (tcase, white_on_the_others_shows_a_weak_green);
  add_row_test (tcase, one_missing_termination_is_named, witnesses);
  add_seeded_test (tcase, sync_alone_may_be_off);
  add_row_test (tcase, limited_range_sent_as_full_is_named, limited);
  tcase_add_test (tcase, samples_that_are_not_volts_blame_no_part);
  return suite;
}

GST_CHECK_MAIN (levels);

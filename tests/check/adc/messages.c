/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What videoadc measures, and what it objects to. */

#include "picture.h"
#include "wave.h"

static TestRun *
measure (const char *pattern, const char *dac)
{
  return test_run ("videotestsrc num-buffers=1 pattern=%s ! videodac %s ! "
                   "videoadc ! " TEST_SINK,
      pattern, dac);
}

static const struct
{
  const char *dac, *standard, *sync_type;
  double line_rate, frame_rate, sync_width;
} timings[] = {
  { "standard=1080i60", "1080i60", "tri-level", 33750, 30, 592.6e-9 },
  { "standard=720p59.94", "720p59.94", "tri-level", 44955.045, 59.94,
      539.3e-9 },
  { "standard=smpte-253m", "480i", "bi-level", 15734.266, 29.97, 4666.7e-9 },
  { "standard=576i unit=milliamps oversample=2", "576i", "bi-level", 15625, 25,
      4666.7e-9 },
  { "standard=vesa-800x600-60", "vesa-800x600-60", "bi-level", 37878.788,
      60.317, 3200e-9 },
};

GST_START_TEST (a_good_signal_measures_as_its_standard)
{
  g_autoptr (TestRun) run = measure ("white", timings[__i__].dac);

  fail_unless_equals_string (
      measured_text (run, "standard"), timings[__i__].standard);
  fail_unless_equals_string (
      measured_text (run, "sync-type"), timings[__i__].sync_type);
  assert_near (measured (run, "line-rate"), timings[__i__].line_rate, 1e-3);
  assert_near (measured (run, "frame-rate"), timings[__i__].frame_rate, 1e-3);
  assert_near (measured (run, "sync-width"), timings[__i__].sync_width, 1e-10);
  assert_near (measured (run, "sync-amplitude"), 0.3, 1e-4);
  assert_near (measured (run, "peak"), 0.7, 1e-3);
  assert_near (measured (run, "jitter"), 0, 1e-12);
  expect_compliant (run);
}
GST_END_TEST;

/* Red in BT.601 is Y 0.299, Pb -0.169, Pr 0.5. The THS8135 blanks at 350 mV. */
GST_START_TEST (each_channel_has_its_levels)
{
  g_autoptr (TestRun) run = measure ("red ! video/x-raw,format=RGB",
      "standard=576i input-mode=ypbpr-444 sync-on=green");

  fail_unless_equals_string (measured_text (run, "colorspace"), "ypbpr");
  assert_near (measured (run, "gy-blanking"), 0.35, 1e-3);
  assert_near (measured (run, "gy-peak"), 0.2093, 1e-3);
  assert_near (measured (run, "gy-sync-amplitude"), 0.3, 1e-3);
  assert_near (measured (run, "bpb-blanking"), 0.35, 1e-3);
  assert_near (measured (run, "bpb-trough"), -0.1181, 1e-3);
  assert_near (measured (run, "bpb-sync-amplitude"), 0, 1e-6);
  assert_near (measured (run, "rpr-peak"), 0.35, 1e-3);
  assert_near (measured (run, "rpr-noise"), 0, 1e-6);
}
GST_END_TEST;

static const struct
{
  const char *pattern, *dac, *sentence;
} faults[] = {
  { "black", "standard=720p60 range=full r-fs=4180",
      "Sync amplitude on G/Y is 272.7 mV; the limit is 300 mV +/- 6 mV." },
  { "black", "standard=720p60 range=full r-fs=3420",
      "The high half of sync on G/Y is 333.3 mV; the limit is 300 mV +/- 6 "
      "mV." },
  { "black", "standard=480i variant=ths8133b r-fs=473",
      "Sync amplitude on G/Y is 272.6 mV; the limit is 300 mV +/- 7 mV." },
  { "white", "standard=576i range=full r-fs=3420",
      "The picture on G/Y reaches 777.8 mV above blanking; the limit is 773 "
      "mV." },
  { "red ! video/x-raw,format=AYUV", "standard=576i variant=ths8133a",
      "mV above blanking; the limit is 407 mV." },
  { "black", "standard=720p60 variant=fms3818",
      "Sync is bi-level; 720p60 has tri-level sync." },
  { "black", "modeline=\"6.7 352 368 400 426 240 244 247 262\"",
      "The raster is 262 progressive lines at 15727.70 Hz" },
};

GST_START_TEST (a_wrong_setting_is_a_violation)
{
  g_autoptr (TestRun) run = measure (faults[__i__].pattern, faults[__i__].dac);

  expect_violation (run, faults[__i__].sentence);
}
GST_END_TEST;

/* Sets [start, end) of some lines to a level from blanking. */
static const struct
{
  const char *dac;
  guint samples, first_line, last_line, start, end;
  float level;
  const char *sentence; /* NULL: within tolerance */
} edits[] = {
  { "standard=576i", 864, 6, 310, 63, 66, -0.3f, NULL },
  { "standard=576i", 864, 6, 310, 63, 73, -0.3f,
      "us wide; the limit is 4.700 us +/- 0.200 us." },
  { "standard=480i", 858, 10, 262, 58, 63, 0,
      "us wide; the limit is 4.700 us +/- 0.100 us." },
  { "standard=480i", 858, 1, 9, 31, 37, -0.3f,
      "us wide; the limit is 2.300 us +/- 0.100 us." },
  { "standard=720p60", 1650, 1, 750, 1607, 1610, -0.3f, NULL },
  { "standard=720p60", 1650, 1, 750, 1606, 1610, -0.3f,
      "Line sync is 0.593 us wide; the limit is 0.539 us +/- 0.040 us." },
  { "standard=720p60", 1650, 1, 750, 36, 40, 0,
      "The high half of sync is 0.485 us wide; the limit is 0.539 us" },
  { "standard=720p60", 1650, 1, 5, 1535, 1540, 0,
      "The broad pulse is 17.172 us wide; the limit is 17.239 us" },
  { "standard=720p60", 1650, 1, 5, 1400, 1540, 0,
      "The broad pulse has no edge" },
  { "standard=576i", 864, 100, 102, 0, 63, 0,
      "Line sync is missing on 3 of 625 lines; the limit is 0." },
  { "standard=576i", 864, 100, 101, 300, 310, NAN,
      "NaN or infinite samples is 20; the limit is 0." },
};

GST_START_TEST (pulses_are_held_to_their_limits)
{
  g_autofree char *dac = g_strconcat ("clamp=true ", edits[__i__].dac, NULL);
  g_autoptr (Wave) wave = wave_from_dac (1, "pattern=black", dac);

  for (guint line = edits[__i__].first_line; line <= edits[__i__].last_line;
       line++) {
    for (guint x = edits[__i__].start; x < edits[__i__].end; x++)
      wave->samples[3 * ((line - 1) * edits[__i__].samples + x)] =
          edits[__i__].level;
  }
  g_autoptr (TestRun) run = wave_play (wave, 1 << 20, "videoadc ! " TEST_SINK);
  if (edits[__i__].sentence)
    expect_violation (run, edits[__i__].sentence);
  else
    expect_compliant (run);
}
GST_END_TEST;

GST_START_TEST (a_wrong_clock_is_a_violation)
{
  g_autoptr (Wave) wave = wave_from_dac (1, "", "standard=576i");

  wave->rate_hz = 13.554e6;
  g_autoptr (TestRun) run = wave_play (wave, 1 << 20, "videoadc ! " TEST_SINK);
  fail_unless_equals_string (measured_text (run, "standard"), "576i");
  expect_violation (run, "The line rate is 15687.50 Hz; the limit is 15625.00");
}
GST_END_TEST;

/* Without hints, and without a word from downstream. */
static const struct
{
  const char *source, *dac, *adc, *colorspace;
} guesses[] = {
  { "pattern=smpte ! video/x-raw,format=AYUV", "standard=576i", "", "ypbpr" },
  { "pattern=smpte ! video/x-raw,format=RGB", "standard=576i", "", "gbr" },
  { "pattern=ball ! video/x-raw,format=AYUV", "standard=576i", "", "ypbpr" },
  { "pattern=ball ! video/x-raw,format=RGB", "standard=576i", "", "gbr" },
  { "pattern=green", "standard=vesa-640x480-60", "", "gbr" },
  { "pattern=green ! video/x-raw,format=RGB", "standard=576i", "colorspace=gbr",
      "gbr" },
  { "pattern=smpte ! video/x-raw,format=RGB", "standard=576i",
      "colorspace=ypbpr", "ypbpr" },
  { "pattern=black", "standard=576i", "! video/x-raw,format=GBR_10LE", "gbr" },
};

GST_START_TEST (the_colorspace_is_settled)
{
  g_autoptr (Wave) wave =
      wave_from_dac (1, guesses[__i__].source, guesses[__i__].dac);
  g_autofree char *line =
      g_strdup_printf ("videoadc %s ! " TEST_SINK, guesses[__i__].adc);
  g_autoptr (TestRun) run = wave_play (wave, 1 << 20, line);

  fail_unless_equals_string (
      measured_text (run, "colorspace"), guesses[__i__].colorspace);
}
GST_END_TEST;

static Suite *
messages_suite (void)
{
  Suite *suite = suite_create ("messages");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, a_good_signal_measures_as_its_standard, timings);
  tcase_add_test (tcase, each_channel_has_its_levels);
  add_row_test (tcase, a_wrong_setting_is_a_violation, faults);
  add_row_test (tcase, pulses_are_held_to_their_limits, edits);
  tcase_add_test (tcase, a_wrong_clock_is_a_violation);
  add_row_test (tcase, the_colorspace_is_settled, guesses);
  return suite;
}

GST_CHECK_MAIN (messages);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The board's figures that need no simulator: loss, delay, droop and edges. */

#include "../chip/lab.h"
#include "support.h"

#include "plan/settings.h"

#include <string.h>

#define CHIP "variant=adv7123 sync-on=none "
#define WHITE (BLANK | ALL_BUSES (1023))
#define WHITE_VOLTS 0.69815

/* The ADV7123 has one register, so the step is at clock LAB_SETTLE + 1. */
#define EDGE (LAB_SETTLE + 1)

static GArray *
make_step (guint n_clocks)
{
  GArray *words = lab_words ();

  lab_hold (words, BLANK, LAB_SETTLE);
  lab_hold (words, WHITE, n_clocks);
  return words;
}

static const double loss_mhz[] = { 1, 5, 10, 30, 100 };
static const char *const cables[] = { "rg-59", "rg-6", "vga" };

typedef struct
{
  double speed, loop_ohms;
  double db[G_N_ELEMENTS (loss_mhz)];
} Cable;

/* The cells after @nick in a table of docs/boards.md. */
static GStrv
read_row (const char *nick)
{
  g_autofree char *path = g_build_filename (
      g_getenv ("VIDEODAC_SOURCE_DIR"), "docs", "boards.md", NULL);
  g_autofree char *start = g_strdup_printf ("\n| `%s` |", nick);
  g_autofree char *page = NULL;

  fail_unless (g_file_get_contents (path, &page, NULL, NULL));

  const char *row = strstr (page, start);
  fail_unless (row != NULL, "docs/boards.md lacks %s", nick);
  return g_strsplit (row ? row + strlen (start) : "", "|", 8);
}

/* The published figures, for 100 m. */
static Cable
read_cable (const char *nick)
{
  g_auto (GStrv) cells = read_row (nick);
  Cable cable = { .speed = g_ascii_strtod (cells[0], NULL),
    .loop_ohms = g_ascii_strtod (cells[1], NULL) };

  for (guint f = 0; f < G_N_ELEMENTS (loss_mhz); f++)
    cable.db[f] = g_ascii_strtod (cells[2 + f], NULL);
  return cable;
}

/* All the tones at once, over 4 us after as long to settle. */
GST_START_TEST (test_loss)
{
  const guint n = 1200, oversample = 7, metres = __i__ < 3 ? 100 : 30;
  const char *nick = cables[__i__ % 3];
  const Cable cable = read_cable (nick);
  g_autoptr (GArray) words = lab_words ();

  for (guint i = 0; i < 2 * n; i++) {
    double code = 512;

    for (guint f = 0; f < G_N_ELEMENTS (loss_mhz); f++)
      code += 100 * sin (2 * G_PI * loss_mhz[f] * i / 300);
    lab_hold (words, BLANK | ALL_BUSES (lround (code)), 1);
  }

  g_autofree float *near = lab_run (words, 300000000, CHIP "oversample=7");
  g_autofree float *far = lab_run (words, 300000000,
      CHIP "oversample=7 cable=%s cable-length=%u", nick, metres);
  for (guint f = 0; f < G_N_ELEMENTS (loss_mhz); f++) {
    const gsize at = 3 * n * oversample + f % 3;
    const double db = cable.db[f] * metres / 100;

    assert_near (
        lab_db (cabs (lab_tone (near + at, n * oversample, 4 * loss_mhz[f]) /
            lab_tone (far + at, n * oversample, 4 * loss_mhz[f]))),
        db, db / 10);
  }
}

GST_END_TEST;

/* The first sample of one channel that is at @volts or above. */
static guint
reaches (const float *out, guint n, double volts)
{
  guint i = 0;

  while (i < n && out[3 * i] < volts)
    i++;
  return i;
}

/* With both ends at 150 ohms, a ninth of the first wave comes again. */
GST_START_TEST (test_ghost_comes_a_round_trip_later)
{
  const double flight_ns = 5 / read_cable (cables[__i__]).speed / 0.299792458;
  g_autoptr (GArray) words = make_step (20);
  g_autofree float *out = lab_run (words, 125000000,
      CHIP "oversample=8 load=75 cable=%s cable-length=5", cables[__i__]);
  const double first = 2 * WHITE_VOLTS * 8 / 9;
  const guint n = 8 * words->len;

  assert_near (reaches (out, n, first / 2), 8 * EDGE + flight_ns, 1);
  assert_near (reaches (out, n, first * 1.03), 8 * EDGE + 3 * flight_ns, 1.5);
}

GST_END_TEST;

/* 30 m of RG-59 reaches 90 % in about 13 ns, but 99 % only after 1.3 us. */
GST_START_TEST (test_tail_is_long)
{
  g_autoptr (GArray) words = make_step (4000);
  g_autofree float *out = lab_run (words, 148500000, CHIP "cable-length=30");
  const double last = out[3 * (words->len - 1)];
  const guint start = reaches (out, words->len, last / 2);

  assert_near (
      (reaches (out, words->len, 0.9 * last) + 1 - start) / 0.1485, 13, 7);
  assert_near (
      (reaches (out, words->len, 0.99 * last) - start) / 0.1485, 1300, 300);
}

GST_END_TEST;

/* With 220 uF and 150 ohms, a level droops by 26 % in 10 ms. It does so at the
 * pace of exp (-t / RC) all along, at a rate of which RC is 400,000 clocks. */
GST_START_TEST (test_droop)
{
  g_autoptr (GArray) words = make_step (135001);
  g_autofree float *out = lab_run (words, 13500000, CHIP "coupling=220e-6");
  double worst = 0;

  assert_near (out[3 * (EDGE + 134999)] / WHITE_VOLTS, 0.74, 0.005);
  for (gsize i = 0; i < 3 * 135000; i++)
    worst = fmax (worst,
        fabs (out[3 * EDGE + i] / WHITE_VOLTS -
            exp (-floor (i / 3.0) / 13.5e6 / 0.033)));
  assert_near (worst, 0, 0.001);
}

GST_END_TEST;

/* In the end, the cable is its loop's resistance. */
GST_START_TEST (test_any_board_comes_to_ohms_law)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const double r_source = round (pow (10, g_rand_double_range (rand, 0, 2.2)));
  const double r_end = round (pow (10, g_rand_double_range (rand, 0, 6)));
  const int centimetres = (int) pow (10, g_rand_double_range (rand, 0, 5));
  const char *nick = cables[__i__ % 3];
  const double amps = 255 * 73.2e-6;
  const double settled = amps * r_source * r_end /
      (r_source + r_end + read_cable (nick).loop_ohms * centimetres / 1e4);
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, WHITE, 100);
  lab_hold (words, BLANK, 30000);

  g_autofree float *out = lab_run (words, 25000000,
      "variant=fms3818 r-source=%.0f r-end=%.0f cable=%s cable-length=%de-2",
      r_source, r_end, nick, centimetres);
  const double tolerance = 1e-4 * amps * MIN (r_source, r_end);
  assert_near (out[0], settled, tolerance);
  assert_near (out[3 * 99], settled, tolerance);
  assert_near (out[3 * (words->len - 1)], 0, tolerance);
}

GST_END_TEST;

/* Into a high load the rise takes 2.2 RC, and the source's own resistance is
 * in parallel: SLVS204C has 8 pF and 57 to 92 kohms, the ADV7123 10 pF and 70.
 */
static const struct
{
  const char *properties;
  double rise_ns, gain;
} loads[] = {
  { "variant=ths8133b r-fs=43000 load=5000", 82.4, 0.938 },
  { "variant=ths8133b r-fs=43000 load=5000 model=worst-case", 80.8, 0.920 },
  { "variant=adv7123 r-fs=53000 load=2000", 42.7, 0.973 },
};

GST_START_TEST (test_high_load_slows_the_edge)
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, ACTIVE, LAB_SETTLE);
  lab_hold (words, ACTIVE | ALL_BUSES (1023), 400);

  const guint n = 16 * words->len;
  g_autofree float *volts = lab_run (words, 62500000,
      "model=typical oversample=16 clamp=true %s", loads[__i__].properties);
  g_autofree float *amps = lab_run (words, 62500000,
      "model=typical oversample=16 clamp=true unit=milliamps %s",
      loads[__i__].properties);
  double high = 0, current = 0;

  for (gsize i = n / 2; i < n; i++) {
    high += volts[3 * i + 1] / (n / 2.0);
    current += amps[3 * i + 1] / (n / 2.0);
  }
  assert_near (
      reaches (volts + 1, n, 0.9 * high) - reaches (volts + 1, n, 0.1 * high),
      loads[__i__].rise_ns, 3);
  assert_near (high / current / (__i__ < 2 ? 5 : 2), loads[__i__].gain, 0.002);
  fail_unless (reaches (amps + 1, n, 0.9 * current) -
          reaches (amps + 1, n, 0.1 * current) <=
      3);
}

GST_END_TEST;

static const struct
{
  const char *properties, *warning;
} idle[] = {
  { "unit=milliamps cable-length=10", "unit=volts" },
  { "cable=vga", "cable-length=" },
  { "clamp=true coupling=1e-6", "before the coupling" },
};

GST_START_TEST (test_what_has_no_effect_is_warned_of)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 ! videodac standard=576i %s ! " TEST_SINK,
      idle[__i__].properties);

  fail_unless_equals_int (run->warnings->len, 1);
  fail_unless (strstr (run->warnings->pdata[0], idle[__i__].warning) != NULL);
}

GST_END_TEST;

GST_START_TEST (test_milliamps_stay_the_chips_current)
{
  g_autoptr (GArray) words = make_step (100);
  g_autofree float *out = lab_run (words, 100000000,
      CHIP "unit=milliamps r-end=150 cable-length=20 coupling=1e-9");

  for (gsize i = 0; i < words->len; i++)
    assert_near (out[3 * i], i < EDGE ? 0 : 18.617, 0.001);
}

GST_END_TEST;

static const char *const presets[] = { "mister-av", "mister-io", "pano-g1",
  "vga666", "basys3", "tiny-vga" };

GST_START_TEST (test_presets_have_the_pages_white)
{
  g_auto (GStrv) cells = read_row (presets[__i__]);
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 pattern=white ! video/x-raw,format=RGB ! "
      "videodac @preset=%s standard=vesa-640x480-60 ! " TEST_SINK,
      presets[__i__]);
  g_autofree float *out = test_run_join (run, NULL);

  assert_near (
      1000 * out[5 * (800 * 250 + 400)], g_ascii_strtod (cells[2], NULL), 1);
}

GST_END_TEST;

/* The page lists every board, and each ladder as the preset has it. */
GST_START_TEST (test_presets_have_the_pages_parts)
{
  g_autoptr (GstElement) dac = gst_element_factory_make ("videodac", NULL);
  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (dac));

  fail_unless_equals_int (g_strv_length (names), G_N_ELEMENTS (presets));
  for (char **name = names; *name; name++) {
    g_auto (GStrv) cells = read_row (*name);
    g_autofree char *ladder = NULL;
    double r_fs;
    int variant;

    gst_preset_load_preset (GST_PRESET (dac), *name);
    g_object_get (
        dac, "ladder", &ladder, "r-fs", &r_fs, "variant", &variant, NULL);
    g_autofree char *part = ladder ? g_strdup_printf ("`%s`", ladder)
        : r_fs < 1000              ? g_strdup_printf (" %g ohms", r_fs)
                                   : g_strdup_printf (" %g kohms", r_fs / 1000);
    fail_unless (strstr (cells[1], part) != NULL, "%s lacks %s", *name, part);
    fail_unless (ladder ||
        strstr (cells[1], vdac_chip_get (variant - VDAC_VARIANT_FIRST)->name));
  }
}

GST_END_TEST;

static Suite *
cable_suite (void)
{
  Suite *suite = suite_create ("cable");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_loss, 0, 6);
  add_row_test (tcase, test_ghost_comes_a_round_trip_later, cables);
  tcase_add_test (tcase, test_tail_is_long);
  tcase_add_test (tcase, test_droop);
  tcase_add_loop_test (tcase, test_any_board_comes_to_ohms_law, 0, 20);
  add_row_test (tcase, test_high_load_slows_the_edge, loads);
  add_row_test (tcase, test_what_has_no_effect_is_warned_of, idle);
  tcase_add_test (tcase, test_milliamps_stay_the_chips_current);
  add_row_test (tcase, test_presets_have_the_pages_white, presets);
  tcase_add_test (tcase, test_presets_have_the_pages_parts);
  return suite;
}

GST_CHECK_MAIN (cable);

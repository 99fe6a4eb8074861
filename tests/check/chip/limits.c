/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A chip on its board at DC: levels, limits, supplies and senseless values,
 * through videodac and videodacchip alike. */

#include "lab.h"
#include "support.h"

#define WHITE                                                            \
  "videotestsrc num-buffers=1 pattern=white ! video/x-raw,format=RGB ! " \
  "videodac modeline=\"80 64 72 80 96 8 9 10 12\" "

/* A white frame through videodac, or through its pins and videodacchip. */
static TestRun *
run_white (gboolean through_pins, const char *timing, const char *board)
{
  return test_run (WHITE "%s %s %s ! " TEST_SINK, timing,
      through_pins ? "! videodacchip" : "", board);
}

static double
highest (const TestRun *run, int channel)
{
  gsize size;
  g_autofree float *samples = test_run_join (run, &size);
  double most = -INFINITY;
  int channels;

  gst_structure_get_int (test_run_caps (run, 0), "channels", &channels);
  for (gsize i = channel; i < size / sizeof *samples; i += channels)
    most = fmax (most, samples[i]);
  return most;
}

static void
expect_warning (const TestRun *run, const char *text)
{
  const char *first = run->warnings->len ? run->warnings->pdata[0] : "none";

  fail_if (run->error != NULL, "%s", run->error);
  fail_unless (run->warnings->len == (text != NULL), "%s", first);
  fail_unless (!text || strstr (first, text), "%s", first);
}

/* White on green, with its sync, and on blue, times 1000. */
static const struct
{
  const char *variant, *board;
  double green, blue;
  const char *warning;
} whites[] = {
  { "adv7123", "", 1000, 698, NULL },
  { "adv7125", "r-fs=560", 946.5, 661, NULL },
  { "adv7123", "unit=milliamps", 26668.6, 18617.3, NULL },
  { "adv7123", "v-ref=1.12", 907, 633, NULL },
  { "ths8134", "", 1000, 700, NULL },
  { "ths8133b", "load=75", 2000, 1400, NULL },
  { "ths8133b", "r-end=1e6", 2000, 1400, NULL },
  { "ths8133b", "r-source=50 r-end=50", 667, 467, NULL },
  { "ths8133b", "data-bits=2", 825.6, 525.7, NULL },
  { "fms3818", "load=75", 2015, 1400, NULL },

  { "ths8135", "r-source=1e6", 2100, 2100, "compliance of 1.3 V" },
  { "adv7125", "r-end=1e6", 2000, 1396, "compliance of 1.4 V" },
  { "ths8134", "load=100", 2667, 1867, "compliance of 2.4 V" },
  { "ths8135", "load=150", 3300, 3300, "supply of 3.3 V" },
  { "ths8135", "load=150 clamp=true", 1900, 1900, "supply of 3.3 V" },
  { "ths8135", "load=150 unit=milliamps", 22000, 22000, "supply of 3.3 V" },
  { "ths8133b", "load=1000", 5000, 5000, "supply of 5 V" },
  { "fms3818", "load=150", 3300, 2800, "supply of 3.3 V" },
  { "adv7123", "r-fs=500", 1060, 740, "28.27 mA" },
  { "adv7123", "v-ref=1", 810, 565, "below the ADV7123's limit of 1.12 V" },
  { "ths8133", "v-ref=2.7 r-fs=860", 1000, 700, "limit of 1.62 V" },
  { "ths8133", "r-driver=25", 1000, 700, "no effect" },
};

GST_START_TEST (test_white)
{
  g_autofree char *variant =
      g_strconcat ("variant=", whites[__i__].variant, NULL);
  g_autofree char *timing = g_strconcat (variant, " sync-on=green", NULL);

  for (guint through_pins = 0; through_pins < 2; through_pins++) {
    g_autoptr (TestRun) run =
        run_white (through_pins, timing, whites[__i__].board);

    expect_warning (run, whites[__i__].warning);
    assert_near (highest (run, 0) * 1e3, whites[__i__].green, 0.7);
    assert_near (highest (run, 1) * 1e3, whites[__i__].blue, 0.7);
  }
}
GST_END_TEST;

/* SLAS343B and SLVS204C, "Power Supply", in mA and mW at 80 MHz. At half the
 * current, the three outputs take 42 mA less from 3.3 V, or 32 from 5 V. */
static const struct
{
  const char *timing, *board;
  double analog, digital, power;
} supplies[] = {
  { "", "", 95, 15.1, 338 },
  { "input-mode=ypbpr-444", "", 76, 12.15, 270 },
  { "dac-mode=generic", "", 66, 15.1, 245 },
  { "dac-mode=generic", "r-fs=2046.2", 114, 16, 405 },
  { "", "r-fs=7600", 53, 15.1, 199.4 },
  { "variant=ths8133", "", 87.5, 26.5, 525 },
  { "variant=ths8133", "r-fs=860", 55.5, 26.5, 365 },
};

GST_START_TEST (test_supplies)
{
  for (guint through_pins = 0; through_pins < 2; through_pins++) {
    g_autoptr (TestRun) run =
        run_white (through_pins, supplies[__i__].timing, supplies[__i__].board);
    double analog, digital, power;

    fail_unless (gst_structure_get (
        test_run_message (run, through_pins ? "videodacchip" : "videodac"),
        "analog-supply-current", G_TYPE_DOUBLE, &analog,
        "digital-supply-current", G_TYPE_DOUBLE, &digital, "power",
        G_TYPE_DOUBLE, &power, NULL));
    assert_near (analog * 1e3, supplies[__i__].analog, 0.05);
    assert_near (digital * 1e3, supplies[__i__].digital, 0.05);
    assert_near (power * 1e3, supplies[__i__].power, 0.1);
  }
}
GST_END_TEST;

/* Read off SLAS343B's graph. */
GST_START_TEST (test_ths8135_figure_5)
{
  static const double points[][2] = { { 2000, 1324 }, { 2300, 1162 },
    { 2800, 953 }, { 3254, 820 }, { 3800, 704 }, { 4800, 547 }, { 5800, 451 },
    { 7300, 375 } };

  for (guint i = 0; i < G_N_ELEMENTS (points); i++) {
    g_autofree char *board = g_strdup_printf ("r-fs=%g", points[i][0]);
    g_autoptr (TestRun) run = run_white (FALSE, "dac-mode=generic", board);

    assert_near (highest (run, 0) * 1e3 / points[i][1], 1,
        points[i][0] <= 3800 ? 0.006 : 0.029);
  }
}
GST_END_TEST;

static const struct
{
  const char *board, *cause, *way_out;
} senseless[] = {
  { "r-source=-75", "r-source=-75", "Give ohms" },
  { "r-end=-75", "r-end=-75", "Give ohms" },
  { "r-fs=-1", "r-fs=-1", "3800" },
  { "load=0", "load=0", "37.5" },
  { "v-ref=-1", "v-ref=-1", "Give volts" },
  { "r-driver=-1", "r-driver=-1", "Give ohms" },
  { "v-logic=3300", "v-logic=3300", "3.3" },
  { "cable-length=100000", "cable-length=100000", "metres" },
  { "data-bits=12", "data-bits=12", "0 for all" },
  { "coupling=220", "coupling=220", "220e-6" },
  { "variant=ladder", "needs its resistors", "510 1k 2k 4k" },
  { "ladder=4k7k", "4k7k", "4k7 or" },
  { "ladder=\"r-2r 40 240 475\"", "40 bits", "1 to 10" },
  { "ladder=270 r-fs=530", "r-fs=530", "v-logic" },
  { "ladder=270 v-ref=1.2", "v-ref=1.2", "v-logic" },
  { "ladder=270 sync-on=green", "sync-on=green", "sync-on=separate" },
  { "ladder=270 variant=adv7123", "ADV7123", "variant=ladder" },
  { "variant=adv7123 dac-mode=generic", "dac-mode=generic", "ths8135" },
};

GST_START_TEST (test_senseless_values)
{
  for (guint through_pins = 0; through_pins < 2; through_pins++) {
    g_autoptr (TestRun) run = run_white (through_pins,
        through_pins ? "variant=ths8135" : "", senseless[__i__].board);

    test_run_expect_error (
        run, senseless[__i__].cause, senseless[__i__].way_out, NULL);
  }
}
GST_END_TEST;

#define HSYNC (G_GUINT64_CONSTANT (1) << 37)
#define VSYNC (G_GUINT64_CONSTANT (1) << 38)

/* The pins are all low for many lines, and then as given. */
static const struct
{
  const char *caps, *board;
  guint64 pins;
  double green_mv;
  const char *warning;
} inputs[] = {
  /* A simulation's buses and wires, with SYNC tied low. */
  { ",bits=10", "variant=adv7125 sync-on=separate", HSYNC | BLANK | 0x200,
      350.4, NULL },
  { ",bits=10", "variant=fms3818 sync-on=csync", HSYNC | BLANK | 0x3ff, 700,
      NULL },
  { ",bits=10", "ladder=\"r-2r 2 180 358\"", HSYNC | 0x2aa, 488, NULL },
  { ",bits=8", "variant=adv7123 sync-on=separate", HSYNC | ACTIVE | 0x80, 349.4,
      NULL },
  { "", "sync-on=separate", HSYNC | BLANK | 0x3ff, 1050, NULL },
  { "", "sync-on=separate dac-mode=generic r-fs=3920", HSYNC | BLANK | 0x3fc,
      676.6, NULL },

  { "", "", G_GUINT64_CONSTANT (0x3030303030303030) | ACTIVE, 382.8,
      "no pins" },
  { "", "variant=adv7125", BLANK | 0x200, 0, "bits=10" },
  { "", "variant=adv7123 sync-on=separate", SYNC, 0, "HSYNC (bit 37) never" },
  { "", "variant=adv7123 sync-on=green", HSYNC, 0, "SYNC (bit 32) never" },
  { "", "variant=adv7123 sync-on=csync", HSYNC | VSYNC, 0, "sync-on=separate" },
  { "", "ladder=\"1k 510\"", HSYNC, 0, "smallest resistor" },
  { "", "ladder=\"r-2r 4 475 240\"", HSYNC, 0, "give R first" },
};

GST_START_TEST (test_inputs)
{
  g_autofree char *caps = g_strconcat (PINS_CAPS, inputs[__i__].caps, NULL);
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, 0, 40000);
  lab_hold (words, inputs[__i__].pins, 40000);

  GstBuffer *input[] = { lab_buffer (words), NULL };
  g_autoptr (TestRun) run = test_run_fed (caps, input,
      "appsrc name=in ! videodacchip %s ! " TEST_SINK, inputs[__i__].board);
  gsize size;
  g_autofree float *out = test_run_join (run, &size);

  expect_warning (run, inputs[__i__].warning);
  assert_near (out[size / sizeof *out / words->len * (words->len - 1)] * 1e3,
      inputs[__i__].green_mv, 0.6);
}
GST_END_TEST;

GST_START_TEST (test_text_is_not_pins)
{
  g_autoptr (TestRun) run = test_run (
      "filesrc location=\"%s/COPYING\" num-buffers=1 ! "
      "application/x-videodac-pins,rate=1000000 ! videodacchip ! " TEST_SINK,
      g_getenv ("VIDEODAC_SOURCE_DIR"));

  fail_unless (run->warnings->len > 0);
  fail_unless (strstr (run->warnings->pdata[0], "as in text") != NULL);
}
GST_END_TEST;

static Suite *
limits_suite (void)
{
  Suite *suite = suite_create ("limits");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_white, whites);
  add_row_test (tcase, test_supplies, supplies);
  tcase_add_test (tcase, test_ths8135_figure_5);
  add_row_test (tcase, test_senseless_values, senseless);
  add_row_test (tcase, test_inputs, inputs);
  tcase_add_test (tcase, test_text_is_not_pins);
  return suite;
}

GST_CHECK_MAIN (limits);

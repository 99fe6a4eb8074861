/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support.h"

#include "raster/modeline.h"

#include <locale.h>

#define NUMBERS "1024 1072 1176 1328 768 771 775 798"

/* What `cvt 1024 768 60` prints, and what becomes of it on the way to us. */
static const char *const spellings[] = {
  ("# 1024x768 59.92 Hz (CVT 0.79M3) hsync: 47.82 kHz; pclk: 63.50 MHz\n"
   "Modeline \"1024x768_60.00\"   63.50  1024 1072 1176 1328  768 771 775 798 "
   "-hsync +vsync\n"),
  "63.50 " NUMBERS,
  "  ModeLine\t\"my mode #2\"\t63.5\t" NUMBERS
  " -HSync +VSync # for the desk\r\n",
  "MODELINE \"1024\" 63.50 " NUMBERS,
  "Modeline\"x\"63.50 " NUMBERS,
  "\"1024x768_60.00\" 63.50 " NUMBERS,
  "Modeline 1024x768_60.00 63.50 " NUMBERS,
  "1024x768 63.50 " NUMBERS " composite -csync",
  "xrandr --newmode '1024x768' 63.50 \\\n " NUMBERS,
  "63,50 " NUMBERS,
  "\ufeffModeline \u201cmy mode\u201d\u00a063.50 " NUMBERS
  " \u2013hsync \u2212vsync",
  "Modeline \"caf\xe9\" 63.50 " NUMBERS,
};

GST_START_TEST (test_spellings)
{
  /* Those that the machine lacks are tried as C. */
  static const char *const locales[] = { "C", "de_DE.UTF-8", "tr_TR.UTF-8" };

  for (guint i = 0; i < G_N_ELEMENTS (locales); i++) {
    g_autoptr (GError) error = NULL;
    VdacRaster raster;

    setlocale (LC_ALL, locales[i]);
    vdac_modeline_parse (spellings[__i__], &raster, &error);
    fail_if (error != NULL, "%s", error ? error->message : "");
    assert_equals_int (raster.clock_hz, 63500000);
    assert_equals_int (raster.samples, 1328);
    assert_equals_int (raster.lines, 798);
    assert_equals_int (raster.sync_width, 104);
    assert_near (vdac_raster_frame_rate_hz (&raster), 59.92, 0.005);
    assert_near (vdac_raster_line_rate_hz (&raster), 47820, 5);
  }
}
GST_END_TEST;

static const struct
{
  const char *text, *cause;
} nonsense[] = {
  { "vga", "needs 9 numbers, and has 0" },
  { "63.5 1024 1072 1176 1328 768 771 775", "has 8" },
  { "63.5 " NUMBERS " 5", "has 10" },
  { "63.5 1024 1072 x 1328 768 771 775 798", "before 'x'" },
  { "0 " NUMBERS, "clock" },
  { "-63.5 " NUMBERS, "clock" },
  { "63500000 " NUMBERS, "in MHz" },
  { "6.3.5 " NUMBERS, "clock" },
  { "nan " NUMBERS, "has 8" },
  { "63.5 1024 1000 1176 1328 768 771 775 798", "horizontal timings" },
  { "63.5 1024 1072 1176 1328 768 771 771 798", "vertical timings" },
  { "63.5 1024 1072 1176 4294968624 768 771 775 798", "from 1 to 8192" },
  { "63.5 0 1072 1176 1328 768 771 775 798", "from 1 to 8192" },
  { "63.5 10 12 90 100 768 771 775 798", "half of the line" },
  { "63.5 " NUMBERS " interlce", "'interlce'" },
  { "63.5 " NUMBERS " Interlace DoubleScan", "both" },
  { "63.5 1024 1072 1176 1328 767 771 775 798 interlace", "even number" },
  { "63.5 1024 1072 1176 1328 5000 5001 5002 5003 doublescan", "limit" },
};

GST_START_TEST (test_nonsense)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 ! videodac modeline=\"%s\" ! fakesink",
      nonsense[__i__].text);

  test_run_expect_error (run, "modeline", nonsense[__i__].cause, "cvt", NULL);
}
GST_END_TEST;

/* Whatever the timings, a frame has every pixel and is whole, or is refused. */
GST_START_TEST (test_random_modelines_keep_the_picture_clear_of_sync)
{
  static const char *const flags[] = { "", "Interlace", "DoubleScan" };
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  guint h[4], v[4];

  for (guint i = 0; i < 4; i++) {
    h[i] = i ? h[i - 1] + g_rand_int_range (rand, i == 2, 9)
             : 20 + g_rand_int (rand) % 50;
    v[i] = i ? v[i - 1] + g_rand_int_range (rand, i == 2, 5)
             : 2 * (1 + g_rand_int (rand) % 9);
  }
  const gboolean tri = h[1] > h[0] && __i__ % 2;
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=1 pattern=white ! "
                "video/x-raw,format=RGB ! videodac clamp=true sync-type=%s "
                "modeline=\"1 %u %u %u %u %u %u %u %u %s\" ! " TEST_SINK,
          tri ? "tri-level" : "auto", h[0], h[1], h[2], h[3], v[0], v[1], v[2],
          v[3], flags[__i__ % 3]);

  if (run->error && __i__ % 3 == 1) {
    test_run_expect_error (run, "room for vertical sync", NULL);
    return;
  }

  gsize bytes;
  g_autofree float *samples = test_run_join (run, &bytes);
  guint n_white = 0;
  for (gsize i = 0; i < bytes / sizeof (float); i += 3) {
    const long mv = lroundf (1000 * samples[i]);
    fail_unless (mv == 700 || mv == 0 || mv == -300 || (tri && mv == 300));
    n_white += mv == 700;
  }
  assert_equals_int (n_white, h[0] * v[0] * (__i__ % 3 == 2 ? 2 : 1));
}
GST_END_TEST;

static Suite *
modeline_suite (void)
{
  Suite *suite = suite_create ("videodac-modeline");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_spellings, spellings);
  add_row_test (tcase, test_nonsense, nonsense);
  tcase_add_loop_test (
      tcase, test_random_modelines_keep_the_picture_clear_of_sync, 0, 90);
  return suite;
}

GST_CHECK_MAIN (modeline);

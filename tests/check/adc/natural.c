/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Photographs through a typical chip. They are scikit-image's samples. */

#include "picture.h"

#define PHOTOGRAPHS "/usr/lib/python3/dist-packages/skimage/data/"
#define EXIT_SKIPPED 77

#define YUV "format=Y444_10LE,"
#define GBR "format=GBR_10LE,"
#define PAL "width=720,height=576,framerate=25/1"
#define SD "colorimetry=bt601," YUV
#define HD "colorimetry=bt709," YUV
#define VGA "width=640,height=480,framerate=5035/84"

static const struct
{
  const char *photograph, *caps, *dac;
} trips[] = {
  { "astronaut", SD PAL, "" },
  { "coffee", GBR PAL, "seed=1" },
  { "motorcycle_left", SD PAL, "seed=2 oversample=4" },
  { "motorcycle_left", SD "width=720,height=576,framerate=50/1", "seed=3" },
  { "chelsea", GBR VGA, "seed=4" },
  { "motorcycle_left", GBR VGA, "seed=5" },
  { "coffee", HD "width=1280,height=720,framerate=60/1", "seed=6" },
  { "astronaut", HD "width=1920,height=1080,framerate=60/1", "seed=7" },
  { "coffee", SD PAL, "variant=ths8133b" },
  { "coffee", GBR VGA, "variant=fms3818" },
  { "chelsea", SD PAL, "oversample=4 lowpass=5750000" },
};

GST_START_TEST (a_typical_chip_gives_40_db)
{
  g_autoptr (TestRun) source = test_run (
      "filesrc location=" PHOTOGRAPHS
      "%s.png ! pngdec ! imagefreeze num-buffers=1 ! videoconvertscale "
      "add-borders=false method=lanczos ! video/x-raw,%s ! " TEST_SINK,
      trips[__i__].photograph, trips[__i__].caps);
  g_autoptr (Picture) in = picture_from_run (source, 0);
  g_autofree char *line = g_strdup_printf (
      "videodac model=typical %s ! videoadc", trips[__i__].dac);
  g_autoptr (TestRun) run = picture_play (in, line);
  g_autoptr (Picture) out = picture_from_run (run, 0);
  const double psnr = picture_psnr (in, out);

  g_print ("%.1f dB: %s, %s, %s\n", psnr, trips[__i__].photograph,
      measured_text (run, "standard"), line);
  fail_unless (psnr >= 40, "%.1f dB", psnr);
}
GST_END_TEST;

int
main (int argc, char **argv)
{
  if (!g_file_test (PHOTOGRAPHS "astronaut.png", G_FILE_TEST_EXISTS)) {
    g_print ("Skipped: install python3-skimage for its photographs.\n");
    return EXIT_SKIPPED;
  }
  gst_check_init (&argc, &argv);

  Suite *suite = suite_create ("natural");
  TCase *tcase = tcase_create ("general");
  suite_add_tcase (suite, tcase);
  add_row_test (tcase, a_typical_chip_gives_40_db, trips);
  return gst_check_run_suite (suite, "natural", __FILE__);
}

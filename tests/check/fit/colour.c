/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* HDR, BT.2020 and alpha. */

#include "../sink/bench.h"

#define PQ "bt2100-pq"
#define HLG "bt2100-hlg"

/* One frame of 10-bit Y'CbCr, and the volts of G, B and R in its middle. */
static void
show_codes (const char *colorimetry, const guint *codes, const char *properties,
    double *volts)
{
  g_autofree char *caps = g_strconcat (
      "video/x-raw,format=I420_10LE,width=64,height=48,framerate=25/1,"
      "colorimetry=",
      colorimetry, NULL);
  const guint luma = 64 * 48;
  guint16 *words = g_new (guint16, luma * 3 / 2);

  for (guint i = 0; i < luma * 3 / 2; i++)
    words[i] = GUINT16_TO_LE (codes[(i >= luma) + (i >= luma * 5 / 4)]);
  g_autoptr (TestRun) run = test_run_fed (caps,
      (GstBuffer *[]){ gst_buffer_new_wrapped (words, luma * 3), NULL },
      FED TINY (0.1) " %s" TO_TEST, properties);
  for (guint c = 0; c < 3; c++)
    volts[c] = bench_volts (test_run_buffer (run, 0), TINY_SAMPLES, 26, 46, c);
}

static double
grey_volts (const char *colorimetry, guint code, const char *properties)
{
  double volts[3];

  show_codes (colorimetry, (guint[]){ code, 512, 512 }, properties, volts);
  assert_near (volts[1], 0, 1e-6);
  assert_near (volts[2], 0, 1e-6);
  return volts[0];
}

/* ITU-R BT.2408, table 1: the grey card is at 38 % in both, and reference white
 * at 58 % of PQ and 75 % of HLG. BT.709 puts that card at 41 %. */
GST_START_TEST (reference_white_is_bright_and_highlights_roll_off)
{
  const char *colorimetry = __i__ ? HLG : PQ;
  const guint white = __i__ ? 721 : 573;
  double last = grey_volts (colorimetry, white, "");

  assert_near (last, 0.65, 0.05);
  assert_near (grey_volts (colorimetry, 64, ""), 0, 1e-6);
  assert_near (grey_volts (colorimetry, 397, ""), 0.41 * 0.7, 0.02);
  for (guint code = white + 70; code <= 940 && code < white + 250; code += 70) {
    const double volts = grey_volts (colorimetry, code, "");

    fail_unless (volts > last && volts < 0.7, "%u gives %g V", code, volts);
    last = volts;
  }
  assert_near (grey_volts (colorimetry, 1019, ""), 0.69, 0.0101);
}
GST_END_TEST;

GST_START_TEST (sdr_and_raw_codes_are_kept)
{
  assert_near (grey_volts ("bt709", 573, ""), 0.7 * 509 / 876, 1e-4);
  assert_near (grey_volts ("bt601", 573, ""), 0.7 * 509 / 876, 1e-4);
  assert_near (grey_volts ("bt2020", 573, ""), 0.7 * 509 / 876, 1e-4);
  assert_near (grey_volts (PQ, 573, "code-mapping=raw"), 0.7 * 509 / 876, 1e-4);
}
GST_END_TEST;

/* SMPTE ST 2084. */
static double
pq_signal (double nits)
{
  const double y = pow (nits / 10000, 0.1593017578125);

  return pow ((0.8359375 + 18.8515625 * y) / (1 + 18.6875 * y), 78.84375);
}

/* Light of BT.709 that is well below white, carried in BT.2020 by the matrix of
 * ITU-R BT.2087, comes out as a BT.1886 display needs it. */
GST_START_TEST (bt2020_gets_the_rasters_primaries)
{
  static const double to_2020[3][3] = { { 0.6274, 0.3293, 0.0433 },
    { 0.0691, 0.9195, 0.0114 }, { 0.0164, 0.0880, 0.8956 } };
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const gboolean is_pq = __i__ % 2;
  double light[3], signal[3], volts[3];

  for (guint c = 0; c < 3; c++)
    light[c] = g_rand_double_range (rand, 0.05, 0.55);
  for (guint c = 0; c < 3; c++) {
    const double *m = to_2020[c];
    const double wide = m[0] * light[0] + m[1] * light[1] + m[2] * light[2];
    signal[c] = is_pq ? pq_signal (203 * wide) : pow (wide, 1 / 2.4);
  }
  const double y = 0.2627 * signal[0] + 0.6780 * signal[1] + 0.0593 * signal[2];
  const guint codes[] = { lround (64 + 876 * y),
    lround (512 + 896 * (signal[2] - y) / 1.8814),
    lround (512 + 896 * (signal[0] - y) / 1.4746) };

  show_codes (is_pq ? PQ : "bt2020", codes, "input-mode=gbr-444", volts);
  for (guint c = 0; c < 3; c++)
    assert_near (volts[c], 0.7 * pow (light[(c + 1) % 3], 1 / 2.4), 0.007);
}
GST_END_TEST;

/* Scaled, turned and deinterlaced too: 75 % of HLG, in black borders. */
GST_START_TEST (hdr_is_mapped_in_any_format)
{
  static const char *const videos[] = { "P010_10LE,colorimetry=" HLG,
    "I420_10LE,colorimetry=" HLG, "NV12,colorimetry=" HLG,
    "v210,interlace-mode=interleaved,colorimetry=" HLG,
    "RGB10A2_LE,colorimetry=1:1:15:7", "GRAY16_LE,colorimetry=1:0:15:0" };
  g_autofree char *caps = g_strconcat (
      "video/x-raw,width=96,height=96,framerate=25/1,format=", videos[__i__],
      NULL);
  g_autoptr (TestRun) run = test_run_fed (caps,
      (GstBuffer *[]){ bench_grey (caps, 191), NULL },
      FED TINY (
          0.1) " video-direction=90r n-threads=3 input-mode=ypbpr-444" TO_TEST);

  for (guint i = 0; i < 64 * 48; i++) {
    const gboolean is_lit = i % 64 >= 8 && i % 64 < 56;
    assert_near (bench_volts (test_run_buffer (run, 0), TINY_SAMPLES,
                     3 + i / 64, 14 + i % 64, 0),
        is_lit ? 0.65 : 0, is_lit ? 0.05 : 1e-6);
  }
  for (guint c = 1; c < 3; c++)
    assert_near (
        bench_volts (test_run_buffer (run, 0), TINY_SAMPLES, 26, 46, c), 0,
        1e-6);
}
GST_END_TEST;

/* Red at an alpha of 0.4, at the raster's size and at another. */
GST_START_TEST (alpha_is_ignored_or_put_over_black)
{
  static const char *const formats[] = { "BGRA", "AYUV", "A420", "ARGB64",
    "A444_10LE" };

  for (guint i = 0; i < 4; i++) {
    g_autoptr (TestRun) run = test_run (
        "videotestsrc num-buffers=1 pattern=solid-color "
        "foreground-color=0x66ff0000 ! video/x-raw,format=%s,framerate=25/1,"
        "width=%d,height=%d ! " DAC TINY (0.1) " input-mode=gbr-444 %s" TO_TEST,
        formats[__i__], i / 2 ? 32 : 64, i / 2 ? 24 : 48,
        i % 2 ? "ignore-alpha=false" : "");

    for (guint c = 0; c < 3; c++)
      assert_near (
          bench_volts (test_run_buffer (run, 0), TINY_SAMPLES, 26, 46, c),
          (c == 2) * (i % 2 ? 0.28 : 0.7), 0.01);
  }
}
GST_END_TEST;

static Suite *
fit_colour_suite (void)
{
  Suite *suite = suite_create ("fit-colour");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, reference_white_is_bright_and_highlights_roll_off, 0, 2);
  tcase_add_test (tcase, sdr_and_raw_codes_are_kept);
  tcase_add_loop_test (tcase, bt2020_gets_the_rasters_primaries, 0, 12);
  tcase_add_loop_test (tcase, hdr_is_mapped_in_any_format, 0, 6);
  tcase_add_loop_test (tcase, alpha_is_ignored_or_put_over_black, 0, 5);
  return suite;
}

GST_CHECK_MAIN (fit_colour);

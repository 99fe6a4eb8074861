/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Video through videodac and back. */

#include "picture.h"
#include "wave.h"

#include "raster/raster.h"

#define YUV "video/x-raw,format=Y444_10LE,"
#define GBR "video/x-raw,format=GBR_10LE,"
#define NTSC "framerate=30000/1001,colorimetry=bt601,"
#define PAL "width=720,height=576,framerate=25/1,"
#define TFF "interlace-mode=interleaved,field-order=top-field-first"
#define BFF "interlace-mode=interleaved,field-order=bottom-field-first"
#define NO_HINTS(rate)       \
  "capssetter replace=true " \
  "caps=audio/x-raw,format=F32LE,layout=interleaved,channels=3,rate=" #rate
#define MODE_240P "modeline=\"6.7 352 368 400 426 240 244 247 262\""
#define MODE_480I "modeline=\"13.5 720 739 801 858 480 488 494 525 Interlace\""
#define MODE_DOUBLE \
  "modeline=\"12.6 320 328 376 400 240 245 246 262 DoubleScan\""

/* In pictures of 486 and 576 rows, the left of the first row and the right of
 * the last are blanked. */
static void
expect_same_codes (const Picture *in, const Picture *out, gboolean half_lines)
{
  const GstVideoInfo *info = &in->frame.info;

  fail_unless_equals_string (out->frame.info.finfo->name, info->finfo->name);
  fail_unless_equals_int (out->frame.info.width, info->width);
  fail_unless_equals_int (out->frame.info.height, info->height);
  fail_unless_equals_int (
      out->frame.info.colorimetry.range, info->colorimetry.range);
  for (guint c = 0; c < 3; c++) {
    for (int y = 0; y < info->height; y++) {
      const int left = half_lines && y == 0 ? 320 : 0;
      const int right = half_lines && y == info->height - 1 ? 280 : info->width;
      for (int x = left; x < right; x++) {
        if (picture_code (in, c, x, y) != picture_code (out, c, x, y))
          fail ("component %u at %d,%d is %d, not %d", c, x, y,
              picture_code (out, c, x, y), picture_code (in, c, x, y));
      }
    }
  }
}

GST_START_TEST (every_raster_comes_back_code_for_code)
{
  const VdacRaster *raster = vdac_raster_get (__i__);
  int fps_n, fps_d;

  vdac_raster_frame_rate (raster, &fps_n, &fps_d);
  g_autofree char *caps =
      g_strdup_printf ("%swidth=%u,height=%u,framerate=%d/%d",
          raster->family == VDAC_FAMILY_VESA ? GBR : YUV, raster->width,
          raster->height, fps_n, fps_d);
  g_autofree char *line =
      g_strdup_printf ("videodac standard=%s ! videoadc", raster->nick);
  g_autoptr (Picture) in = picture_random (caps, __i__);
  g_autoptr (TestRun) run = picture_play (in, line);
  g_autoptr (Picture) out = picture_from_run (run, 0);

  fail_unless_equals_int (run->samples->len, 1);
  fail_unless_equals_string (measured_text (run, "standard"), raster->nick);
  fail_unless_equals_int (out->frame.info.fps_n, fps_n);
  fail_unless_equals_int (out->frame.info.fps_d, fps_d);
  expect_same_codes (in, out, raster->first_half_line != 0);
  expect_compliant (run);
}
GST_END_TEST;

static const struct
{
  const char *caps, *line;
  gboolean half_lines;
} trips[] = {
  /* clang-format off */
  { YUV NTSC "width=720,height=480," TFF, "videodac ! videoadc", FALSE },
  { YUV NTSC "width=720,height=480," BFF, "videodac ! videoadc", FALSE },
  { YUV NTSC "width=720,height=486," BFF, "videodac ! videoadc", TRUE },
  { YUV NTSC "width=704,height=480," TFF,
    "videodac ! videoadc ! video/x-raw,width=704", FALSE },
  { YUV PAL TFF ",colorimetry=1:4:5:3",
    "videodac ! videoadc ! video/x-raw,colorimetry=1:4:5:3", TRUE },
  { GBR PAL TFF ",colorimetry=2:1:5:1",
    "videodac ! videoadc ! video/x-raw,colorimetry=2:1:5:1", TRUE },
  { GBR PAL TFF, "videodac sync-on=all ! videoadc", TRUE },
  { GBR PAL TFF, "videodac variant=ths8133 ! videoadc", TRUE },
  { GBR PAL TFF, "videodac load=50 ! videoadc agc=true", TRUE },
  { YUV PAL TFF, "videodac oversample=2 ! videoadc", TRUE },
  { YUV PAL TFF, "videodac oversample=3 clamp=true ! videoadc", TRUE },
  { YUV PAL TFF, "videodac unit=milliamps ! videoadc", TRUE },
  { YUV PAL TFF, "videodac sync-type=tri-level ! videoadc", TRUE },
  { YUV PAL TFF, "videodac ! " NO_HINTS (13500000) " ! videoadc", TRUE },
  { GBR PAL TFF, "videodac ! " NO_HINTS (13500000) " ! videoadc", TRUE },
  { YUV "width=1280,height=720,framerate=60000/1001",
    "videodac ! " NO_HINTS (74175824) " ! videoadc", FALSE },
  { YUV "width=1280,height=720,framerate=60/1",
    "videodac sync-type=bi-level ! videoadc", FALSE },
  { GBR "width=352,height=240,framerate=1675000/27903",
    "videodac " MODE_240P " ! videoadc " MODE_240P, FALSE },
  { GBR "width=720,height=480,framerate=30000/1001," TFF,
    "videodac " MODE_480I " ! videoadc " MODE_480I, FALSE },
  { GBR "width=320,height=240,framerate=7875/131",
    "videodac " MODE_DOUBLE " ! videoadc " MODE_DOUBLE, FALSE },
  /* clang-format on */
};

GST_START_TEST (other_wirings_come_back_code_for_code)
{
  g_autoptr (Picture) in = picture_random (trips[__i__].caps, __i__);
  g_autoptr (TestRun) run = picture_play (in, trips[__i__].line);
  g_autoptr (Picture) out = picture_from_run (run, 0);

  expect_same_codes (in, out, trips[__i__].half_lines);
  fail_unless_equals_int (
      out->frame.info.interlace_mode, in->frame.info.interlace_mode);
  fail_unless_equals_int (GST_VIDEO_INFO_FIELD_ORDER (&out->frame.info),
      GST_VIDEO_INFO_FIELD_ORDER (&in->frame.info));
}
GST_END_TEST;

/* The raster has no line for row 0 of the other field order. */
GST_START_TEST (downstream_chooses_the_field_order)
{
  g_autoptr (Picture) in = picture_random (YUV PAL BFF, 1);
  g_autoptr (TestRun) run =
      picture_play (in, "videodac ! videoadc ! video/x-raw," BFF);
  g_autoptr (Picture) out = picture_from_run (run, 0);

  fail_unless_equals_int (picture_code (out, 0, 500, 0), 64);
  for (int y = 2; y < 576; y++)
    fail_if (memcmp (picture_row (in, 0, y), picture_row (out, 0, y), 1440));
}
GST_END_TEST;

GST_START_TEST (downstream_chooses_486_rows)
{
  g_autoptr (Picture) in = picture_random (YUV NTSC "width=720,height=480", 1);
  g_autoptr (TestRun) run =
      picture_play (in, "videodac ! videoadc ! video/x-raw,height=486");
  g_autoptr (Picture) out = picture_from_run (run, 0);

  /* Line 23 is row 5 of 486. */
  fail_unless_equals_int (picture_code (out, 0, 500, 4), 64);
  fail_if (memcmp (picture_row (in, 0, 0), picture_row (out, 0, 5), 1440));
}
GST_END_TEST;

/* With sync on Y only, the THS8133 and A blank Pb and Pr 350 mV too low. */
static const struct
{
  const char *variant;
  int chroma;
} casts[] = {
  { "ths8133", 961 },
  { "ths8133a", 961 },
  { "ths8133b", 512 },
};

GST_START_TEST (the_colour_cast_shows)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=1 pattern=white ! "
                "video/x-raw,format=Y444 ! videodac standard=576i "
                "variant=%s sync-on=green ! videoadc ! " TEST_SINK,
          casts[__i__].variant);
  g_autoptr (Picture) out = picture_from_run (run, 0);

  assert_near (picture_code (out, 0, 360, 288), 940, 1);
  assert_near (picture_code (out, 1, 360, 288), casts[__i__].chroma, 1);
  assert_near (picture_code (out, 2, 360, 288), casts[__i__].chroma, 1);
}
GST_END_TEST;

GST_START_TEST (setup_is_taken_out)
{
  g_autoptr (Picture) in = picture_random (GBR PAL TFF, 1);
  g_autoptr (TestRun) run =
      picture_play (in, "videodac setup=7.5 ! videoadc setup=7.5");
  g_autoptr (Picture) out = picture_from_run (run, 0);

  /* One rounding to 946 levels and one back give 69 dB. */
  fail_unless (picture_psnr (in, out) > 68);
}
GST_END_TEST;

/* On a ramp an error is one of position. Its steps blur single pixels. */
GST_START_TEST (one_channel_at_any_rate_gives_grey)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (Wave) clean = wave_from_dac (1, "pattern=black", "standard=576p");

  for (gsize line = 44; line < 620; line++) {
    for (gsize x = 0; x < 720; x++)
      clean->samples[3 * (line * 864 + 132 + x)] += 0.007f * (float) (x % 100);
  }
  g_autoptr (Wave) wave =
      wave_resample_green (clean, g_rand_int_range (random, 9000, 70000) * 1e3);
  g_autoptr (TestRun) run = wave_play (wave, 50001, "videoadc ! " TEST_SINK);
  g_autoptr (Picture) out = picture_from_run (run, 0);

  fail_unless_equals_string (out->frame.info.finfo->name, "GRAY16_LE");
  for (int x = 50; x < 720; x += 100) {
    double sum = 0;
    for (int y = 0; y < 576; y++) {
      const double pixels = picture_code (out, 0, x, y) / 655.35;
      assert_near (pixels, 50, 0.3);
      sum += pixels;
    }
    assert_near (sum / 576, 50, 0.05);
  }
}
GST_END_TEST;

/* The usual element after videoadc gives the colours that went in. */
GST_START_TEST (videoconvert_gives_the_colours_back)
{
  static const char *const sources[] = {
    "format=RGB ! videodac standard=576i ! " NO_HINTS (13500000),
    "format=AYUV ! videodac standard=480i ! " NO_HINTS (13500000),
    "format=AYUV ! videodac standard=720p60",
    "format=RGB ! videodac standard=720p60 input-mode=ypbpr-444",
    "format=RGB ! videodac variant=fms3818 standard=vesa-640x480-60"
  };
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=1 pattern=solid-color "
                "foreground-color=0xffc86432 ! video/x-raw,%s ! videoadc ! "
                "videoconvert ! video/x-raw,format=RGB ! " TEST_SINK,
          sources[__i__]);
  guint8 rgb[3];

  gst_buffer_extract (test_run_buffer (run, 0), 3 * 100050, rgb, 3);
  assert_near (rgb[0], 200, 3);
  assert_near (rgb[1], 100, 3);
  assert_near (rgb[2], 50, 3);
}
GST_END_TEST;

static Suite *
roundtrip_suite (void)
{
  Suite *suite = suite_create ("roundtrip");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, every_raster_comes_back_code_for_code, 0, vdac_raster_count ());
  add_row_test (tcase, other_wirings_come_back_code_for_code, trips);
  tcase_add_test (tcase, downstream_chooses_the_field_order);
  tcase_add_test (tcase, downstream_chooses_486_rows);
  add_row_test (tcase, the_colour_cast_shows, casts);
  tcase_add_test (tcase, setup_is_taken_out);
  tcase_add_loop_test (tcase, one_channel_at_any_rate_gives_grey, 0, 6);
  tcase_add_loop_test (tcase, videoconvert_gives_the_colours_back, 0, 5);
  return suite;
}

GST_CHECK_MAIN (roundtrip);

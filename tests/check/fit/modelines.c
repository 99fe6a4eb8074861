/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Timings as people paste them. */

#include "support.h"

#include "raster/modeline.h"

#define VGA "640 656 752 800 480 490 492 525"
#define XRANDR(flags)                                                       \
  "  640x480 (0x4b) 25.175MHz " flags "\n"                                  \
  "        h: width   640 start  656 end  752 total  800 skew    0 clock  " \
  "31.47KHz\n"                                                              \
  "        v: height  480 start  490 end  492 total  525           clock  " \
  "59.94Hz\n"
#define FB_MODES(end, options)                                              \
  "mode \"640x480-60\"" end "    # D: 25.175 MHz, H: 31.469 kHz, V: 59.94 " \
  "Hz" end "    geometry 640 480 640 480 8" end                             \
  "    timings 39722 48 16 33 10 96 2" end options end "endmode"
#define PI "640 1 16 96 48 480 1 10 2 33 0 0 0 60 0 25175000 1"
#define MISTER "640,16,96,48,480,10,2,33,25175"

/* VESA's 640x480 at 60 Hz, and the signs of H and V. */
static const struct
{
  const char *text, *signs;
} pastes[] = {
  { "[     9.123] (II) modeset(0): Modeline \"640x480\"x60.0   25.175  " VGA
    " -hsync +vsync (31.5 kHz e)",
      "-+" },
  { "Switchres: Calculating best video mode for 640x480@60.0 orientation: "
    "normal\nSwitchres: Modeline \"640x480_60 31.469KHz 59.94Hz\" "
    "25.175000 " VGA "   +hsync -vsync",
      "+-" },
  { "$ sudo xrandr --newmode vga 25.175 " VGA ";", "--" },
  { "  512  xrandr --newmode \"vga\" 25.175 " VGA, "--" },
  { "root@pc:~# xrandr --newmode 'vga' 25.175 " VGA, "--" },
  { "$ 25.175 " VGA, "--" },
  { "\"25.175 " VGA " +HSync +VSync\"", "++" },
  { "'Modeline \"vga\" 25.175 " VGA "'\n", "--" },
  { "modeline=\"25.175 " VGA "\"", "--" },
  { "\"vga\" 25.175 " VGA " \"+HSync\" '+VSync'", "++" },
  { "Modeline \"+hsync\" 25.175 " VGA " \"-hsync +vsync\"", "-+" },
  { "xrandr --newmode vga 25.175 " VGA " +hsync && xrandr --addmode VGA-1 vga",
      "+-" },
  { "me@pc:~$ xrandr --newmode vga 25.175 " VGA "\nme@pc:~$ xrandr -s vga",
      "--" },
  { "Section \"Monitor\"\n Modeline \"vga\" 25.175 " VGA
    " +vsync\n Option \"PreferredMode\" \"vga\"\nEndSection",
      "-+" },
  { "25.175MHz " VGA, "--" },
  { "25,175 MHz " VGA, "--" },
  { "25.175,640,656,752,800,480,490,492,525,+hsync", "+-" },
  { "25,175, 640, 656, 752, 800, 480, 490, 492, 525", "--" },
  { XRANDR ("-HSync +VSync *current +preferred"), "-+" },
  { FB_MODES ("\n", "hsync high\nrgba 8/16,8/8,8/0,0/0"), "+-" },
  { FB_MODES ("\r\n", "vsync high laced false"), "-+" },
  { FB_MODES (" ", ""), "--" },
  { "hdmi_timings=" PI, "--" },
  { "vcgencmd hdmi_timings " PI, "--" },
  { "#dpi_timings=1 2 3\ndpi_group=2\ndpi_timings=640 0 16 96 48 480 1 10 2 33 "
    "0 0 0 59.94 0 25175000 1\ndpi_mode=87",
      "+-" },
  { "video_mode=" MISTER, "--" },
  { "video_mode=\"" MISTER "\"", "--" },
  { "video_mode = " MISTER ",1,0 ; VGA, 60 Hz", "+-" },
  { "[Menu]\n;video_mode=8\nvideo_mode_ntsc=" MISTER ",-hsync,+vsync\n"
    "vsync_adjust=1",
      "-+" },
};

static VdacRaster
parse (const char *text)
{
  g_autoptr (GError) error = NULL;
  VdacRaster raster;

  vdac_modeline_parse (text, &raster, &error);
  fail_if (error != NULL, "%s: %s", text, error ? error->message : "");
  return raster;
}

GST_START_TEST (every_form_is_read)
{
  const VdacRaster raster = parse (pastes[__i__].text);

  assert_near (raster.clock_hz, 25175000, 50);
  assert_equals_int (raster.width, 640);
  assert_equals_int (raster.samples, 800);
  assert_equals_int (raster.sync_width, 96);
  assert_equals_int (raster.picture_start, 96 + 48);
  assert_equals_int (raster.height, 480);
  assert_equals_int (raster.lines, 525);
  assert_equals_int (raster.serrated_half_lines, 2 * 2);
  assert_equals_int (raster.row_lines[0], 2 + 33 + 1);
  assert_equals_int (raster.hsync_positive, pastes[__i__].signs[0] == '+');
  assert_equals_int (raster.vsync_positive, pastes[__i__].signs[1] == '+');
}
GST_END_TEST;

static const struct
{
  const char *text;
  double line_hz, frame_hz;
} scans[] = {
  { "Modeline \"1024x576\"x60.0 98.50 1024 1092 1200 1376 576 577 580 597 "
    "doublescan -hsync +vsync (71.6 kHz d)",
      71584, 59.95 },
  { "Modeline \"ntsc\" 13.5 720 739 801 858 480 488 494 525 \"Interlace\"",
      15734, 29.97 },
  { "geometry 320 240 320 240 8 timings 79440 16 16 16 5 48 1 double true",
      31470, 60.06 },
  { "geometry 720 480 720 480 8 timings 74074 57 19 31 8 62 6 laced true",
      15734, 29.97 },
  { "hdmi_timings=720 1 19 62 57 480 1 4 3 15 0 0 0 60 1 13500000 1", 15734,
      29.97 },
  { "hdmi_timings=720 1 19 62 57 480 1 8 6 31 0 0 0 30 1 13500000 1", 15734,
      29.97 },
};

GST_START_TEST (interlace_and_double_scan_are_read)
{
  const VdacRaster raster = parse (scans[__i__].text);

  assert_near (vdac_raster_line_rate_hz (&raster), scans[__i__].line_hz, 1);
  assert_near (
      vdac_raster_frame_rate_hz (&raster), scans[__i__].frame_hz, 0.01);
}
GST_END_TEST;

static const struct
{
  const char *text, *cause;
} refusals[] = {
  { "25,175,640,656,752,800,480,490,492,525", "has 10" },
  { "25.175M " VGA, "'25.175m'" },
  { "Modeline \"vga\" 25.175e6 " VGA, "'25.175e6'" },
  { "25.175 " VGA " +hsync\ninterlce", "'interlce'" },
  { "25175kHz " VGA, "25175khz" },
  { "25.175 " VGA " +hsync -hsync", "both polarities" },
  { "Modeline a 25.175 " VGA "\nModeline b 31.5 " VGA, "2 sets" },
  { "25.175 " VGA "\nvideo_mode=" MISTER, "2 sets" },
  { XRANDR ("") XRANDR (""), "2 sets" },
  { "640x480 25.175MHz h: width 640 start 656", "three whole rows" },
  { "timings 39722 48 16 33 10 96 2", "geometry" },
  { FB_MODES ("\n", "hsync up"), "low or high" },
  { MISTER, "video_mode=" },
  { PI, "hdmi_timings=" },
  { "video_mode=8", "needs 9 numbers" },
  { "video_mode=1920,1080,60", "has 3" },
  { "video_mode=" MISTER ",pr", "'pr'" },
  { "video_mode=640,16,96,48,480,10,2,33,25.175", "in kHz" },
  { "video_mode=8000,160,96,48,480,10,2,33,25175", "add up to" },
  { "hdmi_timings=640 1 16 96 48 480 1 10 2 33 0 0 2 60 0 25175000 1",
      "repetition" },
  { "hdmi_timings=720 1 19 62 57 480 1 4 3 15 0 0 0 50 1 13500000 1",
      "does not tell" },
};

GST_START_TEST (doubt_is_refused)
{
  g_autoptr (GError) error = NULL;
  VdacRaster raster;

  fail_if (vdac_modeline_parse (refusals[__i__].text, &raster, &error));
  fail_unless (
      strstr (error->message, refusals[__i__].cause), "%s", error->message);
}
GST_END_TEST;

/* Any timings are one raster in all four ways of counting. */
GST_START_TEST (forms_agree)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  guint h[4], v[4];

  for (guint i = 0; i < 4; i++) {
    h[i] = i ? g_rand_int_range (rand, i == 2, 99)
             : g_rand_int_range (rand, 200, 2000);
    v[i] = g_rand_int_range (rand, i % 2 == 0, i ? 40 : 1200);
  }
  g_autofree char *text = g_strdup_printf (
      "40 %u %u %u %u %u %u %u %u|geometry %u %u 1 1 8 timings 25000 %u %u %u "
      "%u %u %u|dpi_timings=%u 1 %u %u %u %u 1 %u %u %u 0 0 0 60 0 40000000 3|"
      "video_mode=%u,%u,%u,%u,%u,%u,%u,%u,40000",
      h[0], h[0] + h[1], h[0] + h[1] + h[2], h[0] + h[1] + h[2] + h[3], v[0],
      v[0] + v[1], v[0] + v[1] + v[2], v[0] + v[1] + v[2] + v[3], h[0], v[0],
      h[3], h[1], v[3], v[1], h[2], v[2], h[0], h[1], h[2], h[3], v[0], v[1],
      v[2], v[3], h[0], h[1], h[2], h[3], v[0], v[1], v[2], v[3]);
  g_auto (GStrv) forms = g_strsplit (text, "|", -1);
  const VdacRaster a = parse (forms[0]);

  for (guint i = 1; forms[i]; i++) {
    const VdacRaster b = parse (forms[i]);

    fail_unless (a.clock_hz == b.clock_hz && a.samples == b.samples &&
            a.lines == b.lines && a.picture_start == b.picture_start &&
            a.sync_width == b.sync_width && a.row_lines[0] == b.row_lines[0] &&
            a.serrated_half_lines == b.serrated_half_lines,
        "%s", forms[i]);
  }
}
GST_END_TEST;

static Suite *
fit_modelines_suite (void)
{
  Suite *suite = suite_create ("fit-modelines");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, every_form_is_read, pastes);
  add_row_test (tcase, interlace_and_double_scan_are_read, scans);
  add_row_test (tcase, doubt_is_refused, refusals);
  tcase_add_loop_test (tcase, forms_agree, 0, 20);
  return suite;
}

GST_CHECK_MAIN (fit_modelines);

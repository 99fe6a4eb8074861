/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The datasheets' level tables, measured on videodac's output. */

#include "wave.h"

#define GBR "video/x-raw,format=GBR_10LE," TINY_SIZE
#define GBR_8 "video/x-raw,format=GBR," TINY_SIZE
#define YUV "video/x-raw,format=Y444_10LE,colorimetry=bt601," TINY_SIZE
#define YUV_8 "video/x-raw,format=Y444,colorimetry=bt601," TINY_SIZE
#define YUV_FULL "video/x-raw,format=Y444_10LE,colorimetry=1:4:5:4," TINY_SIZE

#define RAW "code-mapping=raw "
#define TRI "sync-type=tri-level "
#define GREEN "sync-on=green "
#define ALL "sync-on=all "
#define MA "unit=milliamps "
#define THS8133 "variant=ths8133 " RAW
#define FULL "variant=ths8135 range=full " RAW
#define REDUCED "variant=ths8135 range=reduced " RAW
#define GENERIC "dac-mode=generic " RAW
#define FMS3818 "variant=fms3818 " RAW

/* Samples of a picture line, in the tiny raster. Tri-level pulses are 6 wide.
 */
typedef enum
{
  AFTER_0H = 2, /* bi-level sync, or the high half of tri-level */
  PORCH = 16,
  PICTURE = 50,
  BEFORE_0H = 94 /* the low half of tri-level sync */
} Place;

typedef struct
{
  const char *properties, *caps;
  guint code; /* on every component */
  Place place;
  double gy, others;
} Level;

static void
check_level (const Level *row, const char *unit, double scale, double tolerance)
{
  g_autofree char *properties =
      g_strconcat (TINY_MODELINE " ", unit, row->properties, NULL);
  g_autoptr (Wave) wave = wave_new_one (properties, row->caps,
      wave_paint_flat (row->caps, row->code, row->code, row->code));

  assert_near (wave_at (wave, 6, row->place, GY) * scale, row->gy, tolerance);
  assert_near (
      wave_at (wave, 6, row->place, BPB) * scale, row->others, tolerance);
  assert_near (
      wave_at (wave, 6, row->place, RPR) * scale, row->others, tolerance);
}

static const Level milliamps[] = {
  /* SLVS204C Table 4. */
  { THS8133 GREEN, GBR, 1023, PICTURE, 26.67, 18.67 },
  { THS8133 ALL, GBR, 1023, PICTURE, 26.67, 26.67 },
  { THS8133 GREEN "input-mode=ypbpr-444", YUV, 1023, PICTURE, 26.67, 18.67 },
  { THS8133 GREEN "input-mode=ypbpr-422-2x10", YUV, 1023, PICTURE, 26.67,
      18.67 },
  { THS8133 GREEN "input-mode=ypbpr-422-1x10", YUV, 1023, PICTURE, 26.67,
      18.67 },
  { THS8133 ALL "input-mode=ypbpr-444", YUV, 1023, PICTURE, 26.67, 18.67 },
  { THS8133 ALL "input-mode=ypbpr-422-2x10", YUV, 1023, PICTURE, 26.67, 18.67 },
  { THS8133 ALL "input-mode=ypbpr-422-1x10", YUV, 1023, PICTURE, 26.67, 18.67 },
  /* Table 8: video (a third of full scale), black, blank, sync. */
  { THS8133 GREEN, GBR, 341, PICTURE, 14.22, 6.22 },
  { THS8133 GREEN, GBR, 0, PICTURE, 8.00, 0 },
  { THS8133 GREEN, GBR, 700, PORCH, 8.00, 0 },
  { THS8133 GREEN, GBR, 700, AFTER_0H, 0, 0 },
  /* Table 9: video, sync pos, black, blank, sync neg. */
  { THS8133 TRI, GBR, 341, PICTURE, 14.22, 14.22 },
  { THS8133 TRI, GBR, 700, AFTER_0H, 16.00, 16.00 },
  { THS8133 TRI, GBR, 0, PICTURE, 8.00, 8.00 },
  { THS8133 TRI, GBR, 700, PORCH, 8.00, 8.00 },
  { THS8133 TRI, GBR, 700, BEFORE_0H, 0, 0 },
  /* Table 10, beside Table 9's Y: max, video, sync pos, blank, sync neg, min.
   */
  { THS8133 TRI, YUV, 1023, PICTURE, 26.67, 18.67 },
  { THS8133 TRI, YUV, 341, PICTURE, 14.22, 6.22 },
  { THS8133 TRI, YUV, 700, AFTER_0H, 16.00, 17.33 },
  { THS8133 TRI, YUV, 700, PORCH, 8.00, 9.33 },
  { THS8133 TRI, YUV, 700, BEFORE_0H, 0, 1.33 },
  { THS8133 TRI, YUV, 0, PICTURE, 8.00, 0 },
  /* Note 1. */
  { "variant=ths8133 " GREEN, YUV, 700, PORCH, 8.00, 0 },
  { "variant=ths8133a " GREEN, YUV, 700, PORCH, 8.00, 0 },
  { "variant=ths8133b " GREEN, YUV, 700, PORCH, 8.00, 9.33 },
  { "variant=ths8133a " GREEN, YUV, 700, AFTER_0H, 0, 0 },
  { "variant=ths8133b " GREEN, YUV, 700, AFTER_0H, 0, 9.33 },
  { "variant=ths8133a " ALL, YUV, 700, PORCH, 8.00, 9.33 },
  { "variant=ths8133b " ALL, YUV, 700, PORCH, 8.00, 9.33 },
  /* Note 3: 120 % by V_REF. */
  { THS8133 GREEN "v-ref=1.62", GBR, 1023, PICTURE, 32.00, 22.40 },
  /* SLAS343B, I_FS. */
  { FULL ALL, GBR, 1023, PICTURE, 28, 28 },
  { FULL ALL, YUV, 1023, PICTURE, 28, 18.67 },
};

/* The tables round 438/1023 to 3/7 and 512/1023 to a half, which is worth up to
 * 0.021 mA, or 0.8 mV. */
GST_START_TEST (test_currents)
{
  check_level (&milliamps[__i__], MA, 1, 0.025);
}
GST_END_TEST;

/* SLAS343B's typical I_FS in reduced range, which is 0.2 % and 0.4 % above what
 * its own 350 + 817 mV and 800 mV come to. */
static const Level reduced_full_scale[] = {
  { REDUCED ALL, GBR, 1023, PICTURE, 31.18, 31.18 },
  { REDUCED ALL, YUV, 1023, PICTURE, 31.18, 21.39 },
};

GST_START_TEST (test_reduced_full_scale)
{
  check_level (&reduced_full_scale[__i__], MA, 1, 0.08);
}
GST_END_TEST;

static const Level millivolts[] = {
  /* SLVS204C Tables 8, 9 and 10, the columns of volts. */
  { THS8133 GREEN, GBR, 1023, PICTURE, 1000, 700 },
  { THS8133 GREEN, GBR, 700, PORCH, 300, 0 },
  { THS8133 TRI, GBR, 1023, PICTURE, 1000, 1000 },
  { THS8133 TRI, GBR, 700, AFTER_0H, 600, 600 },
  { THS8133 TRI, YUV, 700, AFTER_0H, 600, 650 },
  { THS8133 TRI, YUV, 700, PORCH, 300, 350 },
  { THS8133 TRI, YUV, 700, BEFORE_0H, 0, 50 },
  /* SLAS343B Table 3, from the top. */
  { GENERIC, GBR, 1023, PICTURE, 700, 700 },
  { GENERIC, GBR, 1023, PORCH, 0, 0 },
  { GENERIC, YUV, 1023, AFTER_0H, 0, 350 },
  { FULL, GBR, 1023, PICTURE, 1050, 1050 },
  { FULL, GBR, 1023, PORCH, 350, 350 },
  { FULL TRI, GBR, 1023, BEFORE_0H, 50, 50 },
  { FULL TRI, GBR, 1023, AFTER_0H, 650, 650 },
  { FULL GREEN, GBR, 1023, AFTER_0H, 50, 350 },
  { REDUCED TRI, GBR, 1023, BEFORE_0H, 101, 101 },
  { REDUCED TRI, YUV, 1023, AFTER_0H, 701, 700 },
  /* Table 8, and the text under Figure 4. */
  { REDUCED, GBR, 64, PICTURE, 401, 401 },
  { REDUCED, GBR, 940, PICTURE, 1101, 1101 },
  { REDUCED, YUV, 64, PICTURE, 401, 50 },
  { REDUCED, YUV, 960, PICTURE, 1117, 750 },
  { REDUCED, YUV, 1023, PICTURE, 1167, 799 },
  /* Compliance in generic mode. */
  { GENERIC "r-fs=2046", GBR, 1023, PICTURE, 1300, 1300 },
  /* code-mapping=levels, from blanking: SMPTE 274M's 700 and +/-350 mV. */
  { "clamp=true variant=ths8133b", YUV, 64, PICTURE, 0, -350 },
  { "clamp=true variant=ths8133b", YUV, 960, PICTURE, 700, 350 },
  { "clamp=true variant=ths8133b", YUV_8, 235, PICTURE, 700, 334.4 },
  { "clamp=true", YUV_8, 235, PICTURE, 700, 334.4 },
  { "clamp=true", YUV_FULL, 1023, PICTURE, 700, 350 },
  { "clamp=true", GBR_8, 255, PICTURE, 700, 700 },
  { "clamp=true range=reduced", GBR_8, 255, PICTURE, 700, 700 },
  { "clamp=true range=reduced", GBR_8, 0, PICTURE, 0, 0 },
  { "clamp=true variant=fms3818", GBR, 1023, PICTURE, 700, 700 },
  { "clamp=true " TRI, YUV, 0, BEFORE_0H, -300, -300 },
  /* 7.5 IRE of 700 mV. */
  { "clamp=true setup=7.5", GBR, 0, PICTURE, 52.5, 52.5 },
  { "clamp=true setup=7.5", GBR, 0, PORCH, 0, 0 },
  { "clamp=true setup=7.5", GBR, 1023, PICTURE, 700, 700 },
};

GST_START_TEST (test_voltages)
{
  check_level (&millivolts[__i__], "", 1000, 0.8);
}
GST_END_TEST;

static const Level fms3818[] = {
  /* FMS3818 Table 1. SYNC is 0 throughout with sync-on=none. */
  { FMS3818, GBR_8, 255, PICTURE, 1007, 700 },
  { FMS3818 "sync-on=none", GBR_8, 255, PICTURE, 700, 700 },
  { FMS3818, GBR_8, 254, PICTURE, 1004, 697 },
  { FMS3818, GBR_8, 253, PICTURE, 1001, 695 },
  { FMS3818, GBR_8, 128, PICTURE, 658, 351 },
  { FMS3818, GBR_8, 127, PICTURE, 656, 349 },
  { FMS3818 "sync-on=none", GBR_8, 127, PICTURE, 349, 349 },
  { FMS3818, GBR_8, 2, PICTURE, 312, 5 },
  { FMS3818, GBR_8, 1, PICTURE, 310, 3 },
  { FMS3818, GBR_8, 0, PICTURE, 307, 0 },
  { FMS3818 "sync-on=none", GBR_8, 0, PICTURE, 0, 0 },
  { FMS3818, GBR_8, 99, PORCH, 307, 0 },
  { FMS3818, GBR_8, 99, AFTER_0H, 0, 0 },
  { FMS3818, YUV_8, 99, AFTER_0H, 0, 351 },
  /* "The nominal value of R_REF should be doubled" for 75 ohms. */
  { FMS3818 "r-fs=696 load=75", GBR_8, 255, PICTURE, 1007, 700 },
};

/* Table 1 is in whole millivolts, after taking the sync's 112 LSB, which are
 * 307.44 mV, as 307. */
GST_START_TEST (test_fms3818)
{
  check_level (&fms3818[__i__], "", 1000, 0.5 + 0.44);
}
GST_END_TEST;

/* SLAS343B Table 7. */
static const struct
{
  const char *m1, *m2, *properties, *caps;
  guint gy, others;
} table_7[] = {
  { "low", "low", FULL GREEN, GBR, 0, 0 },
  { "delayed-sync", "low", REDUCED GREEN, GBR, 64, 64 },
  { "low", "high", FULL ALL, YUV, 0, 512 },
  { "delayed-sync", "inverted-delayed-sync", REDUCED GREEN, YUV, 64, 512 },
  { "inverted-delayed-sync", "low", REDUCED GREEN "input-mode=ypbpr-422-2x10",
      YUV, 64, 512 },
  { "high", "delayed-sync", FULL ALL "input-mode=ypbpr-422-2x10", YUV, 0, 512 },
  { "inverted-delayed-sync", "high", REDUCED ALL "input-mode=ypbpr-422-1x10",
      YUV, 64, 512 },
  { "high", "high", FULL ALL "input-mode=ypbpr-422-1x10", YUV, 0, 512 },
  { "low", "low", GENERIC, GBR, 0, 0 },
  { "low", "high", GENERIC, YUV, 0, 512 },
  { "high", "low", GENERIC "input-mode=ypbpr-422-2x10", YUV, 0, 512 },
  { "high", "high", GENERIC "input-mode=ypbpr-422-1x10", YUV, 0, 512 },
};

GST_START_TEST (test_blanking_is_at_the_code_of_table_7)
{
  const typeof (*table_7) *row = &table_7[__i__];
  g_autofree char *properties =
      g_strconcat (TINY_MODELINE " ", row->properties, NULL);
  g_autoptr (Wave) wave = wave_new_one (properties, row->caps,
      wave_paint_flat (row->caps, row->gy, row->others, row->others));

  for (guint c = GY; c <= RPR; c++)
    assert_near (wave_at (wave, 6, PORCH, c), wave_at (wave, 6, PICTURE, c), 0);
  assert_equals_string (gst_structure_get_string (wave->info, "m1"), row->m1);
  assert_equals_string (gst_structure_get_string (wave->info, "m2"), row->m2);
}
GST_END_TEST;

/* Yellow at 100 %, as ITU-R BT.601 and BT.709 code it, and the millivolts of
 * Y, Pb and Pr that their equations give. */
#define SD_YELLOW     \
  {                   \
    620.2, -350, 56.9 \
  }
#define HD_YELLOW     \
  {                   \
    649.5, -350, 32.1 \
  }
#define HD "width=1280,height=720,framerate=60/1"

static const struct
{
  const char *properties, *caps;
  guint samples[3];
  double mv[3];
} yellows[] = {
  { TINY_MODELINE, YUV, { 840, 64, 585 }, SD_YELLOW },
  { TINY_MODELINE, YUV ",colorimetry=bt709", { 877, 64, 553 }, SD_YELLOW },
  { TINY_MODELINE " input-mode=ypbpr-444", GBR, { 1023, 1023, 0 }, SD_YELLOW },
  { TINY_MODELINE " input-mode=gbr-444", YUV, { 840, 64, 585 },
      { 700, 0, 700 } },
  { TINY_MODELINE, GBR, { 1023, 1023, 0 }, { 700, 0, 700 } },
  { "", YUV "," HD, { 840, 64, 585 }, HD_YELLOW },
  { "", YUV ",colorimetry=bt709," HD, { 877, 64, 553 }, HD_YELLOW },
  { "", YUV ",colorimetry=bt2020," HD, { 888, 64, 548 }, HD_YELLOW },
  { "input-mode=ypbpr-422-2x10", GBR "," HD, { 1023, 1023, 0 }, HD_YELLOW },
};

GST_START_TEST (test_matrix)
{
  const typeof (*yellows) *row = &yellows[__i__];
  g_autofree char *properties =
      g_strconcat ("clamp=true ", row->properties, NULL);
  g_autoptr (Wave) wave = wave_new_one (properties, row->caps,
      wave_paint_flat (
          row->caps, row->samples[0], row->samples[1], row->samples[2]));

  /* Half a code on the way in, through the matrix, and half on the way out. */
  for (guint c = GY; c <= RPR; c++)
    assert_near (
        1000 * wave_at (wave, wave->n_lines / 2, wave->line_length / 2, c),
        row->mv[c], 1.2);
}
GST_END_TEST;

typedef struct
{
  guint black, step, chroma;
} Ramp;

static void
paint_ramp (guint x, guint y, guint samples[3], gpointer data)
{
  const Ramp *ramp = data;

  samples[0] = ramp->black + (x + 64 * y) * ramp->step / 512;
  samples[1] = samples[2] = ramp->chroma ? ramp->chroma : samples[0];
}

static const struct
{
  const char *caps;
  Ramp ramp;
} ramps[] = {
  { GBR, { 0, 1023, 0 } },
  { GBR_8, { 0, 255, 0 } },
  { YUV ",colorimetry=bt709", { 64, 876, 512 } },
  { YUV_FULL, { 0, 1023, 512 } },
  { YUV_8, { 16, 219, 128 } },
  { "video/x-raw,format=GRAY16_LE," TINY_SIZE, { 0, 65535, 0 } },
};

/* Whatever the range, each grey is within half a code of its voltage, and has
 * no chroma at all. */
GST_START_TEST (test_grey_ramp)
{
  static const struct
  {
    const char *properties;
    double lsb_mv;
  } chips[] = { { "range=full", 0.685 }, { "range=reduced", 0.8 },
    { "variant=ths8133b", 0.685 }, { "variant=fms3818", 2.75 } };
  Ramp ramp = ramps[__i__].ramp;

  for (guint k = 0; k < G_N_ELEMENTS (chips); k++) {
    g_autofree char *properties =
        g_strconcat (TINY_MODELINE " clamp=true input-mode=ypbpr-444 ",
            chips[k].properties, NULL);
    g_autoptr (Wave) wave = wave_new_one (properties, ramps[__i__].caps,
        wave_paint (ramps[__i__].caps, paint_ramp, &ramp));

    for (guint i = 0; i < 512; i++) {
      const guint line = TINY_TOP + i / 64, x = TINY_LEFT + i % 64;
      const guint sample = i * ramp.step / 512;

      /* The THS8133's full scale is 700.25 mV. */
      assert_near (1000 * wave_at (wave, line, x, GY),
          700.0 * sample / ramp.step,
          chips[k].lsb_mv / 2 + (k == 2 ? 0.26 : 0.03));
      assert_near (wave_at (wave, line, x, BPB), 0, 0);
      assert_near (wave_at (wave, line, x, RPR), 0, 0);
    }
  }
}
GST_END_TEST;

static Suite *
levels_suite (void)
{
  Suite *suite = suite_create ("videodac-levels");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_currents, milliamps);
  add_row_test (tcase, test_reduced_full_scale, reduced_full_scale);
  add_row_test (tcase, test_voltages, millivolts);
  add_row_test (tcase, test_blanking_is_at_the_code_of_table_7, table_7);
  add_row_test (tcase, test_fms3818, fms3818);
  add_row_test (tcase, test_matrix, yellows);
  add_row_test (tcase, test_grey_ramp, ramps);
  return suite;
}

GST_CHECK_MAIN (levels);

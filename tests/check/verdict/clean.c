/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Signals with nothing wrong, and pictures that only look like faults. */

#include "chip/chip.h"
#include "findings.h"
#include "raster/raster.h"

static const char *const models[] = { "ideal", "typical", "worst-case" };
static const char *const patterns[] = { "smpte100", "white", "black", "smpte75",
  "red", "ball", "snow", "smpte", "zone-plate kx2=20 ky2=20", "gradient",
  "checkers-1", "colors", "pinwheel" };
#define N_QUICK_PATTERNS 5

static void
expect_nothing_named (
    const VdacChip *chip, const VdacRaster *raster, guint turn)
{
  const gboolean is_yuv = turn % 2 && chip->has_sync_generator &&
      !chip->blanks_unsynced_chroma_at_zero;
  g_autoptr (Findings) findings = judge (
      "pattern=%s%s ! videodac variant=%s standard=%s model=%s "
      "seed=%u %s ! videoadc",
      patterns[turn %
          (raster->width > 800 ? N_QUICK_PATTERNS : G_N_ELEMENTS (patterns))],
      is_yuv ? "" : RGB, chip->nick, raster->nick,
      models[raster->width > 1280 ? 0 : turn % G_N_ELEMENTS (models)], turn,
      chip->is_ladder ? "ladder=\"510 1k 2k 4k\"" : "");

  expect_no_cause (findings);
  fail_unless_equals_string (
      text_field (findings, "nearest-standard"), raster->nick);
}

/* The chips take turns, as far as they can clock the raster. */
GST_START_TEST (no_raster_has_a_cause)
{
  const VdacRaster *raster = vdac_raster_get (__i__);
  guint index = __i__;

  while (vdac_chip_get (index % vdac_chip_count ())->max_clock_hz <
      raster->clock_hz)
    index++;
  expect_nothing_named (
      vdac_chip_get (index % vdac_chip_count ()), raster, __i__);
}
GST_END_TEST;

GST_START_TEST (no_chip_has_a_cause_in_any_model)
{
  const guint n_models = G_N_ELEMENTS (models);

  for (guint i = 0; i < 2 * n_models; i++)
    expect_nothing_named (vdac_chip_get (__i__),
        vdac_raster_find (i < n_models ? "480i" : "vesa-640x480-60"),
        2 * n_models * __i__ + i);
}
GST_END_TEST;

static const char *const good_boards[] = {
  "pattern=smpte ! videodac standard=576i lowpass=5.75e6 oversample=4",
  "pattern=white ! videodac standard=480i lowpass=4.2e6",
  "pattern=smpte ! videodac standard=480i setup=7.5",
  ("pattern=bar foreground-color=0xffffff00 background-color=0xff0000ff ! "
   "video/x-raw,format=Y444 ! videodac standard=720p60"),
  "pattern=smpte100 ! videodac standard=720p60 lowpass=20e6",
  "pattern=smpte ! videodac standard=1080i50 lowpass=30e6",
  "pattern=snow ! videodac standard=576i sync-on=csync lowpass=5.75e6",
  "pattern=snow" RGB " ! videodac standard=576p @preset=vga666",
  "pattern=smpte100 ! videodac" VGA " @preset=vga666",
  "pattern=smpte75 ! videodac" VGA " @preset=pano-g1 model=worst-case",
  "pattern=white ! videodac" VGA ADV " lowpass=8e6 oversample=2",
  "pattern=green" RGB " ! videodac standard=vesa-640x480-75" ADV
  " lowpass=3.73e6",
  "pattern=pinwheel" RGB " ! videodac standard=240p" ADV
  " sync-on=separate lowpass=5.54e6",
  "pattern=white ! videodac" VGA ADV " model=typical oversample=4",
  "pattern=smpte ! videodac" VGA ADV " cable-length=3 cable=vga",
  "pattern=smpte ! videodac" VGA ADV " sync-on=csync",
  "pattern=smpte ! videodac standard=576i" ADV " sync-on=csync",
  "pattern=smpte ! videodac standard=480i sync-on=separate",
  "pattern=smpte ! videodac standard=576i sync-on=separate",
  "pattern=smpte ! videodac standard=1080i60 sync-on=separate",
  "pattern=smpte ! videodac" VGA " unit=milliamps sync-on=separate",
  "pattern=smpte ! videodac" VGA " ladder=\"510 1k 2k 4k\"",
  "pattern=smpte75 ! videodac" VGA " ladder=\"510 1k 2k 4k\"",
};

GST_START_TEST (a_good_board_complies)
{
  g_autoptr (Findings) findings = judge ("%s ! videoadc", good_boards[__i__]);

  expect_clean (findings);
}
GST_END_TEST;

/* Matched at both ends, a cable only softens and weakens. */
GST_START_TEST (a_matched_cable_has_no_echo)
{
  g_autoptr (Findings) findings = judge (
      "pattern=%s ! videodac" VGA " %s cable=rg-6 cable-length=%f ! videoadc",
      __i__ % 3 ? "white" : "gradient", __i__ % 2 ? ADV : "",
      draw (__i__, 5, 60, FALSE));

  expect_no_cause (findings);
}
GST_END_TEST;

typedef float (*Paint) (guint x, guint y, guint channel);

static float
hum_bars (guint x, guint y, guint channel)
{
  return 0.35f + 0.1f * sinf ((float) y / 40);
}

static float
tilted (guint x, guint y, guint channel)
{
  return 0.7f * expf ((float) y / -300);
}

static float
ghosted (guint x, guint y, guint channel)
{
  return (x > 500 && x < 610 ? 0.55f : 0) + (x > 520 && x < 630 ? 0.14f : 0);
}

static float
rippled (guint x, guint y, guint channel)
{
  return 0.35f + 0.05f * sinf ((float) (y * 800 + x) / 40);
}

static float
in_a_window (guint x, guint y, guint channel)
{
  return x >= 8 && x < 600 && y >= 3 && y < 440 ? 0.7f : 0;
}

static float
sepia (guint x, guint y, guint channel)
{
  return (float) x / 640 * (channel == VDAC_BPB ? 0.4f : 0.7f);
}

static float
without_blue (guint x, guint y, guint channel)
{
  return channel == VDAC_BPB ? 0 : (float) ((x ^ y) & 15) / 15 * 0.7f;
}

static float
dimly_framed (guint x, guint y, guint channel)
{
  return x < 637 ? 0.6f : 0.1f;
}

/* Eight bars, on a pedestal. */
static float
raised_bars (guint x, guint y, guint channel)
{
  static const guint8 lit[] = { 0x0f, 0x55, 0x33 };

  return lit[channel] >> x / 80 & 1 ? 0.7f : 0.052f;
}

static const Paint pictures[] = { dimly_framed, raised_bars, hum_bars, tilted,
  ghosted, rippled, in_a_window, sepia, without_blue };

/* VESA DMT puts the picture 144 pixels and 35 lines after the syncs. */
static Findings *
judge_painting (Paint paint, const char *sync_on)
{
  g_autoptr (Signal) signal =
      signal_new ("pattern=black ! videodac" VGA ADV " sync-on=%s", sync_on);

  for (guint i = 0; i < signal->n_samples; i++) {
    const guint x = i % 800 - 144, y = i / 800 % 525 - 35;

    for (guint c = 0; c < 3 && x < 640 && y < 480; c++)
      SAMPLE (signal, i, c) += paint (x, y, c);
  }
  return signal_judge (signal, "");
}

GST_START_TEST (a_picture_is_no_fault)
{
  g_autoptr (Findings) wires = judge_painting (pictures[__i__], "separate");
  g_autoptr (Findings) green = judge_painting (pictures[__i__], "green");

  expect_clean (wires);
  expect_clean (green);
}
GST_END_TEST;

/* Bursts of bits on lines 8 to 21, in a composite signal. */
GST_START_TEST (teletext_is_no_picture)
{
  g_autoptr (Signal) signal =
      signal_new ("pattern=white ! videodac standard=576i");

  for (guint i = 0; i < signal->n_samples; i++) {
    const gboolean is_bit = i >= 7 * 864 && i < 21 * 864 && i % 864 > 150 &&
        i % 864 < 830 && (i * i / 7 & 2);

    signal->samples[i] = SAMPLE (signal, i, 0) + (is_bit ? 0.46f : 0);
  }
  signal->channels = 1;
  gst_caps_set_simple (signal->caps, "channels", G_TYPE_INT, 1, NULL);

  g_autoptr (Findings) findings = signal_judge (signal, "");
  expect_clean (findings);
}
GST_END_TEST;

/* 227.5 cycles a line, so its phase alternates. */
GST_START_TEST (a_colour_burst_is_no_ripple)
{
  g_autoptr (Signal) signal =
      signal_new ("pattern=white ! videodac standard=480i");

  for (guint i = 0; i < signal->n_samples; i++) {
    const gboolean is_burst =
        i % 858 >= 72 && i % 858 < 106 && i / 858 % 525 % 263 > 9;

    signal->samples[i] = SAMPLE (signal, i, 0) +
        (is_burst ? 0.143f * (float) sin (2 * G_PI * 227.5 / 858 * i) : 0);
  }
  signal->channels = 1;
  gst_caps_set_simple (signal->caps, "channels", G_TYPE_INT, 1, NULL);

  g_autoptr (Findings) findings = signal_judge (signal, "");
  expect_clean (findings);
}
GST_END_TEST;

GST_START_TEST (black_edges_count_into_the_porches)
{
  g_autoptr (Findings) findings = judge_painting (in_a_window, "separate");

  assert_near (field (findings, "front-porch") * 25.175e6, 16 + 40, 0.01);
  assert_near (field (findings, "back-porch") * 25.175e6, 48 + 8, 0.01);
  assert_near (field (findings, "v-front-porch"), 10 + 40, 0);
  assert_near (field (findings, "v-back-porch"), 33 + 3, 0);
}
GST_END_TEST;

GST_START_TEST (a_black_picture_has_no_porches)
{
  g_autoptr (Findings) findings =
      judge ("pattern=black ! videodac" VGA " ! videoadc");

  expect_clean (findings);
  fail_if (gst_structure_has_field (findings->message, "front-porch"));
  fail_if (gst_structure_has_field (findings->message, "v-back-porch"));
  assert_near (field (findings, "v-sync-lines"), 2, 0);
}
GST_END_TEST;

static Suite *
clean_suite (void)
{
  Suite *suite = suite_create ("clean");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, no_raster_has_a_cause, 0, (int) vdac_raster_count ());
  tcase_add_loop_test (
      tcase, no_chip_has_a_cause_in_any_model, 0, (int) vdac_chip_count ());
  add_row_test (tcase, a_good_board_complies, good_boards);
  add_seeded_test (tcase, a_matched_cable_has_no_echo);
  add_row_test (tcase, a_picture_is_no_fault, pictures);
  tcase_add_test (tcase, teletext_is_no_picture);
  tcase_add_test (tcase, a_colour_burst_is_no_ripple);
  tcase_add_test (tcase, black_edges_count_into_the_porches);
  tcase_add_test (tcase, a_black_picture_has_no_porches);
  return suite;
}

GST_CHECK_MAIN (clean);

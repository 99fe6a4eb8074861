/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sync on wires of its own. */

#include "found.h"
#include "picture.h"

/* 640x480 as a counter makes it: from pixel 0,0, with V changing at pixel 0. */
typedef struct
{
  guint channels;
  gboolean h_positive, v_positive;
  VdacSerration gate; /* of composite sync: an AND gives none */
  double logic_volts, white_volts;
  guint first_pixel, n_pixels;
  double rate_hz;
} Design;

#define LINE 800
#define FRAME (LINE * 525)

static Wave *
simulate (const Design *design)
{
  Wave *wave = wave_new (design->n_pixels, design->channels, design->rate_hz);
  const guint n_video = vdac_video_channels (design->channels);

  for (guint i = 0; i < design->n_pixels; i++) {
    const guint x = (design->first_pixel + i) % LINE;
    const guint y = (design->first_pixel + i) % FRAME / LINE;
    const gboolean h = x >= 656 && x < 752, v = y >= 490 && y < 492;
    const gboolean composite =
        design->gate == VDAC_SERRATION_XOR ? h != v : h || v;
    float *sample = wave->samples + (gsize) i * design->channels;

    for (guint c = 0; c < n_video && x < 640 && y < 480; c++)
      sample[c] = (float) (design->white_volts * ((x + y + c) % 8) / 7);
    sample[n_video] = (float) design->logic_volts *
        (float) ((design->channels == 5 ? h : composite) == design->h_positive);
    if (design->channels == 5)
      sample[4] =
          (float) design->logic_volts * (float) (v == design->v_positive);
  }
  return wave;
}

static void
expect_design (const VdacFrame *frame, const Design *design)
{
  const gboolean separate = design->channels == 5;

  fail_unless_equals_int (frame->n_lines, 525);
  fail_unless_equals_int (frame->sync_source,
      separate ? VDAC_SYNC_SEPARATE_WIRES : VDAC_SYNC_COMPOSITE_WIRE);
  fail_if (frame->inverted);
  assert_near (frame->line_samples, LINE, 1e-6);
  assert_near (frame->sync_samples, 96, 1e-3);
  assert_near (frame->h_wire.active - frame->h_wire.idle,
      design->logic_volts * (design->h_positive ? 1 : -1), 1e-5);
  if (separate)
    assert_near (frame->v_wire.active - frame->v_wire.idle,
        design->logic_volts * (design->v_positive ? 1 : -1), 1e-5);
  fail_unless_equals_int (
      frame->serration, separate ? VDAC_SERRATION_NORMAL : design->gate);
  assert_near (frame->vertical_syncs[0].start, 144.0 / LINE, 1e-4);
  assert_near (frame->vertical_syncs[0].length, 2, 1e-4);
  assert_near (frame->levels[0].peak, design->white_volts, 1e-5);
}

/* A testbench's clock is often not the real one. */
GST_START_TEST (a_simulation_locks)
{
  static const double rates_hz[] = { 25.175e6, 25.175e6, 500e6, 1e6 };
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  Design design = {
    .channels = (const guint[]){ 5, 4, 2 }[__i__ % 3],
    .h_positive = g_rand_boolean (random),
    .v_positive = g_rand_boolean (random),
    .gate = __i__ % 2 ? VDAC_SERRATION_XOR : VDAC_SERRATION_NONE,
    .logic_volts = g_rand_double_range (random, 1, 5),
    .white_volts = g_rand_boolean (random) ? 0.7 : 0,
    .first_pixel = __i__ < 6 ? 0 : g_rand_int_range (random, 0, 480 * LINE),
    .rate_hz = rates_hz[__i__ / 3 % 4],
  };
  const gboolean is_real = design.rate_hz == rates_hz[0];

  for (guint n = is_real ? 1 : 2; n <= 3; n++) {
    design.n_pixels = n * FRAME;
    g_autoptr (Wave) wave = simulate (&design);
    const Found found = separate (wave);

    expect_frames (
        &found, MAX (n - 1, 1), is_real ? "vesa-640x480-60" : "unknown");
    expect_design (&found.frames[0], &design);
    assert_near (found.starts[0] + design.first_pixel, 489 * LINE + 656, 1e-3);
  }
}
GST_END_TEST;

/* Polarities are those of VESA DMT and CEA-861. */
static const struct
{
  const char *standard;
  gboolean h_positive, v_positive;
} standards[] = {
  { "480i", FALSE, FALSE },
  { "576i", FALSE, FALSE },
  { "480p", FALSE, FALSE },
  { "720p60", TRUE, TRUE },
  { "vesa-800x600-60", TRUE, TRUE },
  { "vesa-720x400-70", FALSE, TRUE },
};

GST_START_TEST (our_own_wires_lock_through_noise)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  for (guint separate = 0; separate < 2; separate++) {
    g_autofree char *dac =
        g_strdup_printf ("variant=adv7123 standard=%s sync-on=%s",
            standards[__i__].standard, separate ? "separate" : "csync");
    g_autoptr (Wave) wave = wave_from_dac (2, "", dac);

    wave_distort (wave, 1, g_rand_double (random), 0.07, random);
    const Found found = separate_with (wave, 9999, (VdacFramerConfig){ 0 });
    const VdacFrame *frame = &found.frames[1];
    expect_frames (&found, 2, standards[__i__].standard);
    assert_near (found.starts[1], (double) wave->n_samples / 2, 0.05);
    fail_unless_equals_int (vdac_wire_is_positive (&frame->h_wire),
        separate && standards[__i__].h_positive);
    if (separate)
      fail_unless_equals_int (
          vdac_wire_is_positive (&frame->v_wire), standards[__i__].v_positive);
  }
}
GST_END_TEST;

GST_START_TEST (the_picture_comes_back)
{
  const Design design = { .channels = (const guint[]){ 5, 4, 2 }[__i__],
    .logic_volts = 3.3,
    .white_volts = 0.7,
    .n_pixels = 2 * FRAME,
    .rate_hz = 25.175e6 };
  g_autoptr (Wave) wave = simulate (&design);
  g_autoptr (TestRun) run = wave_play (wave, 1 << 20, "videoadc ! " TEST_SINK);
  g_autoptr (Picture) picture = picture_from_run (run, 0);
  const gboolean grey = design.channels == 2;

  /* Green is channel 0, and component 1. */
  for (int y = 0; y < 480; y += 479) {
    for (int x = 0; x < 640; x++)
      assert_near (picture_code (picture, !grey, x, y),
          (x + y) % 8 / 7.0 * (grey ? 65535 : 1023), 0.5);
  }
}
GST_END_TEST;

/* An oscilloscope's fourth channel need not be connected. */
GST_START_TEST (a_dead_wire_leaves_sync_in_the_video)
{
  g_autoptr (Wave) video = wave_from_dac (1, "", "standard=576i");
  g_autoptr (Wave) wave = wave_new (video->n_samples, 4, video->rate_hz);

  for (gsize i = 0; i < video->n_samples; i++)
    memcpy (wave->samples + 4 * i, video->samples + 3 * i, 3 * sizeof (float));
  const Found found = separate (wave);
  expect_frames (&found, 1, "576i");
  fail_unless_equals_int (found.frames[0].sync_source, VDAC_SYNC_IN_VIDEO);
}
GST_END_TEST;

static Suite *
wires_suite (void)
{
  Suite *suite = suite_create ("wires");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, a_simulation_locks, 0, 15);
  add_row_test (tcase, our_own_wires_lock_through_noise, standards);
  tcase_add_loop_test (tcase, the_picture_comes_back, 0, 3);
  tcase_add_test (tcase, a_dead_wire_leaves_sync_in_the_video);
  return suite;
}

GST_CHECK_MAIN (wires);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The clamp, and the readout of levels. */

#include "screen.h"

/* Two frames of PAL at 350 mV, on 100 mV of 50 Hz hum from peak to peak. */
static GstBuffer *
humming (double phase)
{
  GstBuffer *both = gst_buffer_append (pal_frame (0.35f), pal_frame (0.35f));
  GstMapInfo map;

  fail_unless (gst_buffer_map (both, &map, GST_MAP_READWRITE));
  for (gsize i = 0; i < 2 * PAL_FRAME; i++)
    ((float *) map.data)[i] +=
        (float) (0.05 * sin (phase + 2 * G_PI * 50 * (double) i / 13.5e6));
  gst_buffer_unmap (both, &map);
  return both;
}

/* How thick the picture's trace is, in millivolts. */
static double
thickness_mv (const Screen *screen)
{
  const double zero = screen_find_level (screen, "0");
  const double per_mv = (zero - screen_find_level (screen, "700")) / 700;
  Box box = screen_pane (screen, 0), found;

  box.left = box.right = box.left + (box.right - box.left) * 7 / 10;
  box.bottom = (int) (zero - 200 * per_mv);
  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY, box, &found));
  assert_near ((zero - (found.top + found.bottom + 1) / 2.0) / per_mv, 350, 5);
  return (found.bottom - found.top - 1) / per_mv;
}

/* Within a line, that hum moves by 1 mV. */
GST_START_TEST (test_only_the_fast_clamp_takes_out_hum)
{
  g_autoptr (Screen) slow =
      screen_shoot_samples (PAL_CAPS, humming (2 * __i__), "", NORMAL);
  g_autoptr (Screen) fast = screen_shoot_samples (
      PAL_CAPS, humming (2 * __i__), "restore=fast", NORMAL);

  assert_near (thickness_mv (slow), 100, 4);
  assert_near (thickness_mv (fast), 2, 3);
  screen_find (fast, VDAC_COLOUR_MARK_TEXT, "FAST CLAMP");
}
GST_END_TEST;

GST_START_TEST (test_without_a_clamp_levels_count_from_0_v)
{
  g_autoptr (Screen) screen = screen_shoot_samples (PAL_CAPS,
      samples_scale (pal_frame (0.7f), 1, 0.5), "restore=off line=100", NORMAL);
  const Box pane = screen_pane (screen, 0);
  Box found;

  screen_find (screen, VDAC_COLOUR_GY, "Y 1200 to 1200 mV");
  screen_find (screen, VDAC_COLOUR_TEXT, "SYNC −300 mV");
  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY, pane, &found));
  assert_near (
      found.top + 1, screen_find (screen, VDAC_COLOUR_DIM_TEXT, "1200").y, 2);
  assert_near (
      found.bottom, screen_find (screen, VDAC_COLOUR_DIM_TEXT, "200").y, 2);
  fail_if (screen_trace_box (screen, VDAC_COLOUR_ILLEGAL, pane, &found));
}
GST_END_TEST;

/* 7.5 % of 700 mV. */
GST_START_TEST (test_setup_marks_black)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=black") "standard=480i setup=7.5 ! videodacscope "
                                "setup=7.5 channels=gy line=100 ! " NORMAL);

  assert_near (screen_trace_level (screen, screen_pane (screen, 0), 700),
      screen_find_level (screen, "52.5"), 1);
  screen_find (screen, VDAC_COLOUR_MARK_TEXT, "BLACK");
}
GST_END_TEST;

static const struct
{
  const char *picture, *standard;
} unused[] = {
  { "width=720, height=480", "480i" },
  { "width=720, height=486", "480i" },
  { "width=704, height=480", "480i" },
  { "width=704, height=576", "576i" },
  { "width=720, height=480, interlace-mode=interleaved, "
    "field-order=top-field-first",
      "480i" },
  { "width=720, height=480, interlace-mode=interleaved, "
    "field-order=bottom-field-first",
      "480i" },
};

GST_START_TEST (test_unused_rows_and_columns_do_not_count)
{
  g_autoptr (Screen) screen = screen_shoot (
      "videotestsrc num-buffers=2 pattern=white ! video/x-raw, format=Y444, %s "
      "! videodac standard=%s ! videodacscope mode=%s ! " SMALL,
      unused[__i__].picture, unused[__i__].standard,
      __i__ % 2 ? "vector" : "waveform");

  screen_find (screen, VDAC_COLOUR_GY, "Y 700 to 700 mV");
}
GST_END_TEST;

/* From the second frame on, the views find the levels as they draw. */
GST_START_TEST (test_the_readout_misses_no_sample)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const guint samples[] = { 132, 851, g_rand_int_range (rand, 132, 852) };
  GstBuffer *frame = pal_frame (0.1f);

  /* Data before the picture does not count, and must hide nothing. */
  for (guint i = 132; i < 852; i += 2)
    pal_set (frame, 333 + __i__ % 3, i, 1, 0.6f);
  pal_set (frame, g_rand_int_range (rand, 336, 622), samples[MIN (__i__, 2)], 1,
      0.55f);
  g_autoptr (Screen) screen = screen_shoot_samples (
      PAL_CAPS, gst_buffer_append (pal_frame (0.1f), frame), "", SMALL);
  screen_find (screen, VDAC_COLOUR_GY, "Y 0 to 550 mV");
}
GST_END_TEST;

GST_START_TEST (test_a_small_picture_reads_all_channels)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=smpte100") "variant=ths8133b standard=720p60 ! "
                                   "videodacscope ! video/x-raw, format=BGRx, "
                                   "width=320, height=240");

  screen_find (screen, VDAC_COLOUR_TEXT, "SYNC −300 mV");
  screen_find (screen, VDAC_COLOUR_GY, "Y 51…700");
  screen_find (screen, VDAC_COLOUR_BPB, "Pb −350…350");
  screen_find (screen, VDAC_COLOUR_RPR, "Pr −350…350");
}
GST_END_TEST;

GST_START_TEST (test_a_notice_shows_no_levels)
{
  g_autoptr (Screen) screen =
      screen_shoot_samples (PAL_CAPS, pal_frame (0.5f), "line=626", SMALL);
  guint n_written = 0;

  for (int y = screen->height - 20; y < screen->height; y++) {
    for (int x = 0; x < screen->width; x++)
      n_written += screen_pixel (screen, x, y) != VDAC_COLOUR_BAR;
  }
  fail_unless_equals_int (n_written, 0);
}
GST_END_TEST;

static Suite *
scope_levels_suite (void)
{
  Suite *suite = suite_create ("scope-levels");
  TCase *tcase = screen_add_case (suite);

  tcase_add_loop_test (tcase, test_only_the_fast_clamp_takes_out_hum, 0, 3);
  tcase_add_test (tcase, test_without_a_clamp_levels_count_from_0_v);
  tcase_add_test (tcase, test_setup_marks_black);
  add_row_test (tcase, test_unused_rows_and_columns_do_not_count, unused);
  tcase_add_loop_test (tcase, test_the_readout_misses_no_sample, 0, 6);
  tcase_add_test (tcase, test_a_small_picture_reads_all_channels);
  tcase_add_test (tcase, test_a_notice_shows_no_levels);
  return suite;
}

GST_CHECK_MAIN (scope_levels);

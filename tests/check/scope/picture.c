/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The monitor's picture, and the overview. */

#include "screen.h"

static void
assert_colour (guint32 pixel, guint32 expected)
{
  for (int shift = 0; shift < 24; shift += 8)
    fail_unless (abs ((int) (pixel >> shift & 0xff) -
                     (int) (expected >> shift & 0xff)) <= 4,
        "%06x is not %06x", pixel, expected);
}

/* Yellow to blue at 75 %. */
static const guint32 bars[] = { 0xbfbf00, 0x00bfbf, 0x00bf00, 0xbf00bf,
  0xbf0000, 0x0000bf };

static const struct
{
  const char *dac, *scope;
} sources[] = {
  { "standard=576i", "" },
  { "standard=720p60", "" },
  { "standard=480i setup=7.5", "setup=7.5" },
  { "standard=480i setup=7.5 input-mode=gbr-444", "setup=7.5" },
  { "standard=576p oversample=3 unit=milliamps", "restore=fast" },
  { "standard=vesa-640x480-60 sync-on=separate", "" },
  { "standard=480p sync-on=csync", "" },
};

GST_START_TEST (test_bars_have_their_colours)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=smpte75") "%s ! videodacscope mode=picture %s ! " SMALL,
      sources[__i__].dac, sources[__i__].scope);
  const Box pane = screen_pane (screen, 0);

  /* Blanking is the first fifth or so, and then come seven bars. */
  for (guint i = 0; i < G_N_ELEMENTS (bars); i++)
    assert_colour (
        screen_pixel (screen,
            pane.left + (pane.right - pane.left) * (0.355 + 0.116 * i),
            (pane.top + pane.bottom) / 2.0),
        bars[i]);
}
GST_END_TEST;

static guint32
pixel_at (const Screen *screen, double us, guint row)
{
  const Box pane = screen_pane (screen, 0);
  const double zero = screen_find_x (screen, "0");

  return screen_pixel (screen,
      zero + (screen_find_x (screen, "40") - zero) * us / 40,
      pane.top + (pane.bottom + 1 - pane.top) * (row + 0.5) / 625);
}

static gboolean
is_tinted (guint32 pixel)
{
  return pixel >> 16 > (pixel & 0xff) + 40;
}

/* BT.470: sync lasts 4.7 µs, and the picture starts at 10.5 µs. Lines 100 and
 * 413 are neighbours on the screen. */
GST_START_TEST (test_sync_and_blanking_are_around_the_picture)
{
  GstBuffer *frame = pal_frame (0);

  for (guint line = 100; line < 103; line++) {
    pal_set (frame, line, 380, 50, 0.7f);
    pal_set (frame, line + 313, 380, 50, 0.7f);
  }
  g_autoptr (Screen) screen =
      screen_shoot_samples (PAL_CAPS, frame, "mode=picture", NORMAL);
  const guint32 porch = pixel_at (screen, 7, 300);

  fail_unless (is_tinted (pixel_at (screen, 4.5, 300)));
  fail_if (is_tinted (pixel_at (screen, 4.9, 300)));
  fail_unless (is_tinted (pixel_at (screen, 20, 2)), "no broad pulse");
  fail_unless (porch > 0x101010 && porch < 0x606060 && !is_tinted (porch));
  assert_colour (pixel_at (screen, 30, 30), porch);
  assert_colour (pixel_at (screen, 11, 300), 0);
  assert_colour (pixel_at (screen, 30, 200), 0xffffff);
  assert_colour (pixel_at (screen, 30, 210), 0);
  assert_colour (pixel_at (screen, 33, 200), 0);
}
GST_END_TEST;

GST_START_TEST (test_a_small_picture_loses_no_line)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  GstBuffer *frame = pal_frame (0);

  pal_set (frame, g_rand_int_range (rand, 40, 290), 132, 720, 0.7f);
  g_autoptr (Screen) screen =
      screen_shoot_samples (PAL_CAPS, frame, "mode=picture", SMALL);
  const Box pane = screen_pane (screen, 0);
  const double height = pane.bottom + 1 - pane.top;
  double light = 0;

  for (int y = pane.top + (int) (height / 10); y < pane.bottom - 5; y++)
    light += screen_pixel (screen, (pane.left + pane.right) / 2.0, y) & 0xff;
  assert_near (light, 255 * height / 625, 2);
}
GST_END_TEST;

static gboolean
has_colour (const Screen *screen, guint32 colour)
{
  int n = 0;

  for (int i = 0; i < screen->width * screen->height; i++)
    n += screen->pixels[i] == colour;
  return n > screen->width;
}

static const struct
{
  const char *dac;
  gboolean complies;
} verdicts[] = { { "", TRUE }, { "load=75", FALSE },
  { "sync-on=none", FALSE } };

GST_START_TEST (test_the_overview_has_four_parts)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=smpte75") "standard=576i %s ! videodacscope "
                                  "mode=overview ! " NORMAL,
      verdicts[__i__].dac);

  fail_unless_equals_int (
      has_colour (screen, VDAC_COLOUR_GOOD), verdicts[__i__].complies);
  fail_unless_equals_int (
      has_colour (screen, VDAC_COLOUR_WARNING), !verdicts[__i__].complies);
  screen_find (screen, VDAC_COLOUR_DIM_TEXT, "L100");
  screen_find (screen, VDAC_COLOUR_MARK_TEXT, "WHITE");
  screen_find (screen, VDAC_COLOUR_DIM_TEXT, "Pr");
  if (verdicts[__i__].complies)
    screen_find (screen, VDAC_COLOUR_TEXT, "15.625 kHz");
  fail_unless_equals_int (screen_says (screen, VDAC_COLOUR_TEXT, "•"),
      strstr (verdicts[__i__].dac, "load") != NULL);
}
GST_END_TEST;

#define MODELINE "modeline=\"6.7 320 336 368 426 240 244 247 262\" "

static const struct
{
  const char *dac, *scope;
  gboolean complies;
} expectations[] = {
  { MODELINE, MODELINE, TRUE },
  { "standard=576p", "standard=576p", TRUE },
  { "standard=576p", "standard=480p", FALSE },
};

GST_START_TEST (test_the_overview_judges_against_what_is_expected)
{
  g_autoptr (Screen) screen = screen_shoot (
      "videotestsrc num-buffers=3 pattern=white ! videodac %s ! videodacscope "
      "mode=overview %s ! " SMALL,
      expectations[__i__].dac, expectations[__i__].scope);

  fail_unless_equals_int (
      has_colour (screen, VDAC_COLOUR_GOOD), expectations[__i__].complies);
}
GST_END_TEST;

static Suite *
scope_picture_suite (void)
{
  Suite *suite = suite_create ("scope-picture");
  TCase *tcase = screen_add_case (suite);

  add_row_test (tcase, test_bars_have_their_colours, sources);
  tcase_add_test (tcase, test_sync_and_blanking_are_around_the_picture);
  tcase_add_loop_test (tcase, test_a_small_picture_loses_no_line, 0, 4);
  add_row_test (tcase, test_the_overview_has_four_parts, verdicts);
  add_row_test (
      tcase, test_the_overview_judges_against_what_is_expected, expectations);
  return suite;
}

GST_CHECK_MAIN (scope_picture);

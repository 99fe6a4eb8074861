/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Vector, lightning and diamond. */

#include "screen.h"

#define N_BARS 6
#define NO_HINTS                                                  \
  " ! capssetter replace=true caps=\"audio/x-raw, format=F32LE, " \
  "layout=interleaved, "                                          \
  "rate=13500000, channels=3\""

/* 100 % bars, yellow to blue, as Y, Pb and Pr in millivolts, by the equations
 * of ITU-R BT.709 and BT.601. */
static const double bt709[N_BARS][3] = {
  { 649.5, -350.0, 32.1 },
  { 551.2, 80.2, -350.0 },
  { 500.6, -269.8, -317.9 },
  { 199.4, 269.8, 317.9 },
  { 148.8, -80.2, 350.0 },
  { 50.5, 350.0, -32.1 },
};
static const double bt601[N_BARS][3] = {
  { 620.2, -350.0, 56.9 },
  { 490.7, 118.1, -350.0 },
  { 410.9, -231.9, -293.1 },
  { 289.1, 231.9, 293.1 },
  { 209.3, -118.1, 350.0 },
  { 79.8, 350.0, -56.9 },
};

static const struct
{
  const char *source, *matrix;
  const double (*bars)[3];
  double level;
} signals[] = {
  { PATTERN ("pattern=smpte100") "standard=720p60", "BT.709", bt709, 1 },
  { PATTERN ("pattern=smpte75") "standard=720p60", "BT.709", bt709, 0.75 },
  { PATTERN ("pattern=smpte100") "standard=576i", "BT.601", bt601, 1 },
  { PATTERN ("pattern=smpte75") "standard=480i", "BT.601", bt601, 0.75 },
  { PATTERN ("pattern=smpte75") "standard=576i input-mode=gbr-444", "BT.601",
      bt601, 0.75 },
  { PATTERN ("pattern=smpte75") "standard=576i" NO_HINTS, "BT.601", bt601,
      0.75 },
  { PATTERN ("pattern=smpte75") "standard=576i input-mode=gbr-444" NO_HINTS,
      "BT.601", bt601, 0.75 },
};

static Spot
centre_of (const Screen *screen)
{
  const Box pane = screen_pane (screen, 0);

  return (Spot){ (pane.left + pane.right + 1) / 2.0,
    (pane.top + pane.bottom + 1) / 2.0 };
}

static gboolean
is_target (const Screen *screen, Spot p)
{
  return screen_pixel (screen, p.x, p.y) == VDAC_COLOUR_TARGET;
}

/* Pixels from @p to the side of a box, or 0 if there is none near. */
static int
reach (const Screen *screen, Spot p, int dx, int dy)
{
  for (int i = 1; i < 9; i++) {
    if (is_target (screen, (Spot){ p.x + i * dx, p.y + i * dy }))
      return i;
  }
  return 0;
}

/* Pixels to a millivolt, by the ticks on the empty graticule's upper and right
 * arm, which are 100 mV apart. */
static Spot
find_scale (const Screen *empty)
{
  const Spot c = centre_of (empty);
  int x = 0, y = 0;

  for (int ticks = 0; ticks < 3;)
    ticks += screen_pixel (empty, c.x + ++x, c.y + 2) == VDAC_COLOUR_FRAME;
  for (int ticks = 0; ticks < 3;)
    ticks += screen_pixel (empty, c.x + 2, c.y - ++y) == VDAC_COLOUR_FRAME;
  return (Spot){ x / 300.0, y / 300.0 };
}

/* The graticule alone: the line is blanked. */
static Screen *
shoot_empty (const char *source, const char *mode)
{
  return screen_shoot (
      "%s ! videodacscope mode=%s line=10 ! " NORMAL, source, mode);
}

static gboolean
is_dot (const Screen *screen, Spot p)
{
  return screen_light (screen, VDAC_COLOUR_GY, p.x, p.y) > 220;
}

/* There is a box of 14 mV about @p, and the beam dwells inside it. */
static void
check_target (const Screen *screen, const Screen *empty, Spot p, Spot scale)
{
  const int left = reach (empty, p, -1, 0), right = reach (empty, p, 1, 0);
  const int up = reach (empty, p, 0, -1), down = reach (empty, p, 0, 1);
  gboolean found = FALSE;

  fail_unless (left && right && up && down, "no box at %g, %g", p.x, p.y);
  assert_near (left + right, 14 * scale.x, 1);
  assert_near (up + down, 14 * scale.y, 1);
  for (int dy = 1 - up; dy < down; dy++) {
    for (int dx = 1 - left; dx < right; dx++)
      found |= is_dot (screen, (Spot){ p.x + dx, p.y + dy });
  }
  fail_unless (found, "the box at %g, %g is empty", p.x, p.y);
}

GST_START_TEST (test_bars_land_in_their_vector_boxes)
{
  g_autoptr (Screen) empty = shoot_empty (signals[__i__].source, "vector");
  g_autoptr (Screen) screen = screen_shoot (
      "%s ! videodacscope mode=vector ! " NORMAL, signals[__i__].source);
  const Spot c = centre_of (empty), scale = find_scale (empty);
  const double level = signals[__i__].level;

  fail_unless (screen_says (screen, VDAC_COLOUR_TEXT, signals[__i__].matrix));
  for (guint i = 0; i < N_BARS; i++) {
    const double x = signals[__i__].bars[i][1] * scale.x;
    const double y = -signals[__i__].bars[i][2] * scale.y;

    check_target (
        screen, empty, (Spot){ c.x + x * level, c.y + y * level }, scale);
    fail_if (is_dot (screen, (Spot){ c.x + x * 0.875, c.y + y * 0.875 }));
  }
}
GST_END_TEST;

GST_START_TEST (test_bars_land_in_their_lightning_boxes)
{
  g_autoptr (Screen) empty = shoot_empty (signals[__i__].source, "lightning");
  g_autoptr (Screen) screen = screen_shoot (
      "%s ! videodacscope mode=lightning ! " NORMAL, signals[__i__].source);
  const Spot c = centre_of (empty), scale = find_scale (empty);
  const double level = signals[__i__].level;

  for (guint i = 0; i < N_BARS; i++) {
    const double *bar = signals[__i__].bars[i];
    const double y = bar[0] * level * scale.y;

    check_target (screen, empty,
        (Spot){ c.x + bar[1] * level * scale.x, c.y - y }, scale);
    /* Blue's two boxes overlap in the lower half. */
    if (i != N_BARS - 1)
      check_target (screen, empty,
          (Spot){ c.x + bar[2] * level * scale.x, c.y + y }, scale);
  }
}
GST_END_TEST;

static const char *const with_setup[] = { "", "input-mode=gbr-444" };

/* The bars' dots are where they are without setup, which is in their boxes. */
GST_START_TEST (test_setup_puts_bars_back_in_their_boxes)
{
  static const char *const modes[] = { "lightning", "vector", "diamond" };
  const char *line = PATTERN (
      "pattern=smpte75") "standard=480i setup=%s %s ! "
                         "videodacscope mode=%s setup=%s line=100 ! " SMALL;
  const char *dac = with_setup[__i__ % 2], *mode = modes[__i__ / 2];
  g_autoptr (Screen) plain = screen_shoot (line, "0", dac, mode, "0");
  g_autoptr (Screen) lifted = screen_shoot (line, "7.5", dac, mode, "7.5");
  const Box pane = screen_pane (plain, 0);
  Box found;
  int n_dots = 0;

  for (int y = pane.top + 1; y < pane.bottom; y++) {
    for (int x = pane.left + 1; x < pane.right; x++) {
      if (screen_light (plain, VDAC_COLOUR_GY, x, y) <= 245)
        continue;
      n_dots++;
      fail_unless (screen_trace_box (lifted, VDAC_COLOUR_GY,
                       (Box){ x - 1, y - 1, x + 1, y + 1 }, &found),
          "no dot at %d, %d", x, y);
    }
  }
  fail_unless (n_dots >= 7);
}
GST_END_TEST;

/* At twice the size, Pb and Pr of 25 % are where those of 50 % were. */
GST_START_TEST (test_gain_magnifies_the_vector)
{
  const char *line = PATTERN (
      "pattern=solid-color foreground-color=%s") "standard=576i ! "
                                                 "videodacscope mode=vector "
                                                 "gain=%d line=100 ! " SMALL;
  g_autoptr (Screen) half = screen_shoot (line, "0xff800000", 1);
  g_autoptr (Screen) quarter = screen_shoot (line, "0xff400000", 2);
  Box a, b;

  fail_unless (
      screen_trace_box (half, VDAC_COLOUR_GY, screen_pane (half, 0), &a));
  fail_unless (
      screen_trace_box (quarter, VDAC_COLOUR_GY, screen_pane (quarter, 0), &b));
  fail_unless (a.bottom < centre_of (half).y - 30);
  assert_near (a.left, b.left, 2);
  assert_near (a.top, b.top, 2);
  screen_find (quarter, VDAC_COLOUR_TEXT, "50 mV");
}
GST_END_TEST;

/* BT.601 bars on a raster whose matrix is BT.709. */
GST_START_TEST (test_the_wrong_matrix_misses_the_boxes)
{
  g_autoptr (Screen) empty = shoot_empty (signals[0].source, "vector");
  g_autoptr (Screen) screen = screen_shoot (
      "videotestsrc num-buffers=1 pattern=smpte100 ! video/x-raw, format=Y444, "
      "colorimetry=bt601 ! videodac standard=720p60 code-mapping=raw ! "
      "videodacscope mode=vector ! " NORMAL);
  const Spot c = centre_of (empty), scale = find_scale (empty);

  for (guint i = 0; i < N_BARS; i++)
    fail_if (is_dot (screen,
        (Spot){ c.x + bt709[i][1] * scale.x, c.y - bt709[i][2] * scale.y }));
}
GST_END_TEST;

/* Where each half's trace ends: 1 is the right corner, or the top. */
static const struct
{
  const char *pattern;
  Spot upper, lower;
} corners[] = {
  { "white", { 0, 1 }, { 0, -1 } },
  { "green", { -1, 0.5 }, { -1, -0.5 } },
  { "blue", { 1, 0.5 }, { 0, 0 } },
  { "red", { 0, 0 }, { 1, -0.5 } },
};

GST_START_TEST (test_primaries_sit_on_the_diamonds_corners)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=%s") "standard=576i ! videodacscope mode=diamond "
                             "line=100 ! " NORMAL,
      corners[__i__].pattern);
  const Spot c = centre_of (screen);
  const double height =
      c.y - screen_find (screen, VDAC_COLOUR_MARK_TEXT, "W").y;
  const Spot upper = corners[__i__].upper, lower = corners[__i__].lower;
  Box found;

  fail_unless (screen_trace_box (
      screen, VDAC_COLOUR_GY, screen_pane (screen, 0), &found));
  assert_near (found.top + 2, c.y - upper.y * height, 3);
  assert_near (found.bottom - 1, c.y - lower.y * height, 3);
  assert_near (found.left + 2, c.x + MIN (upper.x, lower.x) * height / 2, 3);
  assert_near (found.right - 1, c.x + MAX (upper.x, lower.x) * height / 2, 3);
  fail_if (screen_trace_box (
      screen, VDAC_COLOUR_ILLEGAL, screen_pane (screen, 0), &found));
}
GST_END_TEST;

/* The -I and +Q patches of SMPTE bars are legal YPbPr, but no RGB colour. */
GST_START_TEST (test_the_diamond_highlights_what_is_out_of_gamut)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN (
          "pattern=%s") "standard=576i ! videodacscope mode=diamond ! " SMALL,
      __i__ ? "smpte" : "smpte100");
  Box found;

  fail_unless_equals_int (screen_trace_box (screen, VDAC_COLOUR_ILLEGAL,
                              screen_pane (screen, 0), &found),
      __i__);
}
GST_END_TEST;

/* Line 100 crosses the bars; line 300, below them, is grey and -I and +Q. */
GST_START_TEST (test_a_selected_line_shows_alone)
{
  g_autoptr (Screen) empty = shoot_empty (signals[2].source, "vector");
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN (
          "") "standard=576i ! videodacscope mode=vector line=%d ! " NORMAL,
      __i__ ? 100 : 300);
  const Spot c = centre_of (empty), scale = find_scale (empty);
  const int x = (int) (c.x + bt601[2][1] * scale.x);
  const int y = (int) (c.y - bt601[2][2] * scale.y);
  Box found;

  fail_unless_equals_int (screen_trace_box (screen, VDAC_COLOUR_GY,
                              (Box){ x - 2, y - 2, x + 2, y + 2 }, &found),
      __i__);
}
GST_END_TEST;

static Suite *
scope_colour_suite (void)
{
  Suite *suite = suite_create ("scope-colour");
  TCase *tcase = screen_add_case (suite);

  add_row_test (tcase, test_bars_land_in_their_vector_boxes, signals);
  tcase_add_loop_test (tcase, test_bars_land_in_their_lightning_boxes, 0, 5);
  tcase_add_test (tcase, test_the_wrong_matrix_misses_the_boxes);
  add_row_test (tcase, test_primaries_sit_on_the_diamonds_corners, corners);
  tcase_add_loop_test (
      tcase, test_the_diamond_highlights_what_is_out_of_gamut, 0, 2);
  tcase_add_loop_test (tcase, test_a_selected_line_shows_alone, 0, 2);
  tcase_add_loop_test (tcase, test_setup_puts_bars_back_in_their_boxes, 0, 6);
  tcase_add_test (tcase, test_gain_magnifies_the_vector);
  return suite;
}

GST_CHECK_MAIN (scope_colour);

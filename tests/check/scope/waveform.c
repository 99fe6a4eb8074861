/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the waveform falls on its graticule. */

#include "screen.h"

#define LUMA "channels=gy "

/* The x of a time in microseconds, by the labels "0" and @label. */
static double
x_of (const Screen *screen, const char *zero, const char *label, double us)
{
  const double origin = screen_find_x (screen, zero);

  return origin +
      (screen_find_x (screen, label) - origin) * us /
      g_ascii_strtod (label, NULL);
}

/* The y of a level in millivolts, by the marks 0 and 700. */
static double
y_of (const Screen *screen, double mv)
{
  const double zero = screen_find_level (screen, "0");

  return zero + (screen_find_level (screen, "700") - zero) * mv / 700;
}

static Screen *
shoot_frame (GstBuffer *frame, const char *settings, const char *caps)
{
  g_autoptr (TestRun) run = test_run_fed (PAL_CAPS,
      (GstBuffer *[]){ frame, NULL },
      "appsrc name=in ! videodacscope %s ! %s ! " TEST_SINK, settings, caps);

  fail_unless_equals_int (run->samples->len, 1);
  return screen_of_run (run, 0);
}

static const struct
{
  const char *dac, *caps;
} whites[] = {
  { "variant=ths8135", NORMAL },
  { "variant=ths8135 range=full", SMALL },
  { "variant=ths8133b", SMALL },
  { "variant=fms3818", SMALL },
  { "clamp=true", SMALL },
  { "unit=milliamps", SMALL },
  { "oversample=3", SMALL },
  { "", "video/x-raw, format=BGRx, width=3840, height=2160" },
};

GST_START_TEST (test_white_sits_on_the_700_mv_line)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN (
          "pattern=white") "standard=576i %s ! videodacscope line=100 ! %s",
      whites[__i__].dac, whites[__i__].caps);
  const Box pane = screen_pane (screen, 0);
  const double middle = (pane.left + pane.right) / 2.0;

  assert_near (screen_trace_level (screen, pane, middle),
      screen_find_level (screen, "700"), 1);
  assert_near (screen_find (screen, VDAC_COLOUR_MARK_TEXT, "WHITE").y,
      screen_find_level (screen, "700"), 1.5);
  fail_unless (screen_says (screen, VDAC_COLOUR_GY, "Y 700 to 700 mV"));
}
GST_END_TEST;

/* SMPTE 274M: 44 samples of 74.25 MHz either side of 0H, and picture from
 * sample 192. */
GST_START_TEST (test_default_shows_the_whole_tri_level_pulse)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=white") "standard=1080i60 ! videodacscope ! "
                                "video/x-raw, format=BGRx");
  const Box pane = screen_pane (screen, 0);

  fail_unless_equals_int (screen->width, 1280);
  fail_unless_equals_int (screen->height, 720);
  fail_unless (screen_says (screen, VDAC_COLOUR_TEXT, "mV"));
  fail_unless (screen_says (screen, VDAC_COLOUR_TEXT, "µs"));
  assert_near (
      screen_trace_level (screen, pane, x_of (screen, "0", "20", -0.75)),
      screen_find_level (screen, "0"), 1);
  assert_near (
      screen_trace_level (screen, pane, x_of (screen, "0", "20", -0.3)),
      screen_find_level (screen, "−300"), 1);
  assert_near (screen_trace_level (screen, pane, x_of (screen, "0", "20", 0.3)),
      screen_find_level (screen, "300"), 1);
  assert_near (pane.right + 1 - pane.left,
      x_of (screen, "0", "20", 29.63) - screen_find_x (screen, "0"), 2);

  Box found;
  const Box top = { pane.left, pane.top, pane.right, (int) y_of (screen, 650) };
  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY, top, &found));
  assert_near (found.left, x_of (screen, "0", "20", 2.586), 2);
  assert_near (found.right, x_of (screen, "0", "20", 28.444), 2);
  fail_unless (screen_trace_box (
      screen, VDAC_COLOUR_BPB, screen_pane (screen, 1), &found));
  fail_unless (screen_trace_box (
      screen, VDAC_COLOUR_RPR, screen_pane (screen, 2), &found));
}
GST_END_TEST;

static const struct
{
  const char *scale, *unit, *white, *sync, *readout;
} scales[] = {
  { "mv", "mV", "700", "−300", "SYNC −300 mV" },
  { "ire", "IRE", "100", "−42.9", "SYNC −42.9 IRE" },
  { "ma", "mA", "18.7", "−8", "SYNC −8.00 mA" },
};

GST_START_TEST (test_scales)
{
  g_autofree char *settings =
      g_strdup_printf ("line=99 scale=%s", scales[__i__].scale);
  g_autoptr (Screen) screen = shoot_frame (pal_frame (0.7f), settings, SMALL);
  const Box pane = screen_pane (screen, 0);

  fail_unless (screen_says (screen, VDAC_COLOUR_TEXT, scales[__i__].unit));
  fail_unless (screen_says (screen, VDAC_COLOUR_TEXT, scales[__i__].readout));
  assert_near (screen_trace_level (screen, pane, x_of (screen, "0", "40", 30)),
      screen_find_level (screen, scales[__i__].white), 1);
  assert_near (screen_trace_level (screen, pane, x_of (screen, "0", "40", 2)),
      screen_find_level (screen, scales[__i__].sync), 1);
}
GST_END_TEST;

GST_START_TEST (test_a_selected_line_shows_alone)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const guint line = g_rand_int_range (rand, 25, 310) + (__i__ % 2 ? 312 : 0);
  const double mv = g_rand_int_range (rand, 30, 600);
  g_autofree char *settings = g_strdup_printf ("line=%u", line);
  g_autofree char *title = g_strdup_printf ("LINE %u", line);
  g_autofree char *peaks = g_strdup_printf ("Y %.0f to %.0f mV", mv, mv);
  GstBuffer *frame = pal_frame (0.65f);

  pal_set (frame, line, 132, 720, (float) mv / 1000);
  g_autoptr (Screen) screen = shoot_frame (frame, settings, SMALL);
  Box pane = screen_pane (screen, 0), found;

  assert_near (screen_trace_level (screen, pane, 300), y_of (screen, mv), 1.5);
  pane.bottom = (int) y_of (screen, mv) - 3;
  fail_if (screen_trace_box (screen, VDAC_COLOUR_GY, pane, &found));
  fail_unless (screen_says (screen, VDAC_COLOUR_MARK_TEXT, title));
  fail_unless (screen_says (screen, VDAC_COLOUR_GY, peaks));
}
GST_END_TEST;

static const char *const whole_sweeps[] = { "line", "two-lines", "field",
  "frame" };

GST_START_TEST (test_a_spike_of_one_sample_is_never_lost)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autofree char *settings = g_strdup_printf ("sweep=%s intensity=%d",
      whole_sweeps[__i__ % G_N_ELEMENTS (whole_sweeps)], __i__ % 3 == 0);
  GstBuffer *frame = pal_frame (0.1f);

  pal_set (frame, g_rand_int_range (rand, 336, 622),
      g_rand_int_range (rand, 132, 852), 1, 0.55f);
  g_autoptr (Screen) screen = shoot_frame (frame, settings, SMALL);
  Box found;

  fail_unless (screen_trace_box (
      screen, VDAC_COLOUR_GY, screen_pane (screen, 0), &found));
  assert_near (found.top + 0.5, y_of (screen, 550), 1.5);
  fail_unless (screen_says (screen, VDAC_COLOUR_GY, "Y 0 to 550 mV"));
}
GST_END_TEST;

GST_START_TEST (test_traces_are_connected_and_graded)
{
  GstBuffer *frame = pal_frame (0.5f);

  for (guint line = 100; line < 103; line++)
    pal_set (frame, line, 132, 720, 0.25f);
  g_autoptr (Screen) screen = shoot_frame (gst_buffer_ref (frame), "", SMALL);
  g_autoptr (Screen) dim = shoot_frame (frame, "intensity=0.2", SMALL);
  const double often = y_of (screen, 500), seldom = y_of (screen, 250);
  const int edge = (int) x_of (screen, "0", "40", 132 / 13.5);
  Box found;

  for (int y = (int) often; y < (int) y_of (screen, 10); y++)
    fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY,
                     (Box){ edge - 1, y, edge + 1, y }, &found),
        "a break at %d", y);

  const int bright = screen_light (screen, VDAC_COLOUR_GY, 301, often);
  const int faint = screen_light (screen, VDAC_COLOUR_GY, 301, seldom);
  fail_unless (faint > 0 && bright > faint + 40, "%d and %d", bright, faint);
  fail_unless (screen_light (dim, VDAC_COLOUR_GY, 301, seldom) < faint - 20);
}
GST_END_TEST;

/* The lengths of the runs in which the trace is at sync level, in µs. */
static GArray *
find_pulses (const Screen *screen, double pixels_per_us)
{
  GArray *pulses = g_array_new (FALSE, FALSE, sizeof (double));
  const Box pane = screen_pane (screen, 0);
  const double y = screen_find_level (screen, "−300");
  int run = 0;

  for (int x = pane.left; x <= pane.right; x++) {
    if ((screen_pixel (screen, x, y) >> 8 & 0xff) > 170) {
      run++;
    } else if (run > 0) {
      const double us = run / pixels_per_us;
      g_array_append_val (pulses, us);
      run = 0;
    }
  }
  return pulses;
}

/* H: line sync, 4.7 µs. E: equalising, 2.3 µs. B: broad, 27.2 µs. */
static const struct
{
  const char *standard;
  guint line;
  const char *pulses;
} intervals[] = {
  { "576i", 0, "HHEEEEEBBBBBEEEEEHH" },
  { "576i", 313, "HHEEEEEBBBBBEEEEEH" },
  { "480i", 0, "HEEEEEEBBBBBBEEEEEEHH" },
};

GST_START_TEST (test_v_sync_shows_every_pulse)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN (
          "pattern=black") "standard=%s ! videodacscope " LUMA
                           "sweep=v-sync line=%u ! "
                           "video/x-raw, format=BGRx, width=2560, height=720",
      intervals[__i__].standard, intervals[__i__].line);
  g_autoptr (GArray) pulses = find_pulses (
      screen, x_of (screen, "0", "200", 1) - screen_find_x (screen, "0"));
  g_autoptr (GString) read = g_string_new (NULL);

  for (guint i = 0; i < pulses->len; i++) {
    const double us = g_array_index (pulses, double, i);
    g_string_append_c (read,
        fabs (us - 27.2) < 1      ? 'B'
            : fabs (us - 4.7) < 1 ? 'H'
            : fabs (us - 2.3) < 1 ? 'E'
                                  : '?');
  }
  fail_unless_equals_string (read->str, intervals[__i__].pulses);
  assert_near (screen_find (screen, VDAC_COLOUR_MARK_TEXT,
                   intervals[__i__].line ? "L313" : "L1")
                   .x,
      screen_find_x (screen, "0"), 1.5);
}
GST_END_TEST;

/* SMPTE 296M: 40 samples of 74.25 MHz either side of 0H. */
GST_START_TEST (test_h_sync_shows_the_pulse_widths)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=black") "standard=720p60 ! videodacscope " LUMA
                                "sweep=h-sync line=100 ! " NORMAL);
  Box low = screen_pane (screen, 0), high = low, found;

  low.top = (int) y_of (screen, -150);
  high.bottom = (int) y_of (screen, 150);
  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY, low, &found));
  assert_near (found.left + 1, x_of (screen, "0.0", "3.0", -0.5387), 2);
  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY, high, &found));
  assert_near (found.left + 1, x_of (screen, "0.0", "3.0", 0), 2);
  assert_near (found.right, x_of (screen, "0.0", "3.0", 0.5387), 2);
}
GST_END_TEST;

/* Five samples across the screen, each one step of a 10-bit DAC up. */
GST_START_TEST (test_single_steps_can_be_read)
{
  GstBuffer *frame = pal_frame (0.35f);

  for (guint i = 0; i < 5; i++)
    pal_set (frame, 50, 270 + i, 1, 0.35f + 0.0007f * (float) i);
  g_autoptr (Screen) screen = shoot_frame (
      frame, "line=50 delay=20 span=0.37037 gain=100 offset=351", NORMAL);
  const Box pane = screen_pane (screen, 0);
  const double y350 = screen_find (screen, VDAC_COLOUR_DIM_TEXT, "350").y;
  const double y355 = screen_find (screen, VDAC_COLOUR_DIM_TEXT, "355").y;

  for (guint i = 0; i < 10; i++) {
    const guint sample = i / 2;
    const double across = (sample + (i % 2 ? 0.95 : 0.05)) / 5;

    assert_near (screen_trace_level (screen, pane,
                     pane.left + across * (pane.right - pane.left)),
        y350 + (y355 - y350) * 0.7 * sample / 5, 1.5);
  }
}
GST_END_TEST;

GST_START_TEST (test_field_and_frame_sweeps)
{
  GstBuffer *frame = pal_frame (0.1f);

  /* 6.36 ms and 31.96 ms into the frame; the second is 11.96 into its field. */
  pal_set (frame, 100, 300, 100, 0.6f);
  pal_set (frame, 500, 300, 100, 0.6f);
  g_autoptr (Screen) screen =
      shoot_frame (frame, __i__ ? "sweep=frame" : "sweep=field", NORMAL);
  Box top = screen_pane (screen, 0), found;

  top.bottom = (int) y_of (screen, 400);
  fail_unless (screen_says (screen, VDAC_COLOUR_TEXT, "ms"));
  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY, top, &found));
  assert_near (found.left + 1, x_of (screen, "0", "10", 6.36), 3);
  assert_near (found.right, x_of (screen, "0", "10", __i__ ? 31.96 : 11.96), 3);
}
GST_END_TEST;

static const struct
{
  float volts;
  guint sample;
  gboolean is_illegal;
} excursions[] = {
  { 0.7f, 400, FALSE },
  { 0.715f, 400, FALSE },
  { -0.014f, 400, FALSE },
  { 0.76f, 400, TRUE },
  { -0.05f, 400, TRUE },
  { -0.05f, 132, TRUE },
  { -0.05f, 851, TRUE },
};

/* Sync and the broad pulses, which are in every picture, are never illegal. */
GST_START_TEST (test_only_illegal_levels_are_highlighted)
{
  GstBuffer *frame = pal_frame (0.3f);
  Box found;

  pal_set (frame, 200, excursions[__i__].sample, 1, excursions[__i__].volts);
  g_autoptr (Screen) screen = shoot_frame (frame, "", SMALL);
  fail_unless_equals_int (screen_trace_box (screen, VDAC_COLOUR_ILLEGAL,
                              screen_pane (screen, 0), &found),
      excursions[__i__].is_illegal);
  if (!excursions[__i__].is_illegal)
    return;

  assert_near ((found.left + found.right + 1) / 2.0,
      x_of (screen, "0", "40", excursions[__i__].sample / 13.5), 2);
  assert_near (excursions[__i__].volts > 0 ? found.top : found.bottom + 1,
      y_of (screen, 1000 * excursions[__i__].volts), 2);
}
GST_END_TEST;

/* 75 ohms double every level. */
GST_START_TEST (test_the_graticule_grows_to_hold_the_signal)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=white") "standard=576i load=75 ! videodacscope " LUMA
                                "line=100 ! " SMALL);
  const Box pane = screen_pane (screen, 0);
  Box found;

  fail_unless (screen_trace_box (screen, VDAC_COLOUR_ILLEGAL, pane, &found));
  assert_near (found.top + 1, y_of (screen, 1400), 2);
  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY, pane, &found));
  assert_near (found.bottom, y_of (screen, -600), 2);
  fail_unless (screen_says (screen, VDAC_COLOUR_ILLEGAL, "Y 1400 to 1400 mV"));
}
GST_END_TEST;

static const struct
{
  const char *settings;
  guint n_panes;
  guint32 colours[3]; /* of each pane */
} layouts[] = {
  { "layout=stack", 3, { VDAC_COLOUR_GY, VDAC_COLOUR_BPB, VDAC_COLOUR_RPR } },
  { "layout=parade", 3, { VDAC_COLOUR_GY, VDAC_COLOUR_BPB, VDAC_COLOUR_RPR } },
  { "layout=parade channels=gy+rpr", 2, { VDAC_COLOUR_GY, VDAC_COLOUR_RPR } },
  { "layout=stack channels=bpb", 1, { VDAC_COLOUR_BPB } },
  { "layout=overlay", 1, { VDAC_COLOUR_GY } },
};

GST_START_TEST (test_layouts)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=smpte75") "standard=576i ! videodacscope %s ! " SMALL,
      layouts[__i__].settings);
  const gboolean parade = strstr (layouts[__i__].settings, "parade") != NULL;
  const Box first = screen_pane (screen, 0);
  Box found;

  for (guint i = 0; i < layouts[__i__].n_panes; i++) {
    const Box pane = screen_pane (screen, i);

    fail_unless (
        screen_trace_box (screen, layouts[__i__].colours[i], pane, &found));
    fail_unless (parade ? pane.top == first.top : pane.left == first.left);
  }
  fail_unless (screen_pane (screen, layouts[__i__].n_panes).right < 0);
  if (strstr (layouts[__i__].settings, "overlay"))
    fail_unless (screen_trace_box (screen, VDAC_COLOUR_BPB, first, &found) &&
        screen_trace_box (screen, VDAC_COLOUR_RPR, first, &found));
}
GST_END_TEST;

static const struct
{
  double persistence, glow; /* left after one frame of 40 ms */
} afterglows[] = { { 0, 0 }, { 0.04, 0.368 }, { 0.2, 0.819 }, { -1, 1 } };

GST_START_TEST (test_persistence)
{
  g_autoptr (TestRun) run = test_run_fed (PAL_CAPS,
      (GstBuffer *[]){ pal_frame (0.55f), pal_frame (0.1f), NULL },
      "appsrc name=in ! videodacscope persistence=%g ! " SMALL " ! " TEST_SINK,
      afterglows[__i__].persistence);
  g_autoptr (Screen) before = screen_of_run (run, 0);
  g_autoptr (Screen) after = screen_of_run (run, 1);
  const double y = screen_trace_level (
      before, (Box){ .bottom = (int) y_of (before, 400), .top = 60 }, 301);

  assert_near ((double) screen_light (after, VDAC_COLOUR_GY, 301, y) /
          screen_light (before, VDAC_COLOUR_GY, 301, y),
      afterglows[__i__].glow, 0.04);
}
GST_END_TEST;

static const struct
{
  int width, height;
} sizes[] = { { 640, 360 }, { 720, 576 }, { 1280, 720 }, { 3840, 2160 } };

/* A text is found only if it is whole, with nothing over it. */
GST_START_TEST (test_every_label_can_be_read)
{
  static const struct
  {
    guint32 colour;
    const char *text;
  } labels[] = {
    { VDAC_COLOUR_TEXT, "THS8133B" },
    { VDAC_COLOUR_TEXT, "720p59.94" },
    { VDAC_COLOUR_DIM_TEXT, "74.176 MS/s" },
    { VDAC_COLOUR_TEXT, "SYNC −300 mV" },
    { VDAC_COLOUR_GY, "Y 51 to 700 mV" },
    { VDAC_COLOUR_RPR, "Pr −350 to 350 mV" },
    { VDAC_COLOUR_MARK_TEXT, "WHITE" },
    { VDAC_COLOUR_MARK_TEXT, "BLANK" },
    { VDAC_COLOUR_MARK_TEXT, "SYNC" },
    { VDAC_COLOUR_MARK_TEXT, "−350" },
    { VDAC_COLOUR_BPB, "Pb" },
    { VDAC_COLOUR_TEXT, "µs" },
  };
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN (
          "pattern=smpte100") "variant=ths8133b standard=720p59.94 ! "
                              "videodacscope ! "
                              "video/x-raw, format=BGRx, width=%d, height=%d",
      sizes[__i__].width, sizes[__i__].height);

  for (guint i = 0; i < G_N_ELEMENTS (labels); i++)
    screen_find (screen, labels[i].colour, labels[i].text);
}
GST_END_TEST;

static Suite *
scope_waveform_suite (void)
{
  Suite *suite = suite_create ("scope-waveform");
  TCase *tcase = screen_add_case (suite);

  add_row_test (tcase, test_white_sits_on_the_700_mv_line, whites);
  tcase_add_test (tcase, test_default_shows_the_whole_tri_level_pulse);
  add_row_test (tcase, test_scales, scales);
  tcase_add_loop_test (tcase, test_a_selected_line_shows_alone, 0, 6);
  tcase_add_loop_test (tcase, test_a_spike_of_one_sample_is_never_lost, 0, 16);
  tcase_add_test (tcase, test_traces_are_connected_and_graded);
  add_row_test (tcase, test_v_sync_shows_every_pulse, intervals);
  tcase_add_test (tcase, test_h_sync_shows_the_pulse_widths);
  tcase_add_test (tcase, test_single_steps_can_be_read);
  tcase_add_loop_test (tcase, test_field_and_frame_sweeps, 0, 2);
  add_row_test (tcase, test_only_illegal_levels_are_highlighted, excursions);
  tcase_add_test (tcase, test_the_graticule_grows_to_hold_the_signal);
  add_row_test (tcase, test_layouts, layouts);
  add_row_test (tcase, test_persistence, afterglows);
  add_row_test (tcase, test_every_label_can_be_read, sizes);
  return suite;
}

GST_CHECK_MAIN (scope_waveform);

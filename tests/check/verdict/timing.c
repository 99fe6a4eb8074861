/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Porches, lengths and the form of sync. The figures are those of VESA DMT and
 * CEA-861. */

#include "findings.h"

static const struct
{
  const char *dac;
  double mhz, clocks, h[3], v[3]; /* front porch, sync, back porch */
  const char *sync_type, *h_polarity, *v_polarity;
} standards[] = {
  { VGA ADV, 25.175, 800, { 16, 96, 48 }, { 10, 2, 33 }, "separate", "negative",
      "negative" },
  { VGA " sync-on=csync", 25.175, 800, { 16, 96, 48 }, { 10, 2, 33 },
      "separate", "negative", NULL },
  { "standard=vesa-720x400-70" ADV, 28.322, 900, { 18, 108, 54 }, { 12, 2, 35 },
      "separate", "negative", "positive" },
  { "standard=vesa-800x600-60 oversample=2", 40, 1056, { 40, 128, 88 },
      { 1, 4, 23 }, "bi-level", NULL, NULL },
  { "standard=720p60", 74.25, 1650, { 70, 40, 220 }, { 5, 5, 20 }, "tri-level",
      NULL, NULL },
  { "standard=576i sync-on=separate", 13.5, 864, { 12, 63, 69 }, { 2, 3, 19 },
      "separate", "negative", "negative" },
};

GST_START_TEST (the_timing_is_the_standards)
{
  g_autoptr (Findings) f =
      judge ("pattern=white ! videodac %s ! videoadc", standards[__i__].dac);
  const double hz = standards[__i__].mhz * 1e6;

  expect_clean (f);
  assert_near (field (f, "clocks-per-line"), standards[__i__].clocks, 1e-3);
  assert_near (field (f, "front-porch") * hz, standards[__i__].h[0], 0.02);
  assert_near (field (f, "sync-width") * hz, standards[__i__].h[1], 0.02);
  assert_near (field (f, "back-porch") * hz, standards[__i__].h[2], 0.02);
  assert_near (field (f, "v-front-porch"), standards[__i__].v[0], 0);
  assert_near (field (f, "v-sync-lines"), standards[__i__].v[1], 0);
  assert_near (field (f, "v-back-porch"), standards[__i__].v[2], 0);
  fail_unless_equals_string (
      text_field (f, "sync-type"), standards[__i__].sync_type);
  fail_unless_equals_string (
      text_field (f, "hsync-polarity"), standards[__i__].h_polarity);
  fail_unless_equals_string (
      text_field (f, "vsync-polarity"), standards[__i__].v_polarity);
}
GST_END_TEST;

/* What is added to each number of the modeline of 640x480 at 60 Hz. */
typedef struct
{
  int h[4], v[4];
  const char *flags;
} Change;

/* Seeds go through the three kinds of sync. One short frame alone is only part
 * of a frame. */
static Findings *
judge_change (guint seed, Change c, const char *adc)
{
  static const char *const syncs[] = { "separate", "green", "csync" };

  return judge ("num-buffers=%d pattern=white ! videodac" ADV
                " sync-on=%s modeline=\"25.175 %d "
                "%d %d %d %d %d %d %d %s\" ! videoadc %s",
      c.v[3] < 0 ? 2 : 1, syncs[seed % 3], 640 + c.h[0], 656 + c.h[1],
      752 + c.h[2], 800 + c.h[3], 480 + c.v[0], 490 + c.v[1], 492 + c.v[2],
      525 + c.v[3], c.flags ? c.flags : "-hsync -vsync", adc);
}

static int
draw_whole (guint seed, int low, int high)
{
  return (int) draw (seed, low, high + 1, TRUE);
}

GST_START_TEST (line_sync_early_or_late_is_named)
{
  const int n = __i__ == 1 ? -8 : draw_whole (__i__, 1, __i__ % 2 ? 14 : 30);
  g_autoptr (Findings) f =
      judge_change (__i__, (Change){ .h = { 0, n, n } }, "");

  assert_near (blamed (f,
                   n < 0 ? "Line sync is # pixels? early"
                         : "Line sync is # pixels? late"),
      abs (n), 0);
  assert_near (field (f, "front-porch") * 25.175e6, 16 + n, 0.05);
  assert_near (field (f, "back-porch") * 25.175e6, 48 - n, 0.05);
  fail_unless (strstr (
      f->violations, n < 0 ? "The front porch is" : "The back porch is"));
}
GST_END_TEST;

GST_START_TEST (vertical_sync_early_or_late_is_named)
{
  const int n = __i__ == 0 ? 3 : draw_whole (__i__, 1, __i__ % 2 ? 9 : 28);
  g_autoptr (Findings) f =
      judge_change (__i__, (Change){ .v = { 0, n, n } }, "");

  assert_near (blamed (f,
                   n < 0 ? "Vertical sync is # lines? early"
                         : "Vertical sync is # lines? late"),
      abs (n), 0);
  assert_near (field (f, "v-front-porch"), 10 + n, 0);
  assert_near (field (f, "v-back-porch"), 33 - n, 0);
}
GST_END_TEST;

GST_START_TEST (a_wrong_sync_width_is_named)
{
  const int n = draw_whole (__i__, 4, 20);
  g_autoptr (Findings) f =
      judge_change (__i__, (Change){ .h = { 0, 0, n } }, "");

  assert_near (blamed (f,
                   n > 0 ? "Line sync is # pixels too wide"
                         : "Line sync is # pixels too narrow"),
      abs (n), 0.1);
}
GST_END_TEST;

GST_START_TEST (a_wrong_vertical_sync_width_is_named)
{
  const int n = __i__ == 1 ? -1 : abs (draw_whole (__i__, 1, 7));
  g_autoptr (Findings) f =
      judge_change (__i__, (Change){ .v = { 0, 0, n } }, "");

  assert_near (blamed (f,
                   n > 0 ? "Vertical sync is # lines? too long"
                         : "Vertical sync is # line too short"),
      abs (n), 0);
}
GST_END_TEST;

/* The clocks go into either porch. */
GST_START_TEST (a_wrong_line_length_is_named)
{
  const int n = __i__ == 0 ? 1 : draw_whole (__i__, 1, 12);
  const int front = __i__ < 3 ? 0 : n;
  g_autoptr (Findings) f =
      judge_change (__i__, (Change){ .h = { 0, front, front, n } }, "");

  assert_near (blamed (f,
                   n > 0 ? "A line is # clocks? too long"
                         : "A line is # clocks? too short"),
      abs (n), 0);
  assert_near (field (f, "clocks-per-line"), 800 + n, 1e-3);
  fail_unless_equals_string (
      text_field (f, "nearest-standard"), "vesa-640x480-60");
}
GST_END_TEST;

GST_START_TEST (a_wrong_frame_length_is_named)
{
  const int n = draw_whole (__i__, 1, 9), front = __i__ < 3 ? 0 : n;
  g_autoptr (Findings) f =
      judge_change (__i__, (Change){ .v = { 0, front, front, n } }, "");

  assert_near (blamed (f,
                   n > 0 ? "A frame is # lines? too long"
                         : "A frame is # lines? too short"),
      abs (n), 0);
  fail_unless_equals_string (text_field (f, "standard"), "unknown");
  fail_unless_equals_string (
      text_field (f, "nearest-standard"), "vesa-640x480-60");
}
GST_END_TEST;

/* At 74.25 MHz, 1651 clocks are nearer to 720p59.94's line rate. */
GST_START_TEST (the_clock_tells_which_raster_was_meant)
{
  g_autoptr (Findings) f =
      judge ("pattern=white ! videodac" ADV " modeline=\"74.25 "
             "1280 1391 1431 1651 720 725 730 750 +hsync +vsync\" ! videoadc");

  assert_near (blamed (f, "A line is # clock too long"), 1, 0);
  fail_unless_equals_string (text_field (f, "nearest-standard"), "720p60");
}
GST_END_TEST;

GST_START_TEST (a_wrong_clock_is_named)
{
  g_autoptr (Signal) signal = signal_new (
      "pattern=white ! videodac" ADV
      " modeline=\"25 640 656 752 800 480 490 492 525 -hsync -vsync\"");
  g_autoptr (Findings) known = signal_judge (signal, "");

  assert_near (blamed (known, "The clock is # % too slow"), 0.7, 0.01);
  signal_drop_hints (signal);

  g_autoptr (Findings) unknown = signal_judge (signal, "");
  assert_near (blamed (unknown, "or the clock # % too slow"), 0.7, 0.01);
  fail_if (gst_structure_has_field (unknown->message, "clocks-per-line"));
}
GST_END_TEST;

/* The line has its 800 clocks, so the counter is not to blame. */
GST_START_TEST (a_clock_far_off_is_named_beside_a_long_frame)
{
  const double percent = draw (__i__, 1, 3, TRUE);
  g_autoptr (Findings) f = judge ("pattern=white ! videodac" ADV
                                  " modeline=\"%f 640 656 752 800 480 492 494 "
                                  "527 -hsync -vsync\" ! videoadc",
      25.175 * (1 + percent / 100));

  assert_near (named (f, "The clock is # % too"), fabs (percent), 0.02);
  assert_near (named (f, "A frame is # lines too long"), 2, 0);
}
GST_END_TEST;

/* As when the counters address a picture with no regard to blanking. */
GST_START_TEST (a_scene_that_runs_through_blanking_is_no_echo_or_ripple)
{
  g_autoptr (Signal) signal = signal_new ("pattern=black ! videodac" VGA ADV);
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  double level = 0.3;

  for (guint x = 0; x < 800; x++) {
    level += (0.35 - level) / 30 + g_rand_double_range (random, -0.05, 0.05);
    for (guint i = x; i < signal->n_samples; i += 800) {
      for (guint c = 0; c < 3; c++)
        SAMPLE (signal, i, c) =
            (float) (CLAMP (level, 0, 0.7) * (1 - 1e-6 * i));
    }
  }

  g_autoptr (Findings) f = signal_judge (signal, "");
  named (f, "picture during blanking");
  fail_if (g_regex_match_simple ("echo|ripple|cable", f->causes, 0, 0), "%s",
      f->causes);
}
GST_END_TEST;

GST_START_TEST (one_long_line_is_named)
{
  const guint n = (guint) draw (__i__, 1, 4, FALSE);
  const guint line = (guint) draw (__i__, 40, 500, FALSE);
  g_autoptr (Signal) signal = signal_new ("pattern=white ! videodac" VGA ADV);
  const gsize at = (gsize) line * 800 - 8;

  signal->samples =
      g_renew (float, signal->samples, 5 * (signal->n_samples + n));
  memmove (&SAMPLE (signal, at + n, 0), &SAMPLE (signal, at, 0),
      5 * sizeof (float) * (signal->n_samples - at));
  signal->n_samples += n;

  g_autoptr (Findings) f = signal_judge (signal, "");
  assert_near (blamed (f, "One line is # clocks? too long"), n, 0);
  assert_near (named (f, "line # of the frame"), line, 0);
}
GST_END_TEST;

GST_START_TEST (picture_in_vertical_blanking_is_named)
{
  const int above = __i__ ? abs (draw_whole (__i__, 0, 25)) : 31;
  const int below = __i__ ? abs (draw_whole (__i__, 1, 9)) : 9;
  g_autoptr (Findings) f =
      judge_change (__i__ + 1, (Change){ .v = { above + below, above, above } },
          "standard=vesa-640x480-60");

  assert_near (
      blamed (f, "picture during blanking, # lines? of it in vertical"),
      above + below, 0);
}
GST_END_TEST;

GST_START_TEST (picture_in_line_blanking_is_named)
{
  const int left = 2 * abs (draw_whole (__i__, 0, 12));
  const int right = 2 * abs (draw_whole (__i__, 1, 7));
  g_autoptr (Findings) f =
      judge_change (__i__, (Change){ .h = { left + right, left, left } }, "");

  assert_near (blamed (f, "picture during blanking, # pixels of it in line"),
      left + right, 0);
}
GST_END_TEST;

/* Colours that follow a design's counters and are never blanked: one colour,
 * rows, columns, and both. */
GST_START_TEST (colour_that_is_never_blanked_is_named)
{
  g_autoptr (Signal) signal = signal_new ("pattern=black ! videodac" VGA ADV);

  for (guint i = 0; i < signal->n_samples; i++) {
    const guint x = (i + 656) % 800, y = ((i + 656) / 800 + 489) % 525;
    const guint codes[] = { 15, 5, y >> 4, x >> 5, x ^ y, (x ^ y) >> 4 };

    for (guint c = 0; c < 3; c++)
      SAMPLE (signal, i, c) = (float) (codes[__i__] >> c & 15) / 15 * 0.7f;
  }

  g_autoptr (Findings) f = signal_judge (signal, "");
  blamed (f, "picture during blanking");
}
GST_END_TEST;

GST_START_TEST (a_wrong_polarity_is_named)
{
  g_autoptr (Findings) h =
      judge_change (0, (Change){ .flags = "+hsync -vsync" }, "");
  g_autoptr (Findings) v =
      judge_change (0, (Change){ .flags = "-hsync +vsync" }, "");

  blamed (h, "Horizontal sync has the wrong polarity");
  fail_unless_equals_string (text_field (h, "hsync-polarity"), "positive");
  blamed (v, "Vertical sync has the wrong polarity");
  fail_unless_equals_string (text_field (v, "vsync-polarity"), "positive");
}
GST_END_TEST;

GST_START_TEST (an_inverted_signal_is_named)
{
  g_autoptr (Signal) signal = signal_new ("! videodac standard=576i");
  gboolean inverted;

  for (gsize i = 0; i < 3 * signal->n_samples; i++)
    signal->samples[i] *= -1;

  g_autoptr (Findings) f = signal_judge (signal, "");
  blamed (f, "whole signal has the wrong polarity");
  fail_unless (gst_structure_get_boolean (f->message, "inverted", &inverted));
  fail_unless (inverted);
}
GST_END_TEST;

/* Composite sync by one gate, on a wire or on green, of 2 or 4 lines. */
GST_START_TEST (one_gate_for_composite_sync_is_named)
{
  const gboolean is_xor = __i__ & 1, on_wire = __i__ & 2, is_svga = __i__ & 4;
  const guint length = is_svga ? 1056 : 800, width = is_svga ? 128 : 96;
  g_autoptr (Signal) signal = signal_new (
      "num-buffers=2 pattern=white ! videodac" ADV " standard=%s sync-on=%s",
      is_svga ? "vesa-800x600-60" : "vesa-640x480-60",
      on_wire ? "csync" : "green");
  const guint channel = on_wire ? 3 : 0;
  const float active = SAMPLE (signal, 1, channel);
  const float idle = SAMPLE (signal, length - 1, channel);

  for (guint i = 0; i < length * (is_svga ? 4 : 2); i++) {
    const float level = is_xor && i % length < width ? idle : active;

    SAMPLE (signal, i, channel) = level;
    SAMPLE (signal, signal->n_samples / 2 + i, channel) = level;
  }

  g_autoptr (Findings) f = signal_judge (signal, "");
  blamed (f, is_xor ? "XOR of H and V" : "no serrations");
}
GST_END_TEST;

/* Lines 7 to 9 of 480i get plain line sync. */
GST_START_TEST (missing_equalising_pulses_are_named)
{
  g_autoptr (Signal) signal =
      signal_new ("! videodac standard=480i clamp=true");

  for (guint i = 6 * 858; i < 9 * 858; i++)
    SAMPLE (signal, i, 0) = i % 858 < 63 ? -0.3f : 0;

  g_autoptr (Findings) f = signal_judge (signal, "");
  blamed (f, "lacks equalising pulses");
}
GST_END_TEST;

static const struct
{
  const char *dac, *standard, *violation;
} demands[] = {
  { "standard=720p60", "720p60", NULL },
  { "standard=720p50", "smpte-296m", NULL },
  { VGA, "vesa", NULL },
  { "standard=720p59.94", "720p60", "The standard is 720p59.94, not 720p60." },
  { "standard=576i", "480i", "The standard is 576i, not 480i." },
  { "standard=480p", "vesa", "The standard is 480p, not vesa-640x480-60." },
  { "modeline=\"9.6 512 537 583 600 480 481 484 507 interlace\"", "576p",
      "The standard is unknown, not 576p." },
};

GST_START_TEST (the_standard_property_is_a_demand)
{
  g_autoptr (Findings) f =
      judge ("pattern=white ! videodac %s ! videoadc standard=%s",
          demands[__i__].dac, demands[__i__].standard);

  if (demands[__i__].violation)
    fail_unless (
        strstr (f->violations, demands[__i__].violation), "%s", f->violations);
  else
    expect_clean (f);
}
GST_END_TEST;

GST_START_TEST (a_few_lines_are_partial_and_never_pass)
{
  g_autoptr (Signal) signal =
      signal_new ("pattern=white ! videodac standard=576i");
  gboolean partial;

  signal->n_samples = 3500;
  memmove (signal->samples, &SAMPLE (signal, 100 * 864 - 200, 0),
      3 * sizeof (float) * 3500);

  g_autoptr (Findings) f = signal_judge (signal, "");
  fail_unless (gst_structure_get_boolean (f->message, "partial", &partial));
  fail_unless (partial);
  assert_near (field (f, "line-rate"), 15625, 1);
  assert_near (field (f, "back-porch") * 13.5e6, 69, 0.1);
  fail_if (gst_structure_has_field (f->message, "lines"));
  fail_if (gst_structure_has_field (f->message, "frame-rate"));
  fail_unless (strstr (f->violations, "no whole frame"));
  expect_no_cause (f);
}
GST_END_TEST;

static Suite *
timing_suite (void)
{
  Suite *suite = suite_create ("timing");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, the_timing_is_the_standards, standards);
  add_seeded_test (tcase, line_sync_early_or_late_is_named);
  add_seeded_test (tcase, vertical_sync_early_or_late_is_named);
  add_seeded_test (tcase, a_wrong_sync_width_is_named);
  add_seeded_test (tcase, a_wrong_vertical_sync_width_is_named);
  add_seeded_test (tcase, a_wrong_line_length_is_named);
  add_seeded_test (tcase, a_wrong_frame_length_is_named);
  tcase_add_test (tcase, the_clock_tells_which_raster_was_meant);
  tcase_add_test (tcase, a_wrong_clock_is_named);
  add_seeded_test (tcase, one_long_line_is_named);
  add_seeded_test (tcase, picture_in_vertical_blanking_is_named);
  add_seeded_test (tcase, picture_in_line_blanking_is_named);
  add_seeded_test (tcase, colour_that_is_never_blanked_is_named);
  tcase_add_test (tcase, a_wrong_polarity_is_named);
  tcase_add_test (tcase, an_inverted_signal_is_named);
  tcase_add_loop_test (tcase, one_gate_for_composite_sync_is_named, 0, 8);
  tcase_add_test (tcase, missing_equalising_pulses_are_named);
  add_row_test (tcase, the_standard_property_is_a_demand, demands);
  tcase_add_test (tcase, a_few_lines_are_partial_and_never_pass);
  add_seeded_test (tcase, a_clock_far_off_is_named_beside_a_long_frame);
  add_seeded_test (
      tcase, a_scene_that_runs_through_blanking_is_no_echo_or_ripple);
  return suite;
}

GST_CHECK_MAIN (timing);

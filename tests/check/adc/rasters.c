/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Timings that no standard has: modelines, consoles, frames of changing length.
 */

#include "found.h"
#include "picture.h"

#include "raster/modeline.h"

static const struct
{
  const char *modeline, *nick;
  guint lines, samples, sync;
} modes[] = {
  /* A short back porch, a short front porch, and none. */
  { "9.6 512 537 583 600 480 481 484 507 interlace", "unknown", 507, 600, 46 },
  { "108 1280 1284 1452 1680 1024 1030 1033 1066", "unknown", 1066, 1680, 168 },
  { "25.175 640 640 736 800 400 412 414 440", "unknown", 440, 800, 96 },
  { "27 720 732 795 864 576 581 586 625", "576p", 625, 864, 63 },
  /* It starts at vertical sync, which is line 7 of 480p. */
  { "27 720 736 799 858 480 489 495 525", "480p", 525, 858, 63 },
  /* CVT with reduced blanking. */
  { "23.5 640 688 720 800 480 483 487 494", "unknown", 494, 800, 32 },
};

GST_START_TEST (a_modeline_measures_exactly_under_any_picture)
{
  static const char *const patterns[] = { "pattern=white", "pattern=smpte" };
  g_autofree char *dac =
      g_strdup_printf ("modeline=\"%s\"", modes[__i__].modeline);

  for (guint k = 0; k < G_N_ELEMENTS (patterns); k++) {
    g_autoptr (Wave) wave = wave_from_dac (2 + k, patterns[k], dac);
    const Found found = separate_with (wave, wave->n_samples / (2 + k),
        (VdacFramerConfig){
            .standard = "modeline", .eager = TRUE, .in_place = TRUE });

    expect_frames (&found, 2 + k, modes[__i__].nick);
    for (guint i = 0; i < found.n_frames; i++) {
      const VdacFrame *frame = &found.frames[i];
      fail_unless_equals_int (frame->n_lines, modes[__i__].lines);
      assert_near (frame->line_samples, modes[__i__].samples, 1e-5);
      assert_near (frame->sync_samples, modes[__i__].sync, 1e-3);
      assert_near (frame->jitter_samples, 0, 1e-3);
      assert_near (frame->levels[0].sync_amplitude, 0.3, 1e-5);
    }
  }
}
GST_END_TEST;

/* The stream starts at vertical sync, so it ends six lines into a frame. */
GST_START_TEST (the_lines_that_a_first_frame_lacked_lengthen_no_other)
{
  g_autoptr (Wave) wave = wave_from_dac (__i__, "pattern=smpte",
      "modeline=\"27 720 736 798 858 480 489 496 525\"");
  const Found found = separate (wave);

  expect_frames (&found, __i__, "480p");
}
GST_END_TEST;

GST_START_TEST (a_record_that_stops_some_lines_early_has_no_short_frame)
{
  g_autoptr (Wave) wave = wave_from_dac (2, "pattern=smpte", "standard=480p");

  wave->n_samples -= (gsize) __i__ * 858;
  const Found found = separate (wave);
  expect_frames (&found, 1, "480p");
}
GST_END_TEST;

GST_START_TEST (tri_level_sync_stays_so_under_an_echo)
{
  g_autofree char *dac = g_strdup_printf (
      "standard=720p60 r-source=900 r-end=140 cable-length=%d", 10 * __i__);
  g_autoptr (Wave) wave = wave_from_dac (2, "pattern=smpte", dac);
  const Found found = separate (wave);

  fail_unless (found.n_frames > 0 && found.frames[0].tri_level);
}
GST_END_TEST;

/* Three lines of vertical sync, as a console's gates make it. */
static Wave *
console_frames (const guint *lengths, guint n_frames, VdacSerration serration)
{
  Wave *wave = wave_new (0, 1, 13.5e6);

  for (guint k = 0; k < n_frames; k++) {
    const gsize line = lengths[k] < 300 ? 858 : 864;
    g_autoptr (Wave) frame = wave_new (lengths[k] * line, 1, 13.5e6);
    for (gsize i = 0; i < frame->n_samples; i++) {
      const gsize x = i % line, y = i / line;
      const gboolean in_sync[] = {
        [VDAC_SERRATION_NORMAL] = x < line - 63,
        [VDAC_SERRATION_NONE] = TRUE,
        [VDAC_SERRATION_XOR] = x >= 63,
      };
      if (y < 3 ? in_sync[serration] : x < 63)
        frame->samples[i] = -0.3f;
      else if (y >= 18 && y < 258 && x >= 122 && x < 842)
        frame->samples[i] = (x + y) / 40 % 2 ? 0.7f : 0.1f;
    }
    wave_append (wave, frame);
  }
  return wave;
}

static const struct
{
  guint lines;
  const char *nearest;
} consoles[] = { { 262, "240p" }, { 263, "240p" }, { 312, "288p" },
  { 313, "288p" } };

GST_START_TEST (consoles_lock)
{
  const guint lines = consoles[__i__].lines;
  const guint lengths[] = { lines, lines, lines, lines };
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  for (VdacSerration kind = 0; kind <= VDAC_SERRATION_XOR; kind++) {
    g_autoptr (Wave) clean = console_frames (lengths, 4, kind);
    g_autoptr (Wave) wave =
        wave_resample_green (clean, g_rand_double_range (random, 8e6, 14e6));
    const gsize length = wave->n_samples / 4;

    wave_cut (wave, 0, g_rand_int_range (random, 200, (int) length - 200));
    wave_distort (wave, g_rand_boolean (random) ? 1 : -1, 1, 0.05, random);
    const Found found = separate (wave);
    expect_frames (&found, 3, "unknown");
    for (guint i = 0; i < 3; i++) {
      const VdacFrame *frame = &found.frames[i];
      fail_unless_equals_int (frame->n_lines, lines);
      fail_unless_equals_int (frame->serration, kind);
      fail_unless_equals_string (frame->nearest->nick, consoles[__i__].nearest);
      fail_if (frame->interlaced || frame->equalised);
      assert_near (frame->vertical_syncs[0].start, 0, 0.01);
      assert_near (frame->vertical_syncs[0].length, 3, 0.01);
    }

    wave->n_samples = length;
    const Found lone = separate (wave);
    expect_frames (&lone, 1, "unknown");
    fail_unless_equals_int (lone.frames[0].n_lines, lines);
  }
}
GST_END_TEST;

#define MODE_262 "13.5 720 736 799 858 240 244 247 262"

static const guint turns[][6] = {
  { 261, 262, 261, 262, 261, 262 },
  { 262, 261, 262, 261, 262, 261 },
  { 262, 262, 262, 261, 262, 262 },
};

GST_START_TEST (each_frame_has_its_own_length)
{
  static const gsize cuts[] = { 858, 858 * 261, 858 * 262, 1 << 30 };
  const guint *lengths = turns[__i__];
  g_autoptr (Wave) wave = console_frames (lengths, 6, VDAC_SERRATION_NORMAL);
  VdacRaster custom;

  fail_unless (vdac_modeline_parse (MODE_262, &custom, NULL));
  for (guint k = 0; k < 2 * G_N_ELEMENTS (cuts); k++) {
    const Found found = separate_with (wave, cuts[k / 2],
        (VdacFramerConfig){ .custom = k % 2 ? &custom : NULL, .eager = TRUE });

    fail_unless_equals_int (found.n_frames, 6);
    for (guint i = 0; i < 6; i++) {
      fail_unless_equals_int (found.frames[i].n_lines, lengths[i]);
      fail_unless_equals_int (
          found.frames[i].raster != NULL, k % 2 && lengths[i] == 262);
      fail_unless_equals_int (found.frames[i].follows, i > 0);
    }
  }
}
GST_END_TEST;

GST_START_TEST (such_frames_keep_one_picture_size)
{
  g_autoptr (Wave) wave =
      console_frames (turns[__i__], 6, VDAC_SERRATION_NORMAL);
  g_autoptr (TestRun) run = wave_play (
      wave, 1 << 16, "videoadc modeline=\"" MODE_262 "\" ! " TEST_SINK);

  fail_unless_equals_int (run->samples->len, 6);
  for (guint i = 0; i < 6; i++) {
    g_autoptr (Picture) picture = picture_from_run (run, i);
    fail_unless_equals_int (picture->frame.info.width, 720);
    fail_unless_equals_int (picture->frame.info.height, 240);
    fail_unless_equals_int (picture_code (picture, 0, 0, 0), 65535);
  }
}
GST_END_TEST;

/* Sync level for some lines, as where a tape has lost its oxide. */
GST_START_TEST (a_dropout_is_no_vertical_sync)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (Wave) clean = wave_from_dac (3, "", "standard=576i clamp=true");
  g_autoptr (Wave) wave = wave_resample_green (clean, clean->rate_hz);
  const gsize start = __i__ * 270000 + g_rand_int_range (random, 20000, 240000);
  const gsize n = g_rand_int_range (random, 400, 6 * 864);

  for (gsize i = start; i < start + n; i++)
    wave->samples[i] = -0.3f;
  const Found found = separate (wave);
  expect_frames (&found, 3, "576i");
}
GST_END_TEST;

/* One vertical sync of 480i starts half a line early or late. By their starts,
 * the fields on either side would be 262 and 263 lines of another raster. */
GST_START_TEST (a_misread_half_line_changes_no_raster)
{
  g_autoptr (Wave) clean = wave_from_dac (3, "", "standard=480i clamp=true");
  g_autoptr (Wave) wave = wave_resample_green (clean, clean->rate_hz);
  const gboolean early = __i__ % 2;
  float *half_line = wave->samples + 429 * (525 * (1 + __i__ / 2) + 6 - early);

  for (gsize i = 31; i < 366; i++)
    half_line[i] = early ? -0.3f : 0;
  const Found found = separate (wave);
  expect_frames (&found, 3, "480i");
}
GST_END_TEST;

static Suite *
rasters_suite (void)
{
  Suite *suite = suite_create ("rasters");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, a_modeline_measures_exactly_under_any_picture, modes);
  add_row_test (tcase, consoles_lock, consoles);
  add_row_test (tcase, each_frame_has_its_own_length, turns);
  add_row_test (tcase, such_frames_keep_one_picture_size, turns);
  tcase_add_loop_test (
      tcase, the_lines_that_a_first_frame_lacked_lengthen_no_other, 1, 4);
  tcase_add_loop_test (
      tcase, a_record_that_stops_some_lines_early_has_no_short_frame, 2, 6);
  tcase_add_loop_test (tcase, tri_level_sync_stays_so_under_an_echo, 1, 7);
  tcase_add_loop_test (tcase, a_dropout_is_no_vertical_sync, 0, 6);
  tcase_add_loop_test (tcase, a_misread_half_line_changes_no_raster, 0, 10);
  return suite;
}

GST_CHECK_MAIN (rasters);

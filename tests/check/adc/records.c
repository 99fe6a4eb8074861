/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Records as short as an oscilloscope's, and what can be said of them. */

#include "found.h"
#include "source.h"

#define TRIALS 6

/* @n_lines from line @first, at any rate, scale, offset and polarity, with
 * noise 30 dB below white. */
static Wave *
record (const Source *source, const Wave *clean, double first, double n_lines,
    GRand *random, double *gain)
{
  const double line = source->line_s * clean->rate_hz;
  g_autoptr (Wave) part = wave_part (
      clean, (gsize) lround (first * line), (gsize) lround (n_lines * line));
  Wave *wave = wave_resample_green (
      part, g_rand_double_range (random, 8e6, n_lines < 50 ? 200e6 : 14e6));

  *gain = pow (10, g_rand_double_range (random, -2, 3)) *
      (g_rand_boolean (random) ? 1 : -1);
  wave_distort (wave, *gain, *gain * g_rand_double_range (random, -5, 5),
      fabs (*gain) * 0.022, random);
  return wave;
}

static void
expect_sync (const Source *source, const VdacFrame *frame, double gain)
{
  fail_unless_equals_int (frame->inverted, gain < 0);
  assert_near (vdac_frame_line_rate_hz (frame) * source->line_s, 1, 2e-3);
  assert_near (frame->sync_samples / frame->rate_hz, source->sync_s, 0.1e-6);
  assert_near (
      frame->levels[0].sync_amplitude / fabs (gain), source->sync_volts, 0.025);
}

/* The first starts with the second field, and the next in vertical sync. */
GST_START_TEST (one_frame_from_anywhere_gives_that_frame)
{
  const Source *source = &sources[__i__];
  g_autoptr (Wave) clean = source_record (source, 3);
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  for (guint i = 0; i < TRIALS; i++) {
    const double first = i == 0 ? source->lines / 2.0
        : i == 1
        ? source->first_sync_line + g_rand_double_range (random, 0.1, 2.5)
        : g_rand_double_range (random, 0.1, source->lines - 0.1);
    const double extra = i == 2 ? g_rand_double_range (random, 20, 90) : 0;
    double gain;
    g_autoptr (Wave) wave = record (source, clean, first,
        source->lines + extra * (source->n_fields - 1), random, &gain);
    const Found found = separate (wave);

    expect_frames (&found, 1, source->nick);
    expect_sync (source, &found.frames[0], gain);
    assert_near (found.starts[0] / wave->rate_hz / source->line_s,
        source->lines - first, 0.01);
    fail_unless_equals_int (found.n_partials, 0);
  }
}
GST_END_TEST;

GST_START_TEST (three_lines_give_a_partial_frame)
{
  const Source *source = &sources[__i__];
  g_autoptr (Wave) clean = source_record (source, 1);
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  for (guint i = 0; i < 4 * TRIALS; i++) {
    double gain;
    g_autoptr (Wave) wave = record (
        source, clean, g_rand_double_range (random, 12, 250), 3, random, &gain);
    const Found found = separate (wave);

    fail_unless_equals_int (found.n_frames, 0);
    fail_unless_equals_int (found.n_partials, 1);
    expect_sync (source, &found.partial, gain);
  }
}
GST_END_TEST;

/* One field of 480i has all that 240p has. */
GST_START_TEST (less_than_a_frame_names_no_raster)
{
  const Source *source = &sources[__i__];
  g_autoptr (Wave) clean = source_record (source, 2);
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  for (guint i = 0; i < TRIALS; i++) {
    /* The first is what a trigger on vertical sync gives. */
    const double n_lines =
        i == 0 ? 30 : g_rand_double_range (random, 30, source->lines - 1);
    double gain;
    g_autoptr (Wave) wave = record (source, clean,
        i == 0 ? source->lines - 12
               : g_rand_double_range (random, 0, source->lines),
        n_lines, random, &gain);
    const Found found = separate (wave);

    fail_unless_equals_int (found.n_frames, 0);
    fail_unless_equals_int (found.n_partials, 1);
    fail_unless (found.partial.raster == NULL);
    expect_sync (source, &found.partial, gain);
    if (i == 0)
      assert_near (found.partial.vertical_syncs[0].length,
          source->lines == 525 ? 3 : 2.5, 0.01);
  }
}
GST_END_TEST;

GST_START_TEST (a_stitched_picture_is_the_frame_s_own)
{
  g_autoptr (Wave) wave =
      wave_from_dac (2, "pattern=circular", "standard=576p");
  g_autoptr (Wave) whole = wave_part (wave, 0, 540000);
  g_autoptr (Wave) turned = wave_part (wave, 234567, 540000);
  g_autoptr (TestRun) a = wave_play (whole, 1 << 20, "videoadc ! " TEST_SINK);
  g_autoptr (TestRun) b = wave_play (turned, 1 << 20, "videoadc ! " TEST_SINK);
  gsize size;
  g_autofree void *expected = test_run_join (a, &size);

  fail_unless_equals_int (b->samples->len, 1);
  fail_if (gst_buffer_memcmp (test_run_buffer (b, 0), 0, expected, size));
}
GST_END_TEST;

GST_START_TEST (line_sync_alone_gives_partial_frames)
{
  g_autoptr (Wave) frame = source_record (&sources[0], 1);
  g_autoptr (Wave) lines = wave_part (frame, 858 * 30, 858 * 200);
  g_autoptr (Wave) wave = wave_new (0, 1, frame->rate_hz);

  for (guint i = 0; i < 14; i++)
    wave_append (wave, lines);
  const Found found = separate (wave);
  /* 0.178 s: three of 1/20 s, and the rest. */
  fail_unless_equals_int (found.n_frames, 0);
  fail_unless_equals_int (found.n_partials, 4);
  fail_unless_equals_int (found.partial.n_vertical_syncs, 0);
  expect_sync (&sources[0], &found.partial, 1);
}
GST_END_TEST;

GST_START_TEST (a_scrap_of_noise_or_tone_is_no_sync)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  for (guint trial = 0; trial < 40; trial++) {
    g_autoptr (Wave) wave =
        wave_new (g_rand_int_range (random, 1, 8000), 1, 20e6);
    const double step = pow (10, g_rand_double_range (random, -2.5, 0.3));
    double smooth = 0;

    for (gsize i = 0; i < wave->n_samples; i++) {
      smooth += MIN (step, 1) * (g_rand_double_range (random, -1, 1) - smooth);
      wave->samples[i] = (float) (__i__ ? smooth : sin (step * (double) i));
    }
    fail_unless (separate (wave).n_partials == 0, "trial %u", trial);
  }
}
GST_END_TEST;

static const char *const syncless[] = { "576i", "720p60", "vesa-640x480-60" };

/* Its blanking and its stripes are pulses at the line rate too. */
GST_START_TEST (a_picture_without_sync_has_none)
{
  static const char *const patterns[] = { "pattern=smpte", "pattern=smpte75",
    "pattern=white", "pattern=gradient", "pattern=snow", "pattern=ball",
    "pattern=checkers-8" };
  g_autofree char *dac =
      g_strconcat ("sync-on=none standard=", syncless[__i__], NULL);

  for (guint i = 0; i < G_N_ELEMENTS (patterns); i++) {
    g_autoptr (Wave) wave = wave_from_dac (1 + i % 2, patterns[i], dac);
    const Found found = separate (wave);

    fail_unless (found.n_frames + found.n_partials == 0, "%s", patterns[i]);
    fail_unless (found.gaps[VDAC_GAP_NO_SYNC] > wave->n_samples * 9 / 10, "%s",
        patterns[i]);
  }
}
GST_END_TEST;

static Suite *
records_suite (void)
{
  Suite *suite = suite_create ("records");
  TCase *tcase = tcase_create ("general");
  const int n = (int) source_count ();

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, one_frame_from_anywhere_gives_that_frame, 0, n);
  tcase_add_loop_test (tcase, three_lines_give_a_partial_frame, 0, n);
  tcase_add_loop_test (tcase, less_than_a_frame_names_no_raster, 0, n);
  tcase_add_test (tcase, a_stitched_picture_is_the_frame_s_own);
  tcase_add_test (tcase, line_sync_alone_gives_partial_frames);
  tcase_add_loop_test (tcase, a_scrap_of_noise_or_tone_is_no_sync, 0, 2);
  add_row_test (tcase, a_picture_without_sync_has_none, syncless);
  return suite;
}

GST_CHECK_MAIN (records);

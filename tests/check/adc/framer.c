/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sync separator, without an element around it. */

#include "found.h"

#define MODE_240P "modeline=\"6.7 352 368 400 426 240 244 247 262\""
#define MODE_480I "modeline=\"13.5 720 739 801 858 480 488 494 525 Interlace\""

static const struct
{
  const char *dac, *nick;
  guint lines, samples, sync;
  gboolean interlaced, tri_level;
} signals[] = {
  { "standard=480i", "480i", 525, 858, 63, TRUE, FALSE },
  { "standard=576i", "576i", 625, 864, 63, TRUE, FALSE },
  { "standard=480p", "480p", 525, 858, 63, FALSE, FALSE },
  { "standard=576p", "576p", 625, 864, 63, FALSE, FALSE },
  { "standard=720p59.94", "720p59.94", 750, 1650, 40, FALSE, TRUE },
  { "standard=1080i60", "1080i60", 1125, 2200, 44, TRUE, TRUE },
  { "standard=vesa-640x480-60", "vesa-640x480-60", 525, 800, 96, FALSE, FALSE },
  { "standard=720p60 sync-type=bi-level", "720p60", 750, 1650, 40, FALSE,
      FALSE },
  { "standard=480i sync-type=tri-level", "480i", 525, 858, 16, TRUE, TRUE },
  { "standard=576i sync-type=tri-level", "576i", 625, 864, 12, TRUE, TRUE },
  { "standard=vesa-640x480-85 sync-type=tri-level", "vesa-640x480-85", 509, 832,
      52, FALSE, TRUE },
  { MODE_240P, "unknown", 262, 426, 32, FALSE, FALSE },
  { MODE_480I, "unknown", 525, 858, 62, TRUE, FALSE },
};

GST_START_TEST (n_frames_in_give_n_frames_out)
{
  const gsize length = (gsize) signals[__i__].lines * signals[__i__].samples;
  g_autoptr (Wave) wave =
      wave_from_dac (2, "pattern=white", signals[__i__].dac);

  for (guint n = 2; n > 0; n--) {
    wave->n_samples = n * length;
    const Found found = separate (wave);
    expect_frames (&found, n, signals[__i__].nick);
    for (guint i = 0; i < n; i++) {
      const VdacFrame *frame = &found.frames[i];
      assert_near (found.starts[i], (double) (i * length), 1e-3);
      assert_near (frame->line_samples, signals[__i__].samples, 1e-6);
      assert_near (frame->sync_samples, signals[__i__].sync, 1e-3);
      assert_near (frame->levels[0].sync_amplitude, 0.3, 1e-5);
      assert_near (frame->levels[0].peak, 0.7, 1e-5);
      fail_unless_equals_int (frame->n_lines, signals[__i__].lines);
      fail_unless_equals_int (frame->interlaced, signals[__i__].interlaced);
      fail_unless_equals_int (frame->tri_level, signals[__i__].tri_level);
      fail_unless_equals_int (frame->follows, i > 0);
    }
  }
}
GST_END_TEST;

/* Any start, rate, offset, scale and cuts, with noise 26 dB below sync. */
GST_START_TEST (any_recording_locks)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  const guint lines = signals[__i__].lines, samples = signals[__i__].samples;
  /* An unknown raster must repeat to show where it ends. */
  const guint n_whole = g_str_equal (signals[__i__].nick, "unknown") ? 2 : 1;
  g_autoptr (Wave) clean = wave_from_dac (n_whole + 1, "", signals[__i__].dac);

  for (guint trial = 0; trial < 4; trial++) {
    const double ratio =
        g_rand_double_range (random, 8.0 / signals[__i__].sync, 1.2);
    const double gain = pow (10, g_rand_double_range (random, -2, 4));
    g_autoptr (Wave) wave = wave_resample_green (clean, clean->rate_hz * ratio);
    /* Every other start is in or near vertical sync. */
    const gsize skipped = g_rand_int_range (random, (int) (samples * ratio / 8),
        (int) ((trial % 2 ? 12 : lines) * samples * ratio));

    wave_cut (wave, 0, skipped);
    wave_distort (wave, gain, gain * g_rand_double_range (random, -5, 5),
        gain * 0.015, random);
    const Found found = separate_with (wave, g_rand_int_range (random, 1, 5000),
        (VdacFramerConfig){ .eager = TRUE });
    expect_frames (&found, n_whole, signals[__i__].nick);
    assert_near (
        found.starts[0] + (double) skipped, lines * samples * ratio, 0.1);
    assert_near (found.frames[0].levels[0].sync_amplitude / gain, 0.3, 0.004);
    assert_near (found.frames[0].levels[0].noise / gain, 0.015, 0.003);
    fail_unless_equals_int (
        found.frames[0].tri_level, signals[__i__].tri_level);
    fail_unless_equals_uint64 (found.gaps[VDAC_GAP_NO_SYNC], 0);
  }
}
GST_END_TEST;

/* The undershoot after each edge is lower than the sync tip. */
GST_START_TEST (ringing_is_not_sync)
{
  static const char *const patterns[] = { "pattern=black", "pattern=white" };
  static const char *const filters[][2] = {
    { "standard=480i oversample=2 lowpass=5000000", "480i" },
    { "standard=576i lowpass=2000000", "576i" },
    { "standard=720p60 lowpass=12000000", "720p60" },
  };
  g_autoptr (Wave) wave =
      wave_from_dac (1, patterns[__i__ % 2], filters[__i__ / 2][0]);
  const Found found = separate (wave);

  expect_frames (&found, 1, filters[__i__ / 2][1]);
  assert_near (found.frames[0].levels[0].sync_amplitude, 0.3, 0.004);
}
GST_END_TEST;

GST_START_TEST (a_frame_cut_short_is_no_frame)
{
  g_autoptr (Wave) wave = wave_from_dac (1, "", "standard=576p");

  wave->n_samples = 400 * 864;
  const Found found = separate (wave);
  fail_unless_equals_int (found.n_frames, 0);
  fail_unless_equals_uint64 (found.gaps[VDAC_GAP_PARTIAL_FRAME], 400 * 864);
}
GST_END_TEST;

/* The third frame has to be copied after all, to repair it. */
GST_START_TEST (frames_are_read_in_place)
{
  g_autoptr (Wave) wave = wave_from_dac (4, "pattern=white", "standard=480i");
  const gsize length = 858 * 525;

  wave->samples[3 * (2 * length + 300000)] = NAN;
  const Found found = separate_with (
      wave, length, (VdacFramerConfig){ .eager = TRUE, .in_place = TRUE });
  expect_frames (&found, 4, "480i");
  for (guint i = 1; i < 4; i++) {
    fail_unless_equals_int (
        found.frames[i].samples == wave->samples + 3 * i * length, i != 2);
    fail_unless_equals_int (found.frames[i].n_repaired, i == 2);
    assert_near (found.starts[i], (double) (i * length), 1e-3);
    assert_near (found.frames[i].levels[0].peak, 0.7, 1e-5);
  }
}
GST_END_TEST;

GST_START_TEST (eager_frames_do_not_wait)
{
  g_autoptr (Wave) wave = wave_from_dac (3, "", "standard=480i");

  for (guint n = 3; n > 0; n--) {
    wave->n_samples = n * 858 * 525;
    const Found found =
        separate_with (wave, 858 * 525, (VdacFramerConfig){ .eager = TRUE });
    fail_unless_equals_int (found.n_before_drain, n);
    fail_unless_equals_int (found.n_frames, n);
  }
}
GST_END_TEST;

/* Each pair shares a clock. Some share a line rate, or half of one. */
static const struct
{
  const char *from, *to;
} changes[] = {
  { "480i", "576i" },
  { "576i", "480i" },
  { "576p", "480p" },
  { "720p30", "720p60" },
  { "720p60", "720p30" },
  { "1080i60", "1080p30" },
  { "720p50", "1080p30" },
};

GST_START_TEST (a_change_of_standard_loses_no_frame)
{
  g_autofree char *from = g_strconcat ("standard=", changes[__i__].from, NULL);
  g_autofree char *to = g_strconcat ("standard=", changes[__i__].to, NULL);
  g_autoptr (Wave) wave = wave_from_dac (2, "pattern=smpte75", from);
  g_autoptr (Wave) second = wave_from_dac (2, "pattern=smpte75", to);
  const gsize length = wave->n_samples / 2;

  wave_append (wave, second);
  for (guint n = 2; n > 0; n--) {
    const Found found = separate (wave);
    fail_unless_equals_int (found.n_frames, n + 2);
    for (guint i = 0; i < n + 2; i++)
      fail_unless_equals_string (nick_of (&found.frames[i]),
          i < n ? changes[__i__].from : changes[__i__].to);
    assert_near (found.starts[n], (double) (n * length), 0.01);
    wave_cut (wave, 0, length);
  }
}
GST_END_TEST;

GST_START_TEST (a_splice_loses_one_frame)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (Wave) wave = wave_from_dac (5, "", "standard=576i");
  /* Whole lines keep the line phase, and only vertical sync shows the loss. */
  const gsize lost = 864 * g_rand_int_range (random, 3, 200) +
      (__i__ % 2 ? g_rand_int_range (random, 40, 820) : 0);

  wave_cut (wave, 2 * 540000 + g_rand_int_range (random, 20000, 200000), lost);
  const Found found = separate (wave);
  expect_frames (&found, 4, "576i");
  assert_near (found.starts[2], 3.0 * 540000 - (double) lost, 0.01);
  fail_if (found.frames[2].follows);
}
GST_END_TEST;

GST_START_TEST (sync_after_silence_is_found)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  const gsize silence = g_rand_int_range (random, 5000, 400000);
  g_autoptr (Wave) wave = wave_new (silence, 3, 74.25e6);
  g_autoptr (Wave) video = wave_from_dac (2, "", "standard=720p60 clamp=true");

  wave_append (wave, video);
  const Found found = separate (wave);
  expect_frames (&found, 2, "720p60");
  assert_near (found.starts[0], (double) silence, 0.01);
}
GST_END_TEST;

/* By then the searches are far apart. */
GST_START_TEST (one_frame_after_a_long_silence_is_found)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (Wave) video = wave_from_dac (1, "", signals[__i__].dac);
  g_autoptr (Wave) green = wave_resample_green (video, video->rate_hz);
  const gsize silence =
      (gsize) (g_rand_double_range (random, 0.03, 0.05) * video->rate_hz);
  g_autoptr (Wave) wave = wave_new (silence, 1, video->rate_hz);

  wave_distort (wave, 1, 0.35, 0, random);
  wave_append (wave, green);
  const Found found = separate (wave);
  expect_frames (&found, 1, signals[__i__].nick);
  assert_near (found.starts[0], (double) silence, 0.5);
}
GST_END_TEST;

/* A coupling capacitor moves blanking by half a volt at every flash. */
GST_START_TEST (lock_holds_through_flashes_and_a_capacitor)
{
  g_autoptr (Wave) flashes =
      wave_from_dac (6, "pattern=blink", "standard=576i");
  g_autoptr (Wave) wave = wave_resample_green (flashes, 13.5e6);
  double charge = wave->samples[0];

  for (gsize i = 0; i < wave->n_samples; i++) {
    charge += (wave->samples[i] - charge) / (13.5e6 * 2e-3);
    wave->samples[i] -= (float) charge;
  }
  const Found found = separate (wave);
  expect_frames (&found, 6, "576i");
}
GST_END_TEST;

GST_START_TEST (samples_that_are_not_finite_do_no_harm)
{
  static const float poison[] = { NAN, INFINITY, -INFINITY, -G_MAXFLOAT };
  g_autoptr (Wave) wave = wave_from_dac (3, "pattern=white", "standard=480i");

  for (gsize i = 0; i < wave->n_samples; i += 1001)
    wave->samples[3 * i + i % 3] = poison[i % 4];
  /* And five whole lines. */
  for (gsize i = 3 * 858 * 700; i < 3 * 858 * 705; i++)
    wave->samples[i] = NAN;

  const Found found = separate (wave);
  expect_frames (&found, 3, "480i");
  fail_unless_equals_int (found.frames[2].n_repaired, 450);
  assert_near (found.frames[1].levels[0].sync_amplitude, 0.3, 1e-3);
  assert_near (found.frames[1].levels[0].peak, 0.7, 1e-3);
}
GST_END_TEST;

GST_START_TEST (what_has_no_sync_comes_back_promptly)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (Wave) wave = wave_new (1000000, 1, 13.5e6);

  for (gsize i = 0; i < wave->n_samples; i++) {
    const float kinds[] = { 0, NAN, (float) g_rand_double (random),
      (float) sin ((double) i / 137), (float) (i / 432 % 2) };
    wave->samples[i] = kinds[__i__];
  }
  const Found found = separate (wave);
  fail_unless_equals_uint64 (found.gaps[VDAC_GAP_NO_SYNC], 1000000);
  fail_unless (found.most_held < 100000);
}
GST_END_TEST;

/* 262 lines of 858 samples. Vertical sync, if any, is three lines low without
 * a break, as game consoles make it. */
static Wave *
console_wave (guint n_frames, gboolean vertical_sync)
{
  Wave *wave = wave_new (n_frames * 262 * 858, 1, 13.5e6);

  for (gsize i = 0; i < wave->n_samples; i++) {
    if (i % 858 < 63 || (vertical_sync && i / 858 % 262 < 3))
      wave->samples[i] = -0.3f;
  }
  return wave;
}

GST_START_TEST (line_sync_alone_is_a_gap)
{
  g_autoptr (Wave) wave = console_wave (12, FALSE);
  const Found found = separate (wave);

  fail_unless_equals_int (found.n_frames, 0);
  fail_unless (found.gaps[VDAC_GAP_NO_VERTICAL_SYNC] > wave->n_samples / 3);
  fail_unless (found.most_held < 200 * 858);
}
GST_END_TEST;

GST_START_TEST (unserrated_vertical_sync_frames)
{
  g_autoptr (Wave) wave = console_wave (4, TRUE);
  const Found found = separate (wave);

  expect_frames (&found, 4, "unknown");
  fail_unless_equals_int (found.frames[3].n_lines, 262);
}
GST_END_TEST;

GST_START_TEST (a_hint_settles_a_tie_and_no_more)
{
  g_autoptr (Wave) wave =
      wave_from_dac (1, "pattern=black", "standard=1080psf25");
  static const char *const answers[][2] = { { NULL, "1080i50" },
    { "1080psf25", "1080psf25" }, { "1080p25", "1080i50" } };

  for (guint i = 0; i < G_N_ELEMENTS (answers); i++) {
    const Found found = separate_with (
        wave, 100000, (VdacFramerConfig){ .standard = answers[i][0] });
    expect_frames (&found, 1, answers[i][1]);
  }
}
GST_END_TEST;

static Suite *
framer_suite (void)
{
  Suite *suite = suite_create ("framer");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, n_frames_in_give_n_frames_out, signals);
  add_row_test (tcase, any_recording_locks, signals);
  tcase_add_loop_test (tcase, ringing_is_not_sync, 0, 6);
  tcase_add_test (tcase, a_frame_cut_short_is_no_frame);
  tcase_add_test (tcase, frames_are_read_in_place);
  tcase_add_test (tcase, eager_frames_do_not_wait);
  add_row_test (tcase, a_change_of_standard_loses_no_frame, changes);
  tcase_add_loop_test (tcase, a_splice_loses_one_frame, 0, 6);
  tcase_add_loop_test (tcase, sync_after_silence_is_found, 0, 4);
  tcase_add_loop_test (tcase, one_frame_after_a_long_silence_is_found, 0, 8);
  tcase_add_test (tcase, lock_holds_through_flashes_and_a_capacitor);
  tcase_add_test (tcase, samples_that_are_not_finite_do_no_harm);
  tcase_add_loop_test (tcase, what_has_no_sync_comes_back_promptly, 0, 5);
  tcase_add_test (tcase, line_sync_alone_is_a_gap);
  tcase_add_test (tcase, unserrated_vertical_sync_frames);
  tcase_add_test (tcase, a_hint_settles_a_tie_and_no_more);
  return suite;
}

GST_CHECK_MAIN (framer);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What cables, radio, tape and converters do to a signal, alone and together.
 */

#include "found.h"
#include "picture.h"
#include "source.h"

#define N_FRAMES 3
#define WHITE_VOLTS 0.7
#define MIXED_TRIALS 4

typedef enum
{
  NOISE = 1 << 0,
  SPIKES = 1 << 1,
  TONE = 1 << 2,
  HUM = 1 << 3,
  TILT = 1 << 4,
  ROUNDED = 1 << 5,
  ECHO = 1 << 6,
  HEAD_SWITCH = 1 << 7,
  BYTES = 1 << 8,
  ALL = (1 << 9) - 1
} Faults;

typedef struct
{
  const Source *source;
  GRand *random;
  Faults faults;
  gboolean at_worst; /* else each fault has half of its size or more */
  Wave *wave;
  double jump_s, gain;
} Trial;

static double
between (const Trial *self, double low, double high)
{
  return g_rand_double_range (self->random, low, high);
}

static double
up_to (const Trial *self, double worst)
{
  return self->at_worst ? worst : between (self, 0.5, 1) * worst;
}

static double
either_sign (const Trial *self)
{
  return g_rand_boolean (self->random) ? 1 : -1;
}

/* Some lines before each vertical sync, the lines come late or early. One head
 * undoes what the other did. */
static void
switch_heads (Trial *self)
{
  Wave *wave = self->wave;
  const Source *source = self->source;
  const double line = source->line_s * wave->rate_hz;
  const double field = line * source->lines / source->n_fields;
  const double lead = (between (self, 5, 8) - source->first_sync_line) * line;
  const gsize jump = (gsize) (between (self, 1e-6, 15e-6) * wave->rate_hz);
  g_autoptr (Wave) before = wave_part (wave, 0, wave->n_samples);

  self->jump_s = (double) jump / wave->rate_hz;
  for (gsize i = jump; i < wave->n_samples; i++) {
    if ((guint) (((double) i + lead) / field) % 2)
      wave->samples[i] = before->samples[i - jump];
  }
}

static void
add_echo (Trial *self)
{
  Wave *wave = self->wave;
  const gsize delay = (gsize) (10e-6 * wave->rate_hz);
  const float size = (float) (up_to (self, 0.25) * either_sign (self));

  for (gsize i = wave->n_samples - 1; i >= delay; i--)
    wave->samples[i] += size * wave->samples[i - delay];
}

/* One pole. With @blocks it is a coupling capacitor. */
static void
filter (Wave *wave, double tau_s, gboolean blocks)
{
  const double share = 1 - exp (-1 / (tau_s * wave->rate_hz));
  double charge = wave->samples[0];

  for (gsize i = 0; i < wave->n_samples; i++) {
    charge += share * (wave->samples[i] - charge);
    wave->samples[i] = (float) (blocks ? wave->samples[i] - charge : charge);
  }
}

static void
add_sine (Trial *self, double hz, double volts)
{
  const double step = 2 * G_PI * hz / self->wave->rate_hz;
  const double phase = between (self, 0, 2 * G_PI), twice_cos = 2 * cos (step);
  double last = sin (phase - step), now = sin (phase);

  for (gsize i = 0; i < self->wave->n_samples; i++) {
    const double next = twice_cos * now - last;
    self->wave->samples[i] += (float) (volts * now);
    last = now;
    now = next;
  }
}

/* A sound carrier, or any tone. None may alias to below 1 MHz. */
static void
add_tone (Trial *self)
{
  static const double carriers_hz[] = { 4.5e6, 5.5e6, 6e6, 6.5e6 };

  add_sine (self,
      g_rand_boolean (self->random)
          ? carriers_hz[g_rand_int_range (self->random, 0, 4)]
          : between (self, 1e6, 4e6),
      up_to (self, self->source->sync_volts));
}

/* One in every other line, of up to 0.3 us and 2 V. */
static void
add_spikes (Trial *self)
{
  Wave *wave = self->wave;
  const double line = self->source->line_s * wave->rate_hz;

  for (gsize at = 0; (double) at + line < (double) wave->n_samples;
       at += (gsize) between (self, 0, 4 * line)) {
    const gsize n = 1 + (gsize) between (self, 0, 0.2e-6 * wave->rate_hz);
    const float level = (float) between (self, -2, -0.5);
    for (gsize i = at; i < at + n; i++)
      wave->samples[i] = level;
  }
}

/* An 8-bit converter with a range of 3 V, which clips. */
static void
digitise (Trial *self)
{
  self->gain = 85 * either_sign (self);
  for (gsize i = 0; i < self->wave->n_samples; i++) {
    const double code = 128.5 + self->gain * self->wave->samples[i];
    self->wave->samples[i] = (float) (int) CLAMP (code, 0, 255);
  }
}

static void
damage (Trial *self)
{
  const Faults faults = self->faults;

  if (faults & HEAD_SWITCH)
    switch_heads (self);
  if (faults & ECHO)
    add_echo (self);
  if (faults & ROUNDED)
    filter (self->wave, up_to (self, 0.2e-6), FALSE);
  if (faults & TILT)
    filter (self->wave, 1 / up_to (self, 1 / 1e-3), TRUE);
  if (faults & HUM)
    add_sine (self, between (self, 50, 120), up_to (self, 0.3));
  if (faults & TONE)
    add_tone (self);
  if (faults & SPIKES)
    add_spikes (self);
  if (faults & NOISE)
    wave_distort (
        self->wave, 1, 0, up_to (self, WHITE_VOLTS / 10), self->random);
  if (faults & BYTES) {
    digitise (self);
  } else {
    self->gain = pow (10, between (self, -3, 4)) * either_sign (self);
    wave_distort (
        self->wave, self->gain, self->gain * between (self, -5, 5), 0, NULL);
  }
}

#define expect_near(value, expected, tolerance)                     \
  fail_unless (fabs ((double) (value) - (expected)) <= (tolerance), \
      "faults %#x at %.0f Hz: %s is %.9g, not %.9g", self->faults,  \
      self->wave->rate_hz, #value, (double) (value), (double) (expected))

/* Noise may hide a small jump, which then counts into the line rate. An echo of
 * the picture falls on sync, and truly changes its size and edges.
 */
static void
expect_measurements (const Trial *self, const VdacFrame *frame)
{
  const Source *source = self->source;
  const gboolean echo = (self->faults & ECHO) != 0;

  expect_near (frame->n_lines, source->lines, 0);
  fail_unless_equals_string (nick_of (frame), source->nick);
  expect_near (frame->inverted, self->gain < 0, 0);
  expect_near (frame->tri_level, FALSE, 0);
  expect_near (frame->serration, VDAC_SERRATION_NORMAL, 0);
  expect_near (vdac_frame_line_rate_hz (frame) * source->line_s, 1,
      self->faults & (ECHO | HEAD_SWITCH) ? 1e-4 : 2e-5);
  expect_near (frame->sync_samples / frame->rate_hz, source->sync_s,
      echo ? 2.5e-7 : 1e-7);
  expect_near (frame->levels[0].sync_amplitude / fabs (self->gain),
      source->sync_volts, echo ? 0.06 : 0.015);
  if (!(self->faults & HEAD_SWITCH))
    expect_near (frame->jump_samples, 0, 0);
  else if (!(self->faults & (NOISE | TONE | ECHO)))
    expect_near (
        fabs (frame->jump_samples) / frame->rate_hz, self->jump_s, 1e-7);
}

/* From any start in the first frame, the other two must come. */
static void
try_faults (const Source *source, const Wave *clean, Faults faults, guint seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  g_autoptr (Wave) wave = wave_resample_green (
      clean, faults & ROUNDED ? 8e6 : g_rand_double_range (random, 8e6, 16e6));
  Trial trial = { .source = source,
    .random = random,
    .faults = faults,
    .at_worst = !(faults & (faults - 1)),
    .wave = wave };
  const Trial *self = &trial;
  const double line = source->line_s * wave->rate_hz;
  const double frame = source->lines * line;
  const gsize skipped = (gsize) between (self, line, frame - line);

  damage (&trial);
  wave_cut (wave, 0, skipped);
  wave->n_samples -= (gsize) (frame - 20 * line);

  const Found found =
      separate_with (wave, g_rand_int_range (random, 500, 99999),
          (VdacFramerConfig){ .eager = TRUE });
  expect_near (found.n_frames, N_FRAMES - 1, 0);
  expect_near (found.gaps[VDAC_GAP_NO_SYNC], 0, 0);
  for (guint i = 0; i < found.n_frames; i++) {
    expect_measurements (self, &found.frames[i]);
    expect_near (
        (found.starts[i] + (double) skipped - (i + 1) * frame) / wave->rate_hz,
        0, 5e-7 + trial.jump_s);
  }
}

GST_START_TEST (each_fault_alone)
{
  g_autoptr (Wave) clean = source_record (&sources[__i__], N_FRAMES + 1);

  for (Faults fault = 1; fault < ALL; fault *= 2)
    try_faults (&sources[__i__], clean, fault, fault * N_SOURCES + __i__);
}
GST_END_TEST;

GST_START_TEST (faults_together)
{
  g_autoptr (Wave) clean = source_record (&sources[__i__], N_FRAMES + 1);
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  for (guint i = 0; i < MIXED_TRIALS; i++)
    try_faults (&sources[__i__], clean,
        i == 0 ? ALL : g_rand_int (random) & ALL, g_rand_int (random));
}
GST_END_TEST;

/* Its edges cross the lines at every slope, and their echoes slide through
 * sync. */
GST_START_TEST (an_echo_of_slanted_edges_does_not_steer)
{
  Source source = sources[0];

  source.pattern = "pinwheel";
  g_autoptr (Wave) clean = source_record (&source, N_FRAMES + 1);
  g_autoptr (GRand) random = g_rand_new_with_seed (0);

  for (guint i = 0; i < 12; i++) {
    g_autoptr (Wave) wave = wave_resample_green (
        clean, i % 2 ? g_rand_double_range (random, 8e6, 14e6) : 8e6);
    damage (&(Trial){ .source = &source,
        .random = random,
        .faults = i % 2 ? ECHO : ECHO | ROUNDED,
        .at_worst = TRUE,
        .wave = wave });
    wave_cut (wave, 0, g_rand_int_range (random, 1000, 250000));

    const Found found = separate (wave);
    expect_frames (&found, N_FRAMES, "480i");
    assert_near (vdac_frame_line_rate_hz (&found.frames[1]), 15734.27, 1.5);
  }
}
GST_END_TEST;

/* From 2 to 500 kHz. One at a multiple of the line rate is part of the lines.
 */
GST_START_TEST (a_slow_tone_is_no_obstacle_but_a_fault)
{
  const Source *source = &sources[__i__];
  g_autoptr (Wave) clean = source_record (source, N_FRAMES);
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  for (guint i = 0; i < 4; i++) {
    g_autoptr (Wave) wave = wave_resample_green (clean, 10e6);
    Trial trial = {
      .source = source, .random = random, .wave = wave, .gain = 1
    };
    const double harmonic =
        i == 0 ? 0 : floor (pow (32, between (&trial, i - 1, i) / 3));

    add_sine (&trial,
        (harmonic + between (&trial, 0.15, 0.85)) / source->line_s,
        up_to (&trial, source->sync_volts));
    wave_cut (wave, 0, g_rand_int_range (random, 1000, 150000));

    const Found found = separate (wave);
    fail_unless_equals_int (found.n_frames, N_FRAMES - 1);
    expect_measurements (&trial, &found.frames[0]);
    if (i == __i__ % 4u) {
      g_autoptr (TestRun) run =
          wave_play (wave, 1 << 20, "videoadc ! " TEST_SINK);
      g_autofree char *text = violations (run);
      fail_unless (*text);
    }
  }
}
GST_END_TEST;

/* As from videodac, where each frame is read in place and then let go. */
GST_START_TEST (a_slow_tone_is_followed_from_buffer_to_buffer)
{
  g_autoptr (Wave) clean = source_record (&sources[0], 5);
  g_autoptr (GRand) random = g_rand_new_with_seed (0);
  const gsize length = clean->n_samples / 5;

  add_sine (&(Trial){ .random = random, .wave = clean }, 40e3, 0.3);

  const Found found = separate_with (
      clean, length, (VdacFramerConfig){ .eager = TRUE, .in_place = TRUE });
  expect_frames (&found, 5, "480i");
}
GST_END_TEST;

static Suite *
rough_suite (void)
{
  Suite *suite = suite_create ("rough");
  TCase *tcase = tcase_create ("general");
  const int n_sources = (int) source_count ();

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, each_fault_alone, 0, n_sources);
  tcase_add_loop_test (tcase, faults_together, 0, n_sources);
  tcase_add_test (tcase, an_echo_of_slanted_edges_does_not_steer);
  tcase_add_loop_test (
      tcase, a_slow_tone_is_no_obstacle_but_a_fault, 0, n_sources);
  tcase_add_test (tcase, a_slow_tone_is_followed_from_buffer_to_buffer);
  return suite;
}

GST_CHECK_MAIN (rough);

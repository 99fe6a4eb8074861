/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What holds for the analog stage whatever the figures are. */

#include "lab.h"
#include "support.h"

#include <string.h>

static const char *const variants[] = { "ths8133", "ths8135", "fms3818" };
static const char *const models[] = { "ideal", "typical", "worst-case" };

/* Random data, with the control pins changing every so often. */
static GArray *
random_words (GRand *rand, guint n, int longest_run)
{
  GArray *words = lab_words ();

  while (words->len < n) {
    const guint64 controls = (guint64) g_rand_int_range (rand, 0, 32) << 32 |
        (g_rand_boolean (rand) ? ACTIVE : 0);
    for (int i = g_rand_int_range (rand, 1, longest_run); i > 0; i--)
      lab_hold (words, controls | (g_rand_int (rand) & ALL_BUSES (1023)), 1);
  }
  return words;
}

static char *
random_properties (GRand *rand, guint row, guint max_oversample)
{
  return g_strdup_printf ("variant=%s model=%s seed=%u oversample=%d clamp=%d "
                          "lowpass=%d ripple-amplitude=%s",
      variants[row % 3], models[row / 3 % 3], g_rand_int (rand),
      g_rand_int_range (rand, 1, (int) max_oversample + 1),
      g_rand_boolean (rand),
      g_rand_boolean (rand) ? g_rand_int_range (rand, 1000, 30000000) : 0,
      g_rand_boolean (rand) ? "0.3" : "0");
}

static void
assert_same (const GArray *words, const char *properties, const char *more,
    gsize max_bytes, GRand *rand)
{
  g_autofree char *difference =
      lab_compare_cut (words, properties, more, max_bytes, rand);

  fail_if (difference != NULL, "%s", difference);
}

GST_START_TEST (test_cuts_change_nothing)
{
  static const gsize longest[] = { 11, 200, 9000 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (GArray) words = random_words (rand, 2500, __i__ % 2 ? 20 : 400);
  g_autofree char *properties = random_properties (rand, __i__, 16);

  assert_same (words, properties, "", longest[__i__ / 9], rand);
}

GST_END_TEST;

/* In short buffers, the pin model cannot take its short cut through stretches
 * of steady control pins. */
GST_START_TEST (test_short_cut_changes_nothing)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (50 + __i__);
  g_autoptr (GArray) words = random_words (rand, 12000, 90);
  g_autofree char *properties = g_strconcat ("variant=", variants[__i__], NULL);

  assert_same (words, properties, "", 100, rand);
}

GST_END_TEST;

GST_START_TEST (test_threads_change_nothing)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (100 + __i__);
  g_autoptr (GArray) words = random_words (rand, 140000, 90000);
  g_autofree char *properties = random_properties (rand, __i__, 3);
  g_autofree char *threads = g_strdup_printf ("n-threads=%d", 2 + __i__);

  assert_same (words, properties, threads, 1 << 21, rand);
}

GST_END_TEST;

#define FRAMES \
  "videotestsrc num-buffers=2 pattern=ball ! videodac standard=576i "

GST_START_TEST (test_videodac_threads_change_nothing)
{
  const char *settings = "variant=ths8133b model=typical ripple-amplitude=0.2";
  g_autoptr (TestRun) one =
      test_run (FRAMES "%s n-threads=1 ! " TEST_SINK, settings);
  g_autoptr (TestRun) five =
      test_run (FRAMES "%s n-threads=5 ! " TEST_SINK, settings);
  gsize size;
  g_autofree guint8 *a = test_run_join (one, &size);
  g_autofree guint8 *b = test_run_join (five, NULL);

  fail_unless (memcmp (a, b, size) == 0);
  /* The noise does not start again with each frame. */
  fail_if (memcmp (a, a + size / 2, 1000) == 0);
}

GST_END_TEST;

/* A frame starts with the edge from blanking to sync, so a filter that ran on
 * from the last frame is still near blanking. */
GST_START_TEST (test_videodac_filters_across_frames)
{
  g_autoptr (TestRun) run =
      test_run (FRAMES "lowpass=1e6 clamp=true ! " TEST_SINK);
  g_autofree float *out = test_run_join (run, NULL);
  const float *second = out + 3 * 864 * 625;

  assert_near (second[0], 0, 0.001);
  assert_near (second[3 * 60], -0.3, 0.002);
}

GST_END_TEST;

GST_START_TEST (test_seed_picks_the_specimen)
{
  g_autoptr (GArray) words = lab_words ();
  float levels[3];

  lab_hold (words, ACTIVE | ALL_BUSES (200), LAB_SETTLE);
  for (guint i = 0; i < 3; i++) {
    g_autofree float *out = lab_run (words, 1000, "variant=%s model=%s seed=%u",
        variants[__i__ % 3], models[1 + __i__ / 3], i ? G_MAXUINT : 7);
    levels[i] = out[3 * (LAB_SETTLE - 1)];
  }
  fail_unless (levels[0] != levels[1]);
  fail_unless (levels[1] == levels[2]);
}

GST_END_TEST;

GST_START_TEST (test_ideal_oversample_is_a_hold)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (GArray) words = random_words (rand, 1100, 50);
  g_autofree float *once = lab_run (words, 80000000, "variant=ths8133");
  g_autofree float *held =
      lab_run (words, 80000000, "variant=ths8133 oversample=%d", __i__);

  for (guint i = 0; i < 3 * words->len * __i__; i++) {
    if (held[i] != once[i / 3 / __i__ * 3 + i % 3])
      fail ("float %u differs", i);
  }
}

GST_END_TEST;

/* A fifth-order Butterworth filter: 10 log (1 + x^10). */
static const struct
{
  double hz, db;
} butterworth[] = { { 0.5e6, 0 }, { 2.5e6, -0.004 }, { 4e6, -0.443 },
  { 5e6, -3.010 }, { 7.5e6, -17.684 }, { 10e6, -30.107 }, { 20e6, -60.206 } };

GST_START_TEST (test_lowpass)
{
  const guint n = 800, oversample = 16;
  const double cycles = butterworth[__i__].hz * n / 80e6;
  g_autoptr (GArray) words = lab_words ();

  for (guint i = 0; i < 2 * n; i++)
    lab_hold (words,
        BLANK |
            ALL_BUSES (lround (128 + 120 * cos (2 * G_PI * cycles * i / n))),
        1);

  g_autofree float *bare =
      lab_run (words, 80000000, "variant=fms3818 oversample=16");
  g_autofree float *filtered =
      lab_run (words, 80000000, "variant=fms3818 oversample=16 lowpass=5e6");
  for (gsize c = 0, at = 3 * n * oversample; c < 3; c++)
    assert_near (
        lab_db (cabs (lab_tone (filtered + at + c, n * oversample, cycles) /
            lab_tone (bare + at + c, n * oversample, cycles))),
        butterworth[__i__].db, 0.05);
}

GST_END_TEST;

/* No filter starts from 0 V, and each passes DC. */
GST_START_TEST (test_stream_starts_settled)
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, SYNC, 3000);

  g_autofree float *out =
      lab_run (words, 148500000, "model=typical oversample=%d lowpass=%d",
          __i__, __i__ % 2 ? 2000 : 30000000);
  for (guint i = 0; i < 3 * words->len * __i__; i++)
    assert_near (out[i], out[i % 3], 1e-6);
  assert_near (out[0], 0.350, 0.005);
}

GST_END_TEST;

GST_START_TEST (test_clamp_takes_out_the_real_level)
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, SYNC | M2, LAB_SETTLE);

  g_autofree float *out =
      lab_run (words, 1000000, "model=worst-case clamp=true seed=%d", __i__);
  for (guint i = 0; i < 3 * words->len; i++)
    assert_near (out[i], 0, 1e-7);
}

GST_END_TEST;

/* The ripple is in the current, which a clamp does not take away. */
GST_START_TEST (test_ripple_goes_with_the_current)
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, SYNC, 800);

  g_autofree float *out = lab_run (
      words, 80000000, "variant=ths8133 ripple-amplitude=0.5 clamp=%d", __i__);
  /* 37 dB under 250 mV is 3.53 mV at full scale, and green is at 0.3 of it. */
  assert_near (cabs (lab_tone (out, 800, 1)), 0.3 * 3.53e-3, 1e-5);
  assert_near (cabs (lab_tone (out + 1, 800, 1)), 0, 1e-9);
}

GST_END_TEST;

/* 57.5 dB under the tone is 0.43 LSB in 8.8 MHz, with the quantisation's 0.135:
 * 0.41 LSB of noise, or 0.87 LSB in the 40 MHz of an 80 MHz clock. */
GST_START_TEST (test_noise_is_white_and_separate)
{
  const guint n = 100000;
  g_autoptr (GArray) words = lab_words ();
  double power = 0, with_next = 0, with_blue = 0;

  lab_hold (words, SYNC, n + 1);

  g_autofree float *out =
      lab_run (words, 80000000, "variant=ths8133 model=typical clamp=true");
  for (gsize i = 0; i < 3 * n; i += 3) {
    power += out[i] * out[i];
    with_next += out[i] * out[i + 3];
    with_blue += out[i] * out[i + 1];
  }
  assert_near (sqrt (power / n) / (0.7 / 1023), 0.87, 0.03);
  assert_near (with_next / power, 0, 0.03);
  assert_near (with_blue / power, 0, 0.015);
}

GST_END_TEST;

/* A glitch adds no charge: two codes in turn have the mean that they have when
 * held, within 1 LSB, at any size of step. */
static const guint pairs[][2] = { { 511, 512 }, { 0, 1023 }, { 255, 256 },
  { 341, 682 } };

GST_START_TEST (test_glitches_leave_the_mean)
{
  const guint *codes = pairs[__i__ % 4], oversample = 1 + __i__ % 3 * 3,
              n = 200;
  g_autoptr (GArray) words = lab_words ();
  double mean = 0;

  lab_hold (words, ACTIVE | ALL_BUSES (codes[0]), n);
  lab_hold (words, ACTIVE | ALL_BUSES (codes[1]), n);
  for (guint i = 0; i < 2 * n; i++)
    lab_hold (words, ACTIVE | ALL_BUSES (codes[i % 2]), 1);

  g_autofree float *out = lab_run (words, 200000000,
      "variant=%s model=%s oversample=%u", __i__ < 8 ? "ths8135" : "adv7123",
      models[1 + __i__ / 4 % 2], oversample);
  const gsize part = 3 * n * oversample;
  for (gsize i = 3 * part; i < 4 * part; i += 3)
    mean += out[i] / (double) (n * oversample);
  assert_near (mean, (out[part - 3] + out[2 * part - 3]) / 2, 0.7 / 1023);
}

GST_END_TEST;

/* Noise takes no output below that of no current, nor above the supply. */
GST_START_TEST (test_noise_stays_within_the_rails)
{
  const guint n = 2000, oversample = 1 + __i__ / 2;
  g_autoptr (GArray) words = lab_words ();
  guint n_wrong = 0;

  /* SYNC low turns every source off. At this load, code 1023 would be 18 V. */
  lab_hold (words, 0, n);
  lab_hold (words, ACTIVE | ALL_BUSES (1), n);
  lab_hold (words, ACTIVE | ALL_BUSES (1023), n);

  g_autofree float *out = lab_run (words, 20000000,
      "variant=ths8133 model=%s oversample=%u load=1000", models[1 + __i__ % 2],
      oversample);
  for (gsize i = 3 * LAB_SETTLE * oversample;
       i < 3 * (n - LAB_SETTLE) * oversample; i++) {
    n_wrong += out[i] != 0;
    n_wrong += out[3 * n * oversample + i] < -1e-4;
    n_wrong += fabsf (out[6 * n * oversample + i] - 5) > 1e-5;
  }
  fail_unless_equals_int (n_wrong, 0);
}

GST_END_TEST;

typedef struct
{
  double dnl_lsb, white_error;
} Flaws;

/* The largest of the three outputs of a ladder of 6 bits. */
static Flaws
ladder_flaws (const char *ladder, const char *model, guint seed)
{
  g_autoptr (GArray) words = lab_words ();
  Flaws flaws = { 0 };

  for (guint code = 0; code < 64; code++)
    lab_hold (words, BLANK | ALL_BUSES (code), 1);

  g_autofree float *ideal =
      lab_run (words, 1000, "ladder=\"%s\" sync-on=none", ladder);
  g_autofree float *out = lab_run (words, 1000,
      "ladder=\"%s\" sync-on=none model=%s seed=%u", ladder, model, seed);
  for (guint i = 3; i < 3 * 64; i++) {
    const double white = out[3 * 63 + i % 3];

    flaws.dnl_lsb =
        fmax (flaws.dnl_lsb, fabs ((out[i] - out[i - 3]) * 63 / white - 1));
    flaws.white_error =
        fmax (flaws.white_error, fabs (white / ideal[3 * 63] - 1));
  }
  return flaws;
}

GST_START_TEST (test_worst_ladder_is_no_better)
{
  static const char *const ladders[] = { "499 1k 2k 4k 8k 16k",
    "470 1k 2k2 3k9 8k2 15k", "r-2r 6 240 475" };
  const Flaws typical = ladder_flaws (ladders[__i__ % 3], "typical", __i__);
  const Flaws worst = ladder_flaws (ladders[__i__ % 3], "worst-case", __i__);

  fail_unless (worst.dnl_lsb > typical.dnl_lsb);
  fail_unless (worst.white_error > typical.white_error);
  fail_unless (typical.white_error > 0 && worst.white_error < 0.01);
}

GST_END_TEST;

/* Without oversampling, a typical chip's sample is its own pixel's level, with
 * little of the pixel before: the datasheet's 2 % of gain and of settling. */
GST_START_TEST (test_one_sample_is_the_settled_level)
{
  const char *line = "videotestsrc num-buffers=1 ! video/x-raw,format=RGB ! "
                     "videodac standard=720p60 sync-on=all clamp=true";
  g_autoptr (TestRun) ideal =
      test_run ("%s variant=%s ! " TEST_SINK, line, variants[__i__ % 2]);
  g_autoptr (TestRun) typical =
      test_run ("%s variant=%s model=typical seed=%d ! " TEST_SINK, line,
          variants[__i__ % 2], __i__);
  gsize size;
  g_autofree float *a = test_run_join (ideal, &size);
  g_autofree float *b = test_run_join (typical, NULL);
  double squares = 0, worst = 0;

  for (gsize i = 0; i < size / sizeof *a; i++) {
    squares += (a[i] - b[i]) * (a[i] - b[i]);
    worst = MAX (worst, fabsf (a[i] - b[i]));
  }
  fail_unless (worst < 0.05 * 0.7, "%g V", worst);
  fail_unless (lab_db (0.7 / sqrt (squares / (1280 * 720 * 3))) > 40);
}

GST_END_TEST;

static Suite *
stage_suite (void)
{
  Suite *suite = suite_create ("stage");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_cuts_change_nothing, 0, 27);
  add_row_test (tcase, test_short_cut_changes_nothing, variants);
  tcase_add_loop_test (tcase, test_threads_change_nothing, 0, 9);
  tcase_add_test (tcase, test_videodac_threads_change_nothing);
  tcase_add_test (tcase, test_videodac_filters_across_frames);
  tcase_add_loop_test (tcase, test_seed_picks_the_specimen, 0, 6);
  tcase_add_loop_test (tcase, test_ideal_oversample_is_a_hold, 2, 17);
  add_row_test (tcase, test_lowpass, butterworth);
  tcase_add_loop_test (tcase, test_stream_starts_settled, 1, 5);
  tcase_add_loop_test (tcase, test_clamp_takes_out_the_real_level, 0, 2);
  tcase_add_loop_test (tcase, test_ripple_goes_with_the_current, 0, 2);
  tcase_add_test (tcase, test_noise_is_white_and_separate);
  tcase_add_loop_test (tcase, test_one_sample_is_the_settled_level, 0, 4);
  tcase_add_loop_test (tcase, test_glitches_leave_the_mean, 0, 12);
  tcase_add_loop_test (tcase, test_noise_stays_within_the_rails, 0, 4);
  tcase_add_loop_test (tcase, test_worst_ladder_is_no_better, 0, 12);
  return suite;
}

GST_CHECK_MAIN (stage);

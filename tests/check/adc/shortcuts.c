/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The receiver's fast paths give what its plain ones do. */

#include "found.h"

#include "common/streaming.h"
#include "receiver/quantise.h"

#define MAX_PIXELS 80

GST_START_TEST (every_kernel_gives_the_same_codes)
{
  const guint channels = __i__;
  g_autoptr (GRand) random = g_rand_new_with_seed (channels);

  for (gsize n = 1; n < MAX_PIXELS; n++) {
    /* No more than may be read, for the sanitizers. */
    g_autofree float *values = g_new0 (float, n *channels + 1);
    _Alignas(32) guint16 codes[2][VDAC_N_CHANNELS][MAX_PIXELS] = { 0 };
    const gsize skew = n % 3 == 0;
    VdacQuantiser quantiser = { .gain = { 1251, 1280, 93621 },
      .offset = { 64.5f, 512.5f, -3 },
      .max_code = n % 2 ? 1023 : 65535,
      .streams = n % 5 > 0 };

    for (gsize i = 0; i < n * channels; i++)
      values[i] =
          (float) g_rand_double_range (random, -1, 1) * (i % 7 ? 1 : 1e18f);
    for (guint k = 0; k < 2; k++) {
      guint16 *rows[] = { codes[k][0] + skew, codes[k][1], codes[k][2] };
      quantiser.kernels =
          vdac_kernels_choose (k ? VDAC_KERNELS_AVX2 : VDAC_KERNELS_ORC);
      vdac_quantise (&quantiser, rows, values, n, channels);
      vdac_stream_finish ();
    }
    fail_if (memcmp (codes[0], codes[1], sizeof codes[0]), "%zu pixels", n);
  }
}
GST_END_TEST;

/* Only the frames after the first are scanned as they arrive. Each has one
 * pixel above white and one below black, at the ends of a line. */
GST_START_TEST (each_frame_has_its_own_extremes)
{
  const gsize length = 858 * 525;
  const float sign = __i__ % 2 ? -1 : 1;
  g_autoptr (Wave) wave = wave_from_dac (4, "pattern=black", "standard=480p");

  for (guint i = 0; i < 4; i++) {
    float *line = wave->samples + 3 * (i * length + 858 * (50 + 100 * i));
    line[3 * 122 + i % 3] += 0.8f - 0.1f * (float) i;
    line[3 * 841 + i % 3] -= 0.1f - 0.02f * (float) i;
  }
  wave_distort (wave, sign, 0, 0, NULL);

  const Found found = separate_with (wave, __i__ / 2 ? length : 9999,
      (VdacFramerConfig){ .eager = TRUE, .in_place = TRUE });
  expect_frames (&found, 4, "480p");
  for (guint i = 0; i < 4 * VDAC_N_CHANNELS; i++) {
    const guint k = i / VDAC_N_CHANNELS, c = i % VDAC_N_CHANNELS;
    const VdacChannelLevels *levels = &found.frames[k].levels[c];
    assert_near (levels->peak, c == k % 3 ? 0.8 - 0.1 * k : 0, 1e-5);
    assert_near (levels->trough, c == k % 3 ? 0.02 * k - 0.1 : 0, 1e-5);
  }
}
GST_END_TEST;

static Suite *
shortcuts_suite (void)
{
  Suite *suite = suite_create ("shortcuts");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, every_kernel_gives_the_same_codes, 1, VDAC_MAX_CHANNELS + 1);
  tcase_add_loop_test (tcase, each_frame_has_its_own_extremes, 0, 4);
  return suite;
}

GST_CHECK_MAIN (shortcuts);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/taps.h"

#include "common/simd.h"

#include <string.h>

typedef float Vector __attribute__ ((vector_size (32)));
#define VECTOR_FLOATS (sizeof (Vector) / sizeof (float))
#define N_VECTORS (VDAC_TAPS_SAMPLES * VDAC_N_CHANNELS / VECTOR_FLOATS)

VdacTap
vdac_tap_make (int at, const float weights[VDAC_N_CHANNELS])
{
  VdacTap tap = { .at = at };

  for (guint i = 0; i < G_N_ELEMENTS (tap.weights); i++)
    tap.weights[i] = weights[i % VDAC_N_CHANNELS];
  return tap;
}

static inline __attribute__ ((always_inline)) void
add_products (const VdacTap *restrict taps, guint n_taps, gboolean by_channel,
    const float *restrict in, float *restrict out)
{
  Vector sums[N_VECTORS] = { 0 };

  for (const VdacTap *tap = taps; tap < taps + n_taps; tap++) {
    const float *from = in + tap->at;

#pragma GCC unroll 6
    for (gsize v = 0; v < N_VECTORS; v++) {
      Vector input, weights;

      memcpy (&input, from + v * VECTOR_FLOATS, sizeof input);
      memcpy (&weights, tap->weights + v * VECTOR_FLOATS % VDAC_N_CHANNELS,
          sizeof weights);
      sums[v] += by_channel ? input * weights : input * tap->weights[0];
    }
  }
#pragma GCC unroll 6
  for (gsize v = 0; v < N_VECTORS; v++) {
    const Vector sum = sums[v];
    memcpy (out + v * VECTOR_FLOATS, &sum, sizeof sum);
  }
}

VDAC_VECTORISED static void
apply_taps (const VdacTap *restrict taps, guint n_taps, gboolean by_channel,
    const float *restrict in, gsize n, float *restrict out)
{
  for (gsize i = 0; i < n * VDAC_N_CHANNELS; i += N_VECTORS * VECTOR_FLOATS) {
    if (by_channel)
      add_products (taps, n_taps, TRUE, in + i, out + i);
    else
      add_products (taps, n_taps, FALSE, in + i, out + i);
  }
}

void
vdac_taps_apply (const VdacTap *taps, guint n_taps, gboolean by_channel,
    const float *in, gsize n, float *out)
{
  const gsize whole = n - n % VDAC_TAPS_SAMPLES;
  float rest[VDAC_TAPS_SAMPLES * VDAC_N_CHANNELS];

  apply_taps (taps, n_taps, by_channel, in, whole, out);
  if (whole == n)
    return;
  apply_taps (taps, n_taps, by_channel, in + whole * VDAC_N_CHANNELS,
      VDAC_TAPS_SAMPLES, rest);
  memcpy (out + whole * VDAC_N_CHANNELS, rest,
      (n - whole) * VDAC_N_CHANNELS * sizeof *rest);
}

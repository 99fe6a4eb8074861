/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/lowpass.h"

#include "common/error.h"
#include "common/simd.h"

#include <math.h>
#include <string.h>

#define ORDER (2 * VDAC_LOWPASS_SECTIONS - 1)
/* Below this share of the rate, the coefficients' rounding would show. */
#define MIN_CUTOFF 1e-6
/* Keeps the state from decaying into subnormal numbers, which are slow. */
#define FLOOR 1e-30

typedef double Lanes
    __attribute__ ((vector_size (VDAC_LOWPASS_LANES * sizeof (double))));

static gboolean
check_cutoff (
    double cutoff_hz, double clock_hz, guint oversample, GError **error)
{
  const double rate_hz = clock_hz * oversample;

  if (cutoff_hz >= rate_hz / 2)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "lowpass=%.10g is not below half the output's rate of %.6g MHz "
        "(oversample=%u). Raise oversample, or set lowpass below %.10g.",
        cutoff_hz, rate_hz / 1e6, oversample, rate_hz / 2);
  if (cutoff_hz < rate_hz * MIN_CUTOFF)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "lowpass=%.10g is below a millionth of the output's rate of %.6g MHz. "
        "Give the cut-off in hertz, such as 30e6, or 0 for no filter.",
        cutoff_hz, rate_hz / 1e6);
  return TRUE;
}

gboolean
vdac_lowpass_init (VdacLowpass *self, double cutoff_hz, double clock_hz,
    guint oversample, GError **error)
{
  if (!check_cutoff (cutoff_hz, clock_hz, oversample, error))
    return FALSE;

  /* The bilinear transform, warped to keep the cut-off. */
  const double k = tan (G_PI * cutoff_hz / (clock_hz * oversample));

  *self = (VdacLowpass){ .cutoff_hz = cutoff_hz };
  self->sections[0].b0 = k / (1 + k);
  self->sections[0].a1 = (k - 1) / (1 + k);
  for (guint i = 1; i < VDAC_LOWPASS_SECTIONS; i++) {
    const double damping = 2 * cos (G_PI * i / ORDER);
    const double scale = 1 / (1 + damping * k + k * k);
    const double a1 = 2 * (k * k - 1) * scale;
    const double a2 = (1 - damping * k + k * k) * scale;

    self->sections[i].a1 = a1;
    self->sections[i].a2 = a2;
    self->sections[i].b0 = (1 + a1 + a2) / 4;
  }
  return TRUE;
}

void
vdac_lowpass_settle (VdacLowpass *self, const float *sample)
{
  for (guint i = 0; i < VDAC_LOWPASS_SECTIONS; i++) {
    for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
      self->state[i][0][c] = sample[c] * (1 - self->sections[i].b0);
      self->state[i][1][c] =
          sample[c] * (self->sections[i].b0 - self->sections[i].a2);
    }
  }
}

/* Transposed direct form II. Every zero is at half the rate, so a numerator is
 * b0 times 1 1 in the first section and 1 2 1 in the others. */
VDAC_VECTORISED static void
run_sections (VdacLowpass *restrict self, float *restrict samples, gsize n)
{
  Lanes state[VDAC_LOWPASS_SECTIONS][2];

  memcpy (state, self->state, sizeof state);
  for (; n > 0; n--, samples += VDAC_N_CHANNELS) {
    Lanes x = (Lanes){ samples[0], samples[1], samples[2], 0 } + FLOOR;

    const Lanes in = x * self->sections[0].b0;
    x = in + state[0][0];
    state[0][0] = in - x * self->sections[0].a1;
#pragma GCC unroll 2
    for (guint i = 1; i < VDAC_LOWPASS_SECTIONS; i++) {
      const Lanes scaled = x * self->sections[i].b0;
      x = scaled + state[i][0];
      state[i][0] = scaled + scaled + state[i][1] - x * self->sections[i].a1;
      state[i][1] = scaled - x * self->sections[i].a2;
    }
    samples[0] = (float) x[0];
    samples[1] = (float) x[1];
    samples[2] = (float) x[2];
  }
  memcpy (self->state, state, sizeof state);
}

void
vdac_lowpass_run (VdacLowpass *self, float *samples, gsize n)
{
  run_sections (self, samples, n);
}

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
typedef float FloatLanes
    __attribute__ ((vector_size (VDAC_LOWPASS_LANES * sizeof (float))));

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
  self->gain = k / (1 + k);
  self->sections[0].a1 = (k - 1) / (1 + k);
  for (guint i = 1; i < VDAC_LOWPASS_SECTIONS; i++) {
    const double damping = 2 * cos (G_PI * i / ORDER);
    const double scale = 1 / (1 + damping * k + k * k);
    const double a1 = 2 * (k * k - 1) * scale;
    const double a2 = (1 - damping * k + k * k) * scale;

    self->sections[i].a1 = a1;
    self->sections[i].a2 = a2;
    self->gain *= (1 + a1 + a2) / 4;
  }
  return TRUE;
}

void
vdac_lowpass_settle (VdacLowpass *self, const float *sample)
{
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    double in = sample[c];

    for (guint i = 0; i < VDAC_LOWPASS_SECTIONS; i++) {
      const double a1 = self->sections[i].a1, a2 = self->sections[i].a2;
      const double out = in * (i == 0 ? 2 : 4) / (1 + a1 + a2);

      self->state[i][0][c] = out - in;
      self->state[i][1][c] = in - out * a2;
      in = out;
    }
  }
}

/* Transposed direct form II. Every zero is at half the rate, so the numerators
 * are 1 1 in the first section and 1 2 1 in the others. What sets the pace is
 * the way from one sample's state to the next's, so the output is multiplied
 * out of it: that leaves one product and one sum. The spare lane
 * reads the float after each sample. */
VDAC_VECTORISED static void
run_sections (VdacLowpass *restrict self, float *restrict samples, gsize n)
{
  Lanes state[VDAC_LOWPASS_SECTIONS][2];

  memcpy (state, self->state, sizeof state);
  for (; n > 0; n--, samples += VDAC_N_CHANNELS) {
    FloatLanes f;

    memcpy (&f, samples, sizeof f);

    const Lanes in = (Lanes){ f[0], f[1], f[2], f[3] } + FLOOR;
    Lanes x = in + state[0][0];

    state[0][0] =
        in * (1 - self->sections[0].a1) - state[0][0] * self->sections[0].a1;
#pragma GCC unroll 2
    for (guint i = 1; i < VDAC_LOWPASS_SECTIONS; i++) {
      const double a1 = self->sections[i].a1, a2 = self->sections[i].a2;
      const Lanes state0 = state[i][0];

      state[i][0] = x * (2 - a1) + state[i][1] - state0 * a1;
      state[i][1] = x * (1 - a2) - state0 * a2;
      x += state0;
    }
    f = __builtin_convertvector(x * self->gain, FloatLanes);
    memcpy (samples, &f, 2 * sizeof *samples);
    samples[2] = f[2];
  }
  memcpy (self->state, state, sizeof state);
}

void
vdac_lowpass_run (VdacLowpass *self, float *samples, gsize n)
{
  float *last = samples + (n - 1) * VDAC_N_CHANNELS;
  float padded[VDAC_LOWPASS_LANES] = { last[0], last[1], last[2] };

  run_sections (self, samples, n - 1);
  run_sections (self, padded, 1);
  memcpy (last, padded, VDAC_N_CHANNELS * sizeof *last);
}

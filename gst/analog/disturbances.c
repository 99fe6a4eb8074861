/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/disturbances.h"

#include "common/simd.h"

#include <math.h>

static double
from_db (double db)
{
  return pow (10, db / 20);
}

double
vdac_noise_lsb (
    const VdacChip *chip, const VdacFigures *figures, double clock_hz)
{
  const VdacDbAtHz *snr = &figures->snr;

  if (snr->db == 0)
    return 0;

  const double tone =
      vdac_chip_max_code (chip) * VDAC_TEST_TONE_AMPLITUDE / (2 * G_SQRT2);
  const double per_hz = pow (tone / from_db (snr->db), 2) / snr->hz;
  const double quantisation_per_hz = 1 / 12.0 / (chip->max_clock_hz / 2);
  return sqrt ((per_hz - quantisation_per_hz) * clock_hz / 2);
}

/* Each input bit changes about half of the output bits. */
static inline guint32
hash (guint32 x, guint32 key)
{
  x *= 0x9e3779b1u;
  x = (x ^ (x >> 15) ^ key) * 0x85ebca6bu;
  x = (x ^ (x >> 13)) * 0xc2b2ae35u;
  return x ^ (x >> 16);
}

guint32
vdac_noise_key (guint seed, VdacChannel channel)
{
  return hash (seed, hash (channel + 1, 0));
}

/* The sum of four random bytes is near enough to a Gaussian. */
#define BYTES_MEAN 510
#define BYTES_RMS 147.8005f

VDAC_VECTORISED static void
add_noise (float *levels, guint n, guint32 key, guint32 clock, float scale,
    VdacLimits limits)
{
  for (gsize i = 0; i < n; i++, clock++) {
    const guint32 bits = hash (clock, key);
    const guint32 pairs = (bits & 0x00ff00ff) + ((bits >> 8) & 0x00ff00ff);
    const int sum = (int) ((pairs & 0xffff) + (pairs >> 16));
    const float room = MIN (levels[i] - limits.low, limits.high - levels[i]);
    const float noise = MAX ((float) (sum - BYTES_MEAN) * scale, -room);

    levels[i] += MIN (noise, room);
  }
}

void
vdac_noise_add (float *levels, guint n, guint32 key, guint32 clock, float rms,
    VdacLimits limits)
{
  add_noise (levels, n, key, clock, rms / BYTES_RMS, limits);
}

/* The two paths are in quadrature, so their powers add. */
VdacCrosstalk
vdac_crosstalk_of (const VdacFigures *figures)
{
  const VdacDbAtHz *low = &figures->crosstalk[0],
                   *high = &figures->crosstalk[1];

  if (high->db == 0)
    return (VdacCrosstalk){ 0 };

  const double low_power = low->db == 0 ? 0 : from_db (2 * low->db);
  const double per_hz_squared = (from_db (2 * high->db) - low_power) /
      (high->hz * high->hz - low->hz * low->hz);
  return (VdacCrosstalk){
    .resistive = sqrt (low_power - per_hz_squared * low->hz * low->hz),
    .capacitive_seconds = sqrt (per_hz_squared) / (2 * G_PI),
  };
}

/* A straight line on a Bode plot between the two points, and flat outside. */
double
vdac_ripple_gain (const VdacFigures *figures, double hz, double volts)
{
  const VdacDbAtHz *low = &figures->ripple_rejection[0];
  const VdacDbAtHz *high = &figures->ripple_rejection[1];

  if (low->db == 0)
    return figures->gain_per_supply_volt * volts;
  if (hz <= low->hz)
    return from_db (-low->db);
  if (hz >= high->hz)
    return from_db (-high->db);
  return from_db (-low->db -
      (high->db - low->db) * log (hz / low->hz) / log (high->hz / low->hz));
}

/* Within 4e-6, with a cycle of 2^32. It is the sine of a triangle wave. */
static inline float
cosine (guint32 phase)
{
  const float x =
      (float) G_PI_2 - fabsf ((float) (gint32) phase) * (float) (G_PI / 0x1p31);
  const float s = x * x;

  return x *
      (1 +
          s *
              (-1 / 6.f +
                  s * (1 / 120.f + s * (-1 / 5040.f + s * (1 / 362880.f)))));
}

VDAC_VECTORISED static void
apply_ripple (const VdacRipple *restrict self, float *restrict samples, guint n,
    guint64 phase)
{
  float supply[VDAC_RIPPLE_MAX_SAMPLES];

  for (gsize i = 0; i < n; i++, phase += self->step)
    supply[i] = cosine ((guint32) (phase >> 32));
  for (gsize i = 0; i < n; i++) {
#pragma GCC unroll 3
    for (gsize c = 0; c < VDAC_N_CHANNELS; c++) {
      float *sample = &samples[i * VDAC_N_CHANNELS + c];
      *sample += (*sample - self->zero[c]) * self->depth[c] * supply[i];
    }
  }
}

void
vdac_ripple_apply (
    const VdacRipple *self, float *samples, guint n, guint64 sample)
{
  apply_ripple (self, samples, n, sample * self->step);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What reaches an output beside its own data: noise, the other outputs and the
 * supply. Noise and ripple are functions of the place in the stream, so any
 * stretch can be worked out by itself. */

#include "chip/levels.h"

/* The RMS of white noise, in LSB for each clock, that with the quantisation
 * gives the SNR. Its density is the same at every @clock_hz. */
double vdac_noise_lsb (
    const VdacChip *chip, const VdacFigures *figures, double clock_hz);

/* The number of the noise of one channel of one specimen. */
guint32 vdac_noise_key (guint seed, VdacChannel channel);

/* An output with no current, and at the supply. */
typedef struct
{
  float low, high;
} VdacLimits;

/* Adds the noise of the @n clocks from @clock on. Near a limit it shrinks on
 * both sides, so that the mean stays. */
void vdac_noise_add (float *levels, guint n, guint32 key, guint32 clock,
    float rms, VdacLimits limits);

/* An output gets @resistive times each other one, and @capacitive_seconds
 * times its slope. */
typedef struct
{
  double resistive, capacitive_seconds;
} VdacCrosstalk;

VdacCrosstalk vdac_crosstalk_of (const VdacFigures *figures);

/* The ripple at an output whose full scale is @volts, over that of the supply.
 * 0 if it is not published. */
double vdac_ripple_gain (const VdacFigures *figures, double hz, double volts);

/* The supply modulates every current. */
typedef struct
{
  guint64 step; /* of the phase for each sample; a cycle is 2^64 */
  float depth[VDAC_N_CHANNELS];
  float zero[VDAC_N_CHANNELS]; /* the sample's value with no current */
} VdacRipple;

#define VDAC_RIPPLE_MAX_SAMPLES 1024

/* Applies @self to the @n interleaved samples from number @sample on. */
void vdac_ripple_apply (
    const VdacRipple *self, float *samples, guint n, guint64 sample);

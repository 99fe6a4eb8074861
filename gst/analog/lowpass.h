/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The reconstruction filter: a fifth-order Butterworth low-pass on each
 * channel, as the usual video filter amplifiers have. */

#include "chip/chip.h"

#define VDAC_LOWPASS_SECTIONS 3
#define VDAC_LOWPASS_LANES 4 /* the channels, and one to fill a vector */

typedef struct
{
  double cutoff_hz;
  struct
  {
    double a1, a2;
  } sections[VDAC_LOWPASS_SECTIONS];
  double gain;
  double state[VDAC_LOWPASS_SECTIONS][2][VDAC_LOWPASS_LANES];
} VdacLowpass;

/* Fails if @cutoff_hz is out of reach at @oversample samples for each clock. */
gboolean vdac_lowpass_init (VdacLowpass *self, double cutoff_hz,
    double clock_hz, guint oversample, GError **error);

/* As if @sample had been the input for ever. */
void vdac_lowpass_settle (VdacLowpass *self, const float *sample);

/* Filters @n interleaved samples in place, at least one. */
void vdac_lowpass_run (VdacLowpass *self, float *samples, gsize n);

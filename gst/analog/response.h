/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What one clock's level does to the output samples from then on: the hold, the
 * analog delay and the edge, as a short filter for each sample of a clock. */

#include "analog/analog.h"

/* The clocks that a response may last. */
#define VDAC_RESPONSE_CLOCKS 24

typedef struct
{
  /* By sample within the clock, then by clocks ago, then by channel. */
  float level[VDAC_MAX_OVERSAMPLE][VDAC_RESPONSE_CLOCKS][VDAC_N_CHANNELS];
  /* The same for a spike at the edge, with the area of a level of 1 that lasts
   * one clock. */
  float spike[VDAC_MAX_OVERSAMPLE][VDAC_RESPONSE_CLOCKS][VDAC_N_CHANNELS];
} VdacResponse;

/* With oversampling, a sample is the mean of the output over its own time.
 * Without, it is the level reached just before the next edge, where a
 * receiver with the best clock phase would sample, and a spike has no shape.
 * @glitch_ns is the glitch's area over the size of the step. */
void vdac_response_init (VdacResponse *self, const VdacStepFigures *edge,
    double glitch_ns, double clock_hz, guint oversample, guint late_samples);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A sparse FIR filter on interleaved samples. */

#include "chip/chip.h"

/* The filter works on this many samples at once. It may read beyond the end by
 * less than that. */
#define VDAC_TAPS_SAMPLES 16

/* One product of the filter. */
typedef struct
{
  int at; /* in floats from the input of the same time */
  /* The channels in turn, so that a vector can start at any of them. */
  float weights[8 + VDAC_N_CHANNELS - 1];
} VdacTap;

VdacTap vdac_tap_make (int at, const float weights[VDAC_N_CHANNELS]);

/* Writes @n samples. Unless @by_channel, which is slower, every channel gets
 * the first one's weights. */
void vdac_taps_apply (const VdacTap *taps, guint n_taps, gboolean by_channel,
    const float *in, gsize n, float *out);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Turns interleaved values into planes of 16-bit little-endian codes. */

#include "common/simd.h"
#include "receiver/frame.h"

/* A code is value * gain + offset, rounded down and from 0 to max_code. */
typedef struct
{
  float gain[VDAC_N_CHANNELS], offset[VDAC_N_CHANNELS];
  float max_code;

  /* The codes depend on neither. */
  VdacKernels kernels;
  gboolean streams; /* stores may go past the cache (streaming.h) */
} VdacQuantiser;

/* Fills @n codes in the row of each video channel. It may read one value
 * more than it needs. */
void vdac_quantise (const VdacQuantiser *self,
    guint16 *const rows[VDAC_N_CHANNELS], const float *values, gsize n,
    guint channels);

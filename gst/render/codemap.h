/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The arithmetic from a pixel's samples to the chip's codes and on to the
 * output. Samples come in the channels' order: Y, Cb, Cr or G, B, R. */

#include "plan/plan.h"

typedef struct
{
  /* Code c is the sum of gains[c][i] * sample i and offsets[c], truncated and
   * kept from 0 to max_code. */
  float gains[VDAC_N_CHANNELS][VDAC_N_CHANNELS];
  float offsets[VDAC_N_CHANNELS];
  float max_code;
  gboolean only_shifts;  /* each code is its sample, or four times that */
  gboolean clips;        /* some sample would give a code out of range */
  gboolean mixes;        /* some gain off the diagonal is not 0 */
  gboolean holds_chroma; /* an odd pixel has the Pb and Pr of the one before */

  VdacDrive sources[VDAC_N_CHANNELS]; /* the flags that make a code a drive */
  VdacSlope slopes[VDAC_N_CHANNELS];
} VdacCodeMap;

void vdac_code_map_init (VdacCodeMap *self, const VdacPlan *plan);

/* The code of black, or of zero chroma. */
guint vdac_code_black (const VdacPlan *plan, VdacChannel channel);
/* The code of white, or of the largest legal chroma. */
guint vdac_code_white (const VdacPlan *plan, VdacChannel channel);

/* The component of @format that feeds @channel. Grey has only one. */
guint vdac_component_of_channel (
    const GstVideoFormatInfo *format, VdacChannel channel);
/* The bits of that component. */
guint vdac_depth_of_channel (
    const GstVideoFormatInfo *format, VdacChannel channel);

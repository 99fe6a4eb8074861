/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A code map's channel in fixed point, for samples of 8 bits. ORC does twice as
 * many of those at a time as floats, in fewer steps. */

#include "render/codemap.h"

/* The arguments of the kernel scale_byte. */
typedef struct
{
  int pivot, gain, gain_fraction, offset;
} VdacFixedScale;

/* FALSE unless it finds one that gives @map's own code for every sample. */
gboolean vdac_fixed_scale_init (
    VdacFixedScale *self, const VdacCodeMap *map, VdacChannel channel);

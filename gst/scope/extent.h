/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* How far the levels of a frame's picture reach. */

#include "common/workers.h"
#include "receiver/frame.h"

/* The lowest and highest sample of each channel's picture, less blanking, on
 * @line or, if that is 0, on all. Both are 0 where there is no picture. */
void vdac_extent_levels (const VdacFrame *frame, guint line,
    VdacWorkers *workers, VdacInterval levels[VDAC_N_CHANNELS]);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Where the picture lies in a frame, and how far its levels reach. */

#include "common/workers.h"
#include "receiver/frame.h"

/* [start, end), in the unit that its name or comment gives. */
typedef struct
{
  double start, end;
} VdacInterval;

/* The picture on line @index + 1, in samples from its 0H. It is empty on a
 * blanked line. Without a raster it is all that is not sync. */
VdacInterval vdac_extent_of_line (const VdacFrame *frame, guint index);
/* The same as positions of whole samples, all of which exist. */
void vdac_extent_samples (
    const VdacFrame *frame, guint index, gsize *start, gsize *end);

/* The lowest and highest sample of each channel's picture, less blanking, on
 * @line or, if that is 0, on all. Both are 0 where there is no picture. */
void vdac_extent_levels (const VdacFrame *frame, guint line,
    VdacWorkers *workers, VdacInterval levels[VDAC_N_CHANNELS]);

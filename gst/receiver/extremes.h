/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The highest and lowest levels of a frame's picture. */

#include "receiver/store.h"

/* A frame outgrows the cache. So each line is scanned as it arrives, where the
 * last frame had its picture, and again only if this one has it elsewhere. */
GArray *vdac_previews_new (void);
/* @start is the line's 0H in @store. */
void vdac_previews_add (GArray *previews, const VdacStore *store,
    const VdacRaster *raster, double start, double period);

/* Sets peak, trough, high and low, once the noise and the clamps are known, and
 * fills @reach for line_reach. */
void vdac_measure_extremes (VdacFrame *frame, float *reach);

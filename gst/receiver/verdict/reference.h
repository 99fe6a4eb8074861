/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The raster that a frame was meant to be. */

#include "receiver/verdict/verdict.h"

/* NULL if none is near enough for the differences to be faults. It is none of
 * the context's standards if the frame is plainly another raster. */
const VdacRaster *vdac_reference_find (
    const VdacFrame *frame, const VdacContext *context);

/* The nearest of the context's standards; NULL if it has none. */
const VdacRaster *vdac_reference_wanted (
    const VdacFrame *frame, const VdacContext *context);

/* The clocks of @clock_hz in a pixel of @raster: a whole number or one over
 * that. 0 if it is near neither. */
double vdac_reference_clocks (
    const VdacFrame *frame, const VdacRaster *raster, double clock_hz);

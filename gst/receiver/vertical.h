/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Finds and measures vertical sync, in composite sync or on the V wire. */

#include "receiver/lines.h"

/* The V wire's idle level is the one that it has on most lines. */
VdacWire vdac_vertical_guess_wire (
    const VdacLines *lines, const VdacSignal *signal);

/* What the line at @start, which the flywheel has just read, holds besides its
 * line sync. A picture may pass for sync in the second half of a line, so that
 * counts only with the first. */
VdacLineFlags vdac_vertical_classify (
    const VdacLines *lines, const VdacSignal *signal, double start);

/* The last line is the first with vertical sync in its first half. Looks for it
 * in the half line before, and takes the V wire's active level. */
void vdac_vertical_begin (VdacLines *lines, const VdacSignal *signal);

/* The vertical sync in the first halves of lines @first to @last. */
VdacFieldSync vdac_vertical_measure (
    const VdacLines *lines, const VdacSignal *signal, guint first, guint last);

/* How many of @raster's lines come before its vertical sync. */
guint vdac_vertical_lead (const VdacRaster *raster);

/* How many lines that lasts. */
double vdac_vertical_length (const VdacRaster *raster);

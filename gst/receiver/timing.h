/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The line rate, jitter and jumps of a frame whose lines have been found. */

#include "receiver/probe.h"

/* From line_edges, sets line_samples, which must hold an estimate, and
 * jitter_samples and jump_samples. Marks jumps in @flags, the frame's. Fills
 * @starts for line_starts: a steady rate where 0H strays no more than noise
 * explains. Edges were found with @blur. */
void vdac_measure_timing (
    VdacFrame *frame, double blur, guint8 *flags, double *starts);

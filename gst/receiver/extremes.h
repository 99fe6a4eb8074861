/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The highest and lowest levels of a frame's picture. */

#include "receiver/frame.h"

/* Sets peak, trough, high and low, once the noise and the clamps are known, and
 * fills @reach for line_reach. */
void vdac_measure_extremes (VdacFrame *frame, float *reach);

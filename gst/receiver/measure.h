/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The levels of a frame whose lines have been found. */

#include "receiver/search.h"

/* Sets sync_samples, which must hold an estimate, h_wire, and each channel's
 * blanking, sync_amplitude and noise. */
void vdac_measure_sync (VdacFrame *frame, const VdacLineSync *sync);

/* The blanking level of @channel on every line, for a clamp: the back porch,
 * averaged with its neighbours as far as noise calls for. */
void vdac_measure_clamp (const VdacFrame *frame, guint channel, float *levels);
/* The same from each line's own back porch alone, where it has one. */
void vdac_measure_fast_clamp (
    const VdacFrame *frame, guint channel, float *levels);

/* Sets the clamps, line_reach and the picture's levels. @memory has room for
 * (VDAC_N_CHANNELS + 1) * n_lines values, and must last as long as @frame. */
void vdac_measure_picture (VdacFrame *frame, float *memory);

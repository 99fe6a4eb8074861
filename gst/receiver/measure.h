/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The timing and the levels of a frame whose lines have been found. */

#include "receiver/probe.h"

/* Takes the measured 0H of each line in @starts, which has room for one more,
 * and sets line_starts, line_samples and jitter_samples. Where 0H strays no
 * more than noise explains, the starts are put on a steady rate. line_samples
 * must hold an estimate. */
void vdac_measure_timing (VdacFrame *frame, double *starts);

/* Sets sync_samples, which must hold an estimate, and each channel's blanking,
 * sync_amplitude and noise. */
void vdac_measure_sync (VdacFrame *frame);

/* The blanking level of @channel on every line, for a clamp: the back porch,
 * averaged with its neighbours. */
void vdac_measure_clamp (const VdacFrame *frame, guint channel, float *levels);
/* The same from each line's own back porch alone, where it has one. */
void vdac_measure_fast_clamp (
    const VdacFrame *frame, guint channel, float *levels);

/* Sets the clamps and the picture's levels. @clamps has room for
 * VDAC_N_CHANNELS * n_lines values, and must last as long as @frame. */
void vdac_measure_picture (VdacFrame *frame, float *clamps);

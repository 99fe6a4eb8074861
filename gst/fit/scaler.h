/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Redraws a picture as a VdacFit says: deinterlaced, put over black, turned,
 * scaled, brought to SDR, and set in black borders. Unless it maps tones, the
 * range, the matrix and ten bits of depth are kept. */

#include "fit/fit.h"
#include "render/renderer.h"

typedef struct VdacScaler VdacScaler;

VdacScaler *vdac_scaler_new (
    const GstVideoInfo *video, const VdacFit *fit, guint n_threads);
void vdac_scaler_free (VdacScaler *self);

/* What it draws. */
const GstVideoInfo *vdac_scaler_output_info (const VdacScaler *self);

/* Draws all of @output from @input. If it deinterlaces, @field is the one to
 * show: 0 for the first in time, or 1; for alternate video @input holds just
 * that one. Fails on a short buffer, or for lack of memory. */
gboolean vdac_scaler_draw (VdacScaler *self, const VdacSource *input,
    guint field, GstBuffer *output, GError **error);

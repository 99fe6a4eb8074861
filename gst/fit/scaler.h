/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Redraws a picture that does not fit: deinterlaced, scaled, and set in black
 * borders. The range, the matrix and ten bits of depth are kept. */

#include "fit/fit.h"
#include "render/picture.h"

typedef struct VdacScaler VdacScaler;

/* The rows of a frame that make the picture. */
typedef enum
{
  VDAC_PART_TOP_FIELD,
  VDAC_PART_BOTTOM_FIELD,
  VDAC_PART_WHOLE
} VdacPart;

VdacScaler *vdac_scaler_new (const GstVideoInfo *video, const VdacFit *fit);
void vdac_scaler_free (VdacScaler *self);

/* What it draws. */
const GstVideoInfo *vdac_scaler_output_info (const VdacScaler *self);

/* Draws all of @output from @part of @input, which for alternate video holds
 * just that field. */
gboolean vdac_scaler_draw (VdacScaler *self, const VdacPicture *input,
    VdacPart part, GstVideoFrame *output, GError **error);

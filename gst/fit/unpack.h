/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Makes a whole, opaque picture of a field or a cropped frame, in its format's
 * unpacked form: AYUV or ARGB, of 8 or 16 bits. */

#include "render/picture.h"

/* The rows of a frame that make the picture. */
typedef enum
{
  VDAC_PART_TOP_FIELD,
  VDAC_PART_BOTTOM_FIELD,
  VDAC_PART_WHOLE /* all that the buffer holds */
} VdacPart;

/* Fills @output from @part of @input. The rows that a field lacks are the mean
 * of their neighbours if @blends, or else copies. */
void vdac_unpack (const VdacPicture *input, VdacPart part, gboolean blends,
    GstVideoFrame *output);

/* Puts an unpacked @frame over black. */
void vdac_unpack_blend_alpha (GstVideoFrame *frame);

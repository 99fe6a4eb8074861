/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The few things in a picture whose true levels are known. */

#include "receiver/verdict/inquiry.h"

/* If the picture is colour bars in GBR, even with a dead channel, sets the
 * height of each channel's bars and returns TRUE. */
gboolean vdac_content_find_bars (
    const VdacInquiry *self, double heights[VDAC_N_CHANNELS]);

/* TRUE if black is at 16/255 of full scale and white at 235/255, which is about
 * @white. */
gboolean vdac_content_is_limited (const VdacInquiry *self, double white);

/* TRUE if the picture is one neutral level and black, in large areas of each.
 */
gboolean vdac_content_is_field (const VdacInquiry *self);

/* The line on which bars are sought. */
static inline guint
vdac_content_bars_line (const VdacInquiry *self)
{
  return self->frame->n_lines / (self->frame->interlaced ? 6 : 3);
}

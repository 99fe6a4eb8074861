/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Where a picture's rows and columns go on a raster. */

#include "raster/raster.h"

typedef struct
{
  guint width, height; /* the picture's */
  guint left;          /* black pixels before column 0 */
  int top;             /* the raster's row under row 0; -1 if row 0 is lost */
  guint first_row, n_rows; /* the raster's rows that are not blanked */
} VdacPlacement;

/* The part of one line that is not blanked. */
typedef struct
{
  guint start, end; /* samples from 0H */
  int row;          /* of the picture; -1 for black */
  guint field;      /* 0 for the first in time, else 1 */
} VdacActiveLine;

gboolean vdac_raster_takes_size (
    const VdacRaster *raster, guint width, guint height);

/* Places a picture of a size that @raster takes. @order is that of interlaced
 * video, else GST_VIDEO_FIELD_ORDER_UNKNOWN. If it is not the raster's, the
 * picture moves up a row, so that its first field still goes out first. */
VdacPlacement vdac_raster_place (const VdacRaster *raster, guint width,
    guint height, GstVideoFieldOrder order);

/* FALSE if all of @line is blanked. */
gboolean vdac_raster_active_line (const VdacRaster *raster,
    const VdacPlacement *placement, guint line, VdacActiveLine *active);

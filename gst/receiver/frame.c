/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/frame.h"

#include "raster/picture.h"

#include <math.h>

/* How far the picture of an unknown raster keeps from sync, in its widths. */
#define SYNC_GUARD 0.1

VdacInterval
vdac_frame_picture (const VdacFrame *frame, guint index)
{
  const VdacRaster *raster = frame->raster;
  VdacInterval picture = { 0 };

  if (raster) {
    const VdacPlacement placement = vdac_raster_place (
        raster, raster->width, raster->height, GST_VIDEO_FIELD_ORDER_UNKNOWN);
    const double pixel = vdac_frame_pixel_samples (frame);
    VdacActiveLine active;

    if (vdac_raster_active_line (raster, &placement, index + 1, &active))
      picture = (VdacInterval){ active.start * pixel, active.end * pixel };
  } else if (frame->sync_samples == 0) {
    picture.end = frame->line_samples;
  } else if (!(frame->line_flags[index] & ~VDAC_LINE_JUMP)) {
    const double sync = frame->sync_samples, guard = MAX (sync * SYNC_GUARD, 1);

    picture.start = sync + guard;
    picture.end = frame->line_samples - guard - (frame->tri_level ? sync : 0);
  }
  return picture;
}

void
vdac_frame_picture_samples (
    const VdacFrame *frame, guint index, gsize *start, gsize *end)
{
  const VdacInterval picture = vdac_frame_picture (frame, index);
  const double origin = frame->line_starts[index];
  const double last = (double) frame->n_samples;

  *start = (gsize) CLAMP (round (origin + picture.start), 0, last);
  *end = (gsize) CLAMP (round (origin + picture.end), (double) *start, last);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/scope/framerate.h"

#include <math.h>

/* A hole in the signal is filled with pictures unless it is longer. */
#define LONGEST_HOLE GST_SECOND
/* The part of a frame or a picture by which their ends may differ and still be
 * the same instant. */
#define SLACK_DIVISOR 64
/* A measured frame rate may wander by this part without new caps. */
#define RATE_WAVER 5e-4
#define RATE_DENOMINATOR 1000

void
gst_video_dac_follow_frame_rate (const VdacFrame *frame, int *fps_n, int *fps_d)
{
  const double hz = vdac_frame_rate_hz (frame);

  if (frame->raster) {
    vdac_raster_frame_rate (frame->raster, fps_n, fps_d);
  } else if (*fps_d == 0 || fabs (hz * *fps_d / *fps_n - 1) > RATE_WAVER) {
    gst_util_double_to_fraction (
        hz < 1 ? hz : round (hz * RATE_DENOMINATOR) / RATE_DENOMINATOR, fps_n,
        fps_d);
  }
}

void
gst_video_dac_pacer_add (GstVideoDacPacer *self, int fps_n, int fps_d,
    GstClockTime start, GstClockTime end)
{
  if (fps_n != self->fps_n || fps_d != self->fps_d ||
      start < self->frame_start || start > self->frame_end + LONGEST_HOLE)
    *self =
        (GstVideoDacPacer){ .fps_n = fps_n, .fps_d = fps_d, .origin = start };
  self->frame_start = start;
  self->frame_end = end;
}

static GstClockTime
picture_time (const GstVideoDacPacer *self, guint64 index)
{
  return self->origin +
      gst_util_uint64_scale (index, self->fps_d * GST_SECOND, self->fps_n);
}

gboolean
gst_video_dac_pacer_next (GstVideoDacPacer *self, gboolean draining,
    GstClockTime *pts, GstClockTime *duration)
{
  if (self->fps_n == 0)
    return FALSE;

  *pts = picture_time (self, self->n_pictures);
  *duration = picture_time (self, self->n_pictures + 1) - *pts;

  const GstClockTime slack =
      MIN (*duration, self->frame_end - self->frame_start) / SLACK_DIVISOR;
  const gboolean is_due = draining
      ? *pts + slack < self->frame_end
      : *pts + *duration <= self->frame_end + slack;
  self->n_pictures += is_due;
  return is_due;
}

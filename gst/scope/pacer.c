/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/pacer.h"

#include <math.h>

/* A hole in the signal is filled with pictures unless it is longer. */
#define LONGEST_HOLE GST_SECOND
/* The part of a frame or a picture by which their ends may differ and still be
 * the same instant. */
#define SLACK_DIVISOR 64
/* A measured frame rate may wander by this part without new caps. */
#define RATE_WAVER 5e-4
#define RATE_DENOMINATOR 1000

gboolean
vdac_pacer_follow (VdacPacer *self, const VdacFrame *frame)
{
  const double hz = vdac_frame_rate_hz (frame);
  const VdacRate old = self->frames;
  VdacRate *rate = &self->frames;

  if (frame->raster)
    vdac_raster_frame_rate (frame->raster, &rate->n, &rate->d);
  else if (old.d == 0 || fabs (hz * old.d / old.n - 1) > RATE_WAVER)
    gst_util_double_to_fraction (
        hz < 1 ? hz : round (hz * RATE_DENOMINATOR) / RATE_DENOMINATOR,
        &rate->n, &rate->d);
  return rate->n != old.n || rate->d != old.d;
}

GstClockTime
vdac_pacer_frame_duration (const VdacPacer *self)
{
  return gst_util_uint64_scale (GST_SECOND, self->frames.d, self->frames.n);
}

static gboolean
is_other_rate (const VdacPacer *self, VdacRate pictures)
{
  return pictures.n > 0 &&
      gst_util_fraction_compare (
          pictures.n, pictures.d, self->frames.n, self->frames.d) != 0;
}

GstClockTime
vdac_pacer_latency (const VdacPacer *self, VdacRate pictures)
{
  return gst_util_uint64_scale_ceil (
             GST_SECOND, self->frames.d, self->frames.n) +
      (is_other_rate (self, pictures)
              ? gst_util_uint64_scale_ceil (GST_SECOND, pictures.d, pictures.n)
              : 0);
}

void
vdac_pacer_add (VdacPacer *self, VdacRate pictures, GstClockTime start)
{
  const gboolean is_paced = is_other_rate (self, pictures);

  if (!is_paced || pictures.n != self->pictures.n ||
      pictures.d != self->pictures.d || start < self->frame_start ||
      start > self->frame_end + LONGEST_HOLE)
    *self = (VdacPacer){ .frames = self->frames,
      .pictures = is_paced ? pictures : self->frames,
      .origin = start };
  self->frame_start = start;
  self->frame_end = start + vdac_pacer_frame_duration (self);
}

static GstClockTime
picture_time (const VdacPacer *self, guint64 index)
{
  return self->origin +
      gst_util_uint64_scale (
          index, self->pictures.d * GST_SECOND, self->pictures.n);
}

gboolean
vdac_pacer_next (VdacPacer *self, gboolean draining, GstClockTime *pts,
    GstClockTime *duration)
{
  if (self->pictures.n == 0)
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

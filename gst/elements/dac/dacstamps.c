/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/dac/dacstamps.h"

void
gst_video_dac_stamps_restart (GstVideoDacStamps *self)
{
  self->running = FALSE;
}

static GstClockTime
next_time (const GstVideoDacStamps *self)
{
  return self->origin +
      gst_util_uint64_scale (
          self->index, self->rate_d * GST_SECOND, self->rate_n);
}

/* Moves on to the frame nearest to @pts, if that is a later one. */
static gboolean
skip_gap (GstVideoDacStamps *self, GstClockTime pts)
{
  if (!GST_CLOCK_TIME_IS_VALID (pts) || pts < self->origin)
    return FALSE;

  /* Less a quarter, so that a frame which starts a field late stays put. */
  const guint64 quarters = gst_util_uint64_scale (pts - self->origin,
      4 * (guint64) self->rate_n, self->rate_d * GST_SECOND);
  const guint64 index = (quarters + 1) / 4;
  if (index <= self->index)
    return FALSE;
  self->index = index;
  return TRUE;
}

/* Returns TRUE if the frame does not follow on from the last. */
static gboolean
find_place (GstVideoDacStamps *self, const VdacRaster *raster,
    const GstSegment *segment, GstBuffer *in)
{
  const GstClockTime pts = GST_BUFFER_PTS (in);
  const gboolean stamped = GST_CLOCK_TIME_IS_VALID (pts);
  const gboolean broken = !self->running ||
      (stamped && (GST_BUFFER_IS_DISCONT (in) || segment->rate < 0));
  int n, d;

  vdac_raster_frame_rate (raster, &n, &d);
  if (!broken && n == self->rate_n && d == self->rate_d)
    return skip_gap (self, pts);

  if (stamped)
    self->origin = pts;
  else if (self->running)
    self->origin = next_time (self);
  else
    self->origin = segment->format == GST_FORMAT_TIME ? segment->start : 0;
  self->index = 0;
  self->rate_n = n;
  self->rate_d = d;
  self->running = TRUE;
  return broken;
}

void
gst_video_dac_stamps_apply (GstVideoDacStamps *self, const VdacRaster *raster,
    const GstSegment *segment, GstBuffer *in, GstBuffer *out, guint64 n_samples)
{
  if (find_place (self, raster, segment, in))
    GST_BUFFER_FLAG_SET (out, GST_BUFFER_FLAG_DISCONT);

  GST_BUFFER_PTS (out) = next_time (self);
  self->index++;
  GST_BUFFER_DURATION (out) = next_time (self) - GST_BUFFER_PTS (out);
  GST_BUFFER_OFFSET (out) = self->offset;
  self->offset += n_samples;
  GST_BUFFER_OFFSET_END (out) = self->offset;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/scope/scopetime.h"

#include <math.h>

/* A hole in the signal is filled with pictures unless it is longer. */
#define LONGEST_HOLE GST_SECOND
/* The part of a frame or a picture by which their ends may differ and still be
 * the same instant. */
#define SLACK_DIVISOR 64
/* A measured frame rate may wander by this part without new caps. */
#define RATE_WAVER 5e-4
#define RATE_DENOMINATOR 1000

typedef struct
{
  guint64 sample;
  GstClockTime time;
} Stamp;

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
gst_video_dac_timeline_init (GstVideoDacTimeline *self)
{
  *self = (GstVideoDacTimeline){ .rate_n = 1,
    .rate_d = 1,
    .stamps = g_array_new (FALSE, FALSE, sizeof (Stamp)) };
  gst_video_dac_timeline_restart (self, 0);
}

void
gst_video_dac_timeline_clear (GstVideoDacTimeline *self)
{
  g_clear_pointer (&self->stamps, g_array_unref);
}

void
gst_video_dac_timeline_restart (GstVideoDacTimeline *self, GstClockTime time)
{
  const Stamp first = { .time = time };

  g_array_set_size (self->stamps, 0);
  g_array_append_val (self->stamps, first);
  self->n_samples = 0;
}

void
gst_video_dac_timeline_add (
    GstVideoDacTimeline *self, GstClockTime pts, gsize n_samples)
{
  const Stamp stamp = { .sample = self->n_samples, .time = pts };

  if (GST_CLOCK_TIME_IS_VALID (pts) && n_samples > 0)
    g_array_append_val (self->stamps, stamp);
  self->n_samples += n_samples;
}

static GstClockTime
time_after (const GstVideoDacTimeline *self, const Stamp *stamp, guint64 sample)
{
  return stamp->time +
      gst_util_uint64_scale_round (
          sample - stamp->sample, self->rate_d * GST_SECOND, self->rate_n);
}

/* A frame that starts with a buffer, but for the delay of its edges, has that
 * buffer's timestamp. */
GstClockTime
gst_video_dac_timeline_take_frame (
    GstVideoDacTimeline *self, const VdacFrame *frame)
{
  const guint64 sample = (guint64) MAX (
      0, (gint64) frame->offset + llround (frame->line_starts[0]));
  const guint64 slack = (guint64) (frame->line_samples / SLACK_DIVISOR);
  const Stamp *stamps = (const Stamp *) self->stamps->data;
  guint at = 0;

  while (at + 1 < self->stamps->len && stamps[at + 1].sample <= sample + slack)
    at++;

  const Stamp stamp = stamps[at];
  g_array_remove_range (self->stamps, 0, at);
  return sample <= stamp.sample + slack ? stamp.time
                                        : time_after (self, &stamp, sample);
}

GstClockTime
gst_video_dac_timeline_end (GstVideoDacTimeline *self)
{
  return time_after (self,
      &g_array_index (self->stamps, Stamp, self->stamps->len - 1),
      self->n_samples);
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

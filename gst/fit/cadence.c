/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/cadence.h"

#include <math.h>

/* A picture may be this many sixteenths of a slot early or late and still get
 * it. At more than half, video at the slots' own rate that has slipped a slot
 * lands well clear of the edge, so jitter cannot make it slip back. No common
 * ratio of rates falls on the edge itself. */
#define SLACK_16THS 11

void
vdac_cadence_restart (VdacCadence *self, GstClockTime time)
{
  self->origin = time;
  self->next = 0;
}

static GstClockTime
time_into_slot (const VdacCadence *self, guint sixteenths)
{
  return self->origin +
      gst_util_uint64_scale (self->next * 16 + sixteenths,
          self->rate_d * (GST_SECOND / 16), self->rate_n);
}

void
vdac_cadence_set_rate (VdacCadence *self, int rate_n, int rate_d)
{
  if (rate_n == self->rate_n && rate_d == self->rate_d)
    return;
  if (vdac_cadence_is_running (self))
    vdac_cadence_restart (self, time_into_slot (self, 0));
  self->rate_n = rate_n;
  self->rate_d = rate_d;
}

GstClockTime
vdac_cadence_period (const VdacCadence *self)
{
  return gst_util_uint64_scale_int_round (
      GST_SECOND, self->rate_d, self->rate_n);
}

VdacSpan
vdac_cadence_slot (const VdacCadence *self)
{
  return (VdacSpan){ time_into_slot (self, 0), time_into_slot (self, 16) };
}

gboolean
vdac_cadence_admits (const VdacCadence *self, GstClockTime end)
{
  return time_into_slot (self, 16 - SLACK_16THS) < end;
}

gboolean
vdac_cadence_repeats (const VdacCadence *self, GstClockTime end)
{
  return time_into_slot (self, SLACK_16THS) < end;
}

guint
vdac_cadence_field (const VdacCadence *self, VdacSpan frame)
{
  const VdacSpan slot = vdac_cadence_slot (self);
  const GstClockTime field = (frame.end - frame.start) / 2;

  return slot.start + MIN (slot.end - slot.start, field) / 2 >
      frame.start + field;
}

gboolean
vdac_cadence_span (const GstSegment *segment, GstClockTime timestamp,
    GstClockTime duration, VdacSpan *span)
{
  guint64 first, last, from, to;

  if (timestamp > G_MAXINT64 ||
      !gst_segment_clip (segment, GST_FORMAT_TIME, timestamp,
          timestamp + MIN (duration, VDAC_CADENCE_MAX_HOLD), &first, &last))
    return FALSE;

  if (gst_segment_to_running_time_full (
          segment, GST_FORMAT_TIME, first, &from) <= 0)
    from = 0;
  if (gst_segment_to_running_time_full (segment, GST_FORMAT_TIME, last, &to) <=
      0)
    to = 0;
  span->start = MIN (from, to);
  span->end = MIN (MAX (from, to), span->start + VDAC_CADENCE_MAX_HOLD);
  return span->start <= G_MAXINT64 && (span->end > 0 || duration == 0);
}

GstSegment
vdac_cadence_output_segment (const GstSegment *segment)
{
  GstSegment output = *segment;

  if (segment->rate == 1)
    return output;

  if (segment->rate > 0) {
    output.start += segment->offset;
    output.time += (guint64) (segment->offset * fabs (segment->applied_rate));
  }
  if (GST_CLOCK_TIME_IS_VALID (segment->stop)) {
    const guint64 whole = segment->stop - segment->start;
    const double left = whole - MIN (segment->offset, whole);
    output.stop = output.start +
        (guint64) MIN (left / fabs (segment->rate), (double) G_MAXINT64);
  }
  output.applied_rate *= segment->rate;
  output.rate = 1;
  output.offset = 0;
  output.position = output.start;
  return output;
}

GstClockTime
vdac_cadence_timestamp (const GstSegment *output, GstClockTime time)
{
  return output->start + output->offset + (time - MIN (time, output->base));
}

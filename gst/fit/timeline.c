/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/timeline.h"

#include <math.h>

/* Later times count as this, so that sums of them cannot overflow. */
#define LATEST ((GstClockTime) G_MAXINT64 >> 1)

static GstClockTime
to_running_time (const VdacTimeline *self, GstClockTime upstream_time)
{
  const VdacInstantRate *rate = &self->instant;
  const gint64 since = GST_CLOCK_DIFF (rate->upstream_time, upstream_time);
  const double early = (double) since * (1 - 1 / rate->multiplier);
  const gint64 time = (gint64) rate->time + since -
      (gint64) CLAMP (early, -(double) LATEST / 2, (double) LATEST / 2);

  return MAX (time, 0);
}

/* The part of the segment from the instant rate change on, at the new rate. */
static GstSegment
apply_instant_rate (const VdacTimeline *self)
{
  GstSegment segment = self->segment;
  const GstClockTime from = MAX (self->instant.upstream_time, segment.base);

  segment.offset += (guint64) ((from - segment.base) * fabs (segment.rate));
  segment.base = to_running_time (self, from);
  segment.rate *= self->instant.multiplier;
  return segment;
}

static void
update_output (VdacTimeline *self)
{
  const GstSegment segment = apply_instant_rate (self);
  GstSegment *output = &self->output;

  *output = segment;
  if (segment.rate != 1) {
    if (segment.rate > 0) {
      output->start += segment.offset;
      output->time += (guint64) (segment.offset * fabs (segment.applied_rate));
    }
    if (GST_CLOCK_TIME_IS_VALID (segment.stop)) {
      const guint64 whole = segment.stop - segment.start;
      const double left = whole - MIN (segment.offset, whole);
      output->stop = output->start +
          (guint64) MIN (left / fabs (segment.rate), (double) LATEST);
    }
    output->applied_rate *= segment.rate;
    output->rate = 1;
    output->offset = 0;
    output->position = output->start;
  }
}

void
vdac_timeline_init (VdacTimeline *self)
{
  *self = (VdacTimeline){ .instant.multiplier = 1 };
  vdac_timeline_set_segment (self, &self->segment);
}

void
vdac_timeline_set_segment (VdacTimeline *self, const GstSegment *segment)
{
  self->segment = *segment;
  if (segment->format != GST_FORMAT_TIME)
    gst_segment_init (&self->segment, GST_FORMAT_TIME);
  self->offset = 0;
  self->timestamp = GST_CLOCK_TIME_NONE;
  self->was_moved = FALSE;
  update_output (self);
}

void
vdac_timeline_set_instant_rate (VdacTimeline *self, VdacInstantRate rate)
{
  self->instant = rate;
  update_output (self);
}

/* The span in upstream's running time. FALSE if it is outside the segment. */
static gboolean
clip (const GstSegment *segment, GstClockTime timestamp, GstClockTime duration,
    VdacSpan *span)
{
  guint64 first, last, from, to;

  if (timestamp > G_MAXINT64 ||
      !gst_segment_clip (segment, GST_FORMAT_TIME, timestamp,
          timestamp + MIN (duration, LATEST), &first, &last))
    return FALSE;

  if (gst_segment_to_running_time_full (
          segment, GST_FORMAT_TIME, first, &from) <= 0)
    from = 0;
  if (gst_segment_to_running_time_full (segment, GST_FORMAT_TIME, last, &to) <=
      0)
    to = 0;
  span->start = MIN (MIN (from, to), LATEST);
  span->end = span->start + MIN (MAX (from, to) - MIN (from, to), LATEST / 4);
  return span->end > 0 || duration == 0;
}

/* How far playback goes on from one timestamp to the other. */
static GstClockTimeDiff
step_between (const VdacTimeline *self, GstClockTime from, GstClockTime to)
{
  return self->segment.rate > 0 ? GST_CLOCK_DIFF (from, to)
                                : GST_CLOCK_DIFF (to, from);
}

static void
cover (VdacTimeline *self, VdacSpan *span, GstClockTime offset)
{
  const GstClockTime start = MIN (span->start + offset, LATEST);

  self->covered = start + (span->end - span->start);
  span->start = to_running_time (self, start);
  span->end = to_running_time (self, self->covered);
}

static void
follow_on (VdacTimeline *self, GstClockTime duration, VdacSpan *span)
{
  *span = (VdacSpan){ .end = MIN (duration, LATEST / 4) };
  cover (self, span, MAX (self->covered, self->segment.base));
  self->was_moved = TRUE;
}

VdacPlaced
vdac_timeline_place (VdacTimeline *self, GstClockTime timestamp,
    GstClockTime duration, VdacSpan *span)
{
  const gboolean has_last = GST_CLOCK_TIME_IS_VALID (self->timestamp);

  if (!GST_CLOCK_TIME_IS_VALID (timestamp)) {
    follow_on (self, duration, span);
    return VDAC_PLACED;
  }
  if (!clip (&self->segment, timestamp, duration, span)) {
    if (!has_last || self->segment.rate < 0 || timestamp >= self->segment.start)
      return VDAC_PLACED_OUTSIDE;
    follow_on (self, duration, span);
    return VDAC_PLACED_BACK;
  }

  /* A bad timestamp says nothing of the next, which also follows on, unless it
   * is later by its own. */
  const GstClockTimeDiff step =
      has_last ? step_between (self, self->timestamp, timestamp) : G_MAXINT64;
  const gboolean is_bad = step <= (GstClockTimeDiff) self->least_step;
  if (is_bad || self->was_moved)
    self->offset = self->covered - MIN (self->covered, span->start);
  cover (self, span, self->offset);

  /* Muxers part equal timestamps by one tick, which may be a millisecond. */
  self->least_step = MIN (duration / 8, GST_MSECOND);
  self->timestamp = timestamp;
  self->was_moved = is_bad;
  if (!is_bad)
    return VDAC_PLACED;
  return step < 0 ? VDAC_PLACED_BACK : VDAC_PLACED_STALLED;
}

gboolean
vdac_timeline_place_gap (VdacTimeline *self, GstClockTime timestamp,
    GstClockTime duration, VdacSpan *span)
{
  const GstClockTime covered = self->covered;

  if (!clip (&self->segment, timestamp,
          GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0, span))
    return FALSE;
  cover (self, span, self->offset);
  self->covered = MAX (self->covered, covered);
  return TRUE;
}

void
vdac_timeline_extend (VdacTimeline *self, GstClockTime duration)
{
  self->covered += (GstClockTime) (duration * self->instant.multiplier);
}

gboolean
vdac_timeline_leaps (const VdacTimeline *self, GstClockTime timestamp,
    GstClockTime duration, GstClockTime now)
{
  VdacSpan span;

  return GST_CLOCK_TIME_IS_VALID (self->timestamp) &&
      clip (&self->segment, timestamp, duration, &span) && span.start > now &&
      span.start + self->offset > self->covered + (span.end - span.start) / 2;
}

gboolean
vdac_timeline_refutes (
    const VdacTimeline *self, GstClockTime leap, GstClockTime next)
{
  return next <= G_MAXINT64 && step_between (self, self->timestamp, next) > 0 &&
      step_between (self, next, leap) > 0;
}

GstClockTime
vdac_timeline_timestamp (const VdacTimeline *self, GstClockTime time)
{
  const GstSegment *output = &self->output;

  return output->start + output->offset + (time - MIN (time, output->base));
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* From upstream's segment and timestamps, good or bad, to the running times at
 * which pictures are meant to be seen, and on to the output's timestamps. */

#include "fit/cadence.h"

/* The longest that one picture is shown or repeated. */
#define VDAC_TIMELINE_MAX_HOLD (3600 * GST_SECOND)

/* An instant rate change: from running time @time on, upstream's running time,
 * which is then @upstream_time, passes @multiplier times as fast. */
typedef struct
{
  double multiplier;
  GstClockTime time, upstream_time;
} VdacInstantRate;

typedef struct
{
  GstSegment segment;
  VdacInstantRate instant;
  /* The DAC's clock runs forwards at its own speed, whatever the playback rate:
   * this is @segment with the rates applied, at the same running and stream
   * times. */
  GstSegment output;

  /* In upstream's running time. */
  GstClockTime covered; /* upstream has accounted for the time up to here */
  GstClockTime offset;  /* what makes up for timestamps that went back */

  /* Of the last picture in this segment. */
  GstClockTime timestamp, least_step;
  gboolean was_moved;
} VdacTimeline;

typedef enum
{
  VDAC_PLACED_OUTSIDE, /* of the segment */
  VDAC_PLACED,
  VDAC_PLACED_STALLED, /* after the last picture, whose timestamp it has */
  VDAC_PLACED_BACK     /* after the last picture, though stamped before it */
} VdacPlaced;

void vdac_timeline_init (VdacTimeline *self);
/* A segment that is not in time counts as one from 0 on. */
void vdac_timeline_set_segment (VdacTimeline *self, const GstSegment *segment);
void vdac_timeline_set_instant_rate (VdacTimeline *self, VdacInstantRate rate);

/* Gives the next picture its @span, which may be longer than the limit above.
 * One without a @timestamp follows on from the last. */
VdacPlaced vdac_timeline_place (VdacTimeline *self, GstClockTime timestamp,
    GstClockTime duration, VdacSpan *span);
/* The same for a gap. FALSE if it is outside the segment. */
gboolean vdac_timeline_place_gap (VdacTimeline *self, GstClockTime timestamp,
    GstClockTime duration, VdacSpan *span);
/* Counts a picture of no duration, just placed, as lasting for @duration. */
void vdac_timeline_extend (VdacTimeline *self, GstClockTime duration);

/* Whether a picture would leave a gap, and is not yet due at running time @now:
 * only the next can tell if its timestamp is true. */
gboolean vdac_timeline_leaps (const VdacTimeline *self, GstClockTime timestamp,
    GstClockTime duration, GstClockTime now);
/* Whether @next lies between the last picture and the one that leapt. */
gboolean vdac_timeline_refutes (
    const VdacTimeline *self, GstClockTime leap, GstClockTime next);

/* The output's timestamp for the running time @time. */
GstClockTime vdac_timeline_timestamp (
    const VdacTimeline *self, GstClockTime time);

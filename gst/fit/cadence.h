/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The steady beat on which pictures go to the DAC, and which picture gets each
 * slot. It needs no look-ahead, so it adds no latency. Times are running
 * times. */

#include <gst/video/video.h>

/* When a picture is meant to be seen. */
typedef struct
{
  GstClockTime start, end;
} VdacSpan;

typedef struct
{
  int rate_n, rate_d;  /* slots a second */
  gboolean pulls_down; /* as in VdacFit */
  GstClockTime origin; /* of slot 0; GST_CLOCK_TIME_NONE while stopped */
  guint64 next;        /* the first slot that has no picture yet */
} VdacCadence;

static inline gboolean
vdac_cadence_is_running (const VdacCadence *self)
{
  return GST_CLOCK_TIME_IS_VALID (self->origin);
}

/* The next slot begins at @time; GST_CLOCK_TIME_NONE stops the beat. */
void vdac_cadence_restart (VdacCadence *self, GstClockTime time);
/* Takes effect from the next slot, which begins when it would have. */
void vdac_cadence_set_rate (VdacCadence *self, int rate_n, int rate_d);
/* The length of a slot, rounded. */
GstClockTime vdac_cadence_period (const VdacCadence *self);
/* The next slot, from the exact fraction. */
VdacSpan vdac_cadence_slot (const VdacCadence *self);

/* Whether a new picture that lasts until @end is in time for the next slot. */
gboolean vdac_cadence_admits (const VdacCadence *self, GstClockTime end);
/* Whether a picture that lasts until @end is repeated in the next slot. */
gboolean vdac_cadence_repeats (const VdacCadence *self, GstClockTime end);
/* The field of an interlaced frame that the next slot shows: 0 for the first
 * in time, or 1. */
guint vdac_cadence_field (const VdacCadence *self, VdacSpan frame);

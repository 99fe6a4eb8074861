/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/cadence.h"

/* A picture may be this many sixteenths of a slot early or late and still get
 * it. At more than half, video at the slots' own rate that has slipped a slot
 * lands well clear of the edge, so jitter cannot make it slip back. No common
 * ratio of rates falls on the edge itself. */
#define SLACK_16THS 11
/* In a pulldown a picture gets the slots that begin within it. The slack is for
 * timestamps that were rounded to milliseconds. */
#define PULLDOWN_SLACK_16THS 2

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
  if (vdac_cadence_is_running (self) && self->next > 0)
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
  return time_into_slot (self,
             self->pulls_down ? PULLDOWN_SLACK_16THS : 16 - SLACK_16THS) < end;
}

gboolean
vdac_cadence_repeats (const VdacCadence *self, GstClockTime end)
{
  return time_into_slot (
             self, self->pulls_down ? PULLDOWN_SLACK_16THS : SLACK_16THS) < end;
}

guint
vdac_cadence_field (const VdacCadence *self, VdacSpan frame)
{
  const VdacSpan slot = vdac_cadence_slot (self);
  const GstClockTime field = (frame.end - frame.start) / 2;

  return slot.start + MIN (slot.end - slot.start, field) / 2 >
      frame.start + field;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/rateconverter.h"

#include "render/buffers.h"

static void
set_buffers (VdacSample *sample, GstBuffer *first, GstBuffer *second)
{
  gst_clear_buffer (&sample->buffers[0]);
  gst_clear_buffer (&sample->buffers[1]);
  sample->buffers[0] = first;
  sample->buffers[1] = second;
}

void
vdac_rate_converter_flush (VdacRateConverter *self)
{
  gst_clear_buffer (&self->first_field);
  set_buffers (&self->input, NULL, NULL);
  set_buffers (&self->shown, NULL, NULL);
  vdac_timeline_init (&self->timeline);
  vdac_cadence_restart (&self->cadence, GST_CLOCK_TIME_NONE);
  self->is_negotiated = self->segment_is_due = self->in_frame = FALSE;
  self->flow = GST_FLOW_OK;
}

void
vdac_rate_converter_clear (VdacRateConverter *self)
{
  vdac_rate_converter_flush (self);
  vdac_presenter_clear (&self->presenter);
  gst_clear_caps (&self->input.caps);
  gst_clear_caps (&self->shown.caps);
  self->input.orientation = GST_VIDEO_ORIENTATION_IDENTITY;
}

/* Brings downstream up to date, so that data may follow. */
static gboolean
prepare (VdacRateConverter *self)
{
  if (self->flow == GST_FLOW_OK && self->shown.caps && !self->in_frame) {
    self->flow = self->callbacks->negotiate (
        self->data, &self->shown, !self->is_negotiated, &self->fit);
    self->is_negotiated = self->flow == GST_FLOW_OK;
  }
  if (self->flow != GST_FLOW_OK)
    return FALSE;

  if (self->is_negotiated)
    vdac_cadence_set_rate (&self->cadence, self->fit.rate_n, self->fit.rate_d);
  self->cadence.pulls_down = self->fit.pulls_down;
  if (self->segment_is_due) {
    GstEvent *event = gst_event_new_segment (&self->timeline.output);

    if (self->segment_seqnum != GST_SEQNUM_INVALID)
      gst_event_set_seqnum (event, self->segment_seqnum);
    self->segment_is_due = FALSE;
    self->callbacks->push_event (self->data, event);
  }
  return TRUE;
}

/* Gives the next slot to the picture. */
static void
show (VdacRateConverter *self)
{
  if (!prepare (self))
    return;

  const VdacSpan span = vdac_cadence_slot (&self->cadence);
  const guint field = vdac_cadence_field (&self->cadence, self->span);
  VdacSlot *slot = &self->slot;

  slot->timestamp = vdac_timeline_timestamp (&self->timeline, span.start);
  slot->duration = span.end - span.start;
  slot->field = self->timeline.segment.rate < 0 ? 1 - field : field;
  self->flow = vdac_presenter_push (&self->presenter, &self->shown, slot);
  slot->is_discont = FALSE;
  slot->n_repeats++;
  self->cadence.next++;
  self->in_frame = self->fit.pictures_per_frame == 2 && !self->in_frame;
}

static void
finish_frame (VdacRateConverter *self)
{
  if (self->in_frame)
    show (self);
  self->in_frame = FALSE;
}

static void
repeat_until (VdacRateConverter *self, GstClockTime time)
{
  while (
      self->flow == GST_FLOW_OK && vdac_cadence_repeats (&self->cadence, time))
    show (self);
}

/* Whether one picture may be repeated from @start to @end. */
static gboolean
check_hold (VdacRateConverter *self, GstClockTime start, GstClockTime end)
{
  if (end <= start + VDAC_TIMELINE_MAX_HOLD)
    return TRUE;
  self->callbacks->warn (self->data,
      "The video has no new picture for more than an hour. The waveform skips "
      "time instead of repeating the last picture for so long.");
  return FALSE;
}

/* Fills all of @span, but for what is past the limit. */
static void
fill (VdacRateConverter *self, VdacSpan span)
{
  if (check_hold (self, span.start, span.end)) {
    repeat_until (self, span.end);
  } else {
    repeat_until (self, span.start + VDAC_TIMELINE_MAX_HOLD);
    finish_frame (self);
    vdac_cadence_restart (&self->cadence, GST_CLOCK_TIME_NONE);
  }
}

/* Whether the beat can go on, unbroken, to something new at @time. */
static gboolean
can_reach (VdacRateConverter *self, GstClockTime time)
{
  if (!vdac_cadence_is_running (&self->cadence))
    return FALSE;

  const GstClockTime next = vdac_cadence_slot (&self->cadence).start;
  return check_hold (self, next, time) && next >= self->timeline.output.base &&
      (!self->segment_is_new || time > self->span.start);
}

/* Fills the time up to @time with the picture on show, or starts anew there. */
static void
advance_to (VdacRateConverter *self, GstClockTime time)
{
  if (can_reach (self, time)) {
    repeat_until (self, time);
  } else {
    finish_frame (self);
    vdac_cadence_restart (
        &self->cadence, MAX (time, self->timeline.output.base));
    self->slot.is_discont = TRUE;
  }
  self->segment_is_new = FALSE;
}

static void
adopt_format (VdacRateConverter *self)
{
  if (self->shown.caps == self->input.caps &&
      self->shown.orientation == self->input.orientation)
    return;
  finish_frame (self);
  gst_caps_replace (&self->shown.caps, self->input.caps);
  self->shown.video = self->input.video;
  self->shown.orientation = self->input.orientation;
  self->is_negotiated = FALSE;
}

/* Of the input's picture. 0 if that is not known, and for a still, which is the
 * first picture of video that states no rate. */
static GstClockTime
input_duration (const VdacRateConverter *self)
{
  const GstVideoInfo *video = &self->input.video;
  const GstClockTime stated = GST_BUFFER_DURATION (self->input.buffers[0]);
  const gboolean is_field =
      video->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;

  if (video->fps_n <= 0 && !self->shown.buffers[0])
    return 0;
  if (!is_field && GST_CLOCK_TIME_IS_VALID (stated) && stated > 0)
    return stated;
  if (video->fps_n <= 0)
    return 0;
  return gst_util_uint64_scale_int_ceil (
      is_field && !self->input.buffers[1] ? GST_SECOND / 2 : GST_SECOND,
      video->fps_d, video->fps_n);
}

static gboolean
is_near (GstClockTime a, GstClockTime b)
{
  return MAX (a, b) - MIN (a, b) <= GST_MSECOND;
}

/* Matroska and FLV round times to milliseconds. Where the pictures' edges fall
 * close to the slots', that would turn a steady 3:2 into 3:3:2:2. */
static void
undo_rounding (const VdacRateConverter *self, VdacSpan *span)
{
  const GstVideoInfo *video = &self->input.video;
  const GstClockTime length = span->end - span->start;

  if (video->fps_n <= 0)
    return;

  const GstClockTime frame =
      gst_util_uint64_scale_int_round (GST_SECOND, video->fps_d, video->fps_n);
  if (!is_near (length, frame))
    return;
  if (!self->segment_is_new && self->shown.buffers[0] &&
      is_near (span->start, self->span.end))
    span->start = self->span.end;
  span->end = span->start + frame;
}

/* Pictures that were moved may run past the segment's end, where sinks would
 * drop them. In reverse, stream time is counted from that end. */
static void
report_bad_timestamp (VdacRateConverter *self)
{
  GstSegment *output = &self->timeline.output;

  self->callbacks->warn (self->data,
      "The video's timestamps stand still or go back. Such pictures are shown "
      "in the order in which they come, one after the other.");
  if (GST_CLOCK_TIME_IS_VALID (output->stop) && output->applied_rate > 0) {
    finish_frame (self);
    output->stop = GST_CLOCK_TIME_NONE;
    self->segment_is_due = TRUE;
  }
}

/* Shows the input's picture, if it has one. A run of stills may all be stamped
 * 0. */
static void
show_input (VdacRateConverter *self, gboolean trusts_timestamp)
{
  GstBuffer **buffers = self->input.buffers;
  VdacSpan span;

  if (!buffers[0])
    return;

  const GstClockTime duration = input_duration (self);
  const VdacPlaced placed = vdac_timeline_place (&self->timeline,
      trusts_timestamp ? GST_BUFFER_PTS (buffers[0]) : GST_CLOCK_TIME_NONE,
      duration, &span);
  if (placed == VDAC_PLACED_OUTSIDE) {
    set_buffers (&self->input, NULL, NULL);
    return;
  }
  if (!trusts_timestamp || placed == VDAC_PLACED_BACK ||
      (placed == VDAC_PLACED_STALLED && self->input.video.fps_n > 0))
    report_bad_timestamp (self);

  undo_rounding (self, &span);
  advance_to (self, span.start);
  adopt_format (self);
  set_buffers (&self->shown, g_steal_pointer (&buffers[0]),
      g_steal_pointer (&buffers[1]));
  self->slot.n_repeats = 0;
  if (!prepare (self))
    return;

  /* It gets one slot for sure, and a whole frame if the next has no time. */
  if (duration == 0) {
    const GstClockTime period = vdac_cadence_period (&self->cadence);

    span.end = span.start + period;
    vdac_timeline_extend (
        &self->timeline, period * self->fit.pictures_per_frame);
  }
  self->span = span;
  if (self->slot.is_discont || vdac_cadence_admits (&self->cadence, span.end))
    show (self);
  fill (self, span);
}

static void
push_picture (VdacRateConverter *self, GstBuffer *first, GstBuffer *second,
    GstClockTime now)
{
  const GstBuffer *leap = self->input.buffers[0];

  if (leap)
    show_input (self,
        !vdac_timeline_refutes (
            &self->timeline, GST_BUFFER_PTS (leap), GST_BUFFER_PTS (first)));
  set_buffers (&self->input, first, second);
  if (self->input.video.fps_n <= 0 ||
      !vdac_timeline_leaps (
          &self->timeline, GST_BUFFER_PTS (first), input_duration (self), now))
    show_input (self, TRUE);
}

/* A field whose partner will not come is a picture by itself. */
static void
push_lone_field (VdacRateConverter *self)
{
  if (self->first_field)
    push_picture (self, g_steal_pointer (&self->first_field), NULL, 0);
}

void
vdac_rate_converter_push (
    VdacRateConverter *self, GstBuffer *buffer, GstClockTime now)
{
  const GstVideoInfo *video = &self->input.video;

  if (self->first_field &&
      vdac_buffer_closes_frame (video, self->first_field, buffer)) {
    push_picture (self, g_steal_pointer (&self->first_field), buffer, now);
    return;
  }
  push_lone_field (self);
  if (video->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE &&
      vdac_buffer_opens_frame (video, buffer))
    self->first_field = buffer;
  else
    push_picture (self, buffer, NULL, now);
}

void
vdac_rate_converter_prepare (VdacRateConverter *self)
{
  if (!self->shown.buffers[0])
    adopt_format (self);
  prepare (self);
}

void
vdac_rate_converter_push_gap (
    VdacRateConverter *self, GstClockTime timestamp, GstClockTime duration)
{
  VdacSpan span;

  push_lone_field (self);
  show_input (self, TRUE);
  vdac_rate_converter_prepare (self);
  if (self->flow != GST_FLOW_OK ||
      !vdac_timeline_place_gap (&self->timeline, timestamp, duration, &span))
    return;

  if (self->shown.buffers[0]) {
    advance_to (self, span.start);
    fill (self, span);
  } else {
    self->callbacks->push_event (self->data,
        gst_event_new_gap (
            vdac_timeline_timestamp (&self->timeline, span.start),
            span.end - span.start));
  }
}

void
vdac_rate_converter_drain (VdacRateConverter *self)
{
  push_lone_field (self);
  show_input (self, TRUE);
  finish_frame (self);
}

void
vdac_rate_converter_set_caps (
    VdacRateConverter *self, GstCaps *caps, const GstVideoInfo *video)
{
  push_lone_field (self);
  show_input (self, TRUE);
  gst_caps_replace (&self->input.caps, caps);
  self->input.video = *video;
}

void
vdac_rate_converter_set_orientation (
    VdacRateConverter *self, GstVideoOrientationMethod orientation)
{
  if (orientation != self->input.orientation)
    show_input (self, TRUE);
  self->input.orientation = orientation;
}

void
vdac_rate_converter_set_segment (
    VdacRateConverter *self, const GstSegment *segment, guint32 seqnum)
{
  if (gst_segment_is_equal (segment, &self->timeline.segment))
    show_input (self, TRUE);
  else
    vdac_rate_converter_drain (self);
  if (self->flow == GST_FLOW_EOS)
    self->flow = GST_FLOW_OK;

  vdac_timeline_set_segment (&self->timeline, segment);
  self->segment_seqnum = seqnum;
  self->segment_is_due = self->segment_is_new = TRUE;
}

void
vdac_rate_converter_set_instant_rate (
    VdacRateConverter *self, VdacInstantRate rate)
{
  finish_frame (self);
  vdac_timeline_set_instant_rate (&self->timeline, rate);
  self->segment_is_due = TRUE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/feeder.h"

#include "common/error.h"
#include "elements/dac/daccaps.h"
#include "elements/dac/dacinput.h"
#include "elements/report.h"

GST_DEBUG_CATEGORY_EXTERN (video_dac_sink_debug);
#define GST_CAT_DEFAULT video_dac_sink_debug

struct GstVideoDacFeeder
{
  GstPad *pad;
  const GstVideoDacFeederHooks *hooks;
  gpointer data;
  GstFlowReturn flow; /* the last, which an event has no way to return */

  /* What upstream sends now. The picture on show may be from earlier caps. */
  GstCaps *caps;
  GstVideoInfo video;
  GstSegment segment;
  GstBuffer *first_field; /* of alternate video, waiting for its second */

  GstVideoDacPicture picture;
  GstClockTime covered; /* upstream has accounted for the time up to here */
  gboolean fitted;
  VdacFit fit;

  VdacCadence cadence;
  GstSegment output_segment;
  GstEvent *segment_event; /* waiting for caps to go first */
  gboolean new_segment;    /* it has had no picture yet */
  gboolean discont;
  gboolean in_frame; /* videodac has one of a frame's two pictures */
};

static void
reset_time (GstVideoDacFeeder *self)
{
  gst_clear_buffer (&self->first_field);
  gst_clear_event (&self->segment_event);
  gst_video_dac_picture_take (&self->picture, NULL, NULL);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  gst_segment_init (&self->output_segment, GST_FORMAT_TIME);
  vdac_cadence_restart (&self->cadence, GST_CLOCK_TIME_NONE);
  self->covered = 0;
  self->in_frame = FALSE;
  self->flow = GST_FLOW_OK;
}

GstVideoDacFeeder *
gst_video_dac_feeder_new (
    GstPad *pad, const GstVideoDacFeederHooks *hooks, gpointer data)
{
  GstVideoDacFeeder *self = g_new0 (GstVideoDacFeeder, 1);

  self->pad = pad;
  self->hooks = hooks;
  self->data = data;
  reset_time (self);
  return self;
}

void
gst_video_dac_feeder_free (GstVideoDacFeeder *self)
{
  reset_time (self);
  gst_video_dac_picture_clear (&self->picture);
  gst_clear_caps (&self->caps);
  g_free (self);
}

static gboolean
is_flowing (const GstVideoDacFeeder *self)
{
  return self->flow == GST_FLOW_OK;
}

static void
fail (GstVideoDacFeeder *self, const GError *error)
{
  gst_video_dac_post_error (GST_PAD_PARENT (self->pad), error);
  self->flow = GST_FLOW_ERROR;
}

static void
refit (GstVideoDacFeeder *self)
{
  g_autoptr (GError) error = NULL;

  self->fitted = self->hooks->choose (
      self->data, &self->picture.video, &self->fit, &error);
  if (!self->fitted) {
    fail (self, error);
    return;
  }

  g_autoptr (GstCaps) caps =
      gst_video_dac_picture_refit (&self->picture, &self->fit);
  GST_DEBUG_OBJECT (
      self->pad, "%s from %" GST_PTR_FORMAT, self->fit.raster.nick, caps);
  vdac_cadence_set_rate (&self->cadence, self->fit.rate_n, self->fit.rate_d);
  gst_pad_push_event (self->pad, gst_event_new_caps (caps));
}

/* Brings downstream up to date, so that data may follow. */
static gboolean
prepare (GstVideoDacFeeder *self)
{
  if (is_flowing (self) && self->picture.caps && !self->in_frame &&
      (self->hooks->is_stale (self->data) || !self->fitted))
    refit (self);
  if (is_flowing (self) && self->segment_event)
    gst_pad_push_event (self->pad, g_steal_pointer (&self->segment_event));
  return is_flowing (self);
}

/* Gives the next slot to the picture. */
static void
show (GstVideoDacFeeder *self)
{
  if (!prepare (self))
    return;

  const VdacSpan slot = vdac_cadence_slot (&self->cadence);
  const guint field = vdac_cadence_field (&self->cadence, self->picture.span);
  g_autoptr (GError) error = NULL;

  self->flow = gst_video_dac_picture_push (&self->picture, self->pad,
      self->segment.rate < 0 ? 1 - field : field,
      vdac_cadence_timestamp (&self->output_segment, slot.start),
      slot.end - slot.start, self->discont, &error);
  if (error)
    fail (self, error);
  self->cadence.next++;
  self->discont = FALSE;
  self->in_frame = self->fit.pictures_per_frame == 2 && !self->in_frame;
}

static void
finish_frame (GstVideoDacFeeder *self)
{
  if (self->in_frame)
    show (self);
  self->in_frame = FALSE;
}

static void
repeat_until (GstVideoDacFeeder *self, GstClockTime time)
{
  while (is_flowing (self) && vdac_cadence_repeats (&self->cadence, time))
    show (self);
}

/* Whether the beat can go on, unbroken, to something new at @time. */
static gboolean
can_reach (GstVideoDacFeeder *self, GstClockTime time)
{
  if (!vdac_cadence_is_running (&self->cadence))
    return FALSE;

  const GstClockTime next = vdac_cadence_slot (&self->cadence).start;
  if (time > next + VDAC_CADENCE_MAX_HOLD) {
    gst_video_dac_post_warning (GST_PAD_PARENT (self->pad),
        "The video's timestamps jump by more than an hour. The waveform skips "
        "that time instead of repeating the last picture.");
    return FALSE;
  }
  return !self->new_segment ||
      (next >= self->output_segment.base && time > self->picture.span.start);
}

/* Fills the time up to @time with the picture on show, or starts anew there. */
static void
advance_to (GstVideoDacFeeder *self, GstClockTime time)
{
  if (can_reach (self, time)) {
    repeat_until (self, time);
  } else {
    finish_frame (self);
    vdac_cadence_restart (&self->cadence, time);
    self->discont = TRUE;
  }
  self->new_segment = FALSE;
}

static void
adopt_caps (GstVideoDacFeeder *self)
{
  if (self->picture.caps == self->caps)
    return;
  finish_frame (self);
  gst_caps_replace (&self->picture.caps, self->caps);
  self->picture.video = self->video;
  self->fitted = FALSE;
}

/* 0 for a picture that is worth one slot: one of unknown length, and a still,
 * which is the first picture of video that states no rate. */
static GstClockTime
duration_of (const GstVideoDacFeeder *self, GstBuffer *first, GstBuffer *second)
{
  const GstVideoInfo *video = &self->video;
  const gboolean is_field =
      video->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;

  if (video->fps_n <= 0 && !self->picture.buffers[0])
    return 0;
  if (!is_field && GST_BUFFER_DURATION_IS_VALID (first) &&
      GST_BUFFER_DURATION (first) > 0)
    return GST_BUFFER_DURATION (first);
  if (video->fps_n <= 0)
    return 0;
  return gst_util_uint64_scale_int_ceil (
      is_field && !second ? GST_SECOND / 2 : GST_SECOND, video->fps_d,
      video->fps_n);
}

/* FALSE if the picture is outside the segment. One with no time of its own, as
 * in a run of stills that are all stamped 0, follows on from the last. */
static gboolean
find_span (const GstVideoDacFeeder *self, GstClockTime timestamp,
    GstClockTime duration, VdacSpan *span)
{
  if (GST_CLOCK_TIME_IS_VALID (timestamp)) {
    if (!vdac_cadence_span (&self->segment, timestamp, duration, span))
      return FALSE;
    if (self->video.fps_n > 0 || !self->picture.buffers[0] ||
        self->new_segment || span->start > self->picture.span.start)
      return TRUE;
  }
  span->start = MAX (self->covered, self->output_segment.base);
  span->end = span->start + MIN (duration, VDAC_CADENCE_MAX_HOLD);
  return TRUE;
}

static void
take_picture (GstVideoDacFeeder *self, GstBuffer *first, GstBuffer *second)
{
  const GstClockTime duration = duration_of (self, first, second);
  VdacSpan span;

  if (!find_span (self, GST_BUFFER_PTS (first), duration, &span)) {
    gst_buffer_unref (first);
    gst_clear_buffer (&second);
    return;
  }

  advance_to (self, span.start);
  adopt_caps (self);
  gst_video_dac_picture_take (&self->picture, first, second);
  if (!prepare (self))
    return;

  if (duration == 0)
    span.end = span.start + vdac_cadence_period (&self->cadence);
  self->picture.span = span;
  self->covered = span.end;
  if (self->discont || vdac_cadence_admits (&self->cadence, span.end))
    show (self);
  repeat_until (self, span.end);
}

/* A field whose partner will not come is a picture by itself. */
static void
take_lone_field (GstVideoDacFeeder *self)
{
  if (self->first_field)
    take_picture (self, g_steal_pointer (&self->first_field), NULL);
}

static void
take_field (GstVideoDacFeeder *self, GstBuffer *field)
{
  if (self->first_field &&
      gst_video_dac_input_closes_frame (
          &self->video, self->first_field, field)) {
    take_picture (self, g_steal_pointer (&self->first_field), field);
    return;
  }
  take_lone_field (self);
  self->first_field = field;
  if (!gst_video_dac_input_opens_frame (&self->video, field))
    take_lone_field (self);
}

GstFlowReturn
gst_video_dac_feeder_push (GstVideoDacFeeder *self, GstBuffer *buffer)
{
  if (is_flowing (self) && !self->caps) {
    g_autoptr (GError) error = NULL;

    vdac_fail (&error, VDAC_ERROR_FORMAT,
        "The video has no usable caps. Set caps on the source, or decode the "
        "data with decodebin or rawvideoparse.");
    fail (self, error);
  }

  if (!is_flowing (self))
    gst_buffer_unref (buffer);
  else if (self->video.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    take_field (self, buffer);
  else
    take_picture (self, buffer, NULL);
  return self->flow;
}

static void
set_caps (GstVideoDacFeeder *self, GstEvent *event)
{
  g_autoptr (GError) error = NULL;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  if (self->caps && gst_caps_is_equal (caps, self->caps))
    return;

  take_lone_field (self);
  gst_clear_caps (&self->caps);
  if (!gst_video_dac_caps_read_video (&self->video, caps, &error) ||
      !vdac_fit_check_size (&self->video, &error)) {
    fail (self, error);
    return;
  }
  self->caps = gst_caps_ref (caps);
  if (!self->picture.buffers[0]) {
    adopt_caps (self);
    prepare (self);
  }
}

static void
set_segment (GstVideoDacFeeder *self, GstEvent *event)
{
  GstSegment segment;

  gst_event_copy_segment (event, &segment);
  if (segment.format != GST_FORMAT_TIME)
    gst_segment_init (&segment, GST_FORMAT_TIME);
  if (!gst_segment_is_equal (&segment, &self->segment)) {
    take_lone_field (self);
    finish_frame (self);
  }
  if (self->flow == GST_FLOW_EOS)
    self->flow = GST_FLOW_OK;

  self->segment = segment;
  self->output_segment = vdac_cadence_output_segment (&segment);
  self->new_segment = TRUE;
  gst_clear_event (&self->segment_event);
  self->segment_event = gst_event_new_segment (&self->output_segment);
  gst_event_set_seqnum (self->segment_event, gst_event_get_seqnum (event));
  if (self->caps)
    prepare (self);
}

/* With no picture to repeat, the gap goes on, for sinks to preroll on. */
static void
fill_gap (GstVideoDacFeeder *self, GstEvent *event)
{
  GstClockTime timestamp, duration;
  VdacSpan span;

  take_lone_field (self);
  gst_event_parse_gap (event, &timestamp, &duration);
  if (!prepare (self) ||
      !vdac_cadence_span (&self->segment, timestamp,
          GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0, &span))
    return;

  self->covered = MAX (self->covered, span.end);
  if (self->picture.buffers[0]) {
    advance_to (self, span.start);
    repeat_until (self, span.end);
  } else {
    gst_pad_push_event (self->pad,
        gst_event_new_gap (
            vdac_cadence_timestamp (&self->output_segment, span.start),
            span.end - span.start));
  }
}

static void
finish_stream (GstVideoDacFeeder *self)
{
  take_lone_field (self);
  finish_frame (self);
  prepare (self);
}

gboolean
gst_video_dac_feeder_push_event (GstVideoDacFeeder *self, GstEvent *event)
{
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      set_caps (self, event);
      break;
    case GST_EVENT_SEGMENT:
      set_segment (self, event);
      break;
    case GST_EVENT_GAP:
      fill_gap (self, event);
      break;
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
      finish_stream (self);
      return gst_pad_push_event (self->pad, event);
    case GST_EVENT_FLUSH_STOP:
      reset_time (self);
      self->fitted = FALSE;
      adopt_caps (self);
      return gst_pad_push_event (self->pad, event);
    default:
      return gst_pad_push_event (self->pad, event);
  }
  gst_event_unref (event);
  return TRUE;
}

void
gst_video_dac_feeder_drain (GstVideoDacFeeder *self)
{
  take_lone_field (self);
  finish_frame (self);
  gst_video_dac_picture_detach (&self->picture);
}

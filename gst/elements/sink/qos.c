/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/sink/qos.h"

/* The longest that the window stands still for the sake of catching up. */
#define MAX_SKIPPING (100 * GST_MSECOND)

/* How late @buffer is at the running time @now. FALSE if that does not matter,
 * or cannot be told. */
static gboolean
get_lateness (GstVideoDacQos *self, GstPad *pad, GstBuffer *buffer,
    GstClockTimeDiff *now, GstClockTimeDiff *lateness)
{
  GST_OBJECT_LOCK (self->bin);
  const gboolean active =
      self->active && GST_STATE (self->bin) == GST_STATE_PLAYING;
  const GstClockTime latency = self->latency;
  GST_OBJECT_UNLOCK (self->bin);

  g_autoptr (GstEvent) event =
      active ? gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0) : NULL;
  const GstSegment *segment;

  if (!event || !GST_BUFFER_DURATION_IS_VALID (buffer))
    return FALSE;
  gst_event_parse_segment (event, &segment);

  const GstClockTime due = gst_segment_to_running_time (
      segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer));
  *now = (GstClockTimeDiff) gst_element_get_current_running_time (self->bin);
  *lateness = GST_CLOCK_DIFF (due + latency, *now);
  return GST_CLOCK_TIME_IS_VALID (due) && *now >= 0;
}

gboolean
gst_video_dac_qos_is_due (GstVideoDacQos *self, GstPad *pad, GstBuffer *frame)
{
  GstClockTimeDiff now, lateness;

  return get_lateness (self, pad, frame, &now, &lateness) &&
      lateness > -(GstClockTimeDiff) GST_BUFFER_DURATION (frame);
}

gboolean
gst_video_dac_qos_should_skip (
    GstVideoDacQos *self, GstPad *pad, GstBuffer *frame)
{
  GstClockTimeDiff now, lateness;
  gboolean skip = get_lateness (self, pad, frame, &now, &lateness) &&
      lateness > (GstClockTimeDiff) GST_BUFFER_DURATION (frame);

  if (skip && self->last_lateness == 0)
    self->skipping_from = now;
  else if (skip)
    skip = lateness < self->last_lateness &&
        now < self->skipping_from + MAX_SKIPPING;
  self->last_lateness = skip ? lateness : 0;
  return skip;
}

static GstPadProbeReturn
stamp_picture (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstVideoDacQos *self = data;
  GstBuffer *picture = info->data;
  GstClockTimeDiff now, lateness;

  if (!get_lateness (self, pad, picture, &now, &lateness))
    return GST_PAD_PROBE_OK;
  if (lateness > 0) {
    info->data = picture = gst_buffer_make_writable (picture);
    GST_BUFFER_PTS (picture) += lateness;
    GST_BUFFER_DURATION (picture) = MAX (GST_BUFFER_DURATION (picture),
        (GstClockTime) CLAMP (now - self->last_picture, 0, GST_SECOND));
  }
  self->last_picture = now;
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
follow_event (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstVideoDacQos *self = data;
  const GstEventType type = GST_EVENT_TYPE (info->data);
  GstQOSType kind;
  GstClockTimeDiff lateness;

  GST_OBJECT_LOCK (self->bin);
  if (type == GST_EVENT_QOS) {
    gst_event_parse_qos (info->data, &kind, NULL, &lateness, NULL);
    self->active |= kind != GST_QOS_TYPE_THROTTLE && lateness > 0;
  } else if (type == GST_EVENT_RECONFIGURE || type == GST_EVENT_SEGMENT) {
    self->active = FALSE;
  }
  GST_OBJECT_UNLOCK (self->bin);
  return type == GST_EVENT_QOS ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

void
gst_video_dac_qos_watch (GstVideoDacQos *self, GstPad *pad)
{
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, stamp_picture, self, NULL);
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_BOTH, follow_event, self, NULL);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/adc/adcoutput.h"

#include "common/error.h"
#include "elements/samplepool.h"

void
gst_video_adc_output_reset (GstVideoAdcOutput *self)
{
  g_queue_clear_full (&self->waiting, (GDestroyNotify) gst_event_unref);
  gst_video_dac_sample_pool_clear (&self->pool);
}

void
gst_video_adc_output_flush (GstVideoAdcOutput *self)
{
  for (guint n = self->waiting.length; n > 0; n--) {
    GstEvent *event = g_queue_pop_head (&self->waiting);
    if (GST_EVENT_IS_STICKY (event) &&
        GST_EVENT_TYPE (event) != GST_EVENT_SEGMENT)
      g_queue_push_tail (&self->waiting, event);
    else
      gst_event_unref (event);
  }
}

gboolean
gst_video_adc_output_send (GstVideoAdcOutput *self, GstEvent *event)
{
  if (gst_pad_has_current_caps (self->pad) ||
      GST_EVENT_TYPE (event) < GST_EVENT_CAPS)
    return gst_pad_push_event (self->pad, event);
  g_queue_push_tail (&self->waiting, event);
  return TRUE;
}

static void
send_waiting (GstVideoAdcOutput *self)
{
  while (!g_queue_is_empty (&self->waiting))
    gst_pad_push_event (self->pad, g_queue_pop_head (&self->waiting));
}

void
gst_video_adc_output_open (GstVideoAdcOutput *self, const char *standard)
{
  if (!gst_pad_has_current_caps (self->pad)) {
    g_autoptr (GstCaps) caps =
        gst_video_adc_placeholder_caps (self->pad, standard);
    if (caps)
      gst_pad_push_event (self->pad, gst_event_new_caps (caps));
  }
  send_waiting (self);
}

static GstFlowReturn
negotiate (
    GstVideoAdcOutput *self, const GstVideoAdcPicture *picture, GError **error)
{
  g_autoptr (GstCaps) caps =
      gst_video_adc_choose_caps (self->pad, picture, error);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->pad);

  if (!caps)
    return GST_FLOW_NOT_NEGOTIATED;
  if (!gst_video_info_from_caps (&self->info, caps) ||
      ((!current || !gst_caps_is_equal (caps, current)) &&
          !gst_pad_push_event (self->pad, gst_event_new_caps (caps)))) {
    g_autofree char *text = gst_caps_to_string (caps);
    vdac_fail (error, VDAC_ERROR_FORMAT,
        "The next element refused %s. Put videoconvert, videoscale and "
        "videorate after videoadc, with fixed caps.",
        text);
    return GST_FLOW_NOT_NEGOTIATED;
  }
  return GST_FLOW_OK;
}

GstFlowReturn
gst_video_adc_output_prepare (
    GstVideoAdcOutput *self, const GstVideoAdcPicture *picture, GError **error)
{
  if (!gst_pad_check_reconfigure (self->pad) && self->pool &&
      gst_video_adc_picture_equal (picture, &self->picture))
    return GST_FLOW_OK;

  gst_video_dac_sample_pool_clear (&self->pool);
  const GstFlowReturn flow = negotiate (self, picture, error);
  if (flow != GST_FLOW_OK)
    return GST_PAD_IS_FLUSHING (self->pad) ? GST_FLOW_FLUSHING : flow;

  self->picture = *picture;
  self->pool = gst_video_dac_sample_pool_new (self->info.size);
  send_waiting (self);
  return GST_FLOW_OK;
}

GstBuffer *
gst_video_adc_output_decode (GstVideoAdcOutput *self, const VdacFrame *frame,
    const VdacDecoding *decoding)
{
  g_autoptr (GstBuffer) buffer = NULL;
  GstVideoFrame picture;

  if (!self->pool ||
      gst_buffer_pool_acquire_buffer (self->pool, &buffer, NULL) !=
          GST_FLOW_OK ||
      !gst_video_frame_map (&picture, &self->info, buffer, GST_MAP_WRITE))
    return NULL;
  vdac_decode (frame, decoding, &picture);
  gst_video_frame_unmap (&picture);

  if (GST_VIDEO_INFO_IS_INTERLACED (&self->info) &&
      GST_VIDEO_INFO_FIELD_ORDER (&self->info) ==
          GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
  return g_steal_pointer (&buffer);
}

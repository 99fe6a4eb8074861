/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/output.h"

#include "elements/dac/dacinput.h"

#define FIELD_FLAGS                                               \
  (GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF | \
      GST_VIDEO_BUFFER_FLAG_ONEFIELD)

void
gst_video_dac_output_clear (GstVideoDacOutput *self)
{
  gst_clear_buffer (&self->drawn[0]);
  gst_clear_buffer (&self->drawn[1]);
  g_clear_pointer (&self->scaler, vdac_scaler_free);
}

GstCaps *
gst_video_dac_output_configure (GstVideoDacOutput *self,
    const VdacSample *sample, const VdacFit *fit, guint n_threads)
{
  gst_video_dac_output_clear (self);
  if (fit->redraws) {
    self->scaler = vdac_scaler_new (&sample->video, fit, n_threads);
    return gst_video_info_to_caps (vdac_scaler_output_info (self->scaler));
  }

  GstCaps *caps = gst_caps_copy (sample->caps);
  gst_caps_set_simple (
      caps, "framerate", GST_TYPE_FRACTION, fit->rate_n, fit->rate_d, NULL);
  return caps;
}

static gboolean
draw (GstVideoDacOutput *self, gpointer element, const GstVideoInfo *video,
    GstBuffer *buffer, GstBuffer **drawn, GError **error)
{
  const GstVideoInfo *info = vdac_scaler_output_info (self->scaler);
  g_auto (GstVideoDacInput) input = { 0 };
  VdacSource source;
  VdacLayout layout;
  VdacPicture picture;
  GstVideoFrame output;

  if (!gst_video_dac_input_map (&input, video, buffer, &source, error) ||
      !vdac_picture_init (&picture, source.frame, video, source.crop,
          vdac_layout_init (&layout, video->finfo) ? &layout : NULL, error))
    return FALSE;
  *drawn = gst_video_dac_filter_alloc (element, info->size, error);
  if (!*drawn)
    return FALSE;

  if (GST_VIDEO_INFO_IS_INTERLACED (info))
    GST_BUFFER_FLAG_SET (*drawn, GST_BUFFER_FLAGS (buffer) & FIELD_FLAGS);
  gst_video_frame_map (&output, info, *drawn, GST_MAP_WRITE);
  const gboolean done = vdac_scaler_draw (
      self->scaler, &picture, self->drawn_field, &output, error);
  gst_video_frame_unmap (&output);
  return done;
}

/* Draws unless the last drawing will do. Alternate video that stays so has two
 * buffers to draw. */
static gboolean
update (GstVideoDacOutput *self, gpointer element, const VdacSample *sample,
    const VdacSlot *slot, GError **error)
{
  const gboolean keeps_fields =
      GST_VIDEO_INFO_IS_INTERLACED (vdac_scaler_output_info (self->scaler));
  const guint field = GST_VIDEO_INFO_IS_INTERLACED (&sample->video) &&
      !keeps_fields && slot->field;
  GstBuffer *const *buffers = sample->buffers;

  if (self->drawn[0] && slot->n_repeats > 0 && field == self->drawn_field)
    return TRUE;
  gst_clear_buffer (&self->drawn[0]);
  gst_clear_buffer (&self->drawn[1]);
  self->drawn_field = field;
  return draw (self, element, &sample->video, buffers[field && buffers[1]],
             &self->drawn[0], error) &&
      (!keeps_fields || !buffers[1] ||
          draw (self, element, &sample->video, buffers[1], &self->drawn[1],
              error));
}

GstFlowReturn
gst_video_dac_output_push (GstVideoDacOutput *self, GstVideoDacFilter *element,
    VdacSample *sample, const VdacSlot *slot)
{
  g_autoptr (GError) error = NULL;
  GstBuffer **buffers = self->scaler ? self->drawn : sample->buffers;
  GstFlowReturn flow = GST_FLOW_OK;

  if (self->scaler && !update (self, element, sample, slot, &error))
    return gst_video_dac_filter_fail (element, error);

  const guint n = buffers[1] ? 2 : 1;
  for (guint i = 0; i < n && flow == GST_FLOW_OK; i++) {
    GstBuffer *buffer = buffers[i] = gst_buffer_make_writable (buffers[i]);

    GST_BUFFER_PTS (buffer) = slot->timestamp + i * slot->duration / n;
    GST_BUFFER_DTS (buffer) = GST_CLOCK_TIME_NONE;
    GST_BUFFER_DURATION (buffer) = (slot->duration + i) / n;
    GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_DISCONT);
    if (slot->is_discont && i == 0)
      GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
    flow = gst_pad_push (element->srcpad, gst_buffer_ref (buffer));
  }
  return flow;
}

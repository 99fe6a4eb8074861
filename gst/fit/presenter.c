/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/presenter.h"

void
vdac_presenter_clear (VdacPresenter *self)
{
  gst_clear_buffer (&self->drawn[0]);
  gst_clear_buffer (&self->drawn[1]);
  g_clear_pointer (&self->scaler, vdac_scaler_free);
}

GstCaps *
vdac_presenter_configure (VdacPresenter *self, const VdacSample *sample,
    const VdacFit *fit, guint n_threads)
{
  vdac_presenter_clear (self);
  if (fit->redraws) {
    self->scaler = vdac_scaler_new (&sample->video, fit, n_threads);
    return gst_video_info_to_caps (vdac_scaler_output_info (self->scaler));
  }

  GstCaps *caps = gst_caps_copy (sample->caps);
  gst_caps_set_simple (
      caps, "framerate", GST_TYPE_FRACTION, fit->rate_n, fit->rate_d, NULL);
  return caps;
}

/* Draws unless the last drawing will do. Alternate video that stays so has two
 * buffers to draw. */
static GstFlowReturn
update (VdacPresenter *self, const VdacSample *sample, const VdacSlot *slot)
{
  const gboolean keeps_fields =
      GST_VIDEO_INFO_IS_INTERLACED (vdac_scaler_output_info (self->scaler));
  const guint field = GST_VIDEO_INFO_IS_INTERLACED (&sample->video) &&
      !keeps_fields && slot->field;
  GstBuffer *const *buffers = sample->buffers;

  if (self->drawn[0] && slot->n_repeats > 0 && field == self->field)
    return GST_FLOW_OK;
  gst_clear_buffer (&self->drawn[0]);
  gst_clear_buffer (&self->drawn[1]);
  self->field = field;

  const GstFlowReturn flow = self->draw (self->data, &sample->video,
      buffers[field && buffers[1]], &self->drawn[0]);
  return flow == GST_FLOW_OK && keeps_fields && buffers[1]
      ? self->draw (self->data, &sample->video, buffers[1], &self->drawn[1])
      : flow;
}

GstFlowReturn
vdac_presenter_push (
    VdacPresenter *self, VdacSample *sample, const VdacSlot *slot)
{
  GstFlowReturn flow = self->scaler ? update (self, sample, slot) : GST_FLOW_OK;
  GstBuffer **buffers = self->scaler ? self->drawn : sample->buffers;
  const guint n = buffers[1] ? 2 : 1;

  for (guint i = 0; i < n && flow == GST_FLOW_OK; i++) {
    GstBuffer *buffer = buffers[i] = gst_buffer_make_writable (buffers[i]);

    GST_BUFFER_PTS (buffer) = slot->timestamp + i * slot->duration / n;
    GST_BUFFER_DTS (buffer) = GST_CLOCK_TIME_NONE;
    GST_BUFFER_DURATION (buffer) = (slot->duration + i) / n;
    GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_DISCONT);
    if (slot->is_discont && i == 0)
      GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
    flow = self->push (self->data, buffer);
  }
  return flow;
}

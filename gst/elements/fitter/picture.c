/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/picture.h"

#include "common/error.h"
#include "elements/dac/dacinput.h"
#include "elements/samplepool.h"

static void
stop_drawing (GstVideoDacPicture *self)
{
  gst_clear_buffer (&self->drawn);
  g_clear_pointer (&self->scaler, vdac_scaler_free);
  gst_video_dac_sample_pool_clear (&self->pool);
}

void
gst_video_dac_picture_clear (GstVideoDacPicture *self)
{
  gst_video_dac_picture_take (self, NULL, NULL);
  stop_drawing (self);
  gst_clear_caps (&self->caps);
}

void
gst_video_dac_picture_take (
    GstVideoDacPicture *self, GstBuffer *first, GstBuffer *second)
{
  gst_clear_buffer (&self->drawn);
  gst_clear_buffer (&self->buffers[0]);
  gst_clear_buffer (&self->buffers[1]);
  self->buffers[0] = first;
  self->buffers[1] = second;
}

static GstBuffer *
copy_if_any (const GstBuffer *buffer)
{
  return buffer ? gst_buffer_copy_deep (buffer) : NULL;
}

void
gst_video_dac_picture_detach (GstVideoDacPicture *self)
{
  gst_video_dac_picture_take (
      self, copy_if_any (self->buffers[0]), copy_if_any (self->buffers[1]));
}

GstCaps *
gst_video_dac_picture_refit (GstVideoDacPicture *self, const VdacFit *fit)
{
  stop_drawing (self);
  if (fit->redraws) {
    self->scaler = vdac_scaler_new (&self->video, fit);

    const GstVideoInfo *info = vdac_scaler_output_info (self->scaler);
    self->pool = gst_video_dac_sample_pool_new (info->size);
    return gst_video_info_to_caps (info);
  }

  GstCaps *caps = gst_caps_copy (self->caps);
  gst_caps_set_simple (
      caps, "framerate", GST_TYPE_FRACTION, fit->rate_n, fit->rate_d, NULL);
  return caps;
}

static gboolean
has_fields (const GstVideoDacPicture *self)
{
  if (self->video.interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED)
    return GST_BUFFER_FLAG_IS_SET (
        self->buffers[0], GST_VIDEO_BUFFER_FLAG_INTERLACED);
  return GST_VIDEO_INFO_IS_INTERLACED (&self->video);
}

static VdacPart
part_of_frame (
    const GstVideoDacPicture *self, const GstVideoFrame *frame, guint field)
{
  if (!has_fields (self))
    return VDAC_PART_WHOLE;

  gboolean top = GST_VIDEO_FRAME_IS_TFF (frame);
  if (self->video.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    top = !GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (frame->buffer);
  else if (field == 1 && !GST_VIDEO_FRAME_IS_ONEFIELD (frame))
    top = !top;
  return top ? VDAC_PART_TOP_FIELD : VDAC_PART_BOTTOM_FIELD;
}

static gboolean
draw (GstVideoDacPicture *self, guint field, GError **error)
{
  const GstVideoInfo *info = vdac_scaler_output_info (self->scaler);
  GstBuffer *buffer = self->buffers[self->buffers[field] ? field : 0];
  g_auto (GstVideoDacInput) input = { 0 };
  VdacSource source;
  VdacLayout layout;
  VdacPicture picture;
  GstVideoFrame output;

  if (!gst_video_dac_input_map (&input, &self->video, buffer, &source, error) ||
      !vdac_picture_init (&picture, source.frame, &self->video, source.crop,
          vdac_layout_init (&layout, self->video.finfo) ? &layout : NULL,
          error))
    return FALSE;

  gst_clear_buffer (&self->drawn);
  if (!self->pool ||
      gst_buffer_pool_acquire_buffer (self->pool, &self->drawn, NULL) !=
          GST_FLOW_OK ||
      !gst_video_frame_map (&output, info, self->drawn, GST_MAP_WRITE))
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "There is not enough memory for a picture of %dx%d. Use a smaller "
        "raster.",
        info->width, info->height);

  const gboolean done = vdac_scaler_draw (self->scaler, &picture,
      part_of_frame (self, source.frame, field), &output, error);
  gst_video_frame_unmap (&output);
  self->drawn_field = field;
  return done;
}

/* videodac is done with a buffer by the time that it is repeated, so stamping
 * it needs no copy. */
static GstFlowReturn
push_stamped (GstPad *pad, GstBuffer **buffer, GstClockTime timestamp,
    GstClockTime duration, gboolean discont)
{
  *buffer = gst_buffer_make_writable (*buffer);
  GST_BUFFER_PTS (*buffer) = timestamp;
  GST_BUFFER_DTS (*buffer) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_DURATION (*buffer) = duration;
  if (discont)
    GST_BUFFER_FLAG_SET (*buffer, GST_BUFFER_FLAG_DISCONT);
  else
    GST_BUFFER_FLAG_UNSET (*buffer, GST_BUFFER_FLAG_DISCONT);
  return gst_pad_push (pad, gst_buffer_ref (*buffer));
}

GstFlowReturn
gst_video_dac_picture_push (GstVideoDacPicture *self, GstPad *pad, guint field,
    GstClockTime timestamp, GstClockTime duration, gboolean discont,
    GError **error)
{
  if (self->scaler) {
    if (!has_fields (self))
      field = 0;
    if ((!self->drawn || field != self->drawn_field) &&
        !draw (self, field, error))
      return GST_FLOW_ERROR;
    return push_stamped (pad, &self->drawn, timestamp, duration, discont);
  }
  if (!self->buffers[1])
    return push_stamped (pad, &self->buffers[0], timestamp, duration, discont);

  const GstClockTime half = duration / 2;
  const GstFlowReturn flow =
      push_stamped (pad, &self->buffers[0], timestamp, half, discont);
  return flow == GST_FLOW_OK ? push_stamped (pad, &self->buffers[1],
                                   timestamp + half, duration - half, FALSE)
                             : flow;
}

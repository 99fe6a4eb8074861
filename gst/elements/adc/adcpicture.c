/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/adc/adcpicture.h"

gboolean
gst_video_adc_picture_follow_raster (
    GstVideoAdcPicture *self, const VdacFrame *frame, double white)
{
  if (frame->raster ? self->raster.nick == frame->raster->nick
                    : vdac_guess_raster_holds (frame, &self->raster))
    return FALSE;

  self->raster = frame->raster ? *frame->raster : vdac_guess_raster (frame);
  vdac_guess_rows (frame, &self->raster, white, &self->height, &self->order);
  self->guess = (VdacColorGuess){ 0 };
  return TRUE;
}

static VdacColorspace
hinted_colorspace (const GstVideoDacWaveform *waveform)
{
  switch (waveform->colorspace) {
    case GST_VIDEO_DAC_COLORSPACE_GBR:
      return VDAC_COLORSPACE_GBR;
    case GST_VIDEO_DAC_COLORSPACE_YPBPR:
      return VDAC_COLORSPACE_YPBPR;
    default:
      return VDAC_COLORSPACE_AUTO;
  }
}

void
gst_video_adc_picture_follow_colorspace (GstVideoAdcPicture *self,
    const VdacFrame *frame, double white, VdacColorspace asked,
    const GstVideoDacWaveform *waveform)
{
  self->channels = vdac_video_channels (frame->channels);
  self->colorspace = asked ? asked : hinted_colorspace (waveform);
  self->colorspace_is_guess = !self->colorspace && self->channels > 1;
  if (self->colorspace_is_guess) {
    vdac_guess_colorspace (&self->guess, frame, white);
    self->colorspace = self->guess.colorspace;
  }
}

gboolean
gst_video_adc_picture_equal (
    const GstVideoAdcPicture *a, const GstVideoAdcPicture *b)
{
  return a->raster.nick == b->raster.nick &&
      a->raster.clock_hz == b->raster.clock_hz &&
      a->raster.width == b->raster.width && a->raster.scan == b->raster.scan &&
      a->raster.lines == b->raster.lines && a->height == b->height &&
      a->order == b->order && a->channels == b->channels &&
      a->colorspace == b->colorspace &&
      a->colorspace_is_guess == b->colorspace_is_guess;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The picture that the signal holds, or seems to, kept from frame to frame. */

#include "elements/waveform.h"
#include "receiver/guess.h"

/* Start from { 0 }. */
typedef struct
{
  VdacRaster raster; /* a stand-in, if it is unknown */
  guint height;
  GstVideoFieldOrder order;
  guint channels;
  VdacColorspace colorspace;
  gboolean colorspace_is_guess; /* downstream may ask for the other */
  VdacColorGuess guess;
} GstVideoAdcPicture;

/* Returns TRUE if the raster has changed. @white is as in guess.h. */
gboolean gst_video_adc_picture_follow_raster (
    GstVideoAdcPicture *self, const VdacFrame *frame, double white);

/* Takes what is @asked, else what @waveform names, else a guess. */
void gst_video_adc_picture_follow_colorspace (GstVideoAdcPicture *self,
    const VdacFrame *frame, double white, VdacColorspace asked,
    const GstVideoDacWaveform *waveform);

/* Whether the same caps serve both. */
gboolean gst_video_adc_picture_equal (
    const GstVideoAdcPicture *a, const GstVideoAdcPicture *b);

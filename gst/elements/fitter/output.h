/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The buffers that carry a picture to videodac: upstream's own, or redrawn. */

#include "elements/base/gstvideodacfilter.h"
#include "fit/rateconverter.h"
#include "fit/scaler.h"

/* Starts as zeroes. */
typedef struct
{
  VdacScaler *scaler; /* NULL while the buffers go in as they are */
  GstBuffer *drawn[2];
  guint drawn_field;
} GstVideoDacOutput;

void gst_video_dac_output_clear (GstVideoDacOutput *self);

/* Prepares for pictures like @sample to meet @fit, and returns their caps. */
GstCaps *gst_video_dac_output_configure (GstVideoDacOutput *self,
    const VdacSample *sample, const VdacFit *fit, guint n_threads);

/* Pushes from @element, and posts errors there. */
GstFlowReturn gst_video_dac_output_push (GstVideoDacOutput *self,
    GstVideoDacFilter *element, VdacSample *sample, const VdacSlot *slot);

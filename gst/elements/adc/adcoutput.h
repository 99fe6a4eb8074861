/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The source side of videoadc: caps, the events that wait for them, buffers.
 * Everything is for the streaming thread. */

#include "elements/adc/adccaps.h"
#include "receiver/decoder.h"

typedef struct
{
  GstPad *pad;
  GQueue waiting; /* events that must follow the first caps */

  GstVideoAdcPicture picture; /* what `info` was chosen for */
  GstVideoInfo info;
  GstBufferPool *pool; /* NULL until there is a picture */
} GstVideoAdcOutput;

/* Back to the state before the first stream. */
void gst_video_adc_output_reset (GstVideoAdcOutput *self);
/* Drops the waiting events that a flush ends. */
void gst_video_adc_output_flush (GstVideoAdcOutput *self);

/* Takes @event, and sends it now or after the first caps. */
gboolean gst_video_adc_output_send (GstVideoAdcOutput *self, GstEvent *event);
/* Sends the waiting events, after placeholder caps if there are none yet. */
void gst_video_adc_output_open (GstVideoAdcOutput *self, const char *standard);

/* Negotiates, if @picture or downstream has changed. GST_FLOW_NOT_NEGOTIATED
 * comes with @error. */
GstFlowReturn gst_video_adc_output_prepare (
    GstVideoAdcOutput *self, const GstVideoAdcPicture *picture, GError **error);

/* The picture of @frame, without times; NULL if memory has run out. */
GstBuffer *gst_video_adc_output_decode (GstVideoAdcOutput *self,
    const VdacFrame *frame, const VdacDecoding *decoding);

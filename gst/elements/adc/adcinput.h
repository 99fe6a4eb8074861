/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Feeds buffers to a framer, and remembers when each of its samples was. */

#include "elements/waveform.h"
#include "receiver/framer.h"

typedef struct
{
  GstVideoDacWaveform waveform;
  VdacFramer *framer; /* NULL before the caps */

  guint8 partial[VDAC_N_CHANNELS * sizeof (float)]; /* a cut sample */
  gsize n_partial;
  guint64 n_samples; /* since the framer's last reset */
  GArray *stamps;    /* the offsets and times of recent buffers */
} GstVideoAdcInput;

void gst_video_adc_input_init (GstVideoAdcInput *self);
void gst_video_adc_input_clear (GstVideoAdcInput *self);

/* Starts on @waveform, with the callbacks and the custom raster of @config. */
void gst_video_adc_input_configure (GstVideoAdcInput *self,
    const GstVideoDacWaveform *waveform, VdacFramerConfig config);

/* FALSE if @buffer cannot be read. */
gboolean gst_video_adc_input_push (GstVideoAdcInput *self, GstBuffer *buffer);

/* Has the framer hand over what it holds. Time runs on. */
void gst_video_adc_input_drain (GstVideoAdcInput *self);
/* Drops what the framer holds. Samples without a time then start at @time. */
void gst_video_adc_input_restart (GstVideoAdcInput *self, GstClockTime time);

/* The time of the sample at @offset, or of a buffer that starts within @snap
 * samples of it. Forgets earlier times. */
GstClockTime gst_video_adc_input_time (
    GstVideoAdcInput *self, guint64 offset, guint64 snap);
GstClockTime gst_video_adc_input_duration (
    const GstVideoAdcInput *self, guint64 n_samples);

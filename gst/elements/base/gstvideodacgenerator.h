/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The base of the elements that make a waveform: its caps, timestamps and
 * presets, and the `info` property. Time is counted in samples, so that the
 * input's rounding and jitter never add up. A subclass's settings are a
 * VdacSettings. */

#include "elements/base/gstvideodacfilter.h"
#include "elements/waveformcaps.h"

#define GST_TYPE_VIDEO_DAC_GENERATOR (gst_video_dac_generator_get_type ())
#define GST_VIDEO_DAC_GENERATOR(object) ((GstVideoDacGenerator *) (object))

typedef struct
{
  GstVideoDacFilter parent;
  GstStructure *info; /* under the object lock */

  /* The streaming thread's. */
  GstCaps *first_caps;
  gboolean is_running; /* FALSE: the next buffer is a discontinuity */
  GstClockTime origin;
  guint64 n_samples; /* since the origin; a subclass may skip some */
  guint64 offset;    /* samples sent */
} GstVideoDacGenerator;

typedef GstVideoDacFilterClass GstVideoDacGeneratorClass;

GType gst_video_dac_generator_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstVideoDacGenerator, gst_object_unref)

void gst_video_dac_generator_send_caps (
    gpointer self, const GstVideoDacWaveform *waveform);

/* Posts those of @warnings, and @info, that are new. Takes @info, which may be
 * NULL. */
void gst_video_dac_generator_announce (
    gpointer self, const GPtrArray *warnings, GstStructure *info);

/* When the next sample is. */
GstClockTime gst_video_dac_generator_next_time (gpointer self);
/* Counts on from @time; without one, from where the stream is or starts. */
void gst_video_dac_generator_set_time (gpointer self, GstClockTime time);

/* Stamps and sends @buffer, which it takes. */
GstFlowReturn gst_video_dac_generator_push (
    gpointer self, GstBuffer *buffer, guint64 n_samples);

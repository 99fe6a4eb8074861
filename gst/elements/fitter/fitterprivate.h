/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What fitter.c, with the properties and the negotiation, shares with
 * fitterpads.c, which has the buffers, events and queries. */

#include "elements/fitter/fitter.h"
#include "fit/rateconverter.h"

#define GST_VIDEO_DAC_FITTER(object) ((GstVideoDacFitter *) (object))

typedef struct
{
  VdacFitSettings fit;
  gboolean enable_last_sample;
} GstVideoDacFitterSettings;

struct _GstVideoDacFitter
{
  GstVideoDacFilter parent;
  GstPadEventFunction parent_sink_event;

  /* Under the object lock. */
  VdacSettings dac_settings;
  GstPad *waveform_pad;
  /* For `last-sample`. While paused, the fitter has run ahead of the sinks
   * after it, which still show the first picture: that is kept until playing
   * starts. */
  GstSample *latest, *preroll;
  VdacInstantRate instant_rate; /* still to be made; else its multiplier is 0 */

  /* Atomic. */
  gboolean is_stale;    /* the fit must be chosen again */
  GThread *configuring; /* the thread that is setting videodac's properties */
  gboolean is_live;
  guint32 seek_seqnum, rate_seqnum;

  VdacRateConverter converter; /* the streaming thread's */
};

/* As VdacRateConverterCallbacks.negotiate. */
GstFlowReturn gst_video_dac_fitter_negotiate (
    gpointer self, const VdacSample *sample, gboolean are_new, VdacFit *fit);

void gst_video_dac_fitter_pads_class_init (GstVideoDacFilterClass *klass);
void gst_video_dac_fitter_pads_init (GstVideoDacFitter *self);

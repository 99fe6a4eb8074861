/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* videodacsink's request pads, and the fakesink that keeps to the clock while
 * neither is linked. */

#include "elements/fitter/fitter.h"
#include "elements/sink/branches.h"

typedef struct
{
  GstElement *bin, *scope, *clock_sink;
  GstVideoDacFitter *fitter;
  GstVideoDacBranches *branches;

  GRecMutex lock; /* for these, and for setting up the fakesink from them */
  GstPad *pads[GST_VIDEO_DAC_BRANCH_CLOCK];
  gboolean undecided; /* a link got the waveform pad without naming it */
  gboolean linked;
  gboolean sync;
} GstVideoDacOutputs;

/* Adds the elements to @bin, after @dac. @scope is NULL in a build without
 * one. */
void gst_video_dac_outputs_init (GstVideoDacOutputs *self, GstBin *bin,
    GstElement *dac, GstElement *scope, GstVideoDacFitter *fitter);
/* Once @bin is disposed of. */
void gst_video_dac_outputs_clear (GstVideoDacOutputs *self);

/* As GstElement's methods. The request gives NULL if the pad exists already. */
GstPad *gst_video_dac_outputs_request (
    GstVideoDacOutputs *self, GstPadTemplate *templ, const char *name);
void gst_video_dac_outputs_release (GstVideoDacOutputs *self, GstPad *pad);

/* Before a stream starts. Posts an error if a pad cannot serve its peer. */
gboolean gst_video_dac_outputs_start (GstVideoDacOutputs *self);

void gst_video_dac_outputs_set_sync (GstVideoDacOutputs *self, gboolean sync);

/* Answers a position query as the sinks after the pads do. FALSE if none
 * does. */
gboolean gst_video_dac_outputs_query_position (
    GstVideoDacOutputs *self, GstQuery *query);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The streaming thread's part of videodacsink's input: it gives videodac a
 * picture for every frame of the raster, whatever upstream sends. */

#include "elements/fitter/picture.h"

typedef struct
{
  /* Whether something that bears on the fit has changed since the last call. */
  gboolean (*is_stale) (gpointer data);
  /* Chooses a fit for @video, and readies videodac for it. Only called between
   * frames. */
  gboolean (*choose) (
      gpointer data, const GstVideoInfo *video, VdacFit *fit, GError **error);
} GstVideoDacFeederHooks;

typedef struct GstVideoDacFeeder GstVideoDacFeeder;

/* It pushes on @pad, and posts errors from the pad's element. */
GstVideoDacFeeder *gst_video_dac_feeder_new (
    GstPad *pad, const GstVideoDacFeederHooks *hooks, gpointer data);
void gst_video_dac_feeder_free (GstVideoDacFeeder *self);

/* These take the buffer or the serialized event. */
GstFlowReturn gst_video_dac_feeder_push (
    GstVideoDacFeeder *self, GstBuffer *buffer);
gboolean gst_video_dac_feeder_push_event (
    GstVideoDacFeeder *self, GstEvent *event);

/* Gives upstream's buffers back. */
void gst_video_dac_feeder_drain (GstVideoDacFeeder *self);

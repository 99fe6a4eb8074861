/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The scope's source pad: its caps, its pool, and the events that must wait
 * for those. */

#include "scope/scope.h"

#include <gst/video/video.h>

typedef struct
{
  GstPad *pad;
  GstVideoInfo info; /* valid if there is a pool */
  GstBufferPool *pool;
  GstBuffer *painting;            /* in RGB, if the pictures are not */
  GstVideoConverter *converter;   /* from it */
  int signal_fps_n, signal_fps_d; /* as last negotiated for */
  GQueue waiting_events;
  gboolean is_discont;
} GstVideoDacScopeOutput;

GstCaps *gst_video_dac_scope_output_template_caps (void);

/* Back to the state before any caps. */
void gst_video_dac_scope_output_reset (GstVideoDacScopeOutput *self);

/* Sends @event, or keeps it if it must follow caps that are not yet set. */
gboolean gst_video_dac_scope_output_send (
    GstVideoDacScopeOutput *self, GstEvent *event);

/* Agrees on caps with downstream, if either it or the signal's frame rate has
 * changed. A refusal is posted as an error of the pad's element. */
GstFlowReturn gst_video_dac_scope_output_negotiate (
    GstVideoDacScopeOutput *self, int signal_fps_n, int signal_fps_d);

/* Whether downstream wants another rate than one picture for each frame. */
gboolean gst_video_dac_scope_output_is_paced (
    const GstVideoDacScopeOutput *self);

/* Pushes a picture of @scope. */
GstFlowReturn gst_video_dac_scope_output_push (GstVideoDacScopeOutput *self,
    VdacScope *scope, GstClockTime pts, GstClockTime duration);

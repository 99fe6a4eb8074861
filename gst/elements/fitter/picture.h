/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The picture on show, kept for as long as it may have to be repeated, and the
 * buffers that carry it to videodac. */

#include "fit/cadence.h"
#include "fit/scaler.h"

typedef struct
{
  GstCaps *caps; /* NULL until there are any */
  GstVideoInfo video;
  /* NULL while there is no picture. Only alternate video has a second. */
  GstBuffer *buffers[2];
  VdacSpan span;

  /* NULL while the buffers go in as they are. */
  VdacScaler *scaler;
  GstBufferPool *pool;
  GstBuffer *drawn;
  guint drawn_field;
} GstVideoDacPicture;

void gst_video_dac_picture_clear (GstVideoDacPicture *self);

/* Takes the buffers, which may be NULL, in place of the last. */
void gst_video_dac_picture_take (
    GstVideoDacPicture *self, GstBuffer *first, GstBuffer *second);
/* Keeps a copy, so that upstream gets its buffers back. */
void gst_video_dac_picture_detach (GstVideoDacPicture *self);

/* Prepares to meet @fit, and returns the caps of the result. */
GstCaps *gst_video_dac_picture_refit (
    GstVideoDacPicture *self, const VdacFit *fit);

/* Pushes the picture on @pad. If it is deinterlaced, @field is the one to show:
 * 0 for the first in time, or 1. */
GstFlowReturn gst_video_dac_picture_push (GstVideoDacPicture *self, GstPad *pad,
    guint field, GstClockTime timestamp, GstClockTime duration,
    gboolean discont, GError **error);

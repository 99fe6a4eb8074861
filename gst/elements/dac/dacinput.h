/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* From videodac's input buffers to what the renderer reads. */

#include "render/renderer.h"

/* A buffer while it is mapped. Starts as { 0 }. */
typedef struct
{
  GstVideoFrame frame;
  GstVideoRectangle crop;
  gboolean mapped;
} GstVideoDacInput;

/* Maps @buffer, and points @source at @input. */
gboolean gst_video_dac_input_map (GstVideoDacInput *input,
    const GstVideoInfo *video, GstBuffer *buffer, VdacSource *source,
    GError **error);
void gst_video_dac_input_clear (GstVideoDacInput *input);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstVideoDacInput, gst_video_dac_input_clear)

/* Where buffers are paired: whether @buffer can be a frame's first field,
 * and whether @second can follow @first in one frame. */
gboolean gst_video_dac_input_opens_frame (
    const GstVideoInfo *video, GstBuffer *buffer);
gboolean gst_video_dac_input_closes_frame (
    const GstVideoInfo *video, GstBuffer *first, GstBuffer *second);

/* Renders into @out the frame whose fields are in @first and @second, which may
 * be one buffer. */
gboolean gst_video_dac_input_render (VdacRenderer *renderer,
    const GstVideoInfo *video, GstBuffer *first, GstBuffer *second,
    GstBuffer *out, GError **error);

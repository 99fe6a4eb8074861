/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* From buffers of video, with their metas and field flags, to what the renderer
 * reads. */

#include "render/renderer.h"

/* A buffer while it is mapped. Starts as { 0 }. */
typedef struct
{
  GstVideoFrame frame;
  GstVideoRectangle crop;
  gboolean mapped;
} VdacMappedBuffer;

/* Maps @buffer, and points @source at @input. */
gboolean vdac_mapped_buffer_init (VdacMappedBuffer *input,
    const GstVideoInfo *video, GstBuffer *buffer, VdacSource *source,
    GError **error);
void vdac_mapped_buffer_clear (VdacMappedBuffer *input);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (VdacMappedBuffer, vdac_mapped_buffer_clear)

/* Where buffers are paired: whether @buffer can be a frame's first field,
 * and whether @second can follow @first in one frame. */
gboolean vdac_buffer_opens_frame (const GstVideoInfo *video, GstBuffer *buffer);
gboolean vdac_buffer_closes_frame (
    const GstVideoInfo *video, GstBuffer *first, GstBuffer *second);

/* Renders into @out the frame whose fields are in @first and @second, which may
 * be one buffer. */
gboolean vdac_render_buffers (VdacRenderer *renderer, const GstVideoInfo *video,
    GstBuffer *first, GstBuffer *second, GstBuffer *out, GError **error);

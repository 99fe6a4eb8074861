/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* From videodac's input buffers to what the renderer reads. */

#include "render/renderer.h"

/* For a plan that pairs buffers: whether @buffer can be a frame's first field,
 * and whether @second can follow @first in one frame. */
gboolean gst_video_dac_input_opens_frame (
    const VdacPlan *plan, GstBuffer *buffer);
gboolean gst_video_dac_input_closes_frame (
    const VdacPlan *plan, GstBuffer *first, GstBuffer *second);

/* Renders into @out the frame whose fields are in @first and @second, which may
 * be one buffer. */
gboolean gst_video_dac_input_render (VdacRenderer *renderer,
    const VdacPlan *plan, GstBuffer *first, GstBuffer *second, GstBuffer *out,
    GError **error);

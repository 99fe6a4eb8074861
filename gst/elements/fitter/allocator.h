/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* An allocator of system memory that fails where GStreamer's own aborts. */

#include <gst/gst.h>

/* When memory runs out, it posts an error from @element, if that exists. */
GstAllocator *gst_video_dac_allocator_new (gpointer element);

/* Replaces *@buffer, which may be NULL, with a deep copy, if memory allows. */
void gst_video_dac_detach_buffer (GstBuffer **buffer);

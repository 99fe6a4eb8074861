/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* An allocator of system memory that fails where GStreamer's own aborts. */

#include <gst/gst.h>

/* When memory runs out, it posts an error from @element, if that still exists.
 */
GstAllocator *gst_video_dac_allocator_new (gpointer element);

/* A deep copy of @buffer or, for lack of memory, a new reference to it. */
GstBuffer *gst_video_dac_allocator_copy_buffer (GstBuffer *buffer);

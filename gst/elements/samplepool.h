/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A pool of large buffers (common/memory.h), for which running out of memory is
 * an error rather than an abort. */

#include <gst/gst.h>

/* An active pool of buffers of @size bytes, or NULL. */
GstBufferPool *gst_video_dac_sample_pool_new (guint size);

/* Deactivates and drops *@pool, if there is one. */
void gst_video_dac_sample_pool_clear (GstBufferPool **pool);

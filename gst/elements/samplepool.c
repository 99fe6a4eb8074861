/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/samplepool.h"

#include "common/memory.h"

#include <stdlib.h>

G_DECLARE_FINAL_TYPE (GstVideoDacSamplePool, gst_video_dac_sample_pool, GST,
    VIDEO_DAC_SAMPLE_POOL, GstBufferPool)

struct _GstVideoDacSamplePool
{
  GstBufferPool parent;
  guint size;
};

G_DEFINE_TYPE (
    GstVideoDacSamplePool, gst_video_dac_sample_pool, GST_TYPE_BUFFER_POOL)

static GstFlowReturn
gst_video_dac_sample_pool_alloc_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  const gsize size = GST_VIDEO_DAC_SAMPLE_POOL (pool)->size;
  gpointer data = vdac_memory_try_alloc (size);

  if (!data)
    return GST_FLOW_ERROR;
  *buffer = gst_buffer_new_wrapped_full (0, data, size, 0, size, data, free);
  return GST_FLOW_OK;
}

static void
gst_video_dac_sample_pool_class_init (GstVideoDacSamplePoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer =
      gst_video_dac_sample_pool_alloc_buffer;
}

static void
gst_video_dac_sample_pool_init (GstVideoDacSamplePool *self)
{
}

GstBufferPool *
gst_video_dac_sample_pool_new (guint size)
{
  GstBufferPool *pool = gst_object_ref_sink (
      g_object_new (gst_video_dac_sample_pool_get_type (), NULL));
  GstStructure *config = gst_buffer_pool_get_config (pool);

  GST_VIDEO_DAC_SAMPLE_POOL (pool)->size = size;
  gst_buffer_pool_config_set_params (config, NULL, size, 0, 0);
  if (!gst_buffer_pool_set_config (pool, config) ||
      !gst_buffer_pool_set_active (pool, TRUE))
    gst_clear_object (&pool);
  return pool;
}

void
gst_video_dac_sample_pool_clear (GstBufferPool **pool)
{
  if (*pool)
    gst_buffer_pool_set_active (*pool, FALSE);
  gst_clear_object (pool);
}

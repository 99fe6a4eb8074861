/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/allocator.h"

#include "common/memory.h"

#include <stdlib.h>

G_DECLARE_FINAL_TYPE (GstVideoDacAllocator, gst_video_dac_allocator, GST,
    VIDEO_DAC_ALLOCATOR, GstAllocator)

struct _GstVideoDacAllocator
{
  GstAllocator parent;
  GWeakRef element;
};

G_DEFINE_TYPE (
    GstVideoDacAllocator, gst_video_dac_allocator, GST_TYPE_ALLOCATOR)

/* The memory is the system allocator's, which therefore frees it. */
static GstMemory *
gst_video_dac_allocator_alloc (
    GstAllocator *allocator, gsize size, GstAllocationParams *params)
{
  const gsize whole = params->prefix + size + params->padding;
  guint8 *block = vdac_memory_try_alloc (whole + params->align + 1);

  if (!block) {
    g_autoptr (GstElement) element =
        g_weak_ref_get (&GST_VIDEO_DAC_ALLOCATOR (allocator)->element);
    if (element)
      GST_ELEMENT_ERROR (element, RESOURCE, NO_SPACE_LEFT,
          ("There is not enough memory for another picture of %u MiB. Make the "
           "video smaller, or shorten the queues before the sink.",
              (guint) (size >> 20)),
          (NULL));
    return NULL;
  }

  guint8 *data = block + (-(guintptr) block & params->align);
  memset (data, 0, params->prefix);
  memset (data + params->prefix + size, 0, params->padding);
  return gst_memory_new_wrapped (
      params->flags, data, whole, params->prefix, size, block, free);
}

static void
gst_video_dac_allocator_finalize (GObject *object)
{
  g_weak_ref_clear (&GST_VIDEO_DAC_ALLOCATOR (object)->element);
  G_OBJECT_CLASS (gst_video_dac_allocator_parent_class)->finalize (object);
}

static void
gst_video_dac_allocator_class_init (GstVideoDacAllocatorClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_video_dac_allocator_finalize;
  GST_ALLOCATOR_CLASS (klass)->alloc = gst_video_dac_allocator_alloc;
}

static void
gst_video_dac_allocator_init (GstVideoDacAllocator *self)
{
  self->parent.mem_type = GST_ALLOCATOR_SYSMEM;
}

GstAllocator *
gst_video_dac_allocator_new (gpointer element)
{
  GstVideoDacAllocator *self =
      g_object_new (gst_video_dac_allocator_get_type (), NULL);

  g_weak_ref_init (&self->element, element);
  return gst_object_ref_sink (self);
}

void
gst_video_dac_detach_buffer (GstBuffer **buffer)
{
  const gsize size = *buffer ? gst_buffer_get_size (*buffer) : 0;
  gpointer data = size ? vdac_memory_try_alloc (size) : NULL;
  GstMeta *parent;

  if (!data)
    return;

  /* Metas that describe the memory are copied only along with it. */
  g_autoptr (GstBuffer) copy = gst_buffer_copy (*buffer);
  gst_buffer_extract (copy, 0, data, size);
  gst_buffer_replace_all_memory (
      copy, gst_memory_new_wrapped (0, data, size, 0, size, data, free));
  while ((parent = gst_buffer_get_meta (copy, GST_PARENT_BUFFER_META_API_TYPE)))
    gst_buffer_remove_meta (copy, parent);
  gst_buffer_replace (buffer, copy);
}

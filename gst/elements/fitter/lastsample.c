/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/lastsample.h"

#include "elements/fitter/allocator.h"

void
gst_video_dac_last_sample_set (GstVideoDacLastSample *self, GstBuffer *buffer,
    GstCaps *caps, const GstSegment *segment, gboolean is_playing)
{
  g_autoptr (GstBuffer) copy = gst_buffer_copy (buffer);
  const gboolean is_first = !self->latest;

  g_clear_pointer (&self->latest, gst_sample_unref);
  self->latest = gst_sample_new (copy, caps, segment, NULL);
  if (is_first && !is_playing)
    self->preroll = gst_sample_ref (self->latest);
}

static void
detach (GstSample **sample)
{
  if (!*sample)
    return;

  g_autoptr (GstBuffer) copy =
      gst_video_dac_allocator_copy_buffer (gst_sample_get_buffer (*sample));
  *sample = gst_sample_make_writable (*sample);
  gst_sample_set_buffer (*sample, copy);
}

void
gst_video_dac_last_sample_detach (GstVideoDacLastSample *self)
{
  detach (&self->latest);
  detach (&self->preroll);
}

void
gst_video_dac_last_sample_clear (GstVideoDacLastSample *self)
{
  g_clear_pointer (&self->latest, gst_sample_unref);
  g_clear_pointer (&self->preroll, gst_sample_unref);
}

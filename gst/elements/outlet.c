/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/outlet.h"

#include "elements/report.h"
#include "elements/waveform.h"

void
gst_video_dac_outlet_init (
    GstVideoDacOutlet *self, gpointer element, GstPad *srcpad)
{
  *self = (GstVideoDacOutlet){ .element = element,
    .srcpad = srcpad,
    .warned = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL) };
}

void
gst_video_dac_outlet_clear (GstVideoDacOutlet *self)
{
  gst_video_dac_outlet_reset (self);
  g_clear_pointer (&self->warned, g_hash_table_unref);
}

void
gst_video_dac_outlet_reset (GstVideoDacOutlet *self)
{
  GST_OBJECT_LOCK (self->element);
  gst_clear_structure (&self->info);
  GST_OBJECT_UNLOCK (self->element);
  gst_clear_caps (&self->first_caps);
  g_hash_table_remove_all (self->warned);
}

void
gst_video_dac_outlet_send_caps (GstVideoDacOutlet *self, GstCaps *caps)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->srcpad);
  g_autoptr (GstCaps) sent = gst_video_dac_waveform_caps_for_peer (
      self->srcpad, self->first_caps, caps);

  if (!self->first_caps)
    self->first_caps = gst_caps_ref (caps);
  if (!current || !gst_caps_is_equal (current, sent))
    gst_pad_push_event (self->srcpad, gst_event_new_caps (sent));
}

void
gst_video_dac_outlet_set_info (GstVideoDacOutlet *self, GstStructure *info)
{
  if (self->info && gst_structure_is_equal (info, self->info)) {
    gst_structure_free (info);
    return;
  }
  GST_OBJECT_LOCK (self->element);
  gst_structure_take (&self->info, gst_structure_copy (info));
  GST_OBJECT_UNLOCK (self->element);
  g_object_notify (G_OBJECT (self->element), "info");
  gst_element_post_message (self->element,
      gst_message_new_element (GST_OBJECT (self->element), info));
}

void
gst_video_dac_outlet_warn (GstVideoDacOutlet *self, const GPtrArray *warnings)
{
  for (guint i = 0; i < warnings->len; i++) {
    if (g_hash_table_add (self->warned, g_strdup (warnings->pdata[i])))
      gst_video_dac_post_warning (self->element, warnings->pdata[i]);
  }
}

GstFlowReturn
gst_video_dac_outlet_fail (GstVideoDacOutlet *self, const GError *error)
{
  /* A flush makes downstream's answers worthless. */
  if (GST_PAD_IS_FLUSHING (self->srcpad)) {
    gst_pad_mark_reconfigure (self->srcpad);
    return GST_FLOW_FLUSHING;
  }
  gst_video_dac_post_error_once (self->element, error);
  return GST_FLOW_ERROR;
}

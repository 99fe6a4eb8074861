/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/sink/downstream.h"

static gboolean
collect (GstPad *srcpad, gpointer sinkpads)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (srcpad);

  if (peer && !g_ptr_array_find (sinkpads, peer, NULL)) {
    g_ptr_array_add (sinkpads, gst_object_ref (peer));
    gst_pad_forward (peer, collect, sinkpads);
  }
  return FALSE;
}

/* The sink pads after @pad, each before those that it feeds. */
static GPtrArray *
list_sinkpads (GstPad *pad)
{
  GPtrArray *sinkpads = g_ptr_array_new_with_free_func (gst_object_unref);

  collect (pad, sinkpads);
  return sinkpads;
}

static gboolean
is_idle (GstPad *sinkpad)
{
  if (!GST_PAD_STREAM_TRYLOCK (sinkpad))
    return FALSE;
  GST_PAD_STREAM_UNLOCK (sinkpad);
  return TRUE;
}

gboolean
gst_video_dac_downstream_waits (GstPad *pad, GstPad *other)
{
  g_autoptr (GPtrArray) ours = list_sinkpads (pad);
  g_autoptr (GPtrArray) theirs = list_sinkpads (other);

  for (guint i = 0; i < ours->len; i++) {
    g_autoptr (GstElement) element =
        gst_pad_get_parent_element (ours->pdata[i]);

    if (g_ptr_array_find (theirs, ours->pdata[i], NULL))
      return is_idle (ours->pdata[i]);
    if (element &&
        gst_element_get_state (element, NULL, NULL, 0) ==
            GST_STATE_CHANGE_ASYNC)
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_closed_valve (GstElement *element)
{
  const GParamSpec *spec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), "drop");
  gboolean drop = FALSE;

  if (spec && spec->value_type == G_TYPE_BOOLEAN)
    g_object_get (element, "drop", &drop, NULL);
  return drop;
}

gboolean
gst_video_dac_downstream_drops (GstPad *pad)
{
  g_autoptr (GPtrArray) pads = list_sinkpads (pad);

  for (guint i = 0; i < pads->len; i++) {
    g_autoptr (GstElement) element =
        gst_pad_get_parent_element (pads->pdata[i]);

    if (element && !GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SINK) &&
        is_closed_valve (element))
      return TRUE;
  }
  return FALSE;
}

void
gst_video_dac_downstream_position (
    GstPad *pad, GstFormat format, gint64 *position)
{
  g_autoptr (GPtrArray) pads = list_sinkpads (pad);

  for (guint i = 0; i < pads->len; i++) {
    g_autoptr (GstElement) sink = gst_pad_get_parent_element (pads->pdata[i]);
    gint64 reported;

    if (sink && GST_OBJECT_FLAG_IS_SET (sink, GST_ELEMENT_FLAG_SINK) &&
        gst_element_query_position (sink, format, &reported))
      *position = MAX (*position, reported);
  }
}

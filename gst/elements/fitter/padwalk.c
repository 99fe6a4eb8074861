/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/padwalk.h"

#include <gst/base/base.h>

#define UNDOES "videodac-undoes"

typedef struct
{
  GType type;
  gboolean (*visit) (GstElement *element, gpointer data);
  gpointer data;
} Walk;

/* Visits each element of the type beyond @pad, until one gives TRUE or
 * there is no visit to make. */
static gboolean
walk_on (GstPad *pad, gpointer data)
{
  const Walk *walk = data;
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  g_autoptr (GstObject) parent = peer ? gst_pad_get_parent (peer) : NULL;

  if (G_TYPE_CHECK_INSTANCE_TYPE (parent, walk->type))
    return !walk->visit || walk->visit (GST_ELEMENT (parent), walk->data);
  return peer && gst_pad_forward (peer, walk_on, data);
}

gboolean
gst_video_dac_follows_tee (GstPad *sinkpad)
{
  Walk walk = { .type = g_type_from_name ("GstTee") };

  return walk.type && walk_on (sinkpad, &walk);
}

/* gst_element_send_event() holds the state lock. So does a change of state, but
 * that shows as pending, and other holders soon let go. */
static gboolean
is_stopping (GstElement *source, gpointer data)
{
  for (int ms = 0; ms < 500; ms += 10) {
    GST_OBJECT_LOCK (source);
    const gboolean is_playing = GST_STATE (source) == GST_STATE_PLAYING &&
        GST_STATE_PENDING (source) == GST_STATE_VOID_PENDING;
    GST_OBJECT_UNLOCK (source);

    if (!is_playing)
      return FALSE;
    if (GST_STATE_TRYLOCK (source)) {
      GST_STATE_UNLOCK (source);
      return FALSE;
    }
    g_usleep (10 * G_TIME_SPAN_MILLISECOND);
  }
  return TRUE;
}

gboolean
gst_video_dac_source_is_stopping (GstPad *sinkpad)
{
  return walk_on (sinkpad, &(Walk){ GST_TYPE_BASE_SRC, is_stopping, NULL });
}

static gboolean
send_event (GstElement *sink, gpointer event)
{
  gst_element_send_event (sink, gst_event_ref (event));
  return FALSE;
}

gboolean
gst_video_dac_undo_instant_rate (GstPad *srcpad, GstEvent *sync_time)
{
  GstClockTime time;

  if (gst_structure_has_field (gst_event_get_structure (sync_time), UNDOES))
    return FALSE;
  gst_event_parse_instant_rate_sync_time (sync_time, NULL, &time, NULL);

  g_autoptr (GstEvent) undo =
      gst_event_new_instant_rate_sync_time (1, time, time);
  gst_structure_set (
      gst_event_writable_structure (undo), UNDOES, G_TYPE_BOOLEAN, TRUE, NULL);
  walk_on (srcpad, &(Walk){ GST_TYPE_BASE_SINK, send_event, undo });
  return TRUE;
}

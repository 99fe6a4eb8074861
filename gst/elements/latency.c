/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/latency.h"

void
gst_video_dac_latency_set (
    gpointer element, GstClockTime *latency, GstClockTime value)
{
  GST_OBJECT_LOCK (element);
  const gboolean changed = value != *latency;
  *latency = value;
  GST_OBJECT_UNLOCK (element);

  if (changed)
    gst_element_post_message (element, gst_message_new_latency (element));
}

gboolean
gst_video_dac_latency_query (GstPad *srcpad, GstObject *element,
    GstQuery *query, const GstClockTime *latency)
{
  GstClockTime min, max;
  gboolean live;

  if (!gst_pad_query_default (srcpad, element, query))
    return FALSE;
  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return TRUE;

  GST_OBJECT_LOCK (element);
  const GstClockTime added = *latency;
  GST_OBJECT_UNLOCK (element);

  gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (query, live, min + added,
      GST_CLOCK_TIME_IS_VALID (max) ? max + added : max);
  return TRUE;
}

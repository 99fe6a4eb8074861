/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/base/defaultunits.h"

void
gst_video_dac_filter_set_units (gpointer element, guint64 n, guint64 d)
{
  GstVideoDacFilter *self = element;

  GST_OBJECT_LOCK (self);
  self->units_n = n;
  self->units_d = d;
  GST_OBJECT_UNLOCK (self);
}

/* Converts *@value from time to our own units, or back. -1 stays. */
static gboolean
convert (GstVideoDacFilter *self, GstFormat to, gint64 *value)
{
  GST_OBJECT_LOCK (self);
  const guint64 n = self->units_n, d = self->units_d * GST_SECOND;
  GST_OBJECT_UNLOCK (self);

  if (n > 0 && *value > 0)
    *value = (gint64) (to == GST_FORMAT_TIME
            ? gst_util_uint64_scale (*value, d, n)
            : gst_util_uint64_scale_round (*value, n, d));
  return n > 0;
}

gboolean
gst_video_dac_units_seek (GstVideoDacFilter *self, GstEvent *seek)
{
  GstSeekType start_type, stop_type;
  GstSeekFlags flags;
  gint64 start, stop;
  double rate;

  gst_event_parse_seek (
      seek, &rate, NULL, &flags, &start_type, &start, &stop_type, &stop);
  if (!convert (self, GST_FORMAT_TIME, &start) ||
      !convert (self, GST_FORMAT_TIME, &stop))
    return FALSE;

  GstEvent *timed = gst_event_new_seek (
      rate, GST_FORMAT_TIME, flags, start_type, start, stop_type, stop);
  gst_event_set_seqnum (timed, gst_event_get_seqnum (seek));
  return GST_PAD_EVENTFUNC (self->srcpad) (
      self->srcpad, GST_OBJECT (self), timed);
}

gboolean
gst_video_dac_units_query_convert (GstVideoDacFilter *self, GstQuery *query)
{
  GstFormat from, to;
  gint64 input;

  gst_query_parse_convert (query, &from, &input, &to, NULL);
  if (from != GST_FORMAT_DEFAULT && to != GST_FORMAT_DEFAULT)
    return gst_pad_peer_query (self->sinkpad, query);

  gint64 value = input;
  if (from != to &&
      !((from == GST_FORMAT_TIME || to == GST_FORMAT_TIME) &&
          convert (self, to, &value)))
    return FALSE;
  gst_query_set_convert (query, from, input, to, value);
  return TRUE;
}

gboolean
gst_video_dac_units_query_time (GstVideoDacFilter *self, GstQuery *query)
{
  const gboolean is_position = GST_QUERY_TYPE (query) == GST_QUERY_POSITION;
  GstFormat format;
  gint64 value;

  (is_position ? gst_query_parse_position : gst_query_parse_duration) (
      query, &format, NULL);
  if (format != GST_FORMAT_DEFAULT)
    return gst_pad_query_default (self->srcpad, GST_OBJECT (self), query);
  if (!(is_position ? gst_pad_query_position : gst_pad_query_duration) (
          self->srcpad, GST_FORMAT_TIME, &value) ||
      !convert (self, format, &value))
    return FALSE;
  (is_position ? gst_query_set_position : gst_query_set_duration) (
      query, format, value);
  return TRUE;
}

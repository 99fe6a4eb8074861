/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/chip/byteseek.h"

/* These two keep -1, which is "none". */
static gint64
bytes_to_time (const GstVideoDacByteRate *rate, gint64 bytes)
{
  return bytes < 0 ? -1
                   : (gint64) gst_util_uint64_scale (bytes / rate->word_bytes,
                         rate->clock_d * GST_SECOND, rate->clock_n);
}

static gint64
time_to_bytes (const GstVideoDacByteRate *rate, gint64 time)
{
  if (time < 0)
    return -1;

  const guint64 words = gst_util_uint64_scale_ceil (
      time, rate->clock_n, rate->clock_d * GST_SECOND);
  return (gint64) MIN (words, (guint64) G_MAXINT64 / rate->word_bytes) *
      rate->word_bytes;
}

void
gst_video_dac_byte_rate_convert_segment (
    const GstVideoDacByteRate *rate, const GstSegment *input, GstSegment *time)
{
  if (input->format != GST_FORMAT_BYTES || rate->clock_n == 0)
    return;
  time->flags = input->flags;
  time->rate = input->rate;
  time->base = bytes_to_time (rate, (gint64) input->base);
  time->start = time->time = time->position =
      bytes_to_time (rate, (gint64) input->start);
}

static gboolean
query_seeking (const GstVideoDacByteRate *rate, GstPad *sinkpad,
    GstQuery *query, gboolean is_answered)
{
  g_autoptr (GstQuery) bytes = gst_query_new_seeking (GST_FORMAT_BYTES);
  gboolean seekable;
  GstFormat format;
  gint64 start, end;

  gst_query_parse_seeking (query, &format, &seekable, NULL, NULL);
  if ((is_answered && seekable) || format != GST_FORMAT_TIME ||
      !gst_pad_peer_query (sinkpad, bytes))
    return is_answered;
  gst_query_parse_seeking (bytes, NULL, &seekable, &start, &end);
  gst_query_set_seeking (query, GST_FORMAT_TIME, seekable,
      bytes_to_time (rate, start), bytes_to_time (rate, end));
  return TRUE;
}

gboolean
gst_video_dac_byte_rate_query (const GstVideoDacByteRate *rate, GstPad *sinkpad,
    GstQuery *query, gboolean is_answered)
{
  GstFormat format;
  gint64 duration;

  if (rate->clock_n > 0 && GST_QUERY_TYPE (query) == GST_QUERY_SEEKING)
    return query_seeking (rate, sinkpad, query, is_answered);
  if (rate->clock_n == 0 || GST_QUERY_TYPE (query) != GST_QUERY_DURATION)
    return is_answered;

  gst_query_parse_duration (query, &format, &duration);
  if ((is_answered && duration >= 0) || format != GST_FORMAT_TIME ||
      !gst_pad_peer_query_duration (sinkpad, GST_FORMAT_BYTES, &duration))
    return is_answered;
  gst_query_set_duration (query, format, bytes_to_time (rate, duration));
  return TRUE;
}

gboolean
gst_video_dac_byte_rate_seek (
    const GstVideoDacByteRate *rate, GstPad *sinkpad, GstEvent *seek)
{
  GstSeekType start_type, stop_type;
  GstSeekFlags flags;
  GstFormat format;
  gint64 start, stop;
  double speed;

  gst_event_parse_seek (
      seek, &speed, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (rate->clock_n == 0 || format != GST_FORMAT_TIME || speed < 0 ||
      start_type == GST_SEEK_TYPE_END || stop_type == GST_SEEK_TYPE_END)
    return FALSE;

  GstEvent *event =
      gst_event_new_seek (speed, GST_FORMAT_BYTES, flags, start_type,
          time_to_bytes (rate, start), stop_type, time_to_bytes (rate, stop));
  gst_event_set_seqnum (event, gst_event_get_seqnum (seek));
  return gst_pad_push_event (sinkpad, event);
}

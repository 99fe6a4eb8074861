/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/chip/chiptime.h"

GstClockTime
gst_video_dac_chip_rate_to_time (const GstVideoDacChipRate *rate, guint64 words)
{
  return gst_util_uint64_scale (
      words, rate->clock_d * GST_SECOND, rate->clock_n);
}

/* These two keep -1, which is "none". */
static gint64
bytes_to_time (const GstVideoDacChipRate *rate, gint64 bytes)
{
  return bytes < 0 ? -1
                   : (gint64) gst_video_dac_chip_rate_to_time (
                         rate, bytes / rate->word_bytes);
}

static gint64
time_to_bytes (const GstVideoDacChipRate *rate, gint64 time)
{
  if (time < 0)
    return -1;

  const guint64 words = gst_util_uint64_scale_ceil (
      time, rate->clock_n, rate->clock_d * GST_SECOND);
  return (gint64) MIN (words, (guint64) G_MAXINT64 / rate->word_bytes) *
      rate->word_bytes;
}

GstSegment
gst_video_dac_chip_rate_convert_segment (
    const GstVideoDacChipRate *rate, const GstSegment *segment)
{
  GstSegment timed;

  if (segment->format == GST_FORMAT_TIME)
    return *segment;

  gst_segment_init (&timed, GST_FORMAT_TIME);
  if (segment->format == GST_FORMAT_BYTES) {
    timed.flags = segment->flags;
    timed.rate = segment->rate;
    timed.base = bytes_to_time (rate, (gint64) segment->base);
    timed.start = timed.time = timed.position =
        bytes_to_time (rate, (gint64) segment->start);
  }
  return timed;
}

static gboolean
query_seeking (
    const GstVideoDacChipRate *rate, GstPad *sinkpad, GstQuery *query)
{
  g_autoptr (GstQuery) bytes = gst_query_new_seeking (GST_FORMAT_BYTES);
  gboolean seekable;
  gint64 start, end;

  if (!gst_pad_peer_query (sinkpad, bytes))
    return FALSE;
  gst_query_parse_seeking (bytes, NULL, &seekable, &start, &end);
  gst_query_set_seeking (query, GST_FORMAT_TIME, seekable,
      bytes_to_time (rate, start), bytes_to_time (rate, end));
  return TRUE;
}

gboolean
gst_video_dac_chip_rate_query (
    const GstVideoDacChipRate *rate, GstPad *sinkpad, GstQuery *query)
{
  GstFormat format;
  gint64 bytes;

  if (GST_QUERY_TYPE (query) == GST_QUERY_SEEKING) {
    gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
    return format == GST_FORMAT_TIME && query_seeking (rate, sinkpad, query);
  }
  gst_query_parse_duration (query, &format, NULL);
  if (format != GST_FORMAT_TIME ||
      !gst_pad_peer_query_duration (sinkpad, GST_FORMAT_BYTES, &bytes))
    return FALSE;
  gst_query_set_duration (query, format, bytes_to_time (rate, bytes));
  return TRUE;
}

gboolean
gst_video_dac_chip_rate_seek (
    const GstVideoDacChipRate *rate, GstPad *sinkpad, GstEvent *seek)
{
  GstSeekType start_type, stop_type;
  GstSeekFlags flags;
  GstFormat format;
  gint64 start, stop;
  double speed;

  gst_event_parse_seek (
      seek, &speed, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (format != GST_FORMAT_TIME || speed < 0 ||
      start_type == GST_SEEK_TYPE_END || stop_type == GST_SEEK_TYPE_END)
    return FALSE;

  GstEvent *event =
      gst_event_new_seek (speed, GST_FORMAT_BYTES, flags, start_type,
          time_to_bytes (rate, start), stop_type, time_to_bytes (rate, stop));
  gst_event_set_seqnum (event, gst_event_get_seqnum (seek));
  return gst_pad_push_event (sinkpad, event);
}

GstClockTime
gst_video_dac_chip_stamps_next (
    const GstVideoDacChipStamps *self, const GstVideoDacChipRate *rate)
{
  return self->origin + gst_video_dac_chip_rate_to_time (rate, self->words);
}

void
gst_video_dac_chip_stamps_apply (GstVideoDacChipStamps *self,
    const GstVideoDacChipRate *rate, GstBuffer *out, guint64 n_words,
    guint oversample)
{
  if (!self->running)
    GST_BUFFER_FLAG_SET (out, GST_BUFFER_FLAG_DISCONT);
  self->running = TRUE;

  GST_BUFFER_PTS (out) = gst_video_dac_chip_stamps_next (self, rate);
  GST_BUFFER_OFFSET (out) = self->samples;
  self->words += n_words;
  self->samples += n_words * oversample;
  GST_BUFFER_DURATION (out) =
      gst_video_dac_chip_stamps_next (self, rate) - GST_BUFFER_PTS (out);
  GST_BUFFER_OFFSET_END (out) = self->samples;
}

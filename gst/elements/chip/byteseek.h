/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A bare file of pins has only bytes, which the clock turns into a segment, a
 * duration and seeks in time. */

#include <gst/gst.h>

typedef struct
{
  guint64 clock_n, clock_d; /* in hertz; 0 until there are caps */
  guint word_bytes;
} GstVideoDacByteRate;

/* As convert_segment() of GstVideoDacFilterClass. */
void gst_video_dac_byte_rate_convert_segment (
    const GstVideoDacByteRate *rate, const GstSegment *input, GstSegment *time);

/* Answers a query for the duration or seeking in time that has no answer yet,
 * from upstream's bytes. A source of bytes answers some without knowing. */
gboolean gst_video_dac_byte_rate_query (const GstVideoDacByteRate *rate,
    GstPad *sinkpad, GstQuery *query, gboolean is_answered);

/* Sends @seek, which is in time, upstream in bytes. */
gboolean gst_video_dac_byte_rate_seek (
    const GstVideoDacByteRate *rate, GstPad *sinkpad, GstEvent *seek);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Time in a stream of words. A file of pins has only bytes, which the clock
 * turns into timestamps, a duration and seeks. */

#include <gst/gst.h>

typedef struct
{
  guint64 clock_n, clock_d; /* in hertz; 0 until there are caps */
  guint word_bytes;
} GstVideoDacChipRate;

/* The timestamps of the output. All zeros is a stream not yet begun. */
typedef struct
{
  gboolean running;
  GstClockTime origin; /* the time of word 0 */
  guint64 words;
  guint64 samples;
} GstVideoDacChipStamps;

GstClockTime gst_video_dac_chip_rate_to_time (
    const GstVideoDacChipRate *rate, guint64 words);

/* @segment in time. */
GstSegment gst_video_dac_chip_rate_convert_segment (
    const GstVideoDacChipRate *rate, const GstSegment *segment);

/* Answers a query for the duration or seeking in time from upstream's bytes. */
gboolean gst_video_dac_chip_rate_query (
    const GstVideoDacChipRate *rate, GstPad *sinkpad, GstQuery *query);

/* Sends @seek, which is in time, upstream in bytes. */
gboolean gst_video_dac_chip_rate_seek (
    const GstVideoDacChipRate *rate, GstPad *sinkpad, GstEvent *seek);

/* The time of the next word. */
GstClockTime gst_video_dac_chip_stamps_next (
    const GstVideoDacChipStamps *self, const GstVideoDacChipRate *rate);

/* Stamps @out, which holds @n_words. */
void gst_video_dac_chip_stamps_apply (GstVideoDacChipStamps *self,
    const GstVideoDacChipRate *rate, GstBuffer *out, guint64 n_words,
    guint oversample);

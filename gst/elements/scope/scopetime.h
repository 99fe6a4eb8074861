/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* When a sample of the input was taken, and when the next picture is due. */

#include "receiver/frame.h"

/* Until a frame has come: the rate of the timebase that runs free. */
#define GST_VIDEO_DAC_FIRST_GUESS_FPS 25

/* Sets the rate to that of @frame, unless it is as good as that already. */
void gst_video_dac_follow_frame_rate (
    const VdacFrame *frame, int *fps_n, int *fps_d);

/* The input's timestamps, by sample. */
typedef struct
{
  guint64 rate_n, rate_d;
  guint64 n_samples; /* so far */
  GArray *stamps;
} GstVideoDacTimeline;

void gst_video_dac_timeline_init (GstVideoDacTimeline *self);
void gst_video_dac_timeline_clear (GstVideoDacTimeline *self);

/* Counts samples from 0 again. Sample 0 is at @time unless it is stamped. */
void gst_video_dac_timeline_restart (
    GstVideoDacTimeline *self, GstClockTime time);
/* Adds a buffer, whose @pts may be GST_CLOCK_TIME_NONE. */
void gst_video_dac_timeline_add (
    GstVideoDacTimeline *self, GstClockTime pts, gsize n_samples);

/* When @frame starts. The samples before it are forgotten. */
GstClockTime gst_video_dac_timeline_take_frame (
    GstVideoDacTimeline *self, const VdacFrame *frame);
/* The time of the next sample to come. */
GstClockTime gst_video_dac_timeline_end (GstVideoDacTimeline *self);

/* Pictures at a steady rate. All zeroes is a pacer that has not started. */
typedef struct
{
  int fps_n, fps_d;
  GstClockTime origin;
  guint64 n_pictures;
  GstClockTime frame_start, frame_end; /* of the last frame */
} GstVideoDacPacer;

/* Notes a frame of the signal. The count starts again from it if the rate is
 * new or time has jumped. */
void gst_video_dac_pacer_add (GstVideoDacPacer *self, int fps_n, int fps_d,
    GstClockTime start, GstClockTime end);
/* Whether the frames so far fill the next picture's time or, with @draining,
 * reach into it. If so, it is counted. */
gboolean gst_video_dac_pacer_next (GstVideoDacPacer *self, gboolean draining,
    GstClockTime *pts, GstClockTime *duration);

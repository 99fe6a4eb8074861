/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The rate of the signal's frames, and pictures at another. */

#include "receiver/frame.h"

/* Sets the rate to that of @frame, unless it is as good as that already. */
void gst_video_dac_follow_frame_rate (
    const VdacFrame *frame, int *fps_n, int *fps_d);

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

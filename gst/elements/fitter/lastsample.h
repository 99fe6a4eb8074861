/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the `last-sample` property gives. Its element's object lock guards it.
 *
 * While paused, the fitter has run some pictures ahead of the sinks after it,
 * which still show the first: so that one is kept until playing starts. */

#include <gst/gst.h>

typedef struct
{
  GstSample *latest, *preroll;
} GstVideoDacLastSample;

/* Shares the memory of @buffer, which stays free to be stamped. */
void gst_video_dac_last_sample_set (GstVideoDacLastSample *self,
    GstBuffer *buffer, GstCaps *caps, const GstSegment *segment,
    gboolean is_playing);
/* Gives upstream's memory back. */
void gst_video_dac_last_sample_detach (GstVideoDacLastSample *self);
void gst_video_dac_last_sample_clear (GstVideoDacLastSample *self);

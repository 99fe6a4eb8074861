/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Stamps frames by counting them on the raster's exact period, so that the
 * input's rounding and jitter never add up. */

#include "raster/raster.h"

typedef struct
{
  gboolean running;
  GstClockTime origin; /* when frame 0 starts */
  guint64 index;       /* of the next frame */
  int rate_n, rate_d;  /* that the index counts at */
  guint64 offset;      /* samples sent */
} GstVideoDacStamps;

/* The next frame starts anew, at its input's time. */
void gst_video_dac_stamps_restart (GstVideoDacStamps *self);

/* Stamps @out, a frame of @n_samples on @raster that was made from @in. */
void gst_video_dac_stamps_apply (GstVideoDacStamps *self,
    const VdacRaster *raster, const GstSegment *segment, GstBuffer *in,
    GstBuffer *out, guint64 n_samples);

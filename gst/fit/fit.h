/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Picks a raster for any video, and says what it takes to put it there. */

#include "raster/raster.h"

/* The largest picture taken: pixels on a side, and bytes. */
#define VDAC_FIT_MAX_SIDE 16384
#define VDAC_FIT_MAX_BYTES (1 << 30)

typedef struct
{
  VdacRaster raster;
  /* 2 when each field is made of a progressive picture of its own, else 1. */
  guint pictures_per_frame;
  int rate_n, rate_d; /* pictures a second */

  /* FALSE: the video's buffers go in as they are. TRUE: they are scaled or
   * deinterlaced into @area of a black, progressive picture. */
  gboolean redraws;
  int width, height;
  GstVideoRectangle area;
} VdacFit;

/* Fails on a picture past the limits above. */
gboolean vdac_fit_check_size (const GstVideoInfo *video, GError **error);

/* Picks among @rasters, which is not empty: the one that @video matches, else
 * the smallest that holds it, else the largest; and of those the one with the
 * nearest rate. */
VdacFit vdac_fit_choose (const GArray *rasters, const GstVideoInfo *video);

/* How long after its time a picture for videodac may be known. */
GstClockTime vdac_fit_latency (const VdacFit *self, const GstVideoInfo *video);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Picks a raster for any video, and says what it takes to put it there. */

#include "raster/raster.h"

/* The largest picture taken: pixels on a side, and bytes. */
#define VDAC_FIT_MAX_SIDE 16384
#define VDAC_FIT_MAX_BYTES (1 << 30)

typedef enum
{
  VDAC_SCALING_FIT,
  VDAC_SCALING_INTEGER
} VdacScaling;

typedef struct
{
  int screen_n, screen_d; /* the screen's aspect; 0 for the raster's own */
  VdacScaling scaling;
  GstVideoOrientationMethod direction; /* auto and custom count as identity */
  gboolean ignore_alpha;
  gboolean keeps_codes; /* HDR and BT.2020 go through as they are */
} VdacFitSettings;

typedef struct
{
  VdacRaster raster;
  /* 2 when each field is made of a progressive picture of its own, else 1. */
  guint pictures_per_frame;
  int rate_n, rate_d;  /* pictures a second */
  gboolean pulls_down; /* whole pictures go to fields of another rate */

  /* FALSE: the video's buffers go in as they are. TRUE: they are drawn, as the
   * rest of this says, into @area of a black picture. */
  gboolean redraws;
  int width, height;
  GstVideoRectangle area;
  gboolean keeps_fields; /* interlaced video is not deinterlaced */
  GstVideoOrientationMethod direction;
  gboolean repeats_pixels; /* the area is a whole multiple of the picture */
  gboolean blends_alpha;
  gboolean maps_tones;
} VdacFit;

/* Fails on a picture past the limits above. */
gboolean vdac_fit_check_size (const GstVideoInfo *video, GError **error);

/* Takes the rasters that are had only by name out of @rasters, unless that is
 * all of them. */
void vdac_fit_drop_named_only (GArray *rasters);

/* Picks among @rasters, which is not empty: the one that @video matches, else
 * the one with its fields, else the smallest that holds it, else the largest;
 * and of those the one with the nearest rate. */
VdacFit vdac_fit_choose (const GArray *rasters, const GstVideoInfo *video,
    const VdacFitSettings *settings);

/* How long after its time a picture for videodac may be known. */
GstClockTime vdac_fit_latency (const VdacFit *self, const GstVideoInfo *video);

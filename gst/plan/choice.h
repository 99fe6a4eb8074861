/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Which rasters the settings allow, and which of them a video fits. */

#include "plan/settings.h"

/* A GArray of the VdacRasters that the modeline or the standard allows. */
GArray *vdac_choice_list_all_rasters (
    const VdacSettings *settings, GError **error);
/* Fails if the chip cannot clock @raster in the input mode asked for. */
gboolean vdac_choice_check_clock (
    const VdacSettings *settings, const VdacRaster *raster, GError **error);
/* Those of the rasters allowed that the chip can clock. Fails if none is. */
GArray *vdac_choice_list_rasters (const VdacSettings *settings, GError **error);

/* How a video's buffers make a raster's frames. */
typedef enum
{
  VDAC_FEED_NONE,            /* they do not */
  VDAC_FEED_FIELD_PER_FRAME, /* progressive video at twice the frame rate */
  VDAC_FEED_SEGMENTED,       /* progressive video on an interlaced raster */
  VDAC_FEED_INTERLACED_AS_SEGMENTED, /* interlaced video on a PsF raster */
  VDAC_FEED_NATIVE
} VdacFeed;

/* Whether @info goes on @raster as it is. A later feed is a closer match. The
 * rate must be the raster's own, its round name (60 for VESA's 59.94), or 0/1
 * for stills. */
VdacFeed vdac_choice_feed (const VdacRaster *raster, const GstVideoInfo *info);

/* The closest match for @info among @rasters, or NULL. */
const VdacRaster *vdac_choice_match (
    const GArray *rasters, const GstVideoInfo *info);

/* The rate that a VESA raster or a modeline goes by, in whole hertz; 0 for
 * other rasters. */
int vdac_choice_round_rate (const VdacRaster *raster);

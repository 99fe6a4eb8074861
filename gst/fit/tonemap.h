/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Brings PQ, HLG and BT.2020 video to SDR in a raster's primaries, by way of
 * the light that a display would make of it. */

#include "raster/raster.h"

typedef struct VdacToneMap VdacToneMap;

gboolean vdac_tone_map_is_needed (const GstVideoInfo *video);

/* What becomes of the colorimetry of @video on @raster. */
GstVideoColorimetry vdac_tone_map_colorimetry (
    const GstVideoInfo *video, const VdacRaster *raster);

/* Both are planar 4:4:4, and both YUV or both RGB. @from has 8 to 16 bits, and
 * @to 10, little-endian. @n_threads is as for vdac_workers_new(). */
VdacToneMap *vdac_tone_map_new (
    const GstVideoInfo *from, const GstVideoInfo *to, guint n_threads);
void vdac_tone_map_free (VdacToneMap *self);

void vdac_tone_map_frame (
    VdacToneMap *self, const GstVideoFrame *from, GstVideoFrame *to);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the peer of the waveform pad asks for, and the caps that it is sent.
 *
 * wavenc and its like answer a caps query with the caps that they already have,
 * and refuse any others. That is not a wish for a chip or a unit: only the
 * sample rate of such a file cannot change. */

#include <gst/gst.h>

typedef struct GstVideoDacWishes GstVideoDacWishes;

GstVideoDacWishes *gst_video_dac_wishes_new (void);
void gst_video_dac_wishes_free (GstVideoDacWishes *self);

/* Starts to follow the waveform pad @pad, or with NULL, stops. */
void gst_video_dac_wishes_set_pad (GstVideoDacWishes *self, GstPad *pad);

/* The caps by which to choose a raster. For a peer that keeps to its caps, they
 * name the raster that it has. */
GstCaps *gst_video_dac_wishes_get (GstVideoDacWishes *self);
/* The caps to show videodac once the raster is chosen. */
GstCaps *gst_video_dac_wishes_get_for_dac (GstVideoDacWishes *self);

/* The family that @caps name as their `standard`, or VDAC_STANDARD_AUTO. */
int gst_video_dac_wishes_family (const GstCaps *caps);

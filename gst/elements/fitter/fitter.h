/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* videodacsink's first stage, a private element: it takes any video, picks the
 * raster, and sets up and feeds the videodac after it.
 *
 * videorate, videoscale and deinterlace cannot stand in for it. videorate drops
 * gap events and untimed stills, and fills half of a gap with the next picture.
 * videoscale's borders are grey in full-range video. deinterlace takes neither
 * 10-bit nor alternate video. And a change of raster could not be made to reach
 * all three and videodac between the same two frames. */

#include "elements/fitter/wishes.h"
#include "plan/settings.h"

#define GST_TYPE_VIDEO_DAC_FITTER (gst_video_dac_fitter_get_type ())
G_DECLARE_FINAL_TYPE (
    GstVideoDacFitter, gst_video_dac_fitter, GST, VIDEO_DAC_FITTER, GstElement)

/* @dac and @wishes must outlast its last stream. */
GstVideoDacFitter *gst_video_dac_fitter_new (
    GstElement *dac, GstVideoDacWishes *wishes);

/* They reach videodac together, before its next frame. Returns TRUE if they
 * change the caps offered upstream. */
gboolean gst_video_dac_fitter_set_settings (
    GstVideoDacFitter *self, const VdacSettings *settings);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* videodac's negotiation: from the settings and downstream's caps to the caps
 * offered upstream, and from upstream's choice to a plan. */

#include "elements/waveform.h"
#include "plan/plan.h"

#define GST_VIDEO_DAC_VIDEO_CAPS                                              \
  GST_VIDEO_CAPS_MAKE (GST_VIDEO_FORMATS_ALL)                                 \
  "; " GST_VIDEO_CAPS_MAKE_WITH_FEATURES (GST_CAPS_FEATURE_FORMAT_INTERLACED, \
      GST_VIDEO_FORMATS_ALL) ", interlace-mode = (string) alternate"

/* Puts each list of formats that is in GStreamer's order, and so shows no
 * preference, in ours. @caps are writable. */
void gst_video_dac_caps_sort_formats (GstCaps *caps);

/* The video that fits @rasters, the best first, without formats. */
GstCaps *gst_video_dac_caps_for_rasters (const GArray *rasters);

/* Whether @caps, which may be NULL, describe one video as they are. A
 * capsfilter after a filesrc fails if it is offered a choice besides. */
gboolean gst_video_dac_caps_are_complete (const GstCaps *caps);

gboolean gst_video_dac_caps_read_video (
    GstVideoInfo *info, const GstCaps *caps, GError **error);

/* As vdac_choice_list_rasters(), with what @downstream settles. */
GArray *gst_video_dac_caps_list_rasters (
    const VdacSettings *settings, const GstCaps *downstream, GError **error);

/* The video that @settings can put out in a form that @downstream takes, the
 * best first. Empty if there is none. */
GstCaps *gst_video_dac_caps_offer (
    const VdacSettings *settings, const GstCaps *downstream);

/* Fills in @plan and @output for @video, and adds strings to @warnings. */
gboolean gst_video_dac_caps_negotiate (const VdacSettings *settings,
    const GstCaps *video, const GstCaps *downstream, VdacPlan *plan,
    GstVideoDacWaveform *output, GPtrArray *warnings, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* videodac's negotiation: from the settings and downstream's caps to the caps
 * offered upstream, and from upstream's choice to a plan. */

#include "render/renderer.h"

#define GST_VIDEO_DAC_VIDEO_CAPS                                              \
  GST_VIDEO_CAPS_MAKE (GST_VIDEO_FORMATS_ALL)                                 \
  "; " GST_VIDEO_CAPS_MAKE_WITH_FEATURES (GST_CAPS_FEATURE_FORMAT_INTERLACED, \
      GST_VIDEO_FORMATS_ALL) ", interlace-mode = (string) alternate"

/* The first string that @caps allow in @field, or NULL. */
const char *gst_video_dac_caps_first_string (
    const GstCaps *caps, const char *field);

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

typedef struct
{
  VdacPlan plan;
  VdacOutput output;
  GstCaps *caps;       /* for the source pad */
  GPtrArray *warnings; /* strings */
} GstVideoDacDeal;

gboolean gst_video_dac_deal_make (GstVideoDacDeal *deal,
    const VdacSettings *settings, const GstCaps *video,
    const GstCaps *downstream, GError **error);
void gst_video_dac_deal_clear (GstVideoDacDeal *deal);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstVideoDacDeal, gst_video_dac_deal_clear)

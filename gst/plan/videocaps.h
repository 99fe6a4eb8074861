/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The caps of the video that a plan is made for. */

#include <gst/video/video.h>

#define VDAC_VIDEO_CAPS                                                       \
  GST_VIDEO_CAPS_MAKE (GST_VIDEO_FORMATS_ALL)                                 \
  "; " GST_VIDEO_CAPS_MAKE_WITH_FEATURES (GST_CAPS_FEATURE_FORMAT_INTERLACED, \
      GST_VIDEO_FORMATS_ALL) ", interlace-mode = (string) alternate"

/* Puts each list of formats that is in GStreamer's order, and so shows no
 * preference, in ours. @caps are writable. */
void vdac_video_caps_sort_formats (GstCaps *caps);

/* The video that fits @rasters, the best first, without formats. */
GstCaps *vdac_video_caps_for_rasters (const GArray *rasters);

/* Whether @caps, which may be NULL, describe one video as they are. A
 * capsfilter after a filesrc fails if it is offered a choice besides. */
gboolean vdac_video_caps_are_complete (const GstCaps *caps);

gboolean vdac_video_caps_read (
    GstVideoInfo *info, const GstCaps *caps, GError **error);

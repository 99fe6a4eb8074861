/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What a reader found, in GStreamer's terms. */

#include "import/reader.h"

#include <gst/gst.h>

GstCaps *gst_video_dac_file_src_caps (const VdacContents *contents);
/* Fails unless the peer of @pad takes them. */
gboolean gst_video_dac_file_src_check_peer (
    GstPad *pad, GstCaps *caps, GError **error);

/* The element message, and the `info` property. */
GstStructure *gst_video_dac_file_src_info (const VdacReader *reader);

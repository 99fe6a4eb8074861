/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* GstPreset for the elements that have a chip: real boards, which are built in
 * so that they need no installing, and the users' own. */

#include <gst/gst.h>

/* For G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, ...). */
void gst_video_dac_preset_init (GstPresetInterface *iface);

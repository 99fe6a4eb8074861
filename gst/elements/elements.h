/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#define GST_VIDEO_DAC_AUTHOR "The gst-videodac developers"

GType gst_video_dac_get_type (void);
GType gst_video_dac_scope_get_type (void);
GType gst_video_dac_sink_get_type (void);

GST_ELEMENT_REGISTER_DECLARE (videodac);
GST_ELEMENT_REGISTER_DECLARE (videodacsink);
GST_ELEMENT_REGISTER_DECLARE (videodacchip);
GST_ELEMENT_REGISTER_DECLARE (videodacscope);
GST_ELEMENT_REGISTER_DECLARE (videoadc);
GST_ELEMENT_REGISTER_DECLARE (videodacfilesrc);
GST_ELEMENT_REGISTER_DECLARE (videodacfilesink);

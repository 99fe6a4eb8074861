/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The bin's former calls, until it has moved to those of fitter.h. */

#include "elements/fitter/fitter.h"

typedef GstVideoDacFitter *GstVideoDacWishes;

#define gst_video_dac_wishes_new() g_new0 (GstVideoDacWishes, 1)
#define gst_video_dac_wishes_free g_free
#define gst_video_dac_wishes_set_pad(wishes, pad) \
  gst_video_dac_fitter_set_waveform_pad (*(wishes), pad)
#define gst_video_dac_wishes_get_for_dac(wishes) \
  gst_video_dac_fitter_get_dac_caps (*(GstVideoDacWishes *) (wishes))
#define gst_video_dac_fitter_new(dac, wishes) \
  (*(wishes) = g_object_new (GST_TYPE_VIDEO_DAC_FITTER, "name", "fit", NULL))

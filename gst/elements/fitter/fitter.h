/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* videodacsink's first stage, a private element: it takes any video, picks the
 * raster, and sets up and feeds the videodac that its source pad is linked to.
 * docs/architecture.md says why stock elements cannot stand in for it. */

#include "elements/base/gstvideodacfilter.h"
#include "plan/settings.h"

#define GST_TYPE_VIDEO_DAC_FITTER (gst_video_dac_fitter_get_type ())
GType gst_video_dac_fitter_get_type (void);
typedef struct _GstVideoDacFitter GstVideoDacFitter;

/* They reach videodac together, before its next frame. Returns TRUE if they
 * change the caps offered upstream. */
gboolean gst_video_dac_fitter_set_settings (
    GstVideoDacFitter *self, const VdacSettings *settings);

/* Lets the peer of @pad settle what is `auto`, or with NULL, none. */
void gst_video_dac_fitter_set_waveform_pad (
    GstVideoDacFitter *self, GstPad *pad);
/* The answer to videodac's caps queries. */
GstCaps *gst_video_dac_fitter_get_dac_caps (GstVideoDacFitter *self);

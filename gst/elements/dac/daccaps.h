/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* videodac's negotiation: from the settings and downstream's caps to the caps
 * offered upstream, and from upstream's choice to a plan. */

#include "elements/waveformcaps.h"
#include "plan/plan.h"
#include "plan/videocaps.h"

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

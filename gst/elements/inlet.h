/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the elements do alike with the events and queries at their sink pads. */

#include "elements/waveform.h"

/* Answers an accept-caps query. Any audio is let in, so that
 * gst_video_dac_inlet_read_caps() can say what is wrong with it. */
gboolean gst_video_dac_inlet_accept_audio (GstQuery *query);

/* Reads the caps of a waveform of 1 or 3 channels. The error names
 * @element. */
gboolean gst_video_dac_inlet_read_caps (gpointer element, const GstCaps *caps,
    GstVideoDacWaveform *waveform, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What videodacchip takes, and what its input and properties make of it. */

#include "analog/device.h"
#include "elements/waveformcaps.h"
#include "plan/settings.h"

#define GST_VIDEO_DAC_CHIP_SINK_CAPS                                        \
  GST_VIDEO_DAC_PINS_CAPS                                                   \
  "; audio/x-raw, format = (string) S16LE, layout = (string) interleaved, " \
  "rate = (int) [ 1, MAX ], channels = (int) [ 1, 3 ]"

/* The input that gives what @downstream takes, with its rate. Pins for the chip
 * that is wanted come first. */
GstCaps *gst_video_dac_chip_caps_offer (
    const VdacSettings *settings, const GstCaps *downstream);

/* Reads @caps into @input, and fills in @device and @output. Fails if they are
 * not usable or @downstream would refuse the output. */
gboolean gst_video_dac_chip_caps_negotiate (const VdacSettings *settings,
    const GstCaps *caps, const GstCaps *downstream, GstVideoDacWaveform *input,
    VdacDeviceSettings *device, GstVideoDacWaveform *output, GError **error);

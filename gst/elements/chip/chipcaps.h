/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What videodacchip takes, and what its input and properties make of it. */

#include "analog/device.h"
#include "elements/waveform.h"
#include "plan/settings.h"

#define GST_VIDEO_DAC_CHIP_SINK_CAPS                                        \
  GST_VIDEO_DAC_PINS_CAPS                                                   \
  "; audio/x-raw, format = (string) S16LE, layout = (string) interleaved, " \
  "rate = (int) [ 1, MAX ], channels = (int) [ 1, 3 ]"

typedef struct
{
  VdacDeviceSettings device;
  guint64 clock_n, clock_d; /* in hertz */
  GstVideoDacWaveform output;
} GstVideoDacChipDeal;

/* The caps to offer upstream. Pins for the chip that is wanted come first. */
GstCaps *gst_video_dac_chip_caps_offer (
    const VdacSettings *settings, const GstCaps *downstream);

/* Fails if @input is not usable or @downstream would refuse the output. */
gboolean gst_video_dac_chip_deal_make (GstVideoDacChipDeal *deal,
    const VdacSettings *settings, const GstCaps *input,
    const GstCaps *downstream, GError **error);

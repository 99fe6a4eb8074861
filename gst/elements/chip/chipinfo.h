/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "analog/device.h"

#include <gst/gst.h>

/* The value of videodacchip's `info` property. */
GstStructure *gst_video_dac_chip_info_new (
    const VdacDeviceSettings *settings, const VdacMode *mode);

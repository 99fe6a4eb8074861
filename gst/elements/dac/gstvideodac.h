/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/base/gstvideodacgenerator.h"

G_DECLARE_FINAL_TYPE (
    GstVideoDac, gst_video_dac, GST, VIDEO_DAC, GstVideoDacGenerator)

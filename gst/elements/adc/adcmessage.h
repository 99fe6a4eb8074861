/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The element message of videoadc. gstvideoadc.c lists its fields. */

#include "receiver/frame.h"

/* The measurements of @frame, one unit of whose samples is @volts, and which
 * was decoded as @picture. */
GstStructure *gst_video_adc_describe (
    const VdacFrame *frame, double volts, const GstVideoInfo *picture);

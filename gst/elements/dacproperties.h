/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The properties that map to VdacSettings, defined once for every element. */

#include "elements/propertytable.h"
#include "plan/settings.h"

typedef enum
{
  /* The chip and its board: variant, electrical and analog properties. */
  GST_VIDEO_DAC_PROPERTIES_CHIP = 1 << 0,
  /* The timing generator and the picture's codes. */
  GST_VIDEO_DAC_PROPERTIES_VIDEO = 1 << 1
} GstVideoDacProperties;

extern const GstVideoDacPropertyTable gst_video_dac_properties;

/* An element's own properties start at this id. */
#define GST_VIDEO_DAC_FIRST_FREE_PROPERTY 64

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The properties of videoadc. */

#include "elements/propertytable.h"
#include "receiver/guess.h"

/* Zeroes are the defaults. */
typedef struct
{
  VdacColorspace colorspace;
  char *modeline; /* owned */
  double setup_ire;
  gboolean agc;
  int standard; /* as in VdacSettings */
} GstVideoAdcSettings;

extern const GstVideoDacPropertyTable gst_video_adc_properties;

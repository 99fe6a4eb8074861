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

void gst_video_adc_settings_install (GObjectClass *object_class);
void gst_video_adc_settings_set (
    GstVideoAdcSettings *self, guint id, const GValue *value);
void gst_video_adc_settings_get (
    const GstVideoAdcSettings *self, guint id, GValue *value);

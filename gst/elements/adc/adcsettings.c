/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/adc/adcsettings.h"

#include "common/enum.h"
#include "plan/nicks.h"

static VDAC_DEFINE_ENUM (colorspace_get_type, "GstVideoAdcColorspace",
    { VDAC_COLORSPACE_AUTO, "What the caps name, else what the levels suggest",
        "auto" },
    { VDAC_COLORSPACE_GBR, "Green, blue and red", "gbr" },
    { VDAC_COLORSPACE_YPBPR, "Luma and two colour differences", "ypbpr" });

#define MEMBER(name) .offset = G_STRUCT_OFFSET (GstVideoAdcSettings, name)

static const GstVideoDacProperty rows[] = {
  { "colorspace", "Colour space",
      "What three channels carry; one channel is always grey",
      MEMBER (colorspace), .type = G_TYPE_ENUM,
      .get_type = colorspace_get_type },
  { "modeline", "Modeline",
      "One more raster to recognise, as an X11 modeline (clock in MHz, then "
      "pixels and lines)",
      MEMBER (modeline), .type = G_TYPE_STRING, .is_static = TRUE },
  { "setup", "Setup",
      "The level to show as black, in IRE above blanking (7.5 for NTSC)",
      MEMBER (setup_ire), .type = G_TYPE_DOUBLE, .max = 20 },
  { "agc", "Automatic gain control",
      "Show 7/3 of the sync amplitude as white, not 700 mV, for samples that "
      "are not in volts; the measurements stay as they are",
      MEMBER (agc), .type = G_TYPE_BOOLEAN },
  { "standard", "Standard",
      "The raster or family to judge the signal against; auto is the nearest "
      "of all",
      MEMBER (standard), .type = G_TYPE_ENUM,
      .get_type = vdac_standard_get_type },
};

static const GstVideoAdcSettings defaults;

const GstVideoDacPropertyTable gst_video_adc_properties = {
  .rows = rows,
  .n_rows = G_N_ELEMENTS (rows),
  .defaults = &defaults,
  .size = sizeof defaults,
};

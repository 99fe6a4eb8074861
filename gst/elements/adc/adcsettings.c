/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/adc/adcsettings.h"

#include "common/enum.h"

enum
{
  PROP_COLORSPACE = 1,
  PROP_MODELINE,
  PROP_SETUP,
  PROP_AGC
};

static VDAC_DEFINE_ENUM (colorspace_get_type, "GstVideoAdcColorspace",
    { VDAC_COLORSPACE_AUTO, "What the caps name, else what the levels suggest",
        "auto" },
    { VDAC_COLORSPACE_GBR, "Green, blue and red", "gbr" },
    { VDAC_COLORSPACE_YPBPR, "Luma and two colour differences", "ypbpr" });

void
gst_video_adc_settings_install (GObjectClass *object_class)
{
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;

  g_object_class_install_property (object_class, PROP_COLORSPACE,
      g_param_spec_enum ("colorspace", "Colour space",
          "What three channels carry; one channel is always grey",
          colorspace_get_type (), VDAC_COLORSPACE_AUTO,
          flags | GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (object_class, PROP_MODELINE,
      g_param_spec_string ("modeline", "Modeline",
          "One more raster to recognise, as an X11 modeline (clock in MHz, "
          "then pixels and lines)",
          NULL, flags | GST_PARAM_MUTABLE_READY));
  g_object_class_install_property (object_class, PROP_SETUP,
      g_param_spec_double ("setup", "Setup",
          "The level to show as black, in IRE above blanking (7.5 for NTSC)", 0,
          20, 0, flags | GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (object_class, PROP_AGC,
      g_param_spec_boolean ("agc", "Automatic gain control",
          "Show 7/3 of the sync amplitude as white, not 700 mV, for samples "
          "that are not in volts; the measurements stay as they are",
          FALSE, flags | GST_PARAM_MUTABLE_PLAYING));
  gst_type_mark_as_plugin_api (colorspace_get_type (), 0);
}

void
gst_video_adc_settings_set (
    GstVideoAdcSettings *self, guint id, const GValue *value)
{
  switch (id) {
    case PROP_COLORSPACE:
      self->colorspace = g_value_get_enum (value);
      break;
    case PROP_MODELINE:
      g_free (self->modeline);
      self->modeline = g_value_dup_string (value);
      break;
    case PROP_SETUP:
      self->setup_ire = g_value_get_double (value);
      break;
    case PROP_AGC:
      self->agc = g_value_get_boolean (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

void
gst_video_adc_settings_get (
    const GstVideoAdcSettings *self, guint id, GValue *value)
{
  switch (id) {
    case PROP_COLORSPACE:
      g_value_set_enum (value, self->colorspace);
      break;
    case PROP_MODELINE:
      g_value_set_string (value, self->modeline);
      break;
    case PROP_SETUP:
      g_value_set_double (value, self->setup_ire);
      break;
    case PROP_AGC:
      g_value_set_boolean (value, self->agc);
      break;
    default:
      g_assert_not_reached ();
  }
}

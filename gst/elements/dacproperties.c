/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/dacproperties.h"

#include "render/nicks.h"

typedef struct
{
  const char *name, *nick, *blurb;
  GstVideoDacProperties group;
  gsize offset;              /* in VdacSettings */
  GType type;                /* fundamental */
  GType (*enum_type) (void); /* an enum's default is its value 0 */
  double min, max, initial;  /* of a number */
} Property;

#define CHIP(member)                      \
  .group = GST_VIDEO_DAC_PROPERTIES_CHIP, \
  .offset = G_STRUCT_OFFSET (VdacSettings, member)
#define VIDEO(member)                      \
  .group = GST_VIDEO_DAC_PROPERTIES_VIDEO, \
  .offset = G_STRUCT_OFFSET (VdacSettings, member)
#define ENUM(function) .type = G_TYPE_ENUM, .enum_type = (function)

static const Property properties[] = {
  { .name = "variant",
      .nick = "Variant",
      .blurb = "The chip to emulate",
      CHIP (variant),
      ENUM (vdac_variant_get_type) },
  { .name = "standard",
      .nick = "Standard",
      .blurb = "The raster, or a family from which the video picks one",
      VIDEO (standard),
      ENUM (vdac_standard_get_type) },
  { .name = "modeline",
      .nick = "Modeline",
      .blurb = "A custom raster as an X11 modeline (clock in MHz, then pixels "
               "and lines); overrides standard",
      VIDEO (modeline),
      .type = G_TYPE_STRING },
  { .name = "input-mode",
      .nick = "Input mode",
      .blurb = "How the picture reaches the chip's data buses",
      VIDEO (input_mode),
      ENUM (vdac_input_mode_get_type) },
  { .name = "range",
      .nick = "Range",
      .blurb = "The chip's code range",
      VIDEO (range),
      ENUM (vdac_range_get_type) },
  { .name = "code-mapping",
      .nick = "Code mapping",
      .blurb = "How the video's samples become the chip's codes",
      VIDEO (mapping),
      ENUM (vdac_mapping_get_type) },
  { .name = "sync-on",
      .nick = "Sync on",
      .blurb = "The outputs that carry sync",
      VIDEO (sync_on),
      ENUM (vdac_sync_on_get_type) },
  { .name = "sync-type",
      .nick = "Sync type",
      .blurb = "The shape of the sync pulses",
      VIDEO (sync_type),
      ENUM (vdac_sync_type_get_type) },
  { .name = "setup",
      .nick = "Setup",
      .blurb = "Black above blanking, in IRE (7.5 for RS-343 and RS-170)",
      VIDEO (setup_ire),
      .type = G_TYPE_DOUBLE,
      .max = 20 },
  { .name = "dac-mode",
      .nick = "DAC mode",
      .blurb = "Whether the chip works as a video DAC or a generic one",
      VIDEO (dac_mode),
      ENUM (vdac_dac_mode_get_type) },
  { .name = "r-fs",
      .nick = "R_FS",
      .blurb = "The resistor that sets full scale, in ohms (0 = nominal for "
               "the chip and range)",
      CHIP (circuit.r_fs_ohms),
      .type = G_TYPE_DOUBLE,
      .max = 1e6 },
  { .name = "v-ref",
      .nick = "V_REF",
      .blurb = "An external reference, in volts (0 = the chip's own; the "
               "THS8135 takes no other)",
      CHIP (circuit.v_ref_volts),
      .type = G_TYPE_DOUBLE,
      .max = 10 },
  { .name = "load",
      .nick = "Load",
      .blurb = "The load on each output, in ohms (37.5 = a 75-ohm line "
               "terminated at both ends)",
      CHIP (circuit.load_ohms),
      .type = G_TYPE_DOUBLE,
      .min = 0.001,
      .max = 1e6,
      .initial = 37.5 },
  { .name = "unit",
      .nick = "Unit",
      .blurb = "The unit of the output samples",
      CHIP (circuit.unit),
      ENUM (vdac_unit_get_type) },
  { .name = "clamp",
      .nick = "Clamp",
      .blurb = "Move each channel's blanking level to 0, as a receiver would",
      CHIP (circuit.clamp),
      .type = G_TYPE_BOOLEAN },
  { .name = "model",
      .nick = "Model",
      .blurb = "How much of the chip's analog behaviour to show",
      CHIP (analog.model),
      ENUM (vdac_model_get_type) },
  { .name = "seed",
      .nick = "Seed",
      .blurb = "Picks the specimen of the chip, and its noise",
      CHIP (analog.seed),
      .type = G_TYPE_UINT,
      .max = G_MAXUINT },
  { .name = "oversample",
      .nick = "Oversample",
      .blurb = "Output samples for each sample that the DAC converts",
      CHIP (analog.oversample),
      .type = G_TYPE_UINT,
      .min = 1,
      .max = VDAC_MAX_OVERSAMPLE,
      .initial = 1 },
  { .name = "lowpass",
      .nick = "Low-pass",
      .blurb = "Cut-off of a reconstruction filter after the chip, in hertz (0 "
               "= none)",
      CHIP (analog.lowpass_hz),
      .type = G_TYPE_DOUBLE,
      .max = 1e10 },
  { .name = "ripple-amplitude",
      .nick = "Ripple amplitude",
      .blurb = "Ripple on the analog supply, in volts peak to peak",
      CHIP (analog.ripple_volts),
      .type = G_TYPE_DOUBLE,
      .max = 5 },
  { .name = "ripple-frequency",
      .nick = "Ripple frequency",
      .blurb = "Frequency of the supply ripple, in hertz",
      CHIP (analog.ripple_hz),
      .type = G_TYPE_DOUBLE,
      .max = 1e9,
      .initial = 100000 },
  { .name = "n-threads",
      .nick = "Threads",
      .blurb = "Threads to work with (0 = automatic); the output never depends "
               "on it",
      CHIP (n_threads),
      .type = G_TYPE_UINT,
      .max = VDAC_MAX_THREADS },
};

G_STATIC_ASSERT (G_N_ELEMENTS (properties) < GST_VIDEO_DAC_FIRST_FREE_PROPERTY);
G_STATIC_ASSERT (sizeof (VdacRange) == sizeof (int));

static GParamSpec *
make_spec (const Property *p)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  switch (p->type) {
    case G_TYPE_ENUM:
      gst_type_mark_as_plugin_api (p->enum_type (), 0);
      return g_param_spec_enum (
          p->name, p->nick, p->blurb, p->enum_type (), 0, flags);
    case G_TYPE_DOUBLE:
      return g_param_spec_double (
          p->name, p->nick, p->blurb, p->min, p->max, p->initial, flags);
    case G_TYPE_UINT:
      return g_param_spec_uint (p->name, p->nick, p->blurb, (guint) p->min,
          (guint) p->max, (guint) p->initial, flags);
    case G_TYPE_BOOLEAN:
      return g_param_spec_boolean (p->name, p->nick, p->blurb, FALSE, flags);
    default:
      return g_param_spec_string (p->name, p->nick, p->blurb, NULL, flags);
  }
}

void
gst_video_dac_properties_install (
    GObjectClass *klass, GstVideoDacProperties groups)
{
  for (guint i = 0; i < G_N_ELEMENTS (properties); i++) {
    if (properties[i].group & groups)
      g_object_class_install_property (
          klass, i + 1, make_spec (&properties[i]));
  }
}

void
gst_video_dac_properties_init (VdacSettings *settings)
{
  *settings = (VdacSettings){ 0 };
  for (guint i = 0; i < G_N_ELEMENTS (properties); i++) {
    const Property *p = &properties[i];

    if (p->type == G_TYPE_DOUBLE)
      G_STRUCT_MEMBER (double, settings, p->offset) = p->initial;
    else if (p->type == G_TYPE_UINT)
      G_STRUCT_MEMBER (guint, settings, p->offset) = (guint) p->initial;
  }
}

gboolean
gst_video_dac_properties_set (
    VdacSettings *settings, guint id, const GValue *value)
{
  if (id < 1 || id > G_N_ELEMENTS (properties))
    return FALSE;

  gpointer member = G_STRUCT_MEMBER_P (settings, properties[id - 1].offset);
  switch (properties[id - 1].type) {
    case G_TYPE_ENUM:
      *(int *) member = g_value_get_enum (value);
      break;
    case G_TYPE_DOUBLE:
      *(double *) member = g_value_get_double (value);
      break;
    case G_TYPE_UINT:
      *(guint *) member = g_value_get_uint (value);
      break;
    case G_TYPE_BOOLEAN:
      *(gboolean *) member = g_value_get_boolean (value);
      break;
    default:
      g_free (*(char **) member);
      *(char **) member = g_value_dup_string (value);
  }
  return TRUE;
}

gboolean
gst_video_dac_properties_get (
    const VdacSettings *settings, guint id, GValue *value)
{
  if (id < 1 || id > G_N_ELEMENTS (properties))
    return FALSE;

  gconstpointer member =
      G_STRUCT_MEMBER_P (settings, properties[id - 1].offset);
  switch (properties[id - 1].type) {
    case G_TYPE_ENUM:
      g_value_set_enum (value, *(const int *) member);
      break;
    case G_TYPE_DOUBLE:
      g_value_set_double (value, *(const double *) member);
      break;
    case G_TYPE_UINT:
      g_value_set_uint (value, *(const guint *) member);
      break;
    case G_TYPE_BOOLEAN:
      g_value_set_boolean (value, *(const gboolean *) member);
      break;
    default:
      g_value_set_string (value, *(char *const *) member);
  }
  return TRUE;
}

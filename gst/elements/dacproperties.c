/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/dacproperties.h"

#include "plan/nicks.h"

#define CHIP(member)                      \
  .group = GST_VIDEO_DAC_PROPERTIES_CHIP, \
  .offset = G_STRUCT_OFFSET (VdacSettings, member)
#define VIDEO(member)                      \
  .group = GST_VIDEO_DAC_PROPERTIES_VIDEO, \
  .offset = G_STRUCT_OFFSET (VdacSettings, member)
#define ENUM(function) .type = G_TYPE_ENUM, .get_type = (function)
/* GObject would drop a value out of range and run on without it. These take any
 * number, so that a senseless one is an error with a way out. */
#define CHECKED_LATER \
  .type = G_TYPE_DOUBLE, .min = -G_MAXDOUBLE, .max = G_MAXDOUBLE

static const GstVideoDacProperty properties[] = {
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
      .blurb = "The outputs or wires that carry sync",
      CHIP (sync_on),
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
      CHIP (dac_mode),
      ENUM (vdac_dac_mode_get_type) },
  { .name = "data-bits",
      .nick = "Data bits",
      .blurb = "The bits that are wired at the top of each bus; the rest are "
               "tied low (0 = all)",
      CHIP (circuit.data_bits),
      .type = G_TYPE_UINT,
      .max = G_MAXUINT },
  { .name = "r-fs",
      .nick = "R_FS",
      .blurb = "The resistor that sets full scale, in ohms (0 = nominal for "
               "the chip and range)",
      CHIP (circuit.r_fs_ohms),
      CHECKED_LATER },
  { .name = "v-ref",
      .nick = "V_REF",
      .blurb = "An external reference, in volts (0 = the chip's own; the "
               "THS8135 takes no other)",
      CHIP (circuit.v_ref_volts),
      CHECKED_LATER },
  { .name = "load",
      .nick = "Load",
      .blurb = "The load on each output, in ohms (37.5 = a 75-ohm line "
               "terminated at both ends)",
      CHIP (circuit.load_ohms),
      CHECKED_LATER },
  { .name = "r-source",
      .nick = "Source termination",
      .blurb = "From each output to ground at the chip, in ohms (0 = twice "
               "load, or none on a ladder; 1e6 = forgotten)",
      CHIP (circuit.r_source_ohms),
      CHECKED_LATER },
  { .name = "r-end",
      .nick = "End termination",
      .blurb = "From each output to ground at the far end, in ohms (0 = twice "
               "load; 1e6 = forgotten)",
      CHIP (circuit.r_end_ohms),
      CHECKED_LATER },
  { .name = "cable",
      .nick = "Cable",
      .blurb = "The kind of 75-ohm cable between the terminations",
      CHIP (circuit.cable),
      ENUM (vdac_cable_get_type) },
  { .name = "cable-length",
      .nick = "Cable length",
      .blurb = "In metres, up to 1000 (0 = no cable)",
      CHIP (circuit.cable_metres),
      CHECKED_LATER },
  { .name = "coupling",
      .nick = "Coupling",
      .blurb = "A series capacitor after r-source, in farads: 220e-6 for 220 "
               "uF (0 = none)",
      CHIP (circuit.coupling_farads),
      CHECKED_LATER },
  { .name = "ladder",
      .nick = "Ladder",
      .blurb = "The resistors of variant=ladder: weighted, the highest bit "
               "first (\"510 1k 2k 4k\"), or \"r-2r BITS R 2R\"",
      CHIP (ladder),
      .type = G_TYPE_STRING },
  { .name = "v-logic",
      .nick = "Logic level",
      .blurb = "A logic high on a sync wire or a ladder's pin, in volts",
      CHIP (circuit.v_logic_volts),
      CHECKED_LATER },
  { .name = "r-driver",
      .nick = "Driver resistance",
      .blurb = "The resistance of each pin that drives a ladder, in ohms",
      CHIP (circuit.r_driver_ohms),
      CHECKED_LATER },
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
      .max = VDAC_MAX_OVERSAMPLE },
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
      .max = 1e9 },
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

/* Every other default is 0. */
static const VdacSettings defaults = {
  .circuit.load_ohms = 37.5,
  .circuit.v_logic_volts = 3.3,
  .analog.oversample = 1,
  .analog.ripple_hz = 100000,
};

const GstVideoDacPropertyTable gst_video_dac_properties = {
  .rows = properties,
  .n_rows = G_N_ELEMENTS (properties),
  .defaults = &defaults,
  .size = sizeof defaults,
};

void
gst_video_dac_properties_install (
    GObjectClass *klass, GstVideoDacProperties groups)
{
  gst_video_dac_property_table_install (
      &gst_video_dac_properties, klass, groups);
}

gboolean
gst_video_dac_properties_set (
    VdacSettings *settings, guint id, const GValue *value)
{
  return gst_video_dac_property_table_set (
      &gst_video_dac_properties, settings, id, value);
}

gboolean
gst_video_dac_properties_get (
    const VdacSettings *settings, guint id, GValue *value)
{
  return gst_video_dac_property_table_get (
      &gst_video_dac_properties, settings, id, value);
}

void
gst_video_dac_properties_init (VdacSettings *settings)
{
  *settings = defaults;
}

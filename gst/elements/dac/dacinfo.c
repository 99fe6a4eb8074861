/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/dac/dacinfo.h"

#include "chip/power.h"
#include "render/codemap.h"
#include "plan/nicks.h"
#include "render/wiring.h"

static void
set_nick (GstStructure *info, const char *field, GType type, int value)
{
  gst_structure_set (
      info, field, G_TYPE_STRING, vdac_enum_nick (type, value), NULL);
}

static void
set_number (GstStructure *info, const char *field, double value)
{
  gst_structure_set (info, field, G_TYPE_DOUBLE, value, NULL);
}

static void
add_modes (GstStructure *info, const VdacPlan *plan)
{
  const VdacMode *mode = &plan->mode;

  set_nick (info, "input-mode", vdac_input_mode_get_type (),
      VDAC_INPUT_MODE_FIRST + mode->input);
  set_nick (info, "range", vdac_range_get_type (),
      mode->reduced ? VDAC_RANGE_REDUCED : VDAC_RANGE_FULL);
  set_nick (info, "code-mapping", vdac_mapping_get_type (), plan->mapping);
  set_nick (info, "dac-mode", vdac_dac_mode_get_type (),
      mode->generic ? VDAC_DAC_MODE_GENERIC : VDAC_DAC_MODE_VIDEO);
  set_nick (info, "sync-on", vdac_sync_on_get_type (), plan->sync_on);
  set_nick (info, "sync-type", vdac_sync_type_get_type (),
      plan->tri_level ? VDAC_SYNC_TYPE_TRI_LEVEL : VDAC_SYNC_TYPE_BI_LEVEL);
  set_nick (info, "model", vdac_model_get_type (), plan->analog.model);
}

static void
add_timing (GstStructure *info, const VdacPlan *plan)
{
  const VdacRaster *raster = &plan->raster;

  gst_structure_set (info, "width", G_TYPE_INT, plan->video.width, "height",
      G_TYPE_INT, plan->video.height, "pixels-per-line", G_TYPE_INT,
      raster->samples, "lines", G_TYPE_INT, raster->lines, "interlaced",
      G_TYPE_BOOLEAN, vdac_raster_has_fields (raster), NULL);
  set_number (info, "frame-rate", vdac_raster_frame_rate_hz (raster));
  set_number (info, "line-rate", vdac_raster_line_rate_hz (raster));
  set_number (info, "pixel-rate", vdac_raster_clock_hz (raster));
  set_number (info, "clock-rate", vdac_plan_clock_hz (plan));
  set_number (info, "sample-rate",
      vdac_raster_clock_hz (raster) * plan->analog.oversample);
  set_number (info, "delay", plan->chip->delay_clocks[plan->mode.input]);
}

static void
add_board (GstStructure *info, const VdacPlan *plan)
{
  static const char *const wires[] = {
    [VDAC_WIRE_LOW] = "low",
    [VDAC_WIRE_SYNC] = "delayed-sync",
    [VDAC_WIRE_INVERTED_SYNC] = "inverted-delayed-sync",
    [VDAC_WIRE_HIGH] = "high",
  };
  const VdacCircuit *circuit = &plan->circuit;
  const VdacChip *chip = plan->chip;
  const double power_watts = vdac_chip_power_watts (
      chip, &plan->mode, circuit, vdac_plan_clock_hz (plan));

  if (chip->has_mode_pins)
    gst_structure_set (info, "m1", G_TYPE_STRING, wires[vdac_wiring_m1 (plan)],
        "m2", G_TYPE_STRING, wires[vdac_wiring_m2 (plan)], NULL);
  set_number (
      info, "r-fs", vdac_circuit_r_fs_ohms (circuit, chip, plan->mode.reduced));
  set_number (info, "v-ref", vdac_circuit_v_ref_volts (circuit, chip));
  set_number (info, "load", circuit->load_ohms);
  if (power_watts > 0)
    set_number (info, "power", power_watts);
  set_nick (info, "unit", vdac_unit_get_type (), circuit->unit);
  set_number (
      info, "lsb", vdac_circuit_lsb (circuit, chip, plan->mode.reduced));
}

static void
add_level (GstStructure *info, const VdacPlan *plan, VdacChannel channel,
    const char *name, VdacLevel level, guint code)
{
  static const char *const prefixes[] = { "gy", "bpb", "rpr" };
  g_autofree char *field = g_strconcat (prefixes[channel], "-", name, NULL);

  set_number (info, field, vdac_plan_output (plan, channel, level, code));
}

static void
add_levels (GstStructure *info, const VdacPlan *plan, VdacChannel c)
{
  add_level (info, plan, c, "blanking", VDAC_LEVEL_BLANK, 0);
  add_level (
      info, plan, c, "black", VDAC_LEVEL_DATA, vdac_code_black (plan, c));
  add_level (
      info, plan, c, "white", VDAC_LEVEL_DATA, vdac_code_white (plan, c));
  add_level (info, plan, c, "zero-scale", VDAC_LEVEL_DATA, 0);
  add_level (info, plan, c, "full-scale", VDAC_LEVEL_DATA,
      vdac_chip_max_code (plan->chip));

  if (plan->sync_on == VDAC_SYNC_ON_NONE ||
      !vdac_mode_carries_sync (plan->chip, &plan->mode, c))
    return;
  add_level (info, plan, c, "sync-low", VDAC_LEVEL_SYNC_LOW, 0);
  if (plan->tri_level)
    add_level (info, plan, c, "sync-high", VDAC_LEVEL_SYNC_HIGH, 0);
}

GstStructure *
gst_video_dac_info_new (const VdacPlan *plan)
{
  GstStructure *info = gst_structure_new ("videodac", "variant", G_TYPE_STRING,
      plan->chip->nick, "standard", G_TYPE_STRING, plan->raster.nick, NULL);

  add_modes (info, plan);
  add_timing (info, plan);
  add_board (info, plan);
  for (guint c = 0; c < VDAC_N_CHANNELS; c++)
    add_levels (info, plan, c);
  return info;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/info.h"

#include "chip/power.h"
#include "plan/nicks.h"
#include "render/codemap.h"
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
add_ladder (
    GstStructure *info, const VdacCircuit *circuit, const VdacChip *chip)
{
  double inl_lsb, dnl_lsb;

  vdac_ladder_linearity (
      &circuit->ladder, circuit->r_driver_ohms, &inl_lsb, &dnl_lsb);
  set_number (info, "white",
      vdac_circuit_output (circuit, chip, vdac_chip_max_code (chip), 0));
  set_number (info, "inl", inl_lsb);
  set_number (info, "dnl", dnl_lsb);
}

static void
add_power (GstStructure *info, VdacPower power)
{
  if (power.watts == 0)
    return;
  set_number (info, "power", power.watts);
  set_number (info, "analog-supply-current", power.analog_amps);
  set_number (info, "digital-supply-current", power.digital_amps);
}

GstStructure *
vdac_board_info_new (
    const char *name, const VdacDeviceSettings *board, const VdacMode *mode)
{
  const VdacChip *chip = board->chip;
  const VdacCircuit *circuit = &board->circuit;
  GstStructure *info = gst_structure_new (name, "variant", G_TYPE_STRING,
      chip->nick, "bits", G_TYPE_INT, chip->bits, NULL);

  set_nick (info, "input-mode", vdac_input_mode_get_type (),
      VDAC_INPUT_MODE_FIRST + mode->input);
  set_nick (info, "range", vdac_range_get_type (),
      mode->reduced ? VDAC_RANGE_REDUCED : VDAC_RANGE_FULL);
  set_nick (info, "dac-mode", vdac_dac_mode_get_type (),
      mode->generic ? VDAC_DAC_MODE_GENERIC : VDAC_DAC_MODE_VIDEO);
  set_nick (info, "sync-on", vdac_sync_on_get_type (),
      vdac_mode_sync_on (chip, mode, board->sync_on));
  set_nick (info, "model", vdac_model_get_type (), board->analog.model);
  set_nick (info, "unit", vdac_unit_get_type (), circuit->unit);
  set_number (info, "clock-rate", board->clock_hz);
  set_number (info, "sample-rate", board->clock_hz * board->analog.oversample);
  set_number (info, "delay", chip->delay_clocks[mode->input]);
  set_number (info, "load", vdac_circuit_load_ohms (circuit, chip));
  set_number (
      info, "source-resistance", vdac_circuit_source_ohms (circuit, chip));
  set_number (info, "lsb", vdac_circuit_lsb (circuit, chip, mode->reduced));
  if (chip->is_ladder) {
    add_ladder (info, circuit, chip);
  } else {
    set_number (
        info, "r-fs", vdac_circuit_r_fs_ohms (circuit, chip, mode->reduced));
    set_number (info, "v-ref", vdac_circuit_v_ref_volts (circuit, chip));
  }
  add_power (info, vdac_chip_power (chip, mode, circuit, board->clock_hz));
  return info;
}

static void
add_timing (GstStructure *info, const VdacPlan *plan)
{
  static const char *const wires[] = {
    [VDAC_WIRE_LOW] = "low",
    [VDAC_WIRE_SYNC] = "delayed-sync",
    [VDAC_WIRE_INVERTED_SYNC] = "inverted-delayed-sync",
    [VDAC_WIRE_HIGH] = "high",
  };
  const VdacRaster *raster = &plan->raster;

  gst_structure_set (info, "standard", G_TYPE_STRING, raster->nick, "width",
      G_TYPE_INT, plan->video.width, "height", G_TYPE_INT, plan->video.height,
      "pixels-per-line", G_TYPE_INT, raster->samples, "lines", G_TYPE_INT,
      raster->lines, "interlaced", G_TYPE_BOOLEAN,
      vdac_raster_has_fields (raster), NULL);
  set_nick (info, "code-mapping", vdac_mapping_get_type (), plan->mapping);
  set_nick (info, "kernels", vdac_kernels_get_type (), plan->kernels);
  set_nick (info, "sync-type", vdac_sync_type_get_type (),
      plan->tri_level ? VDAC_SYNC_TYPE_TRI_LEVEL : VDAC_SYNC_TYPE_BI_LEVEL);
  set_number (info, "frame-rate", vdac_raster_frame_rate_hz (raster));
  set_number (info, "line-rate", vdac_raster_line_rate_hz (raster));
  set_number (info, "pixel-rate", vdac_raster_clock_hz (raster));
  /* A sample for each pixel, also where CLK is twice as fast. */
  set_number (info, "sample-rate",
      vdac_raster_clock_hz (raster) * plan->analog.oversample);
  if (plan->chip->has_mode_pins)
    gst_structure_set (info, "m1", G_TYPE_STRING, wires[vdac_wiring_m1 (plan)],
        "m2", G_TYPE_STRING, wires[vdac_wiring_m2 (plan)], NULL);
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

  if (!vdac_sync_on_is_video (plan->sync_on) ||
      !vdac_mode_carries_sync (plan->chip, &plan->mode, c))
    return;
  add_level (info, plan, c, "sync-low", VDAC_LEVEL_SYNC_LOW, 0);
  if (plan->tri_level)
    add_level (info, plan, c, "sync-high", VDAC_LEVEL_SYNC_HIGH, 0);
}

GstStructure *
vdac_plan_info_new (const VdacPlan *plan)
{
  const VdacDeviceSettings board = { .chip = plan->chip,
    .circuit = plan->circuit,
    .analog = plan->analog,
    .clock_hz = vdac_plan_clock_hz (plan),
    .sync_on = plan->sync_on };
  GstStructure *info = vdac_board_info_new ("videodac", &board, &plan->mode);

  add_timing (info, plan);
  for (guint c = 0; c < VDAC_N_CHANNELS; c++)
    add_levels (info, plan, c);
  return info;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/chip/chipinfo.h"

#include "chip/power.h"
#include "plan/nicks.h"

static int
sync_on (const VdacChip *chip, const VdacMode *mode)
{
  if (vdac_mode_carries_sync (chip, mode, VDAC_BPB))
    return VDAC_SYNC_ON_ALL;
  return vdac_mode_carries_sync (chip, mode, VDAC_GY) ? VDAC_SYNC_ON_GREEN
                                                      : VDAC_SYNC_ON_NONE;
}

GstStructure *
gst_video_dac_chip_info_new (
    const VdacDeviceSettings *settings, const VdacMode *mode)
{
  const VdacChip *chip = settings->chip;
  const VdacCircuit *circuit = &settings->circuit;
  const struct
  {
    const char *field;
    GType type;
    int value;
  } nicks[] = {
    { "input-mode", vdac_input_mode_get_type (),
        VDAC_INPUT_MODE_FIRST + (int) mode->input },
    { "range", vdac_range_get_type (),
        mode->reduced ? VDAC_RANGE_REDUCED : VDAC_RANGE_FULL },
    { "dac-mode", vdac_dac_mode_get_type (),
        mode->generic ? VDAC_DAC_MODE_GENERIC : VDAC_DAC_MODE_VIDEO },
    { "sync-on", vdac_sync_on_get_type (), sync_on (chip, mode) },
    { "model", vdac_model_get_type (), settings->analog.model },
    { "unit", vdac_unit_get_type (), circuit->unit },
  };
  const struct
  {
    const char *field;
    double value;
  } numbers[] = {
    { "clock-rate", settings->clock_hz },
    { "sample-rate", settings->clock_hz * settings->analog.oversample },
    { "delay", chip->delay_clocks[mode->input] },
    { "r-fs", vdac_circuit_r_fs_ohms (circuit, chip, mode->reduced) },
    { "v-ref", vdac_circuit_v_ref_volts (circuit, chip) },
    { "load", circuit->load_ohms },
    { "lsb", vdac_circuit_lsb (circuit, chip, mode->reduced) },
  };
  const double watts =
      vdac_chip_power_watts (chip, mode, circuit, settings->clock_hz);
  GstStructure *info = gst_structure_new (
      "videodacchip", "variant", G_TYPE_STRING, chip->nick, NULL);

  for (guint i = 0; i < G_N_ELEMENTS (nicks); i++)
    gst_structure_set (info, nicks[i].field, G_TYPE_STRING,
        vdac_enum_nick (nicks[i].type, nicks[i].value), NULL);
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    gst_structure_set (
        info, numbers[i].field, G_TYPE_DOUBLE, numbers[i].value, NULL);
  if (watts > 0)
    gst_structure_set (info, "power", G_TYPE_DOUBLE, watts, NULL);
  return info;
}

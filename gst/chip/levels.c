/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/levels.h"

#include "common/error.h"

#include <math.h>

/* The datasheets round their limits to three or four digits. */
#define LIMIT_SLACK 1.001

gboolean
vdac_mode_is_chroma (const VdacMode *mode, VdacChannel channel)
{
  return channel != VDAC_GY && mode->input != VDAC_INPUT_GBR_444;
}

gboolean
vdac_mode_carries_sync (
    const VdacChip *chip, const VdacMode *mode, VdacChannel channel)
{
  if (mode->generic || mode->sync_tied_low)
    return FALSE;
  return channel == VDAC_GY || (chip->has_sync_generator && mode->sync_on_all);
}

char *
vdac_mode_warning (const VdacChip *chip, const VdacMode *mode)
{
  if (!chip->blanks_unsynced_chroma_at_zero || mode->sync_on_all ||
      mode->input == VDAC_INPUT_GBR_444)
    return NULL;
  return g_strdup_printf (
      "With sync on Y only, the %s blanks Pb and Pr at code 0, not 512: a "
      "receiver that clamps there shows a colour cast. Put sync on all outputs "
      "(sync-on=all; on the pins, INS3_INT high), or use variant=ths8133b.",
      chip->name);
}

static gboolean
is_biased (const VdacChip *chip, const VdacMode *mode, VdacChannel channel)
{
  if (mode->generic || vdac_mode_is_chroma (mode, channel))
    return FALSE;
  return chip->always_biases_gbr ||
      vdac_mode_carries_sync (chip, mode, channel);
}

static guint
blanking_code (const VdacChip *chip, const VdacMode *mode, VdacChannel channel)
{
  if (!vdac_mode_is_chroma (mode, channel))
    return mode->reduced ? VDAC_REDUCED_BLACK : 0;
  if (chip->blanks_unsynced_chroma_at_zero && !mode->sync_on_all)
    return 0;
  return 1u << (chip->bits - 1);
}

VdacDrive
vdac_chip_drive (const VdacChip *chip, const VdacMode *mode,
    VdacChannel channel, VdacLevel level, guint code)
{
  VdacDrive drive =
      level == VDAC_LEVEL_DATA ? code : blanking_code (chip, mode, channel);

  if (is_biased (chip, mode, channel))
    drive |= VDAC_DRIVE_BIAS;
  if (mode->reduced)
    drive |= VDAC_DRIVE_REDUCED;
  if (mode->reduced && vdac_mode_is_chroma (mode, channel))
    drive |= VDAC_DRIVE_SCALED;
  if (vdac_mode_carries_sync (chip, mode, channel)) {
    if (level == VDAC_LEVEL_SYNC_LOW)
      drive |= VDAC_DRIVE_SYNC_LOW;
    else if (level == VDAC_LEVEL_SYNC_HIGH)
      drive |= VDAC_DRIVE_SYNC_HIGH;
  }
  return drive;
}

static double
code_weight (VdacDrive drive)
{
  return drive & VDAC_DRIVE_SCALED
      ? (double) VDAC_REDUCED_LUMA_SPAN / VDAC_REDUCED_CHROMA_SPAN
      : 1;
}

static double
sources_lsb (const VdacChip *chip, VdacDrive drive)
{
  const VdacSources *sources =
      drive & VDAC_DRIVE_REDUCED ? &chip->reduced_range : &chip->full_range;

  return (drive & VDAC_DRIVE_BIAS ? sources->bias_lsb : 0) +
      (drive & VDAC_DRIVE_SYNC_HIGH ? sources->sync_lsb : 0) -
      (drive & VDAC_DRIVE_SYNC_LOW ? sources->sync_lsb : 0);
}

double
vdac_chip_drive_lsb (const VdacChip *chip, VdacDrive drive)
{
  return (drive & VDAC_DRIVE_CODE_MASK) * code_weight (drive) +
      sources_lsb (chip, drive);
}

double
vdac_circuit_r_source_ohms (const VdacCircuit *circuit, const VdacChip *chip)
{
  if (circuit->r_source_ohms > 0)
    return circuit->r_source_ohms;
  return chip->is_ladder ? INFINITY : 2 * circuit->load_ohms;
}

double
vdac_circuit_r_end_ohms (const VdacCircuit *circuit)
{
  return circuit->r_end_ohms > 0 ? circuit->r_end_ohms : 2 * circuit->load_ohms;
}

double
vdac_circuit_load_ohms (const VdacCircuit *circuit, const VdacChip *chip)
{
  const double r_end = vdac_circuit_r_end_ohms (circuit);

  return r_end / (1 + r_end / vdac_circuit_r_source_ohms (circuit, chip));
}

double
vdac_circuit_source_ohms (const VdacCircuit *circuit, const VdacChip *chip)
{
  return vdac_circuit_r_source_ohms (circuit, chip);
}

double
vdac_circuit_r_fs_ohms (
    const VdacCircuit *circuit, const VdacChip *chip, gboolean reduced)
{
  if (circuit->r_fs_ohms > 0)
    return circuit->r_fs_ohms;
  if (reduced)
    return chip->r_fs_ohms * VDAC_REDUCED_LUMA_SPAN / vdac_chip_max_code (chip);
  return chip->r_fs_ohms;
}

double
vdac_circuit_v_ref_volts (const VdacCircuit *circuit, const VdacChip *chip)
{
  return circuit->v_ref_volts > 0 ? circuit->v_ref_volts : chip->v_ref_volts;
}

double
vdac_circuit_lsb_amps (
    const VdacCircuit *circuit, const VdacChip *chip, gboolean reduced)
{
  return chip->lsb_amps *
      (vdac_circuit_v_ref_volts (circuit, chip) / chip->v_ref_volts) *
      (chip->r_fs_ohms / vdac_circuit_r_fs_ohms (circuit, chip, reduced));
}

double
vdac_circuit_lsb (
    const VdacCircuit *circuit, const VdacChip *chip, gboolean reduced)
{
  return vdac_circuit_lsb_amps (circuit, chip, reduced) *
      (circuit->unit == VDAC_UNIT_VOLTS ? vdac_circuit_load_ohms (circuit, chip)
                                        : 1000);
}

static VdacSlope
unclamped_slope (
    const VdacCircuit *circuit, const VdacChip *chip, VdacDrive drive)
{
  const double lsb =
      vdac_circuit_lsb (circuit, chip, (drive & VDAC_DRIVE_REDUCED) != 0);

  return (VdacSlope){ .gain = (float) (lsb * code_weight (drive)),
    .offset = (float) (lsb * sources_lsb (chip, drive)) };
}

VdacSlope
vdac_circuit_slope (const VdacCircuit *circuit, const VdacChip *chip,
    VdacDrive drive, VdacDrive blank)
{
  VdacSlope slope = unclamped_slope (circuit, chip, drive);

  if (circuit->clamp) {
    /* In this order the rounding errors cancel at the blanking code. */
    const VdacSlope zero = unclamped_slope (circuit, chip, blank);
    slope.offset -= zero.offset;
    slope.offset -= (float) (blank & VDAC_DRIVE_CODE_MASK) * zero.gain;
  }
  return slope;
}

float
vdac_circuit_output (const VdacCircuit *circuit, const VdacChip *chip,
    VdacDrive drive, VdacDrive blank)
{
  const VdacSlope slope = vdac_circuit_slope (circuit, chip, drive, blank);

  return (float) (drive & VDAC_DRIVE_CODE_MASK) * slope.gain + slope.offset;
}

gboolean
vdac_circuit_check (
    const VdacCircuit *circuit, const VdacChip *chip, GError **error)
{
  if (circuit->v_ref_volts > 0 && !chip->v_ref_is_input)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "v-ref=%g cannot be set on the %s, whose V_REF pin is an output "
        "(%g V). Leave v-ref at 0 and set the amplitude with r-fs.",
        circuit->v_ref_volts, chip->name, chip->v_ref_volts);
  if (circuit->r_fs_ohms > 0 && circuit->r_fs_ohms < 1)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "r-fs=%g is below 1 ohm, a short circuit. Give ohms (the %s's nominal "
        "value is %g), or 0 for the nominal value.",
        circuit->r_fs_ohms, chip->name, chip->r_fs_ohms);
  return TRUE;
}

char *
vdac_circuit_overload_warning (
    const VdacCircuit *circuit, const VdacChip *chip, const VdacMode *mode)
{
  const double limit_amps =
      mode->generic ? chip->max_generic_output_amps : chip->max_output_amps;
  const VdacDrive full_scale = vdac_chip_drive (
      chip, mode, VDAC_GY, VDAC_LEVEL_DATA, vdac_chip_max_code (chip));
  const double amps = vdac_chip_drive_lsb (chip, full_scale) *
      vdac_circuit_lsb_amps (circuit, chip, mode->reduced);

  if (limit_amps == 0 || amps <= limit_amps * LIMIT_SLACK)
    return NULL;
  return g_strdup_printf (
      "The full-scale current of %.2f mA is above the %s's limit of %.2f mA. "
      "The emulation stays linear; a real chip may not. Raise r-fs to %.0f "
      "ohms or more%s.",
      amps * 1e3, chip->name, limit_amps * 1e3,
      vdac_circuit_r_fs_ohms (circuit, chip, mode->reduced) * amps /
              limit_amps +
          0.5,
      circuit->v_ref_volts > 0 ? ", or lower v-ref" : "");
}

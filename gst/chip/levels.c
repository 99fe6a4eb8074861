/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/levels.h"

#include <math.h>

gboolean
vdac_mode_is_chroma (const VdacMode *mode, VdacChannel channel)
{
  return channel != VDAC_GY && mode->input != VDAC_INPUT_GBR_444;
}

gboolean
vdac_mode_carries_sync (
    const VdacChip *chip, const VdacMode *mode, VdacChannel channel)
{
  if (mode->generic || mode->sync_tied_low || chip->is_ladder)
    return FALSE;
  return channel == VDAC_GY || (chip->has_sync_generator && mode->sync_on_all);
}

VdacSyncOn
vdac_mode_sync_on (
    const VdacChip *chip, const VdacMode *mode, VdacSyncOn sync_on)
{
  if (sync_on != VDAC_SYNC_ON_AUTO && !vdac_sync_on_is_video (sync_on))
    return sync_on;
  if (vdac_mode_carries_sync (chip, mode, VDAC_BPB))
    return VDAC_SYNC_ON_ALL;
  return vdac_mode_carries_sync (chip, mode, VDAC_GY) ? VDAC_SYNC_ON_GREEN
                                                      : VDAC_SYNC_ON_NONE;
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

VdacDrive
vdac_chip_full_scale (
    const VdacChip *chip, const VdacMode *mode, VdacChannel channel)
{
  return vdac_chip_drive (
      chip, mode, channel, VDAC_LEVEL_DATA, vdac_chip_max_code (chip));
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

guint
vdac_circuit_tied_bits (const VdacCircuit *circuit, const VdacChip *chip)
{
  return circuit->data_bits ? vdac_chip_max_code (chip) >> circuit->data_bits
                            : 0;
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

static VdacNorton
solve (const VdacCircuit *circuit, const double *errors)
{
  return vdac_ladder_solve (&circuit->ladder, circuit->r_driver_ohms, errors);
}

static double
ladder_amps (const VdacCircuit *circuit, const VdacChip *chip,
    const VdacNorton *norton, guint code)
{
  return circuit->v_logic_volts *
      vdac_norton_siemens (
          norton, code, vdac_circuit_load_ohms (circuit, chip));
}

double
vdac_circuit_source_ohms (const VdacCircuit *circuit, const VdacChip *chip)
{
  const double r_source = vdac_circuit_r_source_ohms (circuit, chip);

  return chip->is_ladder ? 1 / (1 / r_source + solve (circuit, NULL).siemens)
                         : r_source;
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
  if (chip->is_ladder) {
    const VdacNorton norton = solve (circuit, NULL);
    const guint top = vdac_chip_max_code (chip);
    return ladder_amps (circuit, chip, &norton, top) / top;
  }
  return chip->lsb_amps *
      (vdac_circuit_v_ref_volts (circuit, chip) / chip->v_ref_volts) *
      (chip->r_fs_ohms / vdac_circuit_r_fs_ohms (circuit, chip, reduced));
}

static double
units_per_amp (const VdacCircuit *circuit, const VdacChip *chip)
{
  return circuit->unit == VDAC_UNIT_VOLTS
      ? vdac_circuit_load_ohms (circuit, chip)
      : 1000;
}

double
vdac_circuit_lsb (
    const VdacCircuit *circuit, const VdacChip *chip, gboolean reduced)
{
  return vdac_circuit_lsb_amps (circuit, chip, reduced) *
      units_per_amp (circuit, chip);
}

void
vdac_circuit_ladder_curve (const VdacCircuit *circuit, const VdacChip *chip,
    const double errors[VDAC_LADDER_MAX_RESISTORS], float *curve)
{
  const VdacNorton norton = solve (circuit, errors);
  const double lsb_amps = vdac_circuit_lsb_amps (circuit, chip, FALSE);

  for (guint code = 0; code <= vdac_chip_max_code (chip); code++)
    curve[code] =
        (float) (ladder_amps (circuit, chip, &norton, code) / lsb_amps);
}

double
vdac_circuit_ceiling (const VdacCircuit *circuit, const VdacChip *chip)
{
  if (chip->is_ladder)
    return INFINITY;
  return chip->supply_volts / vdac_circuit_load_ohms (circuit, chip) *
      units_per_amp (circuit, chip);
}

/* With nothing in its way, and before any clamp. */
static double
free_output (const VdacCircuit *circuit, const VdacChip *chip, VdacDrive drive)
{
  if (chip->is_ladder) {
    const VdacNorton norton = solve (circuit, NULL);
    return ladder_amps (circuit, chip, &norton, drive & VDAC_DRIVE_CODE_MASK) *
        units_per_amp (circuit, chip);
  }
  return vdac_chip_drive_lsb (chip, drive) *
      vdac_circuit_lsb (circuit, chip, (drive & VDAC_DRIVE_REDUCED) != 0);
}

gboolean
vdac_circuit_clips (const VdacCircuit *circuit, const VdacChip *chip)
{
  const VdacDrive top = vdac_chip_max_code (chip) | VDAC_DRIVE_BIAS;
  const double ceiling = vdac_circuit_ceiling (circuit, chip);

  return free_output (circuit, chip, top) > ceiling ||
      (chip->has_reduced_range &&
          free_output (circuit, chip, top | VDAC_DRIVE_REDUCED) > ceiling);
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
  const double ceiling = vdac_circuit_ceiling (circuit, chip);
  const double level = free_output (circuit, chip, drive);
  const double zero = circuit->clamp ? free_output (circuit, chip, blank) : 0;

  if (chip->is_ladder || fmax (level, zero) > ceiling)
    return (float) (fmin (level, ceiling) - fmin (zero, ceiling));

  const VdacSlope slope = vdac_circuit_slope (circuit, chip, drive, blank);
  return (float) (drive & VDAC_DRIVE_CODE_MASK) * slope.gain + slope.offset;
}

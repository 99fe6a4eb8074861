/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/power.h"

static double
at_clock (const VdacPower *power, double clock_hz)
{
  return power->watts +
      power->watts_per_hz * (clock_hz - VDAC_POWER_REFERENCE_HZ);
}

static double
generic_watts (
    const VdacChip *chip, const VdacCircuit *circuit, double clock_hz)
{
  const guint full_scale = vdac_chip_max_code (chip);
  const double nominal_amps = chip->lsb_amps * full_scale;
  const double amps = vdac_circuit_lsb_amps (circuit, chip, FALSE) * full_scale;
  const double low = at_clock (&chip->power.generic, clock_hz);
  const double high = at_clock (&chip->power.generic_at_limit, clock_hz);

  return low +
      (high - low) * (amps - nominal_amps) /
      (chip->max_generic_output_amps - nominal_amps);
}

double
vdac_chip_power_watts (const VdacChip *chip, const VdacMode *mode,
    const VdacCircuit *circuit, double clock_hz)
{
  if (mode->generic && chip->has_generic_mode)
    return generic_watts (chip, circuit, clock_hz);
  return at_clock (
      mode->input == VDAC_INPUT_GBR_444 ? &chip->power.gbr : &chip->power.ypbpr,
      clock_hz);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/power.h"

static VdacPower
add (VdacPower a, double times, VdacPower b)
{
  return (VdacPower){ .analog_amps = a.analog_amps + times * b.analog_amps,
    .digital_amps = a.digital_amps + times * b.digital_amps,
    .watts = a.watts + times * b.watts };
}

static VdacPower
at_clock (const VdacPowerLine *line, double clock_hz)
{
  return add (
      line->at_reference, clock_hz - VDAC_POWER_REFERENCE_HZ, line->per_hz);
}

/* Of all three outputs. */
static double
full_scale_lsb (const VdacChip *chip, const VdacMode *mode)
{
  double sum = 0;

  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
    sum += vdac_chip_drive_lsb (chip, vdac_chip_full_scale (chip, mode, c));
  return sum;
}

VdacPower
vdac_chip_power (const VdacChip *chip, const VdacMode *mode,
    const VdacCircuit *circuit, double clock_hz)
{
  VdacMode published = *mode;

  if (chip->power.gbr.at_reference.watts == 0)
    return (VdacPower){ 0 };
  published.reduced = FALSE;

  const double nominal_amps =
      full_scale_lsb (chip, &published) * chip->lsb_amps;
  const double more_amps = full_scale_lsb (chip, mode) *
          vdac_circuit_lsb_amps (circuit, chip, mode->reduced) -
      nominal_amps;
  if (mode->generic) {
    const VdacPower low = at_clock (&chip->power.generic, clock_hz);
    const VdacPower high = at_clock (&chip->power.generic_at_limit, clock_hz);
    const double span_amps =
        VDAC_N_CHANNELS * chip->max_generic_output_amps - nominal_amps;

    return add (low, more_amps / span_amps, add (high, -1, low));
  }
  return add (at_clock (mode->input == VDAC_INPUT_GBR_444 ? &chip->power.gbr
                                                          : &chip->power.ypbpr,
                  clock_hz),
      more_amps, (VdacPower){ .analog_amps = 1, .watts = chip->supply_volts });
}

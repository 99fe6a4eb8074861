/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/transfer.h"

VdacTransfer *
vdac_transfer_new (const VdacChip *chip, const VdacCircuit *circuit,
    const VdacSpecimen *specimen, gboolean is_ideal)
{
  VdacTransfer *self = g_new (VdacTransfer, 1);

  self->chip = chip;
  self->circuit = *circuit;
  self->specimen = *specimen;
  self->is_ideal = is_ideal && !vdac_circuit_clips (circuit, chip);
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
    self->blank[c] = G_MAXUINT;
  return self;
}

/* With the specimen's errors, and before the clamp. */
static VdacSlope
real_slope (const VdacTransfer *self, VdacChannel channel, VdacDrive drive)
{
  VdacCircuit unclamped = self->circuit;
  unclamped.clamp = FALSE;

  const VdacSlope slope = vdac_circuit_slope (&unclamped, self->chip, drive, 0);
  const VdacSlope below = vdac_circuit_slope (
      &unclamped, self->chip, drive & ~VDAC_DRIVE_SYNC_HIGH, 0);
  const double offset = below.offset +
      (slope.offset - below.offset) * self->specimen.sync_high_gain[channel];
  const double gain = self->specimen.gain[channel];

  return (VdacSlope){ .gain = (float) (slope.gain * gain),
    .offset = (float) (offset * gain) };
}

static void
fill_codes (const float *restrict curve, VdacSlope slope, VdacLimits limits,
    float less, float *restrict levels)
{
  for (gsize code = 0; code < VDAC_N_CODES; code++)
    levels[code] =
        MIN (curve[code] * slope.gain + slope.offset - less, limits.high);
}

static void
fill_channel (VdacTransfer *self, VdacChannel channel, VdacDrive blank)
{
  const float *curve = self->specimen.curve[channel];
  const VdacSlope at_blank = real_slope (self, channel, blank);
  const float ceiling =
      (float) vdac_circuit_ceiling (&self->circuit, self->chip);
  const float clamp = self->circuit.clamp
      ? MIN (curve[blank & VDAC_DRIVE_CODE_MASK] * at_blank.gain +
                at_blank.offset,
            ceiling)
      : 0;
  const VdacLimits limits = { .low = -clamp, .high = ceiling - clamp };

  for (guint drive = 0; drive < VDAC_N_DRIVES; drive += VDAC_N_CODES) {
    float *levels = &self->levels[channel][drive];

    if (self->is_ideal)
      fill_codes (curve,
          vdac_circuit_slope (&self->circuit, self->chip, drive, blank), limits,
          0, levels);
    else
      fill_codes (
          curve, real_slope (self, channel, drive), limits, clamp, levels);
  }
  self->limits[channel] = limits;
  self->blank[channel] = blank;
}

void
vdac_transfer_set_mode (VdacTransfer *self, const VdacMode *mode)
{
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    const VdacDrive blank = self->circuit.clamp
        ? vdac_chip_drive (self->chip, mode, c, VDAC_LEVEL_BLANK, 0)
        : 0;

    if (blank != self->blank[c])
      fill_channel (self, c, blank);
  }
}

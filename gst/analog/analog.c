/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/analog.h"

struct _VdacAnalog
{
  guint oversample;
  float levels[VDAC_N_CHANNELS][VDAC_N_DRIVES];
};

VdacAnalog *
vdac_analog_new (const VdacChip *chip, const VdacMode *mode,
    const VdacCircuit *circuit, const VdacAnalogSettings *settings,
    double rate_hz, GError **error)
{
  VdacAnalog *self = g_new (VdacAnalog, 1);

  self->oversample = settings->oversample;
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    const VdacDrive blank =
        vdac_chip_drive (chip, mode, c, VDAC_LEVEL_BLANK, 0);
    for (guint drive = 0; drive < VDAC_N_DRIVES; drive++)
      self->levels[c][drive] =
          vdac_circuit_output (circuit, chip, drive, blank);
  }
  return self;
}

void
vdac_analog_free (VdacAnalog *self)
{
  g_free (self);
}

void
vdac_analog_reset (VdacAnalog *self)
{
}

void
vdac_analog_process (VdacAnalog *self,
    const VdacDrive *const drives[VDAC_N_CHANNELS], gsize n_drives, float *out,
    VdacWorkers *workers)
{
  for (gsize i = 0; i < n_drives * self->oversample; i++) {
    for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
      *out++ = self->levels[c][drives[c][i / self->oversample]];
  }
}

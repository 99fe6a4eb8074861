/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The analog stage: from what drives the DACs to what is on the cables. */

#include "chip/levels.h"
#include "common/workers.h"

#define VDAC_MAX_OVERSAMPLE 16

typedef enum
{
  VDAC_MODEL_IDEAL,
  VDAC_MODEL_TYPICAL,
  VDAC_MODEL_WORST_CASE
} VdacModel;

typedef struct
{
  VdacModel model;
  guint seed;
  guint oversample;    /* output samples per drive, 1 to VDAC_MAX_OVERSAMPLE */
  double lowpass_hz;   /* 0: none */
  double ripple_volts; /* peak to peak, on the analog supply */
  double ripple_hz;
  /* The DACs switch half a clock after the drives, rounded up to a sample. */
  gboolean half_clock_late;
  guint n_wires; /* of sync, which follow the outputs in each sample */
} VdacAnalogSettings;

typedef struct _VdacAnalog VdacAnalog;

/* FALSE if the stage would put out just vdac_circuit_output() of each drive, on
 * a straight line through the codes, so that a caller may go round it. */
gboolean vdac_analog_is_needed (const VdacChip *chip,
    const VdacCircuit *circuit, const VdacAnalogSettings *settings);

/* @rate_hz is that of the drives. Fails on settings that cannot be honoured at
 * that rate. */
VdacAnalog *vdac_analog_new (const VdacChip *chip, const VdacMode *mode,
    const VdacCircuit *circuit, const VdacAnalogSettings *settings,
    double rate_hz, GError **error);
void vdac_analog_free (VdacAnalog *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacAnalog, vdac_analog_free)

/* Adds a warning, as a string to free, for each setting that has no effect. */
void vdac_analog_add_warnings (const VdacChip *chip, const VdacCircuit *circuit,
    const VdacAnalogSettings *settings, GPtrArray *warnings);

/* The mode of the drives from here on. The filters and the noise run on. */
void vdac_analog_set_mode (VdacAnalog *self, const VdacMode *mode);

/* Takes up the stream where @previous, a stage with other settings, left it. */
void vdac_analog_continue (VdacAnalog *self, const VdacAnalog *previous);

/* Forgets the stream so far, as after a flush. */
void vdac_analog_reset (VdacAnalog *self);

/* Turns the next @n_drives drives of each channel into @n_drives * oversample
 * interleaved samples. With sync wires, @wires has a byte for each drive, whose
 * bits from 0 up are their levels. Neither @workers nor where the stream is cut
 * changes the output. */
void vdac_analog_run (VdacAnalog *self,
    const VdacDrive *const drives[VDAC_N_CHANNELS], const guint8 *wires,
    gsize n_drives, float *out, VdacWorkers *workers);

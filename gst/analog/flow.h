/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Takes a stream of drives through the analog stage, in batches that threads
 * share. Only what carries state from one sample to the next is done in turn:
 *
 *   blocks -> [ low-pass -> the board's slow part ] -> its taps -> sync wires
 */

#include "analog/block.h"
#include "analog/lowpass.h"
#include "analog/step.h"

typedef struct
{
  /* The caller keeps it, and may change the levels in it between runs. */
  const VdacBlockPlan *plan;
  double clock_hz;
  const VdacLowpass *lowpass; /* NULL: none */
  const VdacBoard *board;
  guint n_wires;
  double wire_volts;
  guint late_samples; /* by which the DACs switch after the drives */
} VdacFlowSettings;

typedef struct _VdacFlow VdacFlow;

VdacFlow *vdac_flow_new (const VdacFlowSettings *settings);
void vdac_flow_free (VdacFlow *self);

/* These do what the functions of the same names in analog.h say. */
void vdac_flow_continue (VdacFlow *self, const VdacFlow *previous);
void vdac_flow_reset (VdacFlow *self);
void vdac_flow_run (VdacFlow *self,
    const VdacDrive *const drives[VDAC_N_CHANNELS], const guint8 *wires,
    gsize n_drives, float *out, VdacWorkers *workers);

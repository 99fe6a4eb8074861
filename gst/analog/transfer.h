/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The settled output of one specimen on its board, for every drive. It
 * stops at the supply. */

#include "analog/disturbances.h"
#include "analog/specimen.h"

typedef struct
{
  const VdacChip *chip;
  VdacCircuit circuit;
  gboolean is_ideal; /* then each level is vdac_circuit_output(), to the bit */
  VdacSpecimen specimen;

  /* Set by vdac_transfer_set_mode(), in the circuit's unit. */
  float levels[VDAC_N_CHANNELS][VDAC_N_DRIVES];
  VdacLimits limits[VDAC_N_CHANNELS];
  /* The drive that a clamp moves to 0, or G_MAXUINT before the first mode. */
  guint blank[VDAC_N_CHANNELS];
} VdacTransfer;

/* Free it with g_free(). */
VdacTransfer *vdac_transfer_new (const VdacChip *chip,
    const VdacCircuit *circuit, const VdacSpecimen *specimen,
    gboolean is_ideal);

/* The mode matters only to a clamp. */
void vdac_transfer_set_mode (VdacTransfer *self, const VdacMode *mode);

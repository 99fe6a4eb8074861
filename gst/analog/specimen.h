/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* One chip off the production line: its errors at DC. */

#include "analog/linearity.h"

typedef struct
{
  /* Each output's current over the nominal one. */
  double gain[VDAC_N_CHANNELS];
  /* The same for its positive sync step, on top of that. */
  double sync_high_gain[VDAC_N_CHANNELS];
  /* A factor for the noise, the glitches and the ripple, whose figures go with
   * the gain: with it, no gain makes them measure better than typical. */
  double penalty;
  float curve[VDAC_N_CHANNELS][VDAC_N_CODES];
} VdacSpecimen;

VdacSwing vdac_swing_of (
    const VdacChip *chip, const VdacMode *mode, const VdacCircuit *circuit);

/* The specimen numbered @seed. With no figures it is the nominal chip. */
void vdac_specimen_draw (VdacSpecimen *self, const VdacChip *chip,
    const VdacFigures *figures, VdacSwing swing, const VdacCircuit *circuit,
    guint seed);

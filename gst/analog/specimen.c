/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/specimen.h"

#include <math.h>

VdacSwing
vdac_swing_of (
    const VdacChip *chip, const VdacMode *mode, const VdacCircuit *circuit)
{
  const double midway_amps =
      (chip->lsb_amps +
          chip->max_generic_output_amps / vdac_chip_max_code (chip)) /
      2;

  if (mode->generic &&
      vdac_circuit_lsb_amps (circuit, chip, FALSE) > midway_amps)
    return VDAC_SWING_GENERIC_HIGH;
  return mode->reduced ? VDAC_SWING_REDUCED_RANGE : VDAC_SWING_FULL_RANGE;
}

double
vdac_glitch_seconds (const VdacChip *chip, const VdacFigures *figures)
{
  return figures->glitch_pvs * 1e-12 /
      (chip->lsb_amps * vdac_chip_max_code (chip) * VDAC_TEST_LOAD_OHMS);
}

static double
draw_sign (GRand *rand)
{
  return g_rand_boolean (rand) ? 1 : -1;
}

static double
draw_reference (const VdacFigures *figures, GRand *rand)
{
  const VdacBounds *bounds = &figures->reference;
  const double place =
      figures->is_at_limits ? g_rand_boolean (rand) : g_rand_double (rand);

  return 1 +
      VDAC_FIGURE_MARGIN * (bounds->low + place * (bounds->high - bounds->low));
}

/* B and R are the pair that is furthest apart, and G lies between them. */
static void
draw_gains (double *gain, const VdacFigures *figures, double imbalance,
    gboolean has_v_ref, GRand *rand)
{
  const VdacBounds *limits =
      has_v_ref ? &figures->full_scale_with_v_ref : &figures->full_scale;
  const double half = sqrt (1 + imbalance * VDAC_FIGURE_MARGIN);
  const double reference = draw_reference (figures, rand);
  double middle = has_v_ref ? 1 : reference;

  if (limits->high > 0)
    middle = CLAMP (middle, (1 + limits->low * VDAC_FIGURE_MARGIN) * half,
        (1 + limits->high * VDAC_FIGURE_MARGIN) / half);

  const double sign = draw_sign (rand);
  gain[VDAC_GY] = middle * pow (half, g_rand_double_range (rand, -0.25, 0.25));
  gain[VDAC_BPB] = middle * pow (half, sign);
  gain[VDAC_RPR] = middle * pow (half, -sign);
}

void
vdac_specimen_draw (VdacSpecimen *self, const VdacChip *chip,
    const VdacFigures *figures, VdacSwing swing, const VdacCircuit *circuit,
    guint seed)
{
  const VdacMatching *matching = &figures->matching[swing];
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);

  draw_gains (
      self->gain, figures, matching->imbalance, circuit->v_ref_volts > 0, rand);
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
    self->sync_high_gain[c] = pow (
        1 + figures->sync_imbalance * VDAC_FIGURE_MARGIN, draw_sign (rand));
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
    vdac_linearity_draw (chip, matching, vdac_glitch_seconds (chip, figures),
        rand, self->curve[c]);
}

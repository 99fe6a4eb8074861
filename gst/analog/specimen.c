/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/specimen.h"

#include <math.h>
#include <string.h>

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

/* A current source's own resistance takes a share of its current. The published
 * levels have the share that it takes from the test load. */
static double
loading (const VdacChip *chip, const VdacFigures *figures,
    const VdacCircuit *circuit)
{
  if (figures->output_ohms == 0 || circuit->unit != VDAC_UNIT_VOLTS)
    return 1;
  return (figures->output_ohms + VDAC_TEST_LOAD_OHMS) /
      (figures->output_ohms + vdac_circuit_load_ohms (circuit, chip));
}

/* What has no limit is held against the typical specimen of the same seed. SFDR
 * is such a figure, and a rough curve can have small harmonics. */
static void
draw_worst_case (VdacSpecimen *self, const VdacChip *chip, VdacSwing swing,
    const VdacCircuit *circuit, guint seed, GRand *rand)
{
  const VdacMatching *usual = &chip->typical->matching[swing];
  const VdacMatching *limits = &chip->worst_case->matching[swing];
  VdacSpecimen typical;

  vdac_specimen_draw (&typical, chip, chip->typical, swing, circuit, seed);
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    const double ratio = self->gain[c] / typical.gain[c];

    self->penalty = fmax (self->penalty, fmax (ratio, 1 / ratio));
    if (limits->inl_lsb.high == usual->inl_lsb.high)
      memcpy (self->curve[c], typical.curve[c], sizeof self->curve[c]);
    else
      vdac_linearity_draw (chip, limits,
          vdac_linearity_worse_spur (chip, usual, typical.curve[c]), rand,
          self->curve[c]);
  }
}

static double
largest_step_error (const float *curve, guint max_code)
{
  const double lsb = curve[max_code] / max_code;
  double largest = 0;

  /* With fmax(), gcc 12 for aarch64 crashes on this loop. */
  for (guint code = 1; code <= max_code; code++)
    largest = MAX (largest, fabs ((curve[code] - curve[code - 1]) / lsb - 1));
  return largest;
}

/* The highest bit's resistor is out by @top, and all the others by @rest. */
static void
fill_corner (const VdacChip *chip, const VdacCircuit *circuit, double top,
    double rest, float *curve)
{
  double errors[VDAC_LADDER_MAX_RESISTORS];

  for (guint i = 0; i < VDAC_LADDER_MAX_RESISTORS; i++)
    errors[i] = i + 1 == chip->bits ? top : rest;
  vdac_circuit_ladder_curve (circuit, chip, errors, curve);
}

/* No one set of resistors is the worst in every way. G gets the most uneven
 * steps, and B and R the levels that are furthest apart. */
static void
draw_worst_ladders (VdacSpecimen *self, const VdacChip *chip,
    const VdacCircuit *circuit, double tolerance, GRand *rand)
{
  const double error = tolerance * draw_sign (rand);
  const guint max_code = vdac_chip_max_code (chip);
  float *green = self->curve[VDAC_GY], *other = self->curve[VDAC_BPB];

  fill_corner (chip, circuit, error, -error, green);
  fill_corner (chip, circuit, -error, error, other);
  if (largest_step_error (other, max_code) >
      largest_step_error (green, max_code))
    memcpy (green, other, sizeof self->curve[VDAC_GY]);
  fill_corner (chip, circuit, error, error, self->curve[VDAC_BPB]);
  fill_corner (chip, circuit, -error, -error, self->curve[VDAC_RPR]);
}

static void
draw_ladders (VdacSpecimen *self, const VdacChip *chip,
    const VdacFigures *figures, const VdacCircuit *circuit, GRand *rand)
{
  memset (self->curve, 0, sizeof self->curve);
  if (figures->is_at_limits) {
    draw_worst_ladders (self, chip, circuit, figures->resistor_tolerance, rand);
    return;
  }
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    double errors[VDAC_LADDER_MAX_RESISTORS];

    for (guint i = 0; i < VDAC_LADDER_MAX_RESISTORS; i++)
      errors[i] =
          figures->resistor_tolerance * g_rand_double_range (rand, -1, 1);
    vdac_circuit_ladder_curve (circuit, chip, errors, self->curve[c]);
  }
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
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    self->gain[c] *= loading (chip, figures, circuit);
    self->sync_high_gain[c] = pow (
        1 + figures->sync_imbalance * VDAC_FIGURE_MARGIN, draw_sign (rand));
  }
  self->penalty = 1;
  if (chip->is_ladder) {
    draw_ladders (self, chip, figures, circuit, rand);
  } else if (figures->is_at_limits) {
    draw_worst_case (self, chip, swing, circuit, seed, rand);
  } else {
    for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
      vdac_linearity_draw (chip, matching, 0, rand, self->curve[c]);
  }
}

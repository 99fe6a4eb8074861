/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/board.h"

static double
parallel (double a, double b)
{
  return a * b / (a + b);
}

VdacBoard
vdac_board_of (const VdacChip *chip, const VdacFigures *figures,
    const VdacCircuit *circuit)
{
  const double fitted = vdac_circuit_source_ohms (circuit, chip);

  if (circuit->unit != VDAC_UNIT_VOLTS)
    return (VdacBoard){ 0 };
  return (VdacBoard){
    .source_ohms = figures->output_ohms > 0
        ? parallel (fitted, figures->output_ohms)
        : fitted,
    .end_ohms = vdac_circuit_r_end_ohms (circuit),
    .output_farads = figures->output_farads,
    .coupling_farads = circuit->coupling_farads,
    .cable = circuit->cable,
    .cable_metres = circuit->cable_metres,
  };
}

gboolean
vdac_board_equal (const VdacBoard *a, const VdacBoard *b)
{
  return a->source_ohms == b->source_ohms && a->end_ohms == b->end_ohms &&
      a->output_farads == b->output_farads &&
      a->coupling_farads == b->coupling_farads && a->cable == b->cable &&
      a->cable_metres == b->cable_metres;
}

/* What the output's capacitance first discharges into. */
static double
edge_ohms (const VdacBoard *self)
{
  return parallel (self->source_ohms,
      self->cable_metres > 0 ? VDAC_CABLE_OHMS : self->end_ohms);
}

gboolean
vdac_board_is_plain (const VdacBoard *self)
{
  return self->cable_metres == 0 && self->coupling_farads == 0 &&
      (self->output_farads == 0 || edge_ohms (self) <= VDAC_TEST_LOAD_OHMS);
}

double
vdac_board_flight_seconds (const VdacBoard *self)
{
  return vdac_cable_flight_seconds (self->cable, self->cable_metres);
}

/* From a voltage behind @source_ohms to the far end, with every echo. */
static double complex
through_cable (
    const VdacBoard *self, double complex source_ohms, double complex s)
{
  const VdacCableWave wave =
      vdac_cable_wave (self->cable, self->cable_metres, s);
  const double complex at_source =
      (source_ohms - wave.ohms) / (source_ohms + wave.ohms);
  const double complex at_end =
      (self->end_ohms - wave.ohms) / (self->end_ohms + wave.ohms);
  const double complex round_trip = wave.passage * wave.passage *
      cexp (-2 * s * vdac_board_flight_seconds (self));

  return wave.ohms / (source_ohms + wave.ohms) * wave.passage * (1 + at_end) /
      (1 - at_source * at_end * round_trip);
}

double complex
vdac_board_gain (const VdacBoard *self, double complex s)
{
  const double complex shunt =
      1 / (1 / self->source_ohms + s * self->output_farads);
  const double complex behind = self->coupling_farads > 0
      ? shunt + 1 / (s * self->coupling_farads)
      : shunt;
  const double complex divider = self->cable_metres > 0
      ? through_cable (self, behind, s)
      : self->end_ohms / (self->end_ohms + behind);
  /* The published edge already has the capacitance's pole in the test load.
   * Into less, it is left as it is. */
  const double complex published =
      1 + s * self->output_farads * MIN (edge_ohms (self), VDAC_TEST_LOAD_OHMS);

  return published * shunt * divider /
      parallel (self->source_ohms, self->end_ohms);
}

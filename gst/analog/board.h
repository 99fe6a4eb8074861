/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What lies between an output and the far end, as a linear circuit:
 *
 *   current --+--------+--------- coupling -- cable --+-- volts
 *           source   output's                        end
 *            ohms     farads                         ohms
 */

#include "analog/cable.h"

/* Two of these may be compared with vdac_board_equal(). */
typedef struct
{
  double source_ohms, end_ohms;
  double output_farads;
  double coupling_farads; /* 0: a wire */
  VdacCable cable;
  double cable_metres; /* 0: a wire */
} VdacBoard;

VdacBoard vdac_board_of (const VdacChip *chip, const VdacFigures *figures,
    const VdacCircuit *circuit);
gboolean vdac_board_equal (const VdacBoard *a, const VdacBoard *b);

/* TRUE if the far end has the chip's levels and published edges. */
gboolean vdac_board_is_plain (const VdacBoard *self);

double vdac_board_flight_seconds (const VdacBoard *self);

/* The voltage at the far end over that on a plain board, without the delay of
 * the flight. @s is Laplace's variable, with a real part above 0. */
double complex vdac_board_gain (const VdacBoard *self, double complex s);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A board's step response, sample by sample. It is worked out from the board's
 * gain by inverting the Laplace transform, so it is that of the circuit itself:
 * an echo comes at its own time, between two samples if need be. */

#include "analog/board.h"

typedef struct
{
  VdacBoard board;
  double sample_seconds;
  /* The flight: whole samples, and the rest as a share of one. */
  guint delay;
  double late;
  double window; /* a sample is the mean of this last share of its time */
  /* After the delay, until the echoes have died. The rest is smooth. */
  double *early;
  guint n_early;
} VdacStep;

/* A sample is what it is in response.h: with @oversample of 1, the level
 * reached just before the next edge arrives. */
VdacStep *vdac_step_new (
    const VdacBoard *board, double clock_hz, guint oversample);
void vdac_step_free (VdacStep *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacStep, vdac_step_free)

/* The output at @sample for an input of 1 from sample 0 on. After the early
 * samples it need not be a whole number. */
double vdac_step_at (const VdacStep *self, double sample);

/* Where the output comes to rest. */
double vdac_step_final (const VdacStep *self);

/* The flight in whole samples, as the middle of an edge shows it. */
static inline guint
vdac_step_flight (const VdacStep *self)
{
  return self->delay + (self->late > 0.5);
}

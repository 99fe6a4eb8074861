/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* When a VCD's pins are sampled, and what rate that stands for. */

#include "import/vcd/choice.h"

typedef struct
{
  double step;    /* ticks between samples: the clock's period, or the grid's */
  double origin;  /* the time of one sample of the grid */
  double file_hz; /* the rate by the file's own times */
  double hz;      /* that, or the guess */
  gboolean is_guessed;
  const char *like; /* the raster that the guess goes by, or NULL */
} VdacTimebase;

/* Whether more of the survey would tell nothing new. */
gboolean vdac_timebase_is_settled (const VdacChoice *choice);

/* @grid_hz, if it is not 0, is the grid for a dump that has real times and no
 * clock. `step` is 0 if there are too few times to tell. */
VdacTimebase vdac_timebase_find (const VdacChoice *choice, double grid_hz);

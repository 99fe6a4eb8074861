/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The timing generator: what each stretch of a line carries. */

#include "raster/picture.h"
#include "raster/pulses.h"
#include "plan/plan.h"

/* A stretch at one level. VDAC_LEVEL_DATA stands for black. */
typedef struct
{
  guint start, end;
  VdacLevel level;
} VdacSpan;

typedef struct
{
  /* All of picture row `row` goes at `row_start`, unless `row` is -1. Then the
   * spans go over it: they cover the rest of the line, and the blanked part of
   * a half line. */
  int row;
  guint field;
  guint row_start;
  guint active_start, active_end; /* what is not blanked; may be empty */
  guint n_spans;
  VdacSpan spans[2 * VDAC_MAX_PULSES + 4];
} VdacLine;

void vdac_line_init (VdacLine *self, const VdacPlan *plan,
    const VdacPlacement *placement, guint number);

/* The levels on the sync wires at each sample of line @number: bit 0 for H or
 * composite sync, and bit 1 for V. */
void vdac_line_write_wires (const VdacPlan *plan, guint number, guint8 *wires);

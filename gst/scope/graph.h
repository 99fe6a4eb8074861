/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A graticule of two axes for each channel, in any layout. */

#include "scope/canvas.h"
#include "scope/signal.h"

#define VDAC_MAX_MARKS 40

/* A line that stands out from the grid. */
typedef struct
{
  double value;
  char name[16]; /* may be empty */
} VdacMark;

typedef struct
{
  VdacInterval range; /* from left to right, or from bottom to top */
  const char *unit;
  /* Levels come by importance; times in order, and evenly spaced. */
  VdacMark marks[VDAC_MAX_MARKS];
  guint n_marks;
} VdacAxis;

typedef struct
{
  VdacScopeLayout layout;
  VdacAxis x;
  /* Unless they are stacked, all channels must have one range. */
  VdacAxis y[VDAC_N_CHANNELS];
  const char *names[VDAC_N_CHANNELS]; /* NULL for a channel that is not shown */
} VdacGraph;

/* A mark outside the range, or one too many, is ignored. */
void vdac_axis_mark (VdacAxis *self, double value, const char *name);

/* The smallest of 1, 2 and 5 times a power of ten that is @least or more. */
double vdac_round_step (double least);

/* Draws the graticule in @area, and makes a trace for each channel shown. */
void vdac_graph_draw (const VdacGraph *self, VdacCanvas *canvas, VdacRect area,
    VdacTrace *traces[VDAC_N_CHANNELS]);

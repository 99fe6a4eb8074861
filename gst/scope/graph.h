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
  /* Unless they are stacked, all video channels must have one range. A wire has
   * a low strip under the video, labelled by its marks' names alone. */
  VdacAxis y[VDAC_MAX_CHANNELS];
  const char
      *names[VDAC_MAX_CHANNELS]; /* NULL for a channel that is not shown */
} VdacGraph;

/* A mark outside the range, or one too many, is ignored. */
void vdac_axis_mark (VdacAxis *self, double value, const char *name);

/* The smallest of 1, 2 and 5 times a power of ten that is @least or more. */
double vdac_round_step (double least);
/* How many decimals the multiples of such a @step need. */
int vdac_step_decimals (double step);

/* Draws the graticule in @area, and makes a trace for each channel shown.
 * FALSE if there is not enough memory. */
gboolean vdac_graph_draw (const VdacGraph *self, VdacCanvas *canvas,
    VdacRect area, VdacTrace *traces[VDAC_MAX_CHANNELS]);

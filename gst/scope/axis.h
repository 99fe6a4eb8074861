/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A range of values, with the round numbers and the marks that label it. */

#include "receiver/frame.h"
#include "scope/canvas.h"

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

/* A mark outside the range, or one too many, is ignored. */
void vdac_axis_mark (VdacAxis *self, double value, const char *name);

/* The smallest of 1, 2 and 5 times a power of ten that is @least or more. */
double vdac_round_step (double least);
/* How many decimals the multiples of such a @step need. */
int vdac_step_decimals (double step);

double vdac_axis_length (const VdacAxis *axis);
/* Where @value falls, with the axis across or up @rect. */
double vdac_axis_x (const VdacAxis *axis, const VdacRect *rect, double value);
double vdac_axis_y (const VdacAxis *axis, const VdacRect *rect, double value);

/* The multiples of @step on @axis are @step times *@first and the next few. */
guint vdac_axis_count_ticks (const VdacAxis *axis, double step, double *first);

/* A small level that is not whole keeps a decimal. */
char *vdac_mark_format (const VdacMark *mark, double step);
/* Of the widest number at that @step, and of those and the marks' values. */
double vdac_axis_label_width (
    VdacCanvas *canvas, const VdacAxis *axis, double step);
double vdac_axis_marked_label_width (
    VdacCanvas *canvas, const VdacAxis *axis, double step);

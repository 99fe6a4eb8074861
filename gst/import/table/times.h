/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A table's times, in fixed memory: whether they are even but for rounding, and
 * what step suits them. */

#include <glib.h>

#define VDAC_TIMES_MARKS 2048
#define VDAC_TIMES_BINS 1024

typedef struct
{
  guint64 count;
  double first, last;
  double least_step, most_step;
  guint64 most_row; /* in the file: the row after the first greatest step */

  /*< private >*/
  guint64 n_still, n_great;       /* steps of 0, and those near the greatest */
  double marks[VDAC_TIMES_MARKS]; /* every `stride`th time */
  guint64 stride;
  struct
  {
    guint64 count;
    double sum;
  } bins[VDAC_TIMES_BINS]; /* of steps, four to an octave */
} VdacTimes;

/* @self starts as all zero. Times must not fall. */
void vdac_times_add (VdacTimes *self, double time, guint64 row);

static inline double
vdac_times_mean_step (const VdacTimes *self)
{
  return self->count > 1
      ? (self->last - self->first) / (double) (self->count - 1)
      : 0;
}

gboolean vdac_times_are_even (const VdacTimes *self);

/* How far the mean step of even times may be off, as a fraction of it. */
double vdac_times_tolerance (const VdacTimes *self);

/* The step that nine in ten have, or 0. */
double vdac_times_usual_step (const VdacTimes *self);
/* About the step that @fraction of those above 0 are less than. */
double vdac_times_quantile (const VdacTimes *self, double fraction);

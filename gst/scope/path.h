/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A beam's path through a grid of pixels: its points, and dots along the ways
 * between them. No step branches on the data, because on a grainy picture every
 * such branch would be guessed wrong. */

#include <glib.h>

typedef struct
{
  gint32 *x, *y; /* the caller's to fill, with pixels of the grid */
  gsize n;

  /*< private >*/
  /* Of the way from each point to the next. Distances along the path are in
   * dots, with a fraction. */
  guint32 *lengths, *starts, *shares;
  float *slopes_x, *slopes_y;
  /* For each dot, the way that it is the first of, or else 0. */
  guint32 *ways;
  gsize n_ways;
} VdacPath;

/* With room for @most_points. */
void vdac_path_init (VdacPath *self, gsize most_points);
void vdac_path_clear (VdacPath *self);

/* Adds @weight to @grid at each point, and as much again along each way. The
 * ways get a dot in every pixel, unless that would make more than @most_dots.
 * Paths with different @turns then fill in different pixels. There must be a
 * point, and the points are used up. */
void vdac_path_draw (VdacPath *self, guint32 *grid, int stride, guint32 weight,
    guint most_dots, guint turn);

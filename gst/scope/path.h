/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A beam's path through a grid of pixels: its points, and dots along the ways
 * between them. Every point is drawn. The ways only join them, so a busy path
 * shares them out with the paths of other lines. */

#include <glib.h>

/* How far from the grid a point may be, in pixels. */
#define VDAC_PATH_REACH 1000000

typedef struct
{
  guint32 *cells;
  int width, height, stride;
} VdacGrid;

typedef struct
{
  gint32 *x, *y; /* the caller's to fill, with pixels of the grid */
  gsize n;

  /*< private >*/
  gint32 *cells; /* of each point */
  guint32 *ways; /* the points that are not where the one before is */
} VdacPath;

typedef struct
{
  guint32 weight; /* of each point, and of each way */
  /* A path with N times so many ways draws them on one turn in N. */
  guint most_ways;
  /* The ways get a dot in every pixel, unless that makes more than so many for
   * each turn. Other turns then fill in other pixels. */
  guint most_dots;
} VdacBeam;

/* With room for @most_points. FALSE if there is not enough memory. */
gboolean vdac_path_init (VdacPath *self, gsize most_points);
void vdac_path_clear (VdacPath *self);

/* There must be a point. One that is off the grid stays at its edge. */
void vdac_path_draw (
    VdacPath *self, const VdacGrid *grid, const VdacBeam *beam, guint turn);

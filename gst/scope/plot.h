/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Draws the picture's samples as a path in a plane, as an oscilloscope does in
 * X-Y mode. */

#include "scope/view.h"

/* A coordinate is the sum of each channel's level, in millivolts, times its
 * factor, plus the origin. It counts pixels from the trace's top left
 * corner. */
typedef struct
{
  double x[VDAC_N_CHANNELS], y[VDAC_N_CHANNELS];
  double origin_x, origin_y;
} VdacProjection;

#define VDAC_MAX_PROJECTIONS 2

typedef struct _VdacPlot VdacPlot;

/* The @beam is round, so the trace itself must have one of a single pixel. */
VdacPlot *vdac_plot_new (VdacTrace *trace, double beam);
void vdac_plot_free (VdacPlot *self);

/* Lights the trace with one path for each projection, and feeds the shot's
 * scan. FALSE if there is not enough memory. */
gboolean vdac_plot_draw (VdacPlot *self, const VdacScene *scene,
    const VdacShot *shot, const VdacProjection *projections,
    guint n_projections);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A graticule of two axes for each channel, in any layout. */

#include "scope/axis.h"
#include "scope/signal.h"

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

/* Draws the graticule in @area, and makes a trace for each channel shown.
 * FALSE if there is not enough memory. */
gboolean vdac_graph_draw (const VdacGraph *self, VdacCanvas *canvas,
    VdacRect area, VdacTrace *traces[VDAC_MAX_CHANNELS]);

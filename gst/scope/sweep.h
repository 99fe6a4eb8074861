/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Draws sweeps of a signal, one over the other, as level against time.
 *
 * A sweep is cut into cells, at least one for each column. The beam covers all
 * levels from a cell's lowest sample to its highest, the first sample of the
 * next cell included. So the trace is connected, and no spike is lost however
 * many samples a column has. A sample holds its level until the next.
 *
 * Of hundreds of sweeps, most cells light nothing new. Such a cell is drawn
 * only on every few sweeps, and else adds its time to the last that was. */

#include "scope/extent.h"
#include "scope/trace.h"

typedef struct
{
  const float *samples; /* interleaved */
  gsize n_samples;
  guint channels;
  guint first_channel; /* the one that the first trace shows */

  const double *triggers; /* positions in samples */
  guint n_sweeps;
  VdacInterval window; /* from each trigger */

  /* With @repeats the frame stands in for those around it; without, the beam is
   * off where there are no samples. */
  gboolean repeats;
  /* NULL, or the picture on each line, from its 0H, to mark undershoot in. */
  const VdacInterval *pictures;
  float floors[VDAC_N_CHANNELS]; /* the samples where undershoot starts */
  /* The frame's, for either of those. */
  const double *line_starts;
  guint n_lines;
  /* NULL, or to be fed. Each sweep must then cover the picture of one line. */
  VdacExtentScan *scan;

  /* NULL for a channel that is not drawn. All have one width and one beam. */
  VdacTrace *traces[VDAC_N_CHANNELS];
  /* The sample values at each trace's bottom and top edge. */
  VdacInterval levels[VDAC_N_CHANNELS];
  double exposure; /* 1 is normal */
} VdacSweeps;

/* FALSE if there is not enough memory. */
gboolean vdac_sweeps_draw (const VdacSweeps *sweeps, VdacWorkers *workers);

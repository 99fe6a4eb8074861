/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Finds dips that come at even intervals and are lower than all around them, as
 * sync tips are. That needs no level, so neither hum nor the picture matter. */

#include "receiver/probe.h"

typedef struct
{
  double first;     /* a position in the first dip */
  double period;    /* in samples */
  guint n_periods;  /* from the first dip to the last */
  double blur;      /* the signal was averaged over so many samples */
  gboolean negated; /* they are peaks */
} VdacTrain;

/* The VdacTrains near the start of [@from, @to) on channel 0, at every blur.
 * Each has @min_dips dips or more. */
GArray *vdac_find_trains (
    const VdacSignal *signal, gsize from, gsize to, guint min_dips);

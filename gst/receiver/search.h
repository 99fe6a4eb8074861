/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Finds line sync in samples of which nothing is known but their rate. */

#include "receiver/flywheel.h"

typedef struct
{
  double rate_hz;
  gsize from, to;  /* where to look */
  gsize earliest;  /* how far back the lines may then go */
  gboolean is_all; /* the stream has no more samples, so two lines will do */
} VdacSearch;

typedef struct
{
  VdacFlywheel flywheel; /* set to the earliest line */
  guint channel;
  gboolean negated; /* the pulses go high */
  /* It could be the blanking or a stripe of a picture without sync. */
  gboolean doubtful;
  gboolean standard; /* some raster has such line sync */
  gboolean trapped;  /* it was found with a tone taken out, which frames keep */
} VdacLineSync;

/* How many samples a search should be given. */
gsize vdac_search_window (double rate_hz);

/* Looks on the wire for line sync, if there is one, and then in the video. */
gboolean vdac_search_line_sync (
    const VdacSignal *signal, const VdacSearch *search, VdacLineSync *found);

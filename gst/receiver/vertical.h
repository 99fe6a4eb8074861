/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Finds fields and frames in the VdacLineFlags of successive lines, and names
 * the raster. Lines are indices into the flags here, from 0. */

#include "receiver/frame.h"

/* From the start of one frame's vertical sync to the start of the next. */
typedef struct
{
  guint first, n_lines;
  gboolean interlaced;
} VdacCycle;

typedef enum
{
  VDAC_CYCLE_NONE, /* no frame's vertical sync starts in these lines */
  VDAC_CYCLE_OPEN, /* one has begun, and n_lines counts to the last line */
  VDAC_CYCLE_WHOLE
} VdacCycleState;

/* TRUE if the last of the lines shows that a vertical sync is over. */
gboolean vdac_vertical_sync_ended (const guint8 *flags, guint n_lines);

VdacCycleState vdac_vertical_find_cycle (
    const guint8 *flags, guint n_lines, VdacCycle *cycle);

/* TRUE if the vertical sync in @flags is, but for small damage, @expected. */
gboolean vdac_vertical_matches (
    const guint8 *flags, const guint8 *expected, guint n_lines);

/* What is known of a signal whose raster is sought. */
typedef struct
{
  const guint8 *flags; /* from the first line of vertical sync */
  guint n_lines;
  gboolean whole; /* n_lines is a frame; else it may be more or less */
  double line_rate_hz;
  gboolean tri_level;
  const char *standard;     /* as in VdacFramerConfig */
  const VdacRaster *custom; /* likewise */
} VdacClues;

/* NULL if no raster fits. */
const VdacRaster *vdac_vertical_recognise (const VdacClues *clues);

/* How many of @raster's lines come before its vertical sync. */
guint vdac_vertical_lead (const VdacRaster *raster);

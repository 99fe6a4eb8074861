/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Vertical hold: decides which of the lines make a frame. A frame runs from one
 * vertical sync to its like, however long that is. Only where no more comes do
 * the frame before or the known rasters say where it ends. */

#include "receiver/recognise.h"

/* More lines than any raster has before its vertical sync. */
#define VDAC_LEAD_LINES 8
/* In lines: how much two vertical syncs of one signal may differ. */
#define VDAC_SAME_LENGTH 0.3

typedef struct
{
  int first; /* below 0 if the lines start too late for the raster's line 1 */
  guint n_lines;
  gboolean interlaced;
  const VdacRaster *raster;
  gboolean is_last; /* another signal follows it */
} VdacCut;

typedef struct
{
  double rate_hz;
  const char *standard;     /* as in VdacFramerConfig */
  const VdacRaster *custom; /* likewise */

  /* Line 0 is where a frame ended or the stream began. */
  gboolean follows, begins_stream;

  /* The frame before, on the same line sync. Its n_lines is 0 if none was. */
  VdacCut last;
  VdacFieldSync last_sync;
  gboolean steady; /* the one before that was as long */
  gboolean sure; /* so, or it has a raster; until a splice has been left out */
} VdacHold;

/* Why no more vertical sync is waited for. */
typedef enum
{
  VDAC_END_OF_PUSH,   /* a long push ends with the last line */
  VDAC_END_OF_STREAM, /* so does the stream */
  VDAC_END_OF_LINES   /* the stream or its line sync ends somewhere */
} VdacEnd;

/* All but the lines and the scan, from @lines' first vertical sync. */
VdacClues vdac_hold_clues (const VdacHold *self, const VdacLines *lines);

/* Finds a frame that a vertical sync has ended. Removes the syncs before it
 * that belong to none. */
gboolean vdac_hold_cut (VdacHold *self, VdacLines *lines, VdacCut *cut);

/* Finds a frame that ends with the first @n_lines lines, or before them. */
gboolean vdac_hold_cut_at_end (const VdacHold *self, const VdacLines *lines,
    guint n_lines, VdacEnd end, VdacCut *cut);

/* Notes a frame that was handed over, before its lines are forgotten. */
void vdac_hold_note (
    VdacHold *self, const VdacLines *lines, const VdacCut *cut);

/* How many lines an @interlaced or a progressive frame would have, if a record
 * that is @length lines long, to within @slack, held it in two parts; else 0.
 */
guint vdac_hold_record_lines (const VdacHold *self, const VdacLines *lines,
    double length, double slack, gboolean interlaced);

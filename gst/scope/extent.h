/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* How far the levels of a frame's picture reach. A view that reads all of
 * the picture adds each piece while it is in the cache. */

#include "common/workers.h"
#include "receiver/frame.h"
#include "scope/lanes.h"

#define VDAC_EXTENT_VECTORS 6

/* By position in a block of values. */
typedef struct
{
  VdacLanes low[VDAC_EXTENT_VECTORS], high[VDAC_EXTENT_VECTORS];
} VdacExtremes;

typedef struct
{
  /*< private >*/
  const VdacFrame *frame;
  struct
  {
    gsize start, end;
  } * counted; /* the samples of each line */
  VdacExtremes parts[VDAC_MAX_THREADS];
} VdacExtentScan;

/* Rows and columns that a standard's smaller picture leaves unused do not count
 * while they stay within @dark of blanking. */
void vdac_extent_begin (
    VdacExtentScan *self, const VdacFrame *frame, VdacInterval dark);
/* Each thread adds with its own @part. */
void vdac_extent_add_line (VdacExtentScan *self, guint part, guint index);
/* Only what it has of the samples from @start to @end. */
void vdac_extent_add_piece (
    VdacExtentScan *self, guint part, guint index, gsize start, gsize end);
/* Levels of samples that count, with a channel in each lane. */
void vdac_extent_add_levels (
    VdacExtentScan *self, guint part, VdacLanes low, VdacLanes high);
void vdac_extent_add_all (VdacExtentScan *self, VdacWorkers *workers);

/* Whether all samples from @start to @end count, on line @index. */
static inline gboolean
vdac_extent_counts (
    const VdacExtentScan *self, guint index, gsize start, gsize end)
{
  return start >= self->counted[index].start && end <= self->counted[index].end;
}

/* The lowest and highest sample of each video channel, less blanking. Both are
 * 0 where there is no picture. This ends the scan. */
void vdac_extent_finish (
    VdacExtentScan *self, VdacInterval levels[VDAC_N_CHANNELS]);

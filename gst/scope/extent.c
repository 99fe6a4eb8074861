/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/extent.h"

#include "raster/picture.h"

#include <math.h>

#define READ_AHEAD 3072 /* bytes */

/* A block holds whole samples and whole vectors. */
static gsize
block_vectors (const VdacFrame *frame)
{
  return frame->channels == 5 ? 5 : VDAC_EXTENT_VECTORS;
}

static void
empty (VdacExtremes *extremes)
{
  for (guint i = 0; i < VDAC_EXTENT_VECTORS; i++) {
    extremes->low[i] = (VdacLanes){ 0 } + G_MAXFLOAT;
    extremes->high[i] = -extremes->low[i];
  }
}

/* @n_values is at least a block. The last block overlaps the one before. */
static inline __attribute__ ((always_inline)) void
scan_blocks (VdacExtremes *extremes, const float *values, gsize n_values,
    gsize n_vectors, gsize ahead)
{
  const gsize size = n_vectors * VDAC_N_LANES;
  VdacExtremes e = *extremes;

  for (gsize start = 0; start < n_values; start += size) {
    const float *block = values + MIN (start, n_values - size);

    __builtin_prefetch ((const void *) ((guintptr) block + ahead));
    __builtin_prefetch ((const void *) ((guintptr) block + ahead + 48));

#pragma GCC unroll 6
    for (gsize i = 0; i < n_vectors; i++) {
      const VdacLanes lanes = vdac_lanes_load (block + i * VDAC_N_LANES);
      e.low[i] = vdac_lanes_min (lanes, e.low[i]);
      e.high[i] = vdac_lanes_max (lanes, e.high[i]);
    }
  }
  *extremes = e;
}

VDAC_VECTORISED static void
scan_extremes (VdacExtremes *extremes, const VdacFrame *frame, gsize start,
    gsize end, gsize ahead)
{
  const gsize size = block_vectors (frame) * VDAC_N_LANES;
  const float *values = frame->samples + start * frame->channels;
  gsize n_values = (end - start) * frame->channels;
  float block[VDAC_EXTENT_VECTORS * VDAC_N_LANES];

  if (end <= start)
    return;
  if (n_values < size) {
    for (gsize i = 0; i < size; i++)
      block[i] = values[i % n_values];
    values = block;
    n_values = size;
  }
  if (frame->channels == 5)
    scan_blocks (extremes, values, n_values, 5, ahead);
  else
    scan_blocks (extremes, values, n_values, VDAC_EXTENT_VECTORS, ahead);
}

static VdacInterval
gather (const VdacExtremes *parts, guint n_parts, const VdacFrame *frame,
    guint channel)
{
  const gsize size = block_vectors (frame) * VDAC_N_LANES;
  const double blanking = frame->levels[channel].blanking;
  float low = G_MAXFLOAT, high = -G_MAXFLOAT;

  for (const VdacExtremes *e = parts; e < parts + n_parts; e++) {
    for (gsize i = channel; i < size; i += frame->channels) {
      low = MIN (low, e->low[i / VDAC_N_LANES][i % VDAC_N_LANES]);
      high = MAX (high, e->high[i / VDAC_N_LANES][i % VDAC_N_LANES]);
    }
  }
  return low <= high ? (VdacInterval){ low - blanking, high - blanking }
                     : (VdacInterval){ 0 };
}

static gboolean
is_dark (const VdacFrame *frame, VdacInterval dark, gsize start, gsize end)
{
  VdacExtremes extremes;

  empty (&extremes);
  scan_extremes (&extremes, frame, start, end, 0);
  for (guint i = 0; i < vdac_video_channels (frame->channels); i++) {
    const VdacInterval levels = gather (&extremes, 1, frame, i);

    if (levels.start < dark.start || levels.end > dark.end)
      return FALSE;
  }
  return TRUE;
}

/* Swapping the fields moves a short picture up by a row. */
static gboolean
is_optional_line (const VdacRaster *raster, guint index)
{
  const VdacPlacement placement = {
    .first_row = raster->short_first_row,
    .n_rows = raster->short_height - 1,
  };
  VdacActiveLine active;

  return raster->short_height &&
      !vdac_raster_active_line (raster, &placement, index + 1, &active);
}

static void
find_counted (const VdacFrame *frame, VdacInterval dark, guint index,
    gsize *start, gsize *end)
{
  const VdacRaster *raster = frame->raster;

  vdac_frame_picture_samples (frame, index, start, end);
  if (raster && is_optional_line (raster, index) &&
      is_dark (frame, dark, *start, *end))
    *end = *start;
  if (!raster || !raster->narrow_width)
    return;

  const gsize side = (gsize) lround (vdac_frame_pixel_samples (frame) *
      (raster->width - raster->narrow_width) / 2);
  if (*end - *start > side && is_dark (frame, dark, *start, *start + side))
    *start += side;
  if (*end - *start > side && is_dark (frame, dark, *end - side, *end))
    *end -= side;
}

void
vdac_extent_add_line (VdacExtentScan *self, guint part, guint index)
{
  scan_extremes (&self->parts[part], self->frame, self->counted[index].start,
      self->counted[index].end, READ_AHEAD);
}

void
vdac_extent_add_piece (
    VdacExtentScan *self, guint part, guint index, gsize start, gsize end)
{
  scan_extremes (&self->parts[part], self->frame,
      MAX (start, self->counted[index].start),
      MIN (end, self->counted[index].end), 0);
}

/* The first values of a block are those of its first sample. */
void
vdac_extent_add_levels (
    VdacExtentScan *self, guint part, VdacLanes low, VdacLanes high)
{
  VdacExtremes *e = &self->parts[part];

  for (guint i = 0; i < vdac_video_channels (self->frame->channels); i++) {
    e->low[0][i] = MIN (low[i], e->low[0][i]);
    e->high[0][i] = MAX (high[i], e->high[0][i]);
  }
}

static void
add_lines (gpointer data, guint part, guint n_parts)
{
  VdacExtentScan *self = data;
  const guint n_lines = self->frame->n_lines;

  for (guint i = n_lines * part / n_parts; i < n_lines * (part + 1) / n_parts;
       i++)
    vdac_extent_add_line (self, part, i);
}

void
vdac_extent_add_all (VdacExtentScan *self, VdacWorkers *workers)
{
  vdac_workers_run (workers, add_lines, self);
}

void
vdac_extent_begin (
    VdacExtentScan *self, const VdacFrame *frame, VdacInterval dark)
{
  self->frame = frame;
  self->counted = g_malloc_n (frame->n_lines, sizeof *self->counted);
  for (guint i = 0; i < frame->n_lines; i++)
    find_counted (
        frame, dark, i, &self->counted[i].start, &self->counted[i].end);
  for (guint i = 0; i < VDAC_MAX_THREADS; i++)
    empty (&self->parts[i]);
}

void
vdac_extent_finish (VdacExtentScan *self, VdacInterval levels[VDAC_N_CHANNELS])
{
  for (guint i = 0; i < vdac_video_channels (self->frame->channels); i++)
    levels[i] = gather (self->parts, VDAC_MAX_THREADS, self->frame, i);
  g_clear_pointer (&self->counted, g_free);
}

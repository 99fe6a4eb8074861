/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/extent.h"

#include "scope/lanes.h"

/* Whole samples and whole vectors, for 1 or 3 channels. */
#define BLOCK_VECTORS 6
#define BLOCK ((gsize) BLOCK_VECTORS * VDAC_N_LANES)
#define READ_AHEAD 3072 /* bytes */

/* By position in a block. */
typedef struct
{
  VdacLanes low[BLOCK_VECTORS], high[BLOCK_VECTORS];
} Extremes;

typedef struct
{
  const VdacFrame *frame;
  guint first_line, n_lines; /* counting from 0 */
  Extremes parts[VDAC_MAX_THREADS];
} Job;

/* @n_values is at least a block. The last block overlaps the one before. */
VDAC_VECTORISED static void
scan (Extremes *extremes, const float *values, gsize n_values)
{
  Extremes e = *extremes;

  for (gsize start = 0; start < n_values; start += BLOCK) {
    const float *block = values + MIN (start, n_values - BLOCK);

    __builtin_prefetch ((const void *) ((guintptr) block + READ_AHEAD));
    __builtin_prefetch ((const void *) ((guintptr) block + READ_AHEAD + 48));

#pragma GCC unroll 6
    for (gsize i = 0; i < BLOCK_VECTORS; i++) {
      const VdacLanes lanes = vdac_lanes_load (block + i * VDAC_N_LANES);
      e.low[i] = vdac_lanes_min (lanes, e.low[i]);
      e.high[i] = vdac_lanes_max (lanes, e.high[i]);
    }
  }
  *extremes = e;
}

static void
scan_line (Extremes *extremes, const VdacFrame *frame, guint index)
{
  gsize start, end;

  vdac_frame_picture_samples (frame, index, &start, &end);

  const float *values = frame->samples + start * frame->channels;
  const gsize n_values = (end - start) * frame->channels;
  if (n_values >= BLOCK) {
    scan (extremes, values, n_values);
  } else if (n_values > 0) {
    float block[BLOCK];
    for (gsize i = 0; i < BLOCK; i++)
      block[i] = values[i % n_values];
    scan (extremes, block, BLOCK);
  }
}

static void
scan_lines (gpointer data, guint part, guint n_parts)
{
  Job *job = data;
  Extremes *extremes = &job->parts[part];

  for (guint i = 0; i < BLOCK_VECTORS; i++) {
    extremes->low[i] = (VdacLanes){ 0 } + G_MAXFLOAT;
    extremes->high[i] = -extremes->low[i];
  }
  for (guint i = job->n_lines * part / n_parts;
       i < job->n_lines * (part + 1) / n_parts; i++)
    scan_line (extremes, job->frame, job->first_line + i);
}

static VdacInterval
gather (const Job *job, guint n_parts, guint channel)
{
  const double blanking = job->frame->levels[channel].blanking;
  float low = G_MAXFLOAT, high = -G_MAXFLOAT;

  for (const Extremes *e = job->parts; e < job->parts + n_parts; e++) {
    for (gsize i = channel; i < BLOCK; i += job->frame->channels) {
      low = MIN (low, e->low[i / VDAC_N_LANES][i % VDAC_N_LANES]);
      high = MAX (high, e->high[i / VDAC_N_LANES][i % VDAC_N_LANES]);
    }
  }
  return low <= high ? (VdacInterval){ low - blanking, high - blanking }
                     : (VdacInterval){ 0 };
}

void
vdac_extent_levels (const VdacFrame *frame, guint line, VdacWorkers *workers,
    VdacInterval levels[VDAC_N_CHANNELS])
{
  Job job = {
    .frame = frame,
    .first_line = line ? line - 1 : 0,
    .n_lines = line ? line <= frame->n_lines : frame->n_lines,
  };

  vdac_workers_run (workers, scan_lines, &job);
  for (guint channel = 0; channel < frame->channels; channel++)
    levels[channel] = gather (&job, vdac_workers_count (workers), channel);
}

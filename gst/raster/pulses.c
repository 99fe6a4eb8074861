/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "raster/pulses.h"

typedef struct
{
  const VdacRaster *raster;
  guint tri_width; /* 0 for bi-level sync */
  VdacPulse *pulses;
  guint n_pulses;
} Line;

guint
vdac_raster_tri_level_width (const VdacRaster *raster)
{
  if (raster->tri_level)
    return raster->sync_width;
  return MIN (MIN (raster->sync_width, vdac_raster_front_porch (raster)),
      raster->samples / 16);
}

static void
add (Line *line, guint start, guint end, gboolean high)
{
  if (start >= end)
    return;

  if (line->n_pulses > 0) {
    VdacPulse *last = &line->pulses[line->n_pulses - 1];

    if (last->high == high && last->end >= start) {
      last->end = MAX (last->end, end);
      return;
    }
  }
  line->pulses[line->n_pulses++] =
      (VdacPulse){ .start = start, .end = end, .high = high };
}

static void
add_sync (Line *line, guint at, guint bi_level_width)
{
  if (!line->tri_width) {
    add (line, at, at + bi_level_width, FALSE);
    return;
  }
  if (at > 0)
    add (line, at - line->tri_width, at, FALSE);
  add (line, at, at + line->tri_width, TRUE);
}

/* A broad pulse keeps clear of tri-level pulses at @at and @next. */
static void
add_broad (Line *line, guint at, guint next, guint start, guint end)
{
  add (line, MAX (start, at + 3 * line->tri_width),
      MIN (end, next - 2 * line->tri_width), FALSE);
}

static void
add_half (Line *line, VdacHalf half, guint at, guint next)
{
  const VdacRaster *raster = line->raster;

  if (half == VDAC_HALF_NONE)
    return;
  add_sync (line, at,
      half == VDAC_HALF_EQUALISING ? raster->equalising_width
                                   : raster->sync_width);
  if (half == VDAC_HALF_BROAD)
    add_broad (
        line, at, next, at + raster->broad_start, at + raster->broad_end);
}

static void
add_tabled_line (Line *line, guint number)
{
  const guint samples = line->raster->samples;
  VdacHalf first = VDAC_HALF_SYNC, second = VDAC_HALF_NONE;

  for (const VdacSyncRun *run = line->raster->runs; run->first_line; run++) {
    if (number >= run->first_line && number <= run->last_line) {
      first = run->halves[0];
      second = run->halves[1];
    }
  }
  add_half (line, first, 0, second == VDAC_HALF_NONE ? samples : samples / 2);
  add_half (line, second, samples / 2, samples);
}

static gboolean
in_vertical_sync (const VdacRaster *raster, guint half_line)
{
  if (vdac_raster_has_fields (raster))
    half_line %= raster->lines;
  if (!raster->runs)
    return half_line < raster->serrated_half_lines;

  for (const VdacSyncRun *run = raster->runs; run->first_line; run++) {
    if (half_line / 2 + 1 >= run->first_line &&
        half_line / 2 + 1 <= run->last_line)
      return run->halves[0] == VDAC_HALF_BROAD;
  }
  return FALSE;
}

static void
add_serrated_line (Line *line, guint number)
{
  const VdacRaster *raster = line->raster;
  const guint middle = raster->samples / 2;
  const gboolean first = in_vertical_sync (raster, 2 * number - 2);
  const gboolean second = in_vertical_sync (raster, 2 * number - 1);

  add_sync (line, 0, raster->sync_width);
  if (first || second)
    add_broad (line, 0, raster->samples, first ? 0 : middle,
        second ? raster->samples - raster->sync_width : middle);
}

guint
vdac_raster_pulses (const VdacRaster *raster, gboolean tri_level, guint line,
    VdacPulse pulses[VDAC_MAX_PULSES])
{
  Line state = {
    .raster = raster,
    .tri_width = tri_level ? vdac_raster_tri_level_width (raster) : 0,
    .pulses = pulses,
  };

  if (raster->runs)
    add_tabled_line (&state, line);
  else
    add_serrated_line (&state, line);
  add (&state, raster->samples - state.tri_width, raster->samples, FALSE);
  return state.n_pulses;
}

guint
vdac_raster_wire_pulses (const VdacRaster *raster, VdacSyncWire wire,
    guint line, VdacPulse pulses[VDAC_MAX_PULSES])
{
  const guint middle = raster->samples / 2;
  Line state = { .raster = raster, .pulses = pulses };

  if (wire == VDAC_SYNC_WIRE_COMPOSITE)
    return vdac_raster_pulses (raster, FALSE, line, pulses);
  if (wire == VDAC_SYNC_WIRE_H)
    add (&state, 0, raster->sync_width, FALSE);
  else
    add (&state, in_vertical_sync (raster, 2 * line - 2) ? 0 : middle,
        in_vertical_sync (raster, 2 * line - 1) ? raster->samples : middle,
        FALSE);
  return state.n_pulses;
}

gboolean
vdac_raster_wire_is_positive (const VdacRaster *raster, VdacSyncWire wire)
{
  return (wire == VDAC_SYNC_WIRE_H && raster->hsync_positive) ||
      (wire == VDAC_SYNC_WIRE_V && raster->vsync_positive);
}

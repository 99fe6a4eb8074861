/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/vertical.h"

#include "receiver/flywheel.h"

#include <math.h>

/* Broad pulses this many half lines apart belong to different fields. */
#define FIELD_GAP 5
#define MIN_FRAME_LINES 12

/* Less than half of the way from 24 to 25 frames a second. */
#define RATE_TOLERANCE 0.015
/* Less than half of the way from 59.94 to 60. */
#define HINT_BONUS 2e-4

typedef struct
{
  guint start, n_broad; /* in half lines */
} FieldSync;

static gboolean
is_broad (const guint8 *flags, guint half_line)
{
  return (flags[half_line / 2] & (VDAC_LINE_BROAD_FIRST << half_line % 2)) != 0;
}

gboolean
vdac_vertical_sync_ended (const guint8 *flags, guint n_lines)
{
  return n_lines >= 3 && (flags[n_lines - 3] & VDAC_LINE_BROAD) &&
      !((flags[n_lines - 2] | flags[n_lines - 1]) & VDAC_LINE_BROAD);
}

static GArray *
list_field_syncs (const guint8 *flags, guint n_lines)
{
  GArray *syncs = g_array_new (FALSE, FALSE, sizeof (FieldSync));
  guint last = 0;

  for (guint half = 0; half < 2 * n_lines; half++) {
    if (!is_broad (flags, half))
      continue;
    if (syncs->len == 0 || half - last >= FIELD_GAP) {
      const FieldSync sync = { .start = half };
      g_array_append_val (syncs, sync);
    }
    g_array_index (syncs, FieldSync, syncs->len - 1).n_broad++;
    last = half;
  }
  return syncs;
}

VdacCycleState
vdac_vertical_find_cycle (const guint8 *flags, guint n_lines, VdacCycle *cycle)
{
  g_autoptr (GArray) list = list_field_syncs (flags, n_lines);

  for (guint i = 0; i < list->len; i++) {
    const FieldSync *syncs = &g_array_index (list, FieldSync, i);
    const guint n_syncs = list->len - i;

    cycle->first = syncs[0].start / 2;
    cycle->interlaced = n_syncs > 1 && (syncs[1].start - syncs[0].start) % 2;
    /* The second field's sync is the one that starts in mid-line. */
    if (cycle->interlaced && syncs[0].start % 2)
      continue;

    const guint n_fields = cycle->interlaced ? 2 : 1;
    if (n_syncs <= n_fields) {
      cycle->n_lines = n_lines - cycle->first;
      return VDAC_CYCLE_OPEN;
    }
    /* A sync unlike the next was cut short, or is no sync at all. */
    const FieldSync *next = &syncs[n_fields];
    cycle->n_lines = next->start / 2 - cycle->first;
    if (next->n_broad == syncs[0].n_broad &&
        next->start % 2 == syncs[0].start % 2 &&
        cycle->n_lines >= MIN_FRAME_LINES)
      return VDAC_CYCLE_WHOLE;
  }
  return VDAC_CYCLE_NONE;
}

/* Half lines, over some lines. */
typedef struct
{
  guint expected, wrong;
} Tally;

static guint
count_broad (guint flags)
{
  return !!(flags & VDAC_LINE_BROAD_FIRST) + !!(flags & VDAC_LINE_BROAD_SECOND);
}

static void
tally_line (Tally *tally, guint flags, guint expected)
{
  tally->expected += count_broad (expected);
  if (!(flags & VDAC_LINE_COASTED))
    tally->wrong += count_broad (flags ^ expected);
}

static gboolean
tally_passes (const Tally *tally)
{
  return 5 * tally->wrong <= tally->expected;
}

gboolean
vdac_vertical_matches (
    const guint8 *flags, const guint8 *expected, guint n_lines)
{
  Tally tally = { 0 };

  for (guint i = 0; i < n_lines; i++)
    tally_line (&tally, flags[i], expected[i]);
  return tally_passes (&tally);
}

guint
vdac_vertical_lead (const VdacRaster *raster)
{
  for (const VdacSyncRun *run = raster->runs; run && run->first_line; run++) {
    if (run->halves[0] == VDAC_HALF_BROAD)
      return run->first_line - 1;
  }
  return 0;
}

static gboolean
has_pulses_of (const VdacClues *clues, const VdacRaster *raster)
{
  const guint lead = vdac_vertical_lead (raster);
  const guint n_lines =
      clues->whole ? raster->lines : MIN (clues->n_lines, raster->lines - lead);
  Tally tally = { 0 };

  for (guint i = 0; i < n_lines; i++) {
    const guint flags = clues->flags[i];
    const guint expected = vdac_flywheel_expect (
        raster, clues->tri_level, (lead + i) % raster->lines + 1);
    tally_line (&tally, flags, expected);
    if (expected == VDAC_LINE_MIDDLE_PULSE && flags == 0)
      tally.wrong++;
  }
  return tally_passes (&tally);
}

static double
rate_error (const VdacClues *clues, const VdacRaster *raster)
{
  return fabs (clues->line_rate_hz / vdac_raster_line_rate_hz (raster) - 1);
}

static gboolean
fits (const VdacClues *clues, const VdacRaster *raster)
{
  return (!clues->whole || clues->n_lines == raster->lines) &&
      rate_error (clues, raster) <= RATE_TOLERANCE &&
      has_pulses_of (clues, raster);
}

const VdacRaster *
vdac_vertical_recognise (const VdacClues *clues)
{
  const VdacRaster *best = NULL;
  double best_cost = G_MAXDOUBLE;

  if (clues->custom && fits (clues, clues->custom))
    return clues->custom;
  if (g_strcmp0 (clues->standard, "modeline") == 0)
    return NULL;

  /* Of equals the first wins, which puts interlaced before PsF. */
  for (guint i = 0; i < vdac_raster_count (); i++) {
    const VdacRaster *raster = vdac_raster_get (i);
    const double cost = rate_error (clues, raster) -
        (g_strcmp0 (clues->standard, raster->nick) == 0 ? HINT_BONUS : 0);
    if (cost < best_cost && fits (clues, raster)) {
      best = raster;
      best_cost = cost;
    }
  }
  return best;
}

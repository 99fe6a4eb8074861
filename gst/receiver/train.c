/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The signal is averaged into cells of 1, 2, 4... samples. At some size a sync
 * pulse is 4 to 8 cells wide, and noise, spikes and carriers are gone.
 *
 * A dip's reach is the distance to the nearest one that is lower. That of a
 * sync tip is a line or more, and that of any other dip half a line or less. So
 * some limit on reach leaves the sync tips alone. */

#include "receiver/train.h"

#include "common/simd.h"

#include <math.h>

/* Eleven lines where sync is narrowest, on 720p24. */
#define MAX_CELLS 8192
#define MIN_REACH 9
#define MAX_REACH 1024
#define REACH_STEP 1.3

#define MAX_MISSES 2 /* in a row */
#define MAX_PERIODS 64
#define SMOOTHING_MARGIN 3 /* cells that are lost at either end */

typedef struct
{
  guint cell, reach;
} Dip;

typedef struct
{
  float cells[MAX_CELLS], medians[MAX_CELLS], smooth[MAX_CELLS];
  Dip dips[MAX_CELLS / 2];
  guint stack[MAX_CELLS / 2];
  guint n_cells, n_dips, min_dips;
  gsize size; /* of a cell */
  gsize origin;
  GArray *trains;
} Finder;

/* Adds cells, as far as there are samples. */
static void
fill_cells (Finder *self, const VdacSignal *signal, gsize to)
{
  const guint n_cells = MIN ((to - self->origin) / self->size, MAX_CELLS);

  for (; self->n_cells < n_cells; self->n_cells++) {
    const double start = (double) (self->origin + self->n_cells * self->size);
    self->cells[self->n_cells] = (float) vdac_signal_mean (
        signal, 0, start, start + (double) self->size);
  }
}

static void
merge_cells (Finder *self)
{
  self->size *= 2;
  self->n_cells /= 2;
  for (gsize i = 0; i < self->n_cells; i++)
    self->cells[i] = (self->cells[2 * i] + self->cells[2 * i + 1]) / 2;
}

/* The median of five takes out spikes. Sets all but the outermost. */
VDAC_VECTORISED static void
smooth_cells (float *restrict smooth, float *restrict medians,
    const float *restrict cells, gsize n)
{
  for (gsize i = 2; i + 2 < n; i++) {
    const float *v = cells + i - 2;
    const float low = MAX (MIN (v[0], v[1]), MIN (v[3], v[4]));
    const float high = MIN (MAX (v[0], v[1]), MAX (v[3], v[4]));
    medians[i] = MAX (MIN (low, high), MIN (MAX (low, high), v[2]));
  }
  for (gsize i = SMOOTHING_MARGIN; i + SMOOTHING_MARGIN < n; i++)
    smooth[i] = (medians[i - 1] + medians[i + 1]) + 2 * medians[i];
}

/* Of equal dips, the earlier counts as the lower. */
static void
list_dips (Finder *self, float sign)
{
  const float *values = self->smooth;
  guint n = 0, depth = 0;

  for (guint i = SMOOTHING_MARGIN + 1; i + SMOOTHING_MARGIN + 1 < self->n_cells;
       i++) {
    self->dips[n].cell = i;
    n += (sign * values[i] < sign * values[i - 1]) &
        (sign * values[i] <= sign * values[i + 1]);
  }
  for (guint k = 0; k < n; k++) {
    Dip *dip = &self->dips[k];
    dip->reach = G_MAXUINT;
    for (; depth > 0; depth--) {
      Dip *earlier = &self->dips[self->stack[depth - 1]];
      const guint distance = dip->cell - earlier->cell;
      if (sign * values[earlier->cell] <= sign * values[dip->cell]) {
        dip->reach = distance;
        break;
      }
      earlier->reach = MIN (earlier->reach, distance);
    }
    self->stack[depth++] = k;
  }
  self->n_dips = n;
}

static void
keep_dips (Finder *self, double reach)
{
  guint n = 0;

  for (guint k = 0; k < self->n_dips; k++) {
    self->dips[n] = self->dips[k];
    n += self->dips[k].reach >= reach;
  }
  self->n_dips = n;
}

/* Dips at even intervals. */
typedef struct
{
  VdacFit fit; /* of cells against periods */
  guint n_periods, last_dip;
} Run;

/* The run that starts with dips @first and the next. */
static Run
follow_run (const Finder *self, guint first)
{
  const Dip *dips = self->dips;
  double period = dips[first + 1].cell - dips[first].cell;
  const double slack = 2.5 + period / 64;
  Run run = { .n_periods = 1, .last_dip = first + 1 };

  vdac_fit_add (&run.fit, 0, dips[first].cell);
  vdac_fit_add (&run.fit, 1, dips[first + 1].cell);
  for (guint k = first + 2; k < self->n_dips && run.n_periods < MAX_PERIODS;
       k++) {
    const double distance = dips[k].cell - dips[run.last_dip].cell;
    const guint n = (guint) (distance / period + 0.5);
    /* The first few must be sure, or noise would make long runs. */
    if (n > 1 + MIN (run.fit.n - 2, MAX_MISSES) ||
        (run.fit.n < 3 && k > first + 3))
      break;
    if (n == 0 || fabs (distance - n * period) > slack)
      continue;
    run.n_periods += n;
    run.last_dip = k;
    vdac_fit_add (&run.fit, run.n_periods, dips[k].cell);
    period = vdac_fit_slope (&run.fit);
  }
  return run;
}

static Run
find_longest_run (const Finder *self, double reach)
{
  Run longest = { 0 };

  for (guint k = 0;
       k + self->min_dips <= self->n_dips && longest.n_periods < MAX_PERIODS;
       k++) {
    if (self->dips[k + 1].cell - self->dips[k].cell > 2 * reach)
      continue;

    const Run run = follow_run (self, k);
    if (run.fit.n > longest.fit.n && run.fit.n > 0.7 * run.n_periods)
      longest = run;
    if (run.fit.n >= MAX (self->min_dips, 4))
      k = run.last_dip - 1;
  }
  return longest;
}

static void
add_train (Finder *self, const Run *run, gboolean negated)
{
  const double size = (double) self->size;
  const VdacTrain train = {
    .first = (double) self->origin + (vdac_fit_at (&run->fit, 0) + 0.5) * size,
    .period = vdac_fit_slope (&run->fit) * size,
    .n_periods = run->n_periods,
    .blur = size,
    .negated = negated,
  };
  VdacTrain *last = self->trains->len > 0
      ? &g_array_index (self->trains, VdacTrain, self->trains->len - 1)
      : NULL;

  /* Two limits in a row often leave the same dips. */
  if (!last || last->blur != size || last->negated != negated ||
      fabs (last->period - train.period) > size)
    g_array_append_val (self->trains, train);
  else if (train.n_periods > last->n_periods)
    *last = train;
}

static void
find_runs (Finder *self, gboolean negated)
{
  list_dips (self, negated ? -1 : 1);
  for (guint reach = MIN_REACH;
       reach < MAX_REACH && self->n_dips >= self->min_dips;
       reach = (guint) (reach * REACH_STEP)) {
    keep_dips (self, reach);

    const Run run = find_longest_run (self, reach);
    if (run.fit.n >= self->min_dips)
      add_train (self, &run, negated);
  }
}

GArray *
vdac_find_trains (
    const VdacSignal *signal, gsize from, gsize to, guint min_dips)
{
  Finder *self = g_new0 (Finder, 1);
  GArray *trains = g_array_new (FALSE, FALSE, sizeof (VdacTrain));

  self->min_dips = min_dips;
  self->size = 1;
  self->origin = from;
  self->trains = trains;
  for (fill_cells (self, signal, to); self->n_cells > 2 * min_dips * MIN_REACH;
       merge_cells (self), fill_cells (self, signal, to)) {
    smooth_cells (self->smooth, self->medians, self->cells, self->n_cells);
    find_runs (self, FALSE);
    find_runs (self, TRUE);
  }
  g_free (self);
  return trains;
}

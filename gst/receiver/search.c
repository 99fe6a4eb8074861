/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Three steps: slice a coarse copy of the signal until a train of even pulses
 * shows; average those lines into one, which tells the pulse's shape; then
 * follow the real edges, forwards for the period and back to the first line. */

#include "receiver/search.h"

#include <math.h>
#include <stdlib.h>

/* Twice a vertical interval and a train of pulses, on a 405-line raster. */
#define WINDOW_SECONDS 4e-3
#define MIN_WINDOW 32768

/* The finest cell fits into the shortest sync pulse; coarser ones remove
 * colour subcarrier and noise. */
#define CELL_SECONDS 1e-7
#define N_SCALES 3
#define SCALE_STEP 4

/* A train has more lines than any standard has half-line pulses in a row. */
#define MIN_TRAIN 11
#define MAX_TRAIN 48
#define MIN_PERIOD_CELLS 12
#define MAX_DUTY 0.2
#define MAX_RINGING 0.35 /* of the sync amplitude */
#define MAX_MISSES 12
#define N_BLOCKS 9

/* Slicing levels, as parts of the signal's swing above its lowest level. */
static const double slices[] = { 0.05, 0.14, 0.3, 0.5 };

typedef struct
{
  float *values; /* each the mean of `size` samples */
  gsize n, size;
  gsize origin; /* the position of the first */
} Cells;

/* Pulses of one width at even intervals. */
typedef struct
{
  VdacFit falls;
  double last_fall, width;
} Train;

gsize
vdac_search_window (double rate_hz)
{
  return (gsize) MAX (rate_hz * WINDOW_SECONDS, MIN_WINDOW);
}

/* @to may be @from. */
static void
average (float *to, gsize n, const float *from, gsize step, gsize size)
{
  for (gsize i = 0; i < n; i++) {
    double sum = 0;
    for (gsize k = 0; k < size; k++)
      sum += from[(i * size + k) * step];
    to[i] = (float) (sum / (double) size);
  }
}

static int
compare_floats (const void *a, const void *b)
{
  const float x = *(const float *) a, y = *(const float *) b;

  return (x > y) - (x < y);
}

/* The medians of the extremes of a few blocks, which no lone spike moves. */
static void
find_swing (const Cells *cells, double *low, double *high)
{
  float lows[N_BLOCKS], highs[N_BLOCKS];
  const gsize length = cells->n / N_BLOCKS;

  for (guint b = 0; b < N_BLOCKS; b++) {
    const float *values = cells->values + b * length;
    lows[b] = highs[b] = values[0];
    for (gsize i = 1; i < length; i++) {
      lows[b] = MIN (lows[b], values[i]);
      highs[b] = MAX (highs[b], values[i]);
    }
  }
  qsort (lows, N_BLOCKS, sizeof (float), compare_floats);
  qsort (highs, N_BLOCKS, sizeof (float), compare_floats);
  *low = lows[N_BLOCKS / 2];
  *high = highs[N_BLOCKS / 2];
}

static gboolean
train_takes (const Train *train, double fall, double width, double cell)
{
  const double interval = fall - train->last_fall;

  if (train->falls.n == 0 ||
      fabs (width - train->width) > 1.5 * cell + 0.2 * train->width ||
      interval < MIN_PERIOD_CELLS * cell || width > MAX_DUTY * interval + cell)
    return FALSE;
  return train->falls.n == 1 ||
      fabs (interval - vdac_fit_slope (&train->falls)) <=
      2 * cell + 0.005 * interval;
}

/* The first train of pulses below @level. */
static gboolean
find_train (const Cells *cells, double level, Train *train)
{
  const double cell = (double) cells->size;
  double fall = -1;

  *train = (Train){ 0 };
  for (gsize i = 1; i < cells->n && train->falls.n < MAX_TRAIN; i++) {
    const double before = cells->values[i - 1], after = cells->values[i];
    if ((before < level) == (after < level))
      continue;

    const double at = (double) cells->origin +
        ((double) i - 0.5 + (before - level) / (before - after)) * cell;
    if (after < level) {
      fall = at;
    } else if (fall >= 0) {
      if (!train_takes (train, fall, at - fall, cell)) {
        if (train->falls.n >= MIN_TRAIN)
          break;
        *train = (Train){ .width = at - fall };
      }
      vdac_fit_add (&train->falls, train->falls.n, fall);
      train->last_fall = fall;
    }
  }
  return train->falls.n >= MIN_TRAIN;
}

/* The mean of the train's lines but the outermost. It starts @lead before
 * their pulses. */
static float *
fold (const VdacSignal *signal, const Train *train, double lead, gsize length)
{
  double *sums = g_new0 (double, length);
  float *line = g_new0 (float, length);
  const guint n_lines = (guint) train->falls.n - 2;

  for (guint k = 1; k <= n_lines; k++) {
    const double start = vdac_fit_at (&train->falls, k) - lead;
    for (gsize i = 0; i < length; i++)
      sums[i] += vdac_signal_mean (
          signal, 0, start + (double) i, start + (double) i + 1);
  }
  for (gsize i = 0; i < length; i++)
    line[i] = (float) (sums[i] / n_lines);
  g_free (sums);
  return line;
}

/* The edges of the pulse in @line that holds sample @inside. */
static gboolean
slice_pulse (const VdacSignal *line, gsize inside, double level, double *fall,
    double *rise)
{
  const float *v = line->samples;
  gsize first = inside, last = inside;

  while (first > 0 && v[first - 1] < level)
    first--;
  while (last + 1 < line->n_samples && v[last + 1] < level)
    last++;
  if (v[inside] >= level || first == 0 || last + 1 == line->n_samples)
    return FALSE;
  *fall = (double) first + 0.5 - (level - v[first]) / (v[first - 1] - v[first]);
  *rise = (double) last + 0.5 + (level - v[last]) / (v[last + 1] - v[last]);
  return TRUE;
}

static double
level_after (
    const VdacSignal *line, double edge, double width, double start, double end)
{
  return vdac_signal_mean (line, 0, edge + start * width, edge + end * width);
}

/* Sets the type and the levels from a pulse's edges. After a tri-level pulse
 * comes a level twice as high as the one after that. */
static void
read_levels (
    const VdacSignal *line, double fall, double rise, VdacFlywheel *sync)
{
  const double width = rise - fall;
  const double tip = level_after (line, fall, width, 0.3, 0.7);
  const double next = level_after (line, rise, width, 0.15, 0.35) - tip;
  const double high = level_after (line, rise, width, 0.35, 0.65) - tip;
  const double porch = level_after (line, rise, width, 1.2, 1.4) - tip;

  sync->tip = tip;
  sync->tri_level =
      high > 1.5 * porch && high < 2.6 * porch && next > 0.7 * high;
  sync->amplitude = sync->tri_level ? porch : next;
}

/* The trough of a tone is a pulse too, but has no level porch after it. */
static gboolean
has_porch (const VdacSignal *line, double rise, const VdacFlywheel *sync)
{
  return sync->tri_level ||
      level_after (line, rise, sync->width, 0.3, 0.4) -
          level_after (line, rise, sync->width, 0.1, 0.2) <
      0.4 * sync->amplitude;
}

/* The pulse around sample @lowest, from a first slice at @level. Sets all but
 * the period; `next` is 0H in @line. */
static gboolean
read_pulse (
    const VdacSignal *line, gsize lowest, double level, VdacFlywheel *sync)
{
  double fall, rise;
  /* Each pass slices nearer to half of the pulse's height. */
  for (guint pass = 0; pass < 3; pass++) {
    if (!slice_pulse (line, lowest, level, &fall, &rise))
      return FALSE;
    read_levels (line, fall, rise, sync);
    level = sync->tip + sync->amplitude / 2;
  }

  if (sync->tri_level) {
    const VdacEdge edge =
        vdac_pulse_edge (rise - fall, sync->tip + sync->amplitude, TRUE);
    if (!vdac_signal_find_edge (line, &edge, &rise))
      return FALSE;
  }
  sync->width = rise - fall;
  sync->next = sync->tri_level ? rise : fall;
  return sync->amplitude > 0 && sync->width >= 1 &&
      sync->width <= MAX_DUTY * (double) line->n_samples &&
      has_porch (line, rise, sync);
}

/* A filter's undershoot is a small pulse in the floor of the real one. So is
 * sync in the blanking of a bright picture, but that floor is not level. */
static gboolean
is_ringing_of (const VdacSignal *line, const VdacFlywheel *small,
    const VdacFlywheel *large)
{
  const double fall = large->next - (large->tri_level ? large->width : 0);
  const double variance = vdac_signal_variance (
      line, 0, fall + 0.25 * large->width, fall + 0.75 * large->width);

  return small->amplitude < MAX_RINGING * large->amplitude &&
      small->width < large->width / 2 &&
      sqrt (variance) < 0.04 * large->amplitude;
}

static gboolean
read_shape (const VdacSignal *line, VdacFlywheel *sync)
{
  const float *values = line->samples;
  gsize lowest = 0, highest = 0;
  gboolean found = FALSE;

  for (gsize i = 1; i < line->n_samples; i++) {
    lowest = values[i] < values[lowest] ? i : lowest;
    highest = values[i] > values[highest] ? i : highest;
  }
  for (guint i = 0; i < G_N_ELEMENTS (slices); i++) {
    const double level =
        values[lowest] + slices[i] * (values[highest] - values[lowest]);
    VdacFlywheel pulse = { 0 };
    if (read_pulse (line, lowest, level, &pulse) &&
        (!found || is_ringing_of (line, sync, &pulse))) {
      *sync = pulse;
      found = TRUE;
    }
  }
  return found;
}

/* Takes period and phase from the real edges of @n_lines lines. */
static gboolean
refine (const VdacSignal *signal, guint n_lines, VdacFlywheel *sync)
{
  VdacFit fit = { 0 };

  for (guint k = 0; k < n_lines; k++) {
    double at = sync->next + k * sync->period, tip;
    if (vdac_flywheel_probe (sync, signal, &at, &tip))
      vdac_fit_add (&fit, k, at);
  }
  if (fit.n < 0.8 * n_lines)
    return FALSE;
  sync->period = vdac_fit_slope (&fit);
  sync->next = vdac_fit_at (&fit, 0);
  return TRUE;
}

/* The line before the first pulse counts too: where a stream starts at 0H, the
 * edge itself is missing. So do lines that begin right at @from, for vertical
 * sync without serrations. */
static void
rewind_to_first_line (const VdacSignal *signal, gsize from, VdacFlywheel *sync)
{
  const double slack = MAX (1, sync->width / 8),
               earliest = (double) from - slack;
  double at = sync->next - sync->period;

  for (guint misses = 0; at >= earliest && misses < MAX_MISSES;) {
    misses =
        vdac_flywheel_probe (sync, signal, &at, &sync->tip) ? 0 : misses + 1;
    if (misses <= 1 || at <= (double) from + slack)
      sync->next = at;
    at -= sync->period;
  }
}

static gboolean
lock_to_train (const VdacSignal *signal, const Train *train, VdacFlywheel *sync)
{
  const double period = vdac_fit_slope (&train->falls), lead = period / 4;
  g_autofree float *folded = fold (signal, train, lead, (gsize) period);
  const VdacSignal line = { folded, (gsize) period, 1 };

  /* Ringing is alike after every pulse, so that its train may run through the
   * half lines of a vertical interval. */
  if (!read_shape (&line, sync) || train->width < sync->width / 2)
    return FALSE;
  sync->period = period;
  sync->next += vdac_fit_at (&train->falls, 1) - lead;
  return refine (signal, (guint) train->falls.n - 2, sync);
}

static gboolean
search_cells (const VdacSignal *signal, const Cells *cells, VdacFlywheel *sync)
{
  double low, high;

  find_swing (cells, &low, &high);
  for (guint i = 0; high > low && i < G_N_ELEMENTS (slices); i++) {
    const double level = low + slices[i] * (high - low);
    Train train;
    if (find_train (cells, level, &train) &&
        lock_to_train (signal, &train, sync))
      return TRUE;
  }
  return FALSE;
}

/* Makes @cells coarser as it goes. */
static gboolean
search_scales (const VdacSignal *signal, Cells *cells, VdacFlywheel *sync)
{
  for (guint scale = 0;
       scale < N_SCALES && cells->n >= MIN_TRAIN * MIN_PERIOD_CELLS; scale++) {
    if (search_cells (signal, cells, sync))
      return TRUE;
    cells->n /= SCALE_STEP;
    cells->size *= SCALE_STEP;
    average (cells->values, cells->n, cells->values, 1, SCALE_STEP);
  }
  return FALSE;
}

gboolean
vdac_search_line_sync (const VdacSignal *signal, double rate_hz, gsize from,
    gsize to, VdacFlywheel *flywheel)
{
  const gsize size = (gsize) MAX (rate_hz * CELL_SECONDS, 1);
  float *values = g_new0 (float, (to - from) / size + 1);
  Cells cells = { values, (to - from) / size, size, from };

  average (values, cells.n, signal->samples + from * signal->channels,
      signal->channels, size);
  const gboolean found = search_scales (signal, &cells, flywheel);
  g_free (values);
  if (found)
    rewind_to_first_line (signal, from, flywheel);
  return found;
}

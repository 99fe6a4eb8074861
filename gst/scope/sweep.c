/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/sweep.h"

#include "scope/lanes.h"

#include <math.h>

/* Each cell adds a weight to the histogram at the row where its span starts,
 * and takes it away where it ends; a running sum down each column then gives
 * the dwell times. A cell therefore costs the same however tall it is. The
 * histogram has two rows to a pixel and is one strip wide, to stay in cache. */

/* Columns are cut into more cells while a frame has fewer than this. */
#define CELL_BUDGET 400000.0
#define CELLS_PER_BATCH 64
#define BATCH_LANES (CELLS_PER_BATCH * VDAC_N_LANES)
#define COLUMN_WEIGHT 1e9
/* A line as wide as the beam is half as bright as can be when it has one part
 * in this many of a column's time. */
#define SENSITIVITY 200.0
#define FRACTION_BITS 32

/* What all strips share. Rows are the histogram's. */
typedef struct
{
  const VdacSweeps *sweeps;
  int width;
  guint cells_per_column;
  double cell_samples;
  int beam_rows, guard_rows, n_rows;
  /* From a sample to the first row of the beam, for each lane of a batch. */
  float gain[BATCH_LANES], offset[BATCH_LANES];
  float cell_weight, exposure;
} Plan;

/* Some cells of one sweep. The arrays go by cell, then by lane. */
typedef struct
{
  float low[BATCH_LANES], high[BATCH_LANES];
  gint32 column[BATCH_LANES];
  gint32 top[BATCH_LANES], bottom[BATCH_LANES]; /* in a channel's histogram */
  gint32 weight[BATCH_LANES];
  gint32 deepest[BATCH_LANES]; /* the picture's largest bottom in any sweep */
  guint n_cells;
  double start; /* the first cell's position */
} Batch;

/* Where a batch's samples are. */
typedef struct
{
  const float *samples;
  guint64 position, step; /* in fixed point; the first is less than 1 */
  gssize ahead;           /* bytes to those that are needed soon */
} Cursor;

typedef struct
{
  gint32 *histogram;                        /* by channel, row and column */
  gint32 deepest[VDAC_STRIP][VDAC_N_LANES]; /* the picture's last row */
  GArray *copy;
} Strip;

/* @n samples from @first, with room to read all lanes of the last. */
static const float *
fetch (const VdacSweeps *sweeps, Strip *strip, gint64 first, gsize n)
{
  const gint64 n_samples = (gint64) sweeps->n_samples;
  const guint channels = sweeps->channels;

  if (first >= 0 && first + (gint64) n + VDAC_N_LANES <= n_samples)
    return sweeps->samples + first * channels;

  const gint64 origin = llround (sweeps->frame.start);
  const gint64 period = MAX (1, llround (sweeps->frame.end) - origin);
  g_array_set_size (strip->copy, n * channels + VDAC_N_LANES);
  float *copy = (float *) strip->copy->data;
  for (gsize i = 0; i < n; i++) {
    gint64 at = first + (gint64) i;
    if (sweeps->repeats && (at < 0 || at >= n_samples)) {
      at = origin + ((at - origin) % period + period) % period;
      at = CLAMP (at, 0, n_samples - 1);
    }
    for (guint c = 0; c < channels; c++)
      copy[i * channels + c] =
          at >= 0 && at < n_samples ? sweeps->samples[at * channels + c] : NAN;
  }
  return copy;
}

/* A cell holds its first sample, the @whole after it, and the first sample
 * of the next. Inlined for a constant @whole, the inner loop unrolls. */
static inline __attribute__ ((always_inline)) void
find_extremes (
    Batch *restrict batch, const Cursor *cursor, gsize channels, gsize whole)
{
  const float *first = cursor->samples;
  guint64 position = cursor->position;

  for (gsize cell = 0; cell < batch->n_cells; cell++) {
    position += cursor->step;

    const float *next =
        cursor->samples + (position >> FRACTION_BITS) * channels;
    VdacLanes low = vdac_lanes_load (first), high = low;
    low = vdac_lanes_min (vdac_lanes_load (next), low);
    high = vdac_lanes_max (vdac_lanes_load (next), high);
    __builtin_prefetch ((const void *) ((guintptr) first + cursor->ahead));
#pragma GCC unroll 8
    for (gsize i = 1; i <= whole; i++) {
      low = vdac_lanes_min (vdac_lanes_load (first + i * channels), low);
      high = vdac_lanes_max (vdac_lanes_load (first + i * channels), high);
    }
    memcpy (batch->low + cell * VDAC_N_LANES, &low, sizeof low);
    memcpy (batch->high + cell * VDAC_N_LANES, &high, sizeof high);
    first = next;
  }
}

/* The cell budget keeps the cells of any raster's own rate this short. */
VDAC_VECTORISED static void
measure_cells (Batch *batch, const Cursor *cursor, gsize channels)
{
  const gsize whole = cursor->step >> FRACTION_BITS;

#define SHORT_CELLS(n)                                 \
  case n:                                              \
    find_extremes (batch, cursor, VDAC_N_CHANNELS, n); \
    break
  switch (channels == VDAC_N_CHANNELS ? whole : G_MAXSIZE) {
    SHORT_CELLS (0);
    SHORT_CELLS (1);
    SHORT_CELLS (2);
    SHORT_CELLS (3);
    SHORT_CELLS (4);
    SHORT_CELLS (5);
    SHORT_CELLS (6);
    SHORT_CELLS (7);
    default:
      find_extremes (batch, cursor, channels, whole);
  }
#undef SHORT_CELLS
}

/* What is not a number goes to a guard row. */
static inline gint32
clamp_row (float row, float last)
{
  const float inside = row > 0 ? row : 0;

  return (gint32) (inside < last ? inside : last);
}

VDAC_VECTORISED static void
place_cells (const Plan *restrict plan, Batch *restrict batch)
{
  const float last = (float) (plan->n_rows - 1 - plan->beam_rows);
  const gsize n = (gsize) batch->n_cells * VDAC_N_LANES;

  for (gsize i = 0; i < n; i++) {
    const gint32 top =
        clamp_row (batch->high[i] * plan->gain[i] + plan->offset[i], last);
    const gint32 bottom = plan->beam_rows +
        clamp_row (batch->low[i] * plan->gain[i] + plan->offset[i], last);

    batch->top[i] = top * VDAC_STRIP + batch->column[i];
    batch->bottom[i] = bottom * VDAC_STRIP + batch->column[i];
    batch->weight[i] =
        1 + (gint32) (plan->cell_weight / (float) (bottom - top));
  }
}

static gint32 *
channel_histogram (const Plan *plan, const Strip *strip, guint channel)
{
  return strip->histogram + (gsize) channel * plan->n_rows * VDAC_STRIP;
}

static void
count_cells (const Plan *plan, Strip *strip, const Batch *batch)
{
  const gsize n = (gsize) batch->n_cells * VDAC_N_LANES;

  for (guint channel = 0; channel < VDAC_N_CHANNELS; channel++) {
    gint32 *histogram = channel_histogram (plan, strip, channel);

    if (!plan->sweeps->traces[channel])
      continue;
    for (gsize i = channel; i < n; i += VDAC_N_LANES) {
      const gint32 weight = batch->weight[i];
      histogram[batch->top[i]] += weight;
      histogram[batch->bottom[i]] -= weight;
    }
  }
}

VDAC_VECTORISED static void
deepen (Batch *batch, gsize first_cell, gsize end_cell)
{
  for (gsize i = first_cell * VDAC_N_LANES; i < end_cell * VDAC_N_LANES; i++)
    batch->deepest[i] = MAX (batch->deepest[i], batch->bottom[i]);
}

static guint
cell_at (const Plan *plan, const Batch *batch, double position, double rounding)
{
  const double cell = (position - batch->start) / plan->cell_samples + rounding;

  return (guint) CLAMP (cell, 0, batch->n_cells);
}

/* Notes how far down the cells within the picture reach. */
static void
find_undershoot (const Plan *plan, Batch *batch)
{
  const VdacSweeps *sweeps = plan->sweeps;
  const gint64 n_lines = sweeps->n_lines;
  const double origin = sweeps->frame.start;
  const double line = (sweeps->frame.end - origin) / sweeps->n_lines;
  const double end = batch->start + batch->n_cells * plan->cell_samples;

  for (gint64 i = (gint64) floor ((batch->start - origin) / line);
       origin + (double) i * line < end; i++) {
    const VdacInterval *picture =
        &sweeps->pictures[(i % n_lines + n_lines) % n_lines];
    const double start = origin + (double) i * line;

    if (picture->end > picture->start)
      deepen (batch, cell_at (plan, batch, start + picture->start, 1),
          cell_at (plan, batch, start + picture->end, 0));
  }
}

/* Adds the same cells of every sweep, @first_cell counting from the screen's
 * left edge. */
static void
add_batch (const Plan *plan, Strip *strip, Batch *batch, gsize first_cell)
{
  const VdacSweeps *sweeps = plan->sweeps;
  const double delay =
      sweeps->window.start + (double) first_cell * plan->cell_samples;
  const gsize n_samples = (gsize) (batch->n_cells * plan->cell_samples) + 3;

  for (guint i = 0; i < sweeps->n_sweeps; i++) {
    const double next = sweeps->triggers[MIN (i + 2, sweeps->n_sweeps - 1)];

    batch->start = sweeps->triggers[i] + delay;

    const double first = floor (batch->start);
    const Cursor cursor = {
      .samples = fetch (sweeps, strip, (gint64) first, n_samples),
      .position = (guint64) ((batch->start - first) * (1ull << FRACTION_BITS)),
      .step = (guint64) (plan->cell_samples * (1ull << FRACTION_BITS)),
      .ahead = (gssize) (next - sweeps->triggers[i]) *
          (gssize) (sweeps->channels * sizeof (float)),
    };
    measure_cells (batch, &cursor, sweeps->channels);
    place_cells (plan, batch);
    count_cells (plan, strip, batch);
    if (sweeps->pictures)
      find_undershoot (plan, batch);
  }
}

static void
add_strip (const Plan *plan, Strip *strip, int x)
{
  const gsize per_column = plan->cells_per_column;
  const gsize n_cells = MIN (VDAC_STRIP, plan->width - x) * per_column;
  Batch batch;

  for (gsize done = 0; done < n_cells; done += batch.n_cells) {
    batch.n_cells = MIN (CELLS_PER_BATCH, n_cells - done);
    for (guint cell = 0; cell < batch.n_cells; cell++) {
      const gint32 column = (gint32) ((done + cell) / per_column);
      for (guint lane = 0; lane < VDAC_N_LANES; lane++)
        batch.column[cell * VDAC_N_LANES + lane] = column;
    }
    memset (batch.deepest, 0, sizeof batch.deepest);

    add_batch (plan, strip, &batch, x * per_column + done);
    for (guint i = 0; i < batch.n_cells * VDAC_N_LANES; i++) {
      gint32 *deepest = &strip->deepest[batch.column[i]][i % VDAC_N_LANES];
      *deepest = MAX (*deepest, batch.deepest[i]);
    }
  }
}

VDAC_VECTORISED static void
sum_down (gint32 *histogram, gsize n_rows)
{
  for (gsize i = VDAC_STRIP; i < n_rows * VDAC_STRIP; i++)
    histogram[i] += histogram[i - VDAC_STRIP];
}

/* Lights the phosphor, and leaves the histogram empty. */
static void
expose_channel (const Plan *plan, Strip *strip, guint channel, int x)
{
  VdacTrace *trace = plan->sweeps->traces[channel];
  gint32 *histogram = channel_histogram (plan, strip, channel);

  sum_down (histogram, plan->guard_rows + 2 * trace->rect.height);
  for (int y = 0; y < trace->rect.height; y++) {
    const gint32 *upper = histogram + (plan->guard_rows + 2 * y) * VDAC_STRIP;
    vdac_trace_expose (trace, x, y, upper, upper + VDAC_STRIP, plan->exposure);
  }
  memset (histogram, 0, sizeof *histogram * plan->n_rows * VDAC_STRIP);

  for (int i = 0; i < MIN (VDAC_STRIP, plan->width - x); i++) {
    const int row = strip->deepest[i][channel] / VDAC_STRIP - plan->guard_rows;
    vdac_trace_mark_undershoot (trace, x + i, (row + 1) / 2);
  }
}

static void
draw_strips (gpointer data, guint part, guint n_parts)
{
  const Plan *plan = data;
  gint32 *histogram =
      g_new0 (gint32, (gsize) VDAC_N_CHANNELS * plan->n_rows * VDAC_STRIP);
  g_autoptr (GArray) copy = g_array_new (FALSE, TRUE, sizeof (float));

  for (int x = (int) part * VDAC_STRIP; x < plan->width;
       x += (int) n_parts * VDAC_STRIP) {
    Strip strip = { .histogram = histogram, .copy = copy };

    add_strip (plan, &strip, x);
    for (guint channel = 0; channel < VDAC_N_CHANNELS; channel++) {
      if (plan->sweeps->traces[channel])
        expose_channel (plan, &strip, channel, x);
    }
  }
  g_free (histogram);
}

static void
plan_rows (Plan *plan, guint channel)
{
  const VdacTrace *trace = plan->sweeps->traces[channel];
  const VdacInterval *levels = &plan->sweeps->levels[channel];
  const double gain = -2 * trace->rect.height / (levels->end - levels->start);

  plan->width = trace->rect.width;
  plan->beam_rows = (int) lround (2 * trace->beam);
  plan->guard_rows = plan->beam_rows + 1;
  plan->n_rows =
      MAX (plan->n_rows, 2 * (trace->rect.height + plan->guard_rows));
  for (guint i = channel; i < BATCH_LANES; i += VDAC_N_LANES) {
    plan->gain[i] = (float) gain;
    plan->offset[i] = (float) (plan->guard_rows - levels->end * gain -
        (plan->beam_rows - 1) / 2.0);
  }
}

void
vdac_sweeps_draw (const VdacSweeps *sweeps, VdacWorkers *workers)
{
  Plan plan = { .sweeps = sweeps };

  for (guint channel = 0; channel < VDAC_N_CHANNELS; channel++) {
    if (sweeps->traces[channel])
      plan_rows (&plan, channel);
  }
  if (plan.width == 0 || sweeps->n_sweeps == 0)
    return;

  const double span = sweeps->window.end - sweeps->window.start;
  const double cells = MIN (span, CELL_BUDGET / sweeps->n_sweeps);
  plan.cells_per_column = (guint) MAX (1, lround (cells / plan.width));
  plan.cell_samples = span / plan.width / plan.cells_per_column;
  plan.cell_weight =
      (float) (COLUMN_WEIGHT / plan.cells_per_column / sweeps->n_sweeps);
  plan.exposure =
      (float) (sweeps->exposure * SENSITIVITY * plan.beam_rows / COLUMN_WEIGHT);
  vdac_workers_run (workers, draw_strips, &plan);
}

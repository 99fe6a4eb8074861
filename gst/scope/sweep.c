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
  VdacLanes gain, offset; /* from a sample to the first row of the beam */
  float cell_weight, exposure;
} Plan;

typedef struct
{
  VdacIntLanes top[CELLS_PER_BATCH], bottom[CELLS_PER_BATCH];
  VdacIntLanes weight[CELLS_PER_BATCH];
  guint8 column[CELLS_PER_BATCH];
  guint n_cells;
  double start; /* the first cell's position */
} Batch;

typedef struct
{
  gint32 *histogram;                /* by channel, row and column */
  VdacIntLanes deepest[VDAC_STRIP]; /* the picture's last row */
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

/* What is not a number goes to a guard row. */
static inline VdacIntLanes
row_of (VdacLanes level, VdacLanes gain, VdacLanes offset, VdacLanes last)
{
  const VdacLanes row = vdac_lanes_max (level * gain + offset, (VdacLanes){ 0 });

  return __builtin_convertvector (vdac_lanes_min (row, last), VdacIntLanes);
}

/* @position is the first cell's, from @samples, in fixed point. The samples
 * @ahead bytes further on are needed next. */
VDAC_VECTORISED static void
measure_cells (const Plan *plan, Batch *restrict batch, const float *samples,
    guint64 position, gssize ahead)
{
  const gsize channels = plan->sweeps->channels;
  const guint64 step = (guint64) ldexp (plan->cell_samples, FRACTION_BITS);
  const gsize whole = (step >> FRACTION_BITS) * channels;
  const VdacLanes gain = plan->gain, offset = plan->offset;
  const VdacLanes last =
      (VdacLanes){ 0 } + (float) (plan->n_rows - 1 - plan->beam_rows);

  for (guint cell = 0; cell < batch->n_cells; cell++) {
    const float *first = samples + (position >> FRACTION_BITS) * channels;
    position += step;
    VdacLanes low =
        vdac_lanes_load (samples + (position >> FRACTION_BITS) * channels);
    VdacLanes high = low;

    __builtin_prefetch ((const void *) ((guintptr) first + ahead));
    for (gsize i = 0; i <= whole; i += channels) {
      low = vdac_lanes_min (vdac_lanes_load (first + i), low);
      high = vdac_lanes_max (vdac_lanes_load (first + i), high);
    }

    const VdacIntLanes top = row_of (high, gain, offset, last);
    const VdacIntLanes bottom =
        row_of (low, gain, offset, last) + plan->beam_rows;
    const VdacLanes weight = plan->cell_weight /
        vdac_lanes_max (__builtin_convertvector (bottom - top, VdacLanes),
            (VdacLanes){ 0 } + 1);
    batch->top[cell] = top * VDAC_STRIP + batch->column[cell];
    batch->bottom[cell] = bottom * VDAC_STRIP + batch->column[cell];
    batch->weight[cell] = __builtin_convertvector (weight, VdacIntLanes) + 1;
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
  const guint n_cells = batch->n_cells;

  for (guint channel = 0; channel < VDAC_N_CHANNELS; channel++) {
    gint32 *histogram = channel_histogram (plan, strip, channel);

    if (!plan->sweeps->traces[channel])
      continue;
    for (guint cell = 0; cell < n_cells; cell++) {
      const gint32 weight = batch->weight[cell][channel];
      histogram[batch->top[cell][channel]] += weight;
      histogram[batch->bottom[cell][channel]] -= weight;
    }
  }
}

VDAC_VECTORISED static void
deepen (Strip *restrict strip, const Batch *batch, guint first, guint end)
{
  for (guint cell = first; cell < end; cell++) {
    VdacIntLanes *deepest = &strip->deepest[batch->column[cell]];
    const VdacIntLanes deeper = batch->bottom[cell] > *deepest;
    *deepest = (deeper & batch->bottom[cell]) | (~deeper & *deepest);
  }
}

static guint
cell_at (const Plan *plan, const Batch *batch, double position, double rounding)
{
  const double cell = (position - batch->start) / plan->cell_samples + rounding;

  return (guint) CLAMP (cell, 0, batch->n_cells);
}

/* Notes how far down the cells that touch the picture reach. */
static void
find_undershoot (const Plan *plan, Strip *strip, const Batch *batch)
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
      deepen (strip, batch, cell_at (plan, batch, start + picture->start, 0),
          cell_at (plan, batch, start + picture->end, 1));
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
    const gssize ahead = (gssize) (next - sweeps->triggers[i]) *
        (gssize) (sweeps->channels * sizeof (float));

    batch->start = sweeps->triggers[i] + delay;
    const double first = floor (batch->start);
    measure_cells (plan, batch, fetch (sweeps, strip, (gint64) first, n_samples),
        (guint64) ((batch->start - first) * (1ull << FRACTION_BITS)), ahead);
    count_cells (plan, strip, batch);
    if (sweeps->pictures)
      find_undershoot (plan, strip, batch);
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
    for (guint cell = 0; cell < batch.n_cells; cell++)
      batch.column[cell] = (done + cell) / per_column;
    add_batch (plan, strip, &batch, x * per_column + done);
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
  g_autofree gint32 *histogram =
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
  plan->gain[channel] = (float) gain;
  plan->offset[channel] = (float) (plan->guard_rows - levels->end * gain -
      (plan->beam_rows - 1) / 2.0);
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

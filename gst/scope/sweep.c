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
/* At least so many sweeps are drawn whole. */
#define KEY_SWEEPS 100
#define CELLS_PER_BATCH 32 /* the bits of a mask */
#define COLUMN_WEIGHT 1e9
/* A line as wide as the beam is half as bright as can be when it has one part
 * in this many of a column's time. */
#define SENSITIVITY 200.0
#define FRACTION_BITS 32
#define SWEEPS_AHEAD 6
#define SAMPLES_PER_PREFETCH 4

/* What all strips share. Rows are the histogram's. */
typedef struct
{
  const VdacSweeps *sweeps;
  int width;
  guint cells_per_column;
  double cell_samples;
  int beam_rows, guard_rows, n_rows;
  guint key_step;     /* from one sweep that is drawn whole to the next */
  VdacIntLanes drawn; /* a mask of the lanes that have a trace */
  gboolean draws_all; /* of the video's channels */
  /* From a sample to the first row of the beam. */
  VdacLanes gain, offset;
  VdacLanes beam, floor; /* as levels */
  float cell_weight, exposure;
  /* By thread. */
  gint32 *histograms;
  float *copies;
} Plan;

typedef struct
{
  VdacLanes low, high;
} Span;

/* One place across the screen, as the sweeps go by. */
typedef struct
{
  Span held;   /* the last that was worth drawing; it waits for its time */
  guint since; /* its sweep */
  int column;
} Cell;

/* The same few cells of every sweep. */
typedef struct
{
  Span spans[CELLS_PER_BATCH]; /* in this sweep */
  Span lit[CELLS_PER_BATCH];   /* levels that are known to be lit */
  Cell cells[CELLS_PER_BATCH];
  guint n_cells;
  /* The sweeps since `lit` was cleared count for the scan, whole. Then what is
   * not new cannot be an extreme. */
  gboolean counts;
  Span reach; /* of the cells taken meanwhile */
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
  gint32 *histogram;             /* by channel, row and column */
  VdacLanes deepest[VDAC_STRIP]; /* the picture's undershoot */
  float *copy; /* of a batch that is partly outside the frame */
  guint part;
} Strip;

/* @n samples from @first, with room to read all lanes from any channel. */
static const float *
fetch (const VdacSweeps *sweeps, Strip *strip, gint64 first, gsize n)
{
  const gint64 n_samples = (gint64) sweeps->n_samples;
  const guint channels = sweeps->channels;

  if (first >= 0 && first + (gint64) n + VDAC_N_LANES <= n_samples)
    return sweeps->samples + first * channels;

  const gint64 origin = sweeps->repeats ? llround (sweeps->line_starts[0]) : 0;
  const gint64 period = sweeps->repeats
      ? MAX (1, llround (sweeps->line_starts[sweeps->n_lines]) - origin)
      : 1;
  float *copy = strip->copy;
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

/* A cell holds its @first sample, the @whole after it, and the first sample of
 * the @next. */
static inline __attribute__ ((always_inline)) Span
span_of (const float *first, const float *next, gsize channels, gsize whole)
{
  Span span = { vdac_lanes_load (first), vdac_lanes_load (first) };

  span.low = vdac_lanes_min (vdac_lanes_load (next), span.low);
  span.high = vdac_lanes_max (vdac_lanes_load (next), span.high);
#pragma GCC unroll 8
  for (gsize i = 1; i <= whole; i++) {
    span.low =
        vdac_lanes_min (vdac_lanes_load (first + i * channels), span.low);
    span.high =
        vdac_lanes_max (vdac_lanes_load (first + i * channels), span.high);
  }
  return span;
}

/* Inlined for a constant @whole, the inner loop unrolls. Each lane gathers its
 * own bits, so that nothing leaves the vector unit until the end. */
static inline __attribute__ ((always_inline)) guint32
find_spans (Batch *restrict batch, const Cursor *cursor, VdacIntLanes drawn,
    gsize channels, gsize whole)
{
  const Cursor c = *cursor;
  const gsize n_cells = batch->n_cells;
  const float *first = c.samples;
  guint64 position = c.position;
  VdacBitLanes are_lit = { 0 };

#pragma GCC unroll 2
  for (gsize cell = 0; cell < n_cells; cell++) {
    position += c.step;

    const float *next = c.samples + (position >> FRACTION_BITS) * channels;
    const Span span = span_of (first, next, channels, whole);
    for (gsize i = 0; i <= whole; i += SAMPLES_PER_PREFETCH)
      __builtin_prefetch (
          (const void *) ((guintptr) (first + i * channels) + c.ahead));
    batch->spans[cell] = span;
    are_lit += are_lit -
        (VdacBitLanes) ((span.low >= batch->lit[cell].low) &
            (span.high <= batch->lit[cell].high));
    first = next;
  }

  const VdacBitLanes news = ~are_lit & (VdacBitLanes) drawn;
  return news[0] | news[1] | news[2];
}

/* Returns a bit for each cell whose span reaches beyond what is lit; the last
 * cell's is bit 0. The cell budget keeps the cells of any raster's own rate
 * this short. */
VDAC_VECTORISED static guint32
measure_cells (const Plan *plan, Batch *batch, const Cursor *cursor)
{
  const gsize whole = cursor->step >> FRACTION_BITS;
  const gsize channels = plan->sweeps->channels;

#define SHORT_CELLS(n) \
  case n:              \
    return find_spans (batch, cursor, plan->drawn, channels, n)
  switch (whole) {
    SHORT_CELLS (0);
    SHORT_CELLS (1);
    SHORT_CELLS (2);
    SHORT_CELLS (3);
    SHORT_CELLS (4);
    SHORT_CELLS (5);
    SHORT_CELLS (6);
    SHORT_CELLS (7);
    default:
      return find_spans (batch, cursor, plan->drawn, channels, whole);
  }
#undef SHORT_CELLS
}

/* The first row of the beam. What is not a number goes to a guard row. */
static inline VdacIntLanes
rows_of (const Plan *plan, VdacLanes levels)
{
  const VdacLanes zero = { 0 };
  const float last = (float) (plan->n_rows - 1 - plan->beam_rows);

  return __builtin_convertvector(
      vdac_lanes_clamp (levels * plan->gain + plan->offset, zero, zero + last),
      VdacIntLanes);
}

static inline gint32 *
channel_histogram (const Plan *plan, const Strip *strip, guint channel)
{
  return strip->histogram + (gsize) channel * plan->n_rows * VDAC_STRIP;
}

/* Draws what @cell has held until sweep @now. */
static inline __attribute__ ((always_inline)) void
draw_cell (const Plan *plan, const Strip *strip, const Cell *cell, guint now)
{
  const VdacIntLanes top = rows_of (plan, cell->held.high);
  const VdacIntLanes bottom = rows_of (plan, cell->held.low) + plan->beam_rows;
  const VdacLanes share = plan->cell_weight * (float) (now - cell->since) /
      __builtin_convertvector(bottom - top, VdacLanes);
  const VdacIntLanes weight =
      (1 + __builtin_convertvector(share, VdacIntLanes)) & plan->drawn;

#pragma GCC unroll 3
  for (guint i = 0; i < VDAC_N_CHANNELS; i++) {
    gint32 *column = channel_histogram (plan, strip, i) + cell->column;

    column[(gssize) top[i] * VDAC_STRIP] += weight[i];
    column[(gssize) bottom[i] * VDAC_STRIP] -= weight[i];
  }
}

/* Joins @span to @lit if the beam leaves no gap, and else starts afresh.
 * What is below the picture's @deepest is never lit, so that it is looked at.
 */
static inline void
light_span (const Plan *plan, Span *lit, Span span, VdacLanes deepest)
{
  const VdacIntLanes touches = (span.low <= lit->high + plan->beam) &
      (span.high >= lit->low - plan->beam);

  lit->low = vdac_lanes_max (deepest,
      vdac_lanes_select (
          touches, vdac_lanes_min (span.low, lit->low), span.low));
  lit->high = vdac_lanes_select (
      touches, vdac_lanes_max (span.high, lit->high), span.high);
}

/* Whether all of the cell at @position is picture. */
static gboolean
is_in_picture (const Plan *plan, double position)
{
  const VdacSweeps *sweeps = plan->sweeps;
  const gint64 n_lines = sweeps->n_lines;
  const double *starts = sweeps->line_starts;
  const double length = starts[n_lines] - starts[0];

  if (position < starts[0] || position >= starts[n_lines])
    position -= floor ((position - starts[0]) / length) * length;

  /* Lines are of one length but for jitter and jumps. */
  gint64 i = (gint64) ((position - starts[0]) / length * (double) n_lines);
  i = CLAMP (i, 0, n_lines - 1);
  i += (i + 1 < n_lines && position >= starts[i + 1]) -
      (i > 0 && position < starts[i]);
  return position - starts[i] >= sweeps->pictures[i].start &&
      position - starts[i] + plan->cell_samples <= sweeps->pictures[i].end;
}

/* Takes the @chosen cells of sweep @now, whose first is at @start. */
VDAC_VECTORISED static void
take_cells (const Plan *restrict plan, Strip *restrict strip,
    Batch *restrict batch, guint32 chosen, guint now, double start)
{
  const guint drawn = vdac_lanes_bits (plan->drawn);

  for (; chosen; chosen &= chosen - 1) {
    const guint i = batch->n_cells - 1 - __builtin_ctz (chosen);
    const Span span = batch->spans[i];
    Cell *cell = &batch->cells[i];
    VdacLanes *deepest = &strip->deepest[cell->column];

    if ((drawn & vdac_lanes_bits (span.low < *deepest)) &&
        is_in_picture (plan, start + i * plan->cell_samples))
      *deepest = vdac_lanes_min (span.low, *deepest);
    batch->reach.low = vdac_lanes_min (span.low, batch->reach.low);
    batch->reach.high = vdac_lanes_max (span.high, batch->reach.high);
    light_span (plan, &batch->lit[i], span, *deepest);
    if (now > 0) {
      if (!(drawn &
              vdac_lanes_bits ((span.low != cell->held.low) |
                  (span.high != cell->held.high))))
        continue;
      draw_cell (plan, strip, cell, now);
    }
    cell->held = span;
    cell->since = now;
  }
}

static gsize
batch_samples (const Plan *plan, guint n_cells)
{
  return (gsize) (n_cells * plan->cell_samples) + 3;
}

static void
stop_counting (const Plan *plan, const Strip *strip, Batch *batch)
{
  if (batch->counts)
    vdac_extent_add_levels (
        plan->sweeps->scan, strip->part, batch->reach.low, batch->reach.high);
  batch->counts = FALSE;
}

/* With a scan or without, so that the picture is the same. */
static void
forget_what_is_lit (const Plan *plan, const Strip *strip, Batch *batch)
{
  const VdacLanes far = (VdacLanes){ 0 } + G_MAXFLOAT;

  stop_counting (plan, strip, batch);
  batch->counts = plan->sweeps->scan && plan->draws_all;
  batch->reach = (Span){ far, -far };
  for (guint i = 0; i < batch->n_cells; i++)
    batch->lit[i] = batch->reach;
}

/* Sweep @index has the samples from @start to @end. */
static void
begin_sweep (const Plan *plan, const Strip *strip, Batch *batch, guint index,
    gsize start, gsize end)
{
  const VdacSweeps *sweeps = plan->sweeps;
  const VdacInterval *pictures = sweeps->pictures;

  if (index == 0 ||
      (pictures && index < sweeps->n_lines &&
          pictures[index].end - pictures[index].start >
              pictures[index - 1].end - pictures[index - 1].start))
    forget_what_is_lit (plan, strip, batch);
  if (!sweeps->scan ||
      (batch->counts && vdac_extent_counts (sweeps->scan, index, start, end)))
    return;
  stop_counting (plan, strip, batch);
  vdac_extent_add_piece (sweeps->scan, strip->part, index, start, end);
}

/* @first_cell counts from the screen's left edge. */
static void
add_batch (const Plan *plan, Strip *strip, Batch *batch, gsize first_cell)
{
  const VdacSweeps *sweeps = plan->sweeps;
  const double delay =
      sweeps->window.start + (double) first_cell * plan->cell_samples;
  const gsize n_samples = batch_samples (plan, batch->n_cells);
  const guint32 all = G_MAXUINT32 >> (CELLS_PER_BATCH - batch->n_cells);

  for (guint i = 0; i < sweeps->n_sweeps; i++) {
    const double next =
        sweeps->triggers[MIN (i + SWEEPS_AHEAD, sweeps->n_sweeps - 1)];
    const double start = sweeps->triggers[i] + delay, first = floor (start);
    const Cursor cursor = {
      .samples = fetch (sweeps, strip, (gint64) first, n_samples) +
          sweeps->first_channel,
      .position = (guint64) ((start - first) * (1ull << FRACTION_BITS)),
      /* Rounded up, so that no edge falls between this batch and the next. */
      .step = (guint64) (plan->cell_samples * (1ull << FRACTION_BITS)) + 2,
      .ahead = (gssize) (next - sweeps->triggers[i]) *
          (gssize) (sweeps->channels * sizeof (float)),
    };

    begin_sweep (plan, strip, batch, i, (gsize) MAX (first, 0),
        (gsize) MAX (first + (double) n_samples, 0));

    const guint32 news = measure_cells (plan, batch, &cursor) & all;
    const guint32 chosen = i % plan->key_step ? news : all;
    if (chosen)
      take_cells (plan, strip, batch, chosen, i, start);
  }
  stop_counting (plan, strip, batch);
  for (guint i = 0; i < batch->n_cells; i++)
    draw_cell (plan, strip, &batch->cells[i], sweeps->n_sweeps);
}

static void
add_strip (const Plan *plan, Strip *strip, int x)
{
  const gsize per_column = plan->cells_per_column;
  const gsize n_cells = MIN (VDAC_STRIP, plan->width - x) * per_column;
  Batch batch = { 0 };

  for (guint i = 0; i < VDAC_STRIP; i++)
    strip->deepest[i] = plan->floor;
  for (gsize done = 0; done < n_cells; done += batch.n_cells) {
    batch.n_cells = MIN (CELLS_PER_BATCH, n_cells - done);
    for (guint i = 0; i < batch.n_cells; i++)
      batch.cells[i] = (Cell){ .column = (int) ((done + i) / per_column) };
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
    const int row = rows_of (plan, strip->deepest[i])[channel] +
        plan->beam_rows - plan->guard_rows;

    if (strip->deepest[i][channel] < plan->floor[channel])
      vdac_trace_mark_undershoot (trace, x + i, (row + 1) / 2);
  }
}

static gsize
histogram_size (const Plan *plan)
{
  return (gsize) VDAC_N_CHANNELS * plan->n_rows * VDAC_STRIP;
}

static gsize
copy_size (const Plan *plan)
{
  return (batch_samples (plan, CELLS_PER_BATCH) + VDAC_N_LANES) *
      plan->sweeps->channels;
}

static void
draw_strips (gpointer data, guint part, guint n_parts)
{
  const Plan *plan = data;
  Strip strip = { .histogram = plan->histograms + part * histogram_size (plan),
    .copy = plan->copies + part * copy_size (plan),
    .part = part };

  for (int x = (int) part * VDAC_STRIP; x < plan->width;
       x += (int) n_parts * VDAC_STRIP) {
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
  plan->drawn[channel] = -1;
  plan->gain[channel] = (float) gain;
  plan->offset[channel] = (float) (plan->guard_rows - levels->end * gain -
      (plan->beam_rows - 1) / 2.0);
  plan->beam[channel] = (float) (plan->beam_rows / -gain);
  plan->floor[channel] =
      plan->sweeps->pictures ? plan->sweeps->floors[channel] : -INFINITY;
}

gboolean
vdac_sweeps_draw (const VdacSweeps *sweeps, VdacWorkers *workers)
{
  Plan plan = { .sweeps = sweeps };

  for (guint channel = 0; channel < VDAC_N_CHANNELS; channel++) {
    if (sweeps->traces[channel])
      plan_rows (&plan, channel);
  }
  if (plan.width == 0 || sweeps->n_sweeps == 0)
    return TRUE;

  const double span = sweeps->window.end - sweeps->window.start;
  const double cells = MIN (span, CELL_BUDGET / sweeps->n_sweeps);
  plan.cells_per_column = (guint) MAX (1, lround (cells / plan.width));
  plan.cell_samples = span / plan.width / plan.cells_per_column;
  plan.draws_all = vdac_lanes_bits (plan.drawn) ==
      (1u << vdac_video_channels (sweeps->channels)) - 1;
  plan.cell_weight =
      (float) (COLUMN_WEIGHT / plan.cells_per_column / sweeps->n_sweeps);
  plan.exposure =
      (float) (sweeps->exposure * SENSITIVITY * plan.beam_rows / COLUMN_WEIGHT);
  /* Odd, or lines that alternate would be seen on one side only. */
  plan.key_step = (MAX (sweeps->n_sweeps / KEY_SWEEPS, 1) - 1) | 1;

  const guint n_threads = vdac_workers_count (workers);
  plan.histograms = g_try_new0 (gint32, histogram_size (&plan) * n_threads);
  plan.copies = g_try_new0 (float, copy_size (&plan) * n_threads);

  const gboolean has_memory = plan.histograms && plan.copies;
  if (has_memory)
    vdac_workers_run (workers, draw_strips, &plan);
  g_free (plan.histograms);
  g_free (plan.copies);
  return has_memory;
}

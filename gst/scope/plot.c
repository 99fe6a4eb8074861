/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/plot.h"

#include "common/simd.h"
#include "scope/path.h"

#include <math.h>
#include <string.h>

/* The ways that join a frame's samples, and their dots. */
#define WAY_BUDGET 60000
#define DOT_BUDGET 400000
/* A dot is half as bright as can be with one part in this many of the time. */
#define SENSITIVITY 60000.0
#define CHUNK ((gsize) 128) /* samples */
#define BAND_LINES 32
#define BRIGHTEST 2e9f
#define BLUR_BLOCK (8 * VDAC_STRIP)
#define MOST_BLUR_REACH 24
#define BLUR_PER_BEAM 0.36
/* Dimmer than this, the skirt of a blurred dot is left dark. */
#define FAINTEST_BLUR 0.04f

struct _VdacPlot
{
  VdacTrace *trace;
  /* Of a grid, which has a dark border as wide as the blur's reach. */
  int width, height;
  int reach;
  float kernel[2 * MOST_BLUR_REACH + 1];
  guint32 *grids[VDAC_MAX_THREADS]; /* dark between frames, but for the first */
  VdacColumns *lit;                 /* in each row of their sum */
};

/* One coordinate, from the samples. */
typedef struct
{
  float factors[VDAC_N_CHANNELS], origin;
} Axis;

typedef struct
{
  VdacPlot *plot;
  const VdacShot *shot;
  Axis axes[VDAC_MAX_PROJECTIONS][2];
  guint n_projections;
  guint first_line, n_lines; /* counting from 0 */
  VdacBeam beam;
  float gain;
  VdacPath paths[VDAC_MAX_THREADS][VDAC_MAX_PROJECTIONS];
} Job;

/* The picture on one line. */
typedef struct
{
  const float *samples;
  gsize n;
} Line;

VdacPlot *
vdac_plot_new (VdacTrace *trace, double beam)
{
  VdacPlot *self = g_new0 (VdacPlot, 1);
  const double sigma = beam * BLUR_PER_BEAM;

  self->trace = trace;
  self->reach = (int) MIN (ceil (3 * sigma), MOST_BLUR_REACH);
  self->width = trace->rect.width + 2 * self->reach + VDAC_STRIP;
  self->height = trace->rect.height + 2 * self->reach;
  self->lit = g_new0 (VdacColumns, self->height);
  for (int i = -self->reach; i <= self->reach; i++)
    self->kernel[i + self->reach] = (float) exp (-i * i / (2 * sigma * sigma));
  return self;
}

void
vdac_plot_free (VdacPlot *self)
{
  for (guint i = 0; i < VDAC_MAX_THREADS; i++)
    g_free (self->grids[i]);
  g_free (self->lit);
  g_free (self);
}

/* Into a row for each video channel. Meanwhile what is @ahead is fetched. */
VDAC_VECTORISED static void
split_channels (float *restrict rows, const float *restrict samples, gsize n,
    gsize channels, gsize ahead)
{
  gsize i = 0;

  /* The last sample may have no fourth lane to read. */
  for (; i + VDAC_N_LANES < n; i += VDAC_N_LANES) {
    const float *at = samples + i * channels;
    const VdacLanes in[] = { vdac_lanes_load (at),
      vdac_lanes_load (at + channels), vdac_lanes_load (at + 2 * channels),
      vdac_lanes_load (at + 3 * channels) };
    VdacLanes out[VDAC_N_CHANNELS];

    __builtin_prefetch ((const void *) ((guintptr) at + ahead));
    vdac_lanes_transpose (in, out);
#pragma GCC unroll 3
    for (gsize c = 0; c < VDAC_N_CHANNELS; c++)
      memcpy (rows + c * CHUNK + i, &out[c], sizeof *out);
  }
  for (; i < n; i++) {
    for (gsize c = 0; c < VDAC_N_CHANNELS; c++)
      rows[c * CHUNK + i] = samples[i * channels + c];
  }
}

VDAC_VECTORISED static void
project (gint32 *restrict out, const float *restrict rows, gsize n, Axis axis)
{
  for (gsize i = 0; i < n; i++) {
    const float at = axis.origin + axis.factors[0] * rows[i] +
        axis.factors[1] * rows[CHUNK + i] +
        axis.factors[2] * rows[2 * CHUNK + i];
    const float above = at > -VDAC_PATH_REACH ? at : -VDAC_PATH_REACH;

    out[i] = (gint32) (above < VDAC_PATH_REACH ? above : VDAC_PATH_REACH);
  }
}

static Line
find_line (const VdacFrame *frame, guint index)
{
  gsize start, end;

  vdac_frame_picture_samples (frame, index, &start, &end);
  return (Line){ frame->samples + start * frame->channels, end - start };
}

static void
draw_line (Job *job, guint part, const VdacGrid *grid, guint index, guint times)
{
  const VdacFrame *frame = job->shot->frame;
  const Line line = find_line (frame, index);
  const gsize ahead =
      (gsize) frame->line_samples * frame->channels * sizeof (float);
  const VdacBeam beam = { job->beam.weight * times, job->beam.most_ways * times,
    job->beam.most_dots * times };
  VdacPath *paths = job->paths[part];
  float rows[VDAC_N_CHANNELS * CHUNK];

  for (gsize done = 0; done < line.n; done += CHUNK) {
    const gsize n = MIN (CHUNK, line.n - done);

    split_channels (
        rows, line.samples + done * frame->channels, n, frame->channels, ahead);
    for (guint i = 0; i < job->n_projections; i++) {
      project (paths[i].x + done, rows, n, job->axes[i][0]);
      project (paths[i].y + done, rows, n, job->axes[i][1]);
    }
  }
  for (guint i = 0; line.n > 0 && i < job->n_projections; i++) {
    paths[i].n = line.n;
    vdac_path_draw (&paths[i], grid, &beam, index / times);
  }
}

static gboolean
same_lines (const VdacFrame *frame, guint first, guint second)
{
  const Line a = find_line (frame, first), b = find_line (frame, second);

  return a.n == b.n &&
      memcmp (a.samples, b.samples, a.n * frame->channels * sizeof (float)) ==
      0;
}

/* A line that repeats, as in a test pattern, is drawn once and brighter. */
static void
draw_band (Job *job, guint part, const VdacGrid *grid, guint index, guint end)
{
  while (index < end) {
    guint times = 1;

    while (index + times < end &&
        same_lines (job->shot->frame, index, index + times))
      times++;
    if (job->shot->scan)
      vdac_extent_add_line (job->shot->scan, part, index);
    /* The first may be a line that does not count. */
    if (job->shot->scan && times > 1)
      vdac_extent_add_line (job->shot->scan, part, index + times - 1);
    draw_line (job, part, grid, index, times);
    index += times;
  }
}

static void
draw_lines (gpointer data, guint part, guint n_parts)
{
  Job *job = data;
  const VdacPlot *self = job->plot;
  const VdacGrid grid = {
    .cells = self->grids[part] + (gsize) self->reach * (self->width + 1),
    .width = self->trace->rect.width,
    .height = self->trace->rect.height,
    .stride = self->width,
  };

  if (part == 0)
    memset (self->grids[0], 0, sizeof (guint32) * self->width * self->height);
  /* In bands, so that the threads share a busy part of the picture. */
  for (guint i = part * BAND_LINES; i < job->n_lines; i += n_parts * BAND_LINES)
    draw_band (job, part, &grid, job->first_line + i,
        job->first_line + MIN (i + BAND_LINES, job->n_lines));
}

VDAC_VECTORISED static void
move_light (guint32 *restrict sum, guint32 *restrict row, gsize n)
{
  for (gsize i = 0; i < n; i++) {
    sum[i] += row[i];
    row[i] = 0;
  }
}

VDAC_VECTORISED static VdacColumns
find_light (const guint32 *row, int n)
{
  int start = n, end = 0;

  for (int i = 0; i < n; i++) {
    const int lit = -(row[i] != 0);

    start = MIN (start, i | (~lit & G_MAXINT));
    end = MAX (end, (i + 1) & lit);
  }
  return (VdacColumns){ start, end };
}

static void
add_grids (gpointer data, guint part, guint n_parts)
{
  const VdacPlot *self = ((const Job *) data)->plot;

  for (gsize y = (gsize) self->height * part / n_parts;
       y < (gsize) self->height * (part + 1) / n_parts; y++) {
    guint32 *sum = self->grids[0] + y * self->width;

    for (guint i = 1; i < n_parts; i++)
      move_light (sum, self->grids[i] + y * self->width, self->width);
    self->lit[y] = find_light (sum, self->width);
  }
}

/* The beam is round, and blooms where it dwells. */
VDAC_VECTORISED static void
blur_block (const VdacPlot *self, int x, int y, int n, float faintest,
    gint32 *restrict dwell)
{
  const int n_taps = 2 * self->reach + 1;
  float column[BLUR_BLOCK + 2 * MOST_BLUR_REACH] = { 0 };
  float sum[BLUR_BLOCK] = { 0 };

  for (int tap = 0; tap < n_taps; tap++) {
    const guint32 *row = self->grids[0] + (gsize) (y + tap) * self->width + x;
    for (int i = 0; i < n + n_taps - 1; i++)
      column[i] += self->kernel[tap] * (float) (gint32) row[i];
  }
  for (int tap = 0; tap < n_taps; tap++) {
    for (int i = 0; i < n; i++)
      sum[i] += self->kernel[tap] * column[i + tap];
  }

  const guint32 *centre = self->grids[0] +
      (gsize) (y + self->reach) * self->width + x + self->reach;
  for (int i = 0; i < n; i++) {
    const gint32 blurred = (gint32) MIN (sum[i], BRIGHTEST);
    dwell[i] = blurred & -((sum[i] >= faintest) | (centre[i] > 0));
  }
}

/* Only the strips that light can reach. */
static void
expose_row (const Job *job, int y)
{
  const VdacPlot *self = job->plot;
  int start = G_MAXINT, end = 0;
  gint32 dwell[BLUR_BLOCK];

  for (int i = y; i <= y + 2 * self->reach; i++) {
    start = MIN (start, self->lit[i].start);
    end = MAX (end, self->lit[i].end);
  }
  start = GST_ROUND_DOWN_N (MAX (start - 2 * self->reach, 0), VDAC_STRIP);
  end = GST_ROUND_UP_N (MIN (end, self->trace->rect.width), VDAC_STRIP);

  for (int x = start; x < end; x += BLUR_BLOCK) {
    const int n = MIN (BLUR_BLOCK, end - x);

    blur_block (self, x, y, n, FAINTEST_BLUR / job->gain, dwell);
    for (int i = 0; i < n; i += VDAC_STRIP)
      vdac_trace_expose (
          self->trace, x + i, y, dwell + i, dwell + i, job->gain);
  }
}

static void
expose_rows (gpointer data, guint part, guint n_parts)
{
  const Job *job = data;
  const guint height = job->plot->trace->rect.height;

  for (guint y = height * part / n_parts; y < height * (part + 1) / n_parts;
       y++)
    expose_row (job, (int) y);
}

static Axis
make_axis (const VdacScopeSignal *signal, const VdacFrame *frame,
    const double per_mv[VDAC_N_CHANNELS], double origin)
{
  Axis axis;

  for (guint i = 0; i < VDAC_N_CHANNELS; i++) {
    axis.factors[i] = (float) (per_mv[i] * signal->mv_per_unit);
    origin -= axis.factors[i] * vdac_scope_signal_zero (signal, frame, i);
  }
  axis.origin = (float) origin;
  return axis;
}

static gboolean
prepare_threads (Job *job, guint n_threads, guint n_projections)
{
  VdacPlot *self = job->plot;

  for (guint i = 0; i < n_threads; i++) {
    if (!self->grids[i])
      self->grids[i] = g_try_new0 (guint32, (gsize) self->width * self->height);
    for (guint k = 0; k < n_projections; k++) {
      if (!self->grids[i] ||
          !vdac_path_init (
              &job->paths[i][k], (gsize) job->shot->frame->line_samples + 2))
        return FALSE;
    }
  }
  return TRUE;
}

gboolean
vdac_plot_draw (VdacPlot *self, const VdacScene *scene, const VdacShot *shot,
    const VdacProjection *projections, guint n_projections)
{
  const guint line = scene->display.line;
  const guint n_threads = vdac_workers_count (shot->workers);
  Job job = {
    .plot = self,
    .shot = shot,
    .n_projections = n_projections,
    .first_line = line ? line - 1 : 0,
    .n_lines = line ? 1 : shot->frame->n_lines,
  };
  const double n_samples = job.n_lines * shot->frame->line_samples;
  const guint n_paths = MAX (job.n_lines * n_projections, 1);

  for (guint i = 0; i < n_projections; i++) {
    const VdacProjection *p = &projections[i];

    job.axes[i][0] = make_axis (&scene->signal, shot->frame, p->x, p->origin_x);
    job.axes[i][1] = make_axis (&scene->signal, shot->frame, p->y, p->origin_y);
  }
  job.beam = (VdacBeam){
    /* All the weight of a frame must fit one pixel. */
    .weight = (guint32) MAX (1, G_MAXINT32 / (8 * n_samples)),
    .most_ways = WAY_BUDGET / n_paths + 1,
    .most_dots = DOT_BUDGET / n_paths + 1,
  };
  job.gain = (float) (shot->exposure * MIN (SENSITIVITY, 20 * n_samples) /
      (n_samples * job.beam.weight));

  const gboolean is_prepared = prepare_threads (&job, n_threads, n_projections);
  if (is_prepared) {
    vdac_workers_run (shot->workers, draw_lines, &job);
    vdac_workers_run (shot->workers, add_grids, &job);
    vdac_workers_run (shot->workers, expose_rows, &job);
  }
  for (guint i = 0; i < n_threads; i++) {
    for (guint k = 0; k < n_projections; k++)
      vdac_path_clear (&job.paths[i][k]);
  }
  return is_prepared;
}

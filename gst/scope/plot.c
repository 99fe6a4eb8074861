/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/plot.h"

#include "common/simd.h"
#include "scope/path.h"

#include <math.h>
#include <string.h>

/* The dots that join a frame's samples. A picture so busy that it needs more
 * has them further apart, and each line fills in others. */
#define DOT_BUDGET 3000000
/* A dot is half as bright as can be with one part in this many of the time. */
#define SENSITIVITY 60000.0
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
  guint32 *grids[VDAC_MAX_THREADS];
};

typedef struct
{
  VdacPlot *plot;
  const VdacShot *shot;
  const VdacProjection *projections;
  guint n_projections;
  guint first_line, n_lines; /* counting from 0 */
  guint32 weight; /* of a sample; the way to the next has as much again */
  float gain;
} Job;

VdacPlot *
vdac_plot_new (VdacTrace *trace, double beam)
{
  VdacPlot *self = g_new0 (VdacPlot, 1);
  const double sigma = beam * BLUR_PER_BEAM;

  self->trace = trace;
  self->reach = (int) MIN (ceil (3 * sigma), MOST_BLUR_REACH);
  self->width = trace->rect.width + 2 * self->reach + VDAC_STRIP;
  self->height = trace->rect.height + 2 * self->reach;
  for (int i = -self->reach; i <= self->reach; i++)
    self->kernel[i + self->reach] = (float) exp (-i * i / (2 * sigma * sigma));
  return self;
}

void
vdac_plot_free (VdacPlot *self)
{
  for (guint i = 0; i < VDAC_MAX_THREADS; i++)
    g_free (self->grids[i]);
  g_free (self);
}

/* One coordinate of each sample. What is off the screen stays at its edge. */
VDAC_VECTORISED static void
project (gint32 *restrict out, const float *samples, gsize n,
    const float factors[VDAC_N_CHANNELS], float origin, float last)
{
  const float a = factors[0], b = factors[1], c = factors[2];

  for (gsize i = 0; i < n; i++) {
    const float at = origin + a * samples[3 * i] + b * samples[3 * i + 1] +
        c * samples[3 * i + 2];
    const float inside = at > 0 ? at : 0;
    out[i] = (gint32) (inside < last ? inside : last);
  }
}

static void
project_axis (const Job *job, gint32 *out, const float *samples, gsize n,
    const double per_mv[VDAC_N_CHANNELS], double origin, int size)
{
  const double mv = vdac_scope_signal_mv_per_unit (&job->shot->scene->signal);
  float factors[VDAC_N_CHANNELS];

  for (guint i = 0; i < VDAC_N_CHANNELS; i++) {
    factors[i] = (float) (per_mv[i] * mv);
    origin -= factors[i] * job->shot->frame->levels[i].blanking;
  }
  project (out, samples, n, factors, (float) origin, (float) (size - 1));
}

static void
draw_line (const Job *job, guint32 *grid, VdacPath *path, guint line)
{
  const VdacFrame *frame = job->shot->frame;
  const VdacRect *rect = &job->plot->trace->rect;
  gsize start, end;

  vdac_frame_picture_samples (frame, line, &start, &end);
  for (guint i = 0; end > start && i < job->n_projections; i++) {
    const VdacProjection *p = &job->projections[i];
    const float *samples = frame->samples + start * VDAC_N_CHANNELS;

    path->n = end - start;
    project_axis (
        job, path->x, samples, path->n, p->x, p->origin_x, rect->width);
    project_axis (
        job, path->y, samples, path->n, p->y, p->origin_y, rect->height);
    vdac_path_draw (path, grid, job->plot->width, job->weight,
        DOT_BUDGET / job->n_lines / job->n_projections + 1, line);
  }
}

static void
draw_lines (gpointer data, guint part, guint n_parts)
{
  const Job *job = data;
  VdacPlot *self = job->plot;
  const gsize size = (gsize) self->width * self->height;
  VdacPath path;

  vdac_path_init (&path, (gsize) job->shot->frame->line_samples + 2);
  if (!self->grids[part])
    self->grids[part] = g_new (guint32, size);
  memset (self->grids[part], 0, size * sizeof (guint32));
  for (guint i = part; i < job->n_lines; i += n_parts)
    draw_line (job, self->grids[part] + self->reach * (self->width + 1), &path,
        job->first_line + i);
  vdac_path_clear (&path);
}

VDAC_VECTORISED static void
add_grid (guint32 *restrict sum, const guint32 *grid, gsize n)
{
  for (gsize i = 0; i < n; i++)
    sum[i] += grid[i];
}

/* The beam is round, and blooms where it dwells. */
VDAC_VECTORISED static void
blur_strip (
    const VdacPlot *self, int x, int y, float faintest, gint32 *restrict dwell)
{
  const int n_taps = 2 * self->reach + 1;
  float column[VDAC_STRIP + 2 * MOST_BLUR_REACH] = { 0 };
  float sum[VDAC_STRIP] = { 0 };

  for (int tap = 0; tap < n_taps; tap++) {
    const guint32 *row = self->grids[0] + (gsize) (y + tap) * self->width + x;
    for (int i = 0; i < VDAC_STRIP + n_taps - 1; i++)
      column[i] += self->kernel[tap] * (float) (gint32) row[i];
  }
  for (int tap = 0; tap < n_taps; tap++) {
    for (int i = 0; i < VDAC_STRIP; i++)
      sum[i] += self->kernel[tap] * column[i + tap];
  }

  const guint32 *centre = self->grids[0] +
      (gsize) (y + self->reach) * self->width + x + self->reach;
  for (int i = 0; i < VDAC_STRIP; i++) {
    const gint32 blurred = (gint32) sum[i];
    dwell[i] = blurred & -((sum[i] >= faintest) | (centre[i] > 0));
  }
}

static void
expose_rows (gpointer data, guint part, guint n_parts)
{
  const Job *job = data;
  VdacTrace *trace = job->plot->trace;
  gint32 dwell[VDAC_STRIP];

  for (int y = (int) part; y < trace->rect.height; y += (int) n_parts) {
    for (int x = 0; x < trace->rect.width; x += VDAC_STRIP) {
      blur_strip (job->plot, x, y, FAINTEST_BLUR / job->gain, dwell);
      vdac_trace_expose (trace, x, y, dwell, dwell, job->gain);
    }
  }
}

void
vdac_plot_draw (VdacPlot *self, const VdacShot *shot,
    const VdacProjection *projections, guint n_projections)
{
  const guint line = shot->scene->display.line;
  Job job = {
    .plot = self,
    .shot = shot,
    .projections = projections,
    .n_projections = n_projections,
    .first_line = line ? line - 1 : 0,
    .n_lines = line ? 1 : shot->frame->n_lines,
  };
  const double n_samples = job.n_lines * shot->frame->line_samples;

  /* All the weight of a frame must fit one pixel. */
  job.weight = (guint32) MAX (1, G_MAXINT32 / (8 * n_samples));
  job.gain = (float) (shot->exposure * MIN (SENSITIVITY, 20 * n_samples) /
      (n_samples * job.weight));

  vdac_workers_run (shot->workers, draw_lines, &job);
  for (guint i = 1; i < vdac_workers_count (shot->workers); i++)
    add_grid (
        self->grids[0], self->grids[i], (gsize) self->width * self->height);
  vdac_workers_run (shot->workers, expose_rows, &job);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/path.h"

#include "common/simd.h"

#include <math.h>
#include <string.h>

/* So many points in one place are drawn at once. */
#define RUN 16

gboolean
vdac_path_init (VdacPath *self, gsize most_points)
{
  gint32 *arrays = g_try_new (gint32, 4 * most_points);

  *self = (VdacPath){ .x = arrays };
  if (!arrays)
    return FALSE;
  self->y = arrays + most_points;
  self->cells = arrays + 2 * most_points;
  self->ways = (guint32 *) arrays + 3 * most_points;
  return TRUE;
}

void
vdac_path_clear (VdacPath *self)
{
  g_clear_pointer (&self->x, g_free);
}

/* Returns the number of ways. */
VDAC_VECTORISED static guint
locate_points (gint32 *restrict cells, const gint32 *x, const gint32 *y,
    gsize n, VdacGrid grid)
{
  guint n_ways = 0;

  for (gsize i = 0; i < n; i++)
    cells[i] = MIN (MAX (y[i], 0), grid.height - 1) * grid.stride +
        MIN (MAX (x[i], 0), grid.width - 1);
  for (gsize i = 1; i < n; i++)
    n_ways += cells[i] != cells[i - 1];
  return n_ways;
}

/* Within a run that moves nothing branches on the data: on a grainy picture
 * every such branch would be guessed wrong. */
static inline __attribute__ ((always_inline)) void
draw_points (const VdacPath *self, guint32 *restrict grid, guint32 weight,
    gboolean lists_ways)
{
  const gint32 *restrict cells = self->cells;
  guint32 *restrict ways = self->ways;
  const gsize n = self->n;

  grid[cells[0]] += weight;
  for (gsize start = 1; start < n; start += RUN) {
    if (start + RUN <= n &&
        memcmp (cells + start, cells + start - 1, RUN * sizeof *cells) == 0) {
      grid[cells[start]] += RUN * weight;
      continue;
    }
#pragma GCC unroll 4
    for (gsize i = start; i < MIN (start + RUN, n); i++) {
      grid[cells[i]] += weight;
      if (lists_ways) {
        *ways = (guint32) i;
        ways += cells[i] != cells[i - 1];
      }
    }
  }
}

/* In pixels, of the way to @point. */
static int
way_length (const VdacPath *self, guint32 point)
{
  return MAX (ABS (self->x[point] - self->x[point - 1]),
      ABS (self->y[point] - self->y[point - 1]));
}

/* Narrows [*@first, *@end) to the steps from @from that are on the grid. */
static void
clip_steps (int from, int to, int length, int size, int *first, int *end)
{
  if (MIN (from, to) >= 0 && MAX (from, to) < size)
    return;
  if (from == to) {
    *end = 0;
    return;
  }

  const double a = (double) length * -from / (to - from);
  const double b = (double) length * (size - 1 - from) / (to - from);
  *first = (int) CLAMP (ceil (MIN (a, b)), *first, length);
  *end = (int) CLAMP (floor (MAX (a, b)) + 1, 0, *end);
}

/* The first dot is @skip pixels along. Returns the same for the next way. */
static int
draw_way (const VdacPath *self, guint32 point, const VdacGrid *grid,
    float weight, int pitch, int skip)
{
  const int x0 = self->x[point - 1], x1 = self->x[point];
  const int y0 = self->y[point - 1], y1 = self->y[point];
  const int length = way_length (self, point);
  int step = 0, end = length;

  clip_steps (x0, x1, length, grid->width, &step, &end);
  clip_steps (y0, y1, length, grid->height, &step, &end);
  if (step >= end)
    return skip;

  const double per_step = 1.0 / length;
  const guint32 share = 1 + (guint32) (weight * MIN (pitch * per_step, 1));
  /* In 32.32 bits. */
  const double one = 4294967296.0;
  const gint64 dx = (gint64) ((x1 - x0) * per_step * one);
  const gint64 dy = (gint64) ((y1 - y0) * per_step * one);
  guint32 *const cells = grid->cells;
  const gint64 stride = grid->stride;

  step += skip;
  gint64 x = (gint64) ((x0 + 0.5) * one) + step * dx;
  gint64 y = (gint64) ((y0 + 0.5) * one) + step * dy;
  for (; step < end; step += pitch, x += pitch * dx, y += pitch * dy)
    cells[(y >> 32) * stride + (x >> 32)] += share;
  return step - end;
}

void
vdac_path_draw (
    VdacPath *self, const VdacGrid *grid, const VdacBeam *beam, guint turn)
{
  const guint n_ways =
      locate_points (self->cells, self->x, self->y, self->n, *grid);
  const guint every = n_ways / beam->most_ways + 1;
  const int longest = MAX (grid->width, grid->height);
  guint64 length = 0;

  if (turn % every != 0) {
    draw_points (self, grid->cells, beam->weight, FALSE);
    return;
  }
  draw_points (self, grid->cells, beam->weight, TRUE);
  for (guint i = 0; i < n_ways; i++)
    length += MIN (way_length (self, self->ways[i]), longest);

  const int pitch = (int) (length / every / beam->most_dots + 1);
  int skip = (int) (turn / every % pitch);
  for (guint i = 0; i < n_ways; i++)
    skip = draw_way (self, self->ways[i], grid,
        (float) beam->weight * (float) every, pitch, skip);
}

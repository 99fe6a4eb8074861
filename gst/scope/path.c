/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/path.h"

#include "common/simd.h"

#include <string.h>

#define FRACTION_BITS 16
#define ONE_DOT (1 << FRACTION_BITS)

void
vdac_path_init (VdacPath *self, gsize most_points)
{
  *self = (VdacPath){
    .x = g_new (gint32, most_points),
    .y = g_new (gint32, most_points),
    .lengths = g_new (guint32, most_points),
    .starts = g_new (guint32, most_points),
    .shares = g_new (guint32, most_points),
    .slopes_x = g_new (float, most_points),
    .slopes_y = g_new (float, most_points),
  };
}

void
vdac_path_clear (VdacPath *self)
{
  g_free (self->x);
  g_free (self->y);
  g_free (self->lengths);
  g_free (self->starts);
  g_free (self->shares);
  g_free (self->slopes_x);
  g_free (self->slopes_y);
  g_free (self->ways);
}

/* Adds each point's weight, and then drops those that repeat the one before. */
static void
draw_points (VdacPath *self, guint32 *restrict grid, int stride, guint32 weight)
{
  gint32 *x = self->x, *y = self->y;
  const gsize n = self->n;
  gsize n_kept = 0;
  int last = -1;

  for (gsize i = 0; i < n; i++) {
    const int at = y[i] * stride + x[i];

    grid[at] += weight;
    x[n_kept] = x[i];
    y[n_kept] = y[i];
    n_kept += at != last;
    last = at;
  }
  self->n = n_kept;
}

/* Sets the lengths in pixels, and returns their sum. */
VDAC_VECTORISED static guint64
measure_ways (
    guint32 *restrict lengths, const gint32 *x, const gint32 *y, gsize n_ways)
{
  guint64 sum = 0;

  for (gsize i = 0; i < n_ways; i++) {
    lengths[i] = MAX (ABS (x[i + 1] - x[i]), ABS (y[i + 1] - y[i]));
    sum += lengths[i];
  }
  return sum;
}

/* Turns the lengths into dots. The results are parameters, since gcc heeds
 * restrict only there. */
VDAC_VECTORISED static void
shape_ways (const VdacPath *self, gint32 *restrict lengths,
    gint32 *restrict shares, float *restrict slopes_x, float *restrict slopes_y,
    gint32 per_pixel, float weight)
{
  const gint32 *x = self->x, *y = self->y;
  const gsize n_ways = self->n - 1;

  for (gsize i = 0; i < n_ways; i++) {
    const gint32 length = lengths[i] * per_pixel;
    const float inverse = 1 / (float) length;
    const gint32 lit = MIN (length, ONE_DOT);

    lengths[i] = length;
    slopes_x[i] = (float) (x[i + 1] - x[i]) * inverse;
    slopes_y[i] = (float) (y[i + 1] - y[i]) * inverse;
    shares[i] = 1 + (gint32) (weight * (float) lit * inverse);
  }
}

static gsize
first_dot (guint64 distance)
{
  return (distance + ONE_DOT - 1) >> FRACTION_BITS;
}

static void
reserve_dots (VdacPath *self, gsize n)
{
  if (n > self->n_ways) {
    g_free (self->ways);
    self->ways = g_new (guint32, n);
    self->n_ways = n;
  }
  memset (self->ways, 0, n * sizeof *self->ways);
}

/* Of the ways that start before the same dot, the last is the one it is on. */
static void
mark_ways (const VdacPath *self, guint64 distance)
{
  for (gsize i = 0; i + 1 < self->n; i++) {
    self->ways[first_dot (distance)] = (guint32) i;
    self->starts[i] = (guint32) distance;
    distance += self->lengths[i];
  }
}

static void
draw_dots (const VdacPath *self, guint32 *restrict grid, int stride,
    gsize first, gsize end)
{
  guint32 i = 0;

  for (gsize dot = first; dot < end; dot++) {
    i = MAX (i, self->ways[dot]);

    const float along =
        (float) (gint32) ((guint32) (dot << FRACTION_BITS) - self->starts[i]);
    const int x = (int) ((float) self->x[i] + 0.5f + along * self->slopes_x[i]);
    const int y = (int) ((float) self->y[i] + 0.5f + along * self->slopes_y[i]);
    grid[y * stride + x] += self->shares[i];
  }
}

void
vdac_path_draw (VdacPath *self, guint32 *grid, int stride, guint32 weight,
    guint most_dots, guint turn)
{
  draw_points (self, grid, stride, weight);

  const guint64 length =
      measure_ways (self->lengths, self->x, self->y, self->n - 1);
  const guint pitch = (guint) MIN (length / most_dots + 1, ONE_DOT);
  const guint per_pixel = ONE_DOT / pitch;
  const guint64 start = (guint64) (turn % pitch) * per_pixel;
  const gsize end_dot = first_dot (start + length * per_pixel);

  shape_ways (self, (gint32 *) self->lengths, (gint32 *) self->shares,
      self->slopes_x, self->slopes_y, (gint32) per_pixel, (float) weight);
  reserve_dots (self, end_dot + 1);
  mark_ways (self, start);
  draw_dots (self, grid, stride, first_dot (start), end_dot);
}

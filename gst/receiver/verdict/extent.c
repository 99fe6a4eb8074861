/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/extent.h"

#include "receiver/verdict/lineprobe.h"

#define SAMPLES_PER_LOOK 600000
/* On a rough signal, this part of the lines may reach further by chance. */
#define OUTLIERS 0.05

/* The line on which vertical sync @field starts, or its half line. A design may
 * switch V anywhere in a line. */
static double
sync_start (const VdacFrame *frame, guint field)
{
  const double start = frame->vertical_syncs[field].start;
  const double first = frame->vertical_syncs[0].start;

  return round (first) + round ((start - first) * 2) / 2;
}

/* The first line with signal from @from on, by @step, before @end; else NaN.
 * Lines wrap round. */
static double
find_lit_line (VdacLineProbe *probe, int from, int end, int step)
{
  const int n_lines = (int) probe->inquiry->frame->n_lines;
  const int run = probe->is_rough ? 3 : 1;
  int n_lit = 0;

  for (int i = from; (end - i) * step > 0; i += step) {
    n_lit =
        vdac_line_probe_is_lit (probe, (i + n_lines) % n_lines) ? n_lit + 1 : 0;
    if (n_lit == run)
      return i - (run - 1) * step;
  }
  return NAN;
}

static void
find_rows (VdacLineProbe *probe, VdacExtent *extent)
{
  const VdacFrame *frame = probe->inquiry->frame;

  for (guint f = 0; f < frame->n_vertical_syncs && !frame->partial; f++) {
    const int field = (int) (frame->n_lines / frame->n_vertical_syncs);
    const double start = sync_start (frame, f);
    const int line = (int) floor (start);
    const double first = find_lit_line (probe, line, line + field, 1);

    if (isnan (first))
      continue;
    extent->after[f] = first - start;
    extent->before[f] =
        start - 1 - find_lit_line (probe, line - 1, line - 1 - field, -1);
  }
}

static int
compare_edges (gconstpointer a, gconstpointer b)
{
  const double x = ((const VdacPictureEdge *) a)->at;
  const double y = ((const VdacPictureEdge *) b)->at;

  return (x > y) - (x < y);
}

/* @side is -1 for the left and 1 for the right. */
static VdacPictureEdge
find_side (VdacLineProbe *probe, int side, guint first, guint step)
{
  const VdacFrame *frame = probe->inquiry->frame;
  g_autoptr (GArray) edges =
      g_array_new (FALSE, FALSE, sizeof (VdacPictureEdge));
  double outermost = NAN;

  for (guint i = first; i < frame->n_lines; i += step) {
    /* Nothing within the outermost edge so far can matter. */
    const VdacPictureEdge edge = vdac_line_probe_find_edge (
        probe, i, side, probe->is_rough ? NAN : outermost);

    if (!isnan (edge.at) &&
        (probe->is_rough || !((edge.at - outermost) * side <= 0))) {
      outermost = edge.at;
      g_array_append_val (edges, edge);
    }
  }
  if (edges->len == 0)
    return (VdacPictureEdge){ NAN, NAN };
  g_array_sort (edges, compare_edges);

  const guint skip = probe->is_rough ? (guint) (OUTLIERS * edges->len) : 0;
  return g_array_index (
      edges, VdacPictureEdge, side < 0 ? skip : edges->len - 1 - skip);
}

VdacExtent
vdac_extent_find (const VdacInquiry *self, double unrest)
{
  const VdacFrame *frame = self->frame;
  const double samples = frame->n_lines * frame->line_samples;
  const guint longest = frame->n_lines / 100 + 1;
  const guint step = MIN ((guint) ceil (samples / SAMPLES_PER_LOOK), longest);
  const guint first =
      (guint) fmod (round ((double) frame->offset / samples), step);
  VdacExtent extent = { .before = { NAN, NAN }, .after = { NAN, NAN } };
  VdacLineProbe probe;

  vdac_line_probe_init (&probe, self, unrest);
  find_rows (&probe, &extent);

  const VdacPictureEdge left = find_side (&probe, -1, first, step);
  const VdacPictureEdge right =
      isnan (left.at) ? left : find_side (&probe, 1, first, step);
  extent.left = isnan (right.at) ? NAN : left.at;
  extent.right = right.at;
  extent.blur = MAX (left.blur, right.blur) + 2 * unrest / self->white;
  extent.is_everywhere = left.at < probe.span.start + 1 &&
      right.at > probe.span.end - 1 && self->raster &&
      left.at < (self->raster->picture_start - 3) * self->pixel;
  return extent;
}

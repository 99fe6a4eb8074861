/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/profile.h"

#include "receiver/verdict/content.h"
#include "receiver/verdict/series.h"

#define BRIGHT_LINES 24 /* are tried, for those that end bright */

/* Each line is taken from @start samples after its 0H, less its clamp. */
static void
average_lines (const VdacInquiry *self, guint channel, const guint *lines,
    guint n_lines, double start, VdacProfile *p)
{
  const VdacFrame *frame = self->frame;

  p->pitch = ceil (frame->line_samples / VDAC_PROFILE_BINS);
  p->n = (guint) (frame->line_samples / p->pitch);
  memset (p->y, 0, p->n * sizeof p->y[0]);
  for (guint k = 0; k < n_lines; k++) {
    const double at = MAX (round (frame->line_starts[lines[k]] + start), 0);
    const gsize pitch = (gsize) p->pitch, first = (gsize) at;
    const gsize n =
        MIN (p->n * pitch, frame->n_samples - MIN (first, frame->n_samples));
    const float *v = frame->samples + first * frame->channels + channel;
    const float clamp = frame->clamps[channel][lines[k]];
    const float share = 1.0f / (float) (n_lines * pitch);

    for (gsize bin = 0; bin < n / pitch; bin++) {
      for (gsize i = bin * pitch; i < (bin + 1) * pitch; i++)
        p->y[bin] += (v[i * frame->channels] - clamp) * share;
    }
  }
}

/* Finds the steepest step of that @sign within @reach of bin @near, and widens
 * the guard by how many bins it takes. Its height is not known, since echoes
 * add to it. */
static double
find_edge (VdacProfile *p, double near, double reach, double sign)
{
  const guint first = (guint) CLAMP (near - reach, 1, p->n - 1);
  const guint end = (guint) CLAMP (near + reach, first + 1, p->n);
  double steepest = G_MINDOUBLE, rest = 0;
  guint at = first;

  for (guint i = first; i < end; i++) {
    if (sign * (p->y[i] - p->y[i - 1]) > steepest) {
      steepest = sign * (p->y[i] - p->y[i - 1]);
      at = i;
    }
  }
  for (int side = -1; side <= 1; side += 2) {
    for (guint i = at + side; i > 0 && i < p->n; i += side) {
      const double share = sign * (p->y[i] - p->y[i - 1]) / steepest;

      /* An edge that swings back at once is not sharp either. */
      if (share < -0.08 && side > 0)
        rest += 0.1;
      if (share < 0.08)
        break;
      rest += MIN (share, 1);
    }
  }
  p->guard = MAX (p->guard, VDAC_SHARP_GUARD + 2 * rest);
  return at;
}

/* From an edge of @step at @start. */
static void
add_flat (VdacProfile *p, double step, double start, double end)
{
  const VdacInterval flat = { ceil (start + p->guard),
    floor (MIN (end - p->guard, p->n)) };

  if (flat.end - flat.start < 3)
    return;
  p->edges[p->n_flats] = start;
  p->steps[p->n_flats] = step;
  p->flats[p->n_flats++] = flat;
}

/* The median of the steps from bin to bin leaves out those of the echo. */
static void
measure_noise (VdacProfile *p)
{
  const VdacInterval flat = p->flats[p->n_flats - 1];
  double steps[63];
  const guint n = (guint) MIN (flat.end - flat.start - 1, G_N_ELEMENTS (steps));
  const float *y = p->y + (guint) flat.end - n - 1;

  for (guint i = 0; i < n; i++)
    steps[i] = y[i + 1] - y[i];
  p->noise = pow (vdac_deviation_of_steps (steps, n), 2);
}

static double
step_at (const VdacProfile *p, double at, double width)
{
  return vdac_profile_mean (p, at + 0.05 * width, at + 0.2 * width) -
      vdac_profile_mean (p, at - 0.2 * width, at - 0.05 * width);
}

/* An echo moves the levels by which the separator tells tri-level sync, but
 * leaves the steps: its last fall is like its first. */
static gboolean
falls_twice (const VdacProfile *p, double fall, double rise)
{
  const double width = rise - fall, first = step_at (p, fall, width);

  return step_at (p, rise + width, width) < 0.6 * first &&
      step_at (p, rise, width) > -1.5 * first;
}

static void
profile_sync (
    const VdacInquiry *self, const VdacBlankLines *blank, VdacProfile *p)
{
  const VdacFrame *frame = self->frame;
  const double lead = (frame->tri_level ? 1.5 : 0.5) * frame->sync_samples;
  const double amplitude = frame->levels[0].sync_amplitude;

  average_lines (self, 0, blank->lines, blank->n, -lead, p);

  const double width = frame->sync_samples / p->pitch;
  const double fall = find_edge (p, width / 2, width / 2, -1);
  const double rise = find_edge (p, fall + width, width / 2, 1);
  const gboolean tri_level = frame->tri_level || falls_twice (p, fall, rise);
  const double end =
      tri_level ? find_edge (p, rise + width, width / 2, -1) : rise;

  add_flat (p, -amplitude, fall, rise);
  if (tri_level)
    add_flat (p, 2 * amplitude, rise, end);
  p->n_pulses = p->n_flats;
  add_flat (p, tri_level ? -amplitude : amplitude,
      end + (vdac_inquiry_may_be_composite (self) ? 0.8 * width : 0),
      p->n + p->guard);
  p->longest = p->n - 2 * width;
}

/* Where a bright stretch of picture ends, with only black after it. */
typedef struct
{
  guint channel, lines[BRIGHT_LINES], n_lines;
  double at, reach; /* in samples from 0H, and how far off that may be */
  double earliest;  /* before this, a step may be the picture's own */
  double latest;    /* and so may one after this, if it is not 0 */
  double soft;      /* and so may one within so many samples of the edge */
} Ending;

static double
level_at_end (const VdacInquiry *self, guint channel, guint line)
{
  const VdacInterval picture = vdac_frame_picture (self->frame, line);
  const VdacInterval end = { picture.end - 8 * self->pixel,
    picture.end - 4 * self->pixel };

  return end.start > picture.start
      ? vdac_inquiry_mean (self, channel, line, end) -
          self->frame->clamps[channel][line]
      : 0;
}

/* Sync may be in the video as well as on wires. */
static gboolean
has_sync (const VdacInquiry *self, guint channel)
{
  return self->frame->levels[channel].sync_amplitude > 0.25 * self->white;
}

/* The mean of several lines has less of the picture's detail. */
static Ending
find_bright_ends (const VdacInquiry *self)
{
  Ending best = { 0 };
  double most = 0;

  for (guint c = 0; c < self->n_video; c++) {
    Ending ending = { .channel = c, .reach = 4 * self->pixel };
    double sum = 0;

    if (has_sync (self, c) || vdac_inquiry_is_chroma (self, c))
      continue;
    for (guint k = 0; k < BRIGHT_LINES; k++) {
      const guint i = (2 * k + 1) * self->frame->n_lines / (2 * BRIGHT_LINES);
      const double level = level_at_end (self, c, i);

      if (level > 0.1 * self->white) {
        ending.lines[ending.n_lines++] = i;
        ending.at = ending.earliest = vdac_frame_picture (self->frame, i).end;
        sum += level * level;
      }
    }
    if (sum > most) {
      most = sum;
      best = ending;
    }
  }
  return best;
}

/* Of eight colour bars, the last is known to be black. */
static Ending
find_end_of_bars (const VdacInquiry *self)
{
  const guint line = vdac_content_bars_line (self);
  const VdacInterval picture = vdac_frame_picture (self->frame, line);
  const double bar = (picture.end - picture.start) / 8;
  double heights[VDAC_N_CHANNELS];

  return (Ending){ VDAC_BPB, { line },
    .n_lines = vdac_content_find_bars (self, heights) &&
        heights[VDAC_BPB] > 0.1 * self->white,
    .at = picture.end - bar, .reach = bar / 6, .soft = 6 * self->pixel,
    .latest = picture.end - bar / 6 };
}

/* The level of a blank line, from the clamps of the @ending. */
static double
measure_zero (
    const VdacInquiry *self, const VdacBlankLines *blank, const Ending *ending)
{
  double clamp = 0;

  if (blank->n == 0)
    return 0;
  for (guint k = 0; k < ending->n_lines; k++)
    clamp += self->frame->clamps[ending->channel][ending->lines[k]];
  return vdac_inquiry_mean (self, ending->channel, blank->lines[blank->n - 1],
             vdac_blank_lines_span (self)) -
      clamp / ending->n_lines;
}

static void
profile_picture (
    const VdacInquiry *self, const VdacBlankLines *blank, VdacProfile *p)
{
  Ending ending = find_bright_ends (self);

  if (ending.n_lines == 0)
    ending = find_end_of_bars (self);
  if (ending.n_lines == 0)
    return;

  const double start = vdac_frame_picture (self->frame, ending.lines[0]).start;
  average_lines (self, ending.channel, ending.lines, ending.n_lines, start, p);

  const double reach = ending.reach / p->pitch + 1;
  const double edge = find_edge (p, (ending.at - start) / p->pitch, reach, -1);
  const double end = MAX (edge + ending.soft / p->pitch,
      round ((ending.earliest - start) / p->pitch));
  const double last =
      ending.latest > 0 ? (ending.latest - start) / p->pitch : p->n - reach;
  const double level = vdac_profile_mean (p, edge - 2 * reach, edge - reach);

  if (level < 0.05 * self->white)
    return;
  add_flat (p, -level, end, last);
  p->origin = start;
  p->edges[0] = edge;
  p->resolution = vdac_inquiry_is_clocked (self) ? 4e-4 : 3e-3;
  p->zero = measure_zero (self, blank, &ending);
  p->shortest = end - edge;
  p->longest = last - end - 2 * p->guard;
}

VdacProfile *
vdac_profile_new (const VdacInquiry *self, const VdacBlankLines *blank)
{
  VdacProfile *p = g_new0 (VdacProfile, 1);

  if ((!vdac_inquiry_has_wires (self) ||
          (self->n_video == 1 && has_sync (self, VDAC_GY))) &&
      blank->n > 0)
    profile_sync (self, blank, p);
  else if (vdac_inquiry_has_wires (self) && self->frame->raster && self->raster)
    profile_picture (self, blank, p);
  if (p->n_flats > 0)
    measure_noise (p);
  else
    g_clear_pointer (&p, g_free);
  return p;
}

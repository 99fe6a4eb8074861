/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* At the end of a cable, y(t) = x(t) + size * y(t - delay). Where x is known to
 * be flat, that is a straight line of y(t) on y(t - delay), and the delay is
 * the one that fits best. With sync in the video the blank lines serve. Without
 * it, the blanking after a bright line does. */

#include "receiver/verdict/echo.h"

#include "receiver/verdict/series.h"

#define MAX_BINS 2304
#define MAX_FLATS 3
#define MAX_STEPPED 256 /* bins of delay that are sought one by one */

#define BRIGHT_LINES 24 /* are tried, for the one that ends brightest */

#define LEAST_DELAY 1.8 /* bins */
#define LEAST_SIZE 0.025
#define MOST_SIZE 0.7
#define LEAST_EXPLAINED 0.7
/* From 0.6 to 1.2 us after a step: about 30 m of VGA cable. */
#define LEAST_TAIL 0.0015

#define LIGHT_M_S 299792458.0
#define RG_59_SPEED 0.66
#define VGA_SPEED 0.78

/* The mean of some lines, whose end wraps round to its start. */
typedef struct
{
  float y[MAX_BINS];
  guint n;
  double pitch; /* samples in a bin */
  double noise; /* its variance in a bin */

  VdacInterval flats[MAX_FLATS]; /* in bins: where x is flat */
  guint n_flats, n_pulses;       /* those in sync pulses come first */
  double edges[MAX_FLATS], steps[MAX_FLATS]; /* the edge of x before each */
  double guard;   /* how far they keep from an edge of x */
  double longest; /* delay that they can show */
} Profile;

typedef struct
{
  double delay, size;
  double total, left; /* sums of squares in the flats, before and after */
} Fit;

/* Each line is taken from @start samples after its 0H, less its clamp. */
static void
average_lines (const VdacInquiry *self, guint channel, const guint *lines,
    guint n_lines, double start, Profile *p)
{
  const VdacFrame *frame = self->frame;

  p->pitch = ceil (frame->line_samples / MAX_BINS);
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
find_edge (Profile *p, double near, double reach, double sign)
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

      if (share < 0.08)
        break;
      rest += MIN (share, 1);
    }
  }
  p->guard = MAX (p->guard, 0.5 + 2 * rest);
  return at;
}

/* From an edge of @step at @start. */
static void
add_flat (Profile *p, double step, double start, double end)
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
measure_noise (Profile *p)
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
mean_of_bins (const Profile *p, double start, double end)
{
  const VdacSignal signal = {
    .samples = p->y, .n_samples = p->n, .channels = 1
  };

  return vdac_signal_mean (&signal, 0, start, end);
}

static double
step_at (const Profile *p, double at, double width)
{
  return mean_of_bins (p, at + 0.05 * width, at + 0.2 * width) -
      mean_of_bins (p, at - 0.2 * width, at - 0.05 * width);
}

/* An echo moves the levels by which the separator tells tri-level sync, but
 * leaves the steps: its last fall is like its first. */
static gboolean
falls_twice (const Profile *p, double fall, double rise)
{
  const double width = rise - fall, first = step_at (p, fall, width);

  return step_at (p, rise + width, width) < 0.6 * first &&
      step_at (p, rise, width) > -1.5 * first;
}

static void
profile_sync (const VdacInquiry *self, const VdacBlankLines *blank, Profile *p)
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

/* Returns the level at which the line ends. */
static double
find_bright_end (const VdacInquiry *self, guint *channel, guint *line)
{
  const VdacFrame *frame = self->frame;
  double brightest = 0;

  for (guint k = 0; k < BRIGHT_LINES; k++) {
    const guint i = (2 * k + 1) * frame->n_lines / (2 * BRIGHT_LINES);
    const VdacInterval picture = vdac_frame_picture (frame, i);
    const VdacInterval end = { picture.end - 8 * self->pixel,
      picture.end - 4 * self->pixel };

    for (guint c = 0; c < self->n_video && end.start > picture.start; c++) {
      const double level =
          vdac_inquiry_mean (self, c, i, end) - frame->clamps[c][i];

      if (level > brightest) {
        brightest = level;
        *channel = c;
        *line = i;
      }
    }
  }
  return brightest;
}

static void
profile_picture (const VdacInquiry *self, Profile *p)
{
  guint channel = 0, line = 0;
  const double level = find_bright_end (self, &channel, &line);

  if (level < 0.1 * self->white)
    return;

  const VdacInterval picture = vdac_frame_picture (self->frame, line);
  average_lines (self, channel, &line, 1, picture.start, p);

  const double reach = 4 * self->pixel / p->pitch + 1;
  const double end =
      find_edge (p, (picture.end - picture.start) / p->pitch, reach, -1);
  add_flat (p, -level, end, p->n - reach);
  p->longest = p->n - reach - end - 2 * p->guard;
}

/* The skin effect leaves a tail that falls as the root of time. @us is one
 * microsecond, in bins. */
static gboolean
has_slow_tail (const Profile *p, double us)
{
  for (guint f = 0; f < p->n_flats; f++) {
    const double edge = p->edges[f];

    if (p->flats[f].end < edge + 1.4 * us)
      continue;

    const double middle = mean_of_bins (p, edge + 0.5 * us, edge + 0.7 * us);
    const double first =
        (middle - mean_of_bins (p, edge + 0.25 * us, edge + 0.35 * us)) /
        p->steps[f];
    const double second =
        (mean_of_bins (p, edge + us, edge + 1.4 * us) - middle) / p->steps[f];
    return second > LEAST_TAIL && first > 0.7 * second && first < 4 * second;
  }
  return FALSE;
}

/* How far from flat sync's pulses are beyond noise, as a part of their steps.
 */
static double
measure_distortion (const Profile *p)
{
  double most = 0;

  for (guint f = 0; f < p->n_pulses; f++) {
    float low = G_MAXFLOAT, high = -G_MAXFLOAT;

    for (guint i = (guint) p->flats[f].start; i < p->flats[f].end; i++) {
      low = MIN (low, p->y[i]);
      high = MAX (high, p->y[i]);
    }
    most = MAX (most, (high - low - 6 * sqrt (p->noise)) / fabs (p->steps[f]));
  }
  return most;
}

/* Leaves the quiet end of the line out of the search, where noise allows. */
static void
trim (Profile *p, double least)
{
  VdacInterval *flat = &p->flats[p->n_flats - 1];
  const float rest = p->y[(guint) flat->end - 1];
  guint last = (guint) flat->end - 1;

  while (last > flat->start && fabsf (p->y[last] - rest) < least / 2)
    last--;
  p->longest = MIN (p->longest, last);
  flat->end = MIN (flat->end, 2 * last);
}

static Fit
fit_delay (const Profile *p, double delay)
{
  const guint whole = (guint) delay;
  const double part = delay - whole;
  double xx = 0, xy = 0, yy = 0;

  for (guint f = 0; f < p->n_flats; f++) {
    const guint start = (guint) p->flats[f].start,
                end = (guint) p->flats[f].end;
    guint at = (start + 2 * p->n - whole - 1) % p->n;
    double sum_x = 0, sum_y = 0;

    for (guint i = start; i < end; i++) {
      const double earlier = p->y[at], y = p->y[i];

      at = at + 1 == p->n ? 0 : at + 1;

      const double x = p->y[at] + part * (earlier - p->y[at]);
      sum_x += x;
      sum_y += y;
      xx += x * x;
      xy += x * y;
      yy += y * y;
    }
    xx -= sum_x * sum_x / (end - start);
    xy -= sum_x * sum_y / (end - start);
    yy -= sum_y * sum_y / (end - start) + (end - start) * p->noise;
  }

  /* Any smooth stretch is much like itself a moment before. */
  const double size = xx > 0 && xy < 1.07 * MOST_SIZE * xx ? xy / xx : 0;
  return (Fit){ delay, size, .total = yy, .left = yy - size * xy };
}

static Fit
better (Fit a, Fit b)
{
  return b.left < a.left ? b : a;
}

/* @width is that of what is echoed: the search must not step over it. */
static Fit
find_delay (const Profile *p, double width)
{
  Fit best = fit_delay (p, 1);
  double delay = 2;

  while (delay < p->longest) {
    best = better (best, fit_delay (p, delay));
    delay += floor (CLAMP (delay / 8, 1, MAX (width / 3, 1)));
  }
  for (guint i = 0; i < 8; i++) {
    const double step = MAX (MIN (best.delay / 8, width / 3), 1) / (2 << i);

    best = better (better (best, fit_delay (p, best.delay + step)),
        fit_delay (p, MAX (best.delay - step, 0.5)));
  }
  return best;
}

/* A slow edge, its ringing and a long cable's tail fit at other delays too. */
static gboolean
is_echo (const Profile *p, const Fit *fit)
{
  static const double others[] = { 0.25, 0.5, 1.6 };
  const double left = MAX (fit->left, 0.01 * fit->total);

  for (guint i = 0; i < G_N_ELEMENTS (others); i++) {
    if (fit_delay (p, MIN (fit->delay * others[i], p->n - 1)).left < 2.5 * left)
      return FALSE;
  }
  return fabs (fit->size) >= LEAST_SIZE && fabs (fit->size) <= MOST_SIZE &&
      fit->delay >= MAX (2 * p->guard, LEAST_DELAY) &&
      left < (1 - LEAST_EXPLAINED) * fit->total &&
      fit->total - left > 50 * p->noise;
}

/* Turns levels into steps, which keeps an echo's edge and leaves little of the
 * slopes that a cable's loss makes, but more of noise. FALSE if a flat is too
 * short for that. */
static gboolean
take_steps (Profile *p)
{
  const guint lag = (guint) ceil (p->guard);

  for (guint i = p->n; i-- > 0;)
    p->y[i] = i < lag ? 0 : p->y[i] - p->y[i - lag];
  p->noise *= 2;
  p->longest = MIN (p->longest, MAX_STEPPED);
  for (guint f = 0; f < p->n_flats; f++) {
    p->flats[f].start += lag;
    if (p->flats[f].end - p->flats[f].start < 3)
      return FALSE;
  }
  return TRUE;
}

static gboolean
fit_echo (const Profile *p, double width, Fit *fit)
{
  *fit = find_delay (p, width);
  return is_echo (p, fit);
}

VdacEcho
vdac_echo_find (const VdacInquiry *self, const VdacBlankLines *blank)
{
  const VdacFrame *frame = self->frame;
  g_autofree Profile *p = g_new0 (Profile, 1);

  if (!vdac_inquiry_has_wires (self) && blank->n > 0)
    profile_sync (self, blank, p);
  else if (vdac_inquiry_has_wires (self) && frame->raster && self->raster)
    profile_picture (self, p);
  if (p->n_flats == 0)
    return (VdacEcho){ 0 };
  measure_noise (p);

  /* Most signals have not even one bin's worth of the least echo of sync. */
  const double least = LEAST_SIZE * self->white * 3 / 7;
  if (fit_delay (p, 1).total < MAX (least * least, 50 * p->noise))
    return (VdacEcho){ 0 };
  trim (p, least);

  const VdacEcho none = { .distortion = measure_distortion (p),
    .is_smeared = has_slow_tail (p, frame->rate_hz / 1e6 / p->pitch) };
  Fit fit;
  if (!fit_echo (p, frame->sync_samples / p->pitch, &fit) &&
      !(take_steps (p) && fit_echo (p, 3 * ceil (p->guard), &fit)))
    return none;
  return (VdacEcho){ .size = fit.size,
    .delay_s = fit.delay * p->pitch / frame->rate_hz,
    .distortion = fabs (fit.size) };
}

double
vdac_echo_reach (const VdacInquiry *self, const VdacEcho *echo)
{
  double highest = 0;

  for (guint c = 0; c < self->n_video; c++)
    highest = MAX (highest, self->frame->levels[c].peak);
  return 1.3 * echo->distortion *
      (highest + MAX (self->frame->levels[0].sync_amplitude, 0));
}

void
vdac_echo_judge (const VdacInquiry *self, const VdacEcho *echo)
{
  const double metres = echo->delay_s * LIGHT_M_S / 2;

  if (echo->size == 0) {
    if (echo->distortion > VDAC_MOST_DISTORTION)
      vdac_violation (self, "Sync is %.0f %% from flat; the limit is %.0f %%.",
          echo->distortion * 100, VDAC_MOST_DISTORTION * 100);
    return;
  }
  vdac_violation (self, "There is an echo of %.1f %%; the limit is %.1f %%.",
      fabs (echo->size) * 100, LEAST_SIZE * 100);
  vdac_cause (self,
      "An echo of %+.1f %% comes after %s, the way there and back in %.1f m of "
      "RG-59 or %.1f m of VGA cable: match one end of it to 75 ohms, or both.",
      echo->size * 100, vdac_measure (echo->delay_s, "s").text,
      metres * RG_59_SPEED, metres * VGA_SPEED);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* At the end of a cable, y(t) = x(t) + size * y(t - delay). Where x is known to
 * be flat, that is a straight line of y(t) on y(t - delay), and the delay is
 * the one that fits best. */

#include "receiver/verdict/echo.h"

#include "receiver/verdict/settling.h"

#define MAX_STEPPED 256 /* bins of delay that are sought one by one */

#define LEAST_DELAY 1.8 /* bins */
#define LEAST_SOFT_DELAY 4
#define LEAST_PICTURE 0.03 /* of white */
#define LEAST_EXPLAINED 0.7
/* From 0.6 to 1.2 us after a step: about 30 m of VGA cable. */
#define LEAST_TAIL 0.0015
#define MOST_TAIL 0.25

#define LIGHT_M_S 299792458.0
#define RG_59_SPEED 0.66
#define VGA_SPEED 0.78

typedef struct
{
  double delay, size;
  double total, left; /* sums of squares in the flats, before and after */
} Fit;

/* How far flat @f gets in the way of its step, from about @time bins after that
 * to twice as late. NaN if it is too short. */
static double
measure_creep (const VdacProfile *p, guint f, double time)
{
  const double edge = p->edges[f];

  if (p->flats[f].end < edge + 2.34 * time)
    return NAN;
  return (vdac_profile_mean (p, edge + 1.66 * time, edge + 2.34 * time) -
             vdac_profile_mean (p, edge + 0.83 * time, edge + 1.17 * time)) /
      p->steps[f];
}

/* A cable's tail has no steps, as a picture in blanking has. */
static gboolean
is_smooth (const VdacProfile *p, guint f, double time, double creep)
{
  const double most = creep / 2 * fabs (p->steps[f]) + 6 * sqrt (p->noise);

  for (guint i = (guint) (p->edges[f] + time) + 1;
       p->n_pulses == 0 && i < p->flats[f].end; i++) {
    if (fabsf (p->y[i] - p->y[i - 1]) > most)
      return FALSE;
  }
  return TRUE;
}

/* The skin effect leaves a tail that falls as the root of time. Where a filter
 * hides its start, its end may show. @us is one microsecond, in bins. */
static void
measure_tail (const VdacProfile *p, double us, VdacEcho *echo)
{
  guint f = 0;

  while (f + 1 < p->n_flats && isnan (measure_creep (p, f, 0.6 * us)))
    f++;
  echo->creep = fmax (fabs (measure_creep (p, f, 0.6 * us)), 0);
  for (guint i = 1; i <= 2 && echo->tail == 0; i++) {
    const double first = measure_creep (p, f, 0.3 * i * us);
    const double second = measure_creep (p, f, 0.6 * i * us);

    if (second > i * LEAST_TAIL && first > 0.7 * second && first < 5 * second &&
        first + second < MOST_TAIL &&
        is_smooth (p, f, 0.3 * i * us, first + second) &&
        !vdac_settling_is_one_sided (p, 1.2 * i * us, first + second))
      echo->tail = first + second;
  }
}

/* How far from flat sync's pulses are beyond noise, as a part of their steps,
 * in means of @window bins. */
static double
measure_unevenness (const VdacProfile *p, double window)
{
  double most = 0;

  for (guint f = 0; f < p->n_pulses; f++) {
    double low = G_MAXFLOAT, high = -G_MAXFLOAT;

    for (guint i = (guint) p->flats[f].start; i + window <= p->flats[f].end;
         i++) {
      const double level = vdac_profile_mean (p, i, i + window);

      low = MIN (low, level);
      high = MAX (high, level);
    }
    most = MAX (most, (high - low - 6 * sqrt (p->noise)) / fabs (p->steps[f]));
  }
  return most;
}

/* Leaves the quiet end of the line out of the search, where noise allows. */
static void
trim (VdacProfile *p, double least)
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
fit_delay (const VdacProfile *p, double delay)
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
  const double size = xx > 0 && xy < 1.07 * VDAC_MOST_ECHO * xx ? xy / xx : 0;
  return (Fit){ delay, size, .total = yy, .left = yy - size * xy };
}

static Fit
better (Fit a, Fit b)
{
  return b.left < a.left ? b : a;
}

/* @width is that of what is echoed: the search must not step over it. */
static Fit
find_delay (const VdacProfile *p, double width)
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
is_echo (const VdacProfile *p, const Fit *fit)
{
  static const double others[] = { 0.25, 0.5, 1.6 };
  const double left = MAX (fit->left, 0.01 * fit->total);

  for (guint i = 0; i < G_N_ELEMENTS (others); i++) {
    if (fit_delay (p, MIN (fit->delay * others[i], p->n - 1)).left < 2.5 * left)
      return FALSE;
  }
  /* What softens the edge may be a first echo, and this the second. */
  if (p->guard > VDAC_SHARP_GUARD && fit->delay < LEAST_SOFT_DELAY)
    return FALSE;
  /* A filter may still ring a little so soon after an edge. */
  return fabs (fit->size) >=
      VDAC_LEAST_ECHO * (fit->delay < 4 * p->guard ? 2 : 1) &&
      fabs (fit->size) <= VDAC_MOST_ECHO &&
      fit->delay >= p->shortest + MAX (2 * p->guard, LEAST_DELAY) &&
      left < (1 - LEAST_EXPLAINED) * fit->total &&
      fit->total - left > 50 * p->noise;
}

/* Turns levels into steps, which keeps an echo's edge and leaves little of the
 * slopes that a cable's loss makes, but more of noise. FALSE if a flat is too
 * short for that. */
static gboolean
take_steps (VdacProfile *p)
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
fit_echo (const VdacProfile *p, double width, Fit *fit)
{
  *fit = find_delay (p, width);
  if (is_echo (p, fit))
    return TRUE;

  g_autofree VdacProfile *steps = g_memdup2 (p, sizeof *p);
  if (!take_steps (steps))
    return FALSE;
  *fit = find_delay (steps, 3 * ceil (steps->guard));
  return is_echo (steps, fit);
}

/* The echo, if one can be told. Otherwise its size is 0, and @none gets what
 * else is wrong with the edge. @us is one microsecond, in bins. */
static VdacShelf
size_echo (const VdacProfile *p, double width, double us, VdacEcho *none)
{
  const VdacShelf shelf = vdac_shelf_find (p);
  Fit fit;

  if (fit_echo (p, width, &fit)) {
    const VdacShelf echo = { fit.delay, fit.size };
    /* A cable that is long enough for a tail has no echo so soon. */
    const gboolean is_tail =
        none->tail > 0 && fit.delay < 0.12 * us && fabs (fit.size) < 0.15;

    if (!is_tail && !vdac_shelf_is_picture (p, echo))
      return (VdacShelf){ echo.delay, vdac_shelf_echo (p, echo) };
  }
  if (shelf.size != 0 && !vdac_shelf_is_picture (p, shelf)) {
    if (vdac_shelf_repeats (p, shelf))
      return shelf;
    none->shelf = fabs (shelf.size);
  } else if (p->n_pulses == 0) {
    const double smear = vdac_settling_smear (p, 0.3 * us);

    if (none->tail == 0 && smear > VDAC_LEAST_SHELF &&
        !vdac_settling_is_one_sided (p, us, smear))
      none->shelf = smear;
    none->undershoot = vdac_settling_undershoot (p);
  }
  return (VdacShelf){ 0 };
}

VdacEcho
vdac_echo_find (const VdacInquiry *self, const VdacBlankLines *blank)
{
  const VdacFrame *frame = self->frame;
  g_autofree VdacProfile *p = vdac_profile_new (self, blank);

  if (!p)
    return (VdacEcho){ 0 };

  /* Most signals have not even one bin's worth of the least echo of sync. */
  const double least = VDAC_LEAST_ECHO * self->white * 3 / 7;
  if (fit_delay (p, 1).total < MAX (least * least, 50 * p->noise))
    return (VdacEcho){ 0 };
  trim (p, least);

  const double width = frame->sync_samples / p->pitch;
  const double us = frame->rate_hz / 1e6 / p->pitch;
  VdacEcho none = { .ringing = measure_unevenness (p, 1),
    .distortion = measure_unevenness (p, ceil (width / 6)) };

  measure_tail (p, us, &none);

  const VdacShelf fit = size_echo (p, width, us, &none);
  if (fit.size == 0 && p->n_pulses == 0 && none.tail + none.shelf == 0)
    none.picture_end = vdac_settling_overrun (p, LEAST_PICTURE * self->white);
  if (fit.size == 0 && p->n_pulses == 0)
    none.ring = vdac_settling_ring (p);
  if (fit.size == 0)
    return none;
  return (VdacEcho){ .size = fit.size,
    .delay_s = fit.delay * p->pitch / frame->rate_hz,
    .doubt_s = p->pitch / frame->rate_hz,
    .ringing = fabs (fit.size),
    .distortion = fabs (fit.size) };
}

double
vdac_echo_reach (const VdacInquiry *self, const VdacEcho *echo)
{
  double highest = 0;

  for (guint c = 0; c < self->n_video; c++)
    highest = MAX (highest, self->frame->levels[c].peak);
  return MAX (1.3 * MAX (echo->ringing, vdac_echo_unsized (echo)),
             3 * echo->tail) *
      (highest + MAX (self->frame->levels[0].sync_amplitude, 0));
}

/* With sync in the video, the cable is named with the level that it costs. */
static void
judge_tail (const VdacInquiry *self, double tail)
{
  if (tail < VDAC_LEAST_ECHO)
    return;
  vdac_violation (self,
      "Edges have a slow tail of %.1f %%; the limit is %.1f %%.", tail * 100,
      VDAC_LEAST_ECHO * 100);
  if (vdac_inquiry_has_wires (self))
    vdac_cause (self,
        "A slow tail of %.1f %% smears the picture to the right: the cable is "
        "long, or matched at neither end. Use a shorter or a thicker one, and "
        "75 ohms.",
        tail * 100);
}

void
vdac_echo_judge (const VdacInquiry *self, const VdacEcho *echo)
{
  const double metres = echo->delay_s * LIGHT_M_S / 2;

  if (echo->size == 0) {
    if (echo->ringing > VDAC_MOST_DISTORTION)
      vdac_violation (self, "Sync is %.0f %% from flat; the limit is %.0f %%.",
          echo->ringing * 100, VDAC_MOST_DISTORTION * 100);
    if (echo->shelf > 0)
      vdac_violation (self,
          "Edges linger %.0f %% from their end; the limit is %.0f %%.",
          echo->shelf * 100, VDAC_LEAST_SHELF * 100);
    else if (echo->undershoot > VDAC_MOST_DISTORTION)
      vdac_violation (self, "Edges overshoot by %.0f %%; the limit is %.0f %%.",
          echo->undershoot * 100, VDAC_MOST_DISTORTION * 100);
    else
      judge_tail (self, echo->tail);
    return;
  }
  vdac_violation (self, "There is an echo of %.1f %%; the limit is %.1f %%.",
      fabs (echo->size) * 100, VDAC_LEAST_ECHO * 100);
  vdac_cause (self,
      "An echo of %+.1f %% comes after %s, the way there and back in %.1f m of "
      "RG-59 or %.1f m of VGA cable, give or take %.1f m: match one end of it "
      "to 75 ohms, or both.",
      echo->size * 100, vdac_measure (echo->delay_s, "s").text,
      metres * RG_59_SPEED, metres * VGA_SPEED,
      MAX (echo->doubt_s * LIGHT_M_S / 2, 0.1 * metres) * VGA_SPEED);
}

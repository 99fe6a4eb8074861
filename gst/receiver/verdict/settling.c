/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/settling.h"

static double
final_level (const VdacProfile *p)
{
  return p->n_pulses > 0 ? p->y[(guint) p->flats[0].end - 1] : p->zero;
}

/* A filter's overshoot may seem to rest for two bins. */
VdacShelf
vdac_shelf_find (const VdacProfile *p)
{
  const guint edge = (guint) p->edges[0];
  const double step = fabs (p->steps[0]), rest = final_level (p);
  float low = p->y[edge], high = low;

  for (guint i = edge + 1; p->steps[0] < 0 && i < p->flats[0].end; i++) {
    const double level = (low + high) / 2, jump = fabs (p->y[i] - level);

    if (i > p->flats[0].start && i - edge >= (level > rest ? 2 : 3) &&
        jump > VDAC_LEAST_SHELF * step + 10 * sqrt (p->noise) &&
        jump > 4 * (high - low) && i - edge >= p->guard &&
        fabs (level - rest) > VDAC_LEAST_SHELF * step &&
        fabs (p->y[i] - rest) < VDAC_MOST_ECHO * fabs (level - rest))
      return (VdacShelf){ .delay = i - edge, .size = (level - rest) / step };
    low = MIN (low, p->y[i]);
    high = MAX (high, p->y[i]);
  }
  return (VdacShelf){ 0 };
}

gboolean
vdac_shelf_repeats (const VdacProfile *p, VdacShelf shelf)
{
  const double start = p->edges[0] + shelf.delay;
  const double due = shelf.size * shelf.size;

  if (fabs (shelf.size) > VDAC_MOST_ECHO || p->guard > VDAC_SHARP_GUARD ||
      start + shelf.delay > p->flats[0].end)
    return FALSE;

  const double second = (vdac_profile_mean (p, start + 1, start + shelf.delay) -
                            final_level (p)) /
      -p->steps[0];
  return fabs (second - due) < 0.3 * (due + fabs (shelf.size));
}

double
vdac_shelf_echo (const VdacProfile *p, VdacShelf shelf)
{
  const double at = p->edges[0], delay = shelf.delay;

  if (p->n_pulses > 0 || delay < 3 || at + 2 * delay > p->flats[0].end)
    return shelf.size;

  const double first =
      (vdac_profile_mean (p, at + 0.4 * delay, at + 0.6 * delay) - p->zero) /
      -p->steps[0];
  const double second =
      (vdac_profile_mean (p, at + 1.4 * delay, at + 1.6 * delay) - p->zero) /
      -p->steps[0];
  return fabs (second) < 0.1 * first * first && fabs (first) < VDAC_MOST_ECHO
      ? first / (1 - first)
      : shelf.size;
}

/* A cable echoes its own echo, so that dies away and never just stops. */
static gboolean
stops_dead (const VdacProfile *p, VdacShelf shelf)
{
  const guint delay = (guint) round (shelf.delay), doubt = 1 + delay / 20;
  const guint end = (guint) p->flats[0].end;
  const double least = MAX (-p->resolution * p->steps[0], 10 * sqrt (p->noise));
  float rest = G_MAXFLOAT;

  for (guint i = (guint) p->flats[0].start; i < end; i++)
    rest = MIN (rest, p->y[i]);
  for (guint i = (guint) p->edges[0]; i + 2 * delay + doubt < end; i++) {
    const double due = shelf.size * (MIN (p->y[i], p->y[i + doubt]) - rest);

    if (due > least && p->y[i + delay] - rest < 0.2 * due)
      return TRUE;
  }
  return FALSE;
}

/* The first bin after the picture's first edge; 0 if it has no clear one. */
static guint
find_start (const VdacProfile *p)
{
  for (guint i = 0; i < p->edges[0] / 2; i++) {
    if (p->y[i] - p->zero > -0.2 * p->steps[0])
      return i + (p->guard > VDAC_SHARP_GUARD ? (guint) p->guard : 0) + 1;
  }
  return 0;
}

gboolean
vdac_settling_is_one_sided (const VdacProfile *p, double time, double size)
{
  const guint start = p->n_pulses == 0 ? find_start (p) : 0;
  float low = G_MAXFLOAT, high = -G_MAXFLOAT;

  if (start == 0 || start + time + 2 > p->edges[0])
    return FALSE;
  for (guint i = start - 1; i <= start + time; i++) {
    low = MIN (low, p->y[i]);
    high = MAX (high, p->y[i]);
  }
  return high - low < 0.2 * fabs (size) * (high - p->zero);
}

/* The picture's first edge has the same shelf. */
static gboolean
is_two_sided (const VdacProfile *p, VdacShelf shelf)
{
  const guint start = find_start (p), delay = (guint) round (shelf.delay);

  if (start == 0 || start + 2 * delay > p->edges[0])
    return FALSE;

  const double before = p->y[start - 1 + delay / 2] - p->zero;
  const double after = p->y[start - 1 + delay + delay / 2] - p->zero;
  return fabs ((after - before) / before / vdac_shelf_echo (p, shelf) - 1) <
      0.25;
}

gboolean
vdac_shelf_is_picture (const VdacProfile *p, VdacShelf shelf)
{
  if (p->n_pulses > 0)
    return FALSE;
  if (vdac_settling_is_one_sided (p, 1.5 * shelf.delay, shelf.size))
    return TRUE;
  if (shelf.size > 0)
    return stops_dead (p, shelf) && !is_two_sided (p, shelf);

  const double first = vdac_profile_mean (
      p, p->edges[0] + shelf.delay / 3, p->edges[0] + shelf.delay * 2 / 3);
  return fabs (first - p->zero) < 0.1 * shelf.size * p->steps[0];
}

double
vdac_settling_smear (const VdacProfile *p, double time)
{
  const guint edge = (guint) p->edges[0], first = (guint) ceil (time);
  const double step = -p->steps[0], noise = 6 * sqrt (p->noise);

  for (guint t = first; edge + 2 * t < p->flats[0].end; t++) {
    const double left = p->y[edge + t] - p->zero;

    if (left < VDAC_LEAST_ECHO * step)
      return t > 2 * first ? (p->y[edge + first] - p->zero) / step : 0;
    if (p->y[edge + t] > p->y[edge + t - 1] + noise ||
        p->y[edge + 2 * t] - p->zero < 0.05 * left)
      break;
  }
  return 0;
}

double
vdac_settling_undershoot (const VdacProfile *p)
{
  const VdacInterval flat = p->flats[0];
  const double middle = (flat.start + flat.end) / 2;
  const double rest = MIN (vdac_profile_mean (p, middle, flat.end), p->zero);
  double lowest = rest;

  for (guint i = (guint) p->edges[0]; i < middle; i++)
    lowest = MIN (lowest, p->y[i]);
  return (rest - lowest - 4 * sqrt (p->noise)) / -p->steps[0];
}

double
vdac_settling_overrun (const VdacProfile *p, double least)
{
  const VdacShelf shelf = vdac_shelf_find (p);
  const guint first = (guint) p->flats[0].start;
  guint end = first;

  least += 10 * sqrt (p->noise);
  while (end < p->flats[0].end && p->y[end] - p->zero > least)
    end++;
  /* A filter rings on after a soft edge. */
  if (end == first || p->guard > VDAC_SHARP_GUARD)
    return 0;
  return (shelf.size > 0 && vdac_shelf_is_picture (p, shelf)) ||
          vdac_settling_is_one_sided (p, 1.5 * (end - p->edges[0]),
              (p->y[first] - p->zero) / p->steps[0])
      ? p->origin + end * p->pitch
      : 0;
}

VdacInterval
vdac_settling_ring (const VdacProfile *p)
{
  const double step = -p->steps[0];
  guint half = (guint) p->edges[0], lowest = half;

  if (p->guard <= VDAC_SHARP_GUARD || vdac_settling_undershoot (p) < 0.05)
    return (VdacInterval){ 0 };
  for (guint i = half; i < (p->flats[0].start + p->flats[0].end) / 2; i++) {
    if (p->y[i] < p->y[lowest])
      lowest = i;
  }
  while (half < lowest && p->y[half] - p->zero > step / 2)
    half++;
  return (VdacInterval){ p->origin + half * p->pitch,
    p->origin + (4 * lowest - 3 * half) * p->pitch };
}

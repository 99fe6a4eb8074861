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
        jump > 4 * (high - low) &&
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

gboolean
vdac_shelf_is_picture (const VdacProfile *p, VdacShelf shelf)
{
  if (p->n_pulses > 0)
    return FALSE;
  if (shelf.size > 0)
    return stops_dead (p, shelf);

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

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/flywheel.h"

#include <math.h>

/* The share of each line's error that is taken over. */
#define PHASE_GAIN 0.5
#define PERIOD_GAIN (1.0 / 32)
#define LEVEL_GAIN (1.0 / 8)

#define MIN_PERIOD 8
/* How far a tip may be from another, in amplitudes. */
#define LEAP 0.45
#define SAME_AMPLITUDE 0.1
/* More noise than this, in amplitudes, is likely a carrier. */
#define TAPER_NOISE 0.15

/* In sync widths. The most blur must fit into a television's front porch. */
#define BLUR_PER_NOISE 0.55
#define MAX_BLUR 0.25
#define TAPER 0.16
#define CAPTURE_RANGE 0.35
#define WIDTH_RANGE 0.8

/* The sync tip, in sync widths from 0H. Equalising pulses are half as wide. */
static const VdacInterval tips[] = {
  [FALSE] = { .start = 0.1, .end = 0.4 },
  [TRUE] = { .start = -0.75, .end = -0.25 },
};

double
vdac_flywheel_taper (const VdacFlywheel *self)
{
  return self->noise > TAPER_NOISE * self->amplitude ? TAPER * self->width : 0;
}

double
vdac_flywheel_level (const VdacFlywheel *self, const VdacSignal *signal,
    double origin, double start, double end)
{
  const VdacInterval window = { origin + start * self->width,
    origin + end * self->width };

  return vdac_signal_soft_level (signal, 0, window,
      0.7 * self->amplitude + 3 * self->noise, vdac_flywheel_taper (self));
}

double
vdac_flywheel_tip (
    const VdacFlywheel *self, const VdacSignal *signal, double origin)
{
  const VdacInterval *tip = &tips[self->tri_level];

  return vdac_flywheel_level (self, signal, origin, tip->start, tip->end);
}

double
vdac_flywheel_tip_noise (
    const VdacFlywheel *self, const VdacSignal *signal, double origin)
{
  const double fall = origin - (self->tri_level ? self->width : 0);

  return sqrt (vdac_signal_variance (
      signal, 0, fall + 0.25 * self->width, fall + 0.75 * self->width));
}

double
vdac_flywheel_blur (const VdacFlywheel *self)
{
  const double share = BLUR_PER_NOISE * self->noise / self->amplitude;

  return MAX (MIN (share, MAX_BLUR) * self->width, MIN (1, self->width / 4));
}

/* The height of the edge at 0H. */
static double
swing (const VdacFlywheel *self)
{
  return (self->tri_level ? 2 : 1) * self->amplitude;
}

/* An echo may take more than half of a bi-level edge away. A step up from
 * blanking is no tri-level edge. */
static double
least_swing (const VdacFlywheel *self)
{
  return swing (self) - 0.67 * self->amplitude;
}

/* The level on the other side of that edge. */
static double
top_at (const VdacFlywheel *self, const VdacSignal *signal, double origin)
{
  const double sample = 1 / self->width;

  return self->tri_level
      ? vdac_flywheel_level (self, signal, origin, 0.25, 0.75)
      : vdac_flywheel_level (self, signal, origin, -MAX (0.33, 1.5 * sample),
            -MAX (0.03, 0.5 * sample));
}

gboolean
vdac_flywheel_sees_pulse (
    const VdacFlywheel *self, const VdacSignal *signal, double origin)
{
  return top_at (self, signal, origin) -
      vdac_flywheel_tip (self, signal, origin) >
      least_swing (self);
}

static gboolean
find_edge (const VdacFlywheel *self, const VdacSignal *signal, double level,
    gboolean rising, double range, double *position)
{
  const VdacEdge edge = {
    .level = level,
    .rising = rising,
    .range = range * self->width + 1,
    .blur = vdac_flywheel_blur (self),
    .taper = vdac_flywheel_taper (self),
    .limit = swing (self) + 3 * self->noise,
  };

  return vdac_signal_find_edge (signal, &edge, position);
}

/* The edge between the tip and blanking, at half its height. Where there is no
 * porch, it is higher, since it goes all the way to the picture. */
static gboolean
find_sync_edge (const VdacFlywheel *self, const VdacSignal *signal, double tip,
    gboolean rising, double range, double *position)
{
  if (!find_edge (
          self, signal, tip + self->amplitude / 2, rising, range, position))
    return FALSE;

  const double blur = vdac_flywheel_blur (self);
  const double beside = *position + (rising ? 0.9 : -0.9) * blur;
  const double top =
      vdac_signal_mean (signal, 0, beside - blur / 10, beside + blur / 10);
  if (top > tip + 1.001 * self->amplitude + 15 * self->noise)
    find_edge (self, signal, (tip + top) / 2, rising, range, position);
  return TRUE;
}

/* Whether an edge is further from where it was due than rounding explains. */
static gboolean
is_far (const VdacFlywheel *self, double error)
{
  return fabs (error) > 0.02 * self->width + 0.5;
}

gboolean
vdac_flywheel_probe (const VdacFlywheel *self, const VdacSignal *signal,
    double *position, double *tip)
{
  double at = *position;

  if (at < (self->tri_level ? 0.75 : 0.15) * self->width)
    return FALSE;

  /* Roughly first, since the levels depend on where the pulse is. */
  double low = vdac_flywheel_tip (self, signal, at);
  double top = top_at (self, signal, at);
  if (!find_edge (self, signal,
          low + CLAMP (top - low, swing (self) / 2, swing (self)) / 2,
          self->tri_level, CAPTURE_RANGE, &at))
    return FALSE;
  if (is_far (self, at - *position)) {
    low = vdac_flywheel_tip (self, signal, at);
    top = top_at (self, signal, at);
  }
  if (top - low < least_swing (self) ||
      !(self->tri_level || top - low < 0.7 * self->amplitude
              ? find_edge (self, signal, (low + top) / 2, self->tri_level,
                    CAPTURE_RANGE, &at)
              : find_sync_edge (self, signal, low, FALSE, CAPTURE_RANGE, &at)))
    return FALSE;
  *position = at;
  *tip = low;
  return TRUE;
}

double
vdac_flywheel_measure_width (
    const VdacFlywheel *self, const VdacSignal *signal, double origin)
{
  const double side = self->tri_level ? -1 : 1;
  const double near = vdac_flywheel_tip (self, signal, origin);
  const double far = self->tri_level
      ? near
      : vdac_flywheel_level (self, signal, origin, 0.55, 0.85);
  /* The level next to the edge is the better, unless the pulse ends there. */
  const double tip = far < near + 0.7 * self->amplitude ? far : near;
  double at = origin + side * self->width;

  return find_sync_edge (self, signal, tip, !self->tri_level, WIDTH_RANGE, &at)
      ? MAX (side * (at - origin), 0)
      : 0;
}

gboolean
vdac_flywheel_has_width (
    const VdacFlywheel *self, const VdacSignal *signal, double origin)
{
  return fabs (vdac_flywheel_measure_width (self, signal, origin) -
             self->width) < self->width / 5;
}

/* The lowest level within half a line of @origin. */
static double
lowest_near (const VdacFlywheel *self, const VdacSignal *signal, double origin)
{
  const double step = MAX (self->width / 5, 1);
  const guint n_steps = (guint) (self->period / step);
  double lowest = G_MAXDOUBLE;

  for (guint i = 0; i < n_steps; i++)
    lowest = MIN (lowest,
        vdac_flywheel_level (
            self, signal, origin - self->period / 2 + i * step, -0.2, 0.2));
  return lowest;
}

/* Where sync has moved, an edge of the picture may be in its place. So a tip at
 * another level than the last must be the lowest of its line. */
static gboolean
is_tip (const VdacFlywheel *self, const VdacSignal *signal, double origin,
    double level)
{
  return level < self->tip + LEAP * self->amplitude ||
      level < lowest_near (self, signal, origin) + LEAP * self->amplitude;
}

/* A pulse whose start does not show: it follows vertical sync without a break,
 * or noise hides it. */
static gboolean
sees_pulse_end (const VdacFlywheel *self, const VdacSignal *signal, double at)
{
  if (self->tri_level || at < self->width)
    return FALSE;

  const double tip = vdac_flywheel_level (self, signal, at, 0.1, 0.9);
  const double before = vdac_flywheel_level (self, signal, at, -1.5, -0.8);
  const double half = self->amplitude / 2;
  return vdac_flywheel_level (self, signal, at, 1.1, 1.5) > tip + half &&
      (before < tip + half || top_at (self, signal, at) > tip + half / 2) &&
      is_tip (self, signal, at, tip) &&
      vdac_flywheel_has_width (self, signal, at);
}

/* An echo of the picture may drag one edge of the pulse away, but only a change
 * of phase moves both. @error is that of 0H. */
static double
agreed_error (const VdacFlywheel *self, const VdacSignal *signal, double error)
{
  if (self->tri_level || !is_far (self, error))
    return error;

  const double width = vdac_flywheel_measure_width (self, signal, self->next);
  const double other = width > 0 ? width - self->width : error / 4;
  return CLAMP (other, MIN (error, 0), MAX (error, 0));
}

gboolean
vdac_flywheel_step (VdacFlywheel *self, const VdacSignal *signal, double *start)
{
  const double calm = 1 / (1 + 4 * self->noise / self->amplitude);
  double at = self->next, tip, error = 0;
  gboolean found = TRUE;

  *start = self->next;
  if (vdac_flywheel_probe (self, signal, &at, &tip) &&
      is_tip (self, signal, at, tip)) {
    error = agreed_error (self, signal, at - *start);
    *start = at;
    self->tip = tip;
  } else if (sees_pulse_end (self, signal, *start)) {
    error = vdac_flywheel_measure_width (self, signal, *start) - self->width;
  } else {
    /* A tip that an echo had lifted would make vertical sync of the picture. */
    tip = lowest_near (self, signal, *start + 0.35 * self->period);
    self->tip = tip < self->tip - LEAP * self->amplitude ? tip : self->tip;
    found = FALSE;
  }
  self->period = MAX (self->period + calm * PERIOD_GAIN * error,
      MAX (MIN_PERIOD, self->width / VDAC_MAX_SYNC_DUTY));
  self->next += PHASE_GAIN * error + self->period;
  return found;
}

/* An echo of the picture may lie on the tip and not on the porch. Then one of
 * the edges still has the true height. */
double
vdac_flywheel_measure_amplitude (const VdacFlywheel *self,
    const VdacSignal *signal, double origin, double width, double tip)
{
  const double end = origin + (self->tri_level ? 0 : width - self->width);
  const double porch =
      vdac_flywheel_level (self, signal, end, VDAC_PORCH_START, VDAC_PORCH_END);
  double best = porch - tip;

  if (self->tri_level || fabs (best / self->amplitude - 1) < SAME_AMPLITUDE)
    return best;

  const double edges[] = { top_at (self, signal, origin) - tip,
    porch - vdac_flywheel_level (self, signal, end, 0.65, 0.9) };
  for (guint i = 0; i < G_N_ELEMENTS (edges); i++) {
    if (fabs (edges[i] - self->amplitude) <
        fabs (best - self->amplitude) - self->noise)
      best = edges[i];
  }
  return best;
}

/* No line moves either by much, so that a spike is soon forgotten. */
void
vdac_flywheel_adapt (VdacFlywheel *self, const VdacSignal *signal, double start)
{
  const double amplitude = vdac_flywheel_measure_amplitude (
      self, signal, start, self->width, self->tip);
  const double noise = MIN (vdac_flywheel_tip_noise (self, signal, start),
      1.5 * self->noise + self->amplitude / 32);
  const double gain = LEVEL_GAIN / (1 + 8 * self->noise / self->amplitude);

  self->noise += LEVEL_GAIN * (noise - self->noise);
  self->amplitude += gain *
      CLAMP (amplitude - self->amplitude, -self->amplitude / 2,
          self->amplitude / 2);
}

/* Black next to white has an edge too, but is not below @slice. */
static gboolean
probe_deep (const VdacFlywheel *self, const VdacSignal *signal, double slice,
    double *at)
{
  double tip;

  return vdac_flywheel_tip (self, signal, *at) < slice &&
      vdac_flywheel_probe (self, signal, at, &tip) && tip < slice &&
      vdac_flywheel_level (self, signal, *at, VDAC_PORCH_START,
          VDAC_PORCH_END) > tip + self->amplitude / 2;
}

/* The nearest wins, since equalising pulses fit half a line away too. */
gboolean
vdac_flywheel_find_jump (
    const VdacFlywheel *self, const VdacSignal *signal, double *start)
{
  const double step = MAX (self->width / 4, 0.5);
  const guint n_steps = (guint) (self->period / step);
  double slices[2];

  for (guint k = 0; k < 2; k++)
    slices[k] = lowest_near (self, signal, *start + k * self->period) +
        LEAP * self->amplitude;
  for (guint i = 2; i <= n_steps; i++) {
    const guint distance = i / 2;
    double first = *start + (i % 2 ? -step : step) * distance;
    if (!probe_deep (self, signal, slices[0], &first))
      continue;

    double second = first + self->period;
    if (fabs (first - *start) > step &&
        probe_deep (self, signal, slices[1], &second)) {
      /* That is one too, if the nearer was merely missed. */
      const double other = first + copysign (self->period / 2, *start - first);
      if (fabs (other - *start) < fabs (first - *start) &&
          vdac_flywheel_tip (self, signal, other + self->period) < slices[1])
        return FALSE;
      *start = first;
      return TRUE;
    }
  }
  return FALSE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/flywheel.h"

#include "raster/pulses.h"

#include <math.h>

/* The share of each line's error that is taken over. */
#define PHASE_GAIN 0.5
#define PERIOD_GAIN (1.0 / 32)
#define AMPLITUDE_GAIN (1.0 / 8)

#define MIN_PERIOD 8

/* The sync tip, in sync widths from 0H. Equalising pulses are half as wide. */
static const struct
{
  double start, end;
} tips[] = {
  [FALSE] = { .start = 0.15, .end = 0.38 },
  [TRUE] = { .start = -0.7, .end = -0.3 },
};

static double
level_at (const VdacFlywheel *self, const VdacSignal *signal, double origin,
    double start, double end)
{
  return vdac_signal_mean (
      signal, 0, origin + start * self->width, origin + end * self->width);
}

static double
tip_at (const VdacFlywheel *self, const VdacSignal *signal, double origin)
{
  return level_at (self, signal, origin, tips[self->tri_level].start,
      tips[self->tri_level].end);
}

/* The level on the other side of the edge at 0H. */
static double
top_at (const VdacFlywheel *self, const VdacSignal *signal, double origin)
{
  if (self->tri_level)
    return level_at (self, signal, origin, 0.3, 0.7);

  const double reach = MAX (0.15 * self->width, 1.5);
  return vdac_signal_mean (signal, 0, origin - reach, origin - reach / 3);
}

static gboolean
find_0h (const VdacFlywheel *self, const VdacSignal *signal, double tip,
    double top, double *position)
{
  const VdacEdge edge =
      vdac_pulse_edge (self->width, (tip + top) / 2, self->tri_level);

  return vdac_signal_find_edge (signal, &edge, position);
}

gboolean
vdac_flywheel_probe (const VdacFlywheel *self, const VdacSignal *signal,
    double *position, double *tip)
{
  const double swing = (self->tri_level ? 2 : 1) * self->amplitude;
  double at = *position;

  if (at < (self->tri_level ? 0.7 : 0.15) * self->width)
    return FALSE;

  /* Roughly first, since the levels depend on where the pulse is. */
  double low = tip_at (self, signal, at);
  if (!find_0h (self, signal, low, low + swing, &at))
    return FALSE;

  low = tip_at (self, signal, at);
  const double top = top_at (self, signal, at);
  if (top - low < 0.6 * swing ||
      !find_0h (self, signal, low, self->tri_level ? top : low + swing, &at))
    return FALSE;

  *position = at;
  *tip = low;
  return TRUE;
}

static VdacLineFlags
classify (const VdacFlywheel *self, const VdacSignal *signal, double start)
{
  const double slice = self->tip + self->amplitude / 2;
  VdacLineFlags flags = 0;

  for (guint half = 0; half < 2; half++) {
    const double origin = start + half * self->period / 2;
    if (vdac_signal_mean (signal, 0,
            origin + VDAC_BROAD_PROBE_START * self->period,
            origin + VDAC_BROAD_PROBE_END * self->period) < slice)
      flags |= VDAC_LINE_BROAD_FIRST << half;
  }
  if (tip_at (self, signal, start + self->period / 2) < slice)
    flags |= VDAC_LINE_MIDDLE_PULSE;
  return flags;
}

static void
follow_amplitude (VdacFlywheel *self, const VdacSignal *signal, double start)
{
  const double amplitude =
      level_at (self, signal, start, VDAC_PORCH_START, VDAC_PORCH_END) -
      self->tip;

  self->amplitude += AMPLITUDE_GAIN *
      (CLAMP (amplitude, self->amplitude / 2, self->amplitude * 2) -
          self->amplitude);
}

VdacLineFlags
vdac_flywheel_step (VdacFlywheel *self, const VdacSignal *signal, double *start)
{
  *start = self->next;
  const gboolean found = vdac_flywheel_probe (self, signal, start, &self->tip);
  const VdacLineFlags flags =
      classify (self, signal, *start) | (found ? 0 : VDAC_LINE_COASTED);
  const double error = *start - self->next;

  if (flags == 0)
    follow_amplitude (self, signal, *start);
  self->period = MAX (
      self->period + PERIOD_GAIN * error, MAX (MIN_PERIOD, 4 * self->width));
  self->next += PHASE_GAIN * error + self->period;
  return flags;
}

static gboolean
is_low (const VdacPulse *pulses, guint n_pulses, double position)
{
  for (guint i = 0; i < n_pulses; i++) {
    if (position >= pulses[i].start && position < pulses[i].end)
      return !pulses[i].high;
  }
  return FALSE;
}

VdacLineFlags
vdac_flywheel_expect (const VdacRaster *raster, gboolean tri_level, guint line)
{
  VdacPulse pulses[VDAC_MAX_PULSES];
  const guint n = vdac_raster_pulses (raster, tri_level, line, pulses);
  const double width =
      tri_level ? vdac_raster_tri_level_width (raster) : raster->sync_width;
  const double middle = raster->samples / 2.0;
  const double broad = (VDAC_BROAD_PROBE_START + VDAC_BROAD_PROBE_END) * middle;
  const double tip = (tips[tri_level].start + tips[tri_level].end) / 2 * width;

  return (is_low (pulses, n, broad) ? VDAC_LINE_BROAD_FIRST : 0) |
      (is_low (pulses, n, middle + broad) ? VDAC_LINE_BROAD_SECOND : 0) |
      (is_low (pulses, n, middle + tip) ? VDAC_LINE_MIDDLE_PULSE : 0);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/probe.h"

#include <math.h>

#define EDGE_ITERATIONS 8
#define LEVEL_ROUNDS 8
#define MIN_LEVEL_SAMPLES 4

static double
mean_of (const VdacSignal *self, guint channel, double from, double to)
{
  const float *values = self->samples + channel;
  const gsize step = self->channels;
  const double end = (double) self->n_samples;

  from = CLAMP (from, 0, end);
  to = CLAMP (to, from, end);
  const gsize first = MIN ((gsize) from, self->n_samples - 1);
  const gsize last = MIN ((gsize) to, self->n_samples - 1);
  if (first == last)
    return values[first * step];

  double sum = values[first * step] * ((double) first + 1 - from) +
      values[last * step] * (to - (double) last);
  gsize i = first + 1;
  /* Four at a time, so that the additions do not wait for each other. */
  for (; i + 4 <= last; i += 4)
    sum += ((double) values[i * step] + values[(i + 1) * step]) +
        ((double) values[(i + 2) * step] + values[(i + 3) * step]);
  for (; i < last; i++)
    sum += values[i * step];
  return sum / (to - from);
}

double
vdac_signal_mean (const VdacSignal *self, guint channel, double from, double to)
{
  const double mean = mean_of (self, channel, from, to);

  return self->negated ? -mean : mean;
}

/* Of the values in some range. */
typedef struct
{
  double mean;
  float low, high;
} Spread;

static Spread
spread_within (const float *values, gsize n, gsize step, float low, float high)
{
  Spread spread = { .low = high, .high = low };
  gsize n_within = 0;

  for (gsize i = 0; i < n; i++) {
    const float value = values[i * step];
    if (value >= low && value <= high) {
      spread.mean += value;
      spread.low = MIN (spread.low, value);
      spread.high = MAX (spread.high, value);
      n_within++;
    }
  }
  spread.mean /= (double) MAX (n_within, 1);
  return spread;
}

/* The same of all, two at a time and without a branch. */
static Spread
spread_of (const float *values, gsize n, gsize step)
{
  const float last = values[(n - 1) * step];
  Spread spread = { .mean = n % 2 ? last : 0, .low = last, .high = last };

  for (gsize i = 0; i + 1 < n; i += 2) {
    const float a = values[i * step], b = values[(i + 1) * step];
    spread.mean += a + b;
    spread.low = MIN (spread.low, MIN (a, b));
    spread.high = MAX (spread.high, MAX (b, a));
  }
  spread.mean /= (double) n;
  return spread;
}

/* Each round halves the range on the side that reaches further. */
double
vdac_signal_level (
    const VdacSignal *self, guint channel, double from, double to, double limit)
{
  const double first = MAX (ceil (from), 0);
  const double n = MIN (floor (to), (double) self->n_samples) - first;

  if (n < MIN_LEVEL_SAMPLES)
    return vdac_signal_mean (self, channel, from, to);

  const float *values =
      self->samples + (gsize) first * self->channels + channel;
  Spread spread = spread_of (values, (gsize) n, self->channels);
  for (guint round = 1; round < LEVEL_ROUNDS; round++) {
    const double below = spread.mean - spread.low;
    const double above = spread.high - spread.mean;
    if (MAX (below, above) <= limit)
      break;
    if (below > above)
      spread.low = (float) (spread.mean - MAX (limit, below / 2));
    else
      spread.high = (float) (spread.mean + MAX (limit, above / 2));
    spread = spread_within (
        values, (gsize) n, self->channels, spread.low, spread.high);
  }
  return self->negated ? -spread.mean : spread.mean;
}

double
vdac_signal_soft_level (const VdacSignal *self, guint channel,
    VdacInterval window, double limit, double taper)
{
  const double level =
      vdac_signal_level (self, channel, window.start, window.end, limit);

  if (taper < 1)
    return level;

  const double sign = self->negated ? -1 : 1;
  const double from = window.start - taper / 2, to = window.end + taper / 2;
  const double end = CLAMP (round (to), 0, (double) self->n_samples);
  double sum = 0, weights = 0;
  for (gsize i = (gsize) CLAMP (round (from), 0, end); i < (gsize) end; i++) {
    const double at = (double) i + 0.5;
    const double error =
        sign * self->samples[i * self->channels + channel] - level;
    const double weight = MIN (MIN (at - from, to - at), taper);
    sum += fabs (error) <= limit ? weight * error : 0;
    weights += weight;
  }
  return weights > 0 ? level + sum / weights : level;
}

double
vdac_signal_variance (
    const VdacSignal *self, guint channel, double from, double to)
{
  from = MAX (ceil (from), 0);
  to = MIN (floor (to), (double) self->n_samples);
  if (to - from < 2)
    return 0;

  const double mean = mean_of (self, channel, from, to);
  double sum = 0;
  for (gsize i = (gsize) from; i < (gsize) to; i++) {
    const double deviation = self->samples[i * self->channels + channel] - mean;
    sum += deviation * deviation;
  }
  return sum / (to - from - 1);
}

VdacEdge
vdac_pulse_edge (double width, double level, gboolean rising)
{
  return (VdacEdge){
    .level = level,
    .rising = rising,
    .range = 0.3 * width + 1,
    .blur = MAX (width / 20, MIN (1, width / 4)),
  };
}

/* Negative before the edge and positive after it. */
static double
beyond_edge (const VdacSignal *self, const VdacEdge *edge, double position)
{
  const VdacInterval window = { position - edge->blur, position + edge->blur };
  const double mean = edge->taper > 0
      ? vdac_signal_soft_level (
            self, edge->channel, window, edge->limit, edge->taper)
      : vdac_signal_mean (self, edge->channel, window.start, window.end);

  return edge->rising ? mean - edge->level : edge->level - mean;
}

/* By false position. @at_a and @at_b differ in sign. */
static double
solve (const VdacSignal *self, const VdacEdge *edge, double a, double at_a,
    double b, double at_b)
{
  double root = a;

  for (guint i = 0; i < EDGE_ITERATIONS; i++) {
    root = a + (b - a) * at_a / (at_a - at_b);
    const double at_root = beyond_edge (self, edge, root);
    if (fabs (at_root) <= (edge->taper > 0 ? 1e-2 : 1e-6) * fabs (at_a - at_b))
      break;
    if ((at_root < 0) == (at_a < 0)) {
      a = root;
      at_a = at_root;
    } else {
      b = root;
      at_b = at_root;
    }
  }
  return root;
}

gboolean
vdac_signal_find_edge (
    const VdacSignal *self, const VdacEdge *edge, double *position)
{
  double a = *position, at_a = beyond_edge (self, edge, a);
  const double step = at_a < 0 ? edge->blur : -edge->blur;
  const guint n_steps = (guint) ceil (edge->range / edge->blur);

  for (guint i = 0; i < n_steps; i++) {
    const double b = a + step, at_b = beyond_edge (self, edge, b);
    if ((at_a < 0) != (at_b < 0)) {
      *position = solve (self, edge, a, at_a, b, at_b);
      return TRUE;
    }
    a = b;
    at_a = at_b;
  }
  return FALSE;
}

/* By Hoare's selection. Of an even number it is the upper middle one. */
double
vdac_median (double *values, gsize n)
{
  const gssize middle = (gssize) n / 2;

  for (gssize left = 0, right = (gssize) n - 1; left < right;) {
    const double pivot = values[middle];
    gssize i = left, k = right;
    while (i <= k) {
      while (values[i] < pivot)
        i++;
      while (values[k] > pivot)
        k--;
      if (i <= k) {
        const double value = values[i];
        values[i++] = values[k];
        values[k--] = value;
      }
    }
    left = k < middle ? i : left;
    right = middle < i ? k : right;
  }
  return n > 0 ? values[middle] : 0;
}

void
vdac_fit_add (VdacFit *self, double x, double y)
{
  const double dx = x - self->mean_x;

  self->n++;
  self->mean_x += dx / self->n;
  self->mean_y += (y - self->mean_y) / self->n;
  self->xx += dx * (x - self->mean_x);
  self->xy += dx * (y - self->mean_y);
}

double
vdac_fit_slope (const VdacFit *self)
{
  return self->xy / self->xx;
}

double
vdac_fit_at (const VdacFit *self, double x)
{
  return self->mean_y + (x - self->mean_x) * vdac_fit_slope (self);
}

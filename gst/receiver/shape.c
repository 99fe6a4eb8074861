/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/shape.h"

#include <math.h>

#define FOLDED_LINES 16
#define BINS_PER_BLUR 3
#define MAX_BINS 1536

/* Slicing levels, as parts of the line's swing above its dip. */
static const double slices[VDAC_MAX_SHAPES / 2] = { 0.05, 0.14, 0.3, 0.5 };

/* The mean of some lines, with the dip at its middle. */
typedef struct
{
  float values[MAX_BINS];
  VdacSignal line;
  double start; /* of the first line */
  double pitch; /* samples to a bin */
} Fold;

static void
fold_lines (Fold *self, const VdacSignal *signal, const VdacTrain *train)
{
  const guint n_lines = MIN (train->n_periods + 1, FOLDED_LINES);
  const double pitch =
      MAX (MAX (train->blur / BINS_PER_BLUR, 1), train->period / MAX_BINS);
  const double reach = MAX (train->blur / pitch, 1) / 2;
  const guint n_bins = MIN ((guint) (train->period / pitch), MAX_BINS);
  float bins[MAX_BINS];
  const VdacSignal sharp = { bins, n_bins, 1, FALSE };

  self->line = (VdacSignal){ self->values, n_bins, 1, FALSE };
  self->start = train->first - train->period / 2;
  self->pitch = pitch;
  for (guint i = 0; i < n_bins; i++) {
    double sum = 0, n = 0;
    for (guint k = 0; k < n_lines; k++) {
      /* Spread over the train, since vertical sync may be at either end. */
      const guint line = k * train->n_periods / (n_lines - 1);
      const double at = self->start + line * train->period + (i + 0.5) * pitch;
      if (at >= 0 && at <= (double) signal->n_samples) {
        sum += vdac_signal_mean (signal, 0, at - pitch / 2, at + pitch / 2);
        n++;
      }
    }
    bins[i] = (float) (sum / MAX (n, 1));
  }
  for (guint i = 0; i < n_bins; i++)
    self->values[i] =
        (float) vdac_signal_mean (&sharp, 0, i + 0.5 - reach, i + 0.5 + reach);
}

/* The edges of the pulse in @line that holds sample @inside. */
static gboolean
slice_pulse (
    const VdacSignal *line, gsize inside, double level, VdacInterval *pulse)
{
  const float *v = line->samples;
  gsize first = inside, last = inside;

  while (first > 0 && v[first - 1] < level)
    first--;
  while (last + 1 < line->n_samples && v[last + 1] < level)
    last++;
  if (v[inside] >= level || first == 0 || last + 1 == line->n_samples)
    return FALSE;
  pulse->start =
      (double) first + 0.5 - (level - v[first]) / (v[first - 1] - v[first]);
  pulse->end =
      (double) last + 0.5 + (level - v[last]) / (v[last + 1] - v[last]);
  return TRUE;
}

/* From @start to @end, in widths of @pulse from its end. */
static double
level_after (
    const VdacSignal *line, const VdacInterval *pulse, double start, double end)
{
  const double width = pulse->end - pulse->start;
  const double middle = pulse->end + (start + end) / 2 * width;
  const double reach = MAX ((end - start) * width, 1) / 2;

  return vdac_signal_mean (line, 0, middle - reach, middle + reach);
}

/* Sets the type and the levels. After a tri-level pulse comes a level twice as
 * high as the one after that. Either porch may be too short to show, and have
 * the picture in its place, and an echo of the high half lifts the second. */
static void
read_levels (const VdacSignal *line, const VdacInterval *pulse,
    gboolean may_be_tri_level, VdacFlywheel *sync)
{
  const double tip = level_after (line, pulse, -0.7, -0.3);
  const double before = level_after (line, pulse, -1.3, -1.12) - tip;
  const double next = level_after (line, pulse, 0.12, 0.3) - tip;
  const double high = level_after (line, pulse, 0.35, 0.65) - tip;
  const double porch = level_after (line, pulse, 1.2, 1.4) - tip;

  sync->tip = tip;
  sync->tri_level = may_be_tri_level && high > 1.5 * MIN (porch, before) &&
      high > 1.25 * porch && high < 2.6 * porch && next > 0.7 * high &&
      before > 0.6 * porch;
  sync->amplitude = sync->tri_level ? porch : MIN (next, 1.5 * before);
}

/* The trough of a tone is a pulse too, but goes on rising on both sides. */
static gboolean
is_trough (
    const VdacSignal *line, const VdacInterval *pulse, const VdacFlywheel *sync)
{
  const double slope = 0.25 * sync->amplitude;

  return !sync->tri_level &&
      level_after (line, pulse, 0.25, 0.35) -
          level_after (line, pulse, 0.12, 0.2) >
      slope &&
      level_after (line, pulse, -1.35, -1.25) -
          level_after (line, pulse, -1.2, -1.12) >
      slope;
}

/* Else the train has only some of the pulses. */
static gboolean
is_alone (
    const VdacSignal *line, const VdacInterval *pulse, const VdacFlywheel *sync)
{
  int balance = 0;

  for (gsize i = 0; i < line->n_samples; i++) {
    const double at = (double) i + 0.5;
    if (line->samples[i] < sync->tip + sync->amplitude / 4)
      balance += at > pulse->start && at < pulse->end ? 1 : -2;
  }
  return balance > 0;
}

/* The pulse around bin @lowest, from a first slice at @level. Sets all but the
 * period and the noise, in bins. */
static gboolean
read_pulse (const VdacSignal *line, gsize lowest, double level,
    gboolean may_be_tri_level, VdacFlywheel *sync)
{
  VdacInterval pulse;

  /* Each pass slices nearer to half of the pulse's height. */
  for (guint pass = 0; pass < 4; pass++) {
    if (!slice_pulse (line, lowest, level, &pulse))
      return FALSE;
    read_levels (line, &pulse, may_be_tri_level, sync);
    level = sync->tip + sync->amplitude / 2;
  }
  if (sync->amplitude <= 0 || is_trough (line, &pulse, sync) ||
      !is_alone (line, &pulse, sync))
    return FALSE;

  if (sync->tri_level) {
    const VdacEdge edge = vdac_pulse_edge (
        pulse.end - pulse.start, sync->tip + sync->amplitude, TRUE);
    if (!vdac_signal_find_edge (line, &edge, &pulse.end))
      return FALSE;
  }
  sync->width = pulse.end - pulse.start;
  sync->next = sync->tri_level ? pulse.end : pulse.start;
  return sync->width <= VDAC_MAX_SYNC_DUTY * (double) line->n_samples;
}

guint
vdac_read_shapes (const VdacSignal *signal, const VdacTrain *train,
    VdacFlywheel pulses[VDAC_MAX_SHAPES])
{
  Fold fold = { 0 };
  guint n = 0;

  fold_lines (&fold, signal, train);

  const float *values = fold.values;
  const gsize dip = fold.line.n_samples / 2;
  float highest = values[dip];
  for (gsize i = 0; i < fold.line.n_samples; i++)
    highest = MAX (highest, values[i]);

  /* An echo can make bi-level sync look tri-level, so that is read both ways.
   */
  for (guint i = 0; i < VDAC_MAX_SHAPES; i++) {
    const double level = values[dip] + slices[i / 2] * (highest - values[dip]);
    VdacFlywheel pulse = { .period = train->period };
    if (!read_pulse (&fold.line, dip, level, i % 2, &pulse) ||
        pulse.tri_level != (gboolean) (i % 2))
      continue;
    pulse.width *= fold.pitch;
    pulse.next = fold.start + pulse.next * fold.pitch;
    if (pulse.width >= 2 * train->blur)
      pulses[n++] = pulse;
  }
  return n;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/measure.h"

#include "receiver/extremes.h"

#include <math.h>

#define CLAMP_REACH 4  /* lines, on either side */
#define SYNC_LINES 128 /* about so many are measured, unless there is noise */
#define DISTURBED 0.04 /* of the sync width */
#define TAPER 0.4      /* of a gate, unless its level is flat */
#define TIP_LENGTH 0.5 /* the part of a pulse that is measured */

/* A spike is so many deviations away, where those are the median of so many
 * lines. */
#define SPIKE_DEVIATIONS 4.5
#define SPIKE_LINES 15

/* One channel's part of every line. */
typedef struct
{
  const VdacFrame *frame;
  VdacSignal signal;
  VdacInterval span; /* from 0H */
  double spike;      /* how far from its level a sample is one */
  double taper;
} Gate;

static gboolean
has_back_porch (const VdacFrame *frame, guint index)
{
  return !(frame->line_flags[index] & (VDAC_LINE_BROAD | VDAC_LINE_COASTED));
}

static double
gate_variance (const Gate *self, guint index)
{
  const double origin = self->frame->line_starts[index];

  return vdac_signal_variance (
      &self->signal, 0, origin + self->span.start, origin + self->span.end);
}

static double
gate_level (const Gate *self, guint index)
{
  const double origin = self->frame->line_starts[index];
  const VdacInterval window = { origin + self->span.start + self->taper / 2,
    origin + self->span.end - self->taper / 2 };
  const double step = self->signal.channels;

  vdac_prefetch (self->signal.samples,
      (gsize) ((window.start + 4 * self->frame->line_samples) * step),
      (gsize) ((window.end - window.start) * step) + 16);
  return vdac_signal_soft_level (
      &self->signal, 0, window, self->spike, self->taper);
}

static Gate
open_gate (const VdacFrame *frame, guint channel, VdacInterval span)
{
  const VdacSignal signal = vdac_frame_signal (frame);
  Gate gate = { frame, vdac_signal_view (&signal, channel, FALSE), span, 0, 0 };
  double variances[SPIKE_LINES];

  for (guint i = 0; i < SPIKE_LINES; i++)
    variances[i] =
        gate_variance (&gate, (2 * i + 1) * frame->n_lines / (2 * SPIKE_LINES));
  gate.spike = SPIKE_DEVIATIONS * sqrt (vdac_median (variances, SPIKE_LINES));
  if (gate.spike > 0)
    gate.taper = TAPER * (span.end - span.start);
  return gate;
}

/* On a known raster it spans the colour burst, which cancels. It stops short of
 * a picture that is early, and of an echo of the front porch. */
static Gate
porch_gate (const VdacFrame *frame, guint channel)
{
  const double width = frame->sync_samples;
  const double length = frame->raster
      ? frame->raster->picture_start * vdac_frame_pixel_samples (frame) - width
      : 0;

  return open_gate (frame, channel,
      length > 0
          ? (VdacInterval){ width + 0.12 * length, width + 0.72 * length }
          : (VdacInterval){ VDAC_PORCH_START * width, VDAC_PORCH_END * width });
}

static Gate
tip_gate (const VdacFrame *frame, guint channel)
{
  const double width = frame->sync_samples;
  const double start = (1 - TIP_LENGTH) / 2 - (frame->tri_level ? 1 : 0);

  return open_gate (frame, channel,
      (VdacInterval){ start * width, (start + TIP_LENGTH) * width });
}

/* A line without a back porch has the level of the last with one. */
void
vdac_measure_fast_clamp (const VdacFrame *frame, guint channel, float *levels)
{
  const Gate porch = porch_gate (frame, channel);
  guint first = 0;

  while (first + 1 < frame->n_lines && !has_back_porch (frame, first))
    first++;

  float level = (float) gate_level (&porch, first);
  for (guint i = 0; i < frame->n_lines; i++) {
    if (i > first && has_back_porch (frame, i))
      level = (float) gate_level (&porch, i);
    levels[i] = level;
  }
}

void
vdac_measure_clamp (const VdacFrame *frame, guint channel, float *levels)
{
  const double near = 4 * frame->levels[channel].noise;
  float window[2 * CLAMP_REACH + 1];

  vdac_measure_fast_clamp (frame, channel, levels);
  for (guint k = 0; k < G_N_ELEMENTS (window); k++)
    window[k] = levels[MIN (
        MAX (k, CLAMP_REACH + 1) - CLAMP_REACH - 1, frame->n_lines - 1)];

  /* A neighbour that differs by more than noise explains has another level. */
  for (guint i = 0; i < frame->n_lines; i++) {
    double sum = 0;
    memmove (window, window + 1, sizeof window - sizeof window[0]);
    window[2 * CLAMP_REACH] = levels[MIN (i + CLAMP_REACH, frame->n_lines - 1)];
    for (guint k = 0; k < G_N_ELEMENTS (window); k++)
      sum += fabsf (window[k] - levels[i]) <= near ? window[k] : levels[i];
    levels[i] = (float) (sum / (2 * CLAMP_REACH + 1));
  }
}

/* Which lines are measured for sync. */
typedef struct
{
  const VdacFrame *frame;
  guint step;
  guint8 unwanted;      /* flags, of a line or of the one before */
  gboolean after_blank; /* only those that follow a line without picture */
} Selection;

static gboolean
is_selected (const Selection *self, guint index)
{
  const guint8 *flags = self->frame->line_flags;
  const guint8 before = index > 0 ? flags[index - 1] : 0;

  if (self->after_blank &&
      (index == 0 || vdac_frame_picture (self->frame, index - 1).end > 0))
    return FALSE;
  return !((flags[index] | (before & ~VDAC_LINE_COASTED)) & self->unwanted);
}

/* Line sync and nothing else, nor on the line before: that leaves out every
 * equalising pulse. A few lines may have none such. */
static Selection
select_lines (const VdacFrame *frame, gboolean noisy)
{
  Selection selection = {
    .frame = frame,
    /* Odd, so that a subcarrier that alternates by line cancels. */
    .step = noisy ? 1 : frame->n_lines / SYNC_LINES | 1,
    .unwanted = VDAC_LINE_BROAD | VDAC_LINE_COASTED | VDAC_LINE_MIDDLE_PULSE,
  };

  for (guint i = 0; i < frame->n_lines; i += selection.step) {
    if (is_selected (&selection, i))
      return selection;
  }
  selection.unwanted = VDAC_LINE_BROAD_FIRST;
  return selection;
}

static VdacChannelLevels
measure_levels (const Selection *lines, guint channel)
{
  const VdacFrame *frame = lines->frame;
  const Gate porch = porch_gate (frame, channel);
  const Gate tip = tip_gate (frame, channel);
  double porches = 0, tips = 0, variance = 0, n = 0;

  for (guint i = 0; i < frame->n_lines; i += lines->step) {
    if (is_selected (lines, i)) {
      porches += gate_level (&porch, i);
      tips += gate_level (&tip, i);
      variance += gate_variance (&tip, i);
      n++;
    }
  }
  n = MAX (n, 1);
  return (VdacChannelLevels){
    .blanking = porches / n,
    .noise = sqrt (variance / n),
    .sync_amplitude = (porches - tips) / n,
  };
}

/* Noise biases the search for an edge, but not the mean level around it. */
static double
width_error (const VdacFlywheel *pulse, const VdacSignal *signal, double start,
    double width)
{
  const double blur =
      MAX (vdac_flywheel_blur (pulse), vdac_flywheel_taper (pulse));
  const double reach = blur / pulse->width;
  const double fall = start - (pulse->tri_level ? width : 0);
  const double tip = vdac_flywheel_level (pulse, signal, fall, 0.25, 0.75);
  const double falling =
      vdac_flywheel_level (pulse, signal, fall, -reach, reach);
  const double rising =
      vdac_flywheel_level (pulse, signal, fall + width, -reach, reach);

  /* A tri-level pulse rises twice as far. */
  return 2 * blur *
      (1 -
          (falling - tip + (rising - tip) / (pulse->tri_level ? 2 : 1)) /
              pulse->amplitude);
}

/* 0 if no line has one. */
static double
measure_width (
    const Selection *lines, const VdacFlywheel *pulse, const VdacSignal *signal)
{
  const VdacFrame *frame = lines->frame;
  double sum = 0, n = 0, errors = 0, n_errors = 0;

  for (guint i = 0; i < frame->n_lines; i += lines->step) {
    const double width = is_selected (lines, i)
        ? vdac_flywheel_measure_width (pulse, signal, frame->line_starts[i])
        : 0;
    sum += width;
    n += width > 0;
  }
  if (n == 0 || vdac_flywheel_taper (pulse) == 0)
    return sum / MAX (n, 1);

  for (guint i = 0; i < frame->n_lines; i += lines->step) {
    if (is_selected (lines, i)) {
      errors += width_error (pulse, signal, frame->line_starts[i], sum / n);
      n_errors++;
    }
  }
  return sum / n + errors / n_errors;
}

/* An echo of the picture, which counts as noise, moves the edges that it falls
 * on. It has none to move after a blank line. */
static void
measure_sync_width (VdacFrame *frame, Selection lines,
    const VdacFlywheel *pulse, const VdacSignal *signal)
{
  double width = measure_width (&lines, pulse, signal);

  if (frame->raster && frame->levels[0].noise > VDAC_NOISY * pulse->amplitude) {
    lines.after_blank = TRUE;
    lines.step = 1;
    const double undisturbed = measure_width (&lines, pulse, signal);
    if (undisturbed > 0 && fabs (width / undisturbed - 1) > DISTURBED)
      width = undisturbed;
  }
  if (width > 0)
    frame->sync_samples =
        MAX (MIN (width, VDAC_MAX_SYNC_DUTY * frame->line_samples), 1);
}

void
vdac_measure_sync (VdacFrame *frame, const VdacLineSync *sync)
{
  VdacFlywheel pulse = sync->flywheel;
  const Selection lines = select_lines (
      frame, sync->trapped || pulse.noise > VDAC_NOISY * pulse.amplitude);
  const VdacSignal all = vdac_frame_signal (frame);
  const VdacSignal signal =
      vdac_signal_view (&all, sync->channel, sync->negated && !frame->inverted);

  for (guint c = 0; c < vdac_video_channels (frame->channels); c++)
    frame->levels[c] = measure_levels (&lines, c);
  if (sync->channel > 0) {
    const VdacChannelLevels wire = measure_levels (&lines, sync->channel);
    frame->h_wire =
        (VdacWire){ wire.blanking, wire.blanking - wire.sync_amplitude };
  } else if (fabs (frame->levels[0].sync_amplitude / pulse.amplitude - 1) <
      0.25) {
    pulse.amplitude = frame->levels[0].sync_amplitude;
  }
  if (!sync->trapped)
    measure_sync_width (frame, lines, &pulse, &signal);
}

void
vdac_measure_picture (VdacFrame *frame, float *memory)
{
  for (guint c = 0; c < vdac_video_channels (frame->channels); c++) {
    float *levels = memory + (gsize) c * frame->n_lines;
    vdac_measure_clamp (frame, c, levels);
    frame->clamps[c] = levels;
  }
  vdac_measure_extremes (
      frame, memory + (gsize) VDAC_N_CHANNELS * frame->n_lines);
}

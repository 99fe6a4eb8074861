/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/measure.h"

#include "receiver/extremes.h"
#include "receiver/flywheel.h"

#include <math.h>

/* A square edge between samples strays by 0.29 samples. */
#define STEADY_SAMPLES 0.35
#define STEADY_WIDTHS 0.01

#define CLAMP_REACH 4  /* lines, on either side */
#define SYNC_LINES 128 /* about so many lines are measured for sync */
#define TIP_LENGTH 0.4 /* the part of a pulse that is measured */

/* Fits the starts that lie within @limit of @guide, if there is one. */
static VdacFit
fit_starts (const VdacFrame *frame, const double *starts, const VdacFit *guide,
    double limit)
{
  VdacFit fit = { 0 };

  for (guint i = 0; i < frame->n_lines; i++) {
    if (!(frame->line_flags[i] & VDAC_LINE_COASTED) &&
        (!guide || fabs (starts[i] - vdac_fit_at (guide, i)) <= limit))
      vdac_fit_add (&fit, i, starts[i]);
  }
  return fit;
}

static double
scatter (const VdacFrame *frame, const double *starts, const VdacFit *fit)
{
  double sum = 0, n = 0;

  for (guint i = 0; i < frame->n_lines; i++) {
    if (!(frame->line_flags[i] & VDAC_LINE_COASTED)) {
      const double error = starts[i] - vdac_fit_at (fit, i);
      sum += error * error;
      n++;
    }
  }
  return sqrt (sum / n);
}

void
vdac_measure_timing (VdacFrame *frame, double *starts)
{
  const VdacFit rough = fit_starts (frame, starts, NULL, 0);

  frame->line_starts = starts;
  starts[frame->n_lines] = starts[frame->n_lines - 1] + frame->line_samples;
  if (rough.n < 4)
    return;

  const VdacFit fit = fit_starts (
      frame, starts, &rough, 3 * scatter (frame, starts, &rough) + 1e-6);
  frame->line_samples = vdac_fit_slope (&fit);
  frame->jitter_samples = scatter (frame, starts, &fit);
  if (frame->jitter_samples <=
      MAX (STEADY_SAMPLES, STEADY_WIDTHS * frame->sync_samples)) {
    for (guint i = 0; i <= frame->n_lines; i++)
      starts[i] = vdac_fit_at (&fit, i);
  }
}

/* Line sync and nothing else, nor on the line before: that leaves out every
 * equalising pulse. */
static gboolean
is_plain_line (const VdacFrame *frame, guint index)
{
  return index > 0 &&
      !(frame->line_flags[index - 1] | frame->line_flags[index]);
}

/* From 0H. On a known raster it spans the colour burst, which cancels. */
static void
find_back_porch (const VdacFrame *frame, double *start, double *end)
{
  const double width = frame->sync_samples;
  const double length = frame->raster
      ? frame->raster->picture_start * vdac_frame_pixel_samples (frame) - width
      : 0;

  *start = length > 0 ? width + 0.12 * length : VDAC_PORCH_START * width;
  *end = length > 0 ? width + 0.85 * length : VDAC_PORCH_END * width;
}

static gboolean
has_back_porch (const VdacFrame *frame, guint index)
{
  return !(frame->line_flags[index] & (VDAC_LINE_BROAD | VDAC_LINE_COASTED));
}

static double
line_mean (const VdacFrame *frame, guint channel, guint index, double start,
    double end)
{
  const VdacSignal signal = vdac_frame_signal (frame);
  const double origin = frame->line_starts[index];

  return vdac_signal_mean (&signal, channel, origin + start, origin + end);
}

static void
clamp (const VdacFrame *frame, guint channel, guint reach, float *levels)
{
  double *porches = g_new0 (double, frame->n_lines);
  double start, end;

  find_back_porch (frame, &start, &end);
  for (guint i = 0; i < frame->n_lines; i++)
    porches[i] = line_mean (frame, channel, i, start, end);

  for (guint i = 0; i < frame->n_lines; i++) {
    const guint last = MIN (i + reach, frame->n_lines - 1);
    double sum = 0, n = 0;
    for (guint k = MAX (i, reach) - reach; k <= last; k++) {
      if (has_back_porch (frame, k)) {
        sum += porches[k];
        n++;
      }
    }
    levels[i] = (float) (n > 0 ? sum / n : frame->levels[channel].blanking);
  }
  g_free (porches);
}

void
vdac_measure_clamp (const VdacFrame *frame, guint channel, float *levels)
{
  clamp (frame, channel, CLAMP_REACH, levels);
}

void
vdac_measure_fast_clamp (const VdacFrame *frame, guint channel, float *levels)
{
  clamp (frame, channel, 0, levels);
}

static guint
sync_line_step (const VdacFrame *frame)
{
  /* Odd, so that a subcarrier that alternates by line cancels. */
  return frame->n_lines / SYNC_LINES | 1;
}

/* From 0H. */
static double
tip_start (const VdacFrame *frame)
{
  return ((1 - TIP_LENGTH) / 2 - (frame->tri_level ? 1 : 0)) *
      frame->sync_samples;
}

static void
measure_sync_levels (VdacFrame *frame, guint channel)
{
  const VdacSignal signal = vdac_frame_signal (frame);
  const double width = frame->sync_samples;
  const double tip = tip_start (frame);
  double start, end, blanking = 0, tips = 0, variance = 0, n = 0;

  find_back_porch (frame, &start, &end);
  for (guint i = 0; i < frame->n_lines; i += sync_line_step (frame)) {
    if (!is_plain_line (frame, i))
      continue;
    const double from = frame->line_starts[i] + tip,
                 to = from + TIP_LENGTH * width;
    blanking += line_mean (frame, channel, i, start, end);
    tips += vdac_signal_mean (&signal, channel, from, to);
    variance += vdac_signal_variance (&signal, channel, from, to);
    n++;
  }
  n = MAX (n, 1);
  frame->levels[channel] = (VdacChannelLevels){
    .blanking = blanking / n,
    .noise = sqrt (variance / n),
    .sync_amplitude = (blanking - tips) / n,
  };
}

/* The edge of line sync that is not 0H. Tri-level sync may leave no front
 * porch, so that its fall starts from the picture. */
static gboolean
find_far_edge (const VdacFrame *frame, guint index, double *at)
{
  const VdacSignal signal = vdac_frame_signal (frame);
  const double width = frame->sync_samples, start = tip_start (frame);
  const double tip =
      line_mean (frame, 0, index, start, start + TIP_LENGTH * width);
  VdacEdge edge = vdac_pulse_edge (
      width, tip + frame->levels[0].sync_amplitude / 2, !frame->tri_level);

  *at = frame->line_starts[index] + (frame->tri_level ? -width : width);
  if (!vdac_signal_find_edge (&signal, &edge, at))
    return FALSE;
  if (!frame->tri_level)
    return TRUE;

  const double before =
      vdac_signal_mean (&signal, 0, *at - 1.5 * edge.blur, *at - edge.blur);
  if (before < tip + 1.25 * frame->levels[0].sync_amplitude)
    return TRUE;
  edge.level = (tip + before) / 2;
  return vdac_signal_find_edge (&signal, &edge, at);
}

static void
measure_sync_width (VdacFrame *frame)
{
  double sum = 0, n = 0, at;

  for (guint i = 0; i < frame->n_lines; i += sync_line_step (frame)) {
    if (is_plain_line (frame, i) && find_far_edge (frame, i, &at)) {
      sum += fabs (at - frame->line_starts[i]);
      n++;
    }
  }
  if (n > 0)
    frame->sync_samples = CLAMP (sum / n, 1, frame->line_samples / 4);
}

void
vdac_measure_sync (VdacFrame *frame)
{
  for (guint c = 0; c < frame->channels; c++)
    measure_sync_levels (frame, c);
  measure_sync_width (frame);
}

void
vdac_measure_picture (VdacFrame *frame, float *clamps)
{
  for (guint c = 0; c < vdac_video_channels (frame->channels); c++) {
    float *levels = clamps + (gsize) c * frame->n_lines;
    vdac_measure_clamp (frame, c, levels);
    frame->clamps[c] = levels;
  }
  vdac_measure_extremes (frame);
}

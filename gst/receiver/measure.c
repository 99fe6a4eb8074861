/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/measure.h"

#include "common/simd.h"
#include "raster/picture.h"
#include "raster/pulses.h"
#include "receiver/flywheel.h"

#include <math.h>

/* A square edge between samples strays by 0.29 samples. */
#define STEADY_SAMPLES 0.35
#define STEADY_WIDTHS 0.01

#define CLAMP_REACH 4  /* lines, on either side */
#define SYNC_LINES 128 /* about so many lines are measured for sync */
/* The largest of a million samples of Gaussian noise, in deviations. */
#define NOISE_CREST 4.9

#define BLOCKS_PER_LINE 48
#define LANES 24 /* whole samples and whole vectors, for 1 or 3 channels */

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

gboolean
vdac_measure_is_plain_line (const VdacFrame *frame, guint index)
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

void
vdac_measure_clamp (const VdacFrame *frame, guint channel, float *levels)
{
  g_autofree double *porches = g_new0 (double, frame->n_lines);
  double start, end;

  find_back_porch (frame, &start, &end);
  for (guint i = 0; i < frame->n_lines; i++)
    porches[i] = line_mean (frame, channel, i, start, end);

  for (guint i = 0; i < frame->n_lines; i++) {
    const guint last = MIN (i + CLAMP_REACH, frame->n_lines - 1);
    double sum = 0, n = 0;
    for (guint k = MAX (i, CLAMP_REACH) - CLAMP_REACH; k <= last; k++) {
      if (has_back_porch (frame, k)) {
        sum += porches[k];
        n++;
      }
    }
    levels[i] = (float) (n > 0 ? sum / n : frame->levels[channel].blanking);
  }
}

static guint
sync_line_step (const VdacFrame *frame)
{
  /* Odd, so that a subcarrier that alternates by line cancels. */
  return frame->n_lines / SYNC_LINES | 1;
}

static void
measure_sync_levels (VdacFrame *frame, guint channel)
{
  const VdacSignal signal = vdac_frame_signal (frame);
  const double width = frame->sync_samples;
  const double tip = (frame->tri_level ? -0.7 : 0.3) * width;
  double start, end, blanking = 0, tips = 0, variance = 0, n = 0;

  find_back_porch (frame, &start, &end);
  for (guint i = 0; i < frame->n_lines; i += sync_line_step (frame)) {
    if (!vdac_measure_is_plain_line (frame, i))
      continue;
    const double from = frame->line_starts[i] + tip, to = from + 0.4 * width;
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

static void
measure_sync_width (VdacFrame *frame, const float *clamp)
{
  const VdacSignal signal = vdac_frame_signal (frame);
  const double width = frame->sync_samples;
  double sum = 0, n = 0;

  for (guint i = 0; i < frame->n_lines; i += sync_line_step (frame)) {
    const VdacEdge edge = vdac_pulse_edge (width,
        clamp[i] - frame->levels[0].sync_amplitude / 2, !frame->tri_level);
    double at = frame->line_starts[i] + (frame->tri_level ? -width : width);
    if (vdac_measure_is_plain_line (frame, i) &&
        vdac_signal_find_edge (&signal, &edge, &at)) {
      sum += fabs (at - frame->line_starts[i]);
      n++;
    }
  }
  if (n > 0)
    frame->sync_samples = CLAMP (sum / n, 1, frame->line_samples / 4);
}

void
vdac_measure_free_span (const VdacFrame *frame, double *start, double *end)
{
  const double guard = MAX (frame->sync_samples / 10, 1);

  *start = frame->sync_samples + guard;
  *end = frame->line_samples - guard -
      (frame->tri_level ? frame->sync_samples : 0);
}

/* The whole samples of line @index that may hold picture. */
static gboolean
find_picture (const VdacFrame *frame, guint index, gsize *first, gsize *n)
{
  const VdacRaster *raster = frame->raster;
  double start, end;

  if (raster) {
    const VdacPlacement all = vdac_raster_place (
        raster, raster->width, raster->height, GST_VIDEO_FIELD_ORDER_UNKNOWN);
    VdacActiveLine active;
    if (!vdac_raster_active_line (raster, &all, index + 1, &active))
      return FALSE;
    start = active.start * vdac_frame_pixel_samples (frame);
    end = active.end * vdac_frame_pixel_samples (frame);
  } else {
    vdac_measure_free_span (frame, &start, &end);
  }
  start = MAX (round (frame->line_starts[index] + start), 0);
  end =
      MIN (round (frame->line_starts[index] + end), (double) frame->n_samples);
  if (end <= start || (!raster && frame->line_flags[index]))
    return FALSE;
  *first = (gsize) start;
  *n = (gsize) (end - start);
  return TRUE;
}

/* Of one line, by channel. */
typedef struct
{
  float peak[VDAC_N_CHANNELS], trough[VDAC_N_CHANNELS];
  float high[VDAC_N_CHANNELS], low[VDAC_N_CHANNELS];
} Extremes;

static inline void
add_block_mean (Extremes *extremes, guint channel, float mean)
{
  extremes->high[channel] = MAX (extremes->high[channel], mean);
  extremes->low[channel] = MIN (extremes->low[channel], mean);
}

/* @n_values is at least LANES. The last block overlaps the one before. */
VDAC_VECTORISED static void
scan_line (
    const float *values, gsize n_values, guint channels, Extremes *extremes)
{
  const gsize block = MAX (n_values / BLOCKS_PER_LINE / LANES, 1) * LANES;
  const float scale = (float) channels / (float) block;
  float peaks[LANES], troughs[LANES];

  for (guint k = 0; k < LANES; k++)
    peaks[k] = troughs[k] = values[k];
  for (gsize start = 0; start < n_values; start += block) {
    const float *v = values + MIN (start, n_values - block);
    float sums[LANES] = { 0 }, thirds[3] = { 0 };
    for (gsize i = 0; i < block; i += LANES) {
      for (guint k = 0; k < LANES; k++) {
        sums[k] += v[i + k];
        peaks[k] = MAX (peaks[k], v[i + k]);
        troughs[k] = MIN (troughs[k], v[i + k]);
      }
    }
    for (guint k = 0; k < LANES; k += 3) {
      for (guint c = 0; c < 3; c++)
        thirds[c] += sums[k + c];
    }
    if (channels == 1)
      thirds[0] += thirds[1] + thirds[2];
    for (guint c = 0; c < channels; c++)
      add_block_mean (extremes, c, thirds[c] * scale);
  }
  for (guint k = 0; k < LANES; k++) {
    const guint c = channels == 1 ? 0 : k % 3;
    extremes->peak[c] = MAX (extremes->peak[c], peaks[k]);
    extremes->trough[c] = MIN (extremes->trough[c], troughs[k]);
  }
}

static void
measure_line (VdacFrame *frame, guint index, const float *clamps)
{
  gsize first, n;
  Extremes line;

  if (!find_picture (frame, index, &first, &n) || n * frame->channels < LANES)
    return;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    line.peak[c] = line.high[c] = -G_MAXFLOAT;
    line.trough[c] = line.low[c] = G_MAXFLOAT;
  }
  scan_line (frame->samples + first * frame->channels, n * frame->channels,
      frame->channels, &line);
  for (guint c = 0; c < frame->channels; c++) {
    VdacChannelLevels *levels = &frame->levels[c];
    const double blanking = clamps[c * frame->n_lines + index];
    levels->peak = MAX (levels->peak, line.peak[c] - blanking);
    levels->trough = MIN (levels->trough, line.trough[c] - blanking);
    levels->high = MAX (levels->high, line.high[c] - blanking);
    levels->low = MIN (levels->low, line.low[c] - blanking);
  }
}

void
vdac_measure_levels (VdacFrame *frame)
{
  g_autofree float *clamps = g_new0 (float, frame->channels * frame->n_lines);

  for (guint c = 0; c < frame->channels; c++) {
    measure_sync_levels (frame, c);
    vdac_measure_clamp (frame, c, clamps + c * frame->n_lines);
  }
  measure_sync_width (frame, clamps);
  for (guint i = 0; i < frame->n_lines; i++)
    measure_line (frame, i, clamps);

  for (guint c = 0; c < frame->channels; c++) {
    VdacChannelLevels *levels = &frame->levels[c];
    const double excess = NOISE_CREST * levels->noise;
    levels->peak =
        MAX (levels->peak - excess, MIN (levels->high, levels->peak));
    levels->trough =
        MIN (levels->trough + excess, MAX (levels->low, levels->trough));
  }
}

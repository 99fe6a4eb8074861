/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/extremes.h"

#include "common/simd.h"

/* The largest of a million samples of Gaussian noise, in deviations. */
#define NOISE_CREST 4.9

#define BLOCKS_PER_LINE 48

/* Whole samples and whole vectors. */
#define LANES 24
#define WIDE_LANES 40 /* for five channels */

/* Of one line, by channel. */
typedef struct
{
  float peak[VDAC_N_CHANNELS], trough[VDAC_N_CHANNELS];
  float high[VDAC_N_CHANNELS], low[VDAC_N_CHANNELS];
} Extremes;

/* @n_values is at least @lanes. The last block overlaps the one before. It is
 * inlined for each number of channels, so that its loops have fixed lengths. */
static inline __attribute__ ((always_inline)) void
scan (const float *values, gsize n_values, guint channels, guint lanes,
    Extremes *extremes)
{
  const guint n_video = vdac_video_channels (channels);
  const gsize block = MAX (n_values / BLOCKS_PER_LINE / lanes, 1) * lanes;
  const float scale = (float) channels / (float) block;
  float peaks[WIDE_LANES], troughs[WIDE_LANES];

  for (guint k = 0; k < lanes; k++)
    peaks[k] = troughs[k] = values[k];
  for (gsize start = 0; start < n_values; start += block) {
    const float *v = values + MIN (start, n_values - block);
    float sums[WIDE_LANES] = { 0 };
    for (gsize i = 0; i < block; i += lanes) {
#pragma GCC unroll 5 /* the vectors, so that they stay in registers */
      for (guint k = 0; k < lanes; k++) {
        sums[k] += v[i + k];
        peaks[k] = MAX (peaks[k], v[i + k]);
        troughs[k] = MIN (troughs[k], v[i + k]);
      }
    }
    for (guint k = 0; k < lanes / 2; k++)
      sums[k] += sums[k + lanes / 2];
    for (guint c = 0; c < n_video; c++) {
      float sum = 0;
      for (guint k = c; k < lanes / 2; k += channels)
        sum += sums[k];
      extremes->high[c] = MAX (extremes->high[c], sum * scale);
      extremes->low[c] = MIN (extremes->low[c], sum * scale);
    }
  }
  for (guint c = 0; c < n_video; c++) {
    for (guint k = c; k < lanes; k += channels) {
      extremes->peak[c] = MAX (extremes->peak[c], peaks[k]);
      extremes->trough[c] = MIN (extremes->trough[c], troughs[k]);
    }
  }
}

VDAC_VECTORISED static void
scan_line (
    const float *values, gsize n_values, guint channels, Extremes *extremes)
{
  if (channels == 1)
    scan (values, n_values, 1, LANES, extremes);
  else if (channels == 2)
    scan (values, n_values, 2, LANES, extremes);
  else if (channels == 3)
    scan (values, n_values, 3, LANES, extremes);
  else if (channels == 4)
    scan (values, n_values, 4, LANES, extremes);
  else
    scan (values, n_values, 5, WIDE_LANES, extremes);
}

/* Returns the line's reach. */
static float
measure_line (VdacFrame *frame, guint index)
{
  gsize first, end;
  Extremes line;
  float reach = 0;

  vdac_frame_picture_samples (frame, index, &first, &end);
  const gsize n_values = (end - first) * frame->channels;
  if (n_values < WIDE_LANES)
    return 0;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    line.peak[c] = line.high[c] = -G_MAXFLOAT;
    line.trough[c] = line.low[c] = G_MAXFLOAT;
  }
  scan_line (frame->samples + first * frame->channels, n_values,
      frame->channels, &line);
  for (guint c = 0; c < vdac_video_channels (frame->channels); c++) {
    VdacChannelLevels *levels = &frame->levels[c];
    const float blanking = frame->clamps[c][index];
    const float peak = line.peak[c] - blanking;
    const float trough = line.trough[c] - blanking;
    levels->peak = MAX (levels->peak, peak);
    levels->trough = MIN (levels->trough, trough);
    levels->high = MAX (levels->high, line.high[c] - blanking);
    levels->low = MIN (levels->low, line.low[c] - blanking);
    reach = MAX (reach, MAX (peak, -trough));
  }
  return reach;
}

void
vdac_measure_extremes (VdacFrame *frame, float *reach)
{
  frame->line_reach = reach;
  for (guint i = 0; i < frame->n_lines; i++)
    reach[i] = measure_line (frame, i);

  for (guint c = 0; c < vdac_video_channels (frame->channels); c++) {
    VdacChannelLevels *levels = &frame->levels[c];
    const double excess = NOISE_CREST * levels->noise;
    levels->peak =
        MAX (levels->peak - excess, MIN (levels->high, levels->peak));
    levels->trough =
        MIN (levels->trough + excess, MAX (levels->low, levels->trough));
  }
}

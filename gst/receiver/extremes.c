/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/extremes.h"

#include "common/simd.h"

/* The largest of a million samples of Gaussian noise, in deviations. */
#define NOISE_CREST 4.9

#define BLOCKS_PER_LINE 48
#define LANES 24 /* whole samples and whole vectors, for 1 or 3 channels */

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
    float sums[LANES] = { 0 }, thirds[3];
    for (gsize i = 0; i < block; i += LANES) {
#pragma GCC unroll 3 /* the vectors, so that they stay in registers */
      for (guint k = 0; k < LANES; k++) {
        sums[k] += v[i + k];
        peaks[k] = MAX (peaks[k], v[i + k]);
        troughs[k] = MIN (troughs[k], v[i + k]);
      }
    }
    for (guint k = 0; k < LANES / 2; k++)
      sums[k] += sums[k + LANES / 2];
    for (guint c = 0; c < 3; c++)
      thirds[c] = (sums[c] + sums[c + 3]) + (sums[c + 6] + sums[c + 9]);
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
measure_line (VdacFrame *frame, guint index)
{
  gsize first, end;
  Extremes line;

  vdac_frame_picture_samples (frame, index, &first, &end);
  const gsize n_values = (end - first) * frame->channels;
  if (n_values < LANES)
    return;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    line.peak[c] = line.high[c] = -G_MAXFLOAT;
    line.trough[c] = line.low[c] = G_MAXFLOAT;
  }
  scan_line (frame->samples + first * frame->channels, n_values,
      frame->channels, &line);
  for (guint c = 0; c < frame->channels; c++) {
    VdacChannelLevels *levels = &frame->levels[c];
    const double blanking = frame->clamps[c][index];
    levels->peak = MAX (levels->peak, line.peak[c] - blanking);
    levels->trough = MIN (levels->trough, line.trough[c] - blanking);
    levels->high = MAX (levels->high, line.high[c] - blanking);
    levels->low = MIN (levels->low, line.low[c] - blanking);
  }
}

void
vdac_measure_extremes (VdacFrame *frame)
{
  for (guint i = 0; i < frame->n_lines; i++)
    measure_line (frame, i);

  for (guint c = 0; c < frame->channels; c++) {
    VdacChannelLevels *levels = &frame->levels[c];
    const double excess = NOISE_CREST * levels->noise;
    levels->peak =
        MAX (levels->peak - excess, MIN (levels->high, levels->peak));
    levels->trough =
        MIN (levels->trough + excess, MAX (levels->low, levels->trough));
  }
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/extremes.h"

#include "common/simd.h"

#include <math.h>

/* The largest of a million samples of Gaussian noise, in deviations. */
#define NOISE_CREST 4.9

#define BLOCKS_PER_LINE 48

/* Whole samples and whole vectors. */
#define LANES 24
#define WIDE_LANES 40 /* for five channels */

/* Of one line's picture, by channel. */
typedef struct
{
  guint64 first, end; /* in the stream */
  float peak[VDAC_N_CHANNELS], trough[VDAC_N_CHANNELS];
  float high[VDAC_N_CHANNELS], low[VDAC_N_CHANNELS];
} Extremes;

typedef float Four __attribute__ ((vector_size (4 * sizeof (float))));

/* Widens @low and @high to each channel's sum over @lanes of @sums, which has
 * room for a few more. */
static inline __attribute__ ((always_inline)) void
take_block (
    const float *sums, guint channels, guint lanes, float low[4], float high[4])
{
  Four total = { 0 };

#pragma GCC unroll 24
  for (guint k = 0; k < lanes; k += channels) {
    Four sample;
    memcpy (&sample, sums + k, sizeof sample);
    total += sample;
  }
  for (guint c = 0; c < 4; c++) {
    low[c] = MIN (low[c], total[c]);
    high[c] = MAX (high[c], total[c]);
  }
}

/* @n_values is at least @lanes. The last block overlaps the one before. It is
 * inlined for each number of channels, so that its loops have fixed lengths. */
static inline __attribute__ ((always_inline)) void
scan (const float *values, gsize n_values, guint channels, guint lanes,
    gsize ahead, Extremes *extremes)
{
  const gsize block = MAX (n_values / BLOCKS_PER_LINE / lanes, 1) * lanes;
  float peaks[WIDE_LANES], troughs[WIDE_LANES];
  float sums[(2 * BLOCKS_PER_LINE + 1) * WIDE_LANES];
  gsize n_sums = 0;

  for (guint k = 0; k < lanes; k++)
    peaks[k] = troughs[k] = values[k];
  for (gsize start = 0; start < n_values; start += block, n_sums += lanes) {
    const float *v = values + MIN (start, n_values - block);
    float sum[WIDE_LANES];
#pragma GCC unroll 5
    for (guint k = 0; k < lanes; k++)
      sum[k] = 0;
    for (gsize i = 0; i < block; i += lanes) {
      vdac_prefetch (v + i, ahead, lanes);
#pragma GCC unroll 5 /* the vectors, so that they stay in registers */
      for (guint k = 0; k < lanes; k++) {
        sum[k] += v[i + k];
        peaks[k] = MAX (peaks[k], v[i + k]);
        troughs[k] = MIN (troughs[k], v[i + k]);
      }
    }
#pragma GCC unroll 5
    for (guint k = 0; k < lanes; k++)
      sums[n_sums + k] = sum[k];
  }

  /* Only now, since a load across two fresh stores waits for both. */
  float low[] = { G_MAXFLOAT, G_MAXFLOAT, G_MAXFLOAT, G_MAXFLOAT };
  float high[] = { -G_MAXFLOAT, -G_MAXFLOAT, -G_MAXFLOAT, -G_MAXFLOAT };
  memset (sums + n_sums, 0, sizeof (Four));
  for (gsize i = 0; i < n_sums; i += lanes)
    take_block (sums + i, channels, lanes, low, high);
  for (guint c = 0; c < vdac_video_channels (channels); c++) {
    extremes->low[c] = low[c] * (float) channels / (float) block;
    extremes->high[c] = high[c] * (float) channels / (float) block;
    extremes->peak[c] = extremes->trough[c] = values[c];
    for (guint k = c; k < lanes; k += channels) {
      extremes->peak[c] = MAX (extremes->peak[c], peaks[k]);
      extremes->trough[c] = MIN (extremes->trough[c], troughs[k]);
    }
  }
}

VDAC_VECTORISED static void
scan_line (const float *values, gsize n_values, guint channels, gsize ahead,
    Extremes *extremes)
{
  if (channels == 1)
    scan (values, n_values, 1, LANES, ahead, extremes);
  else if (channels == 2)
    scan (values, n_values, 2, LANES, ahead, extremes);
  else if (channels == 3)
    scan (values, n_values, 3, LANES, ahead, extremes);
  else if (channels == 4)
    scan (values, n_values, 4, LANES, ahead, extremes);
  else
    scan (values, n_values, 5, WIDE_LANES, ahead, extremes);
}

GArray *
vdac_previews_new (void)
{
  return g_array_new (FALSE, FALSE, sizeof (Extremes));
}

void
vdac_previews_add (GArray *previews, const VdacStore *store,
    const VdacRaster *raster, double start, double period)
{
  const double pixel = period / raster->samples;
  const double first = round (start + raster->picture_start * pixel);
  const double end =
      round (start + (raster->picture_start + raster->width) * pixel);

  if (first < 0 || end > (double) store->n_samples ||
      (end - first) * store->channels < WIDE_LANES)
    return;

  Extremes line = { .first = store->offset + (guint64) first,
    .end = store->offset + (guint64) end };
  /* Meanwhile, what the store takes next is fetched. */
  scan_line (store->samples + (gsize) first * store->channels,
      (gsize) (end - first) * store->channels, store->channels,
      (gsize) (VDAC_STORE_SLICE + 2 * period) * store->channels, &line);
  g_array_append_val (previews, line);
}

/* Takes @line from the previews, if they have it. @next is the first that is
 * not yet behind. */
static gboolean
recall (const GArray *previews, guint *next, Extremes *line)
{
  for (; *next < previews->len; ++*next) {
    const Extremes *preview = &g_array_index (previews, Extremes, *next);
    if (preview->first == line->first && preview->end == line->end) {
      *line = *preview;
      return TRUE;
    }
    if (preview->first >= line->first)
      break;
  }
  return FALSE;
}

/* Returns the line's reach. */
static float
measure_line (VdacFrame *frame, guint index, guint *next)
{
  gsize first, end;
  float reach = 0;

  vdac_frame_picture_samples (frame, index, &first, &end);
  const gsize n_values = (end - first) * frame->channels;
  Extremes line = { .first = frame->offset + first,
    .end = frame->offset + end };
  if (n_values < WIDE_LANES)
    return 0;
  if (!frame->previews || !recall (frame->previews, next, &line))
    scan_line (frame->samples + first * frame->channels, n_values,
        frame->channels, (gsize) frame->line_samples * frame->channels, &line);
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
  for (guint i = 0, next = 0; i < frame->n_lines; i++)
    reach[i] = measure_line (frame, i, &next);

  for (guint c = 0; c < vdac_video_channels (frame->channels); c++) {
    VdacChannelLevels *levels = &frame->levels[c];
    const double excess = NOISE_CREST * levels->noise;
    levels->peak =
        MAX (levels->peak - excess, MIN (levels->high, levels->peak));
    levels->trough =
        MIN (levels->trough + excess, MAX (levels->low, levels->trough));
  }
}

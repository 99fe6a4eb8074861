/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/decoder.h"

#include "common/simd.h"
#include "raster/picture.h"

#include <math.h>

#define N VDAC_N_CHANNELS
#define TAPS 4

/* A phase error below this, in samples, is rounding; it could not move a
 * 10-bit code. */
#define NEGLIGIBLE_PHASE 2e-4
/* One phase serves a line if that is never more wrong than this. */
#define NEGLIGIBLE_DRIFT 0.01

/* A code is value * gain + offset, rounded down. */
typedef struct
{
  float gain[N], offset[N];
  float max_code;
} Quantiser;

typedef struct
{
  const VdacFrame *frame;
  const VdacRaster *raster;
  GstVideoFrame *picture;
  VdacPlacement placement;

  guint components[N]; /* of the picture, by channel */
  guint16 black[N];
  Quantiser levels; /* for values that count from blanking */
  float *pixels;    /* one row, interleaved */
  int *taps;        /* for each pixel, its first sample */
  float *weights;   /* and TAPS weights */
} Decoder;

/* Weights for the samples at -1, 0, 1 and 2. With two samples or more to a
 * pixel, the outer two could belong to its neighbours, and are not needed. */
static inline void
weigh (float phase, gboolean linear, float weights[TAPS])
{
  const float rest = 1 - phase, bend = (linear ? 0 : 0.5f) * phase * rest;

  /* Catmull-Rom. */
  weights[0] = -bend * rest;
  weights[1] = rest + bend * (2 - 3 * phase);
  weights[2] = phase + bend * (3 * phase - 1);
  weights[3] = -bend * phase;
}

VDAC_VECTORISED static void
shift (float *restrict to, const float *restrict from, gsize n_values,
    gsize step, const float weights[TAPS])
{
  const float a = weights[0], b = weights[1], c = weights[2], d = weights[3];

  for (gsize i = 0; i < n_values; i++)
    to[i] = a * from[i] + b * from[i + step] + c * from[i + 2 * step] +
        d * from[i + 3 * step];
}

/* Pixel x has its centre at sample @phase + x * @pitch. Gives the sample before
 * each centre, and the weights. */
VDAC_VECTORISED static void
plan_taps (int *restrict samples, float *restrict weights, int n_pixels,
    double phase, double pitch)
{
  const gboolean linear = pitch > 2 - NEGLIGIBLE_DRIFT;

  for (int x = 0; x < n_pixels; x++) {
    const double at = phase + x * pitch;
    samples[x] = (int) at;
    weigh ((float) (at - samples[x]), linear, weights + (gsize) x * TAPS);
  }
}

static void
gather_one (float *restrict to, const float *restrict from, const int *samples,
    const float *w, gsize n_pixels)
{
  for (gsize x = 0; x < n_pixels; x++, w += TAPS) {
    const float *v = from + samples[x];
    to[x] = w[0] * v[0] + w[1] * v[1] + w[2] * v[2] + w[3] * v[3];
  }
}

/* Works on a fourth channel too, which makes it one vector: it reads and writes
 * one value more than it needs. */
VDAC_VECTORISED static void
gather_three (float *restrict to, const float *restrict from,
    const int *samples, const float *restrict w, gsize n_pixels)
{
  for (gsize x = 0; x < n_pixels; x++, w += TAPS) {
    const float *v = from + (gsize) samples[x] * N;
    float pixel[4];
    for (guint c = 0; c < 4; c++)
      pixel[c] = w[0] * v[c] + w[1] * v[N + c] + w[2] * v[2 * N + c] +
          w[3] * v[3 * N + c];
    memcpy (to + x * N, pixel, sizeof pixel);
  }
}

/* The @n samples from @first on. Where the frame lacks some, they are a copy in
 * *@padded, with its outermost repeated. */
static const float *
read_samples (const VdacFrame *frame, gssize first, gsize n, float **padded)
{
  const gssize last = (gssize) frame->n_samples - 1;

  if (first >= 0 && first + (gssize) n - 1 <= last)
    return frame->samples + first * frame->channels;

  *padded = g_new (float, n * frame->channels);
  for (gsize i = 0; i < n; i++)
    memcpy (*padded + i * frame->channels,
        frame->samples + CLAMP (first + (gssize) i, 0, last) * frame->channels,
        frame->channels * sizeof (float));
  return *padded;
}

/* @first is the index, with a fraction, of the first pixel's centre. */
static void
resample (const Decoder *self, guint n_pixels, double first, double pitch)
{
  const double whole = floor (first);
  float *padded = NULL;
  const float *from = read_samples (self->frame, (gssize) whole - 1,
      (gsize) (n_pixels * pitch) + TAPS + 2, &padded);

  plan_taps (self->taps, self->weights, (int) n_pixels, first - whole, pitch);
  if (self->frame->channels == 1)
    gather_one (self->pixels, from, self->taps, self->weights, n_pixels);
  else
    gather_three (self->pixels, from, self->taps, self->weights, n_pixels);
  g_free (padded);
}

/* The values at the centres of @n_pixels pixels from @start of line @index. */
static const float *
read_pixels (const Decoder *self, guint index, guint start, guint n_pixels)
{
  const VdacFrame *frame = self->frame;
  const double pitch = frame->line_samples / self->raster->samples;
  const double first = frame->line_starts[index] + (start + 0.5) * pitch - 0.5;
  const double drift = (pitch - 1) * n_pixels / 2;
  const double whole = floor (first + drift + NEGLIGIBLE_PHASE);
  const double phase = first + drift - whole;

  if (fabs (drift) > NEGLIGIBLE_DRIFT || whole < 1 ||
      whole + n_pixels + 2 > (double) frame->n_samples) {
    resample (self, n_pixels, first, pitch);
    return self->pixels;
  }

  const float *samples = frame->samples + (gsize) whole * frame->channels;
  if (phase < NEGLIGIBLE_PHASE)
    return samples;

  float weights[TAPS];
  weigh ((float) phase, FALSE, weights);
  shift (self->pixels, samples - frame->channels, n_pixels * frame->channels,
      frame->channels, weights);
  return self->pixels;
}

static inline guint16
to_code (float value, float gain, float offset, float max_code)
{
  const float code = value * gain + offset;
  const float above_zero = code > 0 ? code : 0;

  return GUINT16_TO_LE ((int) (above_zero < max_code ? above_zero : max_code));
}

VDAC_VECTORISED static void
quantise_one (guint16 *restrict to, const float *restrict values, gsize n,
    const Quantiser *quantiser)
{
  const Quantiser q = *quantiser;

  for (gsize x = 0; x < n; x++)
    to[x] = to_code (values[x], q.gain[0], q.offset[0], q.max_code);
}

VDAC_VECTORISED static void
quantise_three (guint16 *restrict gy, guint16 *restrict bpb,
    guint16 *restrict rpr, const float *restrict values, gsize n,
    const Quantiser *quantiser)
{
  const Quantiser q = *quantiser;

  for (gsize x = 0; x < n; x++) {
    gy[x] = to_code (values[3 * x], q.gain[0], q.offset[0], q.max_code);
    bpb[x] = to_code (values[3 * x + 1], q.gain[1], q.offset[1], q.max_code);
    rpr[x] = to_code (values[3 * x + 2], q.gain[2], q.offset[2], q.max_code);
  }
}

static guint16 *
row_of (const Decoder *self, guint channel, guint row)
{
  const guint component = self->components[channel];

  return (guint16 *) (GST_VIDEO_FRAME_COMP_DATA (self->picture, component) +
      (gsize) row * GST_VIDEO_FRAME_COMP_STRIDE (self->picture, component));
}

static void
blacken (const Decoder *self, guint row)
{
  for (guint c = 0; c < self->frame->channels; c++) {
    guint16 *codes = row_of (self, c, row);
    for (guint x = 0; x < self->placement.width; x++)
      codes[x] = self->black[c];
  }
}

static void
decode_line (const Decoder *self, guint index, const VdacActiveLine *active)
{
  const guint left = self->raster->picture_start + self->placement.left;
  const guint start = MAX (active->start, left);
  const guint n = MIN (active->end, left + self->placement.width) - start;
  const float *values = read_pixels (self, index, start, n);
  Quantiser quantiser = self->levels;
  const guint channels = self->frame->channels == N ? N : 1;
  guint16 *rows[N] = { 0 };

  if (n < self->placement.width)
    blacken (self, active->row);
  for (guint c = 0; c < channels; c++) {
    quantiser.offset[c] -= quantiser.gain[c] * self->frame->clamps[c][index];
    rows[c] = row_of (self, c, active->row) + (start - left);
  }
  if (channels == N)
    quantise_three (rows[0], rows[1], rows[2], values, n, &quantiser);
  else
    quantise_one (rows[0], values, n, &quantiser);
}

static void
set_levels (Decoder *self, const VdacDecoding *decoding)
{
  const GstVideoInfo *info = &self->picture->info;
  int zeros[GST_VIDEO_MAX_COMPONENTS], spans[GST_VIDEO_MAX_COMPONENTS];

  gst_video_color_range_offsets (
      info->colorimetry.range, info->finfo, zeros, spans);
  self->levels.max_code = (float) ((1 << info->finfo->depth[0]) - 1);
  for (guint c = 0; c < self->frame->channels; c++) {
    const guint component = GST_VIDEO_INFO_IS_RGB (info) ? (c + 1) % N : c;
    const gboolean chroma = c != VDAC_GY && GST_VIDEO_INFO_IS_YUV (info);
    const double black =
        chroma ? 0 : decoding->white * decoding->setup_ire / 100;
    const double gain = spans[component] / (decoding->white - black);

    self->components[c] = component;
    self->black[c] = GUINT16_TO_LE (zeros[component]);
    self->levels.gain[c] = (float) gain;
    self->levels.offset[c] = (float) (zeros[component] - black * gain + 0.5);
  }
}

void
vdac_decode (const VdacFrame *frame, const VdacDecoding *decoding,
    GstVideoFrame *picture)
{
  const GstVideoInfo *info = &picture->info;
  const gsize width = info->width;

  Decoder self = {
    .frame = frame,
    .raster = decoding->raster,
    .picture = picture,
    .placement = vdac_raster_place (decoding->raster, info->width, info->height,
        GST_VIDEO_INFO_IS_INTERLACED (info) ? GST_VIDEO_INFO_FIELD_ORDER (info)
                                            : GST_VIDEO_FIELD_ORDER_UNKNOWN),
    .pixels = g_new0 (float, width *N + 1),
    .taps = g_new (int, width),
    .weights = g_new (float, width *TAPS),
  };

  set_levels (&self, decoding);
  if (self.placement.top < 0)
    blacken (&self, 0);
  for (guint index = 0; index < frame->n_lines; index++) {
    VdacActiveLine active;
    if (vdac_raster_active_line (
            self.raster, &self.placement, index + 1, &active) &&
        active.row >= 0)
      decode_line (&self, index, &active);
  }
  g_free (self.pixels);
  g_free (self.taps);
  g_free (self.weights);
}

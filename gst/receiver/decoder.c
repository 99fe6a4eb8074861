/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/decoder.h"

#include "common/streaming.h"
#include "raster/picture.h"
#include "receiver/probe.h"
#include "receiver/quantise.h"

#include <math.h>

#define N VDAC_N_CHANNELS
#define TAPS 4
/* Pixels at a time, so that the work fits on the stack. */
#define CHUNK 512
#define STRIP 192 /* values between prefetches */
/* A larger picture would push the samples out of the cache. */
#define STREAMED_BYTES (8 << 20)

/* A phase error below this, in samples, is rounding; it could not move a
 * 10-bit code. */
#define NEGLIGIBLE_PHASE 2e-4
/* One phase serves a line if that is never more wrong than this. */
#define NEGLIGIBLE_DRIFT 0.01

typedef struct
{
  const VdacFrame *frame;
  const VdacRaster *raster;
  GstVideoFrame *picture;
  VdacPlacement placement;

  guint n_video;
  guint components[N]; /* of the picture, by channel */
  guint16 black[N];
  VdacQuantiser levels; /* for values that count from blanking */
} Decoder;

/* The values at the centres of some pixels, interleaved like the samples. */
typedef float Pixels[CHUNK * VDAC_MAX_CHANNELS + 1];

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

  for (gsize start = 0; start < n_values; start += STRIP) {
    vdac_prefetch (from + start, VDAC_AHEAD, STRIP);
    for (gsize i = start; i < MIN (start + STRIP, n_values); i++)
      to[i] = a * from[i] + b * from[i + step] + c * from[i + 2 * step] +
          d * from[i + 3 * step];
  }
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
gather_one (float *restrict to, const float *restrict from, gsize step,
    const int *samples, const float *w, gsize n_pixels)
{
  for (gsize x = 0; x < n_pixels; x++, w += TAPS) {
    const float *v = from + samples[x] * step;
    to[x * step] =
        w[0] * v[0] + w[1] * v[step] + w[2] * v[2 * step] + w[3] * v[3 * step];
  }
}

/* Works on a fourth channel too, which makes it one vector: it may read and
 * write one value more than it needs. */
VDAC_VECTORISED static void
gather_three (float *restrict to, const float *restrict from, gsize step,
    const int *samples, const float *restrict w, gsize n_pixels)
{
  for (gsize x = 0; x < n_pixels; x++, w += TAPS) {
    const float *v = from + samples[x] * step;
    float pixel[4];
    for (guint c = 0; c < 4; c++)
      pixel[c] = w[0] * v[c] + w[1] * v[step + c] + w[2] * v[2 * step + c] +
          w[3] * v[3 * step + c];
    memcpy (to + x * step, pixel, sizeof pixel);
  }
}

/* Where the frame lacks samples, its outermost are repeated. */
static void
gather_at_edge (float *to, const VdacFrame *frame, gssize from,
    const int *samples, const float *w, gsize n_pixels)
{
  const gssize last = (gssize) frame->n_samples - 1;

  memset (to, 0, n_pixels * frame->channels * sizeof (float));
  for (gsize i = 0; i < n_pixels * TAPS; i++) {
    const gssize at = from + samples[i / TAPS] + (gssize) (i % TAPS);
    const float *v = frame->samples + CLAMP (at, 0, last) * frame->channels;
    for (guint c = 0; c < frame->channels; c++)
      to[i / TAPS * frame->channels + c] += w[i] * v[c];
  }
}

/* @first is the index, with a fraction, of the first pixel's centre. */
static void
resample (Pixels to, const VdacFrame *frame, guint n_pixels, double first,
    double pitch)
{
  const gssize from = (gssize) floor (first) - 1;
  const gsize step = frame->channels;
  int taps[CHUNK];
  float weights[CHUNK * TAPS];

  plan_taps (taps, weights, (int) n_pixels, first - floor (first), pitch);
  if (from < 0 ||
      first + n_pixels * pitch + TAPS + 1 > (double) frame->n_samples)
    gather_at_edge (to, frame, from, taps, weights, n_pixels);
  else if (step < N)
    gather_one (
        to, frame->samples + from * step, step, taps, weights, n_pixels);
  else
    gather_three (
        to, frame->samples + from * step, step, taps, weights, n_pixels);
}

/* The values of @n_pixels pixels from @start of line @index: the samples
 * themselves, or @scratch. */
static const float *
read_pixels (const Decoder *self, guint index, guint start, guint n_pixels,
    Pixels scratch)
{
  const VdacFrame *frame = self->frame;
  const double pitch = frame->line_samples / self->raster->samples;
  const double first = frame->line_starts[index] + (start + 0.5) * pitch - 0.5;
  const double drift = (pitch - 1) * n_pixels / 2;
  const double whole = floor (first + drift + NEGLIGIBLE_PHASE);
  const double phase = first + drift - whole;

  if (fabs (drift) > NEGLIGIBLE_DRIFT || whole < 1 ||
      whole + n_pixels + 2 > (double) frame->n_samples) {
    resample (scratch, frame, n_pixels, first, pitch);
    return scratch;
  }

  const float *samples = frame->samples + (gsize) whole * frame->channels;
  if (phase < NEGLIGIBLE_PHASE)
    return samples;

  float weights[TAPS];
  weigh ((float) phase, FALSE, weights);
  shift (scratch, samples - frame->channels, (gsize) n_pixels * frame->channels,
      frame->channels, weights);
  return scratch;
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
  for (guint c = 0; c < self->n_video; c++) {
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
  const VdacFrame *frame = self->frame;
  VdacQuantiser quantiser = self->levels;

  if (n < self->placement.width)
    blacken (self, active->row);
  for (guint c = 0; c < self->n_video; c++)
    quantiser.offset[c] -= quantiser.gain[c] * frame->clamps[c][index];
  for (guint x = 0; x < n; x += CHUNK) {
    const guint n_pixels = MIN (n - x, CHUNK);
    guint16 *rows[N];
    Pixels scratch;

    for (guint c = 0; c < N; c++)
      rows[c] = row_of (self, c, active->row) + (start - left) + x;
    vdac_quantise (&quantiser, rows,
        read_pixels (self, index, start + x, n_pixels, scratch), n_pixels,
        frame->channels);
  }
}

static void
set_levels (Decoder *self, const VdacDecoding *decoding)
{
  const GstVideoInfo *info = &self->picture->info;
  int zeros[GST_VIDEO_MAX_COMPONENTS], spans[GST_VIDEO_MAX_COMPONENTS];

  gst_video_color_range_offsets (
      info->colorimetry.range, info->finfo, zeros, spans);
  self->levels.kernels = vdac_kernels_choose (VDAC_KERNELS_AUTO);
  self->levels.streams = info->size > STREAMED_BYTES;
  self->levels.max_code = (float) ((1 << info->finfo->depth[0]) - 1);
  for (guint c = 0; c < self->n_video; c++) {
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
  Decoder self = {
    .frame = frame,
    .raster = decoding->raster,
    .picture = picture,
    .placement = vdac_raster_place (decoding->raster, info->width, info->height,
        GST_VIDEO_INFO_IS_INTERLACED (info) ? GST_VIDEO_INFO_FIELD_ORDER (info)
                                            : GST_VIDEO_FIELD_ORDER_UNKNOWN),
    .n_video = vdac_video_channels (frame->channels),
  };

  set_levels (&self, decoding);
  if (self.placement.top < 0)
    blacken (&self, 0);
  for (guint index = 0; index < self.raster->lines; index++) {
    VdacActiveLine active;
    if (!vdac_raster_active_line (
            self.raster, &self.placement, index + 1, &active) ||
        active.row < 0)
      continue;
    if (index < frame->n_lines)
      decode_line (&self, index, &active);
    else
      blacken (&self, active.row);
  }
  vdac_stream_finish ();
}

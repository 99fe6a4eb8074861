/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/portable.h"

#include "common/simd.h"
#include "orc/kernels.h"
#include "render/fixedscale.h"
#include "common/streaming.h"

#include <math.h>
#include <string.h>

#define N VDAC_N_CHANNELS
/* A row is read from the start of a period to the end of one. */
#define SLACK_PIXELS (2 * VDAC_LAYOUT_PERIOD)
/* Pixels that are interleaved at a time. More leave the first-level cache, and
 * fewer do not pay for ORC's setting of the rounding mode at each call. */
#define BLOCK_PIXELS 640
#define CACHE_LINE_BYTES 64

#define V210_GROUP_PIXELS 6
#define V210_GROUP_WORDS 4
#define V210_FIELD_BITS 10

struct _VdacPortable
{
  VdacCodeMap map;
  guint width;
  VdacFixedScale fixed[N];
  gboolean has_fixed; /* for every channel, should its samples be bytes */
  guint16 *samples[N], *codes[N], *spare;
  guint64 *aligned; /* a word for each pixel */
  float gains[N * BLOCK_PIXELS], offsets[N * BLOCK_PIXELS];
  float block[N * BLOCK_PIXELS];
  guint16 interleaved[N * BLOCK_PIXELS];
};

VdacPortable *
vdac_portable_new (const VdacCodeMap *map, guint width)
{
  VdacPortable *self = g_new0 (VdacPortable, 1);

  vdac_kernels_init ();
  self->map = *map;
  self->width = width;
  self->has_fixed = TRUE;
  for (guint c = 0; c < N; c++) {
    self->has_fixed &= vdac_fixed_scale_init (&self->fixed[c], map, c);
    self->samples[c] = g_new0 (guint16, width + SLACK_PIXELS);
    self->codes[c] = g_new0 (guint16, width + SLACK_PIXELS);
  }
  self->spare = g_new0 (guint16, width + SLACK_PIXELS);
  self->aligned = g_new (guint64, width + SLACK_PIXELS);
  for (guint i = 0; i < N * BLOCK_PIXELS; i++) {
    /* The slopes can do the shifting: a power of two changes no rounding. */
    self->gains[i] = map->slopes[i % N].gain *
        (map->only_shifts ? roundf (map->gains[i % N][i % N]) : 1);
    self->offsets[i] = map->slopes[i % N].offset;
  }
  return self;
}

void
vdac_portable_free (VdacPortable *self)
{
  for (guint c = 0; c < N; c++) {
    g_free (self->samples[c]);
    g_free (self->codes[c]);
  }
  g_free (self->spare);
  g_free (self->aligned);
  g_free (self);
}

gboolean
vdac_portable_reads (const VdacLayout *layout)
{
  gboolean in_words = TRUE;

  for (guint c = 0; c < N; c++)
    in_words &= vdac_component_word_bytes (&layout->components[c]) != 0;
  return in_words || layout->format == GST_VIDEO_FORMAT_v210;
}

/* ORC faults on words that do not start at a multiple of their size. */
static const guint8 *
align_words (VdacPortable *self, const guint8 *in, guint bytes, gsize n)
{
  return (guintptr) in % bytes ? memcpy (self->aligned, in, n * bytes) : in;
}

static void
extract_words (VdacPortable *self, guint16 *out, const VdacComponent *component,
    const VdacRow *row, guint first, guint end)
{
  const guint bytes =
      component->period_bytes / (VDAC_LAYOUT_PERIOD >> component->w_sub);
  const int n = GST_VIDEO_SUB_SCALE (component->w_sub, (int) (end - first));
  const guint8 *in = align_words (self,
      row->planes[component->plane] + (first >> component->w_sub) * bytes,
      bytes, n);
  const int shift = 8 * component->places[0].low + component->places[0].shift;
  const int mask = (1 << component->depth) - 1;

  if (bytes == 1)
    VDAC_KERNEL (extract_8, out, in, n);
  else if (bytes == 2)
    VDAC_KERNEL (extract_16, out, in, shift, mask, n);
  else if (bytes == 4)
    VDAC_KERNEL (extract_32, out, in, shift, mask, n);
  else
    VDAC_KERNEL (extract_64, out, in, -(shift / 32), shift % 32, mask, n);
}

/* A group's words are Cb Y Cr, Y Cb Y, Cr Y Cb and Y Cr Y. */
VDAC_SHUFFLING static void
sort_v210 (guint16 *restrict y, guint16 *restrict cb, guint16 *restrict cr,
    guint16 *const fields[N], gsize n_groups)
{
  const guint16 *restrict a = fields[0], *restrict b = fields[1],
                          *restrict c = fields[2];

  for (gsize i = 0; i < n_groups; i++) {
    const gsize word = V210_GROUP_WORDS * i;

    y[6 * i] = b[word];
    y[6 * i + 1] = a[word + 1];
    y[6 * i + 2] = c[word + 1];
    y[6 * i + 3] = b[word + 2];
    y[6 * i + 4] = a[word + 3];
    y[6 * i + 5] = c[word + 3];
    cb[3 * i] = a[word];
    cb[3 * i + 1] = b[word + 1];
    cb[3 * i + 2] = c[word + 2];
    cr[3 * i] = c[word];
    cr[3 * i + 1] = a[word + 2];
    cr[3 * i + 2] = b[word + 3];
  }
}

static void
extract_v210 (VdacPortable *self, const VdacRow *row, guint first, guint end)
{
  const guint n_groups =
      (end - first + V210_GROUP_PIXELS - 1) / V210_GROUP_PIXELS;
  const guint8 *in = align_words (self,
      row->planes[0] +
          first / V210_GROUP_PIXELS * V210_GROUP_WORDS * sizeof (guint32),
      sizeof (guint32), n_groups * V210_GROUP_WORDS);

  for (guint field = 0; field < N; field++)
    VDAC_KERNEL (extract_32, self->codes[field], in, field * V210_FIELD_BITS,
        (1 << V210_FIELD_BITS) - 1, n_groups * V210_GROUP_WORDS);
  sort_v210 (self->samples[VDAC_GY], self->samples[VDAC_BPB],
      self->samples[VDAC_RPR], self->codes, n_groups);
}

static void
extract (VdacPortable *self, const VdacLayout *layout, const VdacRow *row,
    guint first, guint end)
{
  if (layout->format == GST_VIDEO_FORMAT_v210) {
    extract_v210 (self, row, first, end);
    return;
  }
  for (guint c = 0; c < N; c++)
    extract_words (
        self, self->samples[c], &layout->components[c], row, first, end);
}

static void
swap (guint16 **a, guint16 **b)
{
  guint16 *kept = *a;

  *a = *b;
  *b = kept;
}

/* Repeats subsampled values until there is one for each of @n_pixels. */
static void
widen (VdacPortable *self, guint16 **values, guint w_sub, guint n_pixels)
{
  for (; w_sub > 0; w_sub--) {
    VDAC_KERNEL (repeat, self->spare, *values,
        GST_VIDEO_SUB_SCALE (w_sub, (int) n_pixels));
    swap (&self->spare, values);
  }
}

static void
scale_bytes (VdacPortable *self, VdacChannel c, const guint16 *words, int shift,
    gboolean as_drives, int n)
{
  const VdacFixedScale *fixed = &self->fixed[c];
  const int flags = as_drives ? self->map.sources[c] : 0;

  VDAC_KERNEL (scale_byte, self->codes[c], words, shift, fixed->pivot,
      fixed->gain, fixed->gain_fraction, flags + fixed->offset, flags,
      flags + (int) self->map.max_code, n);
}

/* Whether each pixel is one word of 32 bits, with a byte for each channel. */
static gboolean
has_packed_bytes (const VdacLayout *layout)
{
  gboolean packed = TRUE;

  for (guint c = 0; c < N; c++) {
    const VdacComponent *component = &layout->components[c];
    packed &= component->plane == 0 && component->depth == 8 &&
        component->period_bytes == 4 * VDAC_LAYOUT_PERIOD &&
        component->w_sub == 0 && component->places[0].shift == 0;
  }
  return packed;
}

/* One pass over the wide words serves all three channels. */
static void
map_packed_bytes (VdacPortable *self, const VdacLayout *layout,
    const guint8 *in, guint n_pixels, gboolean as_drives)
{
  VDAC_KERNEL (halve, self->samples[0], self->samples[1],
      align_words (self, in, 4, n_pixels), n_pixels);
  for (guint c = 0; c < N; c++) {
    const guint byte = layout->components[c].places[0].low;
    scale_bytes (self, c, self->samples[byte / 2], 8 * (int) (byte % 2),
        as_drives, (int) n_pixels);
  }
}

static void
map_samples (VdacPortable *self, const VdacLayout *layout, guint n_pixels,
    gboolean as_drives)
{
  const VdacCodeMap *map = &self->map;

  for (guint c = 0; map->mixes && c < N; c++)
    widen (self, &self->samples[c], layout->components[c].w_sub, n_pixels);

  for (guint c = 0; c < N; c++) {
    const guint w_sub = layout->components[c].w_sub;
    const int flags = as_drives ? map->sources[c] : 0;
    const float *gains = map->gains[c];

    if (map->mixes) {
      VDAC_KERNEL (mix, self->codes[c], self->samples[0], self->samples[1],
          self->samples[2], gains[0], gains[1], gains[2], map->offsets[c],
          map->max_code, flags, n_pixels);
      continue;
    }

    const int n = GST_VIDEO_SUB_SCALE (w_sub, (int) n_pixels);
    if (map->only_shifts && !as_drives)
      swap (&self->codes[c], &self->samples[c]);
    else if (self->has_fixed && layout->components[c].depth == 8)
      scale_bytes (self, c, self->samples[c], 0, as_drives, n);
    else
      VDAC_KERNEL (scale, self->codes[c], self->samples[c], gains[c],
          map->offsets[c], map->max_code, flags, n);
    widen (self, &self->codes[c], w_sub, n_pixels);
  }
}

/* Returns where pixel @x is in each array of codes. Where the map only shifts,
 * codes that are not for drives are left as the samples are. */
static guint
make_codes (VdacPortable *self, const VdacLayout *layout, const VdacRow *row,
    guint x, gboolean as_drives)
{
  const guint skip = x % VDAC_LAYOUT_PERIOD, first = x - skip;

  if (self->has_fixed && (as_drives || !self->map.only_shifts) &&
      has_packed_bytes (layout)) {
    map_packed_bytes (self, layout, row->planes[0] + 4 * first,
        skip + self->width, as_drives);
  } else {
    extract (self, layout, row, first, x + self->width);
    map_samples (self, layout, skip + self->width, as_drives);
  }

  const gboolean paired =
      !self->map.mixes && layout->components[VDAC_BPB].w_sub && x % 2 == 0;
  for (guint c = VDAC_BPB; self->map.holds_chroma && !paired && c < N; c++) {
    /* ORC needs a pair to start on a 32-bit boundary. */
    if (skip % 2)
      memmove (self->codes[c], self->codes[c] + 1,
          (skip + self->width) * sizeof (guint16));
    VDAC_KERNEL (hold_even, self->codes[c] + (skip & ~1u), self->width / 2);
    if (skip % 2)
      memmove (self->codes[c] + 1, self->codes[c],
          (skip + self->width) * sizeof (guint16));
  }
  return skip;
}

void
vdac_portable_drives (VdacPortable *self, const VdacLayout *layout,
    const VdacRow *row, guint x, VdacDrive *const out[N])
{
  const guint skip = make_codes (self, layout, row, x, TRUE);

  for (guint c = 0; c < N; c++)
    memcpy (out[c], self->codes[c] + skip, self->width * sizeof (VdacDrive));
}

/* ORC has no three-way interleave, so it is done while the codes are narrow. */
VDAC_SHUFFLING static void
interleave (guint16 *restrict out, const guint16 *restrict a,
    const guint16 *restrict b, const guint16 *restrict c, gsize n)
{
  for (gsize i = 0; i < n; i++) {
    out[N * i] = a[i];
    out[N * i + 1] = b[i];
    out[N * i + 2] = c[i];
  }
}

/* The pass that reads a row does little else, and would only wait for memory.
 * The row below usually follows in the buffer, as pixels @first to @end. */
static void
prefetch (const VdacLayout *layout, const VdacRow *row, guint first, guint end)
{
  const VdacComponent *luma = &layout->components[VDAC_GY];
  const gsize last = MIN (
      (gsize) end * luma->period_bytes / VDAC_LAYOUT_PERIOD, row->readable);

  for (gsize at = (gsize) first * luma->period_bytes / VDAC_LAYOUT_PERIOD;
       at < last; at += CACHE_LINE_BYTES)
    __builtin_prefetch (row->planes[luma->plane] + at);
}

void
vdac_portable_samples (VdacPortable *self, const VdacLayout *layout,
    const VdacRow *row, guint x, float *out, gboolean streams)
{
  const guint skip = make_codes (self, layout, row, x, FALSE);

  for (guint i = 0; i < self->width; i += BLOCK_PIXELS) {
    const guint n = MIN (BLOCK_PIXELS, self->width - i);

    prefetch (layout, row, x + self->width + i, x + self->width + i + n);
    interleave (self->interleaved, self->codes[0] + skip + i,
        self->codes[1] + skip + i, self->codes[2] + skip + i, n);
    VDAC_KERNEL (currents, streams ? self->block : out + N * i,
        self->interleaved, self->gains, self->offsets, N * n);
    if (streams)
      vdac_stream_floats (out + N * i, self->block, N * n);
  }
}

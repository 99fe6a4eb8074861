/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "orc/kernels.h"

#include <string.h>

/* The plugin is built for little-endian processors only. */
static inline guint64
read_word (const guint8 *in, gsize bytes, int index)
{
  guint64 word = 0;

  memcpy (&word, in + bytes * index, bytes);
  return word;
}

void
vdac_plain_extract_8 (guint16 *out, const guint8 *in, int n)
{
  for (int i = 0; i < n; i++)
    out[i] = in[i];
}

void
vdac_plain_extract_16 (
    guint16 *out, const guint8 *in, int shift, int mask, int n)
{
  for (int i = 0; i < n; i++)
    out[i] = read_word (in, 2, i) >> shift & mask;
}

void
vdac_plain_extract_32 (
    guint16 *out, const guint8 *in, int shift, int mask, int n)
{
  for (int i = 0; i < n; i++)
    out[i] = read_word (in, 4, i) >> shift & mask;
}

void
vdac_plain_extract_64 (
    guint16 *out, const guint8 *in, int is_high, int shift, int mask, int n)
{
  for (int i = 0; i < n; i++)
    out[i] = read_word (in, 4, 2 * i - is_high) >> shift & mask;
}

void
vdac_plain_halve (guint16 *low, guint16 *high, const guint8 *in, int n)
{
  for (int i = 0; i < n; i++) {
    low[i] = read_word (in, 4, i);
    high[i] = read_word (in, 4, i) >> 16;
  }
}

void
vdac_plain_repeat (guint16 *out, const guint16 *in, int n)
{
  for (int i = 0; i < n; i++)
    out[2 * i] = out[2 * i + 1] = in[i];
}

void
vdac_plain_hold_even (guint16 *pairs, int n)
{
  for (int i = 0; i < n; i++)
    pairs[2 * i + 1] = pairs[2 * i];
}

static inline int
to_code (float sum, float max)
{
  return (int) CLAMP (sum, 0, max);
}

void
vdac_plain_scale (guint16 *out, const guint16 *in, float gain, float offset,
    float max, int flags, int n)
{
  for (int i = 0; i < n; i++)
    out[i] = to_code (in[i] * gain + offset, max) | flags;
}

void
vdac_plain_scale_byte (guint16 *out, const guint16 *in, int shift, int pivot,
    int gain, int gain_fraction, int offset, int min, int max, int n)
{
  for (int i = 0; i < n; i++) {
    const int step = (in[i] >> shift & 0xff) - pivot;
    const gint16 code =
        (gint16) (step * gain + (step * gain_fraction >> 16) + offset);

    out[i] = CLAMP (code, min, max);
  }
}

void
vdac_plain_mix (guint16 *out, const guint16 *in0, const guint16 *in1,
    const guint16 *in2, float gain0, float gain1, float gain2, float offset,
    float max, int flags, int n)
{
  for (int i = 0; i < n; i++) {
    const float sum = in0[i] * gain0 + in1[i] * gain1 + in2[i] * gain2 + offset;
    out[i] = to_code (sum, max) | flags;
  }
}

void
vdac_plain_currents (float *out, const guint16 *codes, const float *gains,
    const float *offsets, int n)
{
  for (int i = 0; i < n; i++)
    out[i] = codes[i] * gains[i] + offsets[i];
}

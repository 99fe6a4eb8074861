/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/quantise.h"

#include "receiver/probe.h"

#define N VDAC_N_CHANNELS

static inline guint16
to_code (float value, float gain, float offset, float max_code)
{
  const float code = value * gain + offset;
  const float above_zero = code > 0 ? code : 0;

  return GUINT16_TO_LE ((int) (above_zero < max_code ? above_zero : max_code));
}

/* It is inlined for each number of channels, so that its steps are fixed. */
static inline __attribute__ ((always_inline)) void
quantise_as (guint16 *restrict gy, guint16 *restrict bpb, guint16 *restrict rpr,
    const float *restrict values, gsize n, gsize step, const VdacQuantiser q)
{
  for (gsize x = 0; x < n; x++) {
    const float *v = values + x * step;
    gy[x] = to_code (v[0], q.gain[0], q.offset[0], q.max_code);
    if (step >= N) {
      bpb[x] = to_code (v[1], q.gain[1], q.offset[1], q.max_code);
      rpr[x] = to_code (v[2], q.gain[2], q.offset[2], q.max_code);
    }
  }
}

VDAC_VECTORISED static void
quantise_plain (guint16 *const rows[N], const float *values, gsize n,
    guint channels, const VdacQuantiser *q)
{
  if (channels == 1)
    quantise_as (rows[0], NULL, NULL, values, n, 1, *q);
  else if (channels == 2)
    quantise_as (rows[0], NULL, NULL, values, n, 2, *q);
  else if (channels == 3)
    quantise_as (rows[0], rows[1], rows[2], values, n, 3, *q);
  else if (channels == 4)
    quantise_as (rows[0], rows[1], rows[2], values, n, 4, *q);
  else
    quantise_as (rows[0], rows[1], rows[2], values, n, 5, *q);
}

#ifdef VDAC_HAVE_X86_64
#include <immintrin.h>

#define GROUP 16 /* pixels */

/* The codes of pixels 0 to 3 and 8 to 11, which is the order that packs. */
VDAC_INLINE_FOR ("avx2")
void
quantise_eight (
    __m256i codes[N], const float *v, gsize step, const VdacQuantiser *q)
{
  __m256 pixels[4];

#pragma GCC unroll 4
  for (gsize x = 0; x < 4; x++)
    pixels[x] = _mm256_loadu2_m128 (v + (x + 8) * step, v + x * step);

  const __m256 early = _mm256_unpacklo_ps (pixels[0], pixels[1]);
  const __m256 late = _mm256_unpacklo_ps (pixels[2], pixels[3]);
  const __m256 values[N] = {
    _mm256_shuffle_ps (early, late, _MM_SHUFFLE (1, 0, 1, 0)),
    _mm256_shuffle_ps (early, late, _MM_SHUFFLE (3, 2, 3, 2)),
    _mm256_shuffle_ps (_mm256_unpackhi_ps (pixels[0], pixels[1]),
        _mm256_unpackhi_ps (pixels[2], pixels[3]), _MM_SHUFFLE (1, 0, 1, 0)),
  };
#pragma GCC unroll 3
  for (guint c = 0; c < N; c++)
    codes[c] = _mm256_cvttps_epi32 (_mm256_min_ps (
        _mm256_set1_ps (q->max_code), values[c] * q->gain[c] + q->offset[c]));
}

/* Returns how many pixels it did. */
VDAC_INLINE_FOR ("avx2")
gsize
quantise_groups (guint16 *const rows[N], const float *values, gsize n,
    gsize step, const VdacQuantiser q)
{
  guint16 *const out[N] = { rows[0], rows[1], rows[2] };
  const gboolean streams = q.streams &&
      ((guintptr) out[0] | (guintptr) out[1] | (guintptr) out[2]) %
              sizeof (__m256i) ==
          0;

  for (gsize x = 0; x + GROUP <= n; x += GROUP) {
    __m256i a[N], b[N];

    vdac_prefetch (values + x * step, VDAC_AHEAD, GROUP * step);
    quantise_eight (a, values + x * step, step, &q);
    quantise_eight (b, values + (x + 4) * step, step, &q);
#pragma GCC unroll 3
    for (guint c = 0; c < N; c++) {
      const __m256i codes = _mm256_packus_epi32 (a[c], b[c]);
      if (streams)
        _mm256_stream_si256 ((__m256i *) (out[c] + x), codes);
      else
        _mm256_storeu_si256 ((__m256i *) (out[c] + x), codes);
    }
  }
  return n - n % GROUP;
}

__attribute__ ((target ("avx2"))) static gsize
quantise_avx2 (guint16 *const rows[N], const float *values, gsize n,
    guint channels, const VdacQuantiser *q)
{
  return channels == N ? quantise_groups (rows, values, n, N, *q)
                       : quantise_groups (rows, values, n, channels, *q);
}
#endif

void
vdac_quantise (const VdacQuantiser *self, guint16 *const rows[N],
    const float *values, gsize n, guint channels)
{
  gsize done = 0;

#ifdef VDAC_HAVE_X86_64
  if (channels >= N && self->kernels >= VDAC_KERNELS_AVX2)
    done = quantise_avx2 (rows, values, n, channels, self);
#endif
  quantise_plain (
      (guint16 *const[]){ rows[0] + done, rows[1] + done, rows[2] + done },
      values + done * channels, n - done, channels, self);
}

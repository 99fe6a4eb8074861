/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/simd.h"
#include "render/fused.h"

#ifdef VDAC_HAVE_X86_64

#include <immintrin.h>

#define LANES 8
#define FEATURES "avx2"
#define TARGET VDAC_INLINE_FOR (FEATURES)
#define SEGMENT_BYTES 16

typedef __m256 Floats;
typedef int Ints __attribute__ ((vector_size (4 * LANES)));

TARGET __m256i
shuffle (const VdacGather *how, const guint8 *in, __m256i indices)
{
  return _mm256_shuffle_epi8 (
      _mm256_loadu2_m128i ((const void *) (in + how->starts[1]),
          (const void *) (in + how->starts[0])),
      indices);
}

TARGET Ints
gather (const VdacGather *how, const guint8 *in, gboolean two_loads)
{
  const __m256i indices = _mm256_loadu_si256 ((const void *) how->indices);
  const __m256i step = _mm256_set1_epi8 (SEGMENT_BYTES);
  const __m256i later = _mm256_sub_epi8 (indices, step);
  __m256i words = shuffle (how, in, indices);

  if (two_loads)
    words = _mm256_blendv_epi8 (
        shuffle (how, in + SEGMENT_BYTES, later), words, later);
  return (Ints) words;
}

TARGET Floats
clamp (Floats v, Floats max)
{
  return _mm256_max_ps (_mm256_min_ps (v, max), _mm256_setzero_ps ());
}

TARGET Floats
round_down (Floats v)
{
  return _mm256_floor_ps (v);
}

TARGET Floats
permute (Floats v, Ints order)
{
  return _mm256_permutevar8x32_ps (v, (__m256i) order);
}

/* Lanes from @a, @b and @c in turn. */
TARGET Floats
blend (Floats a, Floats b, Floats c)
{
  return _mm256_blend_ps (_mm256_blend_ps (a, b, 0x92), c, 0x24);
}

TARGET void
store_words (guint16 *out, Ints v)
{
  _mm_storeu_si128 ((void *) out,
      _mm_packus_epi32 (_mm256_castsi256_si128 ((__m256i) v),
          _mm256_extracti128_si256 ((__m256i) v, 1)));
}

/* Streams to @out the @lanes of @a and @b side by side, which run on from one
 * into the other. */
TARGET void
stream_joined (float *out, Floats a, Floats b, Ints lanes)
{
  const Ints in_turn = { 0, 1, 2, 3, 4, 5, 6, 7 };
  const Floats both =
      _mm256_blendv_ps (a, b, (__m256) (in_turn < lanes - in_turn));

  _mm256_stream_ps (out, permute (both, lanes));
}

#include "render/fused-loop.h"

const VdacFusedLoop vdac_fused_avx2 = {
  .lanes = LANES,
  .segments = 2,
  .convert = convert,
};

#endif

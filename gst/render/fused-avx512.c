/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/simd.h"
#include "render/fused.h"

#ifdef VDAC_HAVE_X86_64

#include <immintrin.h>

#define LANES 16
#define FEATURES "avx512f,avx512bw,avx512vbmi"
#define TARGET VDAC_INLINE_FOR (FEATURES)

typedef __m512 Floats;
typedef int Ints __attribute__ ((vector_size (4 * LANES)));

TARGET Ints
gather (const VdacGather *how, const guint8 *in, gboolean two_loads)
{
  const guint8 *start = in + how->starts[0];
  const __m512i indices = _mm512_loadu_si512 (how->indices);
  const __m512i first = _mm512_loadu_si512 (start);
  const __m512i words = two_loads
      ? _mm512_permutex2var_epi8 (
            first, indices, _mm512_loadu_si512 (start + sizeof first))
      : _mm512_permutexvar_epi8 (indices, first);

  return (Ints) words;
}

TARGET Floats
clamp (Floats v, Floats max)
{
  return _mm512_max_ps (_mm512_min_ps (v, max), _mm512_setzero_ps ());
}

TARGET Floats
round_down (Floats v)
{
  return _mm512_floor_ps (v);
}

TARGET Floats
permute (Floats v, Ints order)
{
  return _mm512_permutexvar_ps ((__m512i) order, v);
}

/* Lanes from @a, @b and @c in turn. */
TARGET Floats
blend (Floats a, Floats b, Floats c)
{
  return _mm512_mask_blend_ps (0x4924, _mm512_mask_blend_ps (0x2492, a, b), c);
}

TARGET void
store_words (guint16 *out, Ints v)
{
  _mm256_storeu_si256 ((void *) out, _mm512_cvtepi32_epi16 ((__m512i) v));
}

/* Streams to @out the @lanes of @a and @b side by side, which run on from one
 * into the other. */
TARGET void
stream_joined (float *out, Floats a, Floats b, Ints lanes)
{
  _mm512_stream_ps (out, _mm512_permutex2var_ps (a, (__m512i) lanes, b));
}

#include "render/fused-loop.h"

const VdacFusedLoop vdac_fused_avx512 = {
  .lanes = LANES,
  .segments = 1,
  .convert = convert,
};

#endif

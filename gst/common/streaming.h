/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Stores that go past the cache. An ordinary store first reads its cache line
 * from memory, which doubles the traffic for a frame too large to stay there.
 * They are fast only if a whole stretch of memory is written this way, in
 * order. */

#include "common/simd.h"

#include <string.h>

#ifdef VDAC_HAVE_X86_64
#include <emmintrin.h>
#define VDAC_CAN_STREAM TRUE
#else
#define VDAC_CAN_STREAM FALSE
#endif

static inline void
vdac_stream_floats (float *out, const float *in, gsize n)
{
#ifdef VDAC_HAVE_X86_64
  const gsize lanes = sizeof (__m128) / sizeof (float);
  gsize i = 0;

  while (i < n) {
    if ((guintptr) (out + i) % sizeof (__m128) == 0) {
#pragma GCC unroll 4
      for (; i + lanes <= n; i += lanes)
        _mm_stream_ps (out + i, _mm_loadu_ps (in + i));
    }
    if (i < n) {
      int bits;
      memcpy (&bits, in + i, sizeof bits);
      _mm_stream_si32 ((int *) (out + i++), bits);
    }
  }
#else
  memcpy (out, in, n * sizeof *out);
#endif
}

static inline void
vdac_write_floats (float *out, const float *in, gsize n, gboolean streams)
{
  if (streams)
    vdac_stream_floats (out, in, n);
  else
    memcpy (out, in, n * sizeof *out);
}

/* Has the processor look up the pages of @n floats that will soon be streamed.
 * It does not run ahead of such stores by itself, and they would all wait at
 * each new page. */
static inline void
vdac_stream_prepare (const float *out, gsize n)
{
  const gsize page = 4096 / sizeof *out;

  for (gsize i = -(guintptr) out / sizeof *out % page; i < n; i += page)
    __builtin_prefetch (out + i);
}

/* Makes this thread's streamed stores visible to others. */
static inline void
vdac_stream_finish (void)
{
#ifdef VDAC_HAVE_X86_64
  _mm_sfence ();
#endif
}

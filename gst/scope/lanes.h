/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* One sample of every channel, as a vector. The lanes beyond the signal's
 * channels hold whatever follows in memory, and are never used. */

#include "common/simd.h"

#include <string.h>

#ifdef VDAC_HAVE_X86_64
#include <emmintrin.h>
#endif

#define VDAC_N_LANES 4

typedef float VdacLanes __attribute__ ((vector_size (16)));
typedef guint32 VdacBitLanes __attribute__ ((vector_size (16)));
typedef gint32 VdacIntLanes __attribute__ ((vector_size (16)));

static inline VdacLanes
vdac_lanes_load (const float *samples)
{
  VdacLanes lanes;

  memcpy (&lanes, samples, sizeof lanes);
  return lanes;
}

/* @a where @mask is set, else @b. */
static inline VdacLanes
vdac_lanes_select (VdacIntLanes mask, VdacLanes a, VdacLanes b)
{
  return (VdacLanes) ((mask & (VdacIntLanes) a) | (~mask & (VdacIntLanes) b));
}

/* @b where either is not a number. */
static inline VdacLanes
vdac_lanes_min (VdacLanes a, VdacLanes b)
{
#ifdef VDAC_HAVE_X86_64
  return _mm_min_ps (a, b);
#else
  return vdac_lanes_select (a < b, a, b);
#endif
}

/* @b where either is not a number. */
static inline VdacLanes
vdac_lanes_max (VdacLanes a, VdacLanes b)
{
#ifdef VDAC_HAVE_X86_64
  return _mm_max_ps (a, b);
#else
  return -vdac_lanes_min (-a, -b);
#endif
}

/* What is not a number becomes @low. */
static inline VdacLanes
vdac_lanes_clamp (VdacLanes lanes, VdacLanes low, VdacLanes high)
{
  return vdac_lanes_min (vdac_lanes_max (lanes, low), high);
}

/* A bit for each lane of @mask; the first is bit 0. */
static inline guint
vdac_lanes_bits (VdacIntLanes mask)
{
#ifdef VDAC_HAVE_X86_64
  return (guint) _mm_movemask_ps ((VdacLanes) mask);
#else
  const VdacIntLanes bits = mask & (VdacIntLanes){ 1, 2, 4, 8 };

  return (guint) (bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

/* Lanes from 0 to 255, rounded down; the first is the lowest byte. */
static inline guint32
vdac_lanes_to_bytes (VdacLanes lanes)
{
  const VdacIntLanes whole = __builtin_convertvector(lanes, VdacIntLanes);

#ifdef VDAC_HAVE_X86_64
  const __m128i words = _mm_packs_epi32 ((__m128i) whole, (__m128i) whole);
  return (guint32) _mm_cvtsi128_si32 (_mm_packus_epi16 (words, words));
#else
  return whole[0] | whole[1] << 8 | whole[2] << 16 | (guint32) whole[3] << 24;
#endif
}

/* Turns four samples into four of each video channel. */
static inline void
vdac_lanes_transpose (const VdacLanes in[VDAC_N_LANES], VdacLanes out[3])
{
  const VdacLanes a = { in[0][0], in[1][0], in[0][1], in[1][1] };
  const VdacLanes b = { in[2][0], in[3][0], in[2][1], in[3][1] };
  const VdacLanes c = { in[0][2], in[1][2], in[0][3], in[1][3] };
  const VdacLanes d = { in[2][2], in[3][2], in[2][3], in[3][3] };

  out[0] = (VdacLanes){ a[0], a[1], b[0], b[1] };
  out[1] = (VdacLanes){ a[2], a[3], b[2], b[3] };
  out[2] = (VdacLanes){ c[0], c[1], d[0], d[1] };
}

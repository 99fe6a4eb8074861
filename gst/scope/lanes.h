/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* One sample of every channel, as a vector. The lanes beyond the signal's
 * channels hold whatever follows in memory, and are never used. */

#include "common/simd.h"

#include <string.h>

#ifdef VDAC_HAVE_X86_64
#include <xmmintrin.h>
#endif

#define VDAC_N_LANES 4

typedef float VdacLanes __attribute__ ((vector_size (16)));
typedef gint32 VdacIntLanes __attribute__ ((vector_size (16)));

static inline VdacLanes
vdac_lanes_load (const float *samples)
{
  VdacLanes lanes;

  memcpy (&lanes, samples, sizeof lanes);
  return lanes;
}

/* @b where either is not a number. */
static inline VdacLanes
vdac_lanes_min (VdacLanes a, VdacLanes b)
{
#ifdef VDAC_HAVE_X86_64
  return _mm_min_ps (a, b);
#else
  const VdacIntLanes less = a < b;
  return (VdacLanes) ((less & (VdacIntLanes) a) | (~less & (VdacIntLanes) b));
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

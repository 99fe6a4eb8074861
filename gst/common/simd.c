/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/simd.h"

static VdacKernels
widest (void)
{
#ifdef VDAC_HAVE_X86_64
  if (__builtin_cpu_supports ("avx512bw") &&
      __builtin_cpu_supports ("avx512vbmi"))
    return VDAC_KERNELS_AVX512;
  if (__builtin_cpu_supports ("avx2"))
    return VDAC_KERNELS_AVX2;
#endif
  return VDAC_KERNELS_ORC;
}

VdacKernels
vdac_kernels_choose (VdacKernels limit)
{
  const char *name = g_getenv ("GST_VIDEODAC_KERNELS");

  if (!limit && g_strcmp0 (name, "orc") == 0)
    limit = VDAC_KERNELS_ORC;
  if (!limit && g_strcmp0 (name, "avx2") == 0)
    limit = VDAC_KERNELS_AVX2;
  return limit ? MIN (limit, widest ()) : widest ();
}

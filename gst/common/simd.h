/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Vector code that is chosen at run time. */

#include <glib.h>

#if defined(__x86_64__) && defined(__GNUC__)
#define VDAC_HAVE_X86_64 1
#endif

#ifdef __has_feature
#define VDAC_HAS_FEATURE(feature) __has_feature (feature)
#else
#define VDAC_HAS_FEATURE(feature) 0
#endif

/* Put before a static function of plain loops: the compiler builds it once for
 * each instruction set, and the loader picks. That needs glibc's indirect
 * functions, whose resolvers run before ThreadSanitizer has started. With
 * clang, each such function needs a name that no other has. */
#if defined(VDAC_HAVE_X86_64) && defined(__GLIBC__) && \
    !defined(__SANITIZE_THREAD__) && !VDAC_HAS_FEATURE(thread_sanitizer)
#define VDAC_VECTORISED __attribute__ ((target_clones ("avx2", "default")))
/* The same for loops that only shuffle, which wider vectors make slower. */
#define VDAC_SHUFFLING __attribute__ ((target_clones ("sse4.1", "default")))
#else
#define VDAC_VECTORISED
#define VDAC_SHUFFLING
#endif

/* Put before a helper that uses the intrinsics of @features. With a check on
 * each access, all their copies would take minutes to compile. */
#if defined(__SANITIZE_ADDRESS__) || VDAC_HAS_FEATURE(address_sanitizer)
#define VDAC_INLINE_FOR(features) \
  static inline __attribute__ ((target (features)))
#else
#define VDAC_INLINE_FOR(features) \
  static inline __attribute__ ((always_inline, target (features)))
#endif

/* The code that converts pictures, from the narrowest up. */
typedef enum
{
  VDAC_KERNELS_AUTO,
  VDAC_KERNELS_ORC,
  VDAC_KERNELS_AVX2,
  VDAC_KERNELS_AVX512
} VdacKernels;

/* The widest that the processor runs, up to @limit. For auto, the limit is
 * GST_VIDEODAC_KERNELS in the environment, if that is avx2 or orc. */
VdacKernels vdac_kernels_choose (VdacKernels limit);

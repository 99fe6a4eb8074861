/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/memory.h"

#include <stdlib.h>
#include <sys/mman.h>

#define CACHE_LINE_BYTES 64
#define HUGE_PAGE_BYTES (2u << 20)

gpointer
vdac_memory_try_alloc (gsize size)
{
  const gboolean huge = size >= HUGE_PAGE_BYTES;
  void *data;

  if (posix_memalign (&data, huge ? HUGE_PAGE_BYTES : CACHE_LINE_BYTES, size))
    return NULL;
#ifdef MADV_HUGEPAGE
  if (huge)
    madvise (data, size, MADV_HUGEPAGE);
#endif
  return data;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Converts a row in one pass with AVX2, to the same bits as portable.h. ORC
 * emits SSE only and needs a pass for each step, which leaves it short of the
 * memory's speed (docs/performance.md). */

#include "render/codemap.h"
#include "render/picture.h"

#define VDAC_FUSED_LANES 8
#define VDAC_FUSED_PHASES (VDAC_LAYOUT_PERIOD / VDAC_FUSED_LANES)

/* How to pick eight samples out of a row: 16 bytes for each half of a vector
 * are loaded and shuffled. With pixels of 8 bytes that takes two rounds. */
typedef struct
{
  guint8 shuffles[2][4 * VDAC_FUSED_LANES];
  guint32 shifts[VDAC_FUSED_LANES];
  guint32 starts[2];
} VdacGather;

typedef struct
{
  VdacGather gathers[VDAC_FUSED_PHASES][VDAC_N_CHANNELS];
  const VdacLayout *layout;
  const VdacCodeMap *map;
  guint width;
  gboolean two_rounds;
  gsize reach; /* bytes read from the start of a row, past its end */
} VdacFused;

/* Prepares for the @width pixels from @x on. FALSE if the processor lacks AVX2.
 * @layout and @map must outlive @self. */
gboolean vdac_fused_init (VdacFused *self, const VdacLayout *layout,
    const VdacCodeMap *map, guint x, guint width);

void vdac_fused_drives (const VdacFused *self, const VdacRow *row,
    VdacDrive *const out[VDAC_N_CHANNELS]);
void vdac_fused_samples (const VdacFused *self, const VdacRow *row, float *out);

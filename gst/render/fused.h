/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Converts a row in one pass with AVX2 or AVX-512, to the same bits as
 * portable.h. ORC 0.4.33 emits SSE only and needs several passes, which leaves
 * it short of the memory's speed. */

#include "render/codemap.h"
#include "render/picture.h"

#define VDAC_FUSED_MAX_LANES 16
/* Vectors until the layout repeats. */
#define VDAC_FUSED_PHASES 3

typedef struct _VdacFused VdacFused;

/* Where a row goes: interleaved samples, or else drives. */
typedef struct
{
  float *samples;
  gboolean streams; /* the samples go past the cache (streaming.h) */
  VdacDrive *drives[VDAC_N_CHANNELS];
} VdacRowOutput;

/* The loop of fused-loop.h, built for one instruction set. */
typedef struct
{
  guint lanes;    /* pixels in a vector */
  guint segments; /* parts of a vector that bytes are shuffled within */
  void (*convert) (
      const VdacFused *fused, const VdacRow *row, const VdacRowOutput *out);
} VdacFusedLoop;

extern const VdacFusedLoop vdac_fused_avx2, vdac_fused_avx512;

/* How to pick a vector of samples out of a row. Each segment is loaded from its
 * start, and its bytes are shuffled into the lanes. */
typedef struct
{
  guint8 indices[4 * VDAC_FUSED_MAX_LANES];
  guint32 shifts[VDAC_FUSED_MAX_LANES];
  guint32 starts[2];
} VdacGather;

struct _VdacFused
{
  VdacGather gathers[VDAC_FUSED_PHASES][VDAC_N_CHANNELS];
  /* The pixel that each lane takes: in turn, and so that blends alone
   * interleave the channels. */
  guint32 planar_orders[VDAC_N_CHANNELS][VDAC_FUSED_MAX_LANES];
  guint32 interleaved_orders[VDAC_N_CHANNELS][VDAC_FUSED_MAX_LANES];
  const VdacFusedLoop *loop;
  const VdacLayout *layout;
  const VdacCodeMap *map;
  guint width;
  gboolean shifts_fields; /* some sample does not start at a byte */
  gboolean two_loads;     /* a segment's pixels span more bytes than it holds */
  gsize reach;            /* bytes read from the start of a row, past its end */
};

/* NULL for ORC. */
const VdacFusedLoop *vdac_fused_loop (VdacKernels kernels);

/* Prepares @loop for the @width pixels from @x on. FALSE if it cannot read
 * @layout. @layout and @map must outlive @self. */
gboolean vdac_fused_init (VdacFused *self, const VdacFusedLoop *loop,
    const VdacLayout *layout, const VdacCodeMap *map, guint x, guint width);

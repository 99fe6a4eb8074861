/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/fused.h"

#include "common/simd.h"

#define N VDAC_N_CHANNELS

const VdacFusedLoop *
vdac_fused_loop (VdacKernels kernels)
{
#ifdef VDAC_HAVE_X86_64
  if (kernels == VDAC_KERNELS_AVX512)
    return &vdac_fused_avx512;
  if (kernels == VDAC_KERNELS_AVX2)
    return &vdac_fused_avx2;
#endif
  return NULL;
}

/* Prepares the vector of pixels from @x on. Returns the most bytes that one of
 * its segments spans. */
static guint
prepare_gather (VdacGather *gather, const VdacFusedLoop *loop,
    const VdacComponent *component, guint x)
{
  const guint segment_lanes = loop->lanes / loop->segments;
  guint span = 0;

  for (guint lane = 0; lane < loop->lanes; lane++) {
    const VdacSamplePlace place = vdac_component_place (component, x + lane);
    guint32 *start = &gather->starts[lane / segment_lanes];

    if (lane % segment_lanes == 0)
      *start = MIN (place.low, place.high);

    const guint low = place.low - *start, high = place.high - *start;
    gather->indices[4 * lane] = low;
    gather->indices[4 * lane + 1] = high;
    gather->shifts[lane] = place.shift;
    span = MAX (span, MIN (MAX (low, high), G_MAXUINT8) + 1);
  }
  return span;
}

static void
prepare_orders (VdacFused *self)
{
  const guint lanes = self->loop->lanes;

  for (guint i = 0; i < N * lanes; i++) {
    const guint channel = i % N, pixel = i / N;
    const guint taken =
        channel != VDAC_GY && self->map->holds_chroma ? pixel & ~1u : pixel;

    self->planar_orders[channel][pixel] = taken;
    self->interleaved_orders[channel][i % lanes] = taken;
  }
}

gboolean
vdac_fused_init (VdacFused *self, const VdacFusedLoop *loop,
    const VdacLayout *layout, const VdacCodeMap *map, guint x, guint width)
{
  const guint segment_bytes = 4 * loop->lanes / loop->segments;
  guint span = 0;

  *self =
      (VdacFused){ .loop = loop, .layout = layout, .map = map, .width = width };
  for (guint c = 0; c < N; c++) {
    const VdacComponent *component = &layout->components[c];

    for (guint phase = 0; phase < VDAC_FUSED_PHASES; phase++) {
      const guint bytes = prepare_gather (
          &self->gathers[phase][c], loop, component, x + phase * loop->lanes);
      span = MAX (span, bytes);
    }
    for (guint i = 0; i < VDAC_LAYOUT_PERIOD; i++)
      self->shifts_fields |= component->places[i].shift > 0;
    self->reach = MAX (self->reach,
        vdac_component_row_bytes (component, x + width + loop->lanes) +
            2 * segment_bytes);
  }
  prepare_orders (self);
  self->two_loads = span > segment_bytes;
  return span <= 2 * segment_bytes;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/trace.h"

#include "common/memory.h"
#include "common/simd.h"
#include "scope/theme.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The brightness of the shortest dwell, so that one sample in a frame shows. */
#define DIMMEST 0.2f
/* Dark columns beside each row, for the beam to spread from. */
#define MARGIN VDAC_STRIP
#define ROWS_AHEAD 8
#define PAINT_BLOCK 256
#define FAINT_GLOW (G_MAXUINT16 / 32)

/* A phosphor that is driven hard goes pale. */
static guint32
shade (guint32 colour, double brightness, double paling)
{
  const double white = paling * pow (brightness, 6);
  guint32 pixel = 0;

  for (int shift = 0; shift < 24; shift += 8) {
    const double part = (colour >> shift) & 0xff;
    pixel |= (guint32) lround (brightness * (part + (255 - part) * white))
        << shift;
  }
  return pixel;
}

static guint16 *
glow_row (const VdacTrace *self, int y)
{
  return self->glow + y * self->stride + MARGIN;
}

VdacTrace *
vdac_trace_new (VdacRect rect, guint32 colour, double beam)
{
  VdacTrace *self = g_new0 (VdacTrace, 1);

  self->rect = rect;
  self->beam = MIN (beam, MARGIN);
  self->n_copies = 1;
  /* A strip is then a cache line, which no two threads share. */
  self->stride =
      (rect.width / VDAC_STRIP + 1) * VDAC_STRIP + 2 * MARGIN + PAINT_BLOCK;

  const gsize size = self->stride * rect.height * sizeof *self->glow;
  self->glow = vdac_memory_try_alloc (size);
  if (!self->glow) {
    g_free (self);
    return NULL;
  }
  memset (self->glow, 0, size);
  self->undershoot_rows = g_new0 (gint16, self->stride);
  self->undershoot_glow = g_new0 (guint16, self->stride);
  self->sync_row = rect.height;
  self->legal = g_new (VdacColumns, rect.height);
  for (int y = 0; y < rect.height; y++)
    self->legal[y] = (VdacColumns){ .end = rect.width };
  for (int i = 0; i < 256; i++) {
    self->palette[i] = shade (colour, i / 255.0, 0.5);
    self->palette[256 + i] = shade (VDAC_COLOUR_ILLEGAL, sqrt (i / 255.0), 0);
  }
  return self;
}

void
vdac_trace_free (VdacTrace *self)
{
  free (self->glow);
  g_free (self->undershoot_rows);
  g_free (self->undershoot_glow);
  g_free (self->legal);
  g_free (self);
}

VDAC_VECTORISED static void
scale_glow (guint16 *glow, gsize n, guint16 factor)
{
  for (gsize i = 0; i < n; i++)
    glow[i] = ((guint32) glow[i] * factor) >> 16;
}

void
vdac_trace_fade (VdacTrace *self, double factor)
{
  if (factor >= 1)
    return;

  const guint16 fraction = (guint16) (factor * (G_MAXUINT16 + 1));
  scale_glow (self->glow, self->stride * self->rect.height, fraction);
  scale_glow (self->undershoot_glow, self->rect.width, fraction);
  for (int x = 0; x < self->rect.width; x++) {
    if (self->undershoot_glow[x] < FAINT_GLOW)
      self->undershoot_rows[x] = 0;
  }
}

static inline gint32
brightness (gint32 dwell, float gain)
{
  const float root = sqrtf ((float) dwell * gain);
  const gint32 light = (gint32) (G_MAXINT16 * (root + DIMMEST) / (root + 1));

  return light & -(dwell > 0);
}

VDAC_VECTORISED static void
expose_strip (guint16 *restrict glow, const gint32 *upper, const gint32 *lower,
    float gain)
{
  gint32 any = 0;

  for (int i = 0; i < VDAC_STRIP; i++)
    any |= upper[i] | lower[i];
  if (!any)
    return;

  for (int i = 0; i < VDAC_STRIP; i++) {
    const guint16 light =
        brightness (upper[i], gain) + brightness (lower[i], gain);
    glow[i] = MAX (glow[i], light);
  }
}

void
vdac_trace_expose (VdacTrace *self, int x, int y, const gint32 *upper,
    const gint32 *lower, float gain)
{
  __builtin_prefetch (
      glow_row (self, MIN (y + ROWS_AHEAD, self->rect.height - 1)) + x, 1);
  expose_strip (glow_row (self, y) + x, upper, lower, gain);
}

void
vdac_trace_mark_undershoot (VdacTrace *self, int x, int row)
{
  if (row >= self->undershoot_rows[x]) {
    self->undershoot_rows[x] = MIN (row, self->rect.height);
    self->undershoot_glow[x] = G_MAXUINT16;
  }
}

/* Widens the beam sideways, into 8-bit @light. FALSE if all is dark. */
static inline gboolean
spread_block (guint16 *restrict light, const guint16 *glow, double beam)
{
  guint16 any = 0;

  for (int i = 0; i < PAINT_BLOCK; i++)
    light[i] = glow[i] >> 8;
  for (int reach = 1; reach < (beam + 1) / 2; reach++) {
    const guint16 cover = (guint16) (256 * MIN ((beam + 1) / 2 - reach, 1));
    for (int i = 0; i < PAINT_BLOCK; i++) {
      const guint16 beside = MAX (glow[i - reach], glow[i + reach]);
      const guint16 spill = ((guint32) beside * cover) >> 16;
      light[i] = MAX (light[i], spill);
    }
  }
  for (int i = 0; i < PAINT_BLOCK; i++)
    any |= light[i];
  return any != 0;
}

/* Moves what is outside the legal range to the palette's second half. */
static inline void
highlight_block (guint16 *restrict light, const VdacTrace *self, int x, int y)
{
  const gint16 start = self->legal[y].start - x, end = self->legal[y].end - x;
  const gint16 row = y >= self->sync_row ? y : G_MAXINT16;
  const gint16 *undershoot = self->undershoot_rows + x;

  for (int i = 0; i < PAINT_BLOCK; i++)
    light[i] |=
        (((gint16) i < start) | ((gint16) i >= end) | (row < undershoot[i]))
        << 8;
}

VDAC_VECTORISED static void
paint_block (const VdacTrace *self, int x, int y, guint8 *restrict bytes, int n)
{
  guint16 light[PAINT_BLOCK];
  guint32 colours[PAINT_BLOCK];

  if (!spread_block (light, glow_row (self, y) + x, self->beam))
    return;
  highlight_block (light, self, x, y);
  for (int i = 0; i < PAINT_BLOCK; i++)
    colours[i] = self->palette[light[i]];

  const guint8 *added = (const guint8 *) colours;
  for (int i = 0; i < 4 * n; i++) {
    const guint8 room = 255 - bytes[i];
    bytes[i] += MIN (added[i], room);
  }
}

void
vdac_trace_paint (const VdacTrace *self, int y, guint32 *pixels)
{
  const VdacRect *rect = &self->rect;

  if (y < rect->y || y >= rect->y + rect->height)
    return;
  for (int i = 0; i < self->n_copies; i++, pixels += self->copy_pitch) {
    for (int x = 0; x < rect->width; x += PAINT_BLOCK)
      paint_block (self, x, y - rect->y, (guint8 *) (pixels + rect->x + x),
          MIN (PAINT_BLOCK, rect->width - x));
  }
}

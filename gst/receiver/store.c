/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/store.h"

#include "common/memory.h"
#include "common/simd.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Anything larger counts as infinite, so that sums of floats stay finite. */
#define LARGEST_VALUE 1e18f
#define LANES 32

void
vdac_store_init (VdacStore *self, guint channels)
{
  *self = (VdacStore){ .channels = channels };
}

void
vdac_store_clear (VdacStore *self)
{
  free (self->memory);
  g_free (self->repaired);
  vdac_store_init (self, self->channels);
}

void
vdac_store_reset (VdacStore *self)
{
  self->samples = self->memory;
  self->n_samples = 0;
  self->borrowed = FALSE;
  self->offset = 0;
  memset (self->last, 0, sizeof self->last);
}

/* Where samples[0] is in `memory`. */
static gsize
head (const VdacStore *self)
{
  return (gsize) (self->samples - self->memory) / self->channels;
}

static inline gboolean
is_usable (float value)
{
  return fabsf (value) <= LARGEST_VALUE;
}

static void
repair (VdacStore *self, gsize first, gsize n_samples)
{
  for (gsize i = first; i < first + n_samples; i++) {
    float *sample = self->memory + i * self->channels;
    for (guint c = 0; c < self->channels; c++) {
      if (!is_usable (sample[c])) {
        sample[c] = self->last[c];
        self->repaired[i] = TRUE;
      }
      self->last[c] = sample[c];
    }
  }
}

/* Magnitudes sort as their bits do, with NaN last. */
static inline gint32
magnitude_bits (const guint8 *bytes, gsize index)
{
  gint32 bits;

  memcpy (&bits, bytes + index * sizeof bits, sizeof bits);
  return bits & G_MAXINT32;
}

VDAC_VECTORISED static gboolean
are_usable (const guint8 *bytes, gsize n_values)
{
  const gint32 limit =
      magnitude_bits ((const guint8 *) &(float){ LARGEST_VALUE }, 0);
  gint32 largest[LANES] = { 0 };
  gsize i = 0;

  for (; i + LANES <= n_values; i += LANES) {
#pragma GCC unroll 4 /* the vectors, so that they stay in registers */
    for (guint k = 0; k < LANES; k++)
      largest[k] = MAX (largest[k], magnitude_bits (bytes, i + k));
  }

  gint32 most = 0;
  for (guint k = 0; k < LANES; k++)
    most = MAX (most, largest[k]);
  for (; i < n_values; i++)
    most = MAX (most, magnitude_bits (bytes, i));
  return most <= limit;
}

/* Puts the samples at the start of @memory, which becomes the store's. */
static void
move_to (VdacStore *self, float *memory)
{
  if (self->repaired && self->borrowed)
    memset (self->repaired, 0, self->n_samples);
  else if (self->repaired)
    memmove (self->repaired, self->repaired + head (self), self->n_samples);
  if (self->n_samples > 0)
    memmove (memory, self->samples,
        self->n_samples * self->channels * sizeof (float));
  if (memory != self->memory)
    free (self->memory);
  self->samples = self->memory = memory;
  self->borrowed = FALSE;
}

static gboolean
grow (VdacStore *self, gsize capacity)
{
  if (self->repaired) {
    guint8 *repaired = g_try_realloc (self->repaired, capacity);
    if (!repaired)
      return FALSE;
    self->repaired = repaired;
  }

  float *memory =
      vdac_memory_try_alloc (capacity * self->channels * sizeof (float));
  if (!memory)
    return FALSE;
  move_to (self, memory);
  self->capacity = capacity;
  return TRUE;
}

/* Has the samples in `memory`, with room for @n_more. They move to its start
 * only if that frees a fair part of it, which keeps the cost linear. */
static gboolean
make_room (VdacStore *self, gsize n_more)
{
  const gsize needed = self->n_samples + n_more;

  if (!self->borrowed && self->memory && head (self) + needed <= self->capacity)
    return TRUE;
  if (!self->memory || needed + needed / 8 >= self->capacity)
    return grow (self, 2 * needed + 1) || grow (self, needed + needed / 4 + 1);
  move_to (self, self->memory);
  return TRUE;
}

static gboolean
copy_in (VdacStore *self, gconstpointer samples, gsize n_samples)
{
  if (!make_room (self, n_samples))
    return FALSE;

  const gsize first = head (self) + self->n_samples;
  if (self->repaired)
    memset (self->repaired + first, 0, n_samples);
  memcpy (self->memory + first * self->channels, samples,
      n_samples * self->channels * sizeof (float));
  if (are_usable (samples, n_samples * self->channels))
    return TRUE;
  if (!self->repaired && !(self->repaired = g_try_malloc0 (self->capacity)))
    return FALSE;
  repair (self, first, n_samples);
  return TRUE;
}

gboolean
vdac_store_append (VdacStore *self, gconstpointer samples, gsize n_samples)
{
  if (n_samples == 0)
    return TRUE;
  if ((!self->borrowed || !are_usable (samples, n_samples * self->channels)) &&
      !copy_in (self, samples, n_samples))
    return FALSE;
  self->n_samples += n_samples;
  memcpy (self->last, self->samples + (self->n_samples - 1) * self->channels,
      self->channels * sizeof (float));
  return TRUE;
}

void
vdac_store_borrow (VdacStore *self, gconstpointer samples)
{
  if (self->n_samples == 0 && (guintptr) samples % G_ALIGNOF (float) == 0) {
    self->samples = samples;
    self->borrowed = TRUE;
  }
}

gboolean
vdac_store_give_back (VdacStore *self)
{
  return make_room (self, 0);
}

void
vdac_store_drop (VdacStore *self, gsize n_samples)
{
  self->n_samples -= n_samples;
  self->offset += n_samples;
  self->samples += n_samples * self->channels;
  /* While little is held, starting over keeps to memory that is in use. */
  if (!self->borrowed && self->n_samples < n_samples / 4)
    move_to (self, self->memory);
}

gsize
vdac_store_count_repairs (const VdacStore *self, gsize from, gsize to)
{
  gsize n = 0;

  if (!self->repaired || self->borrowed)
    return 0;

  const guint8 *repaired = self->repaired + head (self);
  for (gsize i = from; i < to; i++)
    n += repaired[i];
  return n;
}

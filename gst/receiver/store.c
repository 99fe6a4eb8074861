/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/store.h"

#include "common/memory.h"
#include "common/simd.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Anything larger counts as infinite, so that sums of floats stay finite. */
#define LARGEST_VALUE 1e18f

void
vdac_store_init (VdacStore *self, guint channels)
{
  *self = (VdacStore){
    .channels = channels,
    .repairs = g_array_new (FALSE, FALSE, sizeof (guint64)),
  };
}

void
vdac_store_clear (VdacStore *self)
{
  g_clear_pointer (&self->memory, free);
  g_clear_pointer (&self->repairs, g_array_unref);
}

void
vdac_store_reset (VdacStore *self)
{
  self->n_samples = 0;
  self->offset = 0;
  memset (self->last, 0, sizeof self->last);
  g_array_set_size (self->repairs, 0);
}

static inline gboolean
is_usable (float value)
{
  return fabsf (value) <= LARGEST_VALUE;
}

/* Returns whether every value is usable. */
VDAC_VECTORISED static gboolean
copy_values (float *restrict to, const guint8 *restrict from, gsize n_values)
{
  int unusable = 0;

  for (gsize i = 0; i < n_values; i++) {
    float value;
    memcpy (&value, from + i * sizeof value, sizeof value);
    to[i] = value;
    unusable |= !is_usable (value);
  }
  return !unusable;
}

static void
repair (VdacStore *self, float *samples, gsize n_samples)
{
  for (gsize i = 0; i < n_samples; i++, samples += self->channels) {
    gboolean repaired = FALSE;
    for (guint c = 0; c < self->channels; c++) {
      if (!is_usable (samples[c])) {
        samples[c] = self->last[c];
        repaired = TRUE;
      }
      self->last[c] = samples[c];
    }
    if (repaired) {
      const guint64 offset = self->offset + self->n_samples + i;
      g_array_append_val (self->repairs, offset);
    }
  }
}

VDAC_VECTORISED static gboolean
are_usable (const float *values, gsize n_values)
{
  int unusable = 0;

  for (gsize i = 0; i < n_values; i++)
    unusable |= !is_usable (values[i]);
  return !unusable;
}

/* Puts the samples into `memory`, with room for @n_more. */
static void
make_room (VdacStore *self, gsize n_more)
{
  const gsize sample_size = self->channels * sizeof (float);
  float *old = NULL;

  if (self->n_samples + n_more > self->capacity) {
    old = self->memory;
    self->capacity = 2 * (self->n_samples + n_more);
    self->memory = vdac_memory_try_alloc (self->capacity * sample_size);
    if (!self->memory)
      g_error ("No memory for %" G_GSIZE_FORMAT " samples", self->capacity);
  }
  if (self->n_samples > 0 && self->samples != self->memory)
    memmove (self->memory, self->samples, self->n_samples * sample_size);
  self->samples = self->memory;
  self->borrowed = FALSE;
  free (old);
}

void
vdac_store_append (VdacStore *self, gconstpointer samples, gsize n_samples)
{
  const gsize n_values = n_samples * self->channels;

  if (n_samples == 0)
    return;
  if (!self->borrowed || !are_usable (samples, n_values)) {
    make_room (self, n_samples);
    float *to = self->memory + self->n_samples * self->channels;
    if (!copy_values (to, samples, n_values))
      repair (self, to, n_samples);
  }
  self->n_samples += n_samples;
  memcpy (self->last, self->samples + (self->n_samples - 1) * self->channels,
      self->channels * sizeof (float));
}

void
vdac_store_borrow (VdacStore *self, gconstpointer samples)
{
  if (self->n_samples == 0 && (guintptr) samples % G_ALIGNOF (float) == 0) {
    self->samples = samples;
    self->borrowed = TRUE;
  }
}

void
vdac_store_give_back (VdacStore *self)
{
  make_room (self, 0);
}

static guint
repairs_before (const VdacStore *self, gsize position)
{
  guint n = 0;

  while (n < self->repairs->len &&
      g_array_index (self->repairs, guint64, n) < self->offset + position)
    n++;
  return n;
}

void
vdac_store_drop (VdacStore *self, gsize n_samples)
{
  if (n_samples == 0)
    return;
  g_array_remove_range (self->repairs, 0, repairs_before (self, n_samples));
  self->n_samples -= n_samples;
  self->offset += n_samples;
  self->samples += n_samples * self->channels;
  if (!self->borrowed)
    make_room (self, 0);
}

gsize
vdac_store_count_repairs (const VdacStore *self, gsize from, gsize to)
{
  return repairs_before (self, to) - repairs_before (self, from);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The samples that the framer holds, made finite on their way in. */

#include "receiver/probe.h"

/* Samples to append at a time, so that they are read while in the cache. */
#define VDAC_STORE_SLICE 8192

typedef struct
{
  const float *samples; /* in `memory`, unless they are borrowed */
  gsize n_samples;
  float *memory;
  gsize capacity; /* of `memory`, in samples */
  gboolean borrowed;
  guint channels;
  guint64 offset;                /* of samples[0] in the stream */
  float last[VDAC_MAX_CHANNELS]; /* the newest sample */
  guint8 *repaired; /* for each sample of `memory`; NULL until one is */
} VdacStore;

void vdac_store_init (VdacStore *self, guint channels);
void vdac_store_clear (VdacStore *self);
/* Empties it, for a new stream. */
void vdac_store_reset (VdacStore *self);

/* FALSE if there is no memory. */
gboolean vdac_store_append (
    VdacStore *self, gconstpointer samples, gsize n_samples);
/* Has an empty store leave what is appended where it is, as far as that is
 * possible. The appends must run on from @samples, without a break. */
void vdac_store_borrow (VdacStore *self, gconstpointer samples);
/* Copies any borrowed samples. FALSE if there is no memory. */
gboolean vdac_store_give_back (VdacStore *self);

/* Drops the oldest @n_samples. */
void vdac_store_drop (VdacStore *self, gsize n_samples);
/* How many samples in [@from, @to) were repaired. */
gsize vdac_store_count_repairs (const VdacStore *self, gsize from, gsize to);

static inline VdacSignal
vdac_store_signal (const VdacStore *self)
{
  return (VdacSignal){ self->samples, self->n_samples, self->channels, FALSE };
}

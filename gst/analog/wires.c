/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/wires.h"

#include <string.h>

#define N VDAC_N_CHANNELS
#define LEVELS_MASK ((1 << VDAC_MAX_SYNC_WIRES) - 1)

void
vdac_wires_init (VdacWires *self, guint n_wires, double high_volts,
    guint oversample, guint delay)
{
  *self = (VdacWires){ .n_wires = n_wires,
    .oversample = oversample,
    .delay = delay,
    .n_history = delay / oversample + 1 };
  self->history = g_new0 (guint8, self->n_history);
  for (guint levels = 0; levels <= LEVELS_MASK; levels++) {
    for (guint wire = 0; wire < VDAC_MAX_SYNC_WIRES; wire++)
      self->volts[levels][wire] = levels >> wire & 1 ? (float) high_volts : 0;
  }
}

void
vdac_wires_clear (VdacWires *self)
{
  g_clear_pointer (&self->history, g_free);
}

void
vdac_wires_settle (VdacWires *self, guint8 levels)
{
  memset (self->history, levels, self->n_history);
}

void
vdac_wires_advance (VdacWires *self, const guint8 *levels, gsize n)
{
  const gsize fresh = MIN (n, self->n_history), old = self->n_history - fresh;

  memmove (self->history, self->history + fresh, old);
  memcpy (self->history + old, levels + n - fresh, fresh);
}

/* Four floats are one move. The first wire overwrites the extra one. */
static inline __attribute__ ((always_inline)) void
write_samples (const float *restrict volts, guint n_wires, gsize n,
    const float *restrict video, float *restrict out)
{
#pragma GCC unroll 4
  for (; n > 0; n--, video += N, out += N + n_wires) {
    memcpy (out, video, 4 * sizeof *out);
    memcpy (out + N, volts, n_wires * sizeof *out);
  }
}

/* The number of clocks from @levels on, up to @n, that are alike. */
static gsize
count_steady (const guint8 *levels, gsize n)
{
  const gsize stride = 32;
  gsize count = 1;

  while (count + stride <= n &&
      !memcmp (levels + count - 1, levels + count, stride))
    count += stride;
  while (count < n && levels[count] == levels[0])
    count++;
  return count;
}

void
vdac_wires_write (const VdacWires *self, const guint8 *levels, gsize first,
    gsize n, const float *video, float *out)
{
  /* In samples from the start of the history. */
  gsize at = (self->n_history + first) * self->oversample - self->delay;
  const gsize end = at + n * self->oversample;
  const gsize last_clock = (end - 1) / self->oversample;

  while (at < end) {
    const gsize clock = at / self->oversample;
    const gboolean is_old = clock < self->n_history;
    const guint8 *from =
        is_old ? self->history + clock : levels + (clock - self->n_history);
    const gsize steady = count_steady (
        from, (is_old ? self->n_history : last_clock + 1) - clock);
    const gsize count = MIN ((clock + steady) * self->oversample, end) - at;
    const float *volts = self->volts[*from & LEVELS_MASK];

    if (self->n_wires == 1)
      write_samples (volts, 1, count, video, out);
    else
      write_samples (volts, 2, count, video, out);
    at += count;
    video += count * N;
    out += count * (N + self->n_wires);
  }
}

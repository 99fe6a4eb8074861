/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/table/times.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A step's exponent and first two bits are a logarithm. */
static inline guint
bin_of (double step)
{
  guint64 bits;

  memcpy (&bits, &step, sizeof bits);
  return CLAMP ((int) (bits >> 50) - 4 * 1023 + VDAC_TIMES_BINS / 2, 1,
      VDAC_TIMES_BINS - 2);
}

static void
add_mark (VdacTimes *self, double time)
{
  if (self->count / self->stride == VDAC_TIMES_MARKS) {
    for (gsize i = 0; i < VDAC_TIMES_MARKS / 2; i++)
      self->marks[i] = self->marks[2 * i];
    self->stride *= 2;
  }
  self->marks[self->count / self->stride] = time;
}

void
vdac_times_add (VdacTimes *self, double time, guint64 row)
{
  const double step = time - self->last;

  if (self->count == 0) {
    self->first = time;
    self->least_step = INFINITY;
    self->stride = 1;
  } else {
    if (step > 1.2 * self->most_step) {
      self->n_great = 0;
      self->most_row = row;
    }
    self->least_step = MIN (self->least_step, step);
    self->most_step = MAX (self->most_step, step);
    self->n_great += step > 0.8 * self->most_step;
    self->n_still += step == 0;
    self->bins[bin_of (step)].count += step > 0;
    self->bins[bin_of (step)].sum += step;
  }
  if ((self->count & (self->stride - 1)) == 0)
    add_mark (self, time);
  self->last = time;
  self->count++;
}

static double
peak (const VdacTimes *self)
{
  return MAX (fabs (self->first), fabs (self->last));
}

/* Rounding makes steps differ by the last place, and no time stray further. */
static double
spread (const VdacTimes *self)
{
  return self->most_step - self->least_step + 4 * DBL_EPSILON * peak (self);
}

gboolean
vdac_times_are_even (const VdacTimes *self)
{
  const double step = vdac_times_mean_step (self);

  if (self->count < 3)
    return TRUE;
  for (guint64 i = 0; i * self->stride < self->count; i++) {
    const double due = self->first + (double) (i * self->stride) * step;
    if (fabs (self->marks[i] - due) > 1.5 * spread (self) + step / 100)
      return FALSE;
  }
  if (spread (self) < 0.6 * step &&
      (self->count > 16 || spread (self) < step / 100))
    return TRUE;

  /* Coarse rounding gives many steps of two neighbouring multiples of the last
   * place. A few odd steps are missing or doubled rows instead. */
  const gboolean is_last_place =
      fabs (remainder (log10 (spread (self)), 1)) < 0.05 ||
      spread (self) < 2 * FLT_EPSILON * peak (self);
  const guint64 odd =
      self->least_step > 0.8 * spread (self) ? self->n_great : self->n_still;
  return is_last_place && self->count > 16 && odd > 2 + self->count / 100;
}

double
vdac_times_tolerance (const VdacTimes *self)
{
  return MAX (spread (self), 1e-18) / (self->last - self->first);
}

double
vdac_times_usual_step (const VdacTimes *self)
{
  for (guint i = 1; i + 1 < VDAC_TIMES_BINS; i++) {
    /* One step, rounded, may fall on both sides of a bin's edge. */
    const guint64 count = self->bins[i].count + self->bins[i + 1].count;
    const double step =
        (self->bins[i].sum + self->bins[i + 1].sum) / (double) MAX (count, 1);

    if (count * 10 >= (self->count - 1) * 9 && self->bins[i].count > 0)
      return step;
  }
  return 0;
}

double
vdac_times_quantile (const VdacTimes *self, double fraction)
{
  double left = fraction * (double) (self->count - 1 - self->n_still);

  for (guint i = 0; i < VDAC_TIMES_BINS; i++) {
    left -= (double) self->bins[i].count;
    if (left < 0)
      return self->bins[i].sum / (double) self->bins[i].count;
  }
  return self->most_step;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Levels and edges of a stretch of samples. Positions are as in frame.h. */

#include "receiver/frame.h"

typedef struct
{
  const float *samples; /* interleaved, finite */
  gsize n_samples;      /* at least 1 */
  guint channels;
  gboolean negated; /* levels are read with the other sign */
} VdacSignal;

/* An edge to look for. */
typedef struct
{
  guint channel;
  double level;
  gboolean rising;
  double range; /* how far from the expected position it may be */
  double blur;  /* the signal is averaged over this much on either side */
  double taper, limit; /* if not 0, as for vdac_signal_soft_level() */
} VdacEdge;

static inline VdacSignal
vdac_frame_signal (const VdacFrame *frame)
{
  return (
      VdacSignal){ frame->samples, frame->n_samples, frame->channels, FALSE };
}

/* A signal whose channel 0 is @channel of @self. */
static inline VdacSignal
vdac_signal_view (const VdacSignal *self, guint channel, gboolean negated)
{
  return (VdacSignal){ self->samples + channel, self->n_samples, self->channels,
    negated };
}

/* How far a loop over the samples prefetches, in values. */
#define VDAC_AHEAD 2048

/* Asks for @n values that will soon be read, from @ahead values after @values.
 * They need not exist. A frame outgrows the cache, and the processor looks
 * neither far enough ahead by itself nor across a gap. */
static inline void
vdac_prefetch (const float *values, gsize ahead, gsize n)
{
  const guintptr first = (guintptr) values + ahead * sizeof (float);

#pragma GCC unroll 5
  for (gsize i = 0; i < n * sizeof (float); i += 64)
    __builtin_prefetch (GSIZE_TO_POINTER (first + i), 0, 2);
}

/* The mean over [@from, @to), with parts of samples weighed as such. What lies
 * outside the samples is left out; if all does, the nearest one stands in. */
double vdac_signal_mean (
    const VdacSignal *self, guint channel, double from, double to);

/* The same without spikes: samples more than @limit from the level. */
double vdac_signal_level (const VdacSignal *self, guint channel, double from,
    double to, double limit);

/* The same, with each end of the window a ramp of @taper samples about it. A
 * carrier leaks far less into that. */
double vdac_signal_soft_level (const VdacSignal *self, guint channel,
    VdacInterval window, double limit, double taper);

/* The variance of the whole samples in [@from, @to); 0 if there are few. */
double vdac_signal_variance (
    const VdacSignal *self, guint channel, double from, double to);

/* The edges of a pulse that is about @width wide, on channel 0. */
VdacEdge vdac_pulse_edge (double width, double level, gboolean rising);

/* Moves @position to the nearest such edge. FALSE if there is none. */
gboolean vdac_signal_find_edge (
    const VdacSignal *self, const VdacEdge *edge, double *position);

/* Reorders @values. 0 if there are none. */
double vdac_median (double *values, gsize n);

/* A least-squares straight line. Start from { 0 }. */
typedef struct
{
  double n, mean_x, mean_y, xx, xy;
} VdacFit;

void vdac_fit_add (VdacFit *self, double x, double y);
/* Both need two different x. */
double vdac_fit_slope (const VdacFit *self);
double vdac_fit_at (const VdacFit *self, double x);

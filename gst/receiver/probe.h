/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Levels and edges of a stretch of samples. Positions are as in frame.h. */

#include "receiver/frame.h"

typedef struct
{
  const float *samples; /* interleaved, finite */
  gsize n_samples;      /* at least 1 */
  guint channels;
} VdacSignal;

/* An edge to look for. */
typedef struct
{
  guint channel;
  double level;
  gboolean rising;
  double range; /* how far from the expected position it may be */
  double blur;  /* the signal is averaged over this much on either side */
} VdacEdge;

static inline VdacSignal
vdac_frame_signal (const VdacFrame *frame)
{
  return (VdacSignal){ frame->samples, frame->n_samples, frame->channels };
}

/* The mean over [@from, @to), with parts of samples weighed as such. What lies
 * outside the samples is left out; if all does, the nearest one stands in. */
double vdac_signal_mean (
    const VdacSignal *self, guint channel, double from, double to);

/* The variance of the whole samples in [@from, @to); 0 if there are few. */
double vdac_signal_variance (
    const VdacSignal *self, guint channel, double from, double to);

/* The edges of a pulse that is about @width wide, on channel 0. */
VdacEdge vdac_pulse_edge (double width, double level, gboolean rising);

/* Moves @position to the nearest such edge. FALSE if there is none. */
gboolean vdac_signal_find_edge (
    const VdacSignal *self, const VdacEdge *edge, double *position);

/* A least-squares straight line. Start from { 0 }. */
typedef struct
{
  double n, mean_x, mean_y, xx, xy;
} VdacFit;

void vdac_fit_add (VdacFit *self, double x, double y);
/* Both need two different x. */
double vdac_fit_slope (const VdacFit *self);
double vdac_fit_at (const VdacFit *self, double x);

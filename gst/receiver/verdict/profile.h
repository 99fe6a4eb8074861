/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the signal does after a step, where the source is known to be flat. With
 * sync in the video, blank lines show that. Without it, the blanking after
 * bright lines does. */

#include "receiver/verdict/blanklines.h"

#define VDAC_PROFILE_BINS 2304
#define VDAC_PROFILE_FLATS 3
#define VDAC_SHARP_GUARD 0.5 /* of an edge between two bins */

/* The mean of some lines, whose end wraps round to its start. */
typedef struct
{
  float y[VDAC_PROFILE_BINS];
  guint n;
  double pitch;  /* samples in a bin */
  double origin; /* of a profile of the picture, in samples from 0H */
  double zero;   /* true blanking, where the picture may have moved the clamp */
  double resolution; /* the least part of a step that is sure to show */
  double noise;      /* its variance in a bin */

  VdacInterval
      flats[VDAC_PROFILE_FLATS]; /* in bins: where the source is flat */
  guint n_flats, n_pulses;       /* those in sync pulses come first */
  double edges[VDAC_PROFILE_FLATS],
      steps[VDAC_PROFILE_FLATS]; /* the edge before each */
  double guard;                  /* how far they keep from an edge */
  double shortest, longest;      /* delay that they can show */
} VdacProfile;

/* NULL if the frame has no such step. Free it with g_free(). */
VdacProfile *vdac_profile_new (
    const VdacInquiry *self, const VdacBlankLines *blank);

static inline double
vdac_profile_mean (const VdacProfile *p, double start, double end)
{
  const VdacSignal signal = {
    .samples = p->y, .n_samples = p->n, .channels = 1
  };

  return vdac_signal_mean (&signal, 0, start, end);
}

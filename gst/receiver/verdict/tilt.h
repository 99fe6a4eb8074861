/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Behind a capacitor, blanking falls by the integral of the signal over RC. */

#include <glib.h>

/* Of each line of one channel. */
typedef struct
{
  guint n;
  double *porches; /* NaN where the line has none */
  double *means;   /* from its porch to the next line's */
} VdacLineLevels;

typedef struct
{
  double rate;        /* of the fall, for each line */
  double total, left; /* sums of squares in the porches, without and with it */
  /* Of a tone beside it, as it would be ahead of the capacitor. */
  double cycles, amplitude;
  double rough; /* the part of `left` that changes from line to line */
} VdacTilt;

VdacTilt vdac_tilt_fit (const VdacLineLevels *lines);
/* With the tone that fits best, of the mains or any other. */
VdacTilt vdac_tilt_fit_with_tone (const VdacLineLevels *lines, double line_hz);

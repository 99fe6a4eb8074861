/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What a series of levels at even steps holds. NaN marks a level that is
 * missing. */

#include <glib.h>

typedef struct
{
  double cycles; /* in one step */
  double amplitude;
  double explained; /* its part of the series' variance, up to 1 */
} VdacTone;

/* The strongest sinusoid of half a cycle or more in the whole series. */
VdacTone vdac_series_find_tone (const double *values, guint n);
/* The one of that frequency that fits best. */
VdacTone vdac_series_fit_tone (const double *values, guint n, double cycles);

/* The deviation of white noise whose steps from value to value are @steps. A
 * few large ones make no difference. It leaves their sizes there, sorted. */
double vdac_deviation_of_steps (double *steps, guint n);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The datasheets' analog figures, each with the way to measure it. */

#include "measure.h"

#define FIGURE_SEEDS 6

typedef struct
{
  const char *published; /* NULL: the model is not held to a figure */
  double min, max;       /* of a measurement that passes */
} Expected;

typedef struct
{
  const char *variant, *name;
  Measure measure;
  int clock_hz;
  Setup setup;
  Expected typical, worst_case;
  double hz;
} Figure;

extern const Figure figures[];
extern const guint n_figures;

typedef struct
{
  double min, max;
} Range;

Trial figure_trial (const Figure *figure, const char *model, guint seed);

/* The least and the greatest measurement of FIGURE_SEEDS specimens. Zeros if
 * @expected has no figure. */
Range figure_measure (
    const Figure *figure, const Expected *expected, const char *model);

/* Its line in the table of docs/analog.md. */
char *figure_format (const Figure *figure, Range typical, Range worst_case);

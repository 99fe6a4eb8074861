/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Least squares by Gram and Schmidt: each term is taken out of those after it,
 * and so at last out of the porches. */

#include "receiver/verdict/tilt.h"

#include "receiver/verdict/series.h"

#include <math.h>

#define REFINEMENTS 8

/* An offset in the signal adds the slope. */
enum
{
  CONSTANT,
  SLOPE,
  CHARGE,
  COSINE,
  SINE,
  PORCHES,
  N_TERMS
};

typedef double Row[N_TERMS];

/* A line without a porch has a row of zeroes. */
static void
fill_rows (const VdacLineLevels *lines, double cycles, Row *rows)
{
  const double turn_c = cos (2 * G_PI * cycles);
  const double turn_s = sin (2 * G_PI * cycles);
  double charge = 0, c = cycles > 0, s = 0;

  for (guint i = 0; i < lines->n; charge += lines->means[i++]) {
    const Row row = { 1, i, charge, c, s, lines->porches[i] };

    for (guint t = 0; t < N_TERMS; t++)
      rows[i][t] = isnan (row[PORCHES]) ? 0 : row[t];
    c = row[COSINE] * turn_c - row[SINE] * turn_s;
    s = row[SINE] * turn_c + row[COSINE] * turn_s;
  }
}

static double
product (Row *rows, guint n, guint a, guint b)
{
  double sum = 0;

  for (guint i = 0; i < n; i++)
    sum += rows[i][a] * rows[i][b];
  return sum;
}

/* Sets how much of @term each later one had. */
static void
take_out (Row *rows, guint n, guint term, Row shares)
{
  const double norm = product (rows, n, term, term);

  for (guint t = term + 1; t < N_TERMS && norm > 0; t++) {
    shares[t] = product (rows, n, term, t) / norm;
    for (guint i = 0; i < n; i++)
      rows[i][t] -= shares[t] * rows[i][term];
  }
}

/* With a tone of @cycles a line, unless that is 0. What is left of the porches
 * goes to @rest, unless that is NULL. */
static VdacTilt
fit (const VdacLineLevels *lines, double cycles, double *rest)
{
  g_autofree Row *rows = g_new (Row, lines->n);
  Row shares[PORCHES] = { { 0 } }, sizes = { 0 };
  VdacTilt tilt = { .cycles = cycles };

  fill_rows (lines, cycles, rows);
  for (guint t = 0; t < PORCHES; t++) {
    if (t == CHARGE)
      tilt.total = product (rows, lines->n, PORCHES, PORCHES);
    take_out (rows, lines->n, t, shares[t]);
  }
  for (guint t = PORCHES; t-- > CHARGE;) {
    sizes[t] = shares[t][PORCHES];
    for (guint later = t + 1; later < PORCHES; later++)
      sizes[t] -= shares[t][later] * sizes[later];
  }
  for (guint i = 0; i < lines->n; i++) {
    if (i > 0)
      tilt.rough += pow (rows[i][PORCHES] - rows[i - 1][PORCHES], 2) / 2;
    if (rest)
      rest[i] = isnan (lines->porches[i]) ? NAN : rows[i][PORCHES];
  }
  tilt.left = product (rows, lines->n, PORCHES, PORCHES);
  tilt.rate = -sizes[CHARGE];
  tilt.amplitude = hypot (sizes[COSINE], sizes[SINE]);
  return tilt;
}

VdacTilt
vdac_tilt_fit (const VdacLineLevels *lines)
{
  return fit (lines, 0, NULL);
}

static VdacTilt
better (VdacTilt a, VdacTilt b)
{
  return b.left < a.left ? b : a;
}

VdacTilt
vdac_tilt_fit_with_tone (const VdacLineLevels *lines, double line_hz)
{
  static const double mains_hz[] = { 50, 60, 100, 120 };
  g_autofree double *rest = g_new (double, lines->n);

  fit (lines, 0, rest);

  VdacTilt best =
      fit (lines, vdac_series_find_tone (rest, lines->n).cycles, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (mains_hz); i++)
    best = better (best, fit (lines, mains_hz[i] / line_hz, NULL));
  for (guint i = 0; i < 2 * REFINEMENTS; i++) {
    const double step = (i % 2 ? -0.125 : 0.125) / lines->n / (1 << i / 2);

    best = better (best,
        fit (lines, CLAMP (best.cycles + step, 0.5 / lines->n, 0.5), NULL));
  }
  return best;
}

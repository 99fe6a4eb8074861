/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Numbers and units as instruments and people write them. */

#include <glib.h>

/* Reads a decimal number with @point, perhaps with an exponent, or `nan` or
 * `inf`. Returns where it ends, or NULL if @text does not start with one. */
const char *vdac_number_parse (const char *text, char point, double *value);

typedef enum
{
  VDAC_MEASURE_NONE,
  VDAC_MEASURE_SECONDS,
  VDAC_MEASURE_HERTZ,
  VDAC_MEASURE_VOLTS,
  VDAC_MEASURE_AMPS
} VdacMeasure;

typedef struct
{
  VdacMeasure measure;
  double scale; /* 0.001 for mV */
} VdacSiUnit;

/* All of @text as a unit, such as "mV", "Volts", "uS" or "MSa/s". Anything else
 * has no measure and a scale of 1. */
VdacSiUnit vdac_si_unit_parse (const char *text);

/* The number at the start of @text, with a point or a comma, times the scale of
 * the unit or prefix after it, if there is one. */
gboolean vdac_quantity_parse (const char *text, double *value);

/* Text such as "12.5 us", for messages. */
typedef struct
{
  char text[40];
} VdacQuantityText;

VdacQuantityText vdac_quantity_text (double value, const char *unit);

/* The rate with the fewest digits, in itself or its period, within the fraction
 * @tolerance of @hz. */
double vdac_simplest_rate (double hz, double tolerance);

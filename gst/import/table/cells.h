/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* One row of a table, as cells. */

#include "import/number.h"

#include <string.h>

typedef struct
{
  const char *start, *end;
} VdacSpan;

typedef struct
{
  char separator; /* a space stands for any run of spaces and tabs */
  char point;
  char row_end;
} VdacDialect;

static inline gsize
vdac_span_length (VdacSpan span)
{
  return span.end - span.start;
}

/* A row without the blanks and the line ending after it, or a DOS end mark. */
static inline VdacSpan
vdac_row_trim (const char *start, const char *end)
{
  while (end > start && (guchar) end[-1] <= ' ')
    end--;
  return (VdacSpan){ start, end };
}

/* Takes the first cell off @row, less its blanks and quotes. FALSE if there is
 * none. */
gboolean vdac_row_take_cell (
    VdacSpan *row, const VdacDialect *dialect, VdacSpan *cell);

/* Nothing but separators, or a comment. */
gboolean vdac_row_is_blank (VdacSpan row, const VdacDialect *dialect);

/* All of @cell as a number, times @scale unless it has a unit of its own. */
gboolean vdac_cell_parse (
    VdacSpan cell, char point, double scale, double *value);

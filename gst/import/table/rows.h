/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A table's rows of numbers, in order. Blank rows and comments are passed over.
 * So is what follows the last numbers; anything else is an error. */

#include "import/table/columns.h"

/* What is read of each row. The rest is not checked. */
typedef enum
{
  VDAC_ROWS_TIMES = 1,
  VDAC_ROWS_VALUES = 2
} VdacRowsParts;

typedef struct
{
  /* The row last read: */
  guint64 row; /* its index in the file, from 0 */
  double time; /* in seconds, if its column has a unit */
  float values[VDAC_READER_MAX_CHANNELS];

  guint64 incomplete; /* rows at the end that lack values */

  /*< private >*/
  VdacReader *reader;
  const VdacLayout *layout;
  const VdacColumns *columns;
  VdacRowsParts parts;
  VdacDialect dialect;
  gboolean has_point;
  double scales[VDAC_TABLE_MAX_COLUMNS]; /* 0 for a column that is not needed */
  double numbers[VDAC_TABLE_MAX_COLUMNS];
  guint label; /* a hash of that before the numbers, or 0 */
  gboolean has_ended;
} VdacRows;

/* Goes to before the first row. The arguments must outlive @self. */
gboolean vdac_rows_start (VdacRows *self, VdacReader *reader,
    const VdacLayout *layout, const VdacColumns *columns, VdacRowsParts parts,
    GError **error);

/* FALSE at the end, or on an error. */
gboolean vdac_rows_next (VdacRows *self, GError **error);

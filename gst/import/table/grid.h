/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* From a table's times and header to the samples that it gives. */

#include "import/table/columns.h"
#include "import/table/times.h"

typedef struct
{
  guint64 samples;
  /* For uneven times, in the unit of VdacRows. `step` is 0 if each row is a
   * sample. */
  double start, step;
  gboolean holds; /* each row lasts until the next, in place of a slope */
} VdacGrid;

/* Sets the reader's rate. Without a column of times, @times only counts. */
gboolean vdac_grid_find (VdacGrid *self, VdacReader *reader,
    const VdacLayout *layout, const VdacColumns *columns,
    const VdacHeader *header, const VdacTimes *times, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the text above a table's numbers, or beside them, says. */

#include "import/table/layout.h"

#define VDAC_TIME_NAMES \
  "time t times timestamp zeit temps tiempo tempo tijd x-axis"

/* Each is 0, or has no measure, if it is not stated. */
typedef struct
{
  double interval; /* seconds between rows */
  guint64 rows;
  VdacSiUnit horizontal, vertical; /* for columns without their own */
} VdacHeader;

/* Also gives the columns of @layout their names and units. */
gboolean vdac_header_read (VdacHeader *self, VdacLayout *layout,
    const VdacSource *source, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Which column of a table is the time, and which are the channels. */

#include "import/format.h"
#include "import/table/header.h"

#define VDAC_NO_COLUMN G_MAXUINT

typedef struct
{
  guint time;                               /* or VDAC_NO_COLUMN */
  gboolean is_index;                        /* that column counts samples */
  guint channels[VDAC_READER_MAX_CHANNELS]; /* VDAC_NO_COLUMN is all 0 */
  double scales[VDAC_READER_MAX_CHANNELS];  /* to the contents' unit */
} VdacColumns;

/* Goes by the reader's `signals`, else by names, else by order. Sets the
 * channels, the unit and the signals of the reader's contents. */
gboolean vdac_columns_choose (VdacColumns *self, VdacReader *reader,
    const VdacLayout *layout, const VdacHeader *header, GError **error);

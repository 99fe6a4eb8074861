/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Lines of vertical blanking with nothing on them. What they show is the
 * board's doing, whatever the picture is. */

#include "receiver/verdict/inquiry.h"

#define VDAC_MAX_BLANK_LINES 8

typedef struct
{
  guint n;                           /* may be 0 */
  guint lines[VDAC_MAX_BLANK_LINES]; /* indices, in order */
} VdacBlankLines;

VdacBlankLines vdac_blank_lines_find (const VdacInquiry *self);

/* Where there is no sync nor burst on such a line, in samples from 0H. */
VdacInterval vdac_blank_lines_span (const VdacInquiry *self);

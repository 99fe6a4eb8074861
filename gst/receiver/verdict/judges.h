/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The parts of a verdict. Each adds its violations and their causes. */

#include "receiver/verdict/echo.h"
#include "receiver/verdict/extent.h"
#include "receiver/verdict/hum.h"

/* The raster, the length of the line and of the frame, and damage. */
void vdac_judge_raster (const VdacInquiry *self);
/* The type, polarity and form of sync, and the length of vertical sync. */
void vdac_judge_sync (const VdacInquiry *self);
/* The widths of line sync and of the other pulses. */
void vdac_judge_widths (const VdacInquiry *self);

/* Where the picture lies; @is_unblanked if it is known to run on through line
 * sync. TRUE if it may have spoilt the back porch's level. */
gboolean vdac_judge_porches (
    const VdacInquiry *self, const VdacExtent *extent, gboolean is_unblanked);

/* How far the levels from blanking can be trusted. */
typedef enum
{
  VDAC_TRUST_NONE,  /* not at all */
  VDAC_TRUST_ROUGH, /* enough to tell a missing termination */
  VDAC_TRUST_LOSSY, /* a long cable has taken its share */
  VDAC_TRUST_FULL
} VdacTrust;

/* The limits on levels. */
void vdac_judge_levels (const VdacInquiry *self);
/* The picture swings far below blanking after its edges. With sync on wires,
 * nothing else may show a cable that rings. */
gboolean vdac_picture_rings (const VdacInquiry *self, guint channel);
/* Which part makes a channel, or all, too large or too small. */
void vdac_judge_gain (const VdacInquiry *self, VdacTrust trust);

/* Holds @amplitude, that of @what on @channel, to the limit for sync. */
void vdac_judge_sync_amplitude (
    const VdacInquiry *self, const char *what, guint channel, double amplitude);
/* The sync amplitude that is due, in volts. */
double vdac_nominal_sync_volts (const VdacInquiry *self);
/* The most that @channel's picture may have above blanking, in volts. */
double vdac_highest_volts (const VdacInquiry *self, guint channel);

/* How many lines come before @raster's vertical sync, and how many it lasts in
 * the frame's kind of sync. */
VdacVerticalSync vdac_nominal_vertical_sync (const VdacInquiry *self);
/* The lines of @field that have the raster's picture, from the start of that
 * field's vertical sync. */
VdacInterval vdac_nominal_picture_lines (const VdacInquiry *self, guint field);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Keeps dropouts, echoes and misread vertical syncs from the vertical hold. */

#include "receiver/hold.h"

/* Of two syncs that do not go together, one is a dropout or was cut. FALSE
 * while it is not known which. */
gboolean vdac_remove_false_syncs (const VdacHold *hold, VdacLines *lines);

/* One misread half line at the start of a sync would change the scan. Where the
 * ends of two keep the scan, they are believed. */
void vdac_mend_sync_starts (const VdacHold *hold, VdacLines *lines);

/* Whether the line phase jumps further between sync @index and the next than a
 * tape's does. The count of lines may then be wrong. */
gboolean vdac_has_slipped (const VdacLines *lines, guint index);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Finds line sync in samples of which nothing is known but their rate. */

#include "receiver/flywheel.h"

/* How many samples a search needs in order to find sync that starts in the
 * first half of them. */
gsize vdac_search_window (double rate_hz);

/* Looks in [@from, @to). On success @flywheel is set to the earliest line. */
gboolean vdac_search_line_sync (const VdacSignal *signal, double rate_hz,
    gsize from, gsize to, VdacFlywheel *flywheel);

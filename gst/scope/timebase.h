/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Which stretch of a frame the screen shows, and where its sweeps start. */

#include "scope/signal.h"

/* The screen's left and right edge, in samples from a sweep's trigger: 0H of
 * the selected line. It is at most about a frame long. */
VdacInterval vdac_timebase_window (
    const VdacScopeDisplay *display, const VdacScopeSignal *signal);

/* The position in @frame of each sweep's trigger, as doubles. */
GArray *vdac_timebase_triggers (const VdacScopeDisplay *display,
    const VdacScopeSignal *signal, const VdacFrame *frame);

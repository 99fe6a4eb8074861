/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Scans a frame onto pixels as a monitor does, blanking and all. Each pixel is
 * the mean of the samples under it. Where the signal's outline has no picture,
 * black is lifted to grey; sync is tinted. */

#include "scope/view.h"

typedef struct _VdacMonitor VdacMonitor;

/* Each line's @window, in samples from its 0H, fills @width pixels. NULL if
 * there is not enough memory. */
VdacMonitor *vdac_monitor_new (VdacInterval window, int width);
void vdac_monitor_free (VdacMonitor *self);

/* Fields are woven: this is where line @index comes, counting from 0. */
guint vdac_monitor_row_of_line (const VdacScopeSignal *signal, guint index);

/* Fills @rect. FALSE if there is not enough memory. */
gboolean vdac_monitor_draw (const VdacMonitor *self, const VdacScene *scene,
    const VdacShot *shot, VdacCanvas *canvas, VdacRect rect);

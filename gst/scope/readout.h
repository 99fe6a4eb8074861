/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The bars of text above and below the graticule. */

#include "scope/view.h"

/* What the bars leave for the graticule. */
VdacRect vdac_readout_inner_area (const VdacCanvas *canvas);

/* The upper bar: what the signal is, and what is shown of it. */
void vdac_readout_draw_title (VdacCanvas *canvas, const VdacScene *scene);

/* The lower bar: the measured levels. @shown is the text that it has now, and
 * is kept up to date; the bar is drawn only if that changes. */
void vdac_readout_draw_levels (VdacCanvas *canvas, const VdacScene *scene,
    const VdacLevels levels[VDAC_N_CHANNELS], GString *shown);

/* Writes @text across the middle, over a lower bar that is empty. */
void vdac_readout_draw_notice (VdacCanvas *canvas, const char *text);

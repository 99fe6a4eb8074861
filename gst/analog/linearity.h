/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The transfer curve of a DAC whose current sources do not quite match. */

#include "chip/levels.h"

#define VDAC_N_CODES (VDAC_DRIVE_CODE_MASK + 1)

/* A specimen stays this far inside a figure, so that one which sits at a limit
 * does not measure beyond it. */
#define VDAC_FIGURE_MARGIN 0.98

/* Draws a DAC with the INL, DNL and SFDR of @matching, and fills @curve with
 * each code's current in LSB. The first and last codes are exact. Glitches of
 * @glitch_seconds for each LSB that switches count towards the SFDR. */
void vdac_linearity_draw (const VdacChip *chip, const VdacMatching *matching,
    double glitch_seconds, GRand *rand, float curve[VDAC_N_CODES]);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The transfer curve of a DAC whose current sources do not quite match. */

#include "chip/levels.h"

#define VDAC_N_CODES (VDAC_DRIVE_CODE_MASK + 1)

/* A specimen stays this far inside a figure, so that one which sits at a limit
 * does not measure beyond it. */
#define VDAC_FIGURE_MARGIN 0.98

/* Draws a DAC with the INL, DNL and SFDR of @matching, and fills @curve with
 * each code's current in LSB. The first and last codes are exact. Its largest
 * harmonic is above @min_spur_lsb. */
void vdac_linearity_draw (const VdacChip *chip, const VdacMatching *matching,
    double min_spur_lsb, GRand *rand, float curve[VDAC_N_CODES]);

/* An amplitude in LSB above which a harmonic of the test tone measures worse
 * than @matching says, and than any of @curve. */
double vdac_linearity_worse_spur (const VdacChip *chip,
    const VdacMatching *matching, const float curve[VDAC_N_CODES]);

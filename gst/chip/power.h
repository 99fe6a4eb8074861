/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "chip/levels.h"

/* The datasheet's typical dissipation for @mode with CLK at @clock_hz, or 0
 * where none is published. Between and beyond the published clocks it follows
 * a straight line, as it does between generic mode's two amplitudes. */
double vdac_chip_power_watts (const VdacChip *chip, const VdacMode *mode,
    const VdacCircuit *circuit, double clock_hz);

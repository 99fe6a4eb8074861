/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "chip/levels.h"

/* The datasheet's typical figures for @mode with CLK at @clock_hz. They follow
 * a straight line through the published clocks, and the analog supply carries
 * whatever R_FS and V_REF add to the three full-scale currents. */
VdacPower vdac_chip_power (const VdacChip *chip, const VdacMode *mode,
    const VdacCircuit *circuit, double clock_hz);

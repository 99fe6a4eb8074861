/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Boards that make no sense, and boards beyond the datasheet. */

#include "chip/levels.h"

/* Fails on a senseless value, or if @chip cannot be wired that way. */
gboolean vdac_circuit_check (
    const VdacCircuit *circuit, const VdacChip *chip, GError **error);

/* One warning for the user with all that is amiss in @mode: V_REF, the current
 * and the voltage at full scale, or a ladder's order. Else NULL. */
char *vdac_circuit_warning (
    const VdacCircuit *circuit, const VdacChip *chip, const VdacMode *mode);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The settings that do not depend on the video, checked against the chip. */

#include "plan/settings.h"

/* Fails on settings that *@chip cannot do. Else fills @circuit, and narrows
 * *@chip if it is a ladder. */
gboolean vdac_board_settle (const VdacSettings *settings, const VdacChip **chip,
    VdacCircuit *circuit, GError **error);

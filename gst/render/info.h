/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A plan's timing and levels, for programs to read. */

#include "plan/plan.h"

/* A structure called @name that describes @board in @mode: all of
 * videodacchip's `info`, and the start of videodac's. */
GstStructure *vdac_board_info_new (
    const char *name, const VdacDeviceSettings *board, const VdacMode *mode);

/* The structure of videodac's `info` property and message. */
GstStructure *vdac_plan_info_new (const VdacPlan *plan);

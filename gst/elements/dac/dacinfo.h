/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "plan/plan.h"

/* A structure called @name that describes @board in @mode: all of
 * videodacchip's `info`, and the start of videodac's. */
GstStructure *gst_video_dac_board_info_new (
    const char *name, const VdacDeviceSettings *board, const VdacMode *mode);

/* The structure of videodac's `info` property and message. */
GstStructure *gst_video_dac_info_new (const VdacPlan *plan);

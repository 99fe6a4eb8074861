/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "plan/plan.h"

/* The structure of videodac's `info` property and message. */
GstStructure *gst_video_dac_info_new (const VdacPlan *plan);

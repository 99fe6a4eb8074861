/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A frame as the words on the chip's pins (chip/pins.h). */

#include "render/converter.h"
#include "render/line.h"

/* What a mode pin is wired to, as in the datasheets' programming examples. */
typedef enum
{
  VDAC_WIRE_LOW,
  VDAC_WIRE_SYNC, /* SYNC, two clocks late */
  VDAC_WIRE_INVERTED_SYNC,
  VDAC_WIRE_HIGH
} VdacWire;

VdacWire vdac_wiring_m1 (const VdacPlan *plan);
VdacWire vdac_wiring_m2 (const VdacPlan *plan);

gsize vdac_wiring_frame_words (const VdacPlan *plan);

/* Writes the frame that @converter has started on. Without sync, the latches
 * behind M1 and M2 are loaded by one pulse if @first. */
void vdac_wiring_write_frame (const VdacPlan *plan,
    const VdacPlacement *placement, VdacConverter *converter, gboolean first,
    guint64 *words);

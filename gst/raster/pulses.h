/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The sync pulses of each line of a raster. */

#include "raster/raster.h"

#define VDAC_MAX_PULSES 6

typedef struct
{
  guint start, end;
  gboolean high; /* the upper half of a tri-level pulse */
} VdacPulse;

/* Fills @pulses with those of @line, in order, and returns how many. With
 * @tri_level the last is the low half of the next line's sync. */
guint vdac_raster_pulses (const VdacRaster *raster, gboolean tri_level,
    guint line, VdacPulse pulses[VDAC_MAX_PULSES]);

/* The width of each half of a tri-level pulse. On a raster whose standard has
 * none it is what the porches have room for, and may be 0. */
guint vdac_raster_tri_level_width (const VdacRaster *raster);

/* Sync on wires of its own. */
typedef enum
{
  VDAC_SYNC_WIRE_H,
  VDAC_SYNC_WIRE_V,
  VDAC_SYNC_WIRE_COMPOSITE /* the bi-level pulses above, active low */
} VdacSyncWire;

/* Fills @pulses with the stretches of @line in which @wire is active, and
 * returns how many. H is one pulse from 0H on every line. V lasts whole lines
 * from a field's first broad pulse, so the second field's starts mid-line. */
guint vdac_raster_wire_pulses (const VdacRaster *raster, VdacSyncWire wire,
    guint line, VdacPulse pulses[VDAC_MAX_PULSES]);

/* TRUE if @wire is high while it is active. */
gboolean vdac_raster_wire_is_positive (
    const VdacRaster *raster, VdacSyncWire wire);

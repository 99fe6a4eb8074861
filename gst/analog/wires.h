/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The sync wires, which pass the chip and the capacitor by. They have square
 * edges, and only the delay that keeps them in step with the picture. */

#include "chip/chip.h"

typedef struct
{
  guint n_wires, oversample;
  guint delay;                                                /* in samples */
  float volts[1 << VDAC_MAX_SYNC_WIRES][VDAC_MAX_SYNC_WIRES]; /* by levels */
  /* The levels of the last clocks: as many as the delay reaches into. */
  guint8 *history;
  gsize n_history;
} VdacWires;

void vdac_wires_init (VdacWires *self, guint n_wires, double high_volts,
    guint oversample, guint delay);
void vdac_wires_clear (VdacWires *self);

/* As if @levels, a bit for each wire, had been there for ever. */
void vdac_wires_settle (VdacWires *self, guint8 levels);

/* Adds the @levels of @n clocks to the history. */
void vdac_wires_advance (VdacWires *self, const guint8 *levels, gsize n);

/* Copies the @video of @n clocks to @out, with the wires after each sample.
 * They are those from number @first on of @levels, which follow the history.
 * One float beyond @video is read. */
void vdac_wires_write (const VdacWires *self, const guint8 *levels, gsize first,
    gsize n, const float *video, float *out);

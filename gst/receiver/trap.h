/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A notch for one steady tone that is too slow to average out within a sync
 * pulse, and too fast for the flywheel to follow. Only the separator reads
 * through it: frames keep the tone, so that it is seen and judged. */

#include "receiver/search.h"
#include "receiver/store.h"

#include <complex.h>

typedef struct
{
  gboolean is_set;
  VdacStore output;          /* of channel 0 */
  double complex tone, turn; /* at the next sample, and from one to the next */
  double mean, gain;
  guint n_tries; /* in vain, in a row */
} VdacTrap;

void vdac_trap_init (VdacTrap *self);
void vdac_trap_clear (VdacTrap *self);

/* vdac_search_line_sync() on @input. It sets the trap if that steadies the sync
 * tips, and unsets it otherwise. */
gboolean vdac_trap_search (VdacTrap *self, const VdacStore *input,
    const VdacSearch *search, VdacLineSync *found);

/* What the separator should read of @input, at the same positions. */
VdacSignal vdac_trap_signal (VdacTrap *self, const VdacStore *input);

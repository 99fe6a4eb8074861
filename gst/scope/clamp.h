/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The clamp that acts on every back porch. It makes a copy of the frame, so no
 * view need know of it. */

#include "common/workers.h"
#include "receiver/frame.h"

/* Starts as zeroes. */
typedef struct
{
  /*< private >*/
  float *samples;
  gsize n_values;
} VdacClamp;

void vdac_clamp_clear (VdacClamp *self);

/* Gives @frame samples in which each line has the frame's mean blanking level.
 * They last until the next call. FALSE if there is not enough memory. */
gboolean vdac_clamp_apply (
    VdacClamp *self, VdacFrame *frame, VdacWorkers *workers);

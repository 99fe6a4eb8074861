/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Turns a VCD's changes into words of pins. As a register does, it takes the
 * values from before the time of the clock's edge. */

#include "import/format.h"
#include "import/vcd/timebase.h"

typedef struct
{
  VdacReader *reader; /* for warnings */
  VdacVcd *vcd;
  const VdacWiring *wiring;
  VdacTimebase timebase;

  guint64 taken;     /* samples so far */
  double first_time; /* of the first */

  /*< private >*/
  guint64 word;   /* the pins at present */
  guint unknown;  /* the roles with an X or a Z in them, as bits */
  guint reported; /* those of them that were warned of */
  guint64 held;   /* the word of the samples that are due */
  guint64 due;
  guint clock_net; /* if it has no other role; else G_MAXUINT */
  gboolean clock_is_low;
  double grid_index;
  guint pauses;        /* that were cut */
  double unknown_time; /* of the first of a run of unknown samples, or -1 */
  gboolean
      minds_blanking;  /* the board may lack BLANK, and has not been warned */
  double last_time;    /* of the last edge */
  double checked_time; /* of the last check of the clock's period */
  guint64 checked;
  guint64 moved, moved_again; /* pins, since the last edge */
  guint crowded;              /* clocks in which one moved again */
} VdacSampler;

/* Starts at the file's first time. The fields above `taken` must be set. */
gboolean vdac_sampler_start (VdacSampler *self, GError **error);

/* As VdacFormat's `read`. */
gsize vdac_sampler_read (
    VdacSampler *self, guint64 *words, gsize max, GError **error);

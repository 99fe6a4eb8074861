/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The framer's state. Positions count from the start of the store. */

#include "receiver/framer.h"
#include "receiver/hold.h"
#include "receiver/trap.h"

/* How much of its last line a stream's last frame may lack. */
#define VDAC_FINAL_SHORTFALL (1.0 / 16)
/* More failures than this are no longer a stream's start or a splice. */
#define VDAC_MAX_FAILURES 2

struct _VdacFramer
{
  VdacFramerConfig config;
  VdacRaster custom;
  VdacStore store;
  VdacTrap trap;
  VdacLines lines;
  VdacHold hold;
  GArray *previews;   /* of the lines */
  gboolean following; /* else it searches, and `lines` is stale */

  gsize done;             /* samples before this one have been handed over */
  gsize searched;         /* and those from there to this one had no sync */
  guint64 last_frame_end; /* in the stream; 0 before the first */
  guint n_failures;       /* searches that led to no frame, in a row */
  guint n_misses;         /* likewise, those that found no line sync */
  /* The stream has had line sync throughout, but no frame, and is all held. */
  gboolean is_record;
  gboolean lacks_memory;
};

static inline double
period (const VdacFramer *self)
{
  return self->lines.sync.flywheel.period;
}

static inline guint
n_lines_read (const VdacFramer *self)
{
  return vdac_lines_count (&self->lines);
}

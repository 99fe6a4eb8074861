/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* When pictures are due: one for each frame of the signal, or at another rate.
 */

#include "receiver/frame.h"

#include <gst/gst.h>

typedef struct
{
  int n, d; /* a second */
} VdacRate;

/* It starts as all zeroes. */
typedef struct
{
  VdacRate frames; /* of the signal; 0/0 until a frame has come */

  /*< private >*/
  VdacRate pictures; /* 0/0 while none is under way */
  GstClockTime origin;
  guint64 n_pictures;
  GstClockTime frame_start, frame_end; /* of the last frame */
} VdacPacer;

/* Takes the rate of @frame, unless `frames` is as good already. TRUE if it has
 * changed. */
gboolean vdac_pacer_follow (VdacPacer *self, const VdacFrame *frame);
GstClockTime vdac_pacer_frame_duration (const VdacPacer *self);
/* A picture leaves when its last frame is complete. @pictures at a rate of 0
 * come with the frames. */
GstClockTime vdac_pacer_latency (const VdacPacer *self, VdacRate pictures);

/* Notes a frame of the signal. The count starts again from it if the rate is
 * new or time has jumped. */
void vdac_pacer_add (VdacPacer *self, VdacRate pictures, GstClockTime start);
/* Whether the frames so far fill the next picture's time or, with @draining,
 * reach into it. If so, it is counted. */
gboolean vdac_pacer_next (VdacPacer *self, gboolean draining, GstClockTime *pts,
    GstClockTime *duration);

/* Forgets the picture that is under way. */
static inline void
vdac_pacer_restart (VdacPacer *self)
{
  *self = (VdacPacer){ .frames = self->frames };
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Runs a waveform through the sync separator, and keeps what comes out. */

#include "wave.h"

#include "receiver/framer.h"

#define MAX_FRAMES 16

typedef struct
{
  VdacFrame frames[MAX_FRAMES]; /* their pointers are stale */
  double starts[MAX_FRAMES];    /* 0H of line 1, in the stream */
  guint n_frames, n_before_drain;
  VdacFrame partial; /* the last */
  guint n_partials;
  guint64 gaps[VDAC_GAP_PARTIAL_FRAME + 1]; /* samples, by kind */
  guint64 position;                         /* of the next sample due */
  double slack;
  gsize most_held;
} Found;

/* Pushes @cut samples at a time, and checks that every one comes back, in
 * order. */
Found separate_with (const Wave *wave, gsize cut, VdacFramerConfig config);
Found separate (const Wave *wave);

/* "unknown" if it has no raster. */
const char *nick_of (const VdacFrame *frame);
void expect_frames (const Found *found, guint n_frames, const char *nick);

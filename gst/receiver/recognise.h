/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Names the raster. */

#include "receiver/lines.h"

/* What is known of a signal whose raster is sought. */
typedef struct
{
  const char *standard;     /* as in VdacFramerConfig */
  const VdacRaster *custom; /* likewise */

  double line_rate_hz;
  double sync_duty; /* line sync's part of a line */
  gboolean tri_level;
  gboolean separate; /* so there are no equalising pulses */
  VdacFieldSync sync;
  gboolean uneven; /* the next sync has another length; no frame vouches */

  /* A frame's lines, to within @slack, and its scan. If n_lines is 0, all that
   * is known is that a field has @min_field_lines or more. */
  guint n_lines, slack;
  gboolean interlaced;
  double min_field_lines;
} VdacClues;

/* NULL if no raster fits. @ambiguous, which may be NULL, tells whether one with
 * other lines fits as well. */
const VdacRaster *vdac_recognise (const VdacClues *clues, gboolean *ambiguous);

/* The raster at the least vdac_frame_distance(). */
const VdacRaster *vdac_recognise_nearest (
    const VdacClues *clues, const VdacFrame *frame);

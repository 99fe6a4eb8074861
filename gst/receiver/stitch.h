/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Gets a frame out of a record that starts in the middle of it. */

#include "receiver/framer.h"

typedef struct
{
  const float *samples; /* the stream's first */
  gsize n_samples;      /* as many as a frame has */
  guint n_lines;
  gboolean interlaced;
  gsize start; /* of line 1, if that is known; else 0 */
} VdacRecord;

typedef enum
{
  VDAC_STITCH_NO_FRAME,
  VDAC_STITCH_DONE,
  VDAC_STITCH_NO_MEMORY
} VdacStitch;

/* Plays @record round and round into a framer like @config's, and gives the
 * first frame to its on_frame. */
VdacStitch vdac_stitch (
    const VdacFramerConfig *config, const VdacRecord *record);

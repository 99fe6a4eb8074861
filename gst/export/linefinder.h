/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Finds a line of a waveform by its sync. Line 1 is that of the first whole
 * frame, and the count runs on through the frames after it. */

#include "export/recording.h"

/* Where lines start, in samples from the start of the stream. */
typedef struct
{
  double origin; /* 0H of line 1 */
  double line_samples;
} VdacLineGrid;

typedef struct _VdacLineFinder VdacLineFinder;

VdacLineFinder *vdac_line_finder_new (const VdacRecording *signal, guint line);
void vdac_line_finder_free (VdacLineFinder *self);

void vdac_line_finder_push (
    VdacLineFinder *self, const guint8 *samples, gsize n_samples);
void vdac_line_finder_drain (VdacLineFinder *self);

/* The grid of the latest frame, or NULL before the first. */
const VdacLineGrid *vdac_line_finder_grid (const VdacLineFinder *self);
/* TRUE once the grid is that of the frame with the line. */
gboolean vdac_line_finder_has_found (const VdacLineFinder *self);
/* The line starts no earlier than this sample. */
guint64 vdac_line_finder_passed (const VdacLineFinder *self);

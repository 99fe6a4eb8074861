/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "export/linefinder.h"

#include "receiver/framer.h"

#include <math.h>

struct _VdacLineFinder
{
  VdacFramer *framer;
  guint line;
  VdacLineGrid grid;
  gboolean found;
  guint64 passed;
};

/* Each frame renews the grid, so that a clock that drifts does not add up. */
static void
take_frame (const VdacFrame *frame, gpointer data)
{
  VdacLineFinder *self = data;
  const double start = (double) frame->offset + frame->line_starts[0];

  if (self->found)
    return;

  const double lines_before = self->grid.line_samples > 0
      ? round ((start - self->grid.origin) / self->grid.line_samples)
      : 0;
  self->grid = (VdacLineGrid){
    .origin = start - lines_before * frame->line_samples,
    .line_samples = frame->line_samples,
  };
  self->found = self->line <= lines_before + frame->n_lines;
  if (!self->found)
    self->passed =
        frame->offset + (guint64) frame->line_starts[frame->n_lines - 1];
}

static void
ignore_gap (const VdacGap *gap, gpointer data)
{
}

VdacLineFinder *
vdac_line_finder_new (const VdacRecording *signal, guint line)
{
  VdacLineFinder *self = g_new0 (VdacLineFinder, 1);

  self->line = line;
  self->framer = vdac_framer_new (&(VdacFramerConfig){
      .rate_hz = vdac_recording_rate_hz (signal),
      .channels = signal->channels,
      .standard = signal->standard,
      .eager = TRUE,
      .on_frame = take_frame,
      .on_gap = ignore_gap,
      .user_data = self,
  });
  return self;
}

void
vdac_line_finder_free (VdacLineFinder *self)
{
  vdac_framer_free (self->framer);
  g_free (self);
}

void
vdac_line_finder_push (
    VdacLineFinder *self, const guint8 *samples, gsize n_samples)
{
  vdac_framer_push (self->framer, samples, n_samples);
}

void
vdac_line_finder_drain (VdacLineFinder *self)
{
  vdac_framer_drain (self->framer);
}

const VdacLineGrid *
vdac_line_finder_grid (const VdacLineFinder *self)
{
  return self->grid.line_samples > 0 ? &self->grid : NULL;
}

gboolean
vdac_line_finder_has_found (const VdacLineFinder *self)
{
  return self->found;
}

guint64
vdac_line_finder_passed (const VdacLineFinder *self)
{
  return self->passed;
}

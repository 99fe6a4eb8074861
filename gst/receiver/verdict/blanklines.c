/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/blanklines.h"

#include "receiver/verdict/judges.h"

#define CANDIDATES 16
#define PROBES 12
/* No raster in use has less of its field between sync and the picture. */
#define LEAST_BLANKED 0.02

VdacInterval
vdac_blank_lines_span (const VdacInquiry *self)
{
  const double width = self->frame->sync_samples;

  return (VdacInterval){ 2 * width, self->frame->line_samples - 1.5 * width };
}

/* How far the line strays from blanking. */
static double
activity (const VdacInquiry *self, guint index)
{
  const VdacInterval span = vdac_blank_lines_span (self);
  const double pitch = (span.end - span.start) / PROBES;
  double sum = 0;

  for (guint i = 0; i < PROBES; i++) {
    const double at = span.start + i * pitch;
    const VdacInterval probe = { at, at + MIN (pitch, 4) };

    for (guint c = 0; c < self->n_video; c++)
      sum += fabs (vdac_inquiry_mean (self, c, index, probe) -
          self->frame->clamps[c][index]);
  }
  return sum / PROBES;
}

/* The lines from the start of vertical sync to the picture. */
static double
blanked_lines (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;

  if (self->raster)
    return vdac_nominal_picture_lines (self, 0).start;
  return frame->vertical_syncs[0].length +
      LEAST_BLANKED * frame->n_lines / frame->n_vertical_syncs;
}

VdacBlankLines
vdac_blank_lines_find (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;
  const VdacVerticalSync *sync = &frame->vertical_syncs[0];
  VdacBlankLines blank = { 0 };
  guint lines[CANDIDATES], n = 0;
  double activities[CANDIDATES], least = G_MAXDOUBLE;

  if (frame->n_vertical_syncs == 0 || frame->partial)
    return blank;

  const double end = MIN (sync->start + blanked_lines (self), frame->n_lines);
  for (guint i = (guint) MAX (sync->start + sync->length, 0);
       i + 1 < end && n < CANDIDATES; i++) {
    if (vdac_inquiry_is_plain (self, i)) {
      lines[n] = i;
      activities[n] = activity (self, i);
      least = MIN (least, activities[n]);
      n++;
    }
  }
  /* The others carry teletext, test signals or a picture that is early. */
  for (guint i = 0; i < n && blank.n < VDAC_MAX_BLANK_LINES; i++) {
    if (activities[i] <= 2 * least + 0.01 * self->white)
      blank.lines[blank.n++] = lines[i];
  }
  return blank;
}

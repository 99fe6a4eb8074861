/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The raster, and the lengths of its lines and frames. */

#include "receiver/verdict/judges.h"
#include "receiver/verdict/reference.h"

/* A line this many clocks off may be a design's way to the right line rate
 * from a clock that is off. */
#define DELIBERATE_CLOCKS 3

/* Interlaced and segmented frames look alike on the wire. */
static gboolean
have_same_sync (const VdacRaster *a, const VdacRaster *b)
{
  return a->lines == b->lines && a->sync_width == b->sync_width &&
      vdac_raster_has_fields (a) == vdac_raster_has_fields (b) &&
      fabs (vdac_raster_line_rate_hz (a) / vdac_raster_line_rate_hz (b) - 1) <
      1e-4;
}

/* TRUE if the frame is another raster than the one that was asked for. */
static gboolean
check_standard (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;
  const VdacRaster *wanted = vdac_reference_wanted (frame, self->context);
  const VdacRaster *found = frame->raster;

  if (frame->partial)
    vdac_violation (self,
        "There is no whole frame to judge, only %s of line sync.",
        vdac_count (frame->n_lines, "line").text);
  else if (!found)
    vdac_violation (self,
        "The raster is %u %s lines at %.2f Hz; no known standard has that and "
        "this vertical sync.",
        frame->n_lines, frame->interlaced ? "interlaced" : "progressive",
        vdac_frame_line_rate_hz (frame));
  if (!wanted ||
      (found ? have_same_sync (found, wanted) : self->raster == wanted))
    return FALSE;
  vdac_violation (self, "The standard is %s, not %s.",
      found ? found->nick : "unknown", wanted->nick);
  return TRUE;
}

/* Clocks that the design counts in a line and should not; 0 if not known. */
static double
excess_clocks (const VdacInquiry *self)
{
  const VdacRaster *raster = self->raster;
  const double clock_hz = self->context->clock_hz;
  const double counted = clock_hz / vdac_frame_line_rate_hz (self->frame);
  const double due = raster->samples * self->clocks_per_pixel;
  const double ideal = clock_hz / vdac_raster_line_rate_hz (raster);
  const double excess = round (counted - due);

  if (due == 0 || fabs (counted - due) < 0.75 ||
      (fabs (excess) >= DELIBERATE_CLOCKS * MAX (self->clocks_per_pixel, 1) &&
          fabs (counted - ideal) < fabs (due - ideal)))
    return 0;
  return excess;
}

static void
blame_line_rate (const VdacInquiry *self, double error)
{
  const VdacRaster *raster = self->raster;
  const double clock_hz = self->context->clock_hz;
  const double rate_hz = vdac_raster_line_rate_hz (raster);

  if (self->clocks_per_pixel > 0)
    vdac_cause (self,
        "The clock is %.2f %% too %s: it runs at %.6g MHz, and %s needs %.6g "
        "MHz.",
        fabs (error) * 100, error > 0 ? "fast" : "slow", clock_hz / 1e6,
        raster->nick, clock_hz / (1 + error) / 1e6);
  else if (clock_hz > 0)
    vdac_cause (self, "A line is %s too %s: at %.6g MHz, %s needs %.1f.",
        vdac_count (clock_hz / rate_hz * error / (1 + error), "clock").text,
        error > 0 ? "short" : "long", clock_hz / 1e6, raster->nick,
        clock_hz / rate_hz);
  else
    vdac_cause (self,
        "A line is %s too %s, or the clock %.2f %% too %s: %s has %u clocks of "
        "%.6g MHz.",
        vdac_count (raster->samples * error / (1 + error), "clock").text,
        error > 0 ? "short" : "long", fabs (error) * 100,
        error > 0 ? "fast" : "slow", raster->nick, raster->samples,
        vdac_raster_clock_hz (raster) / 1e6);
}

static void
check_line (const VdacInquiry *self, gboolean is_other_standard)
{
  const VdacRaster *raster = self->raster;
  const double rate_hz = vdac_frame_line_rate_hz (self->frame);
  const double nominal_hz = vdac_raster_line_rate_hz (raster);
  const double error = rate_hz / nominal_hz - 1;
  const double due = raster->samples * self->clocks_per_pixel;
  const double excess = excess_clocks (self);
  const gboolean is_off = fabs (error) > self->limits->rate;

  if (is_off)
    vdac_violation (self,
        "The line rate is %.2f Hz; the limit is %.2f Hz +/- %.2f Hz.", rate_hz,
        nominal_hz, nominal_hz * self->limits->rate);
  if (excess != 0) {
    vdac_violation (self, "A line has %.0f clocks; %s has %.0f.", due + excess,
        raster->nick, due);
    vdac_cause (self,
        "A line is %s too %s: the horizontal counter should run from 0 to "
        "%.0f.",
        vdac_count (excess, "clock").text, excess > 0 ? "long" : "short",
        due - 1);
  } else if (is_off || (is_other_standard && fabs (error) > 5e-4)) {
    blame_line_rate (self, error);
  }
}

static void
check_frame (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;
  const VdacRaster *raster = self->raster;
  const double excess = (double) frame->n_lines - raster->lines;

  if (!frame->partial && excess != 0)
    vdac_cause (self,
        "A frame is %s too %s: %s has %u, so the vertical counter should run "
        "from 0 to %u.",
        vdac_count (excess, "line").text, excess > 0 ? "long" : "short",
        raster->nick, raster->lines, raster->lines - 1);
}

/* How much later line @b starts than a steady rate from line @a would have it.
 */
static double
slip (const VdacFrame *frame, guint a, guint b, double length)
{
  return frame->line_edges[b] - frame->line_edges[a] - (b - a) * length;
}

/* A slip of the line phase that lasts, unlike one edge that a spike has moved.
 * Vertical sync may lie within it. One of less than a sample or two counts only
 * if it is of whole samples: an echo of the picture moves edges that much. */
static double
find_slip (const VdacInquiry *self, double least, guint *line)
{
  const VdacFrame *frame = self->frame;
  const double length = vdac_inquiry_is_clocked (self)
      ? round (frame->line_samples)
      : frame->line_samples;
  guint seen[4] = { 0 }, n = 0;
  double largest = 0;

  for (guint i = 1; i < frame->n_lines; i++) {
    if (frame->line_flags[i] & (VDAC_LINE_BROAD | VDAC_LINE_COASTED))
      continue;
    memmove (seen, seen + 1, 3 * sizeof seen[0]);
    seen[3] = i;
    if (++n < G_N_ELEMENTS (seen))
      continue;

    const double inner = slip (frame, seen[1], seen[2], length);
    const double outer = slip (frame, seen[0], seen[3], length);
    if (fabs (inner) > MAX (least, fabs (largest)) &&
        fabs (outer - inner) < fabs (inner) / 4 &&
        (least > 1 || fabs (inner - round (inner)) < 0.02)) {
      largest = inner;
      *line = seen[2];
    }
  }
  return largest;
}

static void
check_steadiness (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;
  const gboolean clocked = vdac_inquiry_is_clocked (self) &&
      fabs (frame->line_samples - round (frame->line_samples)) < 0.25;
  guint line = 0;
  const double samples = find_slip (
      self, clocked ? 0.75 : MAX (3, frame->sync_samples / 8), &line);

  if (samples == 0 || frame->stitched || self->is_distorted)
    return;
  vdac_violation (self, "The line phase jumps by %s; the limit is no jump.",
      vdac_measure (samples / frame->rate_hz, "s").text);
  if (clocked)
    vdac_cause (self,
        "One line is %s too %s, line %u of the frame: look at what resets the "
        "horizontal counter there.",
        vdac_count (round (samples), "clock").text,
        samples > 0 ? "long" : "short", line);
  else
    vdac_cause (self,
        "One line is %s too %s, as at a tape's head switch or where samples "
        "were lost: a time base corrector takes that out.",
        vdac_measure (samples / frame->rate_hz, "s").text,
        samples > 0 ? "long" : "short");
}

static void
check_damage (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;
  guint n_coasted = 0;

  /* The edge that starts a stream or a new standard cannot be seen, nor that at
   * a seam. Those in vertical sync are a matter of its form. */
  for (guint i = 1; i < frame->n_lines; i++) {
    const guint8 flags = frame->line_flags[i];
    const guint8 nearby = flags | frame->line_flags[i - 1];

    n_coasted += flags & VDAC_LINE_COASTED &&
        (frame->serration == VDAC_SERRATION_NORMAL ||
            !(nearby & VDAC_LINE_BROAD));
  }
  if (n_coasted > (frame->stitched ? 1 : 0))
    vdac_violation (self,
        "Line sync is missing on %u of %u lines; the limit is 0.", n_coasted,
        frame->n_lines);
  if (frame->n_repaired > 0)
    vdac_violation (self,
        "The count of NaN or infinite samples is %" G_GSIZE_FORMAT
        "; the limit is 0.",
        frame->n_repaired);
}

void
vdac_judge_raster (const VdacInquiry *self)
{
  const gboolean is_other_standard = check_standard (self);

  if (self->raster) {
    check_line (self, is_other_standard);
    check_frame (self);
  }
  check_steadiness (self);
  check_damage (self);
}

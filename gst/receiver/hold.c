/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/hold.h"

#include "receiver/falsesync.h"
#include "receiver/vertical.h"

#include <math.h>

#define MIN_LONE_LINES 17
/* Beyond this, a lone change in a steady frame's length is a splice. */
#define SPLICE_SHARE 0.05
#define RATE_LINES 15
#define SAME_RATE 0.002

static gboolean
has_two_fields (const VdacLines *lines)
{
  return lines->syncs->len > 1 &&
      vdac_off_line (vdac_lines_interval (lines, 0, 1)) > 0.25;
}

/* The second field's sync is the one that starts in mid-line. */
static gboolean
starts_with_second_field (const VdacLines *lines)
{
  return has_two_fields (lines) &&
      vdac_off_line (vdac_lines_sync (lines, 0)->start) >
      vdac_off_line (vdac_lines_sync (lines, 1)->start);
}

/* The median length of the lines with sync in [@from, @to); 0 if few have. */
static double
median_line (const VdacLines *lines, guint from, guint to)
{
  double lengths[RATE_LINES];
  guint n = 0;

  for (guint i = from; i + 1 < to && n < RATE_LINES; i++) {
    if (!((lines->flags->data[i] | lines->flags->data[i + 1]) &
            VDAC_LINE_COASTED))
      lengths[n++] = vdac_lines_0h (lines, i + 1) - vdac_lines_0h (lines, i);
  }
  return n < 3 ? 0 : vdac_median (lengths, n);
}

/* Whether the line rate changes at line @index. */
static gboolean
changes_at (const VdacLines *lines, guint index)
{
  const double before =
      median_line (lines, index - MIN (index, RATE_LINES + 1), index);
  const double after = median_line (lines, index, vdac_lines_count (lines));

  return before > 0 && after > 0 &&
      fabs (after - before) >
      SAME_RATE * before + vdac_flywheel_blur (&lines->sync.flywheel);
}

VdacClues
vdac_hold_clues (const VdacHold *self, const VdacLines *lines)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const VdacFieldSync *sync = vdac_lines_sync (lines, 0);
  /* The last lines may be another signal's. */
  const guint n = vdac_lines_count (lines) * 3 / 4;
  const double period = n >= RATE_LINES
      ? (vdac_lines_0h (lines, n) - vdac_lines_0h (lines, 0)) / n
      : flywheel->period;
  VdacClues clues = {
    .standard = self->standard,
    .custom = self->custom,
    .line_rate_hz = self->rate_hz / period,
    .sync_duty = flywheel->width / period,
    .tri_level = flywheel->tri_level,
    .separate = lines->source == VDAC_SYNC_SEPARATE_WIRES,
    .sync = sync ? *sync : (VdacFieldSync){ 0 },
  };

  if (sync && lines->syncs->len > 1 &&
      (!self->last.raster || self->last.interlaced))
    clues.uneven =
        !sync[1].cut && fabs (sync[1].length - sync->length) > VDAC_SAME_LENGTH;
  if (has_two_fields (lines))
    clues.sync.equalised |= vdac_lines_sync (lines, 1)->equalised;
  return clues;
}

/* The raster of a field with @min_lines or more, of which no more is known. */
static const VdacRaster *
recognise_open (const VdacHold *self, const VdacLines *lines, double min_lines,
    gboolean *ambiguous)
{
  VdacClues clues = vdac_hold_clues (self, lines);

  clues.min_field_lines = min_lines;
  return vdac_recognise (&clues, ambiguous);
}

/* The frame of @n_lines around the first vertical sync. One that is nearly a
 * raster starts where that does, so that both can follow each other. */
static VdacCut
make_cut (const VdacHold *self, const VdacLines *lines, guint n_lines,
    gboolean interlaced)
{
  VdacClues clues = vdac_hold_clues (self, lines);
  VdacCut cut = { .n_lines = n_lines, .interlaced = interlaced };

  clues.n_lines = n_lines;
  clues.interlaced = interlaced;
  cut.raster = vdac_recognise (&clues, NULL);
  clues.slack = VDAC_KIN_LINES;

  const VdacRaster *kin =
      cut.raster ? cut.raster : vdac_recognise (&clues, NULL);
  cut.first = vdac_field_sync_line (&clues.sync) -
      (kin ? (int) vdac_vertical_lead (kin) : 0);
  /* Nothing is left out between frames for want of a name. */
  if (!cut.raster && self->follows && cut.first <= VDAC_LEAD_LINES)
    cut.first = 0;
  return cut;
}

/* The frame that the first vertical sync begins, if it is as long as the frame
 * before, its own first field or a known raster say. */
static gboolean
guess_cut (
    const VdacHold *self, const VdacLines *lines, guint n_lines, VdacCut *cut)
{
  const VdacFieldSync *first = vdac_lines_sync (lines, 0);
  const double field = lines->syncs->len > 1 ? vdac_lines_interval (lines, 0, 1)
                                             : n_lines - first->start;
  gboolean ambiguous = FALSE;
  const VdacRaster *raster =
      recognise_open (self, lines, field - 2 * VDAC_LEAD_LINES, &ambiguous);
  guint length = 0;

  if (self->last.n_lines > 0 &&
      fabs (first->length - self->last_sync.length) < VDAC_SAME_LENGTH)
    length = self->last.interlaced ? 0 : self->last.n_lines;
  else if (raster && !ambiguous && !vdac_raster_has_fields (raster))
    length = raster->lines;

  if (length > 0 && field > length - 2 * VDAC_LEAD_LINES)
    *cut = make_cut (self, lines, length, FALSE);
  else if (has_two_fields (lines) && !starts_with_second_field (lines))
    *cut = make_cut (self, lines, (guint) lround (2 * field), TRUE);
  else
    return FALSE;
  return cut->first >= 0 &&
      cut->first + cut->n_lines <= vdac_lines_count (lines);
}

/* Where the lines begin with vertical sync, it may have begun before them. */
static gboolean
is_whole (const VdacHold *self, const VdacLines *lines, const VdacCut *cut,
    const VdacFieldSync *next)
{
  const VdacFieldSync *first = vdac_lines_sync (lines, 0);

  if (first->start > 0.5 || self->follows ||
      (cut->raster &&
          first->length >
              vdac_vertical_length (cut->raster) - VDAC_SAME_LENGTH))
    return TRUE;
  return next
      ? !next->cut && fabs (first->length - next->length) < VDAC_SAME_LENGTH
      : self->begins_stream;
}

/* Lines that were lost or added once, or a vertical sync that was missed. One
 * that noise has moved by half a line would even make 240p of 480i. */
static gboolean
is_splice (const VdacHold *self, const VdacLines *lines, const VdacCut *cut)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const double limit = MAX (
      cut->interlaced ? 0 : SPLICE_SHARE * self->last.n_lines, VDAC_KIN_LINES);

  if (!self->sure)
    return FALSE;
  if (cut->interlaced != self->last.interlaced)
    return !cut->raster || flywheel->noise > VDAC_NOISY * flywheel->amplitude;
  return !cut->raster &&
      fabs ((double) cut->n_lines - self->last.n_lines) > limit;
}

/* The first frame of the next signal need not have its vertical sync where this
 * one's would be. */
static gboolean
cut_at_change (const VdacHold *self, const VdacLines *lines, VdacCut *cut)
{
  if (!guess_cut (self, lines, vdac_lines_count (lines), cut) ||
      !changes_at (lines, cut->first + cut->n_lines) ||
      !is_whole (self, lines, cut, NULL))
    return FALSE;
  cut->is_last = TRUE;
  return TRUE;
}

gboolean
vdac_hold_cut (VdacHold *self, VdacLines *lines, VdacCut *cut)
{
  if (lines->syncs->len > 1 && cut_at_change (self, lines, cut))
    return TRUE;
  if (!vdac_remove_false_syncs (self, lines))
    return FALSE;
  vdac_mend_sync_starts (self, lines);
  for (; lines->syncs->len > 1; g_array_remove_index (lines->syncs, 0)) {
    const guint n_fields = has_two_fields (lines) ? 2 : 1;
    const VdacFieldSync *next = vdac_lines_sync (lines, n_fields);

    if (starts_with_second_field (lines) || vdac_has_slipped (lines, 0))
      continue;
    if (!next)
      return FALSE;
    if (vdac_has_slipped (lines, n_fields - 1))
      continue;

    const double length = vdac_lines_interval (lines, 0, n_fields);
    *cut = make_cut (self, lines, (guint) lround (length), n_fields == 2);
    if (is_splice (self, lines, cut))
      self->steady = self->sure = FALSE;
    else if (vdac_off_line (length) < 0.25 &&
        is_whole (self, lines, cut, next) &&
        (cut->first >= 0 ||
            (self->begins_stream &&
                vdac_field_sync_line (vdac_lines_sync (lines, 0)) == 0)))
      return TRUE;
  }
  return FALSE;
}

/* Whether a frame that ends exactly where the samples do is a whole one. */
static gboolean
is_likely (const VdacHold *self, const VdacLines *lines, const VdacCut *cut,
    VdacEnd end)
{
  const guint off = ABS ((int) cut->n_lines - (int) self->last.n_lines);

  if (cut->interlaced &&
      fabs (2 * vdac_lines_interval (lines, 0, 1) - cut->n_lines) > 0.5 &&
      off > 0)
    return FALSE;
  if (end == VDAC_END_OF_PUSH)
    return lines->n_in_sync == 0 && (cut->raster || (off == 0 && self->steady));
  if (cut->raster || off == 0)
    return TRUE;
  /* After a good frame, more than a line is where the record was cut. */
  if (self->last.n_lines > 0)
    return !self->steady && off <= (self->last.raster ? 1 : VDAC_KIN_LINES);
  return (self->follows || self->begins_stream) &&
      cut->n_lines >= MIN_LONE_LINES &&
      !recognise_open (
          self, lines, cut->n_lines / (cut->interlaced ? 2.0 : 1.0), NULL);
}

gboolean
vdac_hold_cut_at_end (const VdacHold *self, const VdacLines *lines,
    guint n_lines, VdacEnd end, VdacCut *cut)
{
  const gboolean interlaced = has_two_fields (lines);

  if (lines->syncs->len == 0 || starts_with_second_field (lines))
    return FALSE;
  if (end != VDAC_END_OF_LINES && lines->syncs->len == 1u + interlaced) {
    *cut = make_cut (self, lines, n_lines, interlaced);
    if (cut->first == 0 && is_likely (self, lines, cut, end))
      return is_whole (self, lines, cut, NULL);
  }
  if (end == VDAC_END_OF_PUSH || !guess_cut (self, lines, n_lines, cut) ||
      !is_whole (self, lines, cut, NULL))
    return FALSE;

  /* Lines beyond where the next vertical sync was due show a longer frame. */
  const guint last = cut->first + cut->n_lines;
  return (n_lines <= vdac_lines_sync (lines, 0)->start + cut->n_lines + 1 &&
             n_lines + VDAC_LEAD_LINES >= last) ||
      changes_at (lines, last);
}

void
vdac_hold_note (VdacHold *self, const VdacLines *lines, const VdacCut *cut)
{
  self->steady = cut->n_lines == self->last.n_lines;
  self->sure = self->steady || cut->raster;
  self->last = *cut;
  self->last_sync = *vdac_lines_sync (lines, 0);
}

guint
vdac_hold_record_lines (const VdacHold *self, const VdacLines *lines,
    double length, double slack, gboolean interlaced)
{
  const double whole = round (length);
  const gboolean is_exact = fabs (length - whole) <= slack;
  VdacClues clues = vdac_hold_clues (self, lines);
  gboolean ambiguous;

  if (lines->syncs->len == 0)
    return 0;
  /* The record's ends may have cut one. */
  for (guint i = 1; i < lines->syncs->len; i++) {
    if (vdac_lines_sync (lines, i)->length > clues.sync.length)
      clues.sync = *vdac_lines_sync (lines, i);
  }
  if (!interlaced)
    clues.min_field_lines =
        MAX (clues.sync.start, vdac_lines_count (lines) - clues.sync.start) - 1;

  /* Two fields prove their length once they are put together. One cannot. */
  const VdacRaster *raster = vdac_recognise (&clues, &ambiguous);
  double n_lines = is_exact ? whole : 0;
  if (interlaced && raster && vdac_raster_has_fields (raster))
    n_lines = raster->lines;
  else if (interlaced)
    n_lines *= fmod (whole, 2);
  else if (raster && !ambiguous)
    /* Just above it could as well be a design with a line too many. */
    n_lines =
        n_lines > raster->lines && n_lines <= raster->lines + VDAC_KIN_LINES
        ? 0
        : raster->lines;
  return n_lines <= length + slack ? (guint) n_lines : 0;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/hold.h"

#include "receiver/vertical.h"

#include <math.h>

#define MIN_FIELD_LINES 6
#define MIN_LONE_LINES 17
/* In lines: how much two vertical syncs of one signal may differ. */
#define SAME_LENGTH 0.3
/* A sync that is so much shorter than the next is a dropout, or was cut. */
#define WEAK_SYNC 0.55
/* A frame within so many lines of another is its kin. */
#define KIN_LINES 2
/* Beyond this, a lone change in a steady frame's length is a splice. */
#define SPLICE_SHARE 0.05
#define MAX_SLIP 0.4 /* lines */
#define RATE_LINES 15
#define SAME_RATE 0.002

static double
interval (const VdacLines *lines, guint from, guint to)
{
  return vdac_lines_sync (lines, to)->start -
      vdac_lines_sync (lines, from)->start;
}

/* How far @position is from the nearest 0H. */
static double
off_line (double position)
{
  return fabs (position - round (position));
}

static gboolean
has_two_fields (const VdacLines *lines)
{
  return lines->syncs->len > 1 && off_line (interval (lines, 0, 1)) > 0.25;
}

/* The second field's sync is the one that starts in mid-line. */
static gboolean
starts_with_second_field (const VdacLines *lines)
{
  return has_two_fields (lines) &&
      off_line (vdac_lines_sync (lines, 0)->start) >
      off_line (vdac_lines_sync (lines, 1)->start);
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
  clues.slack = KIN_LINES;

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
  const double field =
      lines->syncs->len > 1 ? interval (lines, 0, 1) : n_lines - first->start;
  gboolean ambiguous = FALSE;
  const VdacRaster *raster =
      recognise_open (self, lines, field - 2 * VDAC_LEAD_LINES, &ambiguous);
  guint length = 0;

  if (self->last.n_lines > 0 &&
      fabs (first->length - self->last_sync.length) < SAME_LENGTH)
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
          first->length > vdac_vertical_length (cut->raster) - SAME_LENGTH))
    return TRUE;
  return next ? !next->cut && fabs (first->length - next->length) < SAME_LENGTH
              : self->begins_stream;
}

static gboolean
are_serrated_alike (const VdacFieldSync *a, const VdacFieldSync *b)
{
  return (a->serration == VDAC_SERRATION_NONE) ==
      (b->serration == VDAC_SERRATION_NONE);
}

/* Noise or a design's fault may make one difference. A dropout has more. */
static gboolean
are_alike (const VdacFieldSync *a, const VdacFieldSync *b)
{
  const guint n_differences = !are_serrated_alike (a, b) +
      (a->equalised != b->equalised) +
      (fabs (a->length - b->length) >= SAME_LENGTH) +
      (off_line (2 * (a->start - b->start)) >= SAME_LENGTH);

  return n_differences <= 1 &&
      MIN (a->length, b->length) + SAME_LENGTH / 2 >
      WEAK_SYNC * MAX (a->length, b->length);
}

/* Whether @first can be the end of one like @next, before which the lines
 * begin. Less than a line shows no serration. */
static gboolean
is_tail_of (const VdacFieldSync *first, const VdacFieldSync *next)
{
  return first->start < 0.5 && first->length < next->length &&
      (first->length < 1.5 || are_serrated_alike (first, next));
}

/* Whether sync @index can be the next after the one before it. */
static gboolean
can_follow (const VdacHold *self, const VdacLines *lines, guint index)
{
  const VdacFieldSync *sync = vdac_lines_sync (lines, index);
  const double field = self->last.n_lines / (self->last.interlaced ? 2.0 : 1.0);
  const double distance = interval (lines, index - 1, index);

  return distance >= MIN_FIELD_LINES &&
      (sync->cut || are_alike (sync - 1, sync) ||
          (field > 0 && distance > field - KIN_LINES - 1));
}

/* Whether some raster has @sync to the half line. */
static gboolean
is_standard (
    const VdacHold *self, const VdacLines *lines, const VdacFieldSync *sync)
{
  VdacClues clues = vdac_hold_clues (self, lines);

  clues.sync = *sync;

  const VdacRaster *raster = vdac_recognise (&clues, NULL);
  return raster && sync->serration == VDAC_SERRATION_NORMAL &&
      fabs (sync->length - vdac_vertical_length (raster)) < SAME_LENGTH / 2;
}

/* What a true sync is like, if sync @index cannot follow the one before it.
 * NULL until a third has come, if nothing else tells. */
static const VdacFieldSync *
find_model (const VdacHold *self, const VdacLines *lines, guint index)
{
  const VdacFieldSync *b = vdac_lines_sync (lines, index), *a = b - 1;

  if (self->last.n_lines > 0)
    return &self->last_sync;
  if (is_standard (self, lines, a) != is_standard (self, lines, b))
    return is_standard (self, lines, a) ? a : b;
  if (index > 1)
    return a - 1;
  return is_tail_of (a, b) ? b : vdac_lines_sync (lines, index + 1);
}

/* Of two syncs that do not go together, one is a dropout or was cut. FALSE
 * while it is not known which. */
static gboolean
remove_false_syncs (const VdacHold *self, VdacLines *lines)
{
  for (guint i = 1; i < lines->syncs->len; i++) {
    if (can_follow (self, lines, i))
      continue;

    const VdacFieldSync *a = vdac_lines_sync (lines, i - 1), *b = a + 1;
    const VdacFieldSync *model = find_model (self, lines, i);
    if (!model)
      return FALSE;
    g_array_remove_index (lines->syncs,
        i -
            (fabs (a->length - model->length) >
                    fabs (b->length - model->length) ||
                !are_alike (a, model)));
    i = 0;
  }
  return TRUE;
}

/* One misread half line at the start of a sync would change the scan. Where the
 * ends of two keep the scan, they are believed. */
static void
mend_starts (const VdacHold *self, VdacLines *lines)
{
  const gboolean has_last = self->last.n_lines > 0;

  for (guint i = 1; i < lines->syncs->len; i++) {
    VdacFieldSync *b = &g_array_index (lines->syncs, VdacFieldSync, i);
    VdacFieldSync *a = b - 1;
    if (!a->equalised || !b->equalised || b->cut || a->start <= 0 ||
        fabs (a->length - b->length) != 0.5 ||
        (off_line (b->start - a->start) > 0.25) ==
            (!has_last || self->last.interlaced))
      continue;

    const gboolean keeps_a = i > 1 ||
        (has_last ? a->length == self->last_sync.length
                  : a->length > b->length);
    VdacFieldSync *misread = keeps_a ? b : a;
    const double length = keeps_a ? a->length : b->length;
    misread->start -= length - misread->length;
    misread->length = length;
  }
}

/* Whether the line phase jumps further between syncs @index and the next than a
 * tape's does. The count of lines may then be wrong. */
static gboolean
has_slipped (const VdacLines *lines, guint index)
{
  const double end = MIN (
      vdac_lines_sync (lines, index + 1)->start + 1, vdac_lines_count (lines));
  double slip = 0;

  for (guint i = (guint) MAX (vdac_lines_sync (lines, index)->start, 0) + 1;
       i < end; i++) {
    if (lines->flags->data[i] & VDAC_LINE_JUMP)
      slip += (vdac_lines_0h (lines, i) - vdac_lines_0h (lines, i - 1)) /
              lines->sync.flywheel.period -
          1;
  }
  return fabs (slip) > MAX_SLIP;
}

/* Lines that were lost or added once, or a vertical sync that was missed. */
static gboolean
is_splice (const VdacHold *self, const VdacCut *cut)
{
  const double limit =
      MAX (cut->interlaced ? 0 : SPLICE_SHARE * self->last.n_lines, KIN_LINES);

  return self->sure && !cut->raster &&
      (cut->interlaced != self->last.interlaced ||
          fabs ((double) cut->n_lines - self->last.n_lines) > limit);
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
  if (!remove_false_syncs (self, lines))
    return FALSE;
  mend_starts (self, lines);
  for (; lines->syncs->len > 1; g_array_remove_index (lines->syncs, 0)) {
    const guint n_fields = has_two_fields (lines) ? 2 : 1;
    const VdacFieldSync *next = vdac_lines_sync (lines, n_fields);

    if (starts_with_second_field (lines) || has_slipped (lines, 0))
      continue;
    if (!next)
      return FALSE;
    if (has_slipped (lines, n_fields - 1))
      continue;

    const double length = interval (lines, 0, n_fields);
    *cut = make_cut (self, lines, (guint) lround (length), n_fields == 2);
    if (is_splice (self, cut))
      self->steady = self->sure = FALSE;
    else if (off_line (length) < 0.25 && is_whole (self, lines, cut, next) &&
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
      fabs (2 * interval (lines, 0, 1) - cut->n_lines) > 0.5 && off > 0)
    return FALSE;
  if (end == VDAC_END_OF_PUSH)
    return lines->n_in_sync == 0 && (cut->raster || (off == 0 && self->steady));
  if (cut->raster || off == 0)
    return TRUE;
  if (self->last.n_lines > 0)
    return !self->steady && off <= KIN_LINES;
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
    n_lines = n_lines > raster->lines && n_lines <= raster->lines + KIN_LINES
        ? 0
        : raster->lines;
  return n_lines <= length + slack ? (guint) n_lines : 0;
}

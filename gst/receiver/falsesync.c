/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/falsesync.h"

#include "receiver/vertical.h"

#define MIN_FIELD_LINES 6
/* A sync that is so much shorter than the next is a dropout, or was cut. */
#define WEAK_SYNC 0.55
#define MAX_SLIP 0.4 /* lines */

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
      (fabs (a->length - b->length) >= VDAC_SAME_LENGTH) +
      (vdac_off_line (2 * (a->start - b->start)) >= VDAC_SAME_LENGTH);

  return n_differences <= 1 &&
      MIN (a->length, b->length) + VDAC_SAME_LENGTH / 2 >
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
can_follow (const VdacHold *hold, const VdacLines *lines, guint index)
{
  const VdacFieldSync *sync = vdac_lines_sync (lines, index);
  const double field = hold->last.n_lines / (hold->last.interlaced ? 2.0 : 1.0);
  const double distance = vdac_lines_interval (lines, index - 1, index);

  return distance >= MIN_FIELD_LINES &&
      (sync->cut || are_alike (sync - 1, sync) ||
          (field > 0 && distance > field - VDAC_KIN_LINES - 1));
}

/* Whether some raster has @sync to the half line. */
static gboolean
is_standard (
    const VdacHold *hold, const VdacLines *lines, const VdacFieldSync *sync)
{
  VdacClues clues = vdac_hold_clues (hold, lines);

  clues.sync = *sync;

  const VdacRaster *raster = vdac_recognise (&clues, NULL);
  return raster && sync->serration == VDAC_SERRATION_NORMAL &&
      fabs (sync->length - vdac_vertical_length (raster)) <
      VDAC_SAME_LENGTH / 2;
}

/* What a true sync is like, if sync @index cannot follow the one before it.
 * NULL until a third has come, if nothing else tells. */
static const VdacFieldSync *
find_model (const VdacHold *hold, const VdacLines *lines, guint index)
{
  const VdacFieldSync *b = vdac_lines_sync (lines, index), *a = b - 1;

  if (hold->last.n_lines > 0)
    return &hold->last_sync;
  if (is_standard (hold, lines, a) != is_standard (hold, lines, b))
    return is_standard (hold, lines, a) ? a : b;
  if (index > 1)
    return a - 1;
  return is_tail_of (a, b) ? b : vdac_lines_sync (lines, index + 1);
}

gboolean
vdac_remove_false_syncs (const VdacHold *hold, VdacLines *lines)
{
  for (guint i = 1; i < lines->syncs->len; i++) {
    if (can_follow (hold, lines, i))
      continue;

    const VdacFieldSync *a = vdac_lines_sync (lines, i - 1), *b = a + 1;
    const VdacFieldSync *model = find_model (hold, lines, i);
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

void
vdac_mend_sync_starts (const VdacHold *hold, VdacLines *lines)
{
  const gboolean has_last = hold->last.n_lines > 0;

  for (guint i = 1; i < lines->syncs->len; i++) {
    VdacFieldSync *b = &g_array_index (lines->syncs, VdacFieldSync, i);
    VdacFieldSync *a = b - 1;
    if (!a->equalised || !b->equalised || b->cut || a->start <= 0 ||
        fabs (a->length - b->length) != 0.5 ||
        (vdac_off_line (b->start - a->start) > 0.25) ==
            (!has_last || hold->last.interlaced))
      continue;

    const gboolean keeps_a = i > 1 ||
        (has_last ? a->length == hold->last_sync.length
                  : !is_standard (hold, lines, b));
    VdacFieldSync *misread = keeps_a ? b : a;
    const double length = keeps_a ? a->length : b->length;
    misread->start -= length - misread->length;
    misread->length = length;
  }
}

gboolean
vdac_has_slipped (const VdacLines *lines, guint index)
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

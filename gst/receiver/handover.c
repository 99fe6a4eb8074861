/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/handover.h"

#include "receiver/assemble.h"
#include "receiver/stitch.h"

#include <math.h>

/* Beyond this, a lack of frames is more than a stream's start or a splice. */
#define PATIENCE_SECONDS 0.1

void
vdac_framer_keep_from (VdacFramer *self, gsize first)
{
  vdac_store_drop (&self->store, first);
  vdac_lines_shift (&self->lines, first);
  self->done -= first;
  self->searched -= MIN (first, self->searched);
}

void
vdac_framer_drop_samples (VdacFramer *self)
{
  const double first = self->following
      ? MIN ((double) self->done, vdac_lines_0h (&self->lines, 0)) -
          period (self) - 1
      : (double) self->done -
          (double) vdac_search_window (self->config.rate_hz) / 32;

  if (!self->is_record && first > 0)
    vdac_framer_keep_from (self, (gsize) first);
}

static VdacGapKind
gap_kind (const VdacFramer *self, double end)
{
  return self->n_failures > VDAC_MAX_FAILURES ||
          (double) (self->store.offset - self->last_frame_end +
              (guint64) MAX (end, 0)) > PATIENCE_SECONDS * self->config.rate_hz
      ? VDAC_GAP_NO_VERTICAL_SYNC
      : VDAC_GAP_PARTIAL_FRAME;
}

void
vdac_hand_over_gap (VdacFramer *self, VdacGapKind kind, double position)
{
  const double end = MIN (round (position), (double) self->store.n_samples);

  if (end <= (double) self->done)
    return;

  const VdacGap gap = {
    .kind = kind,
    .samples = self->store.samples + self->done * self->store.channels,
    .n_samples = (gsize) end - self->done,
    .offset = self->store.offset + self->done,
  };
  self->config.on_gap (&gap, self->config.user_data);
  self->hold.follows = FALSE;
  self->done = (gsize) end;
}

void
vdac_hand_over_lines (VdacFramer *self, double position)
{
  vdac_hand_over_gap (
      self, gap_kind (self, MAX (position, (double) self->done)), position);
}

static gboolean
assemble (VdacFramer *self, VdacAssembly *assembly, const VdacCut *cut,
    gboolean partial)
{
  self->lacks_memory |= !vdac_assemble (assembly, self, cut, partial);
  return !self->lacks_memory;
}

void
vdac_framer_forget_lines (VdacFramer *self, guint n_lines)
{
  vdac_lines_forget (&self->lines, n_lines);
  g_array_set_size (self->previews, 0);
  self->hold.begins_stream = self->is_record = FALSE;
  vdac_framer_drop_samples (self);
}

void
vdac_framer_stop_following (VdacFramer *self)
{
  self->following = FALSE;
  self->searched = 0;
  g_array_set_size (self->previews, 0);
  self->hold.last = (VdacCut){ 0 };
  self->hold.steady = self->hold.sure = FALSE;
}

static gboolean
stitch (VdacFramer *self, const VdacCut *cut, double n_samples, double start)
{
  const VdacRecord record = {
    .samples = self->store.samples,
    .n_samples =
        (gsize) MIN (round (n_samples), (double) self->store.n_samples),
    .n_lines = cut->n_lines,
    .interlaced = cut->interlaced,
    .start = (gsize) round (start),
  };
  const VdacStitch result = vdac_stitch (&self->config, &record);

  self->lacks_memory |= result == VDAC_STITCH_NO_MEMORY;
  return result == VDAC_STITCH_DONE;
}

/* A stream that starts with vertical sync lacks the lines before it. They are
 * blank, so those of the next frame stand in for them. */
static void
emit_headless_frame (VdacFramer *self, const VdacCut *cut)
{
  const guint n_lines = cut->first + cut->n_lines;
  const double first = vdac_lines_0h (&self->lines, 0);
  const double end = vdac_lines_0h (&self->lines, n_lines);

  vdac_hand_over_lines (self, end);
  self->hold.follows = stitch (self, cut,
      vdac_lines_0h (&self->lines, cut->n_lines) - first, end - first);
  vdac_hold_note (&self->hold, &self->lines, cut);
  vdac_framer_forget_lines (self, n_lines);
}

void
vdac_hand_over_frame (VdacFramer *self, const VdacCut *cut)
{
  g_auto (VdacAssembly) assembly = { 0 };

  if (cut->first < 0) {
    emit_headless_frame (self, cut);
    return;
  }

  const double start = vdac_lines_0h (&self->lines, cut->first);
  if (start > (double) self->done + VDAC_FINAL_SHORTFALL * period (self))
    vdac_hand_over_lines (self, start);
  if (!assemble (self, &assembly, cut, FALSE))
    return;
  assembly.frame.follows = self->hold.follows;
  self->config.on_frame (&assembly.frame, self->config.user_data);

  vdac_hold_note (&self->hold, &self->lines, cut);
  self->hold.follows = TRUE;
  self->lines.sync.flywheel.width = assembly.frame.sync_samples;
  self->lines.sync.doubtful = FALSE;
  self->n_failures = self->n_misses = 0;
  self->done = MAX (self->done, assembly.end);
  self->last_frame_end = self->store.offset + self->done;
  vdac_framer_forget_lines (self, cut->first + cut->n_lines);
  if (cut->is_last)
    vdac_framer_stop_following (self);
}

void
vdac_hand_over_partial (VdacFramer *self, guint n_lines)
{
  g_auto (VdacAssembly) assembly = { 0 };
  const VdacCut cut = { .n_lines = n_lines };

  if (self->config.on_partial && n_lines >= 2 &&
      assemble (self, &assembly, &cut, TRUE))
    self->config.on_partial (&assembly.frame, self->config.user_data);
}

gboolean
vdac_framer_has_line_sync (const VdacFramer *self)
{
  return !self->lines.sync.doubtful ||
      (self->is_record && self->lines.strikes <= 2 &&
          vdac_lines_0h (&self->lines, 0) < 2 * period (self));
}

/* @partial is all of the record's lines. Jumps add to a frame's length. */
static gboolean
stitch_record (VdacFramer *self, const VdacFrame *partial, gboolean interlaced)
{
  const double n_samples = (double) self->store.n_samples;
  const double line = partial->line_samples;
  const double slack = 2 + 3 * fabs (partial->jump_samples);
  const VdacCut cut = {
    .n_lines = vdac_hold_record_lines (
        &self->hold, &self->lines, n_samples / line, slack / line, interlaced),
    .interlaced = interlaced,
  };
  const double length = cut.n_lines * line;

  return cut.n_lines > 0 &&
      stitch (self, &cut, n_samples < length + slack ? n_samples : length, 0);
}

void
vdac_hand_over_record (VdacFramer *self)
{
  g_auto (VdacAssembly) assembly = { 0 };
  const VdacCut cut = { .n_lines = n_lines_read (self) };
  const VdacFrame *frame = &assembly.frame;

  if (cut.n_lines < 2 || !assemble (self, &assembly, &cut, TRUE) ||
      (self->is_record &&
          (stitch_record (self, frame, TRUE) ||
              stitch_record (self, frame, FALSE))))
    return;
  if (self->config.on_partial && vdac_framer_has_line_sync (self))
    self->config.on_partial (frame, self->config.user_data);
}

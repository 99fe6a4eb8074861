/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/lines.h"

#include "receiver/vertical.h"

#include <math.h>

/* A line without sync counts two strikes and a good one takes one away. */
#define MAX_STRIKES 32
#define JUMP_STRIKES 10
/* More than any raster has. Beyond it, the line rate has doubled. */
#define MAX_DOUBLED_LINES 16
/* Beyond this, the V wire's levels have been taken the wrong way round. */
#define MAX_SYNC_LINES 100
/* Vertical sync is over after so many lines without it. */
#define SYNC_END_LINES 2

void
vdac_lines_init (VdacLines *self)
{
  *self = (VdacLines){
    .starts = g_array_new (FALSE, FALSE, sizeof (double)),
    .flags = g_byte_array_new (),
    .syncs = g_array_new (FALSE, FALSE, sizeof (VdacFieldSync)),
  };
}

void
vdac_lines_clear (VdacLines *self)
{
  g_array_unref (self->starts);
  g_byte_array_unref (self->flags);
  g_array_unref (self->syncs);
}

void
vdac_lines_start (
    VdacLines *self, const VdacSignal *signal, const VdacLineSync *sync)
{
  *self = (VdacLines){
    .sync = *sync,
    .source = sync->channel == 0                ? VDAC_SYNC_IN_VIDEO
        : signal->channels == VDAC_MAX_CHANNELS ? VDAC_SYNC_SEPARATE_WIRES
                                                : VDAC_SYNC_COMPOSITE_WIRE,
    .starts = g_array_set_size (self->starts, 0),
    .flags = g_byte_array_set_size (self->flags, 0),
    .syncs = g_array_set_size (self->syncs, 0),
  };
  if (self->source == VDAC_SYNC_SEPARATE_WIRES)
    self->v_wire = vdac_vertical_guess_wire (self, signal);
}

static void
truncate_lines (VdacLines *self, guint n_lines)
{
  g_array_set_size (self->starts, n_lines);
  g_byte_array_set_size (self->flags, n_lines);
}

/* Finds the line that is due. */
static void
add_line (VdacLines *self, const VdacSignal *signal, guint8 flags)
{
  VdacFlywheel *flywheel = &self->sync.flywheel;
  const VdacSignal view = vdac_lines_view (self, signal);
  double start;

  if (!vdac_flywheel_step (flywheel, &view, &start))
    flags |= VDAC_LINE_COASTED;
  flags |= vdac_vertical_classify (self, signal, start);
  if (flags == 0)
    vdac_flywheel_adapt (flywheel, &view, start);
  g_array_append_val (self->starts, start);
  g_byte_array_append (self->flags, &flags, 1);
}

/* The last two lines had no sync. If it has only moved, as at a tape's head
 * switch, reads the first of them again, and leaves the second to come. */
static void
follow_jump (VdacLines *self, const VdacSignal *signal)
{
  const VdacSignal view = vdac_lines_view (self, signal);
  const guint index = vdac_lines_count (self) - 2;
  double start = vdac_lines_0h (self, index);

  if (!vdac_flywheel_find_jump (&self->sync.flywheel, &view, &start))
    return;
  truncate_lines (self, index);
  self->n_in_sync -= self->n_in_sync > 0;
  self->n_after_sync -= self->n_after_sync > 0;
  self->sync.flywheel.next = start;
  add_line (self, signal, VDAC_LINE_JUMP);
  self->n_missed = 0;
  self->strikes += JUMP_STRIKES;
}

static guint8
last_flags (const VdacLines *self)
{
  return self->flags->data[self->flags->len - 1];
}

static void
end_vertical_sync (VdacLines *self, const VdacSignal *signal)
{
  const guint n_lines = vdac_lines_count (self);
  VdacFieldSync sync = vdac_vertical_measure (self, signal,
      n_lines - self->n_in_sync, n_lines - 1 - self->n_after_sync);

  sync.cut = self->n_after_sync == 0;
  if (sync.length > 0)
    g_array_append_val (self->syncs, sync);
  self->n_in_sync = self->n_after_sync = 0;
}

static gboolean
is_lost (VdacLines *self, guint8 flags)
{
  if (flags & VDAC_LINE_COASTED)
    self->strikes += 2;
  else if (self->strikes > 0)
    self->strikes--;
  self->n_doubled = flags == VDAC_LINE_MIDDLE_PULSE ? self->n_doubled + 1 : 0;
  self->n_doubtful = self->strikes + self->n_doubled + self->n_in_sync > 0
      ? self->n_doubtful + 1
      : 0;
  return self->strikes > MAX_STRIKES || self->n_doubled > MAX_DOUBLED_LINES ||
      self->n_in_sync > MAX_SYNC_LINES;
}

VdacRead
vdac_lines_read (VdacLines *self, const VdacSignal *signal)
{
  add_line (self, signal, 0);
  self->n_missed =
      last_flags (self) & VDAC_LINE_COASTED ? self->n_missed + 1 : 0;
  if (MIN (self->n_missed, vdac_lines_count (self)) >= 2)
    follow_jump (self, signal);

  const guint8 flags = last_flags (self);
  if (flags & VDAC_LINE_BROAD_FIRST) {
    if (self->n_in_sync++ == 0)
      vdac_vertical_begin (self, signal);
    self->n_after_sync = 0;
  } else if (self->n_in_sync > 0) {
    self->n_in_sync++;
    self->n_after_sync++;
  }
  if (is_lost (self, flags))
    return VDAC_READ_LOST;
  if (self->n_after_sync < SYNC_END_LINES)
    return VDAC_READ_LINE;
  end_vertical_sync (self, signal);
  return VDAC_READ_VERTICAL_SYNC;
}

gboolean
vdac_lines_finish (VdacLines *self, const VdacSignal *signal)
{
  if (self->n_in_sync == 0)
    return FALSE;
  end_vertical_sync (self, signal);
  return TRUE;
}

void
vdac_lines_forget (VdacLines *self, guint n_lines)
{
  while (self->syncs->len > 0 &&
      vdac_field_sync_line (vdac_lines_sync (self, 0)) < (int) n_lines)
    g_array_remove_index (self->syncs, 0);
  for (guint i = 0; i < self->syncs->len; i++)
    g_array_index (self->syncs, VdacFieldSync, i).start -= n_lines;
  g_array_remove_range (self->starts, 0, n_lines);
  g_byte_array_remove_range (self->flags, 0, n_lines);
  if (self->n_in_sync > vdac_lines_count (self))
    self->n_in_sync = self->n_after_sync = 0;
}

void
vdac_lines_drop_last (VdacLines *self)
{
  const guint index = vdac_lines_count (self) - 1;

  self->sync.flywheel.next = vdac_lines_0h (self, index);
  truncate_lines (self, index);
}

void
vdac_lines_shift (VdacLines *self, gsize n_samples)
{
  self->sync.flywheel.next -= (double) n_samples;
  for (guint i = 0; i < self->starts->len; i++)
    g_array_index (self->starts, double, i) -= (double) n_samples;
}

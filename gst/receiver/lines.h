/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The lines that the flywheel has read, and the vertical syncs among them.
 * Lines are indices here, from 0. */

#include "receiver/search.h"

#include <math.h>

/* How much of a line must have arrived before it is read. */
#define VDAC_LINE_NEEDED 0.9

typedef struct
{
  double start, length; /* in lines, from 0H of line 0 */
  VdacSerration serration;
  gboolean equalised;
  gboolean cut; /* the lines end before it does */
} VdacFieldSync;

typedef struct
{
  VdacLineSync sync;
  VdacSyncSource source;
  VdacWire v_wire;

  GArray *starts;    /* the double 0H of each line */
  GByteArray *flags; /* their VdacLineFlags */
  GArray *syncs;     /* VdacFieldSync */

  /* The lines since a vertical sync began, while it lasts, and how many of the
   * last have been without. */
  guint n_in_sync, n_after_sync;
  guint n_missed;  /* lines without line sync, in a row */
  guint n_doubled; /* lines with a pulse at their middle, in a row */
  guint strikes;
  guint n_doubtful; /* lines since there were last no strikes */
} VdacLines;

typedef enum
{
  VDAC_READ_LINE,
  VDAC_READ_VERTICAL_SYNC, /* one has ended, and is in `syncs` if true */
  VDAC_READ_LOST           /* line sync has ended or changed */
} VdacRead;

void vdac_lines_init (VdacLines *self);
void vdac_lines_clear (VdacLines *self);

/* Forgets all lines, and follows @sync. */
void vdac_lines_start (
    VdacLines *self, const VdacSignal *signal, const VdacLineSync *sync);
VdacRead vdac_lines_read (VdacLines *self, const VdacSignal *signal);
/* No more lines will come. TRUE if that has cut a vertical sync short. */
gboolean vdac_lines_finish (VdacLines *self, const VdacSignal *signal);

/* Removes the first @n_lines, and the vertical syncs that start on them. */
void vdac_lines_forget (VdacLines *self, guint n_lines);
/* Takes back the last line, which turned out not to be whole. */
void vdac_lines_drop_last (VdacLines *self);
/* The first @n_samples of the signal have been removed. */
void vdac_lines_shift (VdacLines *self, gsize n_samples);

static inline guint
vdac_lines_count (const VdacLines *self)
{
  return self->starts->len;
}

/* Beyond the last line, it is where 0H is due. */
static inline double
vdac_lines_0h (const VdacLines *self, guint index)
{
  const VdacFlywheel *flywheel = &self->sync.flywheel;

  return index < self->starts->len
      ? g_array_index (self->starts, double, index)
      : flywheel->next + (index - self->starts->len) * flywheel->period;
}

static inline const VdacFieldSync *
vdac_lines_sync (const VdacLines *self, guint index)
{
  return index < self->syncs->len
      ? &g_array_index (self->syncs, VdacFieldSync, index)
      : NULL;
}

/* From the start of one vertical sync to that of another, in lines. */
static inline double
vdac_lines_interval (const VdacLines *self, guint from, guint to)
{
  return vdac_lines_sync (self, to)->start -
      vdac_lines_sync (self, from)->start;
}

/* How far @position, in lines, is from the nearest 0H. */
static inline double
vdac_off_line (double position)
{
  return fabs (position - round (position));
}

/* The line that @sync starts on. A simulation's often starts with the picture
 * of its line, and so well after 0H. */
static inline int
vdac_field_sync_line (const VdacFieldSync *sync)
{
  return (int) (sync->start + 1.4) - 1;
}

/* The channel with line sync, such that it goes low. */
static inline VdacSignal
vdac_lines_view (const VdacLines *self, const VdacSignal *signal)
{
  return vdac_signal_view (signal, self->sync.channel, self->sync.negated);
}

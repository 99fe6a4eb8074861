/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Three states. Searching: no line sync yet. Following: the flywheel lists
 * lines, until their vertical sync repeats. Locked: so many lines are a frame.
 * Whatever goes wrong leads back to searching, among the samples still held.
 *
 * Positions count from the start of the store. */

#include "receiver/framer.h"

#include "raster/modeline.h"
#include "receiver/measure.h"
#include "receiver/search.h"
#include "receiver/store.h"
#include "receiver/vertical.h"

#include <math.h>

/* Samples taken in at a time, so that they are read while in the cache. */
#define SLICE 16384

/* A frame is given up beyond either. The second holds 1080p23.98 at 16 samples
 * a pixel. */
#define MAX_LINES (VDAC_MAX_RASTER_SIZE + 256)
#define MAX_SAMPLES (1 << 26)

/* A bad line counts two strikes and a good one takes one away. */
#define MAX_STRIKES 32
/* More lines than any raster has before its vertical sync. */
#define LEAD_LINES 8
/* Lines without vertical sync are let go so many at a time. */
#define IDLE_LINES 128
/* Beyond either, a lack of frames is more than a stream's start or a splice. */
#define PATIENCE_SECONDS 0.1
#define MAX_FAILURES 2

/* How much of its last line a frame may lack, for the delay of a filter. */
#define EAGER_SHORTFALL 0.005
#define FINAL_SHORTFALL (1.0 / 16)

struct _VdacFramer
{
  VdacFramerConfig config;
  VdacRaster custom;
  VdacStore store;
  gsize done;             /* samples before this one have been handed over */
  guint64 last_frame_end; /* in the stream; 0 before the first */
  gboolean follows;       /* the last thing handed over was a frame */
  guint n_failures;       /* searches that led to no frame, in a row */

  gboolean following;
  VdacFlywheel flywheel;
  GArray *starts;    /* the double 0H of each line from `done` on */
  GByteArray *flags; /* their VdacLineFlags */
  guint strikes;
  guint n_doubtful; /* lines since there were last no strikes */

  GByteArray *pattern; /* the flags of a whole frame; empty unless locked */
  gboolean interlaced;
  const VdacRaster *raster;
};

static double
line_start (const VdacFramer *self, guint index)
{
  return index < self->starts->len ? g_array_index (self->starts, double, index)
                                   : self->flywheel.next;
}

static gsize
to_sample (const VdacFramer *self, double position)
{
  return (gsize) CLAMP (
      round (position), (double) self->done, (double) self->store.n_samples);
}

/* Drops the samples before @first, which have been handed over. */
static void
keep_from (VdacFramer *self, gsize first)
{
  vdac_store_drop (&self->store, first);
  self->done -= first;
  self->flywheel.next -= (double) first;
  for (guint i = 0; i < self->starts->len; i++)
    g_array_index (self->starts, double, i) -= (double) first;
}

/* Marks the samples before @end as handed over, and keeps a margin of them. */
static void
advance (VdacFramer *self, gsize end)
{
  const gsize margin = self->following
      ? (gsize) self->flywheel.period + 1
      : vdac_search_window (self->config.rate_hz) / 32;

  self->done = end;
  keep_from (self, end - MIN (end, margin));
}

static void
forget_lines (VdacFramer *self, guint n_lines)
{
  g_array_remove_range (self->starts, 0, n_lines);
  g_byte_array_remove_range (self->flags, 0, n_lines);
}

static VdacGapKind
gap_kind (const VdacFramer *self, gsize end)
{
  if (!self->following)
    return VDAC_GAP_NO_SYNC;
  return self->n_failures > MAX_FAILURES ||
          (double) (self->store.offset + end - self->last_frame_end) >
              PATIENCE_SECONDS * self->config.rate_hz
      ? VDAC_GAP_NO_VERTICAL_SYNC
      : VDAC_GAP_PARTIAL_FRAME;
}

static void
emit_gap (VdacFramer *self, double position)
{
  const gsize end = to_sample (self, position);

  if (end == self->done)
    return;

  const VdacGap gap = {
    .kind = gap_kind (self, end),
    .samples = self->store.samples + self->done * self->store.channels,
    .n_samples = end - self->done,
    .offset = self->store.offset + self->done,
  };
  self->config.on_gap (&gap, self->config.user_data);
  self->follows = FALSE;
  advance (self, end);
}

static void
skip_lines (VdacFramer *self, guint n_lines)
{
  if (n_lines == 0)
    return;
  emit_gap (self, line_start (self, n_lines));
  forget_lines (self, n_lines);
}

static const VdacRaster *
recognise (const VdacFramer *self, const guint8 *flags, guint n_lines,
    gboolean whole, double line_samples)
{
  const VdacClues clues = {
    .flags = flags,
    .n_lines = n_lines,
    .whole = whole,
    .line_rate_hz = self->config.rate_hz / line_samples,
    .tri_level = self->flywheel.tri_level,
    .standard = self->config.standard,
    .custom = self->config.custom,
  };

  return vdac_vertical_recognise (&clues);
}

/* The rate may have slid, as from 60 to 59.94, without a loss of lock. */
static void
review_raster (VdacFramer *self, double line_samples)
{
  const guint lead = vdac_vertical_lead (self->raster);
  const VdacRaster *raster = recognise (self, self->pattern->data + lead,
      self->pattern->len - lead, FALSE, line_samples);

  if (raster && raster->lines == self->raster->lines &&
      vdac_vertical_lead (raster) == lead)
    self->raster = raster;
}

static void
emit_frame (VdacFramer *self)
{
  const guint n_lines = self->pattern->len;
  g_autofree double *starts = g_new (double, n_lines + 1);
  float *clamps = g_new (float, (gsize) n_lines *VDAC_N_CHANNELS);
  VdacFrame frame = {
    .samples = self->store.samples,
    .n_samples = self->store.n_samples,
    .channels = self->store.channels,
    .rate_hz = self->config.rate_hz,
    .volts = self->config.volts,
    .offset = self->store.offset,
    .n_lines = n_lines,
    .line_edges = (const double *) self->starts->data,
    .line_flags = self->flags->data,
    .line_samples = self->flywheel.period,
    .interlaced = self->interlaced,
    .tri_level = self->flywheel.tri_level,
    .sync_samples = self->flywheel.width,
  };

  memcpy (starts, self->starts->data, n_lines * sizeof (double));
  vdac_measure_timing (&frame, starts);
  const gsize end = to_sample (self, starts[n_lines]);
  frame.n_samples = MIN (frame.n_samples, end + (gsize) frame.line_samples);
  frame.n_repaired = vdac_store_count_repairs (&self->store, self->done, end);
  frame.follows = self->follows;
  if (self->raster)
    review_raster (self, frame.line_samples);
  frame.raster = frame.nearest = self->raster;
  vdac_measure_sync (&frame);
  if (!self->config.skip_picture_levels)
    vdac_measure_picture (&frame, clamps);
  self->config.on_frame (&frame, self->config.user_data);
  g_free (clamps);

  self->flywheel.width = frame.sync_samples;
  self->follows = TRUE;
  self->n_failures = 0;
  self->last_frame_end = self->store.offset + end;
  forget_lines (self, n_lines);
  advance (self, end);
}

/* Locks to @cycle, and lets go of the lines before the first whole frame. */
static void
lock (VdacFramer *self, const VdacCycle *cycle, const VdacRaster *raster)
{
  const guint lead = raster ? vdac_vertical_lead (raster) : 0;

  self->raster = raster;
  self->interlaced =
      raster ? vdac_raster_has_fields (raster) : cycle->interlaced;
  g_byte_array_set_size (
      self->pattern, raster ? raster->lines : cycle->n_lines);
  for (guint i = 0; i < self->pattern->len; i++)
    self->pattern->data[i] = raster
        ? vdac_flywheel_expect (raster, self->flywheel.tri_level, i + 1)
        : self->flags->data[cycle->first + i];
  skip_lines (self,
      cycle->first + (cycle->first < lead ? self->pattern->len : 0) - lead);
}

static const VdacRaster *
recognise_cycle (const VdacFramer *self, const VdacCycle *cycle, gboolean whole)
{
  const guint n = cycle->n_lines - 1;
  const double length =
      line_start (self, cycle->first + n) - line_start (self, cycle->first);

  return recognise (self, self->flags->data + cycle->first, cycle->n_lines,
      whole, n > 0 ? length / n : self->flywheel.period);
}

/* The lines from the first with vertical sync on. */
static VdacCycle
open_cycle (const VdacFramer *self)
{
  guint first = 0;

  while (
      first < self->flags->len && !(self->flags->data[first] & VDAC_LINE_BROAD))
    first++;
  return (VdacCycle){ .first = first, .n_lines = self->flags->len - first };
}

/* A known raster tells where a frame ends even if no like one follows. */
static gboolean
lock_to_lone_frame (VdacFramer *self)
{
  const VdacCycle cycle = open_cycle (self);
  const VdacRaster *raster =
      cycle.n_lines > 0 ? recognise_cycle (self, &cycle, FALSE) : NULL;
  const guint lead = raster ? vdac_vertical_lead (raster) : 0;

  if (!raster || cycle.first < lead || cycle.n_lines + lead < raster->lines)
    return FALSE;
  lock (self, &cycle, raster);
  return TRUE;
}

/* Takes all the lines for one frame, unless they begin a known raster. */
static void
lock_to_all_lines (VdacFramer *self)
{
  VdacCycle cycle;

  if (self->flags->len > 2 * LEAD_LINES &&
      vdac_vertical_find_cycle (self->flags->data, self->flags->len, &cycle) ==
          VDAC_CYCLE_OPEN &&
      cycle.first == 0 && !recognise_cycle (self, &cycle, FALSE))
    lock (self, &cycle, NULL);
}

/* An odd length that begins like the raster just before is a splice, unless it
 * happens again. */
static void
lock_to_cycle (VdacFramer *self, const VdacCycle *cycle)
{
  const VdacRaster *raster = recognise_cycle (self, cycle, TRUE);
  const VdacCycle start = {
    .first = cycle->first,
    .n_lines = MIN (cycle->n_lines, 2 * LEAD_LINES),
  };

  if (!raster && self->raster && recognise_cycle (self, &start, FALSE)) {
    self->raster = NULL;
    skip_lines (self, cycle->first + cycle->n_lines - LEAD_LINES);
  } else {
    lock (self, cycle, raster);
  }
}

static gboolean
holds_frame (const VdacFramer *self)
{
  return self->pattern->len > 0 && self->starts->len >= self->pattern->len;
}

static gboolean
frame_is_sound (const VdacFramer *self)
{
  return vdac_vertical_matches (
      self->flags->data, self->pattern->data, self->pattern->len);
}

/* How far the samples go beyond the first @n_lines lines, in lines. */
static double
surplus (const VdacFramer *self, guint n_lines)
{
  return ((double) self->store.n_samples - line_start (self, n_lines)) /
      self->flywheel.period;
}

static void
stop_following (VdacFramer *self)
{
  self->following = FALSE;
  forget_lines (self, self->starts->len);
  g_byte_array_set_size (self->pattern, 0);
}

/* Searches again from line @index. Unless the last search gave a frame, that
 * is never the same place. */
static void
lose_lock (VdacFramer *self, guint index)
{
  double position = index > 0 ? line_start (self, index) : 0;

  if (self->n_failures > 0)
    position = MAX (position, (double) self->done + self->flywheel.period);
  if (self->n_failures > MAX_FAILURES)
    position = MAX (position,
        (double) self->done +
            (double) vdac_search_window (self->config.rate_hz) / 8);
  emit_gap (self, position);
  stop_following (self);
}

/* Another signal may have begun a few lines before the strikes did. */
static void
lose_line_sync (VdacFramer *self)
{
  if (self->pattern->len == 0)
    lock_to_lone_frame (self);
  if (holds_frame (self) && frame_is_sound (self))
    emit_frame (self);
  lose_lock (self,
      self->starts->len -
          MIN (self->n_doubtful + LEAD_LINES, self->starts->len));
}

static void
seek_vertical_sync (VdacFramer *self)
{
  const guint n_lines = self->flags->len;
  const gboolean ended = vdac_vertical_sync_ended (self->flags->data, n_lines);
  VdacCycle cycle;

  if (!ended && n_lines % IDLE_LINES != 0)
    return;

  const VdacCycleState state =
      vdac_vertical_find_cycle (self->flags->data, n_lines, &cycle);
  const guint first = state == VDAC_CYCLE_NONE ? n_lines : cycle.first;
  if (state == VDAC_CYCLE_WHOLE && ended)
    lock_to_cycle (self, &cycle);
  else if (first > LEAD_LINES && (ended || state == VDAC_CYCLE_NONE) &&
      !lock_to_lone_frame (self))
    skip_lines (self, first - LEAD_LINES);
}

static void
read_line (VdacFramer *self)
{
  const VdacSignal signal = vdac_store_signal (&self->store);
  double start;
  const guint8 flags = vdac_flywheel_step (&self->flywheel, &signal, &start);

  g_array_append_val (self->starts, start);
  g_byte_array_append (self->flags, &flags, 1);

  /* Pulses in the middle of every line mean twice the line rate. */
  if ((flags & VDAC_LINE_COASTED) || flags == VDAC_LINE_MIDDLE_PULSE)
    self->strikes += 2;
  else if (self->strikes > 0)
    self->strikes--;
  self->n_doubtful = self->strikes > 0 ? self->n_doubtful + 1 : 0;

  if (self->strikes > MAX_STRIKES)
    lose_line_sync (self);
  else if (self->starts->len > MAX_LINES || start > MAX_SAMPLES)
    lose_lock (self, self->starts->len);
  else if (self->pattern->len == 0)
    seek_vertical_sync (self);
}

static void
search (VdacFramer *self, gsize n_samples)
{
  const VdacSignal signal = vdac_store_signal (&self->store);
  const gsize window = vdac_search_window (self->config.rate_hz);
  VdacFlywheel found;

  if (!vdac_search_line_sync (&signal, self->config.rate_hz, self->done,
          self->done + n_samples, &found)) {
    emit_gap (self, (double) (self->done + MIN (n_samples, window / 2)));
    return;
  }

  /* A part of a line is no lack of sync, and less than a pulse is the delay of
   * a filter, which stays with the frame. */
  const double lead = found.next - (double) self->done;
  self->flywheel = found;
  self->following = lead < 2 * found.period;
  if (lead > FINAL_SHORTFALL * found.period)
    emit_gap (self, found.next);
  self->following = TRUE;
  self->strikes = self->n_doubtful = 0;
  self->n_failures++;
}

/* Does one thing, if there are samples enough. A frame needs @margin lines
 * after it. */
static gboolean
step (VdacFramer *self, double margin, gboolean final)
{
  const gsize n_waiting = self->store.n_samples - self->done;
  const gsize window = vdac_search_window (self->config.rate_hz);

  if (!self->following) {
    if (n_waiting < (final ? 1 : window))
      return FALSE;
    search (self, MIN (n_waiting, window));
  } else if (holds_frame (self)) {
    if (surplus (self, self->pattern->len) < margin)
      return FALSE;
    if (frame_is_sound (self))
      emit_frame (self);
    else
      lose_lock (self, 0);
  } else {
    if (surplus (self, self->starts->len) < VDAC_LINE_NEEDED)
      return FALSE;
    read_line (self);
  }
  return TRUE;
}

static void
run (VdacFramer *self, double margin, gboolean final)
{
  while (step (self, margin, final))
    continue;
}

static gboolean
ends_with_line (const VdacFramer *self, double tolerance)
{
  return self->following &&
      fabs (surplus (self, self->starts->len)) <=
      MAX (tolerance, 1 / self->flywheel.period);
}

static gboolean
brings_whole_frame (const VdacFramer *self, gsize n_samples)
{
  return self->pattern->len > 0 && self->done == self->store.n_samples &&
      (double) n_samples > (self->pattern->len - 1) * self->flywheel.period;
}

gboolean
vdac_framer_push (VdacFramer *self, gconstpointer samples, gsize n_samples)
{
  const gsize sample_bytes = self->store.channels * sizeof (float);

  if (self->config.in_place && brings_whole_frame (self, n_samples)) {
    keep_from (self, self->done);
    vdac_store_borrow (&self->store, samples);
  }
  for (gsize i = 0; i < n_samples; i += SLICE) {
    vdac_store_append (&self->store,
        (const guint8 *) samples + i * sample_bytes,
        MIN (SLICE, n_samples - i));
    run (self, 1, FALSE);
  }
  if (self->config.eager && ends_with_line (self, EAGER_SHORTFALL)) {
    if (self->pattern->len == 0)
      lock_to_lone_frame (self);
    run (self, -MAX (EAGER_SHORTFALL, 1 / self->flywheel.period), FALSE);
  }
  vdac_store_give_back (&self->store);
  return TRUE;
}

gboolean
vdac_framer_drain (VdacFramer *self)
{
  run (self, -FINAL_SHORTFALL, TRUE);
  if (self->following && self->pattern->len == 0) {
    if (!lock_to_lone_frame (self) && ends_with_line (self, FINAL_SHORTFALL) &&
        (self->follows || self->store.offset + self->done == 0))
      lock_to_all_lines (self);
    run (self, -FINAL_SHORTFALL, TRUE);
  }
  emit_gap (self, (double) self->store.n_samples);
  vdac_framer_reset (self);
  return TRUE;
}

void
vdac_framer_reset (VdacFramer *self)
{
  stop_following (self);
  vdac_store_reset (&self->store);
  self->done = 0;
  self->last_frame_end = 0;
  self->raster = NULL;
  self->follows = FALSE;
  self->n_failures = 0;
}

VdacFramer *
vdac_framer_new (const VdacFramerConfig *config)
{
  g_return_val_if_fail (config->rate_hz > 0, NULL);
  g_return_val_if_fail (config->channels == 1 || config->channels == 3, NULL);

  VdacFramer *self = g_new0 (VdacFramer, 1);
  self->config = *config;
  self->config.standard = g_intern_string (config->standard);
  if (config->custom) {
    self->custom = *config->custom;
    self->config.custom = &self->custom;
  }
  vdac_store_init (&self->store, config->channels);
  self->starts = g_array_new (FALSE, FALSE, sizeof (double));
  self->flags = g_byte_array_new ();
  self->pattern = g_byte_array_new ();
  return self;
}

void
vdac_framer_free (VdacFramer *self)
{
  vdac_store_clear (&self->store);
  g_array_unref (self->starts);
  g_byte_array_unref (self->flags);
  g_byte_array_unref (self->pattern);
  g_free (self);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Drives the separator's stages:
 *
 *   store      holds the samples
 *   search     finds line sync, from trains of dips and their shapes
 *   trap       takes a tone out of what the search and the lines read
 *   lines      reads each line as it arrives, with flywheel and vertical
 *   hold       cuts frames from the lines, with falsesync and recognise
 *   handover   gives them out, measured by assemble, or joined by stitch
 *
 * When line sync is lost, the search starts again among the samples held. */

#include "receiver/handover.h"

#include "raster/modeline.h"
#include "receiver/extremes.h"

#include <math.h>

/* A frame is given up beyond either. The second holds 1080p23.98 at 16 samples
 * a pixel. */
#define MAX_LINES (VDAC_MAX_RASTER_SIZE + 256)
#define MAX_SAMPLES (1 << 26)

/* Longer than any frame, unless the lines are slower than any television's. */
#define PARTIAL_SECONDS 0.05
#define LOWEST_LINE_RATE_HZ 10e3
/* Lines without vertical sync are handed over so many at a time. */
#define IDLE_LINES 128
/* Fewer lines than this, and then none, were no line sync. */
#define MIN_LINES 40
/* So many of a record's first lines may be unread, as before a head switch. */
#define MAX_LEAD_LINES 96

/* After so many searches in vain, the next are this far apart. No frame is as
 * short, and the lines that were passed over are followed back. */
#define EAGER_SEARCHES 8
#define IDLE_STRIDE_SECONDS 0.008

/* How much of its last line a frame may lack, for the delay of a filter. */
#define EAGER_SHORTFALL 0.005

/* How far the samples go beyond the lines that have been read, in lines. */
static double
surplus (const VdacFramer *self)
{
  return ((double) self->store.n_samples - self->lines.sync.flywheel.next) /
      period (self);
}

static void
cut_frames (VdacFramer *self)
{
  VdacCut cut;

  while (self->following && !self->lacks_memory &&
      vdac_hold_cut (&self->hold, &self->lines, &cut))
    vdac_hand_over_frame (self, &cut);
}

static gboolean
cut_last_frame (VdacFramer *self, guint n_lines, VdacEnd end)
{
  VdacCut cut;

  if (!self->following ||
      !vdac_hold_cut_at_end (&self->hold, &self->lines, n_lines, end, &cut))
    return FALSE;
  vdac_hand_over_frame (self, &cut);
  return TRUE;
}

/* Searches again from a little before the trouble began, since another signal
 * may have begun there. Unless the last search gave a frame, that is never the
 * same place. */
static void
lose_line_sync (VdacFramer *self)
{
  const guint n_doubtful = MIN (self->lines.n_doubtful, n_lines_read (self));

  cut_last_frame (self, n_lines_read (self) - n_doubtful, VDAC_END_OF_LINES);

  const guint n_good = n_lines_read (self) -
      MIN (n_doubtful + VDAC_LEAD_LINES, n_lines_read (self));
  double position = n_good > 0 ? vdac_lines_0h (&self->lines, n_good) : 0;
  if (self->n_failures > 0)
    position = MAX (position, (double) self->done + period (self));
  if (self->n_failures > VDAC_MAX_FAILURES)
    position = MAX (position,
        (double) self->done +
            (double) vdac_search_window (self->config.rate_hz) / 8);

  if (self->lines.sync.doubtful ||
      (self->n_failures > VDAC_MAX_FAILURES && n_good < MIN_LINES))
    vdac_hand_over_gap (self, VDAC_GAP_NO_SYNC, position);
  else
    vdac_hand_over_lines (self, position);
  self->is_record &= self->n_failures <= VDAC_MAX_FAILURES;
  vdac_framer_stop_following (self);
  vdac_framer_drop_samples (self);
}

/* How many lines may pass without a frame. */
static double
patience (const VdacFramer *self)
{
  const double line_rate_hz = self->config.rate_hz / period (self);
  const VdacFieldSync *sync = vdac_lines_sync (&self->lines, 0);
  const double most = MIN (MAX_LINES, MAX_SAMPLES / period (self));
  const double usual =
      MAX (PARTIAL_SECONDS * line_rate_hz, 3 * self->hold.last.n_lines);

  if (sync)
    return sync->start +
        (self->hold.last.n_lines > 0 ? MIN (usual, most) : most);
  return line_rate_hz < LOWEST_LINE_RATE_HZ ? most : MIN (usual, most);
}

/* Lets go of lines that can be in no frame. */
static void
idle (VdacFramer *self)
{
  const guint n_lines = n_lines_read (self);
  const guint n_past =
      n_lines - MIN (self->lines.n_in_sync + VDAC_LEAD_LINES, n_lines);

  if (n_past > patience (self)) {
    vdac_hand_over_lines (self, vdac_lines_0h (&self->lines, n_past));
    vdac_hand_over_partial (self, n_past);
    self->lines.sync.doubtful = FALSE;
    vdac_framer_forget_lines (self, n_past);
  } else if (n_lines % IDLE_LINES == 0 && self->lines.syncs->len == 0 &&
      self->lines.n_doubtful < VDAC_LEAD_LINES && !self->lines.sync.doubtful) {
    vdac_hand_over_lines (self,
        vdac_lines_0h (&self->lines, n_past - MIN (n_past, VDAC_LEAD_LINES)));
  }
}

static void
read_line (VdacFramer *self)
{
  const VdacSignal signal = vdac_trap_signal (&self->trap, &self->store);

  if (self->hold.last.raster && n_lines_read (self) > 0 &&
      !self->config.skip_picture_levels)
    vdac_previews_add (self->previews, &self->store, self->hold.last.raster,
        vdac_lines_0h (&self->lines, n_lines_read (self) - 1), period (self));
  switch (vdac_lines_read (&self->lines, &signal)) {
    case VDAC_READ_LINE:
      idle (self);
      break;
    case VDAC_READ_VERTICAL_SYNC:
      cut_frames (self);
      break;
    case VDAC_READ_LOST:
      lose_line_sync (self);
      break;
  }
}

static void
start_following (VdacFramer *self, const VdacLineSync *sync)
{
  const VdacSignal signal = vdac_trap_signal (&self->trap, &self->store);
  const double start = sync->flywheel.next;
  const double lead = (start - (double) self->done) / sync->flywheel.period;

  /* A part of a line is no lack of sync, and less than a pulse is the delay of
   * a filter, which stays with the frame. */
  if (lead >= (self->is_record ? MAX_LEAD_LINES : 2))
    vdac_hand_over_gap (self, VDAC_GAP_NO_SYNC, start);
  else if (lead > VDAC_FINAL_SHORTFALL)
    vdac_hand_over_lines (self, start);
  vdac_lines_start (&self->lines, &signal, sync);
  self->is_record &= lead < MAX_LEAD_LINES;
  self->hold.begins_stream = self->store.offset + self->done == 0;
  self->following = TRUE;
  self->n_failures++;
}

/* A search sees only sync that is there early in its window. So it moves on by
 * half a window, and keeps back enough for the lines that it passed over. */
static gboolean
search (VdacFramer *self, gboolean final)
{
  const gsize n_samples = self->store.n_samples;
  const gsize window = vdac_search_window (self->config.rate_hz);
  const gsize from = MAX (self->done, self->searched);
  const VdacSearch where = {
    .rate_hz = self->config.rate_hz,
    .from = from,
    .to = MIN (from + window, n_samples),
    .earliest = self->done,
    .is_all = final && self->store.offset + from == 0,
  };
  VdacLineSync sync;

  if (from >= n_samples || (!final && where.to - from < window))
    return FALSE;
  if (vdac_trap_search (&self->trap, &self->store, &where, &sync)) {
    start_following (self, &sync);
  } else {
    const double stride_s =
        ++self->n_misses > EAGER_SEARCHES ? IDLE_STRIDE_SECONDS : 0;

    self->searched =
        from + MAX (window / 2, (gsize) (stride_s * self->config.rate_hz));
    vdac_hand_over_gap (
        self, VDAC_GAP_NO_SYNC, (double) from - (double) window / 4);
    self->is_record &= from == 0;
    vdac_framer_drop_samples (self);
  }
  return TRUE;
}

static void
run (VdacFramer *self, gboolean final)
{
  while (!self->lacks_memory) {
    if (self->following) {
      if (surplus (self) <
          (final ? 1 - VDAC_FINAL_SHORTFALL : VDAC_LINE_NEEDED))
        return;
      read_line (self);
    } else if (!search (self, final)) {
      return;
    }
  }
}

static gboolean
ends_with_line (const VdacFramer *self, double tolerance)
{
  return self->following &&
      fabs (surplus (self)) <= MAX (tolerance, 1 / period (self));
}

static gboolean
brings_whole_frame (const VdacFramer *self, gsize n_samples)
{
  return self->following && self->hold.follows &&
      self->done == self->store.n_samples &&
      (double) n_samples > (self->hold.last.n_lines - 1.0) * period (self);
}

static gboolean
had_memory (VdacFramer *self)
{
  if (!self->lacks_memory)
    return TRUE;
  vdac_store_clear (&self->store);
  vdac_framer_reset (self);
  return FALSE;
}

gboolean
vdac_framer_push (VdacFramer *self, gconstpointer samples, gsize n_samples)
{
  const gsize sample_bytes = self->store.channels * sizeof (float);

  if (self->config.in_place) {
    if (brings_whole_frame (self, n_samples))
      vdac_framer_keep_from (self, self->done);
    vdac_store_borrow (&self->store, samples);
  }
  for (gsize i = 0; i < n_samples && !self->lacks_memory;
       i += VDAC_STORE_SLICE) {
    self->lacks_memory = !vdac_store_append (&self->store,
        (const guint8 *) samples + i * sample_bytes,
        MIN (VDAC_STORE_SLICE, n_samples - i));
    run (self, FALSE);
  }
  /* A short push ends with a line too often to say where a frame does. */
  if (self->config.eager && !self->lacks_memory &&
      ends_with_line (self, EAGER_SHORTFALL) &&
      (double) n_samples > 0.9 * n_lines_read (self) * period (self))
    cut_last_frame (self, n_lines_read (self), VDAC_END_OF_PUSH);
  if (!self->lacks_memory)
    self->lacks_memory = !vdac_store_give_back (&self->store);
  return had_memory (self);
}

static void
finish_lines (VdacFramer *self)
{
  const VdacSignal signal = vdac_trap_signal (&self->trap, &self->store);

  if (vdac_lines_finish (&self->lines, &signal))
    cut_frames (self);
  if (surplus (self) < -VDAC_FINAL_SHORTFALL && n_lines_read (self) > 0)
    vdac_lines_drop_last (&self->lines);
  cut_last_frame (self, n_lines_read (self),
      ends_with_line (self, VDAC_FINAL_SHORTFALL) ? VDAC_END_OF_STREAM
                                                  : VDAC_END_OF_LINES);
}

gboolean
vdac_framer_drain (VdacFramer *self)
{
  run (self, TRUE);
  if (self->following && !self->lacks_memory)
    finish_lines (self);

  if (self->following &&
      (vdac_framer_has_line_sync (self) || self->hold.follows))
    vdac_hand_over_lines (self, (double) self->store.n_samples);
  else
    vdac_hand_over_gap (self, VDAC_GAP_NO_SYNC, (double) self->store.n_samples);
  if (self->following && self->last_frame_end == 0 && !self->lacks_memory)
    vdac_hand_over_record (self);

  const gboolean complete = had_memory (self);
  vdac_framer_reset (self);
  return complete;
}

void
vdac_framer_reset (VdacFramer *self)
{
  vdac_framer_stop_following (self);
  vdac_store_reset (&self->store);
  self->done = 0;
  self->last_frame_end = 0;
  self->n_failures = self->n_misses = self->trap.n_tries = 0;
  self->hold.follows = FALSE;
  self->is_record = TRUE;
  self->lacks_memory = FALSE;
}

VdacFramer *
vdac_framer_new (const VdacFramerConfig *config)
{
  g_return_val_if_fail (config->rate_hz > 0, NULL);
  g_return_val_if_fail (
      config->channels >= 1 && config->channels <= VDAC_MAX_CHANNELS, NULL);

  VdacFramer *self = g_new0 (VdacFramer, 1);
  self->config = *config;
  self->config.standard = g_intern_string (config->standard);
  if (config->custom) {
    self->custom = *config->custom;
    self->config.custom = &self->custom;
  }
  self->hold = (VdacHold){
    .rate_hz = config->rate_hz,
    .standard = self->config.standard,
    .custom = self->config.custom,
  };
  vdac_store_init (&self->store, config->channels);
  vdac_trap_init (&self->trap);
  vdac_lines_init (&self->lines);
  self->previews = vdac_previews_new ();
  vdac_framer_reset (self);
  return self;
}

void
vdac_framer_free (VdacFramer *self)
{
  vdac_store_clear (&self->store);
  vdac_trap_clear (&self->trap);
  vdac_lines_clear (&self->lines);
  g_array_unref (self->previews);
  g_free (self);
}

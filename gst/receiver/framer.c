/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A search finds line sync, the lines are read as they arrive, and the vertical
 * hold cuts frames from them. When line sync is lost, the search starts again
 * among the samples still held.
 *
 * Positions count from the start of the store. */

#include "receiver/framer.h"

#include "raster/modeline.h"
#include "receiver/assemble.h"
#include "receiver/extremes.h"
#include "receiver/stitch.h"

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
  VdacLines lines;
  VdacHold hold;
  GArray *previews;   /* of the lines */
  gboolean following; /* else it searches, and `lines` is stale */

  gsize done; /* samples before this one have been handed over */
  gsize
      searched; /* and those from there to this one had no sync of their own */
  guint64 last_frame_end; /* in the stream; 0 before the first */
  guint n_failures;       /* searches that led to no frame, in a row */
  /* The stream has had line sync throughout, but no frame, and is all held. */
  gboolean is_record;
  gboolean lacks_memory;
};

static double
period (const VdacFramer *self)
{
  return self->lines.sync.flywheel.period;
}

static guint
n_lines_read (const VdacFramer *self)
{
  return vdac_lines_count (&self->lines);
}

/* How far the samples go beyond the lines that have been read, in lines. */
static double
surplus (const VdacFramer *self)
{
  return ((double) self->store.n_samples - self->lines.sync.flywheel.next) /
      period (self);
}

/* Drops the samples before @first, which have been handed over. */
static void
keep_from (VdacFramer *self, gsize first)
{
  vdac_store_drop (&self->store, first);
  vdac_lines_shift (&self->lines, first);
  self->done -= first;
  self->searched -= MIN (first, self->searched);
}

/* Keeps the lines that are held, and a margin. */
static void
drop_samples (VdacFramer *self)
{
  const double first = self->following
      ? MIN ((double) self->done, vdac_lines_0h (&self->lines, 0)) -
          period (self) - 1
      : (double) self->done -
          (double) vdac_search_window (self->config.rate_hz) / 32;

  if (!self->is_record && first > 0)
    keep_from (self, (gsize) first);
}

static VdacGapKind
gap_kind (const VdacFramer *self, double end)
{
  return self->n_failures > MAX_FAILURES ||
          (double) (self->store.offset - self->last_frame_end +
              (guint64) MAX (end, 0)) > PATIENCE_SECONDS * self->config.rate_hz
      ? VDAC_GAP_NO_VERTICAL_SYNC
      : VDAC_GAP_PARTIAL_FRAME;
}

static void
emit_gap_of (VdacFramer *self, VdacGapKind kind, double position)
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

/* Of samples with line sync. */
static void
emit_gap (VdacFramer *self, double position)
{
  emit_gap_of (
      self, gap_kind (self, MAX (position, (double) self->done)), position);
}

static gboolean
assemble (VdacFramer *self, VdacAssembly *assembly, const VdacCut *cut,
    gboolean partial)
{
  const VdacParts parts = { &self->config, &self->store, &self->lines,
    &self->hold, self->previews };

  self->lacks_memory |= !vdac_assemble (assembly, &parts, cut, partial);
  return !self->lacks_memory;
}

static void
forget_lines (VdacFramer *self, guint n_lines)
{
  vdac_lines_forget (&self->lines, n_lines);
  g_array_set_size (self->previews, 0);
  self->hold.begins_stream = self->is_record = FALSE;
  drop_samples (self);
}

static void
stop_following (VdacFramer *self)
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

  emit_gap (self, end);
  self->hold.follows = stitch (self, cut,
      vdac_lines_0h (&self->lines, cut->n_lines) - first, end - first);
  forget_lines (self, n_lines);
}

static void
emit_frame (VdacFramer *self, const VdacCut *cut)
{
  g_auto (VdacAssembly) assembly = { 0 };

  if (cut->first < 0) {
    emit_headless_frame (self, cut);
    return;
  }

  const double start = vdac_lines_0h (&self->lines, cut->first);
  if (start > (double) self->done + FINAL_SHORTFALL * period (self))
    emit_gap (self, start);
  if (!assemble (self, &assembly, cut, FALSE))
    return;
  assembly.frame.follows = self->hold.follows;
  self->config.on_frame (&assembly.frame, self->config.user_data);

  vdac_hold_note (&self->hold, &self->lines, cut);
  self->hold.follows = TRUE;
  self->lines.sync.flywheel.width = assembly.frame.sync_samples;
  self->lines.sync.doubtful = FALSE;
  self->n_failures = 0;
  self->done = MAX (self->done, assembly.end);
  self->last_frame_end = self->store.offset + self->done;
  forget_lines (self, cut->first + cut->n_lines);
  if (cut->is_last)
    stop_following (self);
}

static void
emit_partial (VdacFramer *self, guint n_lines)
{
  g_auto (VdacAssembly) assembly = { 0 };
  const VdacCut cut = { .n_lines = n_lines };

  if (self->config.on_partial && n_lines >= 2 &&
      assemble (self, &assembly, &cut, TRUE))
    self->config.on_partial (&assembly.frame, self->config.user_data);
}

static void
cut_frames (VdacFramer *self)
{
  VdacCut cut;

  while (self->following && !self->lacks_memory &&
      vdac_hold_cut (&self->hold, &self->lines, &cut))
    emit_frame (self, &cut);
}

static gboolean
cut_last_frame (VdacFramer *self, guint n_lines, VdacEnd end)
{
  VdacCut cut;

  if (!self->following ||
      !vdac_hold_cut_at_end (&self->hold, &self->lines, n_lines, end, &cut))
    return FALSE;
  emit_frame (self, &cut);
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
  if (self->n_failures > MAX_FAILURES)
    position = MAX (position,
        (double) self->done +
            (double) vdac_search_window (self->config.rate_hz) / 8);

  if (self->lines.sync.doubtful ||
      (self->n_failures > MAX_FAILURES && n_good < MIN_LINES))
    emit_gap_of (self, VDAC_GAP_NO_SYNC, position);
  else
    emit_gap (self, position);
  self->is_record &= self->n_failures <= MAX_FAILURES;
  stop_following (self);
  drop_samples (self);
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
    emit_gap (self, vdac_lines_0h (&self->lines, n_past));
    emit_partial (self, n_past);
    self->lines.sync.doubtful = FALSE;
    forget_lines (self, n_past);
  } else if (n_lines % IDLE_LINES == 0 && self->lines.syncs->len == 0 &&
      self->lines.n_doubtful < VDAC_LEAD_LINES && !self->lines.sync.doubtful) {
    emit_gap (self,
        vdac_lines_0h (&self->lines, n_past - MIN (n_past, VDAC_LEAD_LINES)));
  }
}

static void
read_line (VdacFramer *self)
{
  const VdacSignal signal = vdac_store_signal (&self->store);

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
  const VdacSignal signal = vdac_store_signal (&self->store);
  const double start = sync->flywheel.next;
  const double lead = (start - (double) self->done) / sync->flywheel.period;

  /* A part of a line is no lack of sync, and less than a pulse is the delay of
   * a filter, which stays with the frame. */
  if (lead > FINAL_SHORTFALL)
    emit_gap_of (self,
        lead < 2 || (self->is_record && lead < MAX_LEAD_LINES)
            ? gap_kind (self, start)
            : VDAC_GAP_NO_SYNC,
        start);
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
  const VdacSignal signal = vdac_store_signal (&self->store);
  const gsize window = vdac_search_window (self->config.rate_hz);
  const gsize from = MAX (self->done, self->searched);
  const VdacSearch where = {
    .rate_hz = self->config.rate_hz,
    .from = from,
    .to = MIN (from + window, signal.n_samples),
    .earliest = self->done,
    .is_all = final && self->store.offset + from == 0,
  };
  VdacLineSync sync;

  if (from >= signal.n_samples || (!final && where.to - from < window))
    return FALSE;
  if (vdac_search_line_sync (&signal, &where, &sync)) {
    start_following (self, &sync);
  } else {
    self->searched = from + window / 2;
    emit_gap_of (self, VDAC_GAP_NO_SYNC, (double) from - (double) window / 4);
    self->is_record &= from == 0;
    drop_samples (self);
  }
  return TRUE;
}

static void
run (VdacFramer *self, gboolean final)
{
  while (!self->lacks_memory) {
    if (self->following) {
      if (surplus (self) < (final ? 1 - FINAL_SHORTFALL : VDAC_LINE_NEEDED))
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
      keep_from (self, self->done);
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

/* A picture's blanking or stripe stops in vertical blanking, as sync does not.
 */
static gboolean
is_line_sync (const VdacFramer *self)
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

/* The stream gave no frame. It may hold one in two parts; else it is partial.
 */
static void
emit_record (VdacFramer *self)
{
  g_auto (VdacAssembly) assembly = { 0 };
  const VdacCut cut = { .n_lines = n_lines_read (self) };
  const VdacFrame *frame = &assembly.frame;

  if (cut.n_lines < 2 || !assemble (self, &assembly, &cut, TRUE) ||
      (self->is_record &&
          (stitch_record (self, frame, TRUE) ||
              stitch_record (self, frame, FALSE))))
    return;
  if (self->config.on_partial && is_line_sync (self))
    self->config.on_partial (frame, self->config.user_data);
}

static void
finish_lines (VdacFramer *self)
{
  const VdacSignal signal = vdac_store_signal (&self->store);

  if (vdac_lines_finish (&self->lines, &signal))
    cut_frames (self);
  if (surplus (self) < -FINAL_SHORTFALL && n_lines_read (self) > 0)
    vdac_lines_drop_last (&self->lines);
  cut_last_frame (self, n_lines_read (self),
      ends_with_line (self, FINAL_SHORTFALL) ? VDAC_END_OF_STREAM
                                             : VDAC_END_OF_LINES);
}

gboolean
vdac_framer_drain (VdacFramer *self)
{
  run (self, TRUE);
  if (self->following && !self->lacks_memory)
    finish_lines (self);

  if (self->following && (is_line_sync (self) || self->hold.follows))
    emit_gap (self, (double) self->store.n_samples);
  else
    emit_gap_of (self, VDAC_GAP_NO_SYNC, (double) self->store.n_samples);
  if (self->following && self->last_frame_end == 0 && !self->lacks_memory)
    emit_record (self);

  const gboolean complete = had_memory (self);
  vdac_framer_reset (self);
  return complete;
}

void
vdac_framer_reset (VdacFramer *self)
{
  stop_following (self);
  vdac_store_reset (&self->store);
  self->done = 0;
  self->last_frame_end = 0;
  self->n_failures = 0;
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
  vdac_lines_init (&self->lines);
  self->previews = vdac_previews_new ();
  vdac_framer_reset (self);
  return self;
}

void
vdac_framer_free (VdacFramer *self)
{
  vdac_store_clear (&self->store);
  vdac_lines_clear (&self->lines);
  g_array_unref (self->previews);
  g_free (self);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/assemble.h"

#include "receiver/measure.h"
#include "receiver/timing.h"
#include "receiver/vertical.h"

#include <math.h>

void
vdac_assembly_clear (VdacAssembly *self)
{
  g_free (self->starts);
  g_free (self->edges);
  g_free (self->flags);
  g_free (self->clamps);
  g_free (self->turned);
}

static gboolean
allocate (VdacAssembly *self, gsize n_lines)
{
  self->starts = g_try_new (double, n_lines + 1);
  self->edges = g_try_new (double, n_lines);
  self->flags = g_try_new (guint8, n_lines);
  self->clamps = g_try_new (float, (VDAC_N_CHANNELS + 1) * n_lines);
  return self->starts && self->edges && self->flags && self->clamps;
}

static gsize
to_sample (double position, gsize n_samples)
{
  return (gsize) CLAMP (round (position), 0, (double) n_samples);
}

/* Sets the samples and the timing. */
static void
take_lines (VdacAssembly *self, const VdacFramer *framer, const VdacCut *cut)
{
  const VdacStore *store = &framer->store;
  const VdacFlywheel *flywheel = &framer->lines.sync.flywheel;
  const gsize first =
      to_sample (vdac_lines_0h (&framer->lines, cut->first) - flywheel->period,
          store->n_samples - 1);
  VdacFrame *frame = &self->frame;

  for (guint i = 0; i < cut->n_lines; i++) {
    self->edges[i] =
        vdac_lines_0h (&framer->lines, cut->first + i) - (double) first;
    self->flags[i] = framer->lines.flags->data[cut->first + i];
  }
  frame->line_edges = self->edges;
  vdac_measure_timing (
      frame, vdac_flywheel_blur (flywheel), self->flags, self->starts);

  /* A jump may lie between two frames. */
  const guint next = cut->first + cut->n_lines;
  if (next < vdac_lines_count (&framer->lines) &&
      (framer->lines.flags->data[next] & VDAC_LINE_JUMP)) {
    const double jump = vdac_lines_0h (&framer->lines, next) - (double) first -
        self->starts[cut->n_lines];
    self->starts[cut->n_lines] += jump;
    if (fabs (jump) > fabs (frame->jump_samples))
      frame->jump_samples = jump;
  }

  /* The fit may have moved the ends further out than the lines were. */
  const double slack = VDAC_FINAL_SHORTFALL * frame->line_samples;
  self->starts[0] = MAX (self->starts[0], -slack);
  self->starts[cut->n_lines] = MIN (
      self->starts[cut->n_lines], (double) (store->n_samples - first) + slack);

  const double end = (double) first + self->starts[cut->n_lines];
  self->end = to_sample (end, store->n_samples);
  frame->samples = store->samples + first * store->channels;
  frame->offset = store->offset + first;
  frame->n_samples =
      MAX (to_sample (end + flywheel->period, store->n_samples), first + 1) -
      first;
  frame->n_repaired = vdac_store_count_repairs (store,
      to_sample ((double) first + self->starts[0], self->end), self->end);
}

static gboolean
turn_over (VdacAssembly *self)
{
  VdacFrame *frame = &self->frame;
  const guint n_video = vdac_video_channels (frame->channels);
  const gsize n_values = frame->n_samples * frame->channels;

  self->turned = g_try_new (float, n_values);
  if (!self->turned)
    return FALSE;
  for (gsize i = 0; i < n_values; i++)
    self->turned[i] = -frame->samples[i];
  for (guint c = n_video; c < frame->channels; c++) {
    for (gsize i = c; i < n_values; i += frame->channels)
      self->turned[i] = frame->samples[i];
  }
  frame->samples = self->turned;
  frame->previews = NULL;
  return TRUE;
}

static void
take_vertical_syncs (VdacFrame *frame, const VdacLines *lines, int first)
{
  const guint most = frame->interlaced || frame->partial ? 2 : 1;

  for (guint i = 0; i < MIN (lines->syncs->len, most); i++) {
    const VdacFieldSync *sync = vdac_lines_sync (lines, i);
    if (frame->partial && (sync->cut || sync->start <= 0))
      continue;
    frame->vertical_syncs[frame->n_vertical_syncs++] =
        (VdacVerticalSync){ sync->start - first, sync->length };
    frame->serration = MAX (frame->serration, sync->serration);
    frame->equalised |= sync->equalised;
  }
}

/* Only the whole frame's rate tells 60 from 59.94. */
static const VdacRaster *
review_raster (const VdacFrame *frame, VdacClues clues, const VdacCut *cut)
{
  clues.line_rate_hz = vdac_frame_line_rate_hz (frame);
  clues.n_lines = frame->n_lines;
  clues.interlaced = frame->interlaced;

  const VdacRaster *raster = vdac_recognise (&clues, NULL);
  return raster &&
          (int) vdac_vertical_lead (raster) ==
              vdac_field_sync_line (&clues.sync) - cut->first
      ? raster
      : NULL;
}

gboolean
vdac_assemble (VdacAssembly *self, const VdacFramer *framer, const VdacCut *cut,
    gboolean partial)
{
  const VdacLines *lines = &framer->lines;
  const VdacLineSync *sync = &lines->sync;
  const VdacClues clues = vdac_hold_clues (&framer->hold, lines);
  VdacFrame *frame = &self->frame;

  *frame = (VdacFrame){
    .channels = framer->store.channels,
    .rate_hz = framer->config.rate_hz,
    .volts = framer->config.volts,
    .inverted = sync->negated && lines->source == VDAC_SYNC_IN_VIDEO,
    .partial = partial,
    .n_lines = cut->n_lines,
    .line_samples = sync->flywheel.period,
    .interlaced = cut->interlaced,
    .sync_source = lines->source,
    .v_wire = lines->v_wire,
    .tri_level = sync->flywheel.tri_level,
    .sync_samples = sync->flywheel.width,
    .previews = framer->config.skip_picture_levels ? NULL : framer->previews,
  };
  if (!allocate (self, cut->n_lines))
    return FALSE;
  take_lines (self, framer, cut);
  if (frame->inverted && !turn_over (self))
    return FALSE;
  take_vertical_syncs (frame, lines, cut->first);
  frame->raster = partial ? NULL : review_raster (frame, clues, cut);
  vdac_measure_sync (frame, sync);
  frame->nearest =
      frame->raster ? frame->raster : vdac_recognise_nearest (&clues, frame);
  if (!framer->config.skip_picture_levels)
    vdac_measure_picture (frame, self->clamps);
  return TRUE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/stitch.h"

#include "receiver/search.h"

#include <math.h>

#define PIECE 65536

/* Any length of an unknown raster would pass for a frame, so one counts only at
 * a television's field rate. */
#define LOWEST_FIELD_RATE_HZ 48
#define HIGHEST_FIELD_RATE_HZ 62

typedef struct
{
  const VdacFramerConfig *config;
  const VdacRecord *record;
  gboolean has_seen_frame;
  VdacStitch result;
} Stitcher;

static gboolean
is_believable (const VdacFrame *frame)
{
  const double field_rate_hz =
      vdac_frame_rate_hz (frame) * (frame->interlaced ? 2 : 1);

  if (frame->interlaced)
    return fabs (2 *
                   (frame->vertical_syncs[1].start -
                       frame->vertical_syncs[0].start) -
               frame->n_lines) < 0.5;
  return frame->raster ||
      (field_rate_hz > LOWEST_FIELD_RATE_HZ &&
          field_rate_hz < HIGHEST_FIELD_RATE_HZ && !frame->equalised);
}

static void
take_frame (const VdacFrame *frame, gpointer data)
{
  Stitcher *self = data;
  VdacFrame stitched = *frame;

  if (!self->has_seen_frame && frame->n_lines == self->record->n_lines &&
      frame->interlaced == self->record->interlaced && is_believable (frame)) {
    stitched.stitched = TRUE;
    stitched.offset %= self->record->n_samples;
    self->config->on_frame (&stitched, self->config->user_data);
    self->result = VDAC_STITCH_DONE;
  }
  self->has_seen_frame = TRUE;
}

static void
ignore_gap (const VdacGap *gap, gpointer data)
{
}

VdacStitch
vdac_stitch (const VdacFramerConfig *config, const VdacRecord *record)
{
  Stitcher self = { .config = config, .record = record };
  VdacFramerConfig inner = *config;

  inner.eager = inner.in_place = FALSE;
  inner.on_frame = take_frame;
  inner.on_gap = ignore_gap;
  inner.on_partial = NULL;
  inner.user_data = &self;

  g_autoptr (VdacFramer) framer = vdac_framer_new (&inner);
  const gsize length =
      3 * record->n_samples + 2 * vdac_search_window (config->rate_hz);
  for (gsize done = 0, n; done < length && !self.has_seen_frame; done += n) {
    const gsize at = (record->start + done) % record->n_samples;
    n = MIN (record->n_samples - at, PIECE);
    if (!vdac_framer_push (framer, record->samples + at * config->channels, n))
      return VDAC_STITCH_NO_MEMORY;
  }
  return self.result;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "found.h"

static void
keep_frame (const VdacFrame *frame, gpointer data)
{
  Found *found = data;
  const double start = (double) frame->offset + frame->line_starts[0];

  fail_unless (found->n_frames < MAX_FRAMES);
  found->starts[found->n_frames] = start;
  found->frames[found->n_frames++] = *frame;
  if (frame->stitched)
    return;
  found->slack = frame->line_samples / 16 + 1;
  assert_near (start, (double) found->position, found->slack);
  found->position =
      frame->offset + (guint64) lround (frame->line_starts[frame->n_lines]);
}

static void
keep_partial (const VdacFrame *frame, gpointer data)
{
  Found *found = data;

  fail_unless (frame->partial);
  found->partial = *frame;
  found->n_partials++;
}

static void
keep_gap (const VdacGap *gap, gpointer data)
{
  Found *found = data;

  assert_near ((double) gap->offset, (double) found->position, found->slack);
  found->position = gap->offset + gap->n_samples;
  found->gaps[gap->kind] += gap->n_samples;
  found->slack = 0;
}

Found
separate_with (const Wave *wave, gsize cut, VdacFramerConfig config)
{
  Found found = { 0 };

  config.rate_hz = wave->rate_hz;
  config.channels = wave->channels;
  config.on_frame = keep_frame;
  config.on_partial = keep_partial;
  config.on_gap = keep_gap;
  config.user_data = &found;
  g_autoptr (VdacFramer) framer = vdac_framer_new (&config);
  for (gsize at = 0; at < wave->n_samples; at += cut) {
    vdac_framer_push (framer, wave->samples + at * wave->channels,
        MIN (cut, wave->n_samples - at));
    found.most_held = MAX (found.most_held, at - MIN (at, found.position));
  }
  found.n_before_drain = found.n_frames;
  vdac_framer_drain (framer);
  assert_near ((double) found.position, (double) wave->n_samples, found.slack);
  return found;
}

Found
separate (const Wave *wave)
{
  return separate_with (wave, 100000, (VdacFramerConfig){ 0 });
}

const char *
nick_of (const VdacFrame *frame)
{
  return frame->raster ? frame->raster->nick : "unknown";
}

void
expect_frames (const Found *found, guint n_frames, const char *nick)
{
  fail_unless_equals_int (found->n_frames, n_frames);
  for (guint i = 0; i < n_frames; i++)
    fail_unless_equals_string (nick_of (&found->frames[i]), nick);
}

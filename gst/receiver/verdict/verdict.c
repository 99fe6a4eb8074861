/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/verdict.h"

#include "receiver/verdict/judges.h"

/* Beyond this, edges and levels are not those that the design made. */
#define ROUGH_DISTORTION 0.08
/* Thin VGA cable has the most resistance for its skin effect. */
#define LOSS_PER_TAIL 7
/* A tail or an echo moves an edge by about its size times this. */
#define SMEAR_S 1e-6

static void
set_porches (
    VdacVerdict *self, const VdacFrame *frame, const VdacExtent *extent)
{
  const double sync = frame->sync_samples;
  const double next_sync = frame->line_samples - (frame->tri_level ? sync : 0);

  self->front_porch_s = MAX (next_sync - extent->right, 0) / frame->rate_hz;
  self->back_porch_s = MAX (extent->left - sync, 0) / frame->rate_hz;
  if (isnan (extent->left))
    self->front_porch_s = self->back_porch_s = NAN;
  self->v_sync_lines = frame->n_vertical_syncs > 0
      ? round (frame->vertical_syncs[0].length * 2) / 2
      : NAN;
  self->v_front_porch = extent->before[0];
  self->v_back_porch = extent->after[0] - self->v_sync_lines;
  if (self->v_back_porch < 0)
    self->v_back_porch = 0;
}

static VdacTrust
trust_in_levels (
    const VdacInquiry *inquiry, const VdacEcho *echo, const VdacHum *hum)
{
  /* A few lines like no raster's may be no video at all. */
  if (inquiry->frame->partial && !inquiry->raster)
    return VDAC_TRUST_NONE;
  if (echo->tail > 0)
    return VDAC_TRUST_LOSSY;
  return echo->size != 0 || vdac_echo_unsized (echo) > 0 ||
          echo->distortion > ROUGH_DISTORTION ||
          echo->creep > 3 * VDAC_LEAST_CREEP ||
          hum->within_line > 0.03 * inquiry->white
      ? VDAC_TRUST_ROUGH
      : VDAC_TRUST_FULL;
}

static void
note_distortion (VdacInquiry *inquiry, const VdacEcho *echo, const VdacHum *hum)
{
  /* The tails of tri-level sync's three edges nearly cancel. */
  const double tail = echo->tail * (inquiry->frame->tri_level ? 4 : 1);

  inquiry->is_distorted = !vdac_inquiry_has_wires (inquiry) &&
      (echo->size != 0 || echo->distortion > ROUGH_DISTORTION ||
          (hum->tone_swing > 0 &&
              hum->within_line > ROUGH_DISTORTION * inquiry->white));
  inquiry->is_mismatched = echo->size != 0 || vdac_echo_unsized (echo) > 0;
  inquiry->cable_loss = LOSS_PER_TAIL * tail;
  inquiry->creeps = echo->creep > VDAC_LEAST_CREEP;
}

/* What is left of @echo beside @hum. Part of a tone's cycle is like a tail. */
static VdacEcho
discount (const VdacInquiry *inquiry, VdacEcho echo, const VdacHum *hum)
{
  if (hum->kind == VDAC_HUM_PICTURE)
    return (VdacEcho){ 0 };
  if (hum->tone_swing > 0 && hum->within_line > echo.tail * inquiry->white)
    echo.tail = 0;
  return echo;
}

/* The mean of several lines shows better than one what follows the picture. */
static void
correct_right (VdacExtent *extent, const VdacEcho *echo)
{
  if (echo->picture_end > extent->right + 1) {
    extent->right = echo->picture_end;
    extent->blur = 0;
  } else if (extent->right > echo->ring.start + 2 &&
      extent->right < echo->ring.end) {
    extent->blur += extent->right - echo->ring.start;
    extent->right = echo->ring.start;
  }
}

/* Sync in the video comes and goes, and is far from its form, as when an echo
 * is half as large. The timing that was measured is then not the design's. */
static gboolean
has_broken_sync (const VdacInquiry *inquiry)
{
  const VdacFrame *frame = inquiry->frame;
  const VdacRaster *raster = inquiry->raster;
  guint8 flags = 0;

  if (vdac_inquiry_has_wires (inquiry) || !raster)
    return FALSE;

  const gboolean lacks_frame =
      frame->partial && frame->n_lines > raster->lines / 2;
  if (lacks_frame && frame->tri_level != raster->tri_level)
    return TRUE;
  if (fabs (frame->sync_samples / inquiry->pixel / raster->sync_width - 1) <
      0.25)
    return FALSE;
  for (guint i = 0; i < frame->n_lines; i++)
    flags |= frame->line_flags[i];
  return flags & VDAC_LINE_COASTED || frame->jump_samples != 0 || lacks_frame;
}

/* Each fault of blanking can pass for another, so all are measured before any
 * is named. */
static void
judge (VdacVerdict *self, VdacInquiry *inquiry)
{
  const VdacBlankLines blank = vdac_blank_lines_find (inquiry);
  const VdacEcho seen = vdac_echo_find (inquiry, &blank);
  const VdacHum hum = vdac_hum_find (inquiry, &blank, &seen);
  const gboolean is_unblanked = hum.kind == VDAC_HUM_PICTURE;
  const VdacEcho echo = discount (inquiry, seen, &hum);
  VdacExtent extent = vdac_extent_find (
      inquiry, hum.within_line + vdac_echo_reach (inquiry, &echo));

  correct_right (&extent, &echo);
  set_porches (self, inquiry->frame, &extent);
  note_distortion (inquiry, &echo, &hum);
  extent.blur +=
      (2 * echo.tail + fabs (echo.size) + vdac_echo_unsized (&echo)) * SMEAR_S *
      inquiry->frame->rate_hz;
  vdac_judge_raster (inquiry);
  vdac_judge_sync (inquiry);
  vdac_judge_widths (inquiry);

  const gboolean porch_is_lit =
      vdac_judge_porches (inquiry, &extent, is_unblanked);
  if (has_broken_sync (inquiry))
    g_ptr_array_set_size (inquiry->causes, 0);
  vdac_judge_levels (inquiry);
  if (!porch_is_lit)
    vdac_judge_gain (inquiry, trust_in_levels (inquiry, &echo, &hum));
  vdac_echo_judge (inquiry, &echo);
  if (!porch_is_lit || is_unblanked)
    vdac_hum_judge (inquiry, &hum);
}

static GStrv
close_sentences (GPtrArray *sentences)
{
  g_ptr_array_add (sentences, NULL);
  return (GStrv) g_ptr_array_free (sentences, FALSE);
}

VdacVerdict *
vdac_verdict_new (const VdacFrame *frame, const VdacContext *context)
{
  VdacVerdict *self = g_new0 (VdacVerdict, 1);
  VdacInquiry inquiry;

  vdac_inquiry_open (&inquiry, frame, context);
  judge (self, &inquiry);

  self->nearest = inquiry.raster ? inquiry.raster : frame->nearest;
  self->clocks_per_line = context->clock_hz > 0
      ? context->clock_hz / vdac_frame_line_rate_hz (frame)
      : NAN;
  self->violations = close_sentences (inquiry.violations);
  self->causes = close_sentences (inquiry.causes);
  return self;
}

void
vdac_verdict_free (VdacVerdict *self)
{
  g_strfreev (self->violations);
  g_strfreev (self->causes);
  g_free (self);
}

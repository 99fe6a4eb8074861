/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/verdict.h"

#include "receiver/verdict/judges.h"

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
}

/* Each fault of blanking can pass for another, so all are measured before any
 * is named. */
static void
judge_video (const VdacInquiry *inquiry, VdacVerdict *self)
{
  const VdacBlankLines blank = vdac_blank_lines_find (inquiry);
  const VdacEcho echo = vdac_echo_find (inquiry, &blank);
  const VdacHum hum = vdac_hum_find (inquiry, &blank, echo.size != 0);
  const VdacExtent extent = vdac_extent_find (
      inquiry, hum.within_line + vdac_echo_reach (inquiry, &echo));
  const gboolean has_echo = echo.size != 0;
  /* A few lines like no raster's may be no video at all. */
  const gboolean is_doubtful = inquiry->frame->partial && !inquiry->raster;
  VdacTrust trust = VDAC_TRUST_FULL;

  set_porches (self, inquiry->frame, &extent);
  vdac_judge_widths (inquiry, has_echo);
  if (vdac_judge_porches (inquiry, &extent, hum.kind == VDAC_HUM_PICTURE) ||
      is_doubtful)
    trust = VDAC_TRUST_NONE;
  else if (has_echo || hum.within_line > 0.03 * inquiry->white)
    trust = VDAC_TRUST_ROUGH;
  vdac_judge_levels (inquiry);
  vdac_judge_gain (inquiry, trust);
  vdac_echo_judge (inquiry, &echo);
  if (trust != VDAC_TRUST_NONE || hum.kind == VDAC_HUM_PICTURE)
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
  vdac_judge_raster (&inquiry);
  vdac_judge_sync (&inquiry);

  judge_video (&inquiry, self);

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

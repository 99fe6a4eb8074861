/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/signal.h"

#include <math.h>

#define WHITE_MV 700.0
#define SYNC_MV 300.0
/* SMPTE 170M divides its volt into 100 and 40 IRE. */
#define NTSC_WHITE_MV (1000.0 * 100 / 140)
#define NTSC_SYNC_MV (1000.0 * 40 / 140)
#define NTSC_LINES 525
#define MOST_SD_LINES 625
/* Of the range from black to white. */
#define LEGAL_TOLERANCE 0.03
#define LINE_WAVER 0.001
#define SYNC_WAVER 0.1

static double
mv_per_unit (const VdacScopeSource *source)
{
  return source->unit == VDAC_UNIT_VOLTS ? 1000 : source->load_ohms;
}

/* Up from about blanking, as blue and red go in most pictures. */
static gboolean
rises_from_black (VdacInterval extent, double white)
{
  return extent.end > 0.1 * white && fabs (extent.start) < 0.15 * extent.end;
}

/* Colour differences swing about blanking and stay within half of white; blue
 * and red do neither. A grey picture has no colour differences, but has blue
 * and red. A picture that shows none of this leaves the verdict at @before. */
static gboolean
looks_like_ypbpr (const VdacInterval *extents, double white, gboolean before)
{
  const VdacInterval g = extents[VDAC_GY];
  const VdacInterval b = extents[VDAC_BPB], r = extents[VDAC_RPR];
  const double ringing = 0.15 * white;
  const gboolean is_grey = g.end > 0.1 * white &&
      MAX (fabs (b.end - g.end), fabs (r.end - g.end)) < 0.02 * white;

  if (MAX (b.end, r.end) > white / 2 + ringing)
    return FALSE;
  if (MIN (b.start, r.start) < -ringing)
    return TRUE;
  if (is_grey || (rises_from_black (b, white) && rises_from_black (r, white)))
    return FALSE;
  return before;
}

static gboolean
choose_ypbpr (const VdacScopeSignal *before, const VdacScopeSignal *now,
    VdacScopeColorspace colorspace, const VdacInterval *extents)
{
  if (colorspace == VDAC_SCOPE_COLORSPACE_AUTO)
    colorspace = now->source.colorspace;
  if (colorspace != VDAC_SCOPE_COLORSPACE_AUTO)
    return colorspace == VDAC_SCOPE_COLORSPACE_YPBPR;
  if (now->source.channels == 1 || !vdac_scope_signal_is_clamped (now))
    return TRUE;

  const gboolean is_vesa =
      now->has_raster && now->raster.family == VDAC_FAMILY_VESA;
  return looks_like_ypbpr (extents, WHITE_MV / mv_per_unit (&now->source),
      vdac_scope_signal_is_clamped (before) ? before->ypbpr : !is_vesa);
}

/* None of the chips has these levels, whatever its sync measures. */
static gboolean
has_ntsc_levels (const VdacScopeSignal *self, const VdacFrame *frame)
{
  const double sync_mv =
      frame->levels[VDAC_GY].sync_amplitude * mv_per_unit (&self->source);

  return !self->source.variant && frame->n_lines == NTSC_LINES &&
      fabs (sync_mv - NTSC_SYNC_MV) < (SYNC_MV - NTSC_SYNC_MV) / 2;
}

static gboolean
same_source (const VdacScopeSource *a, const VdacScopeSource *b)
{
  return a->rate_hz == b->rate_hz && a->channels == b->channels &&
      a->unit == b->unit && a->load_ohms == b->load_ohms &&
      g_strcmp0 (a->variant, b->variant) == 0 &&
      g_strcmp0 (a->standard, b->standard) == 0;
}

static gboolean
same_signal (const VdacScopeSignal *a, const VdacScopeSignal *b)
{
  return same_source (&a->source, &b->source) && a->is_locked == b->is_locked &&
      g_strcmp0 (a->raster.nick, b->raster.nick) == 0 &&
      a->n_lines == b->n_lines && a->n_fields == b->n_fields &&
      a->tri_level == b->tri_level && a->ypbpr == b->ypbpr &&
      a->white_mv == b->white_mv &&
      fabs (a->line_samples / b->line_samples - 1) < LINE_WAVER &&
      fabs (a->sync_samples - b->sync_samples) <= b->sync_samples * SYNC_WAVER;
}

gboolean
vdac_scope_signal_follow (VdacScopeSignal *self, const VdacScopeSource *source,
    VdacScopeColorspace colorspace, const VdacFrame *frame,
    const VdacInterval *extents, gboolean is_locked)
{
  VdacScopeSignal now = {
    .source = *source,
    .is_locked = is_locked,
    .has_raster = frame->raster != NULL,
    .line_samples = frame->line_samples,
    .n_lines = frame->n_lines,
    .n_fields = frame->interlaced ? 2 : 1,
    .tri_level = frame->tri_level,
    .sync_samples = frame->sync_samples,
    .matrix = frame->n_lines > MOST_SD_LINES ? GST_VIDEO_COLOR_MATRIX_BT709
                                             : GST_VIDEO_COLOR_MATRIX_BT601,
  };

  if (frame->raster) {
    now.raster = *frame->raster;
    now.matrix = vdac_raster_matrix (frame->raster);
  }
  const gboolean ntsc = has_ntsc_levels (&now, frame);
  now.white_mv = ntsc ? NTSC_WHITE_MV : WHITE_MV;
  now.sync_mv = ntsc ? NTSC_SYNC_MV : SYNC_MV;
  now.ypbpr = choose_ypbpr (self, &now, colorspace, extents);

  if (same_signal (self, &now))
    return FALSE;
  *self = now;
  return TRUE;
}

double
vdac_scope_signal_mv_per_unit (const VdacScopeSignal *self)
{
  return mv_per_unit (&self->source);
}

double
vdac_scope_signal_scale_per_mv (
    const VdacScopeSignal *self, VdacScopeScale scale)
{
  switch (scale) {
    case VDAC_SCOPE_SCALE_IRE:
      return 100 / self->white_mv;
    case VDAC_SCOPE_SCALE_MA:
      return 1 / self->source.load_ohms;
    default:
      return 1;
  }
}

const char *
vdac_scale_unit (VdacScopeScale scale)
{
  static const char *const units[] = {
    [VDAC_SCOPE_SCALE_MV] = "mV",
    [VDAC_SCOPE_SCALE_IRE] = "IRE",
    [VDAC_SCOPE_SCALE_MA] = "mA",
  };

  return units[scale];
}

gboolean
vdac_scope_signal_is_clamped (const VdacScopeSignal *self)
{
  return self->n_lines > 0 && (self->is_locked || self->has_raster);
}

gboolean
vdac_scope_signal_is_chroma (const VdacScopeSignal *self, guint channel)
{
  return self->ypbpr && channel != VDAC_GY;
}

const char *
vdac_scope_signal_channel_name (const VdacScopeSignal *self, guint channel)
{
  static const char *const numbers[] = { "CH1", "CH2", "CH3" };
  static const char *const gbr[] = { "G", "B", "R" };
  static const char *const ypbpr[] = { "Y", "Pb", "Pr" };

  if (!vdac_scope_signal_is_clamped (self) && !self->source.colorspace)
    return numbers[channel];
  return self->ypbpr ? ypbpr[channel] : gbr[channel];
}

VdacInterval
vdac_scope_signal_nominal_mv (const VdacScopeSignal *self, guint channel)
{
  const double start =
      vdac_scope_signal_is_chroma (self, channel) ? -self->white_mv / 2 : 0;

  return (VdacInterval){ start, start + self->white_mv };
}

VdacInterval
vdac_scope_signal_legal_mv (const VdacScopeSignal *self, guint channel)
{
  const VdacInterval nominal = vdac_scope_signal_nominal_mv (self, channel);
  const double tolerance = self->white_mv * LEGAL_TOLERANCE;

  return (VdacInterval){ nominal.start - tolerance, nominal.end + tolerance };
}

VdacLevels
vdac_scope_signal_levels (const VdacScopeSignal *self, const VdacFrame *frame,
    const VdacInterval *extents, guint channel)
{
  const double mv = vdac_scope_signal_mv_per_unit (self);

  return (VdacLevels){ .blanking = frame->levels[channel].blanking * mv,
    .sync = -frame->levels[channel].sync_amplitude * mv,
    .peak = extents[channel].end * mv,
    .trough = extents[channel].start * mv };
}

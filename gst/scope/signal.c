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
#define SCALE_WAVER 0.01
/* No termination makes sync so many times too large or too small. */
#define FOREIGN_SCALE 3.0
/* How far lines and line rate may be from those of an outline. */
#define OUTLINE_TOLERANCE 0.03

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
    VdacColorspace colorspace, const VdacInterval *extents)
{
  if (colorspace == VDAC_COLORSPACE_AUTO)
    colorspace = now->source.colorspace;
  if (colorspace != VDAC_COLORSPACE_AUTO)
    return colorspace == VDAC_COLORSPACE_YPBPR;
  if (now->n_video == 1 || !vdac_scope_signal_knows_blanking (now))
    return TRUE;

  const gboolean is_vga = now->n_wires > 0 ||
      (now->has_raster && now->raster.family == VDAC_FAMILY_VESA);
  return looks_like_ypbpr (extents, WHITE_MV / now->mv_per_unit,
      vdac_scope_signal_knows_blanking (before) ? before->ypbpr : !is_vga);
}

/* None of the chips has NTSC's levels, whatever its sync measures. */
static void
choose_levels (VdacScopeSignal *self, const VdacFrame *frame)
{
  const double sync = frame->levels[VDAC_GY].sync_amplitude;
  const double mv_per_unit = vdac_scope_source_mv_per_unit (&self->source);
  const double ratio = sync * mv_per_unit / SYNC_MV;
  const gboolean is_foreign = !self->source.variant &&
      (ratio > FOREIGN_SCALE || ratio < 1 / FOREIGN_SCALE);

  self->is_scaled = self->is_locked && self->has_video_sync && sync > 0 &&
      (self->source.lacks_scale || is_foreign);

  const gboolean is_ntsc = !self->source.variant &&
      frame->n_lines == NTSC_LINES &&
      (self->is_scaled ? self->n_video == 1 && frame->interlaced
                       : fabs (sync * mv_per_unit - NTSC_SYNC_MV) <
                  (SYNC_MV - NTSC_SYNC_MV) / 2);
  self->white_mv = is_ntsc ? NTSC_WHITE_MV : WHITE_MV;
  self->sync_mv = is_ntsc ? NTSC_SYNC_MV : SYNC_MV;
  self->mv_per_unit = self->is_scaled ? self->sync_mv / sync : mv_per_unit;
}

static gboolean
is_near (double value, double other, double tolerance)
{
  return fabs (value - other) <= tolerance * fabs (other);
}

static const VdacRaster *
find_outline (const VdacFrame *frame)
{
  const VdacRaster *raster = frame->raster ? frame->raster : frame->nearest;

  return raster && !frame->partial &&
          vdac_raster_has_fields (raster) == frame->interlaced &&
          is_near (frame->n_lines, raster->lines, OUTLINE_TOLERANCE) &&
          is_near (vdac_frame_line_rate_hz (frame),
              vdac_raster_line_rate_hz (raster), OUTLINE_TOLERANCE)
      ? raster
      : NULL;
}

static gboolean
same_source (const VdacScopeSource *a, const VdacScopeSource *b)
{
  return a->rate_hz == b->rate_hz && a->channels == b->channels &&
      a->unit == b->unit && a->load_ohms == b->load_ohms &&
      a->lacks_scale == b->lacks_scale && a->clock_hz == b->clock_hz &&
      g_strcmp0 (a->variant, b->variant) == 0 &&
      g_strcmp0 (a->standard, b->standard) == 0;
}

static gboolean
same_wire (const VdacWire *a, const VdacWire *b)
{
  return fabs (a->idle - b->idle) + fabs (a->active - b->active) <=
      SYNC_WAVER * fabs (b->active - b->idle);
}

static gboolean
same_timing (const VdacScopeSignal *a, const VdacScopeSignal *b)
{
  return a->is_locked == b->is_locked && a->is_partial == b->is_partial &&
      g_strcmp0 (a->raster.nick, b->raster.nick) == 0 &&
      a->outline == b->outline && a->n_fields == b->n_fields &&
      is_near (a->n_lines, b->n_lines, b->is_partial ? SYNC_WAVER : 0) &&
      is_near (a->line_samples, b->line_samples, LINE_WAVER) &&
      is_near (a->sync_samples, b->sync_samples, SYNC_WAVER);
}

static gboolean
same_levels (const VdacScopeSignal *a, const VdacScopeSignal *b)
{
  return a->restore == b->restore && a->is_inverted == b->is_inverted &&
      a->has_video_sync == b->has_video_sync && a->tri_level == b->tri_level &&
      same_wire (&a->wires[0], &b->wires[0]) &&
      same_wire (&a->wires[1], &b->wires[1]) && a->ypbpr == b->ypbpr &&
      a->black_mv == b->black_mv && a->white_mv == b->white_mv &&
      is_near (a->mv_per_unit, b->mv_per_unit, SCALE_WAVER);
}

gboolean
vdac_scope_signal_follow (VdacScopeSignal *self, const VdacScopeSource *source,
    const VdacScopeSettings *settings, const VdacFrame *frame,
    const VdacInterval *extents, gboolean is_locked)
{
  const guint n_video = vdac_video_channels (frame->channels);
  VdacScopeSignal now = {
    .source = *source,
    .restore = settings->restore,
    .is_locked = is_locked,
    .is_partial = frame->partial,
    .is_inverted = frame->inverted,
    .has_raster = frame->raster != NULL,
    .outline = find_outline (frame),
    .line_samples = frame->line_samples,
    .n_lines = frame->n_lines,
    .n_fields = frame->interlaced ? 2 : 1,
    .n_video = n_video,
    .n_wires = frame->channels - n_video,
    .has_video_sync = is_locked ? frame->sync_source == VDAC_SYNC_IN_VIDEO
                                : frame->channels == n_video,
    .tri_level = frame->tri_level,
    .sync_samples = frame->sync_samples,
    .wires = { frame->h_wire, frame->v_wire },
    .matrix = frame->n_lines > MOST_SD_LINES ? GST_VIDEO_COLOR_MATRIX_BT709
                                             : GST_VIDEO_COLOR_MATRIX_BT601,
  };

  if (frame->raster) {
    now.raster = *frame->raster;
    now.matrix = vdac_raster_matrix (frame->raster);
  } else if (frame->partial && frame->nearest) {
    now.matrix = vdac_raster_matrix (frame->nearest);
  }
  choose_levels (&now, frame);
  now.black_mv = now.white_mv * settings->setup_ire / 100;
  now.ypbpr = choose_ypbpr (self, &now, settings->colorspace, extents);

  if (same_source (&self->source, source) && same_timing (self, &now) &&
      same_levels (self, &now))
    return FALSE;
  *self = now;
  return TRUE;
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
vdac_scope_signal_knows_blanking (const VdacScopeSignal *self)
{
  return self->is_locked || self->has_raster;
}

gboolean
vdac_scope_signal_is_clamped (const VdacScopeSignal *self)
{
  return vdac_scope_signal_knows_blanking (self) &&
      self->restore != VDAC_SCOPE_RESTORE_OFF;
}

double
vdac_scope_signal_zero (
    const VdacScopeSignal *self, const VdacFrame *frame, guint channel)
{
  return vdac_scope_signal_is_clamped (self) ? frame->levels[channel].blanking
                                             : 0;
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

  if (channel >= VDAC_FIRST_WIRE)
    return self->n_wires == 1 ? "CS" : channel == VDAC_FIRST_WIRE ? "H" : "V";
  if (!vdac_scope_signal_knows_blanking (self) && !self->source.colorspace)
    return numbers[channel];
  return self->ypbpr ? ypbpr[channel] : gbr[channel];
}

VdacInterval
vdac_scope_signal_logic_levels (const VdacScopeSignal *self)
{
  VdacInterval levels = { G_MAXDOUBLE, -G_MAXDOUBLE };

  for (const VdacWire *w = self->wires; w < self->wires + self->n_wires; w++) {
    levels.start = MIN (levels.start, MIN (w->idle, w->active));
    levels.end = MAX (levels.end, MAX (w->idle, w->active));
  }
  return levels;
}

VdacInterval
vdac_scope_signal_nominal_mv (const VdacScopeSignal *self, guint channel)
{
  if (vdac_scope_signal_is_chroma (self, channel))
    return (VdacInterval){ -self->white_mv / 2, self->white_mv / 2 };
  return (VdacInterval){ self->black_mv, self->white_mv };
}

VdacInterval
vdac_scope_signal_legal_mv (const VdacScopeSignal *self, guint channel)
{
  const VdacInterval nominal = vdac_scope_signal_nominal_mv (self, channel);
  const double tolerance = self->white_mv * LEGAL_TOLERANCE;

  return (VdacInterval){ MIN (nominal.start, 0) - tolerance,
    nominal.end + tolerance };
}

VdacInterval
vdac_scope_signal_dark (const VdacScopeSignal *self)
{
  const double tolerance = self->white_mv * LEGAL_TOLERANCE;

  return (VdacInterval){ -tolerance / self->mv_per_unit,
    (self->black_mv + tolerance) / self->mv_per_unit };
}

VdacLevels
vdac_scope_signal_levels (const VdacScopeSignal *self, const VdacFrame *frame,
    const VdacInterval *extents, guint channel)
{
  const double mv = self->mv_per_unit;
  const double blanking = frame->levels[channel].blanking;
  const double lift = blanking - vdac_scope_signal_zero (self, frame, channel);

  return (VdacLevels){ .blanking = blanking * mv,
    .sync = -frame->levels[channel].sync_amplitude * mv,
    .peak = (extents[channel].end + lift) * mv,
    .trough = (extents[channel].start + lift) * mv };
}

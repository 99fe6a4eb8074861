/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/signal.h"

#include "raster/picture.h"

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

/* Colour differences swing about blanking and stay within half of white; blue
 * and red do neither. A grey picture has no colour differences, but has blue
 * and red. A picture that shows none of this leaves the verdict at @before. */
static gboolean
looks_like_ypbpr (const VdacFrame *frame, double white, gboolean before)
{
  const VdacChannelLevels *levels = frame->levels;
  const double low = MIN (levels[VDAC_BPB].low, levels[VDAC_RPR].low);
  const double high = MAX (levels[VDAC_BPB].high, levels[VDAC_RPR].high);
  const double margin = 0.1 * white;
  const gboolean is_grey = high > margin &&
      fabs (levels[VDAC_BPB].high - levels[VDAC_GY].high) < margin / 10 &&
      fabs (levels[VDAC_RPR].high - levels[VDAC_GY].high) < margin / 10;

  if (low < -margin)
    return TRUE;
  return high > white / 2 + margin || is_grey ? FALSE : before;
}

static gboolean
choose_ypbpr (const VdacSignal *before, const VdacSignal *now,
    VdacScopeColorspace colorspace, const VdacFrame *frame)
{
  if (colorspace == VDAC_SCOPE_COLORSPACE_AUTO)
    colorspace = now->source.colorspace;
  if (colorspace != VDAC_SCOPE_COLORSPACE_AUTO)
    return colorspace == VDAC_SCOPE_COLORSPACE_YPBPR;
  if (frame->channels == 1)
    return TRUE;

  const gboolean is_vesa =
      now->has_raster && now->raster.family == VDAC_FAMILY_VESA;
  return looks_like_ypbpr (frame, WHITE_MV / mv_per_unit (&now->source),
      vdac_signal_is_clamped (before) ? before->ypbpr : !is_vesa);
}

/* None of the chips has these levels, whatever its sync measures. */
static gboolean
has_ntsc_levels (const VdacSignal *self, const VdacFrame *frame)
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
same_signal (const VdacSignal *a, const VdacSignal *b)
{
  return same_source (&a->source, &b->source) && a->lock == b->lock &&
      g_strcmp0 (a->raster.nick, b->raster.nick) == 0 &&
      a->n_lines == b->n_lines && a->n_fields == b->n_fields &&
      a->tri_level == b->tri_level && a->ypbpr == b->ypbpr &&
      a->white_mv == b->white_mv &&
      fabs (a->line_samples / b->line_samples - 1) < LINE_WAVER &&
      fabs (a->sync_samples - b->sync_samples) <= b->sync_samples * SYNC_WAVER;
}

gboolean
vdac_signal_follow (VdacSignal *self, const VdacScopeSource *source,
    VdacScopeColorspace colorspace, const VdacFrame *frame, VdacLock lock)
{
  VdacSignal now = {
    .source = *source,
    .lock = lock,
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
  now.ypbpr = choose_ypbpr (self, &now, colorspace, frame);

  if (same_signal (self, &now))
    return FALSE;
  *self = now;
  return TRUE;
}

double
vdac_signal_mv_per_unit (const VdacSignal *self)
{
  return mv_per_unit (&self->source);
}

double
vdac_signal_scale_per_mv (const VdacSignal *self, VdacScopeScale scale)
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
vdac_signal_is_clamped (const VdacSignal *self)
{
  return self->n_lines > 0 &&
      (self->lock == VDAC_LOCK_SYNC || self->has_raster);
}

gboolean
vdac_signal_is_chroma (const VdacSignal *self, guint channel)
{
  return self->ypbpr && channel != VDAC_GY;
}

const char *
vdac_signal_channel_name (const VdacSignal *self, guint channel)
{
  static const char *const numbers[] = { "1", "2", "3" };
  static const char *const gbr[] = { "G", "B", "R" };
  static const char *const ypbpr[] = { "Y", "Pb", "Pr" };

  if (!vdac_signal_is_clamped (self) && !self->source.colorspace)
    return numbers[channel];
  return self->ypbpr ? ypbpr[channel] : gbr[channel];
}

VdacInterval
vdac_signal_nominal_mv (const VdacSignal *self, guint channel)
{
  const double start =
      vdac_signal_is_chroma (self, channel) ? -self->white_mv / 2 : 0;

  return (VdacInterval){ start, start + self->white_mv };
}

VdacInterval
vdac_signal_legal_mv (const VdacSignal *self, guint channel)
{
  const VdacInterval nominal = vdac_signal_nominal_mv (self, channel);
  const double tolerance = self->white_mv * LEGAL_TOLERANCE;

  return (VdacInterval){ nominal.start - tolerance, nominal.end + tolerance };
}

static VdacInterval
raster_pixels (const VdacSignal *self, guint start, guint end)
{
  const double pixel = self->line_samples / self->raster.samples;

  return (VdacInterval){ start * pixel, end * pixel };
}

VdacInterval
vdac_signal_picture (const VdacSignal *self)
{
  const double sync = self->sync_samples;

  if (self->has_raster)
    return raster_pixels (self, self->raster.picture_start,
        self->raster.picture_start + self->raster.width);

  /* Without a raster: whatever is well clear of the sync pulses. */
  return (VdacInterval){ 1.5 * sync,
    self->line_samples - (self->tri_level ? 1.25 : 0.25) * sync };
}

VdacInterval
vdac_signal_line_picture (
    const VdacSignal *self, const VdacFrame *frame, guint index)
{
  const VdacInterval none = { 0 };

  if (!self->has_raster)
    return frame->line_flags[index] & (VDAC_LINE_BROAD | VDAC_LINE_MIDDLE_PULSE)
        ? none
        : vdac_signal_picture (self);

  const VdacRaster *raster = &self->raster;
  const VdacPlacement placement = vdac_raster_place (
      raster, raster->width, raster->height, GST_VIDEO_FIELD_ORDER_UNKNOWN);
  VdacActiveLine active;
  return vdac_raster_active_line (raster, &placement, index + 1, &active)
      ? raster_pixels (self, active.start, active.end)
      : none;
}

void
vdac_signal_picture_samples (const VdacSignal *self, const VdacFrame *frame,
    guint index, gsize *start, gsize *end)
{
  const VdacInterval picture = vdac_signal_line_picture (self, frame, index);
  const double origin = frame->line_starts[index];
  const double last = (double) frame->n_samples;

  *start = (gsize) CLAMP (round (origin + picture.start), 0, last);
  *end = (gsize) CLAMP (round (origin + picture.end), (double) *start, last);
}

VdacLevels
vdac_signal_levels (
    const VdacSignal *self, const VdacFrame *frame, guint channel, guint line)
{
  const VdacChannelLevels *levels = &frame->levels[channel];
  const double mv = vdac_signal_mv_per_unit (self);
  double peak = levels->peak, trough = levels->trough;

  if (line > 0 && line <= frame->n_lines) {
    gsize start, end;

    vdac_signal_picture_samples (self, frame, line - 1, &start, &end);
    peak = trough = 0;
    for (gsize i = start; i < end; i++) {
      const double value =
          frame->samples[i * frame->channels + channel] - levels->blanking;
      peak = i == start ? value : MAX (peak, value);
      trough = i == start ? value : MIN (trough, value);
    }
  }
  return (VdacLevels){ .blanking = levels->blanking * mv,
    .sync = -levels->sync_amplitude * mv,
    .peak = peak * mv,
    .trough = trough * mv };
}

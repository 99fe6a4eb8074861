/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/inquiry.h"

#include "receiver/nominal.h"
#include "receiver/verdict/reference.h"

#define IRE_VOLTS (VDAC_WHITE_VOLTS / 100)

static const VdacLimits limits_525 = { .level_volts = IRE_VOLTS,
  .rate = 1e-3,
  .nominal_sync_s = 4.7e-6,
  .sync_s = 0.1e-6,
  .nominal_equalising_s = 2.3e-6,
  .equalising_s = 0.1e-6,
  .takes_ntsc_sync = TRUE };
static const VdacLimits limits_625 = { .level_volts = IRE_VOLTS,
  .rate = 1e-3,
  .nominal_sync_s = 4.7e-6,
  .sync_s = 0.2e-6,
  .nominal_equalising_s = 2.35e-6,
  .equalising_s = 0.1e-6 };
static const VdacLimits limits_hd = {
  .level_volts = 6e-3, .rate = 1e-3, .pixels = 3
};
static const VdacLimits limits_other = {
  .level_volts = IRE_VOLTS, .rate = 5e-3, .pixels = 3
};

static const VdacLimits *
limits_of (const VdacRaster *raster)
{
  if (raster && raster->tri_level)
    return &limits_hd;
  if (raster && raster->equalising_width)
    return raster->lines == 525 ? &limits_525 : &limits_625;
  return &limits_other;
}

static void
settle_scale (VdacInquiry *self)
{
  const VdacChannelLevels *levels = self->frame->levels;
  const double sync =
      vdac_inquiry_has_wires (self) ? 0 : levels[VDAC_GY].sync_amplitude;

  self->volts = self->context->volts;
  self->calibrated = self->volts > 0 && !self->context->agc;
  if (sync > 0) {
    self->white = sync * VDAC_WHITE_VOLTS / VDAC_SYNC_VOLTS;
    if (self->volts == 0)
      self->volts = VDAC_SYNC_VOLTS / sync;
    return;
  }
  self->white = self->calibrated ? VDAC_WHITE_VOLTS / self->volts : G_MINFLOAT;
  for (guint c = 0; c < self->n_video; c++)
    self->white = MAX (self->white, MAX (levels[c].high, 20 * levels[c].noise));
}

void
vdac_inquiry_open (
    VdacInquiry *self, const VdacFrame *frame, const VdacContext *context)
{
  const VdacRaster *raster = vdac_reference_find (frame, context);

  *self = (VdacInquiry){
    .frame = frame,
    .context = context,
    .signal = vdac_frame_signal (frame),
    .n_video = vdac_video_channels (frame->channels),
    .raster = raster,
    .limits = limits_of (raster),
    .violations = g_ptr_array_new (),
    .causes = g_ptr_array_new_with_free_func (g_free),
  };
  if (raster) {
    self->clocks_per_pixel =
        vdac_reference_clocks (frame, raster, context->clock_hz);
    self->pixel = self->clocks_per_pixel > 0
        ? self->clocks_per_pixel * frame->rate_hz / context->clock_hz
        : frame->line_samples / raster->samples;
  }
  settle_scale (self);
}

/* With a point whatever the locale, and no zeroes after it. */
static VdacWords
join (double number, const char *prefix, const char *unit, const char *suffix)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  VdacWords words;

  g_snprintf (words.text, sizeof words.text, "%s %s%s%s",
      g_ascii_formatd (digits, sizeof digits, "%g", number), prefix, unit,
      suffix);
  return words;
}

VdacWords
vdac_count (double n, const char *noun)
{
  n = round (fabs (n) * 10) / 10;
  return join (n, "", noun, n == 1 ? "" : "s");
}

VdacWords
vdac_measure (double value, const char *unit)
{
  static const char *const prefixes[] = { "p", "n", "u", "m", "", "k", "M" };
  guint index = 0;

  value = fabs (value) * 1e12;
  for (; value >= 999.5 && index + 1 < G_N_ELEMENTS (prefixes); index++)
    value /= 1000;

  const double digits = value < 10 ? 100 : value < 100 ? 10 : 1;
  return join (round (value * digits) / digits, prefixes[index], unit, "");
}

VdacWords
vdac_inquiry_level (const VdacInquiry *self, double level)
{
  if (self->context->volts > 0)
    return vdac_measure (level * self->volts, "V");
  return join (
      round (fabs (level) / self->white * 1e3) / 10, "", "%", " of white");
}

const char *
vdac_channel_name (guint channel)
{
  static const char *const names[] = { "G/Y", "B/Pb", "R/Pr" };

  return names[channel];
}

VdacInterval
vdac_inquiry_breezeway (const VdacInquiry *self)
{
  const double width = self->frame->sync_samples;
  const double porch = self->raster
      ? (self->raster->picture_start - self->raster->sync_width) * self->pixel
      : width / 2;

  return (VdacInterval){ width + 0.1 * porch, width + 0.25 * porch };
}

double
vdac_inquiry_mean (
    const VdacInquiry *self, guint channel, guint index, VdacInterval span)
{
  const double origin = self->frame->line_starts[index];

  return vdac_signal_mean (
      &self->signal, channel, origin + span.start, origin + span.end);
}

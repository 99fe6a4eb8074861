/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The limits on levels. */

#include "receiver/nominal.h"
#include "receiver/verdict/judges.h"

/* Composite 525-line video has 140 IRE in a volt, 40 of them sync. */
#define NTSC_SYNC_VOLTS (40.0 / 140)
/* What 10-bit BT.601 codes can reach, as parts of white. */
#define HIGHEST_LUMA (959.0 / 876)
#define HIGHEST_CHROMA (512.0 / 896)
#define LOWEST_LUMA (-64.0 / 876)
/* Of the picture's height: more than any filter rings on any picture. */
#define MOST_UNDERSHOOT 0.35
/* 30 dB below white. */
#define MOST_NOISE 0.0316

double
vdac_nominal_sync_volts (const VdacInquiry *self)
{
  const double volts = self->frame->levels[0].sync_amplitude * self->volts;

  return self->limits->takes_ntsc_sync && self->n_video == 1 &&
          volts < (NTSC_SYNC_VOLTS + VDAC_SYNC_VOLTS) / 2
      ? NTSC_SYNC_VOLTS
      : VDAC_SYNC_VOLTS;
}

void
vdac_judge_sync_amplitude (
    const VdacInquiry *self, const char *what, guint channel, double amplitude)
{
  const double volts = amplitude * self->volts;
  const double nominal = vdac_nominal_sync_volts (self);

  if (fabs (volts - nominal) > self->limits->level_volts)
    vdac_violation (self,
        "%s on %s is %.1f mV; the limit is %.0f mV +/- %.0f mV.", what,
        vdac_channel_name (channel), volts * 1e3, nominal * 1e3,
        self->limits->level_volts * 1e3);
}

/* At an unknown scale sync may be NTSC's, which makes white 7 % more. */
static double
slack_volts (const VdacInquiry *self, guint channel)
{
  return self->limits->level_volts +
      self->frame->levels[channel].noise * self->volts +
      (self->context->volts == 0 && self->limits->takes_ntsc_sync ? 0.05 : 0);
}

double
vdac_highest_volts (const VdacInquiry *self, guint channel)
{
  return slack_volts (self, channel) +
      VDAC_WHITE_VOLTS *
      (vdac_inquiry_is_chroma (self, channel) ? HIGHEST_CHROMA : HIGHEST_LUMA);
}

gboolean
vdac_picture_rings (const VdacInquiry *self, guint channel)
{
  const VdacChannelLevels *levels = &self->frame->levels[channel];

  return self->frame->raster && vdac_inquiry_has_wires (self) &&
      self->n_video > 1 && !vdac_inquiry_is_chroma (self, channel) &&
      levels->high > 0.2 * self->white &&
      MIN (levels->low, 0) / 2 - levels->trough >
      MOST_UNDERSHOOT * levels->peak;
}

static void
check_picture (const VdacInquiry *self, guint channel)
{
  const VdacChannelLevels *levels = &self->frame->levels[channel];
  const double highest = vdac_highest_volts (self, channel);
  const double lowest = vdac_inquiry_is_chroma (self, channel)
      ? -highest
      : LOWEST_LUMA * VDAC_WHITE_VOLTS - slack_volts (self, channel);

  if (levels->high * self->volts > highest)
    vdac_violation (self,
        "The picture on %s reaches %.1f mV above blanking; the limit is %.0f "
        "mV.",
        vdac_channel_name (channel), levels->high * self->volts * 1e3,
        highest * 1e3);
  /* A colour burst may lie where an unknown raster's picture is sought. */
  if (self->frame->raster && levels->low * self->volts < lowest)
    vdac_violation (self,
        "The picture on %s reaches %.1f mV below blanking; the limit is %.0f "
        "mV.",
        vdac_channel_name (channel), -levels->low * self->volts * 1e3,
        -lowest * 1e3);
  else if (vdac_picture_rings (self, channel))
    vdac_violation (self,
        "The picture on %s swings below blanking by %.0f %% of its height; the "
        "limit is %.0f %%.",
        vdac_channel_name (channel), -levels->trough / levels->peak * 100,
        MOST_UNDERSHOOT * 100);
}

void
vdac_judge_levels (const VdacInquiry *self)
{
  const VdacChannelLevels *levels = self->frame->levels;

  for (guint c = 0; c < self->n_video && self->volts > 0; c++) {
    /* Sync on the other two is optional. */
    if (!vdac_inquiry_has_wires (self) &&
        (c == VDAC_GY ||
            levels[c].sync_amplitude >= levels[0].sync_amplitude / 2))
      vdac_judge_sync_amplitude (
          self, "Sync amplitude", c, levels[c].sync_amplitude);
    check_picture (self, c);
    if (levels[c].noise > MOST_NOISE * self->white)
      vdac_violation (self, "Noise on %s is %s RMS; the limit is %s.",
          vdac_channel_name (c),
          vdac_inquiry_level (self, levels[c].noise).text,
          vdac_inquiry_level (self, MOST_NOISE * self->white).text);
  }
}

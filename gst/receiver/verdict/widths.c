/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The widths of line sync, and of equalising, broad and tri-level pulses. */

#include "raster/pulses.h"
#include "receiver/verdict/judges.h"
#include "receiver/vertical.h"

#define PULSE_LINES 64 /* so many pulses of a kind are averaged */

/* @samples is NaN for a pulse that was not found. TRUE if it is in limits. */
static gboolean
check_width (const VdacInquiry *self, const char *what, double samples,
    double nominal_s, double tolerance_s)
{
  const double seconds = samples / self->frame->rate_hz;

  tolerance_s += self->limits->pixels / vdac_raster_clock_hz (self->raster);
  if (isnan (samples))
    vdac_violation (self,
        "%s has no edge near where it is due; the limit of its width is %.3f "
        "us +/- %.3f us.",
        what, nominal_s * 1e6, tolerance_s * 1e6);
  else if (fabs (seconds - nominal_s) > tolerance_s * (1 + 1e-4))
    vdac_violation (self,
        "%s is %.3f us wide; the limit is %.3f us +/- %.3f us.", what,
        seconds * 1e6, nominal_s * 1e6, tolerance_s * 1e6);
  else
    return TRUE;
  return FALSE;
}

/* Sums over pulses of one kind. */
typedef struct
{
  double n_sought, n, width, amplitude;
} Pulses;

/* A pulse that starts at 0H starts there by definition. */
static void
measure_pulse (
    const VdacInquiry *self, guint index, const VdacPulse *pulse, Pulses *sums)
{
  const VdacFrame *frame = self->frame;
  const guint channel = vdac_frame_sync_channel (frame);
  const double depth = vdac_inquiry_has_wires (self)
      ? frame->h_wire.active - frame->h_wire.idle
      : -frame->levels[0].sync_amplitude;
  const double height = pulse->high ? -depth : depth;
  double start = frame->line_starts[index] + pulse->start * self->pixel;
  double end = frame->line_starts[index] + pulse->end * self->pixel;
  const double quarter = (end - start) / 4;

  if (sums->n_sought >= PULSE_LINES ||
      frame->line_flags[index] & VDAC_LINE_COASTED)
    return;

  const double level =
      vdac_signal_mean (&self->signal, channel, start + quarter, end - quarter);
  VdacEdge leading =
      vdac_pulse_edge (frame->sync_samples, level - height / 2, height > 0);
  leading.channel = channel;
  VdacEdge trailing = leading;
  trailing.rising = !leading.rising;

  sums->n_sought++;
  sums->amplitude += level - frame->clamps[0][index];
  if ((pulse->start == 0 ||
          vdac_signal_find_edge (&self->signal, &leading, &start)) &&
      vdac_signal_find_edge (&self->signal, &trailing, &end)) {
    sums->n++;
    sums->width += end - start;
  }
}

static double
mean_width (const Pulses *sums)
{
  return sums->n > 0 ? sums->width / sums->n : NAN;
}

/* Measures the pulses that are @width pixels wide and start at @start. */
static Pulses
measure_pulses (const VdacInquiry *self, guint start, guint width)
{
  const VdacFrame *frame = self->frame;
  const VdacRaster *raster = self->raster;
  const guint step =
      width == raster->sync_width ? frame->n_lines / PULSE_LINES + 1 : 1;
  Pulses sums = { 0 };

  for (guint i = 0; i < frame->n_lines; i += step) {
    VdacPulse pulses[VDAC_MAX_PULSES];
    const guint n =
        vdac_raster_pulses (raster, frame->tri_level, i + 1, pulses);
    for (guint k = 0; k < n; k++) {
      if (pulses[k].start == start && pulses[k].end == start + width)
        measure_pulse (self, i, &pulses[k], &sums);
    }
  }
  return sums;
}

static void
check_tri_level_pulses (const VdacInquiry *self)
{
  const VdacRaster *raster = self->raster;
  const double pixel_s = 1 / vdac_raster_clock_hz (raster);
  const guint broad_width = raster->broad_end - raster->broad_start;
  const Pulses high = measure_pulses (self, 0, raster->sync_width);
  const Pulses broad = measure_pulses (self, raster->broad_start, broad_width);

  if (high.n_sought > 0) {
    vdac_judge_sync_amplitude (
        self, "The high half of sync", VDAC_GY, high.amplitude / high.n_sought);
    check_width (self, "The high half of sync", mean_width (&high),
        raster->sync_width * pixel_s, 0);
  }
  if (broad.n_sought > 0)
    check_width (
        self, "The broad pulse", mean_width (&broad), broad_width * pixel_s, 0);
}

static void
check_equalising (const VdacInquiry *self, gboolean is_aligned)
{
  const Pulses pulses = is_aligned && self->frame->equalised
      ? measure_pulses (self, 0, self->raster->equalising_width)
      : (Pulses){ 0 };

  if (pulses.n_sought > 0)
    check_width (self, "The equalising pulse", mean_width (&pulses),
        self->limits->nominal_equalising_s, self->limits->equalising_s);
  /* Noise may hide one or two. */
  if (self->frame->equalised &&
      (pulses.n == 0 || pulses.n + 2 >= pulses.n_sought))
    return;
  vdac_violation (self, "%s equalising pulses of %s are missing.",
      self->frame->equalised ? "Some" : "The", self->raster->nick);
  vdac_cause (self,
      "Vertical sync lacks equalising pulses, so the fields may pair: put "
      "half-width pulses at twice the line rate before and after it.");
}

/* A digital design on the raster's own clock has no excuse for a pixel, though
 * the limit allows it. The standards for television differ by one. */
static void
check_line_sync (const VdacInquiry *self)
{
  const VdacRaster *raster = self->raster;
  const double samples = self->frame->sync_samples;
  const double excess = samples / self->pixel - raster->sync_width;
  const gboolean is_exact = vdac_inquiry_has_wires (self) &&
      vdac_inquiry_is_clocked (self) && self->clocks_per_pixel >= 1 &&
      raster->family != VDAC_FAMILY_SD;
  const double nominal_s = self->limits->nominal_sync_s > 0
      ? self->limits->nominal_sync_s
      : raster->sync_width / vdac_raster_clock_hz (raster);
  /* CEA-861's is a pixel narrower, and 7 ns outside SMPTE 170M's limit. */
  const gboolean is_cea =
      vdac_inquiry_may_follow_cea (self) && fabs (excess + 1) < 0.1;
  const gboolean passes = is_cea ||
      check_width (self, "Line sync", samples, nominal_s, self->limits->sync_s);

  if (fabs (excess) > 0.75 && (is_exact || !(passes || self->is_distorted)))
    vdac_cause (self, "Line sync is %s too %s: that of %s is %u wide.",
        vdac_count (excess, "pixel").text, excess > 0 ? "wide" : "narrow",
        raster->nick, raster->sync_width);
}

void
vdac_judge_widths (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;
  const VdacRaster *raster = self->raster;

  if (!raster ||
      (!vdac_inquiry_has_wires (self) && frame->tri_level != raster->tri_level))
    return;
  check_line_sync (self);
  if (frame->partial || frame->sync_source == VDAC_SYNC_SEPARATE_WIRES)
    return;

  /* Only then is each pulse on the line that the raster has it on. */
  const gboolean is_aligned = frame->raster &&
      frame->n_lines == raster->lines &&
      vdac_vertical_lead (frame->raster) == vdac_vertical_lead (raster);
  if (frame->tri_level && is_aligned)
    check_tri_level_pulses (self);
  /* They only serve to keep two fields apart. */
  if (raster->equalising_width &&
      (frame->equalised || vdac_raster_has_fields (raster)))
    check_equalising (self, is_aligned);
}

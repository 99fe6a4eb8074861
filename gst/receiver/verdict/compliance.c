/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/compliance.h"

#include "raster/pulses.h"
#include "receiver/measure.h"
#include "receiver/nominal.h"

#include <math.h>

#define IRE_VOLTS (VDAC_WHITE_VOLTS / 100)
/* Composite 525-line video has 140 IRE in a volt, 40 of them sync. */
#define NTSC_SYNC_VOLTS (40.0 / 140)
/* What 10-bit BT.601 codes can reach, as parts of white. */
#define HIGHEST_LUMA (959.0 / 876)
#define HIGHEST_CHROMA (512.0 / 896)
#define LOWEST_LUMA (-64.0 / 876)
#define PULSE_LINES 64 /* so many pulses of a kind are averaged */

typedef struct
{
  double level_volts;
  double rate; /* relative */
  /* Widths may be off by the sum of a time and a number of pixels. */
  double sync_s, equalising_s, pixels;
  /* Where the standard gives a time, which the raster rounds to pixels. */
  double nominal_sync_s, nominal_equalising_s;
} Limits;

static const Limits limits_480i = { .level_volts = IRE_VOLTS,
  .rate = 1e-3,
  .nominal_sync_s = 4.7e-6,
  .sync_s = 0.1e-6,
  .nominal_equalising_s = 2.3e-6,
  .equalising_s = 0.1e-6 };
static const Limits limits_576i = { .level_volts = IRE_VOLTS,
  .rate = 1e-3,
  .nominal_sync_s = 4.7e-6,
  .sync_s = 0.2e-6,
  .nominal_equalising_s = 2.35e-6,
  .equalising_s = 0.1e-6 };
static const Limits limits_hd = {
  .level_volts = 6e-3, .rate = 1e-3, .pixels = 3
};
static const Limits limits_other = {
  .level_volts = IRE_VOLTS, .rate = 5e-3, .pixels = 3
};

typedef struct
{
  const VdacFrame *frame;
  const Limits *limits;
  double volts;
  gboolean ypbpr;
  GPtrArray *sentences;
} Check;

static const Limits *
limits_of (const VdacRaster *raster)
{
  if (raster && raster->tri_level)
    return &limits_hd;
  if (raster && raster->equalising_width)
    return raster->lines == 525 ? &limits_480i : &limits_576i;
  return &limits_other;
}

#define report(self, ...) \
  g_ptr_array_add ((self)->sentences, g_strdup_printf (__VA_ARGS__))

static const char *const channel_names[] = { "G/Y", "B/Pb", "R/Pr" };

static void
check_amplitude (const Check *self, const char *what, guint channel,
    double amplitude, double nominal_volts)
{
  const double volts = amplitude * self->volts;

  if (fabs (volts - nominal_volts) > self->limits->level_volts)
    report (self, "%s on %s is %.1f mV; the limit is %.0f mV +/- %.0f mV.",
        what, channel_names[channel], volts * 1e3, nominal_volts * 1e3,
        self->limits->level_volts * 1e3);
}

static double
nominal_sync_volts (const Check *self)
{
  const double volts = self->frame->levels[0].sync_amplitude * self->volts;

  return self->limits == &limits_480i && self->frame->channels == 1 &&
          volts < (NTSC_SYNC_VOLTS + VDAC_SYNC_VOLTS) / 2
      ? NTSC_SYNC_VOLTS
      : VDAC_SYNC_VOLTS;
}

static void
check_levels (const Check *self, guint channel)
{
  const VdacChannelLevels *levels = &self->frame->levels[channel];
  const gboolean chroma = self->ypbpr && channel != VDAC_GY;
  const double slack = self->limits->level_volts + levels->noise * self->volts;
  const double highest =
      (chroma ? HIGHEST_CHROMA : HIGHEST_LUMA) * VDAC_WHITE_VOLTS + slack;
  const double lowest =
      (chroma ? -HIGHEST_CHROMA : LOWEST_LUMA) * VDAC_WHITE_VOLTS - slack;

  /* Sync on the other two is optional. */
  if (levels->sync_amplitude >= self->frame->levels[0].sync_amplitude / 2 ||
      channel == VDAC_GY)
    check_amplitude (self, "Sync amplitude", channel, levels->sync_amplitude,
        nominal_sync_volts (self));
  if (levels->high * self->volts > highest)
    report (self,
        "The picture on %s reaches %.1f mV above blanking; the limit is %.0f "
        "mV.",
        channel_names[channel], levels->high * self->volts * 1e3,
        highest * 1e3);
  /* A colour burst may lie where an unknown raster's picture is sought. */
  if (self->frame->raster && levels->low * self->volts < lowest)
    report (self,
        "The picture on %s reaches %.1f mV below blanking; the limit is %.0f "
        "mV.",
        channel_names[channel], -levels->low * self->volts * 1e3,
        -lowest * 1e3);
}

/* @samples is NaN for a pulse that was not found. */
static void
check_width (const Check *self, const char *what, double samples,
    double nominal_s, double tolerance_s)
{
  const double seconds = samples / self->frame->rate_hz;

  tolerance_s +=
      self->limits->pixels / vdac_raster_clock_hz (self->frame->raster);
  if (isnan (samples))
    report (self,
        "%s has no edge near where it is due; the limit of its width is %.3f "
        "us +/- %.3f us.",
        what, nominal_s * 1e6, tolerance_s * 1e6);
  else if (fabs (seconds - nominal_s) > tolerance_s * (1 + 1e-4))
    report (self, "%s is %.3f us wide; the limit is %.3f us +/- %.3f us.", what,
        seconds * 1e6, nominal_s * 1e6, tolerance_s * 1e6);
}

/* Sums over pulses of one kind. */
typedef struct
{
  double n_sought, n, width, amplitude;
} Pulses;

/* A pulse that starts at 0H starts there by definition. */
static void
measure_pulse (
    const VdacFrame *frame, guint index, const VdacPulse *pulse, Pulses *sums)
{
  const VdacSignal signal = vdac_frame_signal (frame);
  const VdacChannelLevels *levels = &frame->levels[0];
  const double pitch = vdac_frame_pixel_samples (frame);
  double start = frame->line_starts[index] + pulse->start * pitch;
  double end = frame->line_starts[index] + pulse->end * pitch;
  const double sign = pulse->high ? 1 : -1, quarter = (end - start) / 4;
  const double level =
      vdac_signal_mean (&signal, 0, start + quarter, end - quarter);
  const double half = level - sign * levels->sync_amplitude / 2;
  const VdacEdge leading =
      vdac_pulse_edge (frame->sync_samples, half, pulse->high);
  const VdacEdge trailing =
      vdac_pulse_edge (frame->sync_samples, half, !pulse->high);

  if (sums->n_sought >= PULSE_LINES ||
      frame->line_flags[index] & VDAC_LINE_COASTED)
    return;
  sums->n_sought++;
  sums->amplitude += sign * (level - levels->blanking);
  if ((pulse->start == 0 ||
          vdac_signal_find_edge (&signal, &leading, &start)) &&
      vdac_signal_find_edge (&signal, &trailing, &end)) {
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
measure_pulses (const VdacFrame *frame, guint start, guint width)
{
  Pulses sums = { 0 };
  const guint step =
      width == frame->raster->sync_width ? frame->n_lines / PULSE_LINES + 1 : 1;

  for (guint i = 0; i < frame->n_lines; i += step) {
    VdacPulse pulses[VDAC_MAX_PULSES];
    const guint n =
        vdac_raster_pulses (frame->raster, frame->tri_level, i + 1, pulses);
    for (guint k = 0; k < n; k++) {
      if (pulses[k].start == start && pulses[k].end == start + width)
        measure_pulse (frame, i, &pulses[k], &sums);
    }
  }
  return sums;
}

static void
check_tri_level_pulses (const Check *self)
{
  const VdacRaster *raster = self->frame->raster;
  const double pixel_s = 1 / vdac_raster_clock_hz (raster);
  const guint broad_width = raster->broad_end - raster->broad_start;
  const Pulses high = measure_pulses (self->frame, 0, raster->sync_width);
  const Pulses broad =
      measure_pulses (self->frame, raster->broad_start, broad_width);

  if (high.n_sought > 0) {
    check_amplitude (self, "The high half of sync", VDAC_GY,
        high.amplitude / high.n_sought, VDAC_SYNC_VOLTS);
    check_width (self, "The high half of sync", mean_width (&high),
        raster->sync_width * pixel_s, 0);
  }
  if (broad.n_sought > 0)
    check_width (
        self, "The broad pulse", mean_width (&broad), broad_width * pixel_s, 0);
}

static void
check_pulses (const Check *self)
{
  static const char *const types[] = { "bi-level", "tri-level" };
  const VdacFrame *frame = self->frame;
  const VdacRaster *raster = frame->raster;
  const Limits *limits = self->limits;

  if (frame->tri_level != raster->tri_level) {
    report (self, "Sync is %s; %s has %s sync.", types[frame->tri_level],
        raster->nick, types[raster->tri_level]);
    return;
  }
  check_width (self, "Line sync", frame->sync_samples,
      limits->nominal_sync_s > 0
          ? limits->nominal_sync_s
          : raster->sync_width / vdac_raster_clock_hz (raster),
      limits->sync_s);
  if (raster->tri_level)
    check_tri_level_pulses (self);
  if (raster->equalising_width) {
    const Pulses pulses = measure_pulses (frame, 0, raster->equalising_width);
    check_width (self, "The equalising pulse", mean_width (&pulses),
        limits->nominal_equalising_s, limits->equalising_s);
  }
}

static void
check_raster (const Check *self)
{
  const VdacFrame *frame = self->frame;
  const double rate_hz = vdac_frame_line_rate_hz (frame);

  if (!frame->raster) {
    report (self,
        "The raster is %u %s lines at %.2f Hz; no known standard has that and "
        "this vertical sync.",
        frame->n_lines, frame->interlaced ? "interlaced" : "progressive",
        rate_hz);
    return;
  }

  const double nominal_hz = vdac_raster_line_rate_hz (frame->raster);
  if (fabs (rate_hz / nominal_hz - 1) > self->limits->rate)
    report (self, "The line rate is %.2f Hz; the limit is %.2f Hz +/- %.2f Hz.",
        rate_hz, nominal_hz, nominal_hz * self->limits->rate);
  check_pulses (self);
}

static void
check_damage (const Check *self)
{
  guint n_coasted = 0;

  /* The edge that starts a stream or a new standard cannot be seen. */
  for (guint i = 1; i < self->frame->n_lines; i++)
    n_coasted += (self->frame->line_flags[i] & VDAC_LINE_COASTED) != 0;
  if (n_coasted > 0)
    report (self, "Line sync is missing on %u of %u lines; the limit is 0.",
        n_coasted, self->frame->n_lines);
  if (self->frame->n_repaired > 0)
    report (self,
        "The count of NaN or infinite samples is %" G_GSIZE_FORMAT
        "; the limit is 0.",
        self->frame->n_repaired);
}

GStrv
vdac_compliance_check (const VdacFrame *frame, double volts, gboolean ypbpr)
{
  const Check self = {
    .frame = frame,
    .limits = limits_of (frame->raster),
    .volts = volts,
    .ypbpr = ypbpr,
    .sentences = g_ptr_array_new (),
  };

  for (guint c = 0; c < MIN (frame->channels, VDAC_N_CHANNELS); c++)
    check_levels (&self, c);
  check_raster (&self);
  check_damage (&self);
  g_ptr_array_add (self.sentences, NULL);
  return (GStrv) g_ptr_array_free (self.sentences, FALSE);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/guess.h"

#include "raster/picture.h"
#include "receiver/nominal.h"
#include "receiver/probe.h"

#include <math.h>

/* As parts of white. Reduced-range codes reach 0.073 below black, and 0.57
 * above zero chroma. */
#define BELOW_ANY_GBR (-0.12)
#define ABOVE_ANY_CHROMA 0.62
#define VISIBLE 0.03

/* No termination or resistor takes sync beyond these: it is not in volts. */
#define LEAST_SYNC_VOLTS 0.03
#define MOST_SYNC_VOLTS 3.0

#define KIN_RATE 0.015
#define ROW_BLOCKS 16
#define MAX_PIXELS_PER_LINE 4096
#define SAME_RATE 5e-4
/* Pixels are taken for square if the picture then has a shape between these. */
#define NARROWEST 1.2
#define WIDEST 2.2

static const char unknown[] = "unknown";

double
vdac_white_level (const VdacFrame *frame, double volts, gboolean agc)
{
  const double sync = frame->levels[0].sync_amplitude;
  double brightest = 0;

  for (guint c = 0; c < vdac_video_channels (frame->channels); c++)
    brightest = MAX (brightest, frame->levels[c].high);

  /* With sync on wires, the video may have none to go by. */
  if (frame->sync_source != VDAC_SYNC_IN_VIDEO && sync <= brightest / 8)
    return volts > 0 ? VDAC_WHITE_VOLTS / volts
                     : (brightest > 0 ? brightest : VDAC_WHITE_VOLTS);
  if (sync > 0 &&
      (agc || sync * volts < LEAST_SYNC_VOLTS ||
          sync * volts > MOST_SYNC_VOLTS))
    return VDAC_WHITE_VOLTS * sync / VDAC_SYNC_VOLTS;
  return VDAC_WHITE_VOLTS / (volts > 0 ? volts : 1);
}

static VdacColorGuess
read_colorspace (const VdacFrame *frame, double white)
{
  const VdacChannelLevels *gy = &frame->levels[VDAC_GY];
  const VdacChannelLevels *b = &frame->levels[VDAC_BPB];
  const VdacChannelLevels *r = &frame->levels[VDAC_RPR];
  const double low = MIN (b->low, r->low) / white;
  const double high = MAX (b->high, r->high) / white;
  const double noise = 2 * MAX (b->noise, r->noise) / white;
  const gboolean television = frame->raster &&
      frame->raster->family != VDAC_FAMILY_VESA &&
      frame->raster->family != VDAC_FAMILY_MODELINE;

  if (low < BELOW_ANY_GBR - noise)
    return (VdacColorGuess){ VDAC_COLORSPACE_YPBPR, VDAC_EVIDENCE_CERTAIN };
  if (high > ABOVE_ANY_CHROMA + noise)
    return (VdacColorGuess){ VDAC_COLORSPACE_GBR, VDAC_EVIDENCE_CERTAIN };
  /* Few pictures have no colour difference below zero, and fewer are green
   * alone, but grey ones are common. */
  if (low < MIN (gy->low / white, 0) - VISIBLE - noise)
    return (VdacColorGuess){ VDAC_COLORSPACE_YPBPR, VDAC_EVIDENCE_LIKELY };
  if (high > VISIBLE + noise)
    return (VdacColorGuess){ VDAC_COLORSPACE_GBR, VDAC_EVIDENCE_LIKELY };
  return (VdacColorGuess){
    television ? VDAC_COLORSPACE_YPBPR : VDAC_COLORSPACE_GBR, VDAC_EVIDENCE_NONE
  };
}

/* Only better evidence counts, or what is certain. */
static void
revise_colorspace (VdacColorGuess *guess, const VdacFrame *frame, double white)
{
  const VdacColorGuess now = read_colorspace (frame, white);

  if (guess->colorspace == VDAC_COLORSPACE_AUTO ||
      now.evidence > guess->evidence || now.evidence == VDAC_EVIDENCE_CERTAIN)
    *guess = now;
}

static gboolean
line_is_lit (const VdacFrame *frame, const VdacRaster *raster, guint index,
    const VdacActiveLine *active, double white)
{
  const VdacSignal signal = vdac_frame_signal (frame);
  const double pitch = frame->line_samples / raster->samples;
  const double start = frame->line_starts[index] + active->start * pitch;
  const double block = (active->end - active->start) * pitch / ROW_BLOCKS;

  for (guint c = 0; c < vdac_video_channels (frame->channels); c++) {
    const VdacChannelLevels *levels = &frame->levels[c];
    for (guint k = 0; k < ROW_BLOCKS; k++) {
      const double mean = vdac_signal_mean (
          &signal, c, start + k * block, start + (k + 1) * block);
      if (fabs (mean - levels->blanking) > VISIBLE * white + levels->noise)
        return TRUE;
    }
  }
  return FALSE;
}

/* Whether nothing lies outside the short picture with @order. */
static gboolean
fits_short_picture (const VdacFrame *frame, const VdacRaster *raster,
    double white, GstVideoFieldOrder order)
{
  const VdacPlacement tall = vdac_raster_place (
      raster, raster->width, raster->height, GST_VIDEO_FIELD_ORDER_UNKNOWN);
  const VdacPlacement shorter =
      vdac_raster_place (raster, raster->width, raster->short_height, order);

  for (guint i = 0; i < frame->n_lines; i++) {
    VdacActiveLine active;
    if (!vdac_raster_active_line (raster, &shorter, i + 1, &active) &&
        vdac_raster_active_line (raster, &tall, i + 1, &active) &&
        line_is_lit (frame, raster, i, &active, white))
      return FALSE;
  }
  return TRUE;
}

GstVideoFieldOrder
vdac_own_field_order (const VdacRaster *raster)
{
  return vdac_raster_has_fields (raster) &&
          raster->row_lines[0] > raster->row_lines[1]
      ? GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST
      : GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
}

/* A raster's short picture, unless there is something on the lines outside it.
 */
static void
guess_rows (const VdacFrame *frame, const VdacRaster *raster, double white,
    guint *height, GstVideoFieldOrder *order)
{
  static const GstVideoFieldOrder orders[] = {
    GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST,
    GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST,
  };

  *height = raster->height;
  *order = vdac_own_field_order (raster);
  for (guint i = 0; raster->short_height && i < G_N_ELEMENTS (orders); i++) {
    if (fits_short_picture (frame, raster, white, orders[i])) {
      *height = raster->short_height;
      *order = orders[i];
      return;
    }
  }
}

static void
guess_raster_rows (const VdacFrame *frame, VdacRaster *raster)
{
  const guint n_fields = frame->interlaced ? 2 : 1;
  const guint field_lines = frame->n_lines / n_fields;
  guint blanked = 0;

  while (blanked < field_lines / 2 &&
      (frame->line_flags[blanked] & ~VDAC_LINE_JUMP))
    blanked++;
  raster->height = (field_lines - blanked) * n_fields;
  raster->row_lines[0] = blanked + 1;
  if (frame->interlaced)
    raster->row_lines[1] = blanked + 1 + (frame->n_lines + 1) / 2;
  else
    raster->height &= ~1u;
}

static gboolean
is_kin (const VdacFrame *frame, const VdacRaster *raster, double rate_tolerance)
{
  return ABS ((int) raster->lines - (int) frame->n_lines) <= VDAC_KIN_LINES &&
      vdac_raster_has_fields (raster) == frame->interlaced &&
      fabs (
          vdac_frame_line_rate_hz (frame) / vdac_raster_line_rate_hz (raster) -
          1) < rate_tolerance;
}

/* For a frame without a raster: the custom one if that is only a line or two
 * off, else one whose picture is all but the sync. */
static VdacRaster
stand_in (const VdacFrame *frame)
{
  if (frame->nearest && frame->nearest->family == VDAC_FAMILY_MODELINE &&
      is_kin (frame, frame->nearest, KIN_RATE))
    return *frame->nearest;

  const double pitch = ceil (frame->line_samples / MAX_PIXELS_PER_LINE);
  const guint samples = (guint) lround (frame->line_samples / pitch);
  const guint sync = (guint) lround (frame->sync_samples / pitch);
  VdacRaster raster = {
    .nick = unknown,
    .family = VDAC_FAMILY_MODELINE,
    .scan = frame->interlaced ? VDAC_SCAN_INTERLACED : VDAC_SCAN_PROGRESSIVE,
    .clock_hz = (guint) CLAMP (
        round (vdac_frame_line_rate_hz (frame) * samples), 1, G_MAXINT),
    .samples = samples,
    .lines = frame->n_lines,
    .picture_start = sync,
    /* Encoders want even sizes. */
    .width = (samples - sync * (frame->tri_level ? 2 : 1)) & ~1u,
    .par_n = 1,
    .par_d = 1,
  };

  guess_raster_rows (frame, &raster);
  const double shape = (double) raster.width / raster.height;
  if (shape < NARROWEST || shape > WIDEST) {
    raster.par_n = 4 * raster.height;
    raster.par_d = 3 * raster.width;
  }
  return raster;
}

/* Whether @raster, an earlier frame's, is near enough for @frame's picture. */
static gboolean
still_holds (const VdacFrame *frame, const VdacRaster *raster)
{
  if (raster->nick == unknown)
    return is_kin (frame, raster, SAME_RATE);
  return frame->nearest && raster->nick == frame->nearest->nick &&
      is_kin (frame, raster, KIN_RATE);
}

gboolean
vdac_guess_raster (VdacPictureGuess *self, const VdacFrame *frame, double white)
{
  if (frame->raster ? self->raster.nick == frame->raster->nick
                    : still_holds (frame, &self->raster))
    return FALSE;

  self->raster = frame->raster ? *frame->raster : stand_in (frame);
  guess_rows (frame, &self->raster, white, &self->height, &self->order);
  self->color = (VdacColorGuess){ 0 };
  return TRUE;
}

void
vdac_guess_colorspace (VdacPictureGuess *self, const VdacFrame *frame,
    double white, VdacColorspace named)
{
  self->channels = vdac_video_channels (frame->channels);
  self->colorspace = named;
  self->colorspace_is_guess = !self->colorspace && self->channels > 1;
  if (self->colorspace_is_guess) {
    revise_colorspace (&self->color, frame, white);
    self->colorspace = self->color.colorspace;
  }
}

gboolean
vdac_guess_equal (const VdacPictureGuess *a, const VdacPictureGuess *b)
{
  return a->raster.nick == b->raster.nick &&
      a->raster.clock_hz == b->raster.clock_hz &&
      a->raster.width == b->raster.width && a->raster.scan == b->raster.scan &&
      a->raster.lines == b->raster.lines && a->height == b->height &&
      a->order == b->order && a->channels == b->channels &&
      a->colorspace == b->colorspace &&
      a->colorspace_is_guess == b->colorspace_is_guess;
}

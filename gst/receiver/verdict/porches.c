/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the picture lies between the syncs. A porch that is too long is no
 * fault, since the picture's edge may be black. */

#include "raster/picture.h"
#include "receiver/nominal.h"
#include "receiver/verdict/judges.h"

/* A chip's own delay, by which its picture may lag the sync wires. */
#define CHIP_DELAY_S 10e-9
#define MOST_BLUR_S 0.3e-6
/* CEA-861 has the picture of 480i and 240p so much earlier than BT.601. */
#define CEA_LEAD_PIXELS 3
/* No chip's bias is higher. */
#define HIGHEST_BIAS_VOLTS 0.45

/* By how much the picture leaves its place along one axis: positive is
 * outward. */
typedef struct
{
  const char *sync, *porch, *unit, *blanking;
  double early, late;
  double excess; /* of the line or the frame, which is blamed elsewhere */
  double slack;
} Overflow;

static void
blame_overflow (const VdacInquiry *self, const Overflow *o)
{
  const gboolean is_early = o->early > o->slack;
  const gboolean is_late = o->late > o->slack;
  /* Sync is early when the picture is late. */
  const double shift = is_late ? o->late : o->early;
  const double room = is_late ? -o->early : -o->late;

  if (!is_early && !is_late)
    return;
  if (room < shift - o->slack - MAX (-o->excess, 0))
    vdac_cause (self,
        "There is picture during blanking, %s of it in %s blanking: force the "
        "colours to 0 there.",
        vdac_count (MAX (o->early, 0) + MAX (o->late, 0), o->unit).text,
        o->blanking);
  else if (shift > -o->excess + o->slack)
    vdac_cause (self,
        "%s is %s%s %s for the picture: %s it, or %s the picture, by that "
        "much.",
        o->sync, room > shift + o->slack + fabs (o->excess) ? "at least " : "",
        vdac_count (shift, o->unit).text, is_late ? "early" : "late",
        is_late ? "delay" : "advance", is_late ? "advance" : "delay");
}

static void
check_porch (const VdacInquiry *self, const Overflow *o, const char *which,
    double due, double overflow)
{
  if (overflow > o->slack)
    vdac_violation (self, "The %s%s porch is %s; that of %s is %g.", o->porch,
        which, vdac_count (MAX (due - overflow, 0), o->unit).text,
        self->raster->nick, due);
}

/* The picture is due at @start from the start of sync, which is @width wide and
 * should be @due_width. */
static void
check_back_porch (const VdacInquiry *self, const Overflow *o, double start,
    double width, double due_width)
{
  if (fabs (width - due_width) < 0.5)
    check_porch (self, o, "back", start - due_width, o->early);
  else if (o->early > o->slack)
    vdac_violation (self,
        "The %sback porch ends %s after sync starts; that of %s ends after %g.",
        o->porch, vdac_count (MAX (start - o->early, 0), o->unit).text,
        self->raster->nick, start);
}

/* TRUE if CEA-861's porches suit the picture better than the raster's. If it is
 * out of both, the width of @sync tells, which is a pixel less in CEA-861. */
static gboolean
follows_cea (const VdacInquiry *self, const Overflow *o, double sync)
{
  const VdacRaster *raster = self->raster;

  if (!vdac_inquiry_may_follow_cea (self) ||
      MAX (o->early, o->late) <= o->slack)
    return FALSE;
  return MAX (o->early - CEA_LEAD_PIXELS, o->late + CEA_LEAD_PIXELS) <=
      o->slack ||
      round (sync) == raster->sync_width - 1;
}

/* In pixels. The standards for television differ by one. */
static double
horizontal_slack (const VdacInquiry *self, const VdacExtent *extent)
{
  const VdacFrame *frame = self->frame;
  const double blur = MIN (2 * extent->blur, MOST_BLUR_S * frame->rate_hz);

  if (vdac_inquiry_is_clocked (self) && self->clocks_per_pixel > 0)
    return blur / self->pixel + MAX (1 / self->clocks_per_pixel, 1) - 0.4 +
        (self->raster->family == VDAC_FAMILY_SD);
  return 1.2 +
      (blur +
          (vdac_inquiry_has_wires (self) ? CHIP_DELAY_S * frame->rate_hz : 0) +
          (self->pixel < 0.99 ? 1 : 0)) /
      self->pixel;
}

/* TRUE if the picture is in the back porch. */
static gboolean
check_horizontal (
    const VdacInquiry *self, const VdacExtent *extent, gboolean blames)
{
  const VdacFrame *frame = self->frame;
  const VdacRaster *raster = self->raster;
  const double line = frame->line_samples / self->pixel;
  const double front = vdac_raster_front_porch (raster);
  const double sync = frame->sync_samples / self->pixel;
  Overflow o = { "Line sync", "", "pixel", "line",
    .early = raster->picture_start - extent->left / self->pixel,
    .late = front - (line - extent->right / self->pixel),
    .excess = line - raster->samples,
    .slack = horizontal_slack (self, extent) };
  const gboolean is_cea = follows_cea (self, &o, sync);
  const double lead = is_cea ? CEA_LEAD_PIXELS : 0;

  o.early -= lead;
  o.late += lead;
  check_back_porch (self, &o, raster->picture_start - lead, sync,
      (double) raster->sync_width - is_cea);
  check_porch (self, &o, "front",
      front + lead - (frame->tri_level ? raster->sync_width : 0), o.late);
  if (blames)
    blame_overflow (self, &o);
  return o.early > MAX (o.slack, 0.1 * (raster->picture_start - sync));
}

VdacInterval
vdac_nominal_picture_lines (const VdacInquiry *self, guint field)
{
  const VdacRaster *raster = self->raster;
  const guint *rows = raster->row_lines;
  const gboolean has_fields = vdac_raster_has_fields (raster);
  const guint first =
      has_fields && (rows[0] > rows[1]) != field ? rows[1] : rows[0];
  const double start = first - 1 - vdac_nominal_vertical_sync (self).start -
      field * raster->lines / 2.0;
  const double lines = has_fields
      ? raster->height / 2.0
      : raster->height * (raster->double_scan ? 2 : 1);

  return (VdacInterval){ start, start + lines };
}

/* TRUE if the picture is out of place around vertical sync @field. */
static gboolean
check_vertical (const VdacInquiry *self, const VdacExtent *extent, guint field,
    gboolean blames)
{
  const VdacFrame *frame = self->frame;
  const guint n_fields = frame->n_vertical_syncs;
  const double field_lines = (double) self->raster->lines / n_fields;
  const double after = vdac_nominal_picture_lines (self, field).start;
  const double before = field_lines -
      vdac_nominal_picture_lines (self, (field + 1) % n_fields).end;
  Overflow o = { "Vertical sync", "vertical ", "line", "vertical",
    .early = after - extent->after[field],
    .late = before - extent->before[field],
    .excess = (double) frame->n_lines / n_fields - field_lines, .slack = 0.25 };

  /* Teletext and test signals come before the picture, but do not move it. */
  if (self->raster->equalising_width && self->n_video == 1 &&
      fabs (o.early + o.late) > 1)
    o.early = MIN (o.early, 0);
  check_back_porch (self, &o, after,
      round (frame->vertical_syncs[field].length * 2) / 2,
      vdac_nominal_vertical_sync (self).length);
  check_porch (self, &o, "front", before, o.late);
  if (blames)
    blame_overflow (self, &o);
  return o.early > o.slack || o.late > o.slack;
}

/* A bias grows with the gain, so only a signal with no picture has a limit. */
static double
highest_bias (const VdacInquiry *self)
{
  const VdacChip *chip = self->context->chip;

  if (chip && !chip->has_sync_generator)
    return 0;
  for (guint c = 0; c < self->n_video; c++) {
    if (self->frame->levels[c].high > 0.1 * self->white)
      return G_MAXDOUBLE;
  }
  return (chip ? 2 : 1) * HIGHEST_BIAS_VOLTS;
}

/* One colour on all of every line looks like black with an offset. But a chip
 * blanks at 0 V, or at a bias that B and R share, and G with them or one sync
 * higher. */
static gboolean
check_steady_colour (const VdacInquiry *self)
{
  const VdacChannelLevels *levels = self->frame->levels;
  const VdacChip *chip = self->context->chip;
  const double bias = highest_bias (self);
  double lowest = bias, in_sync[VDAC_N_CHANNELS];

  if (!vdac_inquiry_has_wires (self) || !self->calibrated ||
      self->context->ypbpr || self->n_video == 1)
    return FALSE;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    in_sync[c] = (levels[c].blanking - levels[c].sync_amplitude) * self->volts;
    lowest = MIN (lowest, MAX (in_sync[c], 0));
  }
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    const double volts = in_sync[c];
    const gboolean is_pedestal = c == VDAC_GY &&
        ((chip && chip->has_sync_generator && !chip->always_biases_gbr) ||
            fabs (volts - lowest - VDAC_SYNC_VOLTS) < 0.03);
    /* It is another channel, then, that is too low. */
    const gboolean is_bias =
        chip && chip->always_biases_gbr && fabs (volts - 0.375) < 0.045;

    if (volts - lowest > 0.06 && !is_pedestal && !is_bias &&
        levels[c].high * self->volts + volts <
            1.1 * VDAC_WHITE_VOLTS + lowest &&
        (levels[c].high < 0.03 * self->white || (chip && bias == 0))) {
      vdac_violation (self, "Blanking on %s is at %s; the limit is %.0f mV.",
          vdac_channel_name (c), vdac_measure (volts, "V").text,
          (lowest + 0.06) * 1e3);
      return TRUE;
    }
  }
  return FALSE;
}

gboolean
vdac_judge_porches (
    const VdacInquiry *self, const VdacExtent *extent, gboolean is_unblanked)
{
  gboolean is_lit = FALSE;

  is_unblanked = is_unblanked || check_steady_colour (self) ||
      (extent->is_everywhere && !self->is_distorted);
  if (is_unblanked)
    vdac_cause (self,
        "There is picture during blanking, so a monitor's clamp takes it for "
        "black: force the colours to 0 outside the picture, or drive BLANK.");
  if (self->raster && !isnan (extent->left))
    is_lit = check_horizontal (self, extent,
        !is_unblanked && !self->is_distorted &&
            !vdac_picture_rings (self, VDAC_GY));
  for (guint f = 0; self->raster && f < self->frame->n_vertical_syncs; f++) {
    if (check_vertical (self, extent, f, !is_unblanked))
      break;
  }
  return is_lit || is_unblanked;
}

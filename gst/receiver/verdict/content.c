/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/content.h"

#define LIMITED_BLACK (16.0 / 255)
#define LIMITED_WHITE (235.0 / 255)
#define GRID 48 /* lines, and blocks on each */

typedef enum
{
  BARS_OTHER,
  BARS_FLAT,
  BARS_MATCH
} Match;

/* The @index-th of @n equal parts of @span, less @margin of it at each end. */
static VdacInterval
part_of (VdacInterval span, guint index, guint n, double margin)
{
  const double length = (span.end - span.start) / n;

  return (VdacInterval){ span.start + (index + margin) * length,
    span.start + (index + 1 - margin) * length };
}

static double
level_at (const VdacInquiry *self, guint channel, guint line, VdacInterval span)
{
  return vdac_inquiry_mean (self, channel, line, span) -
      self->frame->clamps[channel][line];
}

/* The white bar is left out, since it may be brighter than the colours. */
static Match
match_bars (const VdacInquiry *self, guint channel, guint line, guint n_bars,
    double *height)
{
  /* From white on: yellow, cyan, green, magenta, red, blue, black. */
  static const char *const patterns[] = { "11110000", "10101010", "11001100" };
  const VdacInterval picture = vdac_frame_picture (self->frame, line);
  VdacBounds bounds[2] = { { G_MAXDOUBLE, -G_MAXDOUBLE },
    { G_MAXDOUBLE, -G_MAXDOUBLE } };

  for (guint i = 1; i < n_bars; i++) {
    const double level =
        level_at (self, channel, line, part_of (picture, i, n_bars, 0.35));
    VdacBounds *b = &bounds[patterns[channel][i] == '1'];

    *b = (VdacBounds){ MIN (b->low, level), MAX (b->high, level) };
  }

  const VdacBounds off = bounds[0], on = bounds[1];
  const double spread = MAX (on.high - on.low, off.high - off.low);
  *height = (on.low + on.high) / 2;
  if (MAX (on.high, off.high) - MIN (on.low, off.low) < 0.02 * self->white &&
      fabs (*height) < 0.02 * self->white)
    return BARS_FLAT;
  return on.low > 0.05 * self->white && spread < 0.03 * on.low &&
          fabs (off.high) < 0.12 * on.low
      ? BARS_MATCH
      : BARS_OTHER;
}

gboolean
vdac_content_find_bars (
    const VdacInquiry *self, double heights[VDAC_N_CHANNELS])
{
  const VdacFrame *frame = self->frame;
  const guint line = vdac_content_bars_line (self);

  if (self->n_video == 1 || self->context->ypbpr || !frame->raster)
    return FALSE;
  for (guint n_bars = 7; n_bars <= 8; n_bars++) {
    guint n[BARS_MATCH + 1] = { 0 };

    for (guint c = 0; c < VDAC_N_CHANNELS; c++)
      n[match_bars (self, c, line, n_bars, &heights[c])]++;
    if (n[BARS_OTHER] == 0 && n[BARS_FLAT] <= 1)
      return TRUE;
  }
  return FALSE;
}

/* In YPbPr, pure blue has nearly the luma of limited black. */
static gboolean
is_coloured (const VdacInquiry *self, guint line, VdacInterval block)
{
  return self->context->ypbpr && self->n_video > 1 &&
      fabs (level_at (self, VDAC_BPB, line, block)) > 0.1 * self->white;
}

/* Black must be a floor that parts of the picture rest on. Test cards go below
 * it here and there. */
static gboolean
rests_on (const VdacInquiry *self, guint channel, double black)
{
  const VdacFrame *frame = self->frame;
  const double slack = black / 12; /* a code, and a little */
  guint n = 0, n_black = 0, n_neutral = 0, n_below = 0;

  for (guint row = 0; row < GRID; row++) {
    const guint line = (2 * row + 1) * frame->n_lines / (2 * GRID);
    const VdacInterval picture = vdac_frame_picture (frame, line);

    /* The outermost blocks, and some whole lines, may be blanked. */
    for (guint i = 1; i + 1 < GRID && picture.end > picture.start; i++) {
      const VdacInterval block = part_of (picture, i, GRID, 0.3);
      const double level = level_at (self, channel, line, block);

      n++;
      if (fabs (level - black) <= slack) {
        n_black++;
        n_neutral += !is_coloured (self, line, block);
      }
      n_below += level < black - slack;
    }
  }
  return n_neutral > n / 200 && n_black >= 4 * n_below;
}

gboolean
vdac_content_is_limited (const VdacInquiry *self, double white)
{
  const guint n_channels = self->context->ypbpr ? 1 : self->n_video;

  if (!self->frame->raster)
    return FALSE;
  for (guint c = 0; c < n_channels; c++) {
    const double full = self->frame->levels[c].high / LIMITED_WHITE;

    if (fabs (full / white - 1) > 0.04 ||
        !rests_on (self, c, full * LIMITED_BLACK))
      return FALSE;
  }
  return TRUE;
}

/* TRUE if @block is neutral, and at @luma. */
static gboolean
is_grey (const VdacInquiry *self, guint line, VdacInterval block, double luma)
{
  for (guint c = 0; c < self->n_video; c++) {
    const double due = vdac_inquiry_is_chroma (self, c) ? 0 : luma;

    if (fabs (level_at (self, c, line, block) - due) > 0.03 * self->white)
      return FALSE;
  }
  return TRUE;
}

gboolean
vdac_content_is_field (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;
  guint n = 0, n_black = 0, n_lit = 0;

  for (guint row = 0; row < GRID && frame->raster; row++) {
    const guint line = (2 * row + 1) * frame->n_lines / (2 * GRID);
    const VdacInterval picture = vdac_frame_picture (frame, line);

    for (guint i = 0; i < GRID && picture.end > picture.start; i++, n++) {
      const VdacInterval block = part_of (picture, i, GRID, 0.3);

      n_black += is_grey (self, line, block, 0);
      n_lit += is_grey (self, line, block, frame->levels[VDAC_GY].high);
    }
  }
  return MIN (n_black, n_lit) > n / 20 && n_black + n_lit > 0.95 * n;
}

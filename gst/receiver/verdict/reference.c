/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/reference.h"

#include <math.h>

/* 25 MHz is often made to do for 25.175. */
#define SAME_CLOCK 0.008
/* A raster that nobody named is near if it has either the lines or the line
 * rate, and the other to NEAR. */
#define NEAR 0.05
#define NEAR_IF_NAMED 0.1
/* Twice the way from 59.94 to 60. */
#define CLOCK_WEIGHT 2e-3

/* The nearest multiple or part of the raster's clock; 0 if it is too far. */
static double
clock_ratio (const VdacRaster *raster, double clock_hz, double tolerance)
{
  const double ratio = clock_hz / vdac_raster_clock_hz (raster);

  if (ratio < 0.1)
    return 0;

  const double clocks = ratio > 0.75 ? round (ratio) : 1 / round (1 / ratio);
  return fabs (ratio / clocks - 1) < tolerance ? clocks : 0;
}

/* The design counts the raster's own line, so only its clock can be off. */
static gboolean
counts_line (const VdacFrame *frame, const VdacRaster *raster, double clock_hz)
{
  const double due = raster->samples * clock_ratio (raster, clock_hz, NEAR);

  return due > 0 &&
      fabs (clock_hz / vdac_frame_line_rate_hz (frame) - due) < 0.5;
}

double
vdac_reference_clocks (
    const VdacFrame *frame, const VdacRaster *raster, double clock_hz)
{
  return clock_ratio (raster, clock_hz,
      counts_line (frame, raster, clock_hz) ? NEAR : SAME_CLOCK);
}

static double
rate_error (const VdacFrame *frame, const VdacRaster *raster)
{
  return fabs (
      vdac_frame_line_rate_hz (frame) / vdac_raster_line_rate_hz (raster) - 1);
}

static double
lines_error (const VdacFrame *frame, const VdacRaster *raster)
{
  if (frame->partial)
    return 0;
  if (frame->interlaced != vdac_raster_has_fields (raster))
    return 1;
  return fabs ((double) frame->n_lines / raster->lines - 1);
}

/* A line of 720p60 that is one clock long has nearly the rate of 720p59.94:
 * only the clock tells which was meant. */
static gboolean
has_exact_clock (const VdacRaster *raster, double clock_hz)
{
  return clock_ratio (raster, clock_hz, 1e-4) > 0;
}

static double
cost (const VdacFrame *frame, const VdacContext *context,
    const VdacRaster *raster)
{
  return vdac_frame_distance (frame, raster) -
      (has_exact_clock (raster, context->clock_hz) ? CLOCK_WEIGHT : 0);
}

static const VdacRaster *
nearer (const VdacFrame *frame, const VdacContext *context,
    const VdacRaster *best, const VdacRaster *other)
{
  return !best || cost (frame, context, other) < cost (frame, context, best)
      ? other
      : best;
}

const VdacRaster *
vdac_reference_wanted (const VdacFrame *frame, const VdacContext *context)
{
  const VdacRaster *best = NULL;

  for (guint i = 0; i < context->n_standards; i++) {
    const VdacRaster *raster = &context->standards[i];

    if (frame->raster && g_str_equal (raster->nick, frame->raster->nick))
      best = raster;
  }
  for (guint i = 0; i < context->n_standards; i++)
    best = nearer (frame, context, best, &context->standards[i]);
  return best;
}

static gboolean
is_near_named (const VdacFrame *frame, const VdacRaster *raster)
{
  return raster && rate_error (frame, raster) < NEAR_IF_NAMED &&
      lines_error (frame, raster) < NEAR_IF_NAMED;
}

static gboolean
is_near (const VdacFrame *frame, const VdacRaster *raster, double clock_hz)
{
  const double rate = rate_error (frame, raster);
  const double lines = lines_error (frame, raster);

  return ((rate < SAME_CLOCK || counts_line (frame, raster, clock_hz)) &&
             lines < NEAR) ||
      (lines == 0 && !frame->partial && rate < NEAR);
}

const VdacRaster *
vdac_reference_find (const VdacFrame *frame, const VdacContext *context)
{
  const VdacRaster *wanted = vdac_reference_wanted (frame, context);
  const VdacRaster *best = frame->raster ? frame->raster : frame->nearest;

  if (is_near_named (frame, wanted))
    return wanted;
  if (frame->raster && frame->raster->family == VDAC_FAMILY_MODELINE)
    return frame->raster;
  if (!frame->raster && is_near_named (frame, context->custom))
    return context->custom;
  for (guint i = 0; context->clock_hz > 0 && i < vdac_raster_count (); i++) {
    if (has_exact_clock (vdac_raster_get (i), context->clock_hz))
      best = nearer (frame, context, best, vdac_raster_get (i));
  }
  return best && is_near (frame, best, context->clock_hz) ? best
                                                          : frame->raster;
}

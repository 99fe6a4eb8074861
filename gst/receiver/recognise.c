/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/recognise.h"

#include "raster/pulses.h"
#include "receiver/vertical.h"

#include <math.h>

/* Less than half of the way from 24 to 25 frames a second. */
#define RATE_TOLERANCE 0.015
/* Less than half of the way from 59.94 to 60. */
#define HINT_BONUS 2e-4
/* Rates that differ by less do not tell rasters of other lengths apart. */
#define SAME_RATE 3e-3
#define WIDTH_TOLERANCE 0.25
/* A V wire's pulse is rounded to whole lines. */
#define LENGTH_TOLERANCE_LINES 0.6
#define LENGTH_TOLERANCE 0.21

/* What these add to a distance. */
#define OTHER_SCAN 0.05
#define PULSE_WEIGHT 0.01

static double
sync_duty (const VdacRaster *raster, gboolean tri_level)
{
  const guint width = tri_level ? vdac_raster_tri_level_width (raster) : 0;

  return (double) (width > 0 ? width : raster->sync_width) / raster->samples;
}

static double
rate_error (const VdacClues *clues, const VdacRaster *raster)
{
  return fabs (clues->line_rate_hz / vdac_raster_line_rate_hz (raster) - 1);
}

static gboolean
is_expected (const VdacClues *clues, const VdacRaster *raster)
{
  return raster == clues->custom ||
      g_strcmp0 (clues->standard, raster->nick) == 0;
}

static gboolean
has_lines_of (const VdacClues *clues, const VdacRaster *raster)
{
  const gboolean interlaced = vdac_raster_has_fields (raster);

  if (clues->n_lines == 0)
    return raster->lines >= clues->min_field_lines * (interlaced ? 2 : 1);
  return clues->interlaced == interlaced &&
      ABS ((int) clues->n_lines - (int) raster->lines) <= (int) clues->slack;
}

static gboolean
has_pulses_of (const VdacClues *clues, const VdacRaster *raster)
{
  const double length = vdac_vertical_length (raster);

  /* 240p is 480i but for half a line, so no other half line may be in doubt. */
  if (raster->equalising_width && !vdac_raster_has_fields (raster) &&
      !clues->separate && !is_expected (clues, raster) &&
      (clues->uneven || fabs (clues->sync.length - length) > 0.25))
    return FALSE;
  return fabs (clues->sync.length - length) <=
      MAX (LENGTH_TOLERANCE_LINES, LENGTH_TOLERANCE * length) &&
      (!raster->equalising_width || clues->separate || clues->sync.equalised) &&
      (is_expected (clues, raster) ||
          fabs (clues->sync_duty / sync_duty (raster, clues->tri_level) - 1) <=
              WIDTH_TOLERANCE);
}

static gboolean
fits (const VdacClues *clues, const VdacRaster *raster)
{
  return has_lines_of (clues, raster) &&
      rate_error (clues, raster) <= RATE_TOLERANCE &&
      has_pulses_of (clues, raster);
}

static gboolean
has_rival (const VdacClues *clues, const VdacRaster *best)
{
  for (guint i = 0; i < vdac_raster_count (); i++) {
    const VdacRaster *raster = vdac_raster_get (i);
    if (raster->lines != best->lines && fits (clues, raster) &&
        rate_error (clues, raster) < rate_error (clues, best) + SAME_RATE)
      return TRUE;
  }
  return FALSE;
}

const VdacRaster *
vdac_recognise (const VdacClues *clues, gboolean *ambiguous)
{
  const VdacRaster *best = NULL;
  double best_cost = G_MAXDOUBLE;

  /* Of equals the first wins, which puts interlaced before PsF. */
  for (guint i = 0; i < vdac_raster_count (); i++) {
    const VdacRaster *raster = vdac_raster_get (i);
    const double cost = rate_error (clues, raster) -
        (is_expected (clues, raster) ? HINT_BONUS : 0);
    if (cost < best_cost && fits (clues, raster)) {
      best = raster;
      best_cost = cost;
    }
  }
  if (clues->custom && fits (clues, clues->custom))
    best = clues->custom;
  if (ambiguous)
    *ambiguous = best && !is_expected (clues, best) && has_rival (clues, best);
  return best;
}

static double
log_ratio (double a, double b)
{
  return fabs (log (MAX (a, 1e-9) / MAX (b, 1e-9)));
}

double
vdac_frame_distance (const VdacFrame *frame, const VdacRaster *raster)
{
  double pulses = log_ratio (frame->sync_samples / frame->line_samples,
      sync_duty (raster, frame->tri_level));
  double distance = log_ratio (
      vdac_frame_line_rate_hz (frame), vdac_raster_line_rate_hz (raster));

  if (frame->n_vertical_syncs > 0)
    pulses += log_ratio (frame->vertical_syncs[0].length + 1,
                  vdac_vertical_length (raster) + 1) /
        2;
  if (!frame->partial)
    distance += log_ratio (frame->n_lines, raster->lines) +
        (frame->interlaced != vdac_raster_has_fields (raster)) * OTHER_SCAN;
  return distance + PULSE_WEIGHT * pulses;
}

const VdacRaster *
vdac_recognise_nearest (const VdacClues *clues, const VdacFrame *frame)
{
  const VdacRaster *best = clues->custom;
  /* The user's own raster wins unless it is clearly the further. */
  double least =
      best ? vdac_frame_distance (frame, best) - RATE_TOLERANCE : G_MAXDOUBLE;

  for (guint i = 0; i < vdac_raster_count (); i++) {
    const VdacRaster *raster = vdac_raster_get (i);
    const double distance = vdac_frame_distance (frame, raster) -
        (is_expected (clues, raster) ? HINT_BONUS : 0);
    if (distance < least) {
      best = raster;
      least = distance;
    }
  }
  return best;
}

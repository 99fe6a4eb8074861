/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/vcd/timebase.h"

#include "import/number.h"
#include "raster/raster.h"

#include <math.h>

#define ENOUGH_LINES 2600 /* two frames of any raster */
#define MIN_FIELD_LINES 200
#define SD_LINE_HZ 15734.0
#define VGA_LINE_HZ 31469.0
/* A testbench rounds its clock's period to a tick. Up to this fraction, which
 * no standard's tolerance would notice, that is undone. */
#define MAX_ROUNDING 2e-5

/* Samples in a line, and a second, on a grid. */
#define MIN_GRID 600
#define MAX_GRID 8640 /* it has many divisors */
#define MAX_GRID_HZ 240e6

/* Lines from one vertical sync to the next, or 0. */
static double
field_lines (const VdacChoice *choice)
{
  const VdacActivity *line = vdac_choice_line_sync (choice);
  const VdacActivity *vsync = vdac_choice_activity (choice, VDAC_ROLE_VSYNC);

  if (!line || line->run < 2)
    return 0;
  if (vsync)
    return vsync->changes > 2
        ? (vsync->low_time + vsync->high_time) / line->period
        : 0;
  /* Vertical sync breaks the run of composite sync for some lines. */
  return line->rises > line->run * 3 / 2 ? (double) line->run + 6 : 0;
}

gboolean
vdac_timebase_is_settled (const VdacChoice *choice)
{
  const VdacActivity *line = vdac_choice_line_sync (choice);
  const VdacActivity *vsync = vdac_choice_activity (choice, VDAC_ROLE_VSYNC);

  return line && line->rises > 64 &&
      (line->rises > ENOUGH_LINES || (vsync && vsync->changes > 3));
}

static gboolean
is_real (double line_seconds, double lines)
{
  const double hz = 1 / line_seconds;

  return lines >= MIN_FIELD_LINES ? hz / lines > 22 && hz / lines < 130
                                  : hz > 10e3 && hz < 100e3;
}

static double
mismatch (double a, double b)
{
  return fabs (log (a / b));
}

/* The rate at which a line of @clocks would be that of the likeliest raster. A
 * design may take a few clocks for a pixel, or a few pixels for a clock. */
static double
guess_hz (double clocks, double lines, const char **like)
{
  static const double ratios[] = { 1, 2, 4, 0.5, 3, 5, 6, 8, 0.25 };
  double hz = clocks * (lines > 0 ? MAX (60 * lines, SD_LINE_HZ) : VGA_LINE_HZ);
  double least = INFINITY;

  for (guint i = 0; i < vdac_raster_count (); i++) {
    const VdacRaster *raster = vdac_raster_get (i);
    const double own_lines =
        raster->lines / (vdac_raster_has_fields (raster) ? 2.0 : 1);
    const double down = lines > 0 ? mismatch (lines, own_lines) : 0;
    const double field_hz = vdac_raster_line_rate_hz (raster) / own_lines;

    for (guint k = 0; k < G_N_ELEMENTS (ratios); k++) {
      const double across = mismatch (clocks, ratios[k] * raster->samples);
      const gboolean fits = across < 0.02;
      const double cost = (fits ? 4 * across : 0.2) + down + 0.005 * k +
          0.02 * mismatch (field_hz, 60);

      if (cost >= least || (fits ? down > 0.08 : lines == 0 || down > 0.02))
        continue;
      least = cost;
      *like = raster->nick;
      hz = fits ? ratios[k] * vdac_raster_clock_hz (raster)
                : clocks * vdac_raster_line_rate_hz (raster);
    }
  }
  return hz;
}

static double
find_grid (const VdacChoice *choice, double line)
{
  const VdacVcd *vcd = choice->wiring->vcd;
  double step = vdac_survey_common_step (choice->survey);

  if (vcd->analyser_hz > 0)
    return 1 / (vcd->analyser_hz * vcd->tick_seconds);
  if (line == 0 || step == 0)
    return step;

  /* Rounded times have no useful step in common. Equal lines must stay so. */
  if (line / step > MAX_GRID)
    return line / MAX_GRID;
  while (line / step < MIN_GRID && step >= 2)
    step /= 2;
  return step;
}

VdacTimebase
vdac_timebase_find (const VdacChoice *choice, double grid_hz)
{
  const double tick = choice->wiring->vcd->tick_seconds;
  const VdacActivity *clock = vdac_choice_activity (choice, VDAC_ROLE_CLOCK);
  const VdacActivity *sync = vdac_choice_line_sync (choice);
  const double line = sync && sync->run > 1 ? sync->period : 0;
  const double lines = field_lines (choice);
  VdacTimebase self = { .step =
                            clock ? clock->period : find_grid (choice, line) };

  if (self.step == 0)
    return self;
  self.is_guessed = line > 0 ? !is_real (line * tick, lines)
                             : mismatch (self.step * tick, 1 / 30e6) > log (10);
  if (!clock && line == 0 && self.is_guessed && grid_hz == 0)
    return (VdacTimebase){ 0 };
  if (!clock && !self.is_guessed)
    self.step = grid_hz > 0
        ? 1 / (grid_hz * tick)
        : self.step * ceil (1 / (self.step * tick * MAX_GRID_HZ));

  self.origin = (sync ? sync->first_rise : 0) + self.step / 2;
  self.hz = self.file_hz = vdac_simplest_rate (
      1 / (self.step * tick), MIN (1 / self.step, MAX_ROUNDING));
  if (self.is_guessed)
    self.hz = guess_hz (line > 0 ? line / self.step : 800, lines, &self.like);
  return self;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of import/vcd/choice.h that finds the pixel clock. */

#include "import/vcd/choice.h"
#include "raster/raster.h"

#include <math.h>

#define MIN_CLOCKS_PER_LINE 24
#define MIN_UNNAMED_CLOCKS_PER_LINE 200

typedef struct
{
  double line;      /* its period, or 0 */
  double last_line; /* from one edge of sync to another, in one go */
  double shortest;  /* that a colour lasts, or 0 */
} Picture;

static Picture
measure_picture (const VdacChoice *self)
{
  const VdacActivity *sync = vdac_choice_line_sync (self);
  Picture picture = { 0 };

  if (sync && sync->run > 1) {
    picture.line = sync->period;
    picture.last_line = sync->low_time + sync->high_time;
  }
  for (VdacRole role = VDAC_ROLE_RED; role <= VDAC_ROLE_BLUE; role++) {
    const VdacWire *wire = &self->wiring->wires[role];
    for (guint i = 0; i < wire->n_pieces; i++) {
      const double shortest =
          vdac_survey_net (self->survey, wire->pieces[i].net)->shortest;
      if (shortest > 0 &&
          (picture.shortest == 0 || shortest < picture.shortest))
        picture.shortest = shortest;
    }
  }
  return picture;
}

static gboolean
is_usual_line (double clocks)
{
  for (guint i = 0; i < vdac_raster_count (); i++) {
    if (fabs (clocks - vdac_raster_get (i)->samples) < 2.5)
      return TRUE;
  }
  return FALSE;
}

/* G_MININT for what is no clock. @name is NULL if its name tells nothing. */
static int
judge (const Picture *picture, const VdacActivity *clock, const VdacName *name)
{
  if (clock->run < 16 || clock->run < clock->rises / 8 ||
      (double) clock->run * clock->period < 2 * picture->line)
    return G_MININT;

  const double clocks = picture->line / clock->period;
  const gboolean misses_pixels =
      picture->shortest > 0 && clock->period > 1.4 * picture->shortest;
  const gboolean is_in_step =
      fabs (remainder (picture->last_line / clock->period, 1)) < 0.1;

  if (!name)
    return clocks < MIN_UNNAMED_CLOCKS_PER_LINE || misses_pixels ? G_MININT : 0;
  if (picture->line > 0 && clocks < MIN_CLOCKS_PER_LINE)
    return G_MININT;
  return 11 + 2 * name->is_output + 3 * is_usual_line (clocks) -
      (is_in_step ? 0 : 6) - (misses_pixels ? 10 : 0);
}

typedef struct
{
  const VdacVcdVariable *variable;
  int merit;
  double period;
} Pick;

/* Of named clocks that miss nothing, a faster one is the system's. Of others, a
 * slower one is a counter's bit. */
static void
consider (const VdacChoice *self, const Picture *picture,
    const VdacVcdVariable *variable, const VdacName *name, Pick *best)
{
  const VdacActivity *clock = vdac_survey_net (self->survey, variable->net);
  const int merit = judge (picture, clock, name);

  if (merit == G_MININT || merit < best->merit ||
      vdac_wiring_uses (self->wiring, variable->net))
    return;
  if (merit > best->merit ||
      (name ? clock->period > 1.01 * best->period
            : clock->period < 0.99 * best->period))
    *best = (Pick){ variable, merit, clock->period };
}

void
vdac_choice_find_clock (VdacChoice *self)
{
  const VdacVcd *vcd = self->wiring->vcd;
  const Picture picture = measure_picture (self);
  Pick best = { .merit = G_MININT };

  for (guint i = 0; i < self->names->len; i++) {
    const VdacName *name = vdac_choice_name (self, i);
    if (name->meaning == VDAC_ROLE_CLOCK)
      consider (self, &picture, name->variable, name, &best);
  }
  for (guint i = 0; i < vcd->variables->len; i++) {
    const VdacVcdVariable *variable = vdac_vcd_variable (vcd, i);
    if (!variable->is_later_part && vdac_vcd_bus_width (variable) == 1)
      consider (self, &picture, variable, NULL, &best);
  }
  if (best.variable)
    vdac_choice_wire (self, VDAC_ROLE_CLOCK, best.variable, FALSE);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The monitor's picture, between rulers of time and of lines. */

#include "scope/axis.h"
#include "scope/monitor.h"
#include "scope/theme.h"
#include "scope/timebase.h"

#include <math.h>

/* Of a whole frame whose picture's shape is unknown. */
#define UNKNOWN_ASPECT 1.5
/* In characters. */
#define RULER_WIDTH 6

typedef struct
{
  VdacView view;
  VdacRect screen;
  VdacMonitor *monitor;
} PictureView;

/* The picture within the frame then has its own shape. */
static double
frame_aspect (const VdacRaster *raster)
{
  if (!raster)
    return UNKNOWN_ASPECT;
  return (double) raster->samples * raster->par_n / raster->par_d /
      raster->lines * (raster->double_scan ? 2 : 1);
}

/* What the rulers and margins leave of @area. */
static VdacRect
inner_area (const VdacCanvas *canvas, VdacRect area)
{
  const int margin = 2 + (int) (canvas->em / 2);
  const int left = MAX (margin, (int) (RULER_WIDTH * canvas->digit));
  const int below = MAX (margin, (int) (1.7 * canvas->em));

  return (VdacRect){ area.x + left, area.y + margin, area.width - left - margin,
    area.height - margin - below };
}

int
vdac_picture_view_width (
    const VdacScene *scene, const VdacCanvas *canvas, int height)
{
  const VdacRect room = inner_area (canvas, (VdacRect){ .height = height });

  return (int) ceil (room.height * frame_aspect (scene->signal.outline)) -
      room.width;
}

static VdacRect
place_screen (const VdacScene *scene, const VdacCanvas *canvas, VdacRect area)
{
  const VdacRect room = inner_area (canvas, area);
  const double aspect = frame_aspect (scene->signal.outline);
  const int width =
      MAX (1, MIN (room.width, (int) lround (room.height * aspect)));
  const int height = MAX (1, MIN (room.height, (int) lround (width / aspect)));

  return (VdacRect){ room.x + (room.width - width) / 2,
    room.y + (room.height - height) / 2, width, height };
}

static void
draw_time_ruler (const PictureView *self, VdacInterval window)
{
  VdacCanvas *canvas = self->view.canvas;
  const VdacRect *r = &self->screen;
  const double us_per_sample = 1e6 / self->view.scene.signal.source.rate_hz;
  const double start = window.start * us_per_sample;
  const double per_pixel =
      (window.end - window.start) * us_per_sample / r->width;
  const double step = vdac_round_step (4 * canvas->em * per_pixel);
  const double bottom = r->y + r->height, y = bottom + canvas->em;

  vdac_canvas_text (
      canvas, r->x + r->width, y, VDAC_ALIGN_RIGHT, VDAC_COLOUR_TEXT, "µs");
  for (gint64 i = (gint64) ceil (start / step);; i++) {
    const double x = r->x + ((double) i * step - start) / per_pixel;
    g_autofree char *text =
        vdac_format_number ((double) i * step, vdac_step_decimals (step));

    if (x > r->x + r->width)
      break;
    vdac_canvas_vline (
        canvas, x, bottom, bottom + canvas->em / 3, VDAC_COLOUR_FRAME);
    vdac_canvas_text (
        canvas, x, y, VDAC_ALIGN_CENTRE, VDAC_COLOUR_DIM_TEXT, text);
  }
}

static void
mark_line (const PictureView *self, guint line, guint32 tick, guint32 colour)
{
  VdacCanvas *canvas = self->view.canvas;
  const VdacScopeSignal *signal = &self->view.scene.signal;
  const VdacRect *r = &self->screen;
  const double y = r->y +
      r->height * (vdac_monitor_row_of_line (signal, line - 1) + 0.5) /
          signal->n_lines;
  g_autofree char *text = g_strdup_printf ("L%u", line);

  vdac_canvas_hline (canvas, r->x - canvas->em / 3, r->x, y, tick);
  vdac_canvas_text (
      canvas, r->x - canvas->digit, y, VDAC_ALIGN_RIGHT, colour, text);
}

/* The lines of the first field. */
static void
draw_line_ruler (const PictureView *self)
{
  const VdacScene *scene = &self->view.scene;
  const guint n_lines = scene->signal.n_lines / scene->signal.n_fields;
  const guint step = (guint) vdac_round_step (
      MAX (1, 3 * self->view.canvas->em * n_lines / self->screen.height));

  if (scene->display.line > 0)
    mark_line (
        self, scene->display.line, VDAC_COLOUR_TARGET, VDAC_COLOUR_MARK_TEXT);
  for (guint line = 0; line <= n_lines; line += step)
    mark_line (self, MAX (line, 1), VDAC_COLOUR_FRAME, VDAC_COLOUR_DIM_TEXT);
}

static gboolean
expose (VdacView *view, const VdacShot *shot)
{
  const PictureView *self = (PictureView *) view;

  return vdac_monitor_draw (
      self->monitor, &view->scene, shot, view->canvas, self->screen);
}

static void
clear (VdacView *view)
{
  g_clear_pointer (&((PictureView *) view)->monitor, vdac_monitor_free);
}

VdacView *
vdac_picture_view_new (
    const VdacScene *scene, VdacCanvas *canvas, VdacRect area)
{
  PictureView *self = g_new0 (PictureView, 1);
  VdacScopeDisplay display = scene->display;

  display.sweep = VDAC_SCOPE_SWEEP_LINE;

  VdacInterval window = vdac_timebase_window (&display, &scene->signal);
  window.end = MIN (window.end, window.start + scene->signal.line_samples);
  self->view = (VdacView){
    .expose = expose, .clear = clear, .scene = *scene, .canvas = canvas
  };
  self->screen = place_screen (scene, canvas, area);
  self->monitor = vdac_monitor_new (window, self->screen.width);
  if (!self->monitor)
    return vdac_view_free (&self->view);

  vdac_canvas_frame (canvas, self->screen, VDAC_COLOUR_FRAME);
  if (canvas->has_text) {
    draw_time_ruler (self, window);
    draw_line_ruler (self);
  }
  return &self->view;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/screen.h"

#include "scope/readout.h"
#include "scope/theme.h"

#include <string.h>

/* The overview's picture, as parts of the screen; the width is at most. */
#define PICTURE_WIDTH 0.6
#define PICTURE_HEIGHT 0.55

typedef struct
{
  const VdacScreen *screen;
  guint8 *pixels;
  gsize stride;
  gboolean red_first;
} Painting;

VdacView *
vdac_view_free (VdacView *self)
{
  if (self->clear)
    self->clear (self);
  for (guint i = 0; i < VDAC_MAX_CHANNELS; i++)
    g_clear_pointer (&self->traces[i], vdac_trace_free);
  g_free (self);
  return NULL;
}

static VdacViewNew *
view_of_mode (VdacScopeMode mode)
{
  switch (mode) {
    case VDAC_SCOPE_MODE_WAVEFORM:
      return vdac_waveform_view_new;
    case VDAC_SCOPE_MODE_SPECTRUM:
      return vdac_spectrum_view_new;
    case VDAC_SCOPE_MODE_PICTURE:
      return vdac_picture_view_new;
    case VDAC_SCOPE_MODE_OVERVIEW:
      return vdac_verdict_view_new;
    default:
      return vdac_colour_view_new;
  }
}

static char *
find_obstacle (const VdacScene *scene)
{
  const VdacScopeDisplay *display = &scene->display;
  const gboolean is_colour =
      view_of_mode (display->mode) == vdac_colour_view_new;
  const gboolean is_alone = scene->signal.n_video == 1;

  if (display->line > scene->signal.n_lines)
    return g_strdup_printf ("There is no line %u: a frame has %u. Set line to "
                            "one of those, or to 0 for all.",
        display->line, scene->signal.n_lines);
  if (is_colour && is_alone)
    return g_strdup ("This mode needs three channels of video, and the signal "
                     "has one. Use mode=waveform, spectrum, picture or "
                     "overview.");
  if (!is_colour && display->mode != VDAC_SCOPE_MODE_PICTURE && !is_alone &&
      !display->channels)
    return g_strdup ("No channel is selected. Set channels to any of "
                     "gy+bpb+rpr.");
  return NULL;
}

static gboolean
add_view (VdacScreen *self, VdacScene scene, VdacScopeMode mode, VdacRect area)
{
  scene.display.mode = mode;

  VdacView *view = view_of_mode (mode) (&scene, self->canvas, area);
  if (view)
    self->views[self->n_views++] = view;
  return view != NULL;
}

/* Picture and verdict above, parade and vector below. The controls of time and
 * level act on the parade alone. */
static gboolean
add_overview (VdacScreen *self, const VdacScene *scene, VdacRect area)
{
  const int upper = (int) (area.height * PICTURE_HEIGHT);
  const int left = MIN ((int) (area.width * PICTURE_WIDTH),
      vdac_picture_view_width (scene, self->canvas, upper));
  const int lower = area.height - upper, middle = area.y + upper;
  const int side = scene->signal.n_video > 1 ? MIN (lower, area.width / 3) : 0;
  VdacScene parade = *scene, plain = *scene;

  parade.display.layout = VDAC_SCOPE_LAYOUT_PARADE;
  plain.display = vdac_scope_defaults.display;
  plain.display.line = scene->display.line;
  return (side == 0 ||
             add_view (self, plain, VDAC_SCOPE_MODE_VECTOR,
                 (VdacRect){ area.width - side, middle, side, lower })) &&
      add_view (self, parade, VDAC_SCOPE_MODE_WAVEFORM,
          (VdacRect){ 0, middle, area.width - side, lower }) &&
      add_view (self, plain, VDAC_SCOPE_MODE_PICTURE,
          (VdacRect){ 0, area.y, left, upper }) &&
      add_view (self, plain, VDAC_SCOPE_MODE_OVERVIEW,
          (VdacRect){ left, area.y, area.width - left, upper });
}

VdacScreen *
vdac_screen_new (const VdacScene *scene, int width, int height)
{
  VdacCanvas *canvas = vdac_canvas_new (width, height);

  if (!canvas)
    return NULL;

  const VdacScopeMode mode = scene->display.mode;
  const VdacRect area = vdac_readout_inner_area (canvas);
  VdacScreen *self = g_new0 (VdacScreen, 1);

  self->canvas = canvas;
  self->levels_text = g_string_new (NULL);
  self->notice = find_obstacle (scene);
  vdac_canvas_fill (canvas, area, VDAC_COLOUR_BEZEL);
  vdac_readout_draw_title (canvas, scene);
  if (self->notice)
    vdac_readout_draw_notice (canvas, self->notice);
  else if (mode == VDAC_SCOPE_MODE_OVERVIEW
          ? !add_overview (self, scene, area)
          : !add_view (self, *scene, mode, area))
    g_clear_pointer (&self, vdac_screen_free);
  return self;
}

void
vdac_screen_free (VdacScreen *self)
{
  for (guint i = 0; i < self->n_views; i++)
    vdac_view_free (self->views[i]);
  vdac_canvas_free (self->canvas);
  g_free (self->notice);
  g_string_free (self->levels_text, TRUE);
  g_free (self);
}

void
vdac_screen_fade (VdacScreen *self, double factor)
{
  for (guint v = 0; v < self->n_views; v++) {
    for (guint i = 0; i < VDAC_MAX_CHANNELS; i++) {
      if (self->views[v]->traces[i])
        vdac_trace_fade (self->views[v]->traces[i], factor);
    }
  }
}

VDAC_VECTORISED static void
swap_red_and_blue (guint32 *pixels, int n)
{
  for (int i = 0; i < n; i++)
    pixels[i] = (pixels[i] & 0xff00ff00) | (pixels[i] & 0xff) << 16 |
        (pixels[i] >> 16 & 0xff);
}

static void
paint_rows (gpointer data, guint part, guint n_parts)
{
  const Painting *painting = data;
  const VdacScreen *self = painting->screen;
  const VdacCanvas *canvas = self->canvas;
  const int end = (int) (canvas->height * (part + 1) / n_parts);

  for (int y = (int) (canvas->height * part / n_parts); y < end; y++) {
    guint32 *row = (guint32 *) (painting->pixels + y * painting->stride);

    memcpy (row, vdac_canvas_row (canvas, y), canvas->width * sizeof *row);
    for (guint v = 0; v < self->n_views; v++) {
      for (guint i = 0; i < VDAC_MAX_CHANNELS; i++) {
        if (self->views[v]->traces[i])
          vdac_trace_paint (self->views[v]->traces[i], y, row);
      }
    }
    if (painting->red_first)
      swap_red_and_blue (row, canvas->width);
  }
}

void
vdac_screen_paint (const VdacScreen *self, guint8 *pixels, gsize stride,
    gboolean red_first, VdacWorkers *workers)
{
  Painting painting = {
    .screen = self, .pixels = pixels, .stride = stride, .red_first = red_first
  };

  cairo_surface_flush (cairo_get_target (self->canvas->cr));
  vdac_workers_run (workers, paint_rows, &painting);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/scope.h"

#include "common/simd.h"
#include "scope/readout.h"
#include "scope/theme.h"

#include <math.h>
#include <string.h>

/* From intensity 0 to 1, the exposure grows by this many powers of ten. */
#define INTENSITY_DECADES 4

/* The graticule holds every code of a chip at its nominal levels. */
#define LUMA_BOTTOM_MV (-375.0)
#define LUMA_TOP_MV 825.0
#define CHROMA_TOP_MV 450.0
#define LARGEST_RANGE_MV 1e9
/* How long a graticule stays larger than the signal needs. */
#define RANGE_HOLD_S 1.0

struct _VdacScope
{
  VdacScopeSettings settings;
  int width, height;
  VdacWorkers *workers;

  VdacScene scene;
  double oversized_s[VDAC_N_CHANNELS];

  /* Made for the scene. There is a view or a notice. */
  VdacCanvas *canvas;
  VdacView *view;
  char *notice;
  GString *levels_text;

  double exposed_s; /* since the light last faded */
  gboolean was_painted;
};

typedef struct
{
  const VdacScope *scope;
  guint8 *pixels;
  gsize stride;
  gboolean red_first;
} Painting;

VdacScope *
vdac_scope_new (void)
{
  VdacScope *self = g_new0 (VdacScope, 1);

  self->levels_text = g_string_new (NULL);
  return self;
}

static void
free_view (VdacView *view)
{
  if (view->clear)
    view->clear (view);
  for (guint i = 0; i < VDAC_N_CHANNELS; i++)
    g_clear_pointer (&view->traces[i], vdac_trace_free);
  g_free (view);
}

static void
drop_screen (VdacScope *self)
{
  g_clear_pointer (&self->view, free_view);
  g_clear_pointer (&self->canvas, vdac_canvas_free);
  g_clear_pointer (&self->notice, g_free);
  g_string_truncate (self->levels_text, 0);
}

void
vdac_scope_free (VdacScope *self)
{
  drop_screen (self);
  g_clear_pointer (&self->workers, vdac_workers_free);
  g_string_free (self->levels_text, TRUE);
  g_free (self);
}

void
vdac_scope_reset (VdacScope *self)
{
  drop_screen (self);
  self->scene = (VdacScene){ 0 };
}

void
vdac_scope_configure (
    VdacScope *self, const VdacScopeSettings *settings, int width, int height)
{
  if (!self->workers || settings->n_threads != self->settings.n_threads) {
    g_clear_pointer (&self->workers, vdac_workers_free);
    self->workers = vdac_workers_new (settings->n_threads);
  }
  self->settings = *settings;
  self->width = width;
  self->height = height;
}

/* @limit, or a round number beyond @level if that is further from 0. */
static double
widen (double limit, double level)
{
  const double size = MIN (fabs (level), LARGEST_RANGE_MV);

  if (!(level / limit > 1))
    return limit;

  const double step = pow (10, floor (log10 (size))) / 4;
  return copysign (ceil (size * 1.03 / step) * step, limit);
}

static VdacInterval
range_for (
    const VdacScopeSignal *signal, guint channel, const VdacLevels *levels)
{
  const gboolean chroma = vdac_scope_signal_is_clamped (signal) &&
      vdac_scope_signal_is_chroma (signal, channel);
  const double bottom = chroma ? -CHROMA_TOP_MV : LUMA_BOTTOM_MV;
  const double top = chroma ? CHROMA_TOP_MV : LUMA_TOP_MV;
  const double sync_high = signal->tri_level ? -levels->sync : 0;

  return (VdacInterval){ widen (bottom, MIN (levels->trough, levels->sync)),
    widen (top, MAX (levels->peak, sync_high)) };
}

/* The range grows at once and shrinks late. TRUE if it changed. */
static gboolean
follow_range (VdacScope *self, guint channel, const VdacLevels *levels,
    double seconds, gboolean afresh)
{
  VdacInterval *range = &self->scene.ranges_mv[channel];
  const VdacInterval before = *range;
  const VdacInterval needed = range_for (&self->scene.signal, channel, levels);
  const gboolean oversized =
      before.start < needed.start || before.end > needed.end;

  self->oversized_s[channel] =
      oversized && !afresh ? self->oversized_s[channel] + seconds : 0;
  *range = needed;
  if (!afresh && self->oversized_s[channel] < RANGE_HOLD_S)
    *range = (VdacInterval){ MIN (before.start, needed.start),
      MAX (before.end, needed.end) };
  return range->start != before.start || range->end != before.end;
}

static gboolean
is_colour_mode (VdacScopeMode mode)
{
  return mode != VDAC_SCOPE_MODE_WAVEFORM && mode != VDAC_SCOPE_MODE_SPECTRUM;
}

static char *
find_obstacle (const VdacScene *scene)
{
  const VdacScopeDisplay *display = &scene->display;
  const gboolean is_alone = scene->signal.source.channels == 1;

  if (display->line > scene->signal.n_lines)
    return g_strdup_printf ("There is no line %u: a frame has %u. Set line to "
                            "one of those, or to 0 for all.",
        display->line, scene->signal.n_lines);
  if (is_colour_mode (display->mode) && is_alone)
    return g_strdup ("This mode needs three channels, and the signal has one. "
                     "Use mode=waveform or mode=spectrum.");
  if (!is_colour_mode (display->mode) && !is_alone && !display->channels)
    return g_strdup ("No channel is selected. Set channels to any of "
                     "gy+bpb+rpr.");
  return NULL;
}

static void
make_screen (VdacScope *self)
{
  const VdacScene *scene = &self->scene;
  VdacCanvas *canvas = vdac_canvas_new (self->width, self->height);
  const VdacRect area = vdac_readout_inner_area (canvas);

  drop_screen (self);
  self->canvas = canvas;
  vdac_canvas_fill (canvas, area, VDAC_COLOUR_BEZEL);
  vdac_readout_draw_title (canvas, scene);

  self->notice = find_obstacle (scene);
  if (self->notice)
    vdac_readout_draw_notice (canvas, self->notice);
  else if (is_colour_mode (scene->display.mode))
    self->view = vdac_colour_view_new (scene, canvas, area);
  else if (scene->display.mode == VDAC_SCOPE_MODE_SPECTRUM)
    self->view = vdac_spectrum_view_new (scene, canvas, area);
  else
    self->view = vdac_waveform_view_new (scene, canvas, area);
}

/* TRUE if the graticule is out of date. */
static gboolean
follow_scene (VdacScope *self, const VdacScopeSource *source,
    const VdacFrame *frame, const VdacInterval *extents, gboolean is_locked)
{
  VdacScene *scene = &self->scene;
  const gboolean is_new_signal = vdac_scope_signal_follow (&scene->signal,
      source, self->settings.colorspace, frame, extents, is_locked);
  gboolean changed = is_new_signal ||
      !vdac_scope_display_equal (&scene->display, &self->settings.display);

  scene->display = self->settings.display;
  for (guint i = 0; i < frame->channels; i++) {
    const VdacLevels levels =
        vdac_scope_signal_levels (&scene->signal, frame, extents, i);

    if (follow_range (
            self, i, &levels, 1 / vdac_frame_rate_hz (frame), is_new_signal))
      changed |= scene->display.mode == VDAC_SCOPE_MODE_WAVEFORM;
  }
  return changed;
}

static void
fade (VdacScope *self)
{
  const double persistence_s = self->settings.persistence_s;
  const double factor = persistence_s < 0 ? 1
      : persistence_s > 0 ? exp (-self->exposed_s / persistence_s)
                          : 0;

  for (guint i = 0; self->view && i < VDAC_N_CHANNELS; i++) {
    if (self->view->traces[i])
      vdac_trace_fade (self->view->traces[i], factor);
  }
  self->exposed_s = 0;
  self->was_painted = FALSE;
}

gboolean
vdac_scope_expose (VdacScope *self, const VdacScopeSource *source,
    const VdacFrame *frame, gboolean is_locked)
{
  const VdacScene *scene = &self->scene;
  const VdacShot shot = {
    .scene = scene,
    .frame = frame,
    .exposure = pow (10, INTENSITY_DECADES * (self->settings.intensity - 0.5)),
    .workers = self->workers,
  };
  VdacInterval extents[VDAC_N_CHANNELS];
  VdacLevels levels[VDAC_N_CHANNELS] = { 0 };

  vdac_extent_levels (frame, 0, self->workers, extents);

  if (self->was_painted)
    fade (self);
  if (follow_scene (self, source, frame, extents, is_locked) || !self->canvas ||
      self->canvas->width != self->width ||
      self->canvas->height != self->height)
    make_screen (self);

  if (self->view)
    self->view->expose (self->view, &shot);
  self->exposed_s += 1 / vdac_frame_rate_hz (frame);

  if (scene->display.line > 0)
    vdac_extent_levels (frame, scene->display.line, self->workers, extents);
  for (guint i = 0; i < frame->channels; i++)
    levels[i] = vdac_scope_signal_levels (&scene->signal, frame, extents, i);
  vdac_readout_draw_levels (self->canvas, scene, levels, self->levels_text);
  return TRUE;
}

const char *
vdac_scope_notice (const VdacScope *self)
{
  return self->notice;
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
  const VdacCanvas *canvas = painting->scope->canvas;
  const VdacView *view = painting->scope->view;
  const int end = (int) (canvas->height * (part + 1) / n_parts);

  for (int y = (int) (canvas->height * part / n_parts); y < end; y++) {
    guint32 *row = (guint32 *) (painting->pixels + y * painting->stride);

    memcpy (row, vdac_canvas_row (canvas, y), canvas->width * sizeof *row);
    for (guint i = 0; view && i < VDAC_N_CHANNELS; i++) {
      if (view->traces[i])
        vdac_trace_paint (view->traces[i], y, row);
    }
    if (painting->red_first)
      swap_red_and_blue (row, canvas->width);
  }
}

void
vdac_scope_paint (
    VdacScope *self, guint8 *pixels, gsize stride, gboolean red_first)
{
  Painting painting = {
    .scope = self, .pixels = pixels, .stride = stride, .red_first = red_first
  };

  cairo_surface_flush (cairo_get_target (self->canvas->cr));
  vdac_workers_run (self->workers, paint_rows, &painting);
  self->was_painted = TRUE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Vector, lightning and diamond: each is one or two projections of the colour
 * space on the screen. */

#include "scope/axis.h"
#include "scope/plot.h"
#include "scope/theme.h"

#include <math.h>

#define BOX_MV 14.0
/* Half the screen, in units of white. */
#define VECTOR_REACH 0.66
#define HALVES_REACH 1.1
#define LIGHTNING_STRETCH 1.8

/* Levels in units of white. */
typedef struct
{
  double r, g, b;
} Colour;

typedef struct
{
  double x, y;
} Point;

typedef struct
{
  VdacView view;
  VdacPlot *plot;
  VdacProjection projections[VDAC_MAX_PROJECTIONS];
  guint n_projections;
} ColourView;

typedef struct
{
  const VdacScene *scene;
  VdacCanvas *canvas;
  VdacRect area, screen;
  Point centre;
  double radius; /* in pixels */
  double unit;   /* the same, magnified */
  double kr, kb;
} Drawing;

static const struct
{
  const char *name;
  Colour colour;
} bars[] = {
  { "Yl", { 1, 1, 0 } },
  { "Cy", { 0, 1, 1 } },
  { "G", { 0, 1, 0 } },
  { "Mg", { 1, 0, 1 } },
  { "R", { 1, 0, 0 } },
  { "B", { 0, 0, 1 } },
};

static const Colour white = { 1, 1, 1 };

static Colour
dim (Colour c, double level)
{
  return (Colour){ c.r * level, c.g * level, c.b * level };
}

static Colour
from_ypbpr (const Drawing *d, double y, double pb, double pr)
{
  const double r = y + 2 * (1 - d->kr) * pr, b = y + 2 * (1 - d->kb) * pb;

  return (Colour){ r, (y - d->kr * r - d->kb * b) / (1 - d->kr - d->kb), b };
}

/* Where @c falls in @half, 0 being the upper. */
static Point
locate (const Drawing *d, guint half, Colour c)
{
  const double y = d->kr * c.r + (1 - d->kr - d->kb) * c.g + d->kb * c.b;
  const double pb = (c.b - y) / (2 * (1 - d->kb));
  const double pr = (c.r - y) / (2 * (1 - d->kr));
  const double up = half == 0 ? 1 : -1, other = half == 0 ? c.b : c.r;
  Point p = { pb / VECTOR_REACH, pr / VECTOR_REACH };

  if (d->scene->display.mode == VDAC_SCOPE_MODE_LIGHTNING)
    p = (Point){ (half == 0 ? pb : pr) * LIGHTNING_STRETCH / HALVES_REACH,
      up * y / HALVES_REACH };
  else if (d->scene->display.mode == VDAC_SCOPE_MODE_DIAMOND)
    p = (Point){ (other - c.g) / 2 / HALVES_REACH,
      up * (other + c.g) / 2 / HALVES_REACH };
  return (Point){ d->centre.x + p.x * d->unit, d->centre.y - p.y * d->unit };
}

/* From black to white, or across a colour difference. */
static double
swing_mv (const Drawing *d, guint channel)
{
  const VdacInterval nominal =
      vdac_scope_signal_nominal_mv (&d->scene->signal, channel);

  return nominal.end - nominal.start;
}

static VdacProjection
make_projection (const Drawing *d, guint half)
{
  const VdacScopeSignal *signal = &d->scene->signal;
  VdacProjection projection = { .origin_x = d->centre.x - d->screen.x,
    .origin_y = d->centre.y - d->screen.y };

  for (guint i = 0; i < VDAC_N_CHANNELS; i++) {
    const double gy = i == VDAC_GY, bpb = i == VDAC_BPB, rpr = i == VDAC_RPR;
    const Point p = locate (d, half,
        signal->ypbpr ? from_ypbpr (d, gy, bpb, rpr)
                      : (Colour){ .r = rpr, .g = gy, .b = bpb });

    projection.x[i] = (p.x - d->centre.x) / swing_mv (d, i);
    projection.y[i] = (p.y - d->centre.y) / swing_mv (d, i);
    if (!vdac_scope_signal_is_chroma (signal, i)) {
      projection.origin_x -= projection.x[i] * signal->black_mv;
      projection.origin_y -= projection.y[i] * signal->black_mv;
    }
  }
  return projection;
}

static void
draw_line (const Drawing *d, Point from, Point to, guint32 colour)
{
  cairo_move_to (d->canvas->cr, from.x, from.y);
  cairo_line_to (d->canvas->cr, to.x, to.y);
  vdac_canvas_stroke (d->canvas, colour);
}

static void
label (const Drawing *d, Point p, VdacAlign align, const char *text)
{
  const double room = d->radius - d->canvas->digit;

  if (fabs (p.x - d->centre.x) < room && fabs (p.y - d->centre.y) < room)
    vdac_canvas_text (d->canvas, p.x, p.y, align, VDAC_COLOUR_MARK_TEXT, text);
}

/* A box of 14 mV, and corners at 14 mV either way. @mv is a millivolt's size
 * on the screen. */
static void
draw_target (const Drawing *d, Point p, Point mv)
{
  VdacCanvas *canvas = d->canvas;
  const double w = BOX_MV * mv.x, h = BOX_MV * mv.y;

  for (int side = -1; side <= 1; side += 2) {
    vdac_canvas_hline (canvas, p.x - w / 2, p.x + w / 2, p.y + side * h / 2,
        VDAC_COLOUR_TARGET);
    vdac_canvas_vline (canvas, p.x + side * w / 2, p.y - h / 2, p.y + h / 2,
        VDAC_COLOUR_TARGET);
    for (int other = -1; other <= 1; other += 2) {
      const Point corner = { p.x + side * w, p.y + other * h };
      vdac_canvas_hline (canvas, corner.x, corner.x - side * w / 2, corner.y,
          VDAC_COLOUR_MARK);
      vdac_canvas_vline (canvas, corner.x, corner.y, corner.y - other * h / 2,
          VDAC_COLOUR_MARK);
    }
  }
}

static void
draw_cross (const Drawing *d)
{
  const VdacRect *s = &d->screen;

  vdac_canvas_hline (
      d->canvas, s->x, s->x + s->width, d->centre.y, VDAC_COLOUR_FRAME);
  vdac_canvas_vline (
      d->canvas, d->centre.x, s->y, s->y + s->height, VDAC_COLOUR_FRAME);
}

static double
tick_mv (const Drawing *d)
{
  return vdac_round_step (100 / d->scene->display.gain);
}

/* Along the cross. */
static void
draw_ticks (const Drawing *d, Point mv)
{
  const double tick = MAX (d->canvas->em / 4, 1);
  const Point c = d->centre;

  for (int i = -7; i <= 7; i++) {
    const double x = i * tick_mv (d) * mv.x, y = i * tick_mv (d) * mv.y;

    if (fabs (x) < d->radius)
      vdac_canvas_vline (
          d->canvas, c.x + x, c.y - tick, c.y + tick, VDAC_COLOUR_FRAME);
    if (fabs (y) < d->radius)
      vdac_canvas_hline (
          d->canvas, c.x - tick, c.x + tick, c.y + y, VDAC_COLOUR_FRAME);
  }
}

/* A ring with a tick every 2 degrees, and a longer one every 10. */
static void
draw_compass (const Drawing *d)
{
  cairo_t *cr = d->canvas->cr;
  const double ring = 0.985 * d->radius;

  cairo_arc (cr, d->centre.x, d->centre.y, ring, 0, 2 * G_PI);
  for (int degrees = 0; degrees < 360; degrees += 2) {
    const double x = cos (degrees * G_PI / 180), y = sin (degrees * G_PI / 180);
    const double inner = ring * (degrees % 10 ? 0.988 : 0.97);

    cairo_move_to (cr, d->centre.x + x * inner, d->centre.y + y * inner);
    cairo_line_to (cr, d->centre.x + x * ring, d->centre.y + y * ring);
  }
  vdac_canvas_stroke (d->canvas, VDAC_COLOUR_FRAME);
}

/* Clear of the bars' trace: beyond the target, or beside it near the ring. */
static void
name_target (const Drawing *d, Point p, double distance, const char *name)
{
  const double x = p.x - d->centre.x, y = p.y - d->centre.y;
  const double angle =
      atan2 (y, x) + (hypot (x, y) > 0.85 * d->radius ? 0.6 * G_PI : 0);

  label (d,
      (Point){ p.x + distance * cos (angle), p.y + distance * sin (angle) },
      VDAC_ALIGN_CENTRE, name);
}

static void
draw_vector (const Drawing *d)
{
  const double size = d->unit / VECTOR_REACH / swing_mv (d, VDAC_BPB);
  const Point mv = { size, size }, c = d->centre;
  const double em = d->canvas->em;

  draw_compass (d);
  draw_ticks (d, mv);
  for (guint i = 0; i < G_N_ELEMENTS (bars); i++) {
    const Point p = locate (d, 0, bars[i].colour);

    draw_target (d, p, mv);
    draw_target (d, locate (d, 0, dim (bars[i].colour, 0.75)), mv);
    name_target (d, p, BOX_MV * size + em, bars[i].name);
  }
  vdac_canvas_text (d->canvas, c.x + 0.94 * d->radius, c.y - em,
      VDAC_ALIGN_RIGHT, VDAC_COLOUR_DIM_TEXT, "Pb");
  vdac_canvas_text (d->canvas, c.x + em / 2, c.y - 0.94 * d->radius + em / 2,
      VDAC_ALIGN_LEFT, VDAC_COLOUR_DIM_TEXT, "Pr");
}

static void
name_half (const Drawing *d, guint half, const char *name)
{
  const double y = d->radius - d->canvas->em;

  vdac_canvas_text (d->canvas, d->screen.x + d->canvas->digit,
      d->centre.y + (half == 0 ? -y : y), VDAC_ALIGN_LEFT, VDAC_COLOUR_DIM_TEXT,
      name);
}

static void
draw_lightning_half (const Drawing *d, guint half)
{
  const double size = d->unit / HALVES_REACH;
  const Point mv = { size * LIGHTNING_STRETCH / swing_mv (d, VDAC_BPB),
    size / swing_mv (d, VDAC_GY) };
  const double aside = BOX_MV * mv.x + d->canvas->digit;
  const Point top = locate (d, half, white);

  draw_ticks (d, mv);
  draw_target (d, top, mv);
  draw_target (d, locate (d, half, dim (white, 0.75)), mv);
  label (d, (Point){ top.x + (half ? -aside : aside), top.y },
      half ? VDAC_ALIGN_RIGHT : VDAC_ALIGN_LEFT, "W");
  for (guint i = 0; i < G_N_ELEMENTS (bars); i++) {
    const Point p = locate (d, half, dim (bars[i].colour, 0.75));
    const gboolean right = p.x > d->centre.x;

    draw_target (d, p, mv);
    draw_target (d, locate (d, half, bars[i].colour), mv);
    label (d, (Point){ p.x + (right ? aside : -aside), p.y },
        right ? VDAC_ALIGN_LEFT : VDAC_ALIGN_RIGHT, bars[i].name);
  }
  name_half (d, half, half == 0 ? "Y/Pb" : "Y/Pr");
}

static void
draw_diamond_half (const Drawing *d, guint half)
{
  const double aside = 1.5 * d->canvas->digit;

  for (int quarter = 0; quarter <= 4; quarter++) {
    const double level = quarter / 4.0;
    const guint32 colour = quarter % 4 ? VDAC_COLOUR_GRID : VDAC_COLOUR_TARGET;

    draw_line (d, locate (d, half, (Colour){ 0, level, 0 }),
        locate (d, half, (Colour){ 1, level, 1 }), colour);
    draw_line (d, locate (d, half, (Colour){ level, 0, level }),
        locate (d, half, (Colour){ level, 1, level }), colour);
  }

  const Point green = locate (d, half, (Colour){ 0, 1, 0 });
  const Point other = locate (d, half, (Colour){ 1, 0, 1 });
  const Point top = locate (d, half, white);
  label (d, (Point){ green.x - aside, green.y }, VDAC_ALIGN_RIGHT, "G");
  label (d, (Point){ other.x + aside, other.y }, VDAC_ALIGN_LEFT,
      half == 0 ? "B" : "R");
  label (d, (Point){ top.x + 1.5 * aside, top.y }, VDAC_ALIGN_LEFT, "W");
  name_half (d, half, half == 0 ? "G/B" : "G/R");
}

/* Each row of a diamond is legal between its edges, plus the tolerance. */
static void
set_diamond_limits (const Drawing *d, VdacTrace *trace)
{
  const VdacScopeSignal *signal = &d->scene->signal;
  const double height = d->unit / HALVES_REACH;
  const double slack = 2 * d->canvas->beam +
      height *
          (vdac_scope_signal_legal_mv (signal, VDAC_GY).end / signal->white_mv -
              1);

  for (int y = 0; y < trace->rect.height; y++) {
    const double up = fabs (y + 0.5 - d->radius);
    const double reach = MIN (up, height - up) + slack;

    trace->legal[y] = (VdacColumns){ (int) MAX (floor (d->radius - reach), 0),
      (int) MIN (ceil (d->radius + reach), trace->rect.width) };
  }
}

/* The key to the graticule, beside it if there is room. */
static void
draw_key (const Drawing *d)
{
  VdacCanvas *canvas = d->canvas;
  const gboolean hd = d->scene->signal.matrix == GST_VIDEO_COLOR_MATRIX_BT709;
  const char *const matrix = hd ? "BT.709" : "BT.601";
  g_autofree char *tick = g_strdup_printf ("%s mV",
      g_ascii_formatd ((char[G_ASCII_DTOSTR_BUF_SIZE]){ 0 },
          G_ASCII_DTOSTR_BUF_SIZE, "%g", tick_mv (d)));
  const char *const targets[] = { "MATRIX", matrix, "TARGETS", "75 %, 100 %",
    "BOXES", "14 mV", "CORNERS", "±14 mV", "TICKS", tick, NULL };
  const char *const gamut[] = { "MATRIX", matrix, "OUTLINE", "0 to 100 %",
    "GRID", "25 %", NULL };
  const char *const *key =
      d->scene->display.mode == VDAC_SCOPE_MODE_DIAMOND ? gamut : targets;
  const double x = d->screen.x + d->screen.width + 2 * canvas->digit;

  if (x + 12 * canvas->digit > d->area.x + d->area.width)
    return;
  for (guint i = 0; key[i]; i++) {
    const guint entry = i / 2;
    const double y = d->screen.y + canvas->em * (0.6 + 1.3 * i + 0.8 * entry);

    if (y < d->screen.y + d->screen.height)
      vdac_canvas_text (canvas, x, y, VDAC_ALIGN_LEFT,
          i % 2 ? VDAC_COLOUR_TEXT : VDAC_COLOUR_DIM_TEXT, key[i]);
  }
}

static gboolean
expose (VdacView *view, const VdacShot *shot)
{
  const ColourView *self = (ColourView *) view;

  return vdac_plot_draw (
      self->plot, &view->scene, shot, self->projections, self->n_projections);
}

static void
clear (VdacView *view)
{
  vdac_plot_free (((ColourView *) view)->plot);
}

/* The side is odd, which puts the centre in the middle of a pixel. */
static Drawing
place_screen (const VdacScene *scene, VdacCanvas *canvas, VdacRect area)
{
  const int margin = 2 + (int) (canvas->em / 2);
  const int side = MAX (MIN (area.width, area.height) - 2 * margin - 1, 1) | 1;
  Drawing d = { .scene = scene,
    .canvas = canvas,
    .area = area,
    .screen = { area.x + (area.width - side) / 2,
        area.y + (area.height - side) / 2, side, side },
    .radius = side / 2.0,
    .unit = side / 2.0 * scene->display.gain };

  d.centre = (Point){ d.screen.x + d.radius, d.screen.y + d.radius };
  gst_video_color_matrix_get_Kr_Kb (scene->signal.matrix, &d.kr, &d.kb);
  return d;
}

VdacView *
vdac_colour_view_new (const VdacScene *scene, VdacCanvas *canvas, VdacRect area)
{
  const VdacScopeMode mode = scene->display.mode;
  const Drawing d = place_screen (scene, canvas, area);
  VdacTrace *trace = vdac_trace_new (d.screen, VDAC_COLOUR_GY, 1);

  if (!trace)
    return NULL;

  ColourView *self = g_new0 (ColourView, 1);
  self->view = (VdacView){ .expose = expose,
    .clear = clear,
    .takes_scan = scene->display.line == 0,
    .scene = *scene,
    .traces = { trace } };
  self->plot = vdac_plot_new (trace, canvas->beam);
  self->n_projections = mode == VDAC_SCOPE_MODE_VECTOR ? 1 : 2;

  vdac_canvas_fill (canvas, d.screen, VDAC_COLOUR_SCREEN);
  vdac_canvas_frame (canvas, d.screen, VDAC_COLOUR_FRAME);
  cairo_rectangle (
      canvas->cr, d.screen.x, d.screen.y, d.screen.width, d.screen.height);
  cairo_clip (canvas->cr);
  draw_cross (&d);
  for (guint half = 0; half < self->n_projections; half++) {
    self->projections[half] = make_projection (&d, half);
    if (mode == VDAC_SCOPE_MODE_VECTOR)
      draw_vector (&d);
    else if (mode == VDAC_SCOPE_MODE_LIGHTNING)
      draw_lightning_half (&d, half);
    else
      draw_diamond_half (&d, half);
  }
  cairo_reset_clip (canvas->cr);
  if (mode == VDAC_SCOPE_MODE_DIAMOND &&
      vdac_scope_signal_is_clamped (&scene->signal))
    set_diamond_limits (&d, trace);
  draw_key (&d);
  return &self->view;
}

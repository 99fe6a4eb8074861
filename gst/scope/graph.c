/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/graph.h"

#include "scope/theme.h"

#include <math.h>

/* In characters. */
#define NAME_WIDTH 3
#define MARK_WIDTH 6
/* Narrower pictures have no room to name the marks. */
#define NARROWEST_WITH_MARKS 60
/* In em. */
#define ROW_HEIGHT 1.6
#define LABEL_PITCH 1.7
#define WIRE_HEIGHT 2.2
#define MOST_DIVISIONS 20

typedef struct
{
  guint channel;
  VdacRect rect;
  gboolean is_left, is_top, is_bottom;
} Pane;

typedef struct
{
  const VdacGraph *graph;
  VdacCanvas *canvas;
  VdacRect area;
  Pane panes[VDAC_N_CHANNELS];
  guint n_panes;
  guint n_wires;
  int wire_height;
  double x_step, y_step;
} Drawing;

static gboolean
is_stack (const Drawing *drawing)
{
  return drawing->graph->layout == VDAC_SCOPE_LAYOUT_STACK;
}

static const VdacAxis *
y_axis (const Drawing *drawing, const Pane *pane)
{
  return &drawing->graph->y[pane->channel];
}

/* The sum of the ranges that lie one above the other. */
static double
total_length (const Drawing *drawing)
{
  double total = 0;

  for (guint i = 0; i < (is_stack (drawing) ? drawing->n_panes : 1); i++)
    total += vdac_axis_length (y_axis (drawing, &drawing->panes[i]));
  return total;
}

static int
gap_pixels (const VdacCanvas *canvas)
{
  return (int) MAX (1, canvas->em * 0.7);
}

/* Of @n wires and the gap above each. */
static int
wires_height (const Drawing *drawing, guint n)
{
  return (int) n * (drawing->wire_height + gap_pixels (drawing->canvas));
}

static gboolean
names_marks (const Drawing *drawing)
{
  return drawing->area.width >= NARROWEST_WITH_MARKS * drawing->canvas->digit;
}

/* Chooses the vertical step, and returns what the labels leave of the area. */
static VdacRect
fit_labels (Drawing *drawing)
{
  VdacCanvas *canvas = drawing->canvas;
  const int row = (int) (canvas->em * ROW_HEIGHT) + 1;
  VdacRect inner = drawing->area;
  double labels = (drawing->n_wires ? 5 : 4) * canvas->digit;

  inner.y += row;
  inner.height -= 2 * row;
  drawing->wire_height =
      MAX (1, MIN ((int) MAX (WIRE_HEIGHT * canvas->em, 6), inner.height / 9));
  inner.height =
      MAX (1, inner.height - wires_height (drawing, drawing->n_wires));
  drawing->y_step = vdac_round_step (MAX (
      total_length (drawing) * MAX (canvas->em * LABEL_PITCH, 8) / inner.height,
      vdac_axis_length (y_axis (drawing, drawing->panes)) / MOST_DIVISIONS));
  for (guint i = 0; i < drawing->n_panes; i++)
    labels = MAX (labels,
        vdac_axis_marked_label_width (
            canvas, y_axis (drawing, &drawing->panes[i]), drawing->y_step));
  labels = MIN (labels, inner.width / 3.0);

  const int left = 1 +
      (int) (labels +
          canvas->digit * (2 + (is_stack (drawing) ? NAME_WIDTH : 0)));
  const int right = 1 +
      (int) (canvas->digit * (1 + (names_marks (drawing) ? MARK_WIDTH : 3)));
  inner.x += left;
  inner.width = MAX (1, inner.width - left - right);
  return inner;
}

/* Stacked panes share one scale, so their heights go by their ranges. */
static void
place_panes (Drawing *drawing, VdacRect inner)
{
  const int n = (int) drawing->n_panes;
  const int gap = gap_pixels (drawing->canvas);
  const gboolean parade = drawing->graph->layout == VDAC_SCOPE_LAYOUT_PARADE;
  int y = inner.y;

  for (int i = 0; i < n; i++) {
    Pane *pane = &drawing->panes[i];

    pane->rect = inner;
    if (parade) {
      pane->rect.width = MAX (1, (inner.width - (n - 1) * gap) / n);
      pane->rect.x += i * (pane->rect.width + gap);
    } else if (is_stack (drawing)) {
      pane->rect.y = y;
      pane->rect.height = (int) MAX (1,
          (inner.height - (n - 1) * gap - n) *
                  vdac_axis_length (y_axis (drawing, pane)) /
                  total_length (drawing) +
              1);
      y += pane->rect.height + gap;
    }
    pane->is_left = !parade || i == 0;
    pane->is_top = !is_stack (drawing) || i == 0;
    pane->is_bottom = !is_stack (drawing) || i == n - 1;
  }
}

static void
choose_x_step (Drawing *drawing)
{
  VdacCanvas *canvas = drawing->canvas;
  const VdacAxis *axis = &drawing->graph->x;
  const double per_pixel =
      vdac_axis_length (axis) / drawing->panes[0].rect.width;
  double step = vdac_round_step (per_pixel * MAX (3.5 * canvas->em, 16));

  while (step < per_pixel *
          (vdac_axis_label_width (canvas, axis, step) + 2.5 * canvas->digit))
    step = vdac_round_step (1.5 * step);
  drawing->x_step = step;
}

static void
draw_screen (const Drawing *drawing, const VdacRect *r)
{
  const VdacAxis *across = &drawing->graph->x;
  double first;

  vdac_canvas_fill (drawing->canvas, *r, VDAC_COLOUR_SCREEN);
  for (guint i = vdac_axis_count_ticks (across, drawing->x_step, &first);
       i-- > 0;)
    vdac_canvas_vline (drawing->canvas,
        vdac_axis_x (across, r, (first + i) * drawing->x_step), r->y,
        r->y + r->height, VDAC_COLOUR_GRID);
}

/* The grid, and five small divisions of it along the bottom and the left. */
static void
draw_grid (const Drawing *drawing, const Pane *pane)
{
  VdacCanvas *canvas = drawing->canvas;
  const VdacAxis *across = &drawing->graph->x, *up = y_axis (drawing, pane);
  const VdacRect *r = &pane->rect;
  const double right = r->x + r->width, bottom = r->y + r->height;
  const double tick = canvas->em / 4;
  double first;

  draw_screen (drawing, r);
  for (guint i = vdac_axis_count_ticks (up, drawing->y_step, &first); i-- > 0;)
    vdac_canvas_hline (canvas, r->x, right,
        vdac_axis_y (up, r, (first + i) * drawing->y_step), VDAC_COLOUR_GRID);

  const double x_minor = drawing->x_step / 5, y_minor = drawing->y_step / 5;
  for (guint i = vdac_axis_count_ticks (across, x_minor, &first); i-- > 0;)
    vdac_canvas_vline (canvas, vdac_axis_x (across, r, (first + i) * x_minor),
        bottom - tick, bottom, VDAC_COLOUR_FRAME);
  for (guint i = vdac_axis_count_ticks (up, y_minor, &first); i-- > 0;)
    vdac_canvas_hline (canvas, r->x, r->x + tick,
        vdac_axis_y (up, r, (first + i) * y_minor), VDAC_COLOUR_FRAME);
  vdac_canvas_frame (canvas, *r, VDAC_COLOUR_FRAME);
}

static double
header_y (const Drawing *drawing)
{
  return drawing->area.y + drawing->canvas->em * ROW_HEIGHT / 2;
}

static double
footer_y (const Drawing *drawing, const Pane *pane)
{
  return pane->rect.y + pane->rect.height +
      wires_height (drawing, drawing->n_wires) +
      drawing->canvas->em * ROW_HEIGHT / 2 + 1;
}

static void
draw_name (const Drawing *drawing, const Pane *pane)
{
  VdacCanvas *canvas = drawing->canvas;
  const VdacRect *r = &pane->rect;
  double x = r->x + r->width - canvas->digit * (NAME_WIDTH + 1) / 2;
  double y = header_y (drawing);

  if (is_stack (drawing)) {
    x = drawing->area.x + canvas->digit * (NAME_WIDTH + 1) / 2;
    y = r->y + r->height / 2.0;
  } else if (drawing->graph->layout == VDAC_SCOPE_LAYOUT_OVERLAY) {
    x -= canvas->digit * (NAME_WIDTH + 1) *
        (double) (drawing->panes + drawing->n_panes - 1 - pane);
  }
  vdac_canvas_text (canvas, x, y, VDAC_ALIGN_CENTRE,
      vdac_channel_colour (pane->channel),
      drawing->graph->names[pane->channel]);
}

static void
draw_units (const Drawing *drawing)
{
  VdacCanvas *canvas = drawing->canvas;
  const Pane *first = drawing->panes, *last = first + drawing->n_panes - 1;

  vdac_canvas_text (canvas, first->rect.x - canvas->digit, header_y (drawing),
      VDAC_ALIGN_RIGHT, VDAC_COLOUR_TEXT, y_axis (drawing, first)->unit);
  vdac_canvas_text (canvas,
      drawing->area.x + drawing->area.width - canvas->digit,
      footer_y (drawing, last), VDAC_ALIGN_RIGHT, VDAC_COLOUR_TEXT,
      drawing->graph->x.unit);
}

static void
label_level (const Drawing *drawing, const Pane *pane, double value,
    const char *text, guint32 colour)
{

  vdac_canvas_text (drawing->canvas, pane->rect.x - drawing->canvas->digit,
      vdac_axis_y (y_axis (drawing, pane), &pane->rect, value),
      VDAC_ALIGN_RIGHT, colour, text);
}

/* Panes side by side have the first one's labels. */
static void
draw_level_marks (const Drawing *drawing, const Pane *pane)
{
  VdacCanvas *canvas = drawing->canvas;
  const VdacAxis *axis = y_axis (drawing, pane);
  const VdacRect *r = &pane->rect;
  const VdacRect *last = &drawing->panes[drawing->n_panes - 1].rect;

  for (guint i = 0; i < axis->n_marks; i++) {
    const VdacMark *mark = &axis->marks[i];
    const double y = vdac_axis_y (axis, r, mark->value);
    g_autofree char *text = vdac_mark_format (mark, drawing->y_step);

    vdac_canvas_hline (canvas, r->x, r->x + r->width, y, VDAC_COLOUR_MARK);
    if (!is_stack (drawing) && pane != drawing->panes)
      continue;
    label_level (drawing, pane, mark->value, text, VDAC_COLOUR_MARK_TEXT);
    if (names_marks (drawing))
      vdac_canvas_text (canvas, last->x + last->width + canvas->digit, y,
          VDAC_ALIGN_LEFT, VDAC_COLOUR_MARK_TEXT, mark->name);
  }
}

/* The marks are evenly spaced: one in how many has room for its name. */
static guint
time_mark_stride (const Drawing *drawing, const Pane *pane)
{
  VdacCanvas *canvas = drawing->canvas;
  const VdacAxis *axis = &drawing->graph->x;
  double width = 0;

  if (axis->n_marks < 2)
    return 1;
  for (guint i = 0; i < axis->n_marks; i++)
    width = MAX (width, vdac_canvas_text_width (canvas, axis->marks[i].name));

  const double pitch = pane->rect.width *
      (axis->marks[1].value - axis->marks[0].value) / vdac_axis_length (axis);
  return (guint) ceil (MAX (width + 1.5 * canvas->digit, 8) / pitch);
}

/* Dotted, so that they are not taken for the trace's edges. */
static void
draw_time_marks (const Drawing *drawing, const Pane *pane)
{
  VdacCanvas *canvas = drawing->canvas;
  const VdacAxis *axis = &drawing->graph->x;
  const VdacRect *r = &pane->rect;
  const guint stride = time_mark_stride (drawing, pane);

  for (guint i = 0; i < axis->n_marks; i += stride) {
    const double x = vdac_axis_x (axis, r, axis->marks[i].value);

    for (int y = r->y; y < r->y + r->height; y += 4 * canvas->stroke)
      vdac_canvas_vline (canvas, x, y, y + canvas->stroke, VDAC_COLOUR_MARK);
    /* A name stays over its own pane. */
    if (pane->is_top &&
        x - vdac_canvas_text_width (canvas, axis->marks[i].name) / 2 >
            r->x - 1.5 * canvas->digit)
      vdac_canvas_text (canvas, x, header_y (drawing), VDAC_ALIGN_CENTRE,
          VDAC_COLOUR_MARK_TEXT, axis->marks[i].name);
  }
}

static void
draw_numbers (const Drawing *drawing, const Pane *pane)
{
  const VdacAxis *across = &drawing->graph->x, *up = y_axis (drawing, pane);
  double first;

  for (guint i = vdac_axis_count_ticks (up, drawing->y_step, &first);
       pane->is_left && i-- > 0;) {
    const double value = (first + i) * drawing->y_step;
    g_autofree char *text =
        vdac_format_number (value, vdac_step_decimals (drawing->y_step));

    /* The corner is for the first number of the other axis. */
    if (vdac_axis_y (up, &pane->rect, value) + drawing->canvas->em / 4 <
        pane->rect.y + pane->rect.height)
      label_level (drawing, pane, value, text, VDAC_COLOUR_DIM_TEXT);
  }

  const guint n = vdac_axis_count_ticks (across, drawing->x_step, &first);
  for (guint i = 0; pane->is_bottom && i < n; i++) {
    const double value = (first + i) * drawing->x_step;
    g_autofree char *text =
        vdac_format_number (value, vdac_step_decimals (drawing->x_step));

    vdac_canvas_text (drawing->canvas, vdac_axis_x (across, &pane->rect, value),
        footer_y (drawing, pane), VDAC_ALIGN_CENTRE, VDAC_COLOUR_DIM_TEXT,
        text);
  }
}

/* Under each pane at the bottom, so that its pulses are in step with it. */
static VdacTrace *
draw_wire (const Drawing *drawing, guint channel)
{
  VdacCanvas *canvas = drawing->canvas;
  const VdacAxis *axis = &drawing->graph->y[channel];
  const gboolean parade = drawing->graph->layout == VDAC_SCOPE_LAYOUT_PARADE;
  const int n_copies = parade ? (int) drawing->n_panes : 1;
  Pane pane = { .channel = channel,
    .rect = drawing->panes[drawing->n_panes - n_copies].rect };
  VdacRect *r = &pane.rect;

  r->y += r->height + wires_height (drawing, channel - VDAC_FIRST_WIRE) +
      gap_pixels (canvas);
  r->height = drawing->wire_height;

  VdacTrace *trace =
      vdac_trace_new (*r, vdac_channel_colour (channel), canvas->beam);
  if (!trace)
    return NULL;
  trace->n_copies = n_copies;
  trace->copy_pitch = r->width + gap_pixels (canvas);

  for (guint i = 0; i < axis->n_marks; i++)
    label_level (drawing, &pane, axis->marks[i].value, axis->marks[i].name,
        VDAC_COLOUR_DIM_TEXT);
  for (int i = 0; i < n_copies; i++) {
    r->x += i ? trace->copy_pitch : 0;
    draw_screen (drawing, r);
    vdac_canvas_frame (canvas, *r, VDAC_COLOUR_FRAME);
    draw_time_marks (drawing, &pane);
  }
  if (is_stack (drawing))
    draw_name (drawing, &pane);
  else
    vdac_canvas_text (canvas, r->x + r->width + canvas->digit,
        r->y + r->height / 2.0, VDAC_ALIGN_LEFT, vdac_channel_colour (channel),
        drawing->graph->names[channel]);
  return trace;
}

gboolean
vdac_graph_draw (const VdacGraph *self, VdacCanvas *canvas, VdacRect area,
    VdacTrace *traces[VDAC_MAX_CHANNELS])
{
  Drawing drawing = { .graph = self, .canvas = canvas, .area = area };
  const Pane *panes = drawing.panes;

  for (guint channel = 0; channel < VDAC_MAX_CHANNELS; channel++) {
    if (self->names[channel] && channel >= VDAC_FIRST_WIRE)
      drawing.n_wires++;
    else if (self->names[channel])
      drawing.panes[drawing.n_panes++].channel = channel;
  }
  if (drawing.n_panes == 0)
    return TRUE;
  place_panes (&drawing, fit_labels (&drawing));
  choose_x_step (&drawing);

  /* Text that comes first wins its place. */
  const guint n = drawing.n_panes;
  const guint n_screens = self->layout == VDAC_SCOPE_LAYOUT_OVERLAY ? 1 : n;
  for (guint i = 0; i < n_screens; i++)
    draw_grid (&drawing, &panes[i]);
  draw_units (&drawing);
  for (guint i = 0; i < n; i++) {
    draw_name (&drawing, &panes[i]);
    traces[panes[i].channel] = vdac_trace_new (
        panes[i].rect, vdac_channel_colour (panes[i].channel), canvas->beam);
    if (!traces[panes[i].channel])
      return FALSE;
  }
  for (guint i = 0; i < n_screens; i++) {
    draw_level_marks (&drawing, &panes[i]);
    draw_time_marks (&drawing, &panes[i]);
  }
  for (guint i = n_screens; i-- > 0;)
    draw_numbers (&drawing, &panes[i]);
  for (guint i = VDAC_FIRST_WIRE; i < VDAC_FIRST_WIRE + drawing.n_wires; i++) {
    traces[i] = draw_wire (&drawing, i);
    if (!traces[i])
      return FALSE;
  }
  return TRUE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/axis.h"

#include <math.h>

void
vdac_axis_mark (VdacAxis *self, double value, const char *name)
{
  if (self->n_marks == VDAC_MAX_MARKS || value < self->range.start ||
      value > self->range.end)
    return;
  self->marks[self->n_marks].value = value;
  g_strlcpy (self->marks[self->n_marks++].name, name, sizeof self->marks->name);
}

double
vdac_round_step (double least)
{
  const double decade = pow (10, floor (log10 (least)));
  const double digit = least / decade;

  return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

double
vdac_axis_length (const VdacAxis *axis)
{
  return axis->range.end - axis->range.start;
}

double
vdac_axis_x (const VdacAxis *axis, const VdacRect *rect, double value)
{
  return rect->x +
      rect->width * (value - axis->range.start) / vdac_axis_length (axis);
}

double
vdac_axis_y (const VdacAxis *axis, const VdacRect *rect, double value)
{
  return rect->y +
      rect->height * (axis->range.end - value) / vdac_axis_length (axis);
}

int
vdac_step_decimals (double step)
{
  return (int) CLAMP (ceil (-log10 (step) - 1e-6), 0, 12);
}

guint
vdac_axis_count_ticks (const VdacAxis *axis, double step, double *first)
{
  *first = ceil (axis->range.start / step - 1e-9);
  return (guint) MAX (0, floor (axis->range.end / step + 1e-9) - *first + 1);
}

double
vdac_axis_label_width (VdacCanvas *canvas, const VdacAxis *axis, double step)
{
  g_autofree char *first =
      vdac_format_number (axis->range.start, vdac_step_decimals (step));
  g_autofree char *last =
      vdac_format_number (axis->range.end, vdac_step_decimals (step));

  return MAX (vdac_canvas_text_width (canvas, first),
      vdac_canvas_text_width (canvas, last));
}

char *
vdac_mark_format (const VdacMark *mark, double step)
{
  const gboolean needs_decimal =
      fabs (mark->value) < 100 && fabs (remainder (mark->value, 1)) > 0.05;

  return vdac_format_number (
      mark->value, MAX (vdac_step_decimals (step), needs_decimal));
}

double
vdac_axis_marked_label_width (
    VdacCanvas *canvas, const VdacAxis *axis, double step)
{
  double width = vdac_axis_label_width (canvas, axis, step);

  for (guint i = 0; i < axis->n_marks; i++) {
    g_autofree char *text = vdac_mark_format (&axis->marks[i], step);
    width = MAX (width, vdac_canvas_text_width (canvas, text));
  }
  return width;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Crisp lines and text that never collides, on a Cairo image. Positions are in
 * pixels and colours are 0xRRGGBB. */

#include "scope/trace.h"

#include <cairo.h>

typedef struct
{
  cairo_t *cr;
  int width, height;
  double scale; /* 1 at 1280x720 */
  int stroke;   /* the width of a line */
  double beam;  /* the width of a trace */
  double em;    /* the font's size */
  double digit; /* the width of a character */
  /* FALSE in a picture that is too small to read: no text is drawn. */
  gboolean has_text;
  int leading; /* from one line of text to the next */

  /*< private >*/
  GArray *taken;
} VdacCanvas;

typedef enum
{
  VDAC_ALIGN_LEFT,
  VDAC_ALIGN_CENTRE,
  VDAC_ALIGN_RIGHT
} VdacAlign;

/* NULL if there is not enough memory. */
VdacCanvas *vdac_canvas_new (int width, int height);
void vdac_canvas_free (VdacCanvas *self);

/* The pixels of row @y, as 0xFFRRGGBB. Flush Cairo's surface first, and mark it
 * dirty after changing them. */
guint32 *vdac_canvas_row (const VdacCanvas *self, int y);

/* Also forgets the text that was there. */
void vdac_canvas_fill (VdacCanvas *self, VdacRect rect, guint32 colour);
/* A line around @rect, just outside it. */
void vdac_canvas_frame (VdacCanvas *self, VdacRect rect, guint32 colour);
/* Lines on whole pixels. */
void vdac_canvas_hline (
    VdacCanvas *self, double x0, double x1, double y, guint32 colour);
void vdac_canvas_vline (
    VdacCanvas *self, double x, double y0, double y1, guint32 colour);
/* Strokes the Cairo path. */
void vdac_canvas_stroke (VdacCanvas *self, guint32 colour);

double vdac_canvas_text_width (VdacCanvas *self, const char *text);
/* Writes @text with its middle at height @y. Text that would touch earlier text
 * or the picture's edge is left out, and the result is FALSE. */
gboolean vdac_canvas_text (VdacCanvas *self, double x, double y,
    VdacAlign align, guint32 colour, const char *text);

/* Writes @text from the top of @area, in as many lines as it needs, and takes
 * those off the area. FALSE if it had to be cut short. */
gboolean vdac_canvas_paragraph (VdacCanvas *self, VdacRect *area,
    VdacAlign align, guint32 colour, const char *text);

/* @value with a full stop and a true minus sign, whatever the locale. */
char *vdac_format_number (double value, int decimals);

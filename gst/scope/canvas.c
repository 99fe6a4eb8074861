/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/canvas.h"

#include <math.h>
#include <string.h>

#define REFERENCE_WIDTH 1280.0
#define REFERENCE_HEIGHT 720.0
#define REFERENCE_EM 15.0
#define SMALLEST_EM 10.0
#define NARROWEST_WITH_TEXT 300
#define LOWEST_WITH_TEXT 170
/* The height of capitals and digits, in em. */
#define CAP_HEIGHT 0.73
#define LEADING 1.3

static void
set_colour (VdacCanvas *self, guint32 colour)
{
  cairo_set_source_rgb (self->cr, (colour >> 16) / 255.0,
      ((colour >> 8) & 0xff) / 255.0, (colour & 0xff) / 255.0);
}

static void
choose_font (VdacCanvas *self)
{
  cairo_font_options_t *options = cairo_font_options_create ();

  /* The desktop's subpixel order means nothing in a video. */
  cairo_font_options_set_antialias (options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_style (options, CAIRO_HINT_STYLE_SLIGHT);
  cairo_set_font_options (self->cr, options);
  cairo_font_options_destroy (options);
  cairo_select_font_face (
      self->cr, "monospace", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size (self->cr, self->em);
}

VdacCanvas *
vdac_canvas_new (int width, int height)
{
  cairo_surface_t *surface =
      cairo_image_surface_create (CAIRO_FORMAT_ARGB32, width, height);

  if (cairo_surface_status (surface) != CAIRO_STATUS_SUCCESS) {
    cairo_surface_destroy (surface);
    return NULL;
  }

  VdacCanvas *self = g_new0 (VdacCanvas, 1);
  self->cr = cairo_create (surface);
  cairo_surface_destroy (surface);
  self->width = width;
  self->height = height;
  self->scale = MIN (width / REFERENCE_WIDTH, height / REFERENCE_HEIGHT);
  self->stroke = MAX (1, (int) self->scale);
  self->beam = round (3 * MAX (1, self->scale)) / 2;
  self->taken = g_array_new (FALSE, FALSE, sizeof (VdacRect));
  self->has_text = width >= NARROWEST_WITH_TEXT && height >= LOWEST_WITH_TEXT;
  if (self->has_text) {
    self->em = MAX (SMALLEST_EM, round (REFERENCE_EM * self->scale));
    self->leading = (int) round (LEADING * self->em);
    choose_font (self);
    self->digit = vdac_canvas_text_width (self, "0");
  }
  return self;
}

void
vdac_canvas_free (VdacCanvas *self)
{
  cairo_destroy (self->cr);
  g_array_unref (self->taken);
  g_free (self);
}

guint32 *
vdac_canvas_row (const VdacCanvas *self, int y)
{
  cairo_surface_t *surface = cairo_get_target (self->cr);

  return (guint32 *) (cairo_image_surface_get_data (surface) +
      (gsize) y * cairo_image_surface_get_stride (surface));
}

static gboolean
overlap (const VdacRect *a, const VdacRect *b)
{
  return a->x < b->x + b->width && b->x < a->x + a->width &&
      a->y < b->y + b->height && b->y < a->y + a->height;
}

static void
fill (VdacCanvas *self, double x, double y, double width, double height,
    guint32 colour)
{
  set_colour (self, colour);
  cairo_rectangle (self->cr, x, y, width, height);
  cairo_fill (self->cr);
}

void
vdac_canvas_fill (VdacCanvas *self, VdacRect rect, guint32 colour)
{
  fill (self, rect.x, rect.y, rect.width, rect.height, colour);
  for (guint i = self->taken->len; i-- > 0;) {
    if (overlap (&rect, &g_array_index (self->taken, VdacRect, i)))
      g_array_remove_index_fast (self->taken, i);
  }
}

void
vdac_canvas_frame (VdacCanvas *self, VdacRect rect, guint32 colour)
{
  cairo_rectangle (self->cr, rect.x - self->stroke / 2.0,
      rect.y - self->stroke / 2.0, rect.width + self->stroke,
      rect.height + self->stroke);
  vdac_canvas_stroke (self, colour);
}

/* The first pixel of a line through @position. */
static double
snap (const VdacCanvas *self, double position)
{
  return floor (position - (self->stroke - 1) / 2.0);
}

void
vdac_canvas_hline (
    VdacCanvas *self, double x0, double x1, double y, guint32 colour)
{
  fill (self, round (x0), snap (self, y), round (x1) - round (x0), self->stroke,
      colour);
}

void
vdac_canvas_vline (
    VdacCanvas *self, double x, double y0, double y1, guint32 colour)
{
  fill (self, snap (self, x), round (y0), self->stroke, round (y1) - round (y0),
      colour);
}

void
vdac_canvas_stroke (VdacCanvas *self, guint32 colour)
{
  set_colour (self, colour);
  cairo_set_line_width (self->cr, self->stroke);
  cairo_stroke (self->cr);
}

double
vdac_canvas_text_width (VdacCanvas *self, const char *text)
{
  cairo_text_extents_t extents = { 0 };

  if (self->has_text)
    cairo_text_extents (self->cr, text, &extents);
  return extents.x_advance;
}

/* Takes @box for some text, if it is free. */
static gboolean
claim (VdacCanvas *self, VdacRect box)
{
  if (box.x < 0 || box.y < 0 || box.x + box.width > self->width ||
      box.y + box.height > self->height)
    return FALSE;
  for (guint i = 0; i < self->taken->len; i++) {
    if (overlap (&box, &g_array_index (self->taken, VdacRect, i)))
      return FALSE;
  }
  g_array_append_val (self->taken, box);
  return TRUE;
}

gboolean
vdac_canvas_text (VdacCanvas *self, double x, double y, VdacAlign align,
    guint32 colour, const char *text)
{
  const double width = vdac_canvas_text_width (self, text);
  const int left = (int) round (x - width * align / 2);
  const int padding = (int) (self->digit / 3);
  const VdacRect box = { .x = left - padding,
    .y = (int) round (y - self->em / 2),
    .width = (int) width + 2 * padding,
    .height = (int) self->em };

  if (!self->has_text || !claim (self, box))
    return FALSE;
  set_colour (self, colour);
  cairo_move_to (self->cr, left, round (y + self->em * CAP_HEIGHT / 2));
  cairo_show_text (self->cr, text);
  cairo_new_path (self->cr);
  return TRUE;
}

/* The end of the first line of @text, after @most characters or fewer. */
static const char *
break_line (const char *text, glong most)
{
  if (g_utf8_strlen (text, -1) <= most)
    return text + strlen (text);

  const char *limit = g_utf8_offset_to_pointer (text, most);
  const char *space = g_strrstr_len (text, limit - text + 1, " ");
  return space && space > text ? space : limit;
}

gboolean
vdac_canvas_paragraph (VdacCanvas *self, VdacRect *area, VdacAlign align,
    guint32 colour, const char *text)
{
  const glong most = self->digit > 0 ? (glong) (area->width / self->digit) : 0;

  while (*text && most > 1 && area->height >= self->leading) {
    const gboolean is_cut =
        area->height < 2 * self->leading && *break_line (text, most);
    const char *end = break_line (text, most - is_cut);
    g_autofree char *line =
        g_strdup_printf ("%.*s%s", (int) (end - text), text, is_cut ? "…" : "");

    vdac_canvas_text (self, area->x + area->width * (int) align / 2.0,
        area->y + self->leading / 2.0, align, colour, line);
    area->y += self->leading;
    area->height -= self->leading;
    text = end + (*end == ' ');
  }
  return !*text;
}

char *
vdac_format_number (double value, int decimals)
{
  char format[16], digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_snprintf (format, sizeof format, "%%.%df", decimals);
  g_ascii_formatd (digits, sizeof digits, format, fabs (value));
  const gboolean negative = value < 0 && digits[strspn (digits, "0.")];
  return g_strconcat (negative ? "−" : "", digits, NULL);
}

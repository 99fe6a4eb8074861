/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "screen.h"

#include "scope/canvas.h"

#include <string.h>

/* Of a colour's own share in a pixel; the graticule stays below it. */
#define LIT 14

TCase *
screen_add_case (Suite *suite)
{
  TCase *tcase = tcase_create ("general");

  vdac_canvas_free (vdac_canvas_new (640, 360));
  suite_add_tcase (suite, tcase);
  return tcase;
}

Screen *
screen_of_buffer (GstBuffer *buffer, int width, int height)
{
  Screen *self = g_new (Screen, 1);
  const gsize n = (gsize) width * height;

  fail_unless_equals_uint64 (gst_buffer_get_size (buffer), 4 * n);
  *self = (Screen){ width, height, g_new (guint32, n) };
  gst_buffer_extract (buffer, 0, self->pixels, 4 * n);
  for (gsize i = 0; i < n; i++)
    self->pixels[i] &= 0xffffff;
  return self;
}

Screen *
screen_of_run (const TestRun *run, guint index)
{
  int width = 0, height = 0;

  gst_structure_get (test_run_caps (run, index), "width", G_TYPE_INT, &width,
      "height", G_TYPE_INT, &height, NULL);
  return screen_of_buffer (test_run_buffer (run, index), width, height);
}

Screen *
screen_shoot (const char *format, ...)
{
  va_list args;
  va_start (args, format);
  g_autofree char *line = g_strdup_vprintf (format, args);
  va_end (args);

  g_autoptr (TestRun) run = test_run ("%s ! " TEST_SINK, line);
  return screen_of_run (run, MAX (run->samples->len, 1) - 1);
}

void
screen_free (Screen *self)
{
  g_free (self->pixels);
  g_free (self);
}

guint32
screen_pixel (const Screen *self, double x, double y)
{
  if (x < 0 || y < 0 || x >= self->width || y >= self->height)
    ck_abort_msg ("%g, %g is outside the picture", x, y);
  return self->pixels[(gsize) y * self->width + (gsize) x];
}

gboolean
screen_equal (const Screen *a, const Screen *b)
{
  return a->width == b->width && a->height == b->height &&
      memcmp (a->pixels, b->pixels, (gsize) 4 * a->width * a->height) == 0;
}

/* How @text looks on @background in a picture like @self, with a margin. */
static Screen *
typeset (
    const Screen *self, guint32 colour, guint32 background, const char *text)
{
  VdacCanvas *canvas = vdac_canvas_new (self->width, self->height);
  const int margin = (int) canvas->digit / 3, top = (int) canvas->em;
  Screen *word = g_new (Screen, 1);

  word->width = (int) vdac_canvas_text_width (canvas, text) + 2 * margin;
  word->height = (int) canvas->em & ~1;
  word->pixels = g_new0 (guint32, (gsize) word->width * word->height);
  vdac_canvas_fill (
      canvas, (VdacRect){ 0, 0, self->width, 3 * top }, background);
  fail_unless (vdac_canvas_text (
      canvas, margin, top + word->height / 2.0, VDAC_ALIGN_LEFT, colour, text));
  for (int y = 0; y < word->height; y++) {
    for (int x = 0; x < word->width; x++)
      word->pixels[y * word->width + x] =
          vdac_canvas_row (canvas, top + y)[x] & 0xffffff;
  }
  vdac_canvas_free (canvas);
  return word;
}

static gboolean
matches (const Screen *self, const Screen *word, int x, int y)
{
  for (int row = 0; row < word->height; row++) {
    if (memcmp (self->pixels + (gsize) (y + row) * self->width + x,
            word->pixels + (gsize) row * word->width,
            (gsize) 4 * word->width) != 0)
      return FALSE;
  }
  return TRUE;
}

static gboolean
search_word (const Screen *self, const Screen *word, int top, Spot *spot)
{
  int key = 0;

  for (int i = 0; i < word->width * word->height; i++)
    key = word->pixels[i] > word->pixels[key] ? i : key;

  const guint32 *keys = self->pixels +
      (gsize) (key / word->width) * self->width + key % word->width;
  for (int y = top; y + word->height <= self->height; y++) {
    for (int x = 0; x + word->width <= self->width; x++) {
      if (keys[(gsize) y * self->width + x] == word->pixels[key] &&
          matches (self, word, x, y)) {
        *spot = (Spot){ x + word->width / 2.0, y + word->height / 2.0 };
        return TRUE;
      }
    }
  }
  return FALSE;
}

static gboolean
search (
    const Screen *self, guint32 colour, const char *text, int top, Spot *spot)
{
  static const guint32 backgrounds[] = { VDAC_COLOUR_BEZEL, VDAC_COLOUR_BAR,
    VDAC_COLOUR_SCREEN };

  for (guint i = 0; i < G_N_ELEMENTS (backgrounds); i++) {
    Screen *word = typeset (self, colour, backgrounds[i], text);
    const gboolean found = search_word (self, word, top, spot);

    screen_free (word);
    if (found)
      return TRUE;
  }
  return FALSE;
}

gboolean
screen_says (const Screen *self, guint32 colour, const char *text)
{
  Spot spot;

  return search (self, colour, text, 0, &spot);
}

Spot
screen_find (const Screen *self, guint32 colour, const char *text)
{
  Spot spot = { 0 };

  fail_unless (search (self, colour, text, 0, &spot), "'%s' is missing", text);
  return spot;
}

double
screen_find_x (const Screen *self, const char *text)
{
  Spot spot = { 0 };

  fail_unless (search (self, VDAC_COLOUR_DIM_TEXT, text,
                   self->height * 9 / 10 - 16, &spot),
      "'%s' is missing", text);
  return spot.x;
}

double
screen_find_level (const Screen *self, const char *text)
{
  const Spot label = screen_find (self, VDAC_COLOUR_MARK_TEXT, text);
  const Box pane = screen_pane (self, 0);
  const guint32 red = VDAC_COLOUR_MARK >> 16;
  double sum = 0, n = 0;

  /* A trace only adds to the line's colour. */
  for (int y = (int) label.y - 3; y <= (int) label.y + 3; y++) {
    gboolean is_line = TRUE;
    for (int x = pane.left; x <= pane.right && is_line; x++)
      is_line = screen_pixel (self, x, y) >> 16 >= red;
    sum += is_line ? y + 0.5 : 0;
    n += is_line;
  }
  fail_unless (n > 0, "'%s' has no line", text);
  return sum / n;
}

static gboolean
is_frame (const Screen *self, int x, int y)
{
  return screen_pixel (self, x, y) == VDAC_COLOUR_FRAME;
}

/* A corner has the bezel above and to the left. */
static gboolean
is_corner (const Screen *self, int x, int y)
{
  return self->pixels[(gsize) y * self->width + x] == VDAC_COLOUR_FRAME &&
      screen_pixel (self, x - 1, y) == VDAC_COLOUR_BEZEL &&
      screen_pixel (self, x, y - 1) == VDAC_COLOUR_BEZEL &&
      is_frame (self, x + 3, y) && is_frame (self, x, y + 3);
}

static Box
follow_frame (const Screen *self, int x, int y)
{
  const int stroke = MAX (1, MIN (self->width / 1280, self->height / 720));
  Box box = { x, y, x, y };

  while (screen_pixel (self, box.right + 1, y) != VDAC_COLOUR_BEZEL)
    box.right++;
  while (screen_pixel (self, x, box.bottom + 1) != VDAC_COLOUR_BEZEL)
    box.bottom++;
  return (
      Box){ x + stroke, y + stroke, box.right - stroke, box.bottom - stroke };
}

Box
screen_pane (const Screen *self, guint index)
{
  for (int y = 1; y < self->height - 3; y++) {
    for (int x = 1; x < self->width - 3; x++) {
      if (is_corner (self, x, y) && index-- == 0)
        return follow_frame (self, x, y);
    }
  }
  return (Box){ .right = -1, .bottom = -1 };
}

int
screen_light (const Screen *self, guint32 colour, double x, double y)
{
  const guint32 pixel = screen_pixel (self, x, y);
  const int r = (int) (pixel >> 16), g = (int) (pixel >> 8 & 0xff),
            b = (int) (pixel & 0xff);

  switch (colour) {
    case VDAC_COLOUR_GY:
      /* Over an amber line, a bright trace saturates. */
      return g - MAX (r, b) >= LIT || g == 255 ? g : 0;
    case VDAC_COLOUR_BPB:
      return b - MAX (r, g) >= LIT && g > r ? b : 0;
    case VDAC_COLOUR_RPR:
      return r - MAX (g, b) >= 3 * LIT ? r : 0;
    default:
      return MIN (r, b) - g >= 2 * LIT ? r : 0;
  }
}

gboolean
screen_trace_box (const Screen *self, guint32 colour, Box box, Box *found)
{
  *found = (Box){ G_MAXINT, G_MAXINT, -1, -1 };
  for (int y = box.top; y <= box.bottom; y++) {
    for (int x = box.left; x <= box.right; x++) {
      if (screen_light (self, colour, x, y))
        *found = (Box){ MIN (found->left, x), MIN (found->top, y),
          MAX (found->right, x), MAX (found->bottom, y) };
    }
  }
  return found->right >= 0;
}

double
screen_trace_level (const Screen *self, Box pane, double x)
{
  Box found;

  pane.left = pane.right = (int) x;
  fail_unless (screen_trace_box (self, VDAC_COLOUR_GY, pane, &found),
      "no trace at %g", x);
  fail_unless (found.bottom - found.top <= 2 + self->height / 500,
      "the trace at %g is from %d to %d", x, found.top, found.bottom);
  return (found.top + found.bottom + 1) / 2.0;
}

void
pal_set (GstBuffer *frame, guint line, guint sample, guint n, float volts)
{
  GstMapInfo map;

  fail_unless (gst_buffer_map (frame, &map, GST_MAP_WRITE));
  for (gsize i = 0; i < n; i++)
    ((float *) map.data)[(gsize) (line - 1) * PAL_LINE + sample + i] = volts;
  gst_buffer_unmap (frame, &map);
}

/* ITU-R BT.470: five each of equalising, broad and equalising pulses. Half
 * lines count from the first broad pulse of each field. */
static guint
pal_pulse_width (guint half_line)
{
  const guint in_field = half_line % 625;

  if (in_field < 5)
    return 369;
  if (in_field < 10 || in_field >= 620)
    return 32;
  return half_line % 2 ? 0 : 63;
}

GstBuffer *
pal_frame (float picture_volts)
{
  float *samples = g_new0 (float, PAL_FRAME);

  for (gsize half = 0; half < 1250; half++) {
    for (guint i = 0; i < pal_pulse_width (half); i++)
      samples[half * PAL_LINE / 2 + i] = -0.3f;
  }
  for (gsize line = 24; line <= 622; line++) {
    for (guint i = 132; i < 852 && (line <= 310 || line >= 336); i++)
      samples[(line - 1) * PAL_LINE + i] = picture_volts;
  }
  return gst_buffer_new_wrapped (samples, PAL_FRAME * sizeof (float));
}

Screen *
screen_shoot_samples (
    const char *caps, GstBuffer *samples, const char *scope, const char *size)
{
  g_autoptr (TestRun) run =
      test_run_fed (caps, (GstBuffer *[]){ samples, NULL },
          "appsrc name=in ! videodacscope %s ! %s ! " TEST_SINK, scope, size);

  return screen_of_run (run, MAX (run->samples->len, 1) - 1);
}

GstBuffer *
samples_scale (GstBuffer *samples, double gain, double offset)
{
  GstMapInfo map;

  fail_unless (gst_buffer_map (samples, &map, GST_MAP_READWRITE));
  for (float *v = (float *) map.data; v < (float *) (map.data + map.size); v++)
    *v = (float) (*v * gain + offset);
  gst_buffer_unmap (samples, &map);
  return samples;
}

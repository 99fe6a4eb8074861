/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/readout.h"

#include "scope/theme.h"

#include <math.h>
#include <string.h>

#define BAR_EM 2.0
#define MOST_ITEMS 16
/* In characters. */
#define ITEM_GAP 2
#define TERSE_GAP 1

typedef struct
{
  char text[64];
  char terse[64]; /* if not empty, used before the item is dropped */
  guint32 colour;
  gboolean is_right;
  int rank; /* where all do not fit, the highest go */
} Item;

typedef struct
{
  Item items[MOST_ITEMS];
  guint n_items;
  gboolean is_right; /* for the items that are added next */
  gboolean is_terse;
} Bar;

G_GNUC_PRINTF (4, 5)
static void
add (Bar *bar, int rank, guint32 colour, const char *format, ...)
{
  Item *item = &bar->items[bar->n_items++];
  va_list args;

  *item = (Item){ .colour = colour, .is_right = bar->is_right, .rank = rank };
  va_start (args, format);
  g_vsnprintf (item->text, sizeof item->text, format, args);
  va_end (args);
}

static const char *
item_text (const Bar *bar, const Item *item)
{
  return bar->is_terse && *item->terse ? item->terse : item->text;
}

static double
item_gap (const Bar *bar, const VdacCanvas *canvas)
{
  return (bar->is_terse ? TERSE_GAP : ITEM_GAP) * canvas->digit;
}

static double
item_width (const Bar *bar, VdacCanvas *canvas, const Item *item)
{
  return vdac_canvas_text_width (canvas, item_text (bar, item)) +
      item_gap (bar, canvas);
}

static void
drop_what_does_not_fit (Bar *bar, VdacCanvas *canvas)
{
  while (bar->n_items > 0) {
    double width = 0;
    guint least = 0;

    for (guint i = 0; i < bar->n_items; i++) {
      width += item_width (bar, canvas, &bar->items[i]);
      if (bar->items[i].rank >= bar->items[least].rank)
        least = i;
    }
    if (width <= canvas->width)
      return;
    if (*bar->items[least].terse && !bar->is_terse) {
      bar->is_terse = TRUE;
      continue;
    }
    bar->n_items--;
    memmove (&bar->items[least], &bar->items[least + 1],
        (bar->n_items - least) * sizeof (Item));
  }
}

static int
bar_height (const VdacCanvas *canvas)
{
  return (int) (canvas->em * BAR_EM);
}

static void
draw_bar (Bar *bar, VdacCanvas *canvas, int top)
{
  const double y = top + bar_height (canvas) / 2.0;

  vdac_canvas_fill (canvas,
      (VdacRect){ 0, top, canvas->width, bar_height (canvas) },
      VDAC_COLOUR_BAR);
  drop_what_does_not_fit (bar, canvas);

  double left = item_gap (bar, canvas) / 2, right = canvas->width + left;
  for (guint i = 0; i < bar->n_items; i++)
    right -=
        bar->items[i].is_right ? item_width (bar, canvas, &bar->items[i]) : 0;
  for (guint i = 0; i < bar->n_items; i++) {
    const Item *item = &bar->items[i];
    double *x = item->is_right ? &right : &left;

    vdac_canvas_text (
        canvas, *x, y, VDAC_ALIGN_LEFT, item->colour, item_text (bar, item));
    *x += item_width (bar, canvas, item);
  }
}

VdacRect
vdac_readout_inner_area (const VdacCanvas *canvas)
{
  const int bar = bar_height (canvas);

  return (VdacRect){ 0, bar, canvas->width, canvas->height - 2 * bar };
}

/* With as many of its @decimals as it needs. */
static void
add_quantity (Bar *bar, int rank, const char *prefix, double value,
    int decimals, const char *unit)
{
  g_autofree char *number = vdac_format_number (value, decimals);
  char *end = number + strlen (number);

  while (end[-1] == '0')
    *--end = '\0';
  if (end[-1] == '.')
    end[-1] = '\0';
  add (bar, rank, VDAC_COLOUR_DIM_TEXT, "%s%s%s", prefix, number, unit);
}

static void
add_signal (Bar *bar, const VdacScopeSignal *signal)
{
  const VdacScopeSource *source = &signal->source;
  const VdacChip *chip =
      source->variant ? vdac_chip_find (source->variant) : NULL;

  if (chip)
    add (bar, 1, VDAC_COLOUR_TEXT, "%s", chip->name);
  if (signal->has_raster) {
    add (bar, 1, VDAC_COLOUR_TEXT, "%s", signal->raster.nick);
  } else if (signal->is_partial) {
    g_autofree char *rate =
        vdac_format_number (source->rate_hz / signal->line_samples / 1e3, 3);
    add (bar, 1, VDAC_COLOUR_TEXT, "%s kHz", rate);
  } else if (signal->is_locked) {
    g_autofree char *rate = vdac_format_number (
        source->rate_hz / signal->line_samples / signal->n_lines, 2);
    add (bar, 1, VDAC_COLOUR_TEXT, "%u lines%s, %s Hz", signal->n_lines,
        signal->n_fields > 1 ? " interlaced" : "", rate);
  }
  if (signal->n_video > 1 && vdac_scope_signal_knows_blanking (signal))
    add (bar, 5, VDAC_COLOUR_DIM_TEXT, signal->ypbpr ? "YPbPr" : "GBR");
  if (source->rate_hz < 1e6)
    add_quantity (bar, 2, "", source->rate_hz / 1e3, 3, " kS/s");
  else
    add_quantity (bar, 2, "", source->rate_hz / 1e6, 3, " MS/s");
}

/* What the scope has done to the signal, or could not do. */
static void
add_treatment (Bar *bar, const VdacScopeSignal *signal)
{
  if (!signal->is_locked)
    add (bar, 0, VDAC_COLOUR_WARNING, "NO SYNC: FREE RUN");
  if (signal->is_partial)
    add (bar, 0, VDAC_COLOUR_WARNING, "LINES ONLY");
  if (signal->is_inverted)
    add (bar, 0, VDAC_COLOUR_WARNING, "INVERTED");
  if (signal->is_scaled && signal->source.lacks_scale) {
    add (bar, 0, VDAC_COLOUR_WARNING, "SCALED");
  } else if (signal->is_scaled) {
    const double factor =
        signal->mv_per_unit / vdac_scope_source_mv_per_unit (&signal->source);
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    add (bar, 0, VDAC_COLOUR_WARNING, "SCALED ×%s",
        g_ascii_formatd (digits, sizeof digits, "%.4g", factor));
  }
  if (signal->restore != VDAC_SCOPE_RESTORE_SLOW)
    add (bar, 3, VDAC_COLOUR_MARK_TEXT,
        signal->restore == VDAC_SCOPE_RESTORE_OFF ? "NO CLAMP" : "FAST CLAMP");
}

static void
add_nick (Bar *bar, int rank, guint32 colour, GType type, int value)
{
  g_autoptr (GEnumClass) values = g_type_class_ref (type);
  g_autofree char *name =
      g_ascii_strup (g_enum_get_value (values, value)->value_nick, -1);

  add (bar, rank, colour, "%s", name);
}

static void
add_display (Bar *bar, const VdacScopeDisplay *display)
{
  const gboolean is_waveform = display->mode == VDAC_SCOPE_MODE_WAVEFORM;
  const gboolean is_per_frame = is_waveform &&
      (display->sweep == VDAC_SCOPE_SWEEP_V_SYNC ||
          display->sweep == VDAC_SCOPE_SWEEP_FIELD ||
          display->sweep == VDAC_SCOPE_SWEEP_FRAME);

  add_nick (
      bar, 4, VDAC_COLOUR_TEXT, vdac_scope_mode_get_type (), display->mode);
  if (is_waveform && display->span_us > 0)
    add_quantity (bar, 6, "SPAN ", display->span_us, 4, " µs");
  else if (is_waveform && display->sweep != VDAC_SCOPE_SWEEP_LINE)
    add_nick (bar, 6, VDAC_COLOUR_DIM_TEXT, vdac_scope_sweep_get_type (),
        display->sweep);
  if (display->mode != VDAC_SCOPE_MODE_SPECTRUM && display->gain != 1)
    add_quantity (bar, 6, "×", display->gain, 2, "");
  if (display->line > 0)
    add (bar, 3, VDAC_COLOUR_MARK_TEXT, "LINE %u", display->line);
  else if (!is_per_frame && display->mode != VDAC_SCOPE_MODE_PICTURE)
    add (bar, 7, VDAC_COLOUR_DIM_TEXT, "ALL LINES");
}

void
vdac_readout_draw_title (VdacCanvas *canvas, const VdacScene *scene)
{
  Bar bar = { 0 };

  add_signal (&bar, &scene->signal);
  add_treatment (&bar, &scene->signal);
  bar.is_right = TRUE;
  add_display (&bar, &scene->display);
  draw_bar (&bar, canvas, 0);
}

static char *
format_level (const VdacScene *scene, double mv)
{
  const VdacScopeScale scale = scene->display.scale;

  return vdac_format_number (
      CLAMP (mv * vdac_scope_signal_scale_per_mv (&scene->signal, scale), -1e9,
          1e9),
      scale == VDAC_SCOPE_SCALE_MA ? 2 : scale == VDAC_SCOPE_SCALE_IRE);
}

static void
add_peaks (
    Bar *bar, const VdacScene *scene, guint channel, const VdacLevels *levels)
{
  const VdacScopeSignal *signal = &scene->signal;
  const VdacInterval legal = vdac_scope_signal_legal_mv (signal, channel);
  const gboolean is_illegal = vdac_scope_signal_is_clamped (signal) &&
      (levels->trough < legal.start || levels->peak > legal.end);
  g_autofree char *trough = format_level (scene, levels->trough);
  g_autofree char *peak = format_level (scene, levels->peak);

  add (bar, channel == VDAC_GY ? 1 : 2,
      is_illegal ? VDAC_COLOUR_ILLEGAL : vdac_channel_colour (channel),
      "%s %s to %s %s", vdac_scope_signal_channel_name (signal, channel),
      trough, peak, vdac_scale_unit (scene->display.scale));
  g_snprintf (bar->items[bar->n_items - 1].terse, sizeof bar->items->terse,
      "%s %s…%s", vdac_scope_signal_channel_name (signal, channel), trough,
      peak);
}

/* Each wire's polarity, and their swing. */
static void
add_wires (Bar *bar, const VdacScopeSignal *signal)
{
  const VdacInterval logic = vdac_scope_signal_logic_levels (signal);
  g_autofree char *swing = vdac_format_number (logic.end - logic.start, 1);
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < signal->n_wires; i++)
    g_string_append_printf (text, "%s%s ",
        vdac_scope_signal_channel_name (signal, VDAC_FIRST_WIRE + i),
        vdac_wire_is_positive (&signal->wires[i]) ? "+" : "−");
  add (bar, 0, VDAC_COLOUR_TEXT, "%s%s%s", text->str, swing,
      signal->source.lacks_scale ? "" : " V");
}

void
vdac_readout_draw_levels (VdacCanvas *canvas, const VdacScene *scene,
    const VdacLevels levels[VDAC_N_CHANNELS], GString *shown)
{
  const char *unit = vdac_scale_unit (scene->display.scale);
  g_autofree char *sync = format_level (scene, levels[VDAC_GY].sync);
  g_autofree char *blanking = format_level (scene, levels[VDAC_GY].blanking);
  g_autoptr (GString) text = g_string_new (NULL);
  Bar bar = { 0 };

  if (scene->signal.is_locked && scene->signal.has_video_sync)
    add (&bar, 0, VDAC_COLOUR_TEXT, "SYNC %s %s", sync, unit);
  else if (scene->signal.is_locked)
    add_wires (&bar, &scene->signal);
  if (vdac_scope_signal_knows_blanking (&scene->signal))
    add (&bar, 3, VDAC_COLOUR_DIM_TEXT, "BLANK AT %s %s", blanking, unit);
  bar.is_right = TRUE;
  for (guint i = 0; i < scene->signal.n_video; i++)
    add_peaks (&bar, scene, i, &levels[i]);

  for (guint i = 0; i < bar.n_items; i++)
    g_string_append_printf (
        text, "%x %s\n", bar.items[i].colour, bar.items[i].text);
  if (!g_string_equal (text, shown)) {
    g_string_assign (shown, text->str);
    draw_bar (&bar, canvas, canvas->height - bar_height (canvas));
  }
}

void
vdac_readout_draw_notice (VdacCanvas *canvas, const char *text)
{
  const int margin = (int) (2 * canvas->digit);
  const int top = canvas->height / 2 - 3 * canvas->leading / 2;
  VdacRect area = { margin, top, canvas->width - 2 * margin,
    canvas->height - bar_height (canvas) - top };

  draw_bar (&(Bar){ 0 }, canvas, canvas->height - bar_height (canvas));
  vdac_canvas_paragraph (
      canvas, &area, VDAC_ALIGN_CENTRE, VDAC_COLOUR_WARNING, text);
}

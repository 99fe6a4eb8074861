/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The receiver's verdict in words: whether the signal complies, what most
 * likely spoils it, and what was measured. */

#include "plan/choice.h"
#include "receiver/measure.h"
#include "receiver/verdict/verdict.h"
#include "scope/theme.h"
#include "scope/view.h"

#include <math.h>
#include <string.h>

/* A verdict costs more than all the drawing, and words that change faster
 * cannot be read. A short record has every frame judged. */
#define INTERVAL_S 0.25
#define EAGER_FRAMES 4
/* In characters. */
#define NAME_WIDTH 12
#define FIGURE_WIDTH 25

typedef struct
{
  VdacView view;
  VdacRect panel;
  guint n_verdicts;
  double age_s; /* of the last */
} VerdictView;

/* The part of the panel that is still empty. */
typedef struct
{
  VdacCanvas *canvas;
  VdacRect area;
  int n_figures;
} Page;

static void
skip (Page *page, int pixels)
{
  page->area.y += pixels;
  page->area.height -= pixels;
}

/* Clears the panel, and heads it with a band of @colour. */
static Page
start_page (const VerdictView *self, guint32 colour, const char *heading)
{
  VdacCanvas *canvas = self->view.canvas;
  const int margin = (int) (1.5 * canvas->digit);
  VdacRect band = self->panel;
  Page page = { .canvas = canvas, .area = self->panel };

  band.height = MIN (band.height, MAX (3 * canvas->leading / 2, 4));
  vdac_canvas_fill (canvas, self->panel, VDAC_COLOUR_SCREEN);
  vdac_canvas_fill (canvas, band, colour);
  page.area.x += margin;
  page.area.width -= 2 * margin;
  vdac_canvas_paragraph (canvas,
      &(VdacRect){ page.area.x, band.y + canvas->leading / 4, page.area.width,
          canvas->leading },
      VDAC_ALIGN_LEFT, VDAC_COLOUR_SCREEN, heading);
  skip (&page, band.height + canvas->leading / 3);
  return page;
}

/* Each of @sentences behind a bullet, and then how many found no room. */
static void
write_list (Page *page, guint32 colour, GStrv sentences, guint *n_left)
{
  VdacCanvas *canvas = page->canvas;
  const int indent = (int) (2 * canvas->digit);

  for (guint i = 0; sentences[i]; i++) {
    const int spare = *n_left > 1 && page->area.height >= 4 * canvas->leading
        ? canvas->leading
        : 0;
    VdacRect rest = { page->area.x + indent, page->area.y,
      page->area.width - indent, page->area.height - spare };

    if (rest.height < canvas->leading * (*n_left > 1 ? 2 : 1))
      return;
    vdac_canvas_text (canvas, page->area.x, rest.y + canvas->leading / 2.0,
        VDAC_ALIGN_LEFT, colour, "•");
    vdac_canvas_paragraph (
        canvas, &rest, VDAC_ALIGN_LEFT, colour, sentences[i]);
    skip (page, rest.y - page->area.y + canvas->leading / 4);
    --*n_left;
  }
}

/* In pairs, as far as there is room. What is not a number is left out. */
static void
write_figure (
    Page *page, const char *name, double value, int decimals, const char *unit)
{
  VdacCanvas *canvas = page->canvas;
  const int n_columns =
      page->area.width < 2 * FIGURE_WIDTH * canvas->digit ? 1 : 2;
  const int row = page->n_figures / n_columns;
  const double x = page->area.x +
      (double) page->area.width / n_columns * (page->n_figures % n_columns);
  const double y = page->area.y + (row + 0.5) * canvas->leading;

  if (!isfinite (value) || (row + 1) * canvas->leading > page->area.height ||
      page->area.width < (FIGURE_WIDTH - 2) * canvas->digit)
    return;

  g_autofree char *number = vdac_format_number (value, decimals);
  g_autofree char *text = g_strconcat (number, " ", unit, NULL);
  vdac_canvas_text (canvas, x, y, VDAC_ALIGN_LEFT, VDAC_COLOUR_DIM_TEXT, name);
  vdac_canvas_text (canvas, x + NAME_WIDTH * canvas->digit, y, VDAC_ALIGN_LEFT,
      VDAC_COLOUR_TEXT, text);
  page->n_figures++;
}

static void
write_figures (Page *page, const VdacFrame *frame, const VdacVerdict *verdict)
{
  const double us = 1e6 / frame->rate_hz, whole = frame->partial ? NAN : 1;

  write_figure (
      page, "Line rate", vdac_frame_line_rate_hz (frame) / 1e3, 3, "kHz");
  write_figure (
      page, "Frame rate", whole * vdac_frame_rate_hz (frame), 3, "Hz");
  write_figure (page, "Line", verdict->clocks_per_line, 0, "clocks");
  if (!isfinite (verdict->clocks_per_line))
    write_figure (page, "Line", frame->line_samples * us, 3, "µs");
  write_figure (
      page, frame->partial ? "Record" : "Frame", frame->n_lines, 0, "lines");
  write_figure (page, "H sync", frame->sync_samples * us, 3, "µs");
  write_figure (page, "V sync", verdict->v_sync_lines, 1, "lines");
  write_figure (page, "Back porch", verdict->back_porch_s * 1e6, 3, "µs");
  write_figure (page, "V back", verdict->v_back_porch, 1, "lines");
  write_figure (page, "Front porch", verdict->front_porch_s * 1e6, 3, "µs");
  write_figure (page, "V front", verdict->v_front_porch, 1, "lines");
  write_figure (page, "Jitter", frame->jitter_samples * us * 1e3, 1, "ns");
}

static void
write_verdict (
    const VerdictView *self, const VdacFrame *frame, const VdacVerdict *verdict)
{
  const gboolean complies = vdac_verdict_is_compliant (verdict);
  const guint n_violations = g_strv_length (verdict->violations);
  const VdacCanvas *canvas = self->view.canvas;
  const char *word = complies ? "COMPLIES" : "FAILS";
  g_autofree char *heading = g_strconcat (word, complies ? " WITH " : " ",
      verdict->nearest ? verdict->nearest->nick : "", NULL);
  const gboolean fits = verdict->nearest &&
      (double) (strlen (heading) + 3) * canvas->digit < self->panel.width;
  guint n_left = n_violations + g_strv_length (verdict->causes);
  Page page = start_page (self,
      complies ? VDAC_COLOUR_GOOD : VDAC_COLOUR_WARNING, fits ? heading : word);

  if (!page.canvas->has_text)
    return;
  write_list (&page, VDAC_COLOUR_TEXT, verdict->causes, &n_left);
  write_list (&page, VDAC_COLOUR_MARK_TEXT, verdict->violations, &n_left);
  if (n_left > 0) {
    g_autofree char *more = g_strdup_printf ("and %u more", n_left);

    vdac_canvas_paragraph (
        page.canvas, &page.area, VDAC_ALIGN_LEFT, VDAC_COLOUR_DIM_TEXT, more);
    return;
  }
  skip (&page, page.canvas->leading / 3);
  write_figures (&page, frame, verdict);
}

static void
judge (const VerdictView *self, VdacFrame frame)
{
  const VdacScopeSignal *signal = &self->view.scene.signal;
  const VdacScopeSource *source = &signal->source;
  g_autoptr (GArray) standards = source->expected == VDAC_STANDARD_AUTO
      ? NULL
      : vdac_choice_list_all_rasters (
            &(VdacSettings){ .standard = source->expected }, NULL);
  const VdacContext context = {
    .volts = frame.volts,
    .ypbpr = signal->ypbpr && signal->n_video > 1,
    .clock_hz = source->clock_hz,
    .chip = vdac_chip_find (source->variant),
    .standards = standards ? (gconstpointer) standards->data : NULL,
    .n_standards = standards ? standards->len : 0,
    .custom = source->custom.nick ? &source->custom : NULL,
  };
  float *clamps = g_new (float, (gsize) (VDAC_N_CHANNELS + 1) * frame.n_lines);

  vdac_measure_picture (&frame, clamps);

  g_autoptr (VdacVerdict) verdict = vdac_verdict_new (&frame, &context);
  write_verdict (self, &frame, verdict);
  g_free (clamps);
}

static gboolean
expose (VdacView *view, const VdacShot *shot)
{
  VerdictView *self = (VerdictView *) view;

  self->age_s += 1 / vdac_frame_rate_hz (shot->frame);
  if (!view->scene.signal.is_locked ||
      (self->n_verdicts >= EAGER_FRAMES && self->age_s < INTERVAL_S))
    return TRUE;
  self->age_s = 0;
  self->n_verdicts++;
  judge (self, *shot->unclamped);
  return TRUE;
}

VdacView *
vdac_verdict_view_new (
    const VdacScene *scene, VdacCanvas *canvas, VdacRect area)
{
  VerdictView *self = g_new0 (VerdictView, 1);
  const int margin = 2 + (int) (canvas->em / 2);

  self->view =
      (VdacView){ .expose = expose, .scene = *scene, .canvas = canvas };
  self->panel = (VdacRect){ area.x + margin, area.y + margin,
    area.width - 2 * margin, area.height - 2 * margin };
  vdac_canvas_frame (canvas, self->panel, VDAC_COLOUR_FRAME);
  if (!scene->signal.is_locked) {
    Page page = start_page (self, VDAC_COLOUR_WARNING, "NO SYNC");

    vdac_canvas_paragraph (canvas, &page.area, VDAC_ALIGN_LEFT,
        VDAC_COLOUR_TEXT,
        "A monitor would show nothing. Sync must be on the first channel, or "
        "on wires of its own after the video's.");
  }
  return &self->view;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tools/report.h"

#include "tools/summary.h"

#include <stdio.h>

/* A tape or a broken design may give frames of ever new lengths. */
#define MAX_SUMMARIES 16

/* One kind of sentence, in the words of the first frame that had it. */
typedef struct
{
  char *kind, *text;
  guint first_frame, last_frame, n_frames; /* a loss has no frames */
} Finding;

static void
finding_clear (gpointer data)
{
  Finding *self = data;

  g_free (self->kind);
  g_free (self->text);
}

static GArray *
new_findings (void)
{
  GArray *findings = g_array_new (FALSE, FALSE, sizeof (Finding));

  g_array_set_clear_func (findings, finding_clear);
  return findings;
}

void
report_init (Report *self)
{
  *self = (Report){
    .is_calibrated = TRUE,
    .summaries = g_ptr_array_new_with_free_func ((GDestroyNotify) summary_free),
    .violations = new_findings (),
    .causes = new_findings (),
  };
}

void
report_clear (Report *self)
{
  g_clear_pointer (&self->summaries, g_ptr_array_unref);
  g_clear_pointer (&self->violations, g_array_unref);
  g_clear_pointer (&self->causes, g_array_unref);
}

/* The measured values differ from frame to frame. */
static char *
kind_of (const char *text)
{
  GString *kind = g_string_new (NULL);

  for (; *text; text++) {
    if (!g_ascii_isdigit (*text) && *text != '.')
      g_string_append_c (kind, *text);
  }
  return g_string_free (kind, FALSE);
}

static Finding *
find_or_add (GArray *findings, const char *text, guint frame)
{
  g_autofree char *kind = kind_of (text);

  for (guint i = 0; i < findings->len; i++) {
    if (g_str_equal (g_array_index (findings, Finding, i).kind, kind))
      return &g_array_index (findings, Finding, i);
  }

  const Finding finding = { g_steal_pointer (&kind), g_strdup (text),
    .first_frame = frame };
  g_array_append_val (findings, finding);
  return &g_array_index (findings, Finding, findings->len - 1);
}

/* Part of a frame has the number 0. */
static void
add_sentence (GArray *findings, const char *text, guint frame)
{
  Finding *finding = find_or_add (findings, text, frame);

  finding->n_frames += frame > finding->last_frame;
  finding->last_frame = MAX (frame, finding->last_frame);
}

static void
add_sentences (GArray *findings, const GstStructure *message, const char *field,
    guint frame)
{
  const GValue *array = gst_structure_get_value (message, field);

  for (guint i = 0; i < gst_value_array_get_size (array); i++)
    add_sentence (findings,
        g_value_get_string (gst_value_array_get_value (array, i)), frame);
}

static gboolean
is_set (const GstStructure *message, const char *field)
{
  gboolean value;

  return gst_structure_get_boolean (message, field, &value) && value;
}

static Summary *
find_summary (Report *self, const GstStructure *message)
{
  g_autofree char *title = summary_title (message);
  guint index = self->summaries->len;

  if (!g_ptr_array_find_with_equal_func (
          self->summaries, title, summary_has_title, &index)) {
    if (self->summaries->len == MAX_SUMMARIES)
      return NULL;
    g_ptr_array_add (self->summaries, summary_new (title, self->n_frames));
  }
  return self->summaries->pdata[index];
}

void
report_add_frame (Report *self, const GstStructure *message)
{
  const char *standard = gst_structure_get_string (message, "standard");
  const guint frame = is_set (message, "partial") ? 0 : ++self->n_frames;
  Summary *summary = find_summary (self, message);

  if (summary)
    summary_add (summary, message, self->n_frames);
  if (frame > 0 && summary == self->last && !is_set (message, "continuous"))
    add_sentence (
        self->violations, "The signal broke off before the frame.", frame);
  self->last = summary;
  if (self->wants_modeline && !g_str_equal (standard, "modeline") &&
      !g_str_equal (standard, "unknown")) {
    g_autofree char *text =
        g_strdup_printf ("The standard is %s, not the modeline.", standard);
    add_sentence (self->violations, text, frame);
  }
  add_sentences (self->violations, message, "violations", frame);
  add_sentences (self->causes, message, "causes", frame);
}

/* Part of a frame has already said that there is no whole one. */
void
report_add_loss (Report *self, const char *text)
{
  if (self->n_frames > 0 || self->summaries->len == 0)
    find_or_add (self->violations, text, self->n_frames);
}

gboolean
report_passes (const Report *self)
{
  return self->n_frames > 0 && self->violations->len == 0;
}

static void
print_findings (const GArray *findings, const char *heading)
{
  if (findings->len > 0)
    printf ("%s:\n", heading);
  for (guint i = 0; i < findings->len; i++) {
    const Finding *finding = &g_array_index (findings, Finding, i);

    printf ("  ");
    if (finding->n_frames > 1)
      printf ("Frame %u and %u more: ", finding->first_frame,
          finding->n_frames - 1);
    else if (finding->first_frame > 0)
      printf ("%s %u: ", finding->n_frames ? "Frame" : "After frame",
          finding->first_frame);
    printf ("%s\n", finding->text);
  }
  if (findings->len > 0)
    printf ("\n");
}

void
report_print (const Report *self)
{
  for (guint i = 0; i < self->summaries->len; i++)
    summary_print (self->summaries->pdata[i], self->is_calibrated);
  if (!self->is_calibrated && self->summaries->len > 0)
    printf ("The file does not say what its samples are in volts, so levels "
            "were judged against sync alone.\n\n");
  print_findings (self->violations, "Violations");
  print_findings (self->causes, "Likely causes");
  printf ("%s, frames measured: %u\n", report_passes (self) ? "PASS" : "FAIL",
      self->n_frames);
}

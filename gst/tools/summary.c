/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tools/summary.h"

#include <math.h>
#include <stdio.h>

typedef struct
{
  double n, sum, least, most;
} Tally;

struct _Summary
{
  char *title;
  guint first_frame, last_frame, n_frames;
  gboolean is_partial;
  GHashTable *tallies; /* by the interned name of a field */
};

char *
summary_title (const GstStructure *message)
{
  const char *standard = gst_structure_get_string (message, "standard");
  const char *nearest = gst_structure_get_string (message, "nearest-standard");
  const char *h = gst_structure_get_string (message, "hsync-polarity");
  const char *v = gst_structure_get_string (message, "vsync-polarity");
  GString *title = g_string_new (standard);
  gboolean inverted = FALSE;
  int lines;

  if (nearest && !g_str_equal (nearest, standard))
    g_string_append_printf (title, " (nearest: %s)", nearest);
  if (gst_structure_get_int (message, "lines", &lines))
    g_string_append_printf (title, ", %d lines", lines);
  g_string_append_printf (
      title, ", %s sync", gst_structure_get_string (message, "sync-type"));
  if (h && v)
    g_string_append_printf (title, ", H %s, V %s", h, v);
  else if (h)
    g_string_append_printf (title, ", %s", h);
  if (gst_structure_get_boolean (message, "inverted", &inverted) && inverted)
    g_string_append (title, ", inverted");
  return g_string_free (title, FALSE);
}

Summary *
summary_new (const char *title, guint first_frame)
{
  Summary *self = g_new0 (Summary, 1);

  self->title = g_strdup (title);
  self->first_frame = first_frame;
  self->tallies = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  return self;
}

void
summary_free (Summary *self)
{
  g_free (self->title);
  g_hash_table_unref (self->tallies);
  g_free (self);
}

gboolean
summary_has_title (gconstpointer self, gconstpointer title)
{
  return g_str_equal (((const Summary *) self)->title, title);
}

static void
add_number (Summary *self, const char *name, double value)
{
  gpointer key = (gpointer) g_intern_string (name);
  Tally *tally = g_hash_table_lookup (self->tallies, key);

  if (!tally) {
    tally = g_new (Tally, 1);
    *tally = (Tally){ .least = value, .most = value };
    g_hash_table_insert (self->tallies, key, tally);
  }
  *tally = (Tally){ tally->n + 1, tally->sum + value, MIN (tally->least, value),
    MAX (tally->most, value) };
}

void
summary_add (Summary *self, const GstStructure *message, guint frame)
{
  self->last_frame = frame;
  self->n_frames++;
  self->is_partial = !gst_structure_has_field (message, "lines");
  for (int i = 0; i < gst_structure_n_fields (message); i++) {
    const char *name = gst_structure_nth_field_name (message, i);
    double value;

    if (gst_structure_get_double (message, name, &value))
      add_number (self, name, value);
  }
}

/* The extreme of what is one, else the mean. NaN if no frame had the field. */
static double
value_of (const Summary *self, const char *name)
{
  const Tally *tally =
      g_hash_table_lookup (self->tallies, g_intern_string (name));

  if (!tally)
    return NAN;
  if (g_str_has_suffix (name, "peak"))
    return tally->most;
  if (g_str_has_suffix (name, "trough") || g_str_has_suffix (name, "porch"))
    return tally->least;
  return tally->sum / tally->n;
}

/* To a tenth, and never -0. */
static double
tenths (double value)
{
  return round (value * 10) / 10 + 0.0;
}

static void
print_time (
    const Summary *self, const char *label, const char *name, double clock_hz)
{
  const double seconds = value_of (self, name);

  if (isnan (seconds))
    return;
  printf ("  %-12s%.3f us", label, seconds * 1e6);
  if (!isnan (clock_hz))
    printf (", %g clocks", tenths (seconds * clock_hz));
  printf ("\n");
}

static void
print_timing (const Summary *self)
{
  const double line_hz = value_of (self, "line-rate");
  const double clocks = value_of (self, "clocks-per-line");
  const double sync_lines = value_of (self, "v-sync-lines");

  printf ("  Line rate   %.2f Hz", line_hz);
  if (!isnan (clocks))
    printf (", %g clocks of %.6g MHz", tenths (clocks), clocks * line_hz / 1e6);
  printf ("\n");
  if (!self->is_partial)
    printf ("  Frame rate  %.3f Hz\n", value_of (self, "frame-rate"));
  print_time (self, "Front porch", "front-porch", clocks * line_hz);
  print_time (self, "Sync width", "sync-width", clocks * line_hz);
  print_time (self, "Back porch", "back-porch", clocks * line_hz);
  if (!isnan (value_of (self, "v-back-porch")))
    printf ("  Vertical    front porch %g, sync %g, back porch %g lines\n",
        value_of (self, "v-front-porch"), tenths (sync_lines),
        value_of (self, "v-back-porch"));
  else if (!isnan (sync_lines))
    printf ("  Vertical    sync %g lines\n", tenths (sync_lines));
  printf ("  Jitter      %.2f ns RMS\n", value_of (self, "jitter") * 1e9);
}

static void
print_levels (const Summary *self, gboolean is_calibrated)
{
  static const char *const channels[][2] = { { "G/Y", "gy" }, { "B/Pb", "bpb" },
    { "R/Pr", "rpr" } };
  static const char *const levels[] = { "blanking", "sync-amplitude", "peak",
    "trough", "noise" };

  printf ("  %-6s  blanking      sync      peak    trough     noise\n",
      is_calibrated ? "mV" : "1/1000");
  for (guint c = 0; c < G_N_ELEMENTS (channels); c++) {
    for (guint i = 0; i < G_N_ELEMENTS (levels); i++) {
      g_autofree char *name = g_strjoin ("-", channels[c][1], levels[i], NULL);

      if (isnan (value_of (self, name)))
        return;
      if (i == 0)
        printf ("  %-6s", channels[c][0]);
      printf ("%10.1f", tenths (value_of (self, name) * 1e3));
    }
    printf ("\n");
  }
}

void
summary_print (const Summary *self, gboolean is_calibrated)
{
  if (self->is_partial)
    printf ("Part of a frame");
  else
    printf ("Frames %u to %u", self->first_frame, self->last_frame);
  if (!self->is_partial &&
      self->n_frames <= self->last_frame - self->first_frame)
    printf (", %u of them", self->n_frames);
  printf (": %s\n", self->title);
  print_timing (self);
  print_levels (self, is_calibrated);
  printf ("\n");
}

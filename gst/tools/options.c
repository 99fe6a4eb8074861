/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tools/options.h"

#include <math.h>

#define DIGITS "0123456789"
#define SLOWEST_HZ 1e3
#define FASTEST_HZ 1e12

gboolean
options_fail (GError **error, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_propagate_error (error,
      g_error_new_valist (G_OPTION_ERROR, G_OPTION_ERROR_FAILED, format, args));
  va_end (args);
  return FALSE;
}

static gboolean
check_source (Options *self, GStrv files, GError **error)
{
  const guint n_files = files ? g_strv_length (files) : 0;

  if (n_files + (self->launch != NULL) != 1)
    return options_fail (
        error, "Give one file, or - for standard input, or else --launch.");
  if (self->launch &&
      (self->rate || self->signals || self->preset || self->settings))
    return options_fail (error,
        "--rate, --signals, --preset and --set are for a file. With --launch, "
        "set those properties in the line.");
  self->file = files ? g_strdup (files[0]) : NULL;
  return TRUE;
}

/* As FILENAME, text is taken in any locale. */
gboolean
options_parse (Options *self, int argc, char **argv, GError **error)
{
  g_auto (GStrv) files = NULL;
  const GOptionEntry entries[] = {
    { "standard", 0, 0, G_OPTION_ARG_FILENAME, &self->standard,
        "Fail on any other raster or family, such as 720p60 or vesa", "NICK" },
    { "modeline", 0, 0, G_OPTION_ARG_FILENAME, &self->modeline,
        "Hold the signal to this raster of your own", "TEXT" },
    { "rate", 0, 0, G_OPTION_ARG_FILENAME, &self->rate,
        "Samples or clocks a second, such as 25.175M", "HZ" },
    { "signals", 0, 0, G_OPTION_ARG_FILENAME, &self->signals,
        "Which signal is which, such as \"clk=pclk hsync=!hs\"", "MAP" },
    { "preset", 0, 0, G_OPTION_ARG_FILENAME, &self->preset,
        "The board that a simulation drives, such as vga666", "BOARD" },
    { "set", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &self->settings,
        "A property of that board, such as r-fs=560", "PROPERTY=VALUE" },
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &self->out,
        "Leave picture-N.png and scope.png in this folder", "DIR" },
    { "json", 0, 0, G_OPTION_ARG_NONE, &self->json,
        "Print each frame's measurements as a line of JSON", NULL },
    { "launch", 0, 0, G_OPTION_ARG_FILENAME, &self->launch,
        "Check the waveform that this gst-launch line makes", "LINE" },
    { "version", 0, 0, G_OPTION_ARG_NONE, &self->version, "Print the version",
        NULL },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &files, NULL,
        "FILE" },
    { 0 },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);

  g_option_context_set_summary (context,
      "Checks an analog video signal against its standard, and names what is "
      "wrong.\nFILE is a simulation's VCD, a table from an oscilloscope or "
      "SPICE, SigMF, WAV\nor pins; - is standard input.");
  g_option_context_set_description (context,
      "The exit status is 0 if the signal complies, 1 if not, 2 if it cannot "
      "be read.\n");
  g_option_context_add_main_entries (context, entries, NULL);
  if (!g_option_context_parse (context, &argc, &argv, error))
    return FALSE;
  if (self->standard)
    g_strstrip (self->standard);
  if (self->preset)
    g_strstrip (self->preset);
  return self->version || check_source (self, files, error);
}

void
options_clear (Options *self)
{
  g_free (self->file);
  g_free (self->launch);
  g_free (self->standard);
  g_free (self->modeline);
  g_free (self->rate);
  g_free (self->signals);
  g_free (self->preset);
  g_strfreev (self->settings);
  g_free (self->out);
}

/* A number, and perhaps an SI prefix, which may stand for the point as on a
 * resistor: 4k7 or 560R. NaN if @text is anything else. */
static double
read_number (const char *text)
{
  static const char prefixes[] = "pnumRkKMG";
  static const double scales[] = { 1e-12, 1e-9, 1e-6, 1e-3, 1, 1e3, 1e3, 1e6,
    1e9 };
  char *end;
  const double number = g_ascii_strtod (text, &end);

  if (end == text)
    return NAN;
  while (*end == ' ')
    end++;
  if (!*end)
    return number;

  const char *prefix = strchr (prefixes, *end);
  const gsize places =
      text + strspn (text, DIGITS) == end ? strspn (end + 1, DIGITS) : 0;
  if (!prefix || end[1 + places])
    return NAN;
  return (number + g_ascii_strtod (end + 1, NULL) / pow (10, (double) places)) *
      scales[prefix - prefixes];
}

/* No rate is in millihertz, so letter case does not matter. */
gboolean
options_read_rate (const char *text, double *hz, GError **error)
{
  static const char *const units[] = { "HZ", "S/S", "SA/S", "SPS" };
  g_autofree char *upper = g_strstrip (g_ascii_strup (text, -1));

  for (guint i = 0; i < G_N_ELEMENTS (units); i++) {
    if (g_str_has_suffix (upper, units[i]))
      upper[strlen (upper) - strlen (units[i])] = '\0';
  }
  *hz = read_number (upper);
  if (*hz >= SLOWEST_HZ && *hz <= FASTEST_HZ)
    return TRUE;
  return options_fail (error,
      "--rate %s is no rate from 1 kHz to 1000 GHz. Give it as 25.175M or "
      "25.175e6.",
      text);
}

static gboolean
read_nick (
    const GParamSpec *spec, const char *text, GValue *value, GError **error)
{
  const GEnumClass *klass = G_PARAM_SPEC_ENUM (spec)->enum_class;
  g_autoptr (GString) nicks = g_string_new (NULL);

  for (guint i = 0; i < klass->n_values; i++) {
    const GEnumValue *entry = &klass->values[i];

    if (g_ascii_strcasecmp (text, entry->value_nick) == 0) {
      g_value_set_enum (value, entry->value);
      return TRUE;
    }
    g_string_append_printf (nicks, "%s%s", i ? ", " : "", entry->value_nick);
  }
  return options_fail (error, "There is no %s \"%s\". Choose from: %s.",
      spec->name, text, nicks->str);
}

static gboolean
read_value (GParamSpec *spec, const char *text, GValue *value, GError **error)
{
  gboolean is_read = TRUE;

  if (G_VALUE_HOLDS_ENUM (value))
    return read_nick (spec, text, value, error);
  if (G_VALUE_HOLDS_STRING (value)) {
    g_value_take_string (value, g_utf8_make_valid (text, -1));
  } else if (G_VALUE_HOLDS_DOUBLE (value)) {
    g_value_set_double (value, read_number (text));
    is_read = isfinite (g_value_get_double (value));
  } else {
    is_read = gst_value_deserialize (value, text);
  }
  if (is_read && !g_param_value_validate (spec, value))
    return TRUE;
  return options_fail (error,
      "%s cannot be \"%s\". gst-inspect-1.0 videodacchip gives its range.",
      spec->name, text);
}

gboolean
options_set_property (
    GstElement *element, const char *name, const char *text, GError **error)
{
  g_autofree char *lower = g_ascii_strdown (name, -1);
  GParamSpec *spec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), lower);
  g_auto (GValue) value = G_VALUE_INIT;

  if (!spec || !(spec->flags & G_PARAM_WRITABLE) ||
      spec->owner_type == GST_TYPE_OBJECT)
    return options_fail (error,
        "There is no property \"%s\" to set. gst-inspect-1.0 videodacchip "
        "lists them.",
        name);
  if (!read_value (spec, text, g_value_init (&value, spec->value_type), error))
    return FALSE;
  g_object_set_property (G_OBJECT (element), spec->name, &value);
  return TRUE;
}

char *
options_reword (const char *advice)
{
  g_autoptr (GRegex) names = g_regex_new (
      "(?<=\\b[Ss]et |\\bWith |\\b[Ii]n |\\bwith |a lower )(rate|signals)\\b|"
      "(?<= )(rate|signals)(?==)|^signals",
      G_REGEX_RAW, 0, NULL);

  return g_regex_replace (names, advice, -1, 0, "--\\0", 0, NULL);
}

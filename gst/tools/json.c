/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tools/json.h"

#include <math.h>

static void
append_string (GString *json, const char *text)
{
  g_string_append_c (json, '"');
  for (; *text; text++) {
    if (*text == '"' || *text == '\\' || (guchar) *text < ' ')
      g_string_append_printf (json, "\\u%04x", *text);
    else
      g_string_append_c (json, *text);
  }
  g_string_append_c (json, '"');
}

static void
append_scalar (GString *json, const GValue *value)
{
  const gboolean is_absent = (G_VALUE_HOLDS_DOUBLE (value) &&
                                 !isfinite (g_value_get_double (value))) ||
      (G_VALUE_HOLDS_UINT64 (value) &&
          g_value_get_uint64 (value) == GST_CLOCK_TIME_NONE);

  if (G_VALUE_HOLDS_STRING (value)) {
    append_string (json, g_value_get_string (value));
  } else {
    g_autofree char *text =
        is_absent ? g_strdup ("null") : gst_value_serialize (value);
    g_string_append (json, text);
  }
}

static void
append_value (GString *json, const GValue *value)
{
  if (!GST_VALUE_HOLDS_ARRAY (value)) {
    append_scalar (json, value);
    return;
  }
  g_string_append_c (json, '[');
  for (guint i = 0; i < gst_value_array_get_size (value); i++) {
    g_string_append (json, i ? ", " : "");
    append_scalar (json, gst_value_array_get_value (value, i));
  }
  g_string_append_c (json, ']');
}

char *
json_from_structure (const GstStructure *message)
{
  GString *json = g_string_new ("{");

  for (int i = 0; i < gst_structure_n_fields (message); i++) {
    const char *name = gst_structure_nth_field_name (message, i);

    g_string_append (json, i ? ", " : "");
    append_string (json, name);
    g_string_append (json, ": ");
    append_value (json, gst_structure_get_value (message, name));
  }
  return g_string_free (g_string_append_c (json, '}'), FALSE);
}

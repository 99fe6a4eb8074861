/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "export/sigmf.h"

#include <json-glib/json-glib.h>

#define SIGMF_VERSION "1.2.0"

/* Recordings stay readable for ever: a field may be added, with the next minor
 * version, but none may go or change its meaning. */
#define EXTENSION "videodac"
#define EXTENSION_VERSION "1.0.0"

static void
set_if_known (JsonObject *object, const char *name, const char *value)
{
  if (value)
    json_object_set_string_member (object, name, value);
}

static void
set_hints (JsonObject *object, const VdacRecording *signal)
{
  set_if_known (object, EXTENSION ":variant", signal->variant);
  set_if_known (object, EXTENSION ":standard", signal->standard);
  set_if_known (object, EXTENSION ":colorspace", signal->colorspace);
  if (signal->variant)
    json_object_set_double_member (
        object, EXTENSION ":load_ohms", signal->load_ohms);
  if (signal->line_rate_hz > 0)
    json_object_set_double_member (
        object, EXTENSION ":line_rate", signal->line_rate_hz);
}

static JsonArray *
make_extensions (void)
{
  JsonArray *extensions = json_array_new ();
  JsonObject *extension = json_object_new ();

  json_object_set_string_member (extension, "name", EXTENSION);
  json_object_set_string_member (extension, "version", EXTENSION_VERSION);
  json_object_set_boolean_member (extension, "optional", TRUE);
  json_array_add_object_element (extensions, extension);
  return extensions;
}

static JsonObject *
make_global (const VdacRecording *signal, guint first_line)
{
  JsonObject *global = json_object_new ();

  json_object_set_string_member (global, "core:version", SIGMF_VERSION);
  json_object_set_string_member (global, "core:datatype", "rf32_le");
  json_object_set_int_member (global, "core:num_channels", signal->channels);
  json_object_set_double_member (
      global, "core:sample_rate", vdac_recording_rate_hz (signal));
  json_object_set_string_member (global, "core:recorder", PACKAGE " " VERSION);
  json_object_set_array_member (global, "core:extensions", make_extensions ());

  json_object_set_int_member (
      global, EXTENSION ":rate_numerator", (gint64) signal->rate_n);
  json_object_set_int_member (
      global, EXTENSION ":rate_denominator", (gint64) signal->rate_d);
  json_object_set_string_member (global, EXTENSION ":unit", signal->unit);
  JsonArray *names = json_array_new ();
  for (guint c = 0; c < signal->channels; c++)
    json_array_add_string_element (
        names, vdac_recording_channel_name (signal, c));
  json_object_set_array_member (global, EXTENSION ":channels", names);
  if (first_line > 0)
    json_object_set_int_member (global, EXTENSION ":first_line", first_line);
  set_hints (global, signal);
  return global;
}

static JsonArray *
make_captures (const VdacCapture *captures, guint n_captures)
{
  JsonArray *array = json_array_new ();

  for (guint i = 0; i < n_captures; i++) {
    JsonObject *capture = json_object_new ();

    json_object_set_int_member (capture, "core:sample_start",
        (gint64) (captures[i].start - captures[0].start));
    json_object_set_int_member (capture, "core:global_index",
        (gint64) (captures[i].start + captures[i].lost));
    set_hints (capture, &captures[i].signal);
    json_array_add_object_element (array, capture);
  }
  return array;
}

char *
vdac_sigmf_describe (
    const VdacCapture *captures, guint n_captures, guint first_line)
{
  g_autoptr (JsonObject) top = json_object_new ();

  json_object_set_object_member (
      top, "global", make_global (&captures[0].signal, first_line));
  json_object_set_array_member (
      top, "captures", make_captures (captures, n_captures));
  json_object_set_array_member (top, "annotations", json_array_new ());

  g_autoptr (JsonNode) node = json_node_init_object (json_node_alloc (), top);
  g_autofree char *text = json_to_string (node, TRUE);
  return g_strconcat (text, "\n", NULL);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tools/pipeline.h"

#include <glib/gstdio.h>
#include <gst/video/video.h>

#include <errno.h>
#include <unistd.h>

#define PINS "application/x-videodac-pins"
#define DEFAULT_CHIP "adv7123"

/* The names keep clear of those in a user's line. */
#define RECEIVER "tee name=check-tee ! videoadc name=check-receiver ! "
#define DISCARD "fakesink async=false "
#define PICTURES                                                  \
  "videoconvert dither=none ! video/x-raw,format=RGB ! pngenc ! " \
  "multifilesink "                                                \
  "name=check-pictures index=1 async=false sync=false "
#define SCOPE                                                            \
  "check-tee. ! videodacscope name=check-scope mode=overview ! " DISCARD \
  "name=check-screen"

static GstElement *
find (const Pipeline *self, const char *name)
{
  g_autoptr (GstElement) element =
      gst_bin_get_by_name (GST_BIN (self->bin), name);

  return element;
}

static gboolean
has_element (const char *name)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (name);

  return factory != NULL;
}

static gboolean
names_no_chip (GstElement *chip)
{
  g_autofree char *ladder = NULL;
  int variant;

  g_object_get (chip, "variant", &variant, "ladder", &ladder, NULL);
  return variant == 0 && !ladder;
}

/* What a file holds is known only once it is open. */
static GstPadProbeReturn
link_by_content (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const Pipeline *self = data;
  GstCaps *caps;

  if (GST_EVENT_TYPE (info->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  gst_event_parse_caps (info->data, &caps);

  const GstStructure *s = gst_caps_get_structure (caps, 0);
  const gboolean has_pins = gst_structure_has_name (s, PINS);
  if (has_pins && !gst_structure_has_field (s, "variant") &&
      names_no_chip (self->chip))
    gst_util_set_object_arg (G_OBJECT (self->chip), "variant", DEFAULT_CHIP);
  if (!has_pins && self->has_board)
    GST_ELEMENT_ERROR (self->source, STREAM, WRONG_TYPE,
        ("This is a waveform, which has already passed its board. Leave out "
         "--preset and --set, which are for a simulation's pins."),
        (NULL));
  if (has_pins)
    gst_element_link_pads_full (
        self->chip, "src", self->tee, "sink", GST_PAD_LINK_CHECK_NOTHING);
  gst_element_link_pads_full (self->source, "src",
      has_pins ? self->chip : self->tee, "sink", GST_PAD_LINK_CHECK_NOTHING);
  return GST_PAD_PROBE_REMOVE;
}

static gboolean
load_preset (GstElement *chip, const char *name, GError **error)
{
  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (chip));

  for (guint i = 0; names && names[i]; i++) {
    if (g_ascii_strcasecmp (name, names[i]) == 0 &&
        gst_preset_load_preset (GST_PRESET (chip), names[i]))
      return TRUE;
  }

  g_autofree char *list = names ? g_strjoinv (", ", names) : g_strdup ("none");
  return options_fail (
      error, "There is no preset \"%s\". Choose from: %s.", name, list);
}

static gboolean
set_up_board (Pipeline *self, const Options *options, GError **error)
{
  self->has_board = options->preset || options->settings;
  if (options->preset && !load_preset (self->chip, options->preset, error))
    return FALSE;
  for (char **setting = options->settings; setting && *setting; setting++) {
    g_auto (GStrv) parts = g_strsplit (*setting, "=", 2);

    if (g_strv_length (parts) < 2)
      return options_fail (error,
          "--set %s lacks a value. Give it as PROPERTY=VALUE.", *setting);
    if (!options_set_property (
            self->chip, g_strstrip (parts[0]), g_strstrip (parts[1]), error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
set_up_file (Pipeline *self, const Options *options, GError **error)
{
  double rate_hz = 0;

  if (options->rate && !options_read_rate (options->rate, &rate_hz, error))
    return FALSE;
  self->source = find (self, "check-source");
  self->chip = find (self, "check-chip");
  g_object_set (self->source, "location", options->file, "rate", rate_hz,
      "signals", options->signals, NULL);

  g_autoptr (GstPad) pad = gst_element_get_static_pad (self->source, "src");
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, link_by_content, self, NULL);
  return set_up_board (self, options, error);
}

/* The scope's overview holds a verdict too. "modeline" is what videoadc calls
 * the raster of that property, and is none of its standards. */
static gboolean
set_standard (GstElement *element, const Options *options, GError **error)
{
  const char *standard = options->standard;

  if (!element ||
      !g_object_class_find_property (G_OBJECT_GET_CLASS (element), "standard"))
    return TRUE;
  if (options->modeline &&
      !options_set_property (element, "modeline", options->modeline, error))
    return FALSE;
  if (!standard ||
      (options->modeline && g_ascii_strcasecmp (standard, "modeline") == 0))
    return TRUE;
  return options_set_property (element, "standard", standard, error);
}

static gboolean
set_up_pictures (const Pipeline *self, const char *folder, GError **error)
{
  if (g_mkdir_with_parents (folder, 0777) != 0 ||
      g_access (folder, W_OK | X_OK) != 0)
    return options_fail (error,
        "The folder %s cannot be written: %s. Give --out another.", folder,
        g_strerror (errno));

  g_autoptr (GString) pattern = g_string_new (folder);
  g_string_replace (pattern, "%", "%%", 0);
  g_string_append (pattern, G_DIR_SEPARATOR_S "picture-%d.png");
  g_object_set (find (self, "check-pictures"), "location", pattern->str, NULL);
  return TRUE;
}

static gboolean
check_elements (const Options *options, GError **error)
{
  if (!has_element ("videoadc"))
    return options_fail (error,
        "GStreamer cannot find the videodac plugin. Name its folder in "
        "GST_PLUGIN_PATH.");
  if (options->out &&
      !(has_element ("pngenc") && has_element ("multifilesink")))
    return options_fail (error,
        "--out needs pngenc and multifilesink. Install GStreamer's good "
        "plugins (on Debian, gstreamer1.0-plugins-good).");
  return TRUE;
}

gboolean
pipeline_build (Pipeline *self, const Options *options, GError **error)
{
  const gboolean has_scope = options->out && has_element ("videodacscope");
  g_autofree char *line = g_strconcat (options->launch
          ? options->launch
          : "videodacfilesrc name=check-source videodacchip name=check-chip",
      options->launch ? " ! " : " ", RECEIVER,
      options->out ? PICTURES : DISCARD, has_scope ? SCOPE : "", NULL);

  if (!check_elements (options, error))
    return FALSE;
  self->bin =
      gst_parse_launch_full (line, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  if (!self->bin &&
      g_error_matches (*error, GST_PARSE_ERROR, GST_PARSE_ERROR_LINK))
    g_prefix_error (
        error, "The line must end in a waveform, as from videodac: ");
  if (!self->bin)
    return FALSE;
  gst_object_ref_sink (self->bin);
  self->tee = find (self, "check-tee");
  self->receiver = find (self, "check-receiver");
  self->scope = find (self, "check-scope");
  self->screen = find (self, "check-screen");
  return set_standard (self->receiver, options, error) &&
      set_standard (self->scope, options, error) &&
      (options->launch || set_up_file (self, options, error)) &&
      (!options->out || set_up_pictures (self, options->out, error));
}

void
pipeline_clear (Pipeline *self)
{
  if (self->bin)
    gst_element_set_state (self->bin, GST_STATE_NULL);
  gst_clear_object (&self->bin);
}

gboolean
pipeline_save_screen (const Pipeline *self, const char *folder, GError **error)
{
  g_autoptr (GstSample) screen = NULL;
  GstMapInfo map;

  if (self->screen)
    g_object_get (self->screen, "last-sample", &screen, NULL);
  if (!screen)
    return TRUE;

  g_autofree char *path = g_build_filename (folder, "scope.png", NULL);
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple ("image/png");
  g_autoptr (GstSample) png =
      gst_video_convert_sample (screen, caps, GST_CLOCK_TIME_NONE, error);
  if (!png)
    return FALSE;

  GstBuffer *buffer = gst_sample_get_buffer (png);
  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return options_fail (error, "There is no memory for %s.", path);

  const gboolean is_saved = g_file_set_contents (
      path, (const char *) map.data, (gssize) map.size, error);
  gst_buffer_unmap (buffer, &map);
  return is_saved;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/presets.h"

/* Flags on the element. */
#define HAS_PRESET "videodac-has-preset"
#define IS_SAVING "videodac-is-saving"

/* What every board settles, unless it says otherwise. */
static const char common[] =
    "board, sync-on=separate, input-mode=gbr-444, dac-mode=video, "
    "ladder=(string)NULL, "
    "r-fs=0, v-ref=0, load=37.5, r-source=0, r-end=0, v-logic=3.3, r-driver=0, "
    "data-bits=0";

typedef struct
{
  const char *name, *comment;
  const char *properties; /* as the fields of a structure */
} Board;

static const Board boards[] = {
  { .name = "mister-av",
      .comment = "MiSTer AV board 1.2: an ADV7125, whose SYNC pin is wired, so "
                 "that sync-on=green is possible",
      .properties = "variant=adv7125, r-fs=530" },
  { .name = "mister-io",
      .comment =
          "MiSTer I/O board 6.1: R-2R ladders of 6 bits, without green's "
          "100 uF capacitor and the sync-on-green switch",
      .properties = "variant=ladder, ladder=\"r-2r 6 240 475\"" },
  { .name = "pano-g1",
      .comment = "Pano Logic G1, revision D: a THS8135 in generic mode, with 8 "
                 "bits on the top of each bus",
      .properties =
          "variant=ths8135, dac-mode=generic, r-fs=3920, data-bits=8" },
  { .name = "vga666",
      .comment = "Fen Logic VGA666: weighted resistors, 6 bits",
      .properties = "variant=ladder, ladder=\"499 1k 2k 4k 8k 16k\"" },
  { .name = "basys3",
      .comment = "Digilent Basys 3: weighted resistors, 4 bits",
      .properties = "variant=ladder, ladder=\"510 1k 2k 4k\"" },
  { .name = "tiny-vga",
      .comment = "Tiny VGA Pmod: R-2R ladders of 2 bits",
      .properties = "variant=ladder, ladder=\"r-2r 2 180 358\"" },
};

/* GStreamer's own implementation, which keeps presets in files. */
static const GstPresetInterface *
stored (void)
{
  return g_type_default_interface_peek (GST_TYPE_PRESET);
}

/* NULL if there is none, or the user has saved one of that name. */
static const Board *
find_board (GstPreset *preset, const char *name)
{
  g_auto (GStrv) saved = stored ()->get_preset_names (preset);

  for (guint i = 0; i < G_N_ELEMENTS (boards); i++) {
    if (g_str_equal (name, boards[i].name) &&
        !(saved && g_strv_contains ((const char **) saved, name)))
      return &boards[i];
  }
  return NULL;
}

static char **
get_preset_names (GstPreset *preset)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  g_auto (GStrv) saved = stored ()->get_preset_names (preset);

  for (guint i = 0; i < G_N_ELEMENTS (boards); i++) {
    if (find_board (preset, boards[i].name))
      g_strv_builder_add (names, boards[i].name);
  }
  if (saved)
    g_strv_builder_addv (names, (const char **) saved);
  return g_strv_builder_end (names);
}

/* The element's own: not those of every bin, nor of a bin's children. */
static GPtrArray *
list_specs (GstPreset *preset)
{
  GPtrArray *own = g_ptr_array_new ();
  guint n_specs;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (preset), &n_specs);

  for (guint i = 0; i < n_specs; i++) {
    if (specs[i]->owner_type == G_OBJECT_TYPE (preset) &&
        specs[i]->flags & G_PARAM_WRITABLE)
      g_ptr_array_add (own, specs[i]);
  }
  return own;
}

static char **
get_property_names (GstPreset *preset)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  g_autoptr (GPtrArray) specs = list_specs (preset);

  for (guint i = 0; i < specs->len; i++) {
    if (!G_IS_PARAM_SPEC_STRING (specs->pdata[i]) ||
        !g_object_get_data (G_OBJECT (preset), IS_SAVING))
      g_strv_builder_add (names, g_param_spec_get_name (specs->pdata[i]));
  }
  return g_strv_builder_end (names);
}

/* GStreamer escapes a text twice when it saves, and undoes that once when it
 * loads, which spoils any with a space. So texts go in the preset's meta data,
 * quoted, and a property of the same name counts only if a user writes it. */
static gboolean
save_preset (GstPreset *preset, const char *name)
{
  g_autoptr (GPtrArray) specs = list_specs (preset);

  g_object_set_data (G_OBJECT (preset), IS_SAVING, preset);
  gboolean saved = stored ()->save_preset (preset, name);
  g_object_set_data (G_OBJECT (preset), IS_SAVING, NULL);

  for (guint i = 0; saved && i < specs->len; i++) {
    const char *field = g_param_spec_get_name (specs->pdata[i]);
    g_autofree char *text = NULL;

    if (!G_IS_PARAM_SPEC_STRING (specs->pdata[i]))
      continue;
    g_object_get (preset, field, &text, NULL);
    g_autofree char *escaped = g_strescape (text ? text : "", NULL);
    g_autofree char *quoted = g_strdup_printf ("\"%s\"", escaped);
    saved = stored ()->set_meta (preset, name, field, quoted);
  }
  return saved;
}

static gboolean
load_saved (GstPreset *preset, const char *name, const GPtrArray *specs)
{
  for (guint i = 0; i < specs->len; i++) {
    const char *field = g_param_spec_get_name (specs->pdata[i]);
    g_autofree char *quoted = NULL;

    if (!G_IS_PARAM_SPEC_STRING (specs->pdata[i]) ||
        !stored ()->get_meta (preset, name, field, &quoted) || !quoted ||
        strlen (quoted) < 2)
      continue;
    quoted[strlen (quoted) - 1] = '\0';
    g_autofree char *text = g_strcompress (quoted + 1);
    g_object_set (preset, field, *text ? text : NULL, NULL);
  }
  return stored ()->load_preset (preset, name);
}

static void
set_fields (GstPreset *preset, const GstStructure *fields)
{
  for (int i = 0; i < gst_structure_n_fields (fields); i++) {
    const char *field = gst_structure_nth_field_name (fields, i);
    const GValue *value = gst_structure_get_value (fields, field);
    GParamSpec *spec =
        g_object_class_find_property (G_OBJECT_GET_CLASS (preset), field);

    if (spec && G_IS_PARAM_SPEC_ENUM (spec) && G_VALUE_HOLDS_STRING (value))
      gst_util_set_object_arg (
          G_OBJECT (preset), field, g_value_get_string (value));
    else if (spec)
      g_object_set_property (G_OBJECT (preset), field, value);
  }
}

/* A launch line loads its preset after its properties, wherever they stand, and
 * before the element is in a bin. What is typed beside a preset still counts.
 */
static GstStructure *
find_typed_properties (GstPreset *preset, const GPtrArray *specs)
{
  GstStructure *typed = gst_structure_new_empty ("typed");

  if (GST_OBJECT_PARENT (preset) ||
      g_object_get_data (G_OBJECT (preset), HAS_PRESET))
    return typed;
  for (guint i = 0; i < specs->len; i++) {
    GParamSpec *spec = specs->pdata[i];
    g_auto (GValue) value = G_VALUE_INIT;

    g_object_get_property (G_OBJECT (preset), spec->name, &value);
    if (!g_param_value_defaults (spec, &value))
      gst_structure_set_value (typed, spec->name, &value);
  }
  return typed;
}

static gboolean
load_preset (GstPreset *preset, const char *name)
{
  const Board *board = find_board (preset, name);
  g_autoptr (GPtrArray) specs = list_specs (preset);
  g_autoptr (GstStructure) typed = find_typed_properties (preset, specs);

  g_object_set_data (G_OBJECT (preset), HAS_PRESET, preset);
  g_object_freeze_notify (G_OBJECT (preset));
  if (board) {
    g_autofree char *text = g_strjoin (", ", common, board->properties, NULL);
    g_autoptr (GstStructure) fields = gst_structure_from_string (text, NULL);
    set_fields (preset, fields);
  }
  const gboolean loaded = board || load_saved (preset, name, specs);
  set_fields (preset, typed);
  g_object_thaw_notify (G_OBJECT (preset));
  return loaded;
}

static gboolean
get_meta (GstPreset *preset, const char *name, const char *tag, char **value)
{
  const Board *board = find_board (preset, name);

  if (!board)
    return stored ()->get_meta (preset, name, tag, value);
  *value = g_strcmp0 (tag, "comment") == 0 ? g_strdup (board->comment) : NULL;
  return *value != NULL;
}

void
gst_video_dac_preset_init (GstPresetInterface *iface)
{
  iface->get_preset_names = get_preset_names;
  iface->get_property_names = get_property_names;
  iface->load_preset = load_preset;
  iface->save_preset = save_preset;
  iface->get_meta = get_meta;
}

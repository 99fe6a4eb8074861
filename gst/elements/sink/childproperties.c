/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/sink/childproperties.h"

#define NUMBER(function, Cast)                                             \
  function (name, nick, blurb, Cast (spec)->minimum, Cast (spec)->maximum, \
      Cast (spec)->default_value, flags)

static GParamSpec *
copy_spec (GParamSpec *spec, const char *prefix)
{
  g_autofree char *name = g_strconcat (prefix, spec->name, NULL);
  const char *nick = g_param_spec_get_nick (spec);
  const char *blurb = g_param_spec_get_blurb (spec);
  const GType type = spec->value_type;
  const GParamFlags flags = spec->flags &
      ~(G_PARAM_STATIC_STRINGS | G_PARAM_CONSTRUCT | G_PARAM_EXPLICIT_NOTIFY |
          GST_PARAM_CONTROLLABLE);

  if (type == GST_TYPE_FRACTION) {
    const GstParamSpecFraction *range = GST_PARAM_SPEC_FRACTION (spec);

    return gst_param_spec_fraction (name, nick, blurb, range->min_num,
        range->min_den, range->max_num, range->max_den, range->def_num,
        range->def_den, flags);
  }
  switch (G_TYPE_FUNDAMENTAL (type)) {
    case G_TYPE_BOOLEAN:
      return g_param_spec_boolean (
          name, nick, blurb, G_PARAM_SPEC_BOOLEAN (spec)->default_value, flags);
    case G_TYPE_INT:
      return NUMBER (g_param_spec_int, G_PARAM_SPEC_INT);
    case G_TYPE_UINT:
      return NUMBER (g_param_spec_uint, G_PARAM_SPEC_UINT);
    case G_TYPE_DOUBLE:
      return NUMBER (g_param_spec_double, G_PARAM_SPEC_DOUBLE);
    case G_TYPE_ENUM:
      return g_param_spec_enum (name, nick, blurb, type,
          G_PARAM_SPEC_ENUM (spec)->default_value, flags);
    case G_TYPE_FLAGS:
      return g_param_spec_flags (name, nick, blurb, type,
          G_PARAM_SPEC_FLAGS (spec)->default_value, flags);
    case G_TYPE_STRING:
      return g_param_spec_string (
          name, nick, blurb, G_PARAM_SPEC_STRING (spec)->default_value, flags);
    default:
      return g_param_spec_boxed (name, nick, blurb, type, flags);
  }
}

void
gst_video_dac_child_property_install (
    GObjectClass *klass, guint id, GParamSpec *spec, const char *prefix)
{
  g_object_class_install_property (klass, id, copy_spec (spec, prefix));
}

void
gst_video_dac_child_properties_install (
    GObjectClass *klass, guint id, GType child, const char *prefix)
{
  g_autoptr (GTypeClass) child_class = g_type_class_ref (child);
  guint n_specs;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_CLASS (child_class), &n_specs);

  for (guint i = 0; i < n_specs; i++) {
    if (!g_type_is_a (GST_TYPE_ELEMENT, specs[i]->owner_type))
      gst_video_dac_child_property_install (klass, id, specs[i], prefix);
  }
}

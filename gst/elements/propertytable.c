/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/propertytable.h"

static GParamSpec *
make_spec (const GstVideoDacProperty *p, gconstpointer initial)
{
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
      (p->is_static ? GST_PARAM_MUTABLE_READY : GST_PARAM_MUTABLE_PLAYING);
  const GType type = p->get_type ? p->get_type () : p->type;

  if (p->get_type)
    gst_type_mark_as_plugin_api (type, 0);
  switch (p->type) {
    case G_TYPE_ENUM:
      return g_param_spec_enum (
          p->name, p->nick, p->blurb, type, *(const int *) initial, flags);
    case G_TYPE_FLAGS:
      return g_param_spec_flags (
          p->name, p->nick, p->blurb, type, *(const guint *) initial, flags);
    case G_TYPE_DOUBLE:
      return g_param_spec_double (p->name, p->nick, p->blurb, p->min, p->max,
          *(const double *) initial, flags);
    case G_TYPE_INT:
      return g_param_spec_int (p->name, p->nick, p->blurb, (int) p->min,
          (int) p->max, *(const int *) initial, flags);
    case G_TYPE_UINT:
      return g_param_spec_uint (p->name, p->nick, p->blurb, (guint) p->min,
          (guint) p->max, *(const guint *) initial, flags);
    case G_TYPE_BOOLEAN:
      return g_param_spec_boolean (
          p->name, p->nick, p->blurb, *(const gboolean *) initial, flags);
    default:
      return g_param_spec_string (p->name, p->nick, p->blurb, NULL, flags);
  }
}

void
gst_video_dac_property_table_install (
    const GstVideoDacPropertyTable *table, GObjectClass *klass, guint groups)
{
  for (guint i = 0; i < table->n_rows; i++) {
    const GstVideoDacProperty *row = &table->rows[i];

    if (!row->group || row->group & groups)
      g_object_class_install_property (klass, i + 1,
          make_spec (row, G_STRUCT_MEMBER_P (table->defaults, row->offset)));
  }
}

gboolean
gst_video_dac_property_table_set (const GstVideoDacPropertyTable *table,
    gpointer settings, guint id, const GValue *value)
{
  if (id < 1 || id > table->n_rows)
    return FALSE;

  gpointer member = G_STRUCT_MEMBER_P (settings, table->rows[id - 1].offset);
  switch (table->rows[id - 1].type) {
    case G_TYPE_ENUM:
      *(int *) member = g_value_get_enum (value);
      break;
    case G_TYPE_FLAGS:
      *(guint *) member = g_value_get_flags (value);
      break;
    case G_TYPE_DOUBLE:
      *(double *) member = g_value_get_double (value);
      break;
    case G_TYPE_INT:
      *(int *) member = g_value_get_int (value);
      break;
    case G_TYPE_UINT:
      *(guint *) member = g_value_get_uint (value);
      break;
    case G_TYPE_BOOLEAN:
      *(gboolean *) member = g_value_get_boolean (value);
      break;
    default:
      g_free (*(char **) member);
      *(char **) member = g_value_dup_string (value);
  }
  return TRUE;
}

gboolean
gst_video_dac_property_table_get (const GstVideoDacPropertyTable *table,
    gconstpointer settings, guint id, GValue *value)
{
  if (id < 1 || id > table->n_rows)
    return FALSE;

  gconstpointer member =
      G_STRUCT_MEMBER_P (settings, table->rows[id - 1].offset);
  switch (table->rows[id - 1].type) {
    case G_TYPE_ENUM:
      g_value_set_enum (value, *(const int *) member);
      break;
    case G_TYPE_FLAGS:
      g_value_set_flags (value, *(const guint *) member);
      break;
    case G_TYPE_DOUBLE:
      g_value_set_double (value, *(const double *) member);
      break;
    case G_TYPE_INT:
      g_value_set_int (value, *(const int *) member);
      break;
    case G_TYPE_UINT:
      g_value_set_uint (value, *(const guint *) member);
      break;
    case G_TYPE_BOOLEAN:
      g_value_set_boolean (value, *(const gboolean *) member);
      break;
    default:
      g_value_set_string (value, *(char *const *) member);
  }
  return TRUE;
}

void
gst_video_dac_property_table_copy (const GstVideoDacPropertyTable *table,
    gconstpointer settings, gpointer copy)
{
  memcpy (copy, settings, table->size);
  for (guint i = 0; i < table->n_rows; i++) {
    char **text = G_STRUCT_MEMBER_P (copy, table->rows[i].offset);
    if (table->rows[i].type == G_TYPE_STRING)
      *text = g_strdup (*text);
  }
}

void
gst_video_dac_property_table_clear (
    const GstVideoDacPropertyTable *table, gpointer settings)
{
  for (guint i = 0; i < table->n_rows; i++) {
    if (table->rows[i].type == G_TYPE_STRING)
      g_clear_pointer (
          &G_STRUCT_MEMBER (char *, settings, table->rows[i].offset), g_free);
  }
}

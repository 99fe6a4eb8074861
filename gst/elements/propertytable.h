/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Properties as a table of the members of a settings struct. A row's id is its
 * index plus one. */

#include <gst/gst.h>

typedef struct
{
  const char *name, *nick, *blurb;
  gsize offset;             /* of the member */
  GType type;               /* fundamental; the struct owns a string */
  GType (*get_type) (void); /* of an enum or flags */
  double min, max;          /* of a number */
  gboolean is_static;       /* it may not change while playing */
  guint group; /* a flag, where elements take only some of the rows */
} GstVideoDacProperty;

typedef struct
{
  const GstVideoDacProperty *rows;
  guint n_rows;
  gconstpointer defaults; /* a settings struct */
  gsize size;             /* of that */
} GstVideoDacPropertyTable;

/* Installs the rows that are in one of @groups, or in none at all. */
void gst_video_dac_property_table_install (
    const GstVideoDacPropertyTable *table, GObjectClass *klass, guint groups);

/* For set_property and get_property, under the object lock. FALSE if @id is not
 * in @table. */
gboolean gst_video_dac_property_table_set (
    const GstVideoDacPropertyTable *table, gpointer settings, guint id,
    const GValue *value);
gboolean gst_video_dac_property_table_get (
    const GstVideoDacPropertyTable *table, gconstpointer settings, guint id,
    GValue *value);

/* @copy holds nothing before the call, and owns its strings after it. */
void gst_video_dac_property_table_copy (const GstVideoDacPropertyTable *table,
    gconstpointer settings, gpointer copy);
/* Frees the strings. */
void gst_video_dac_property_table_clear (
    const GstVideoDacPropertyTable *table, gpointer settings);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The shape of a table, from its first rows: how it is written, where the
 * numbers start, and what each column is like. */

#include "import/source.h"
#include "import/table/cells.h"

#define VDAC_TABLE_MAX_ROW 65536 /* bytes */
#define VDAC_TABLE_MAX_COLUMNS 1024
#define VDAC_TABLE_MAX_HEADER 1000 /* rows */

typedef struct
{
  gboolean is_numeric;

  /* In the first rows: */
  gboolean is_whole;      /* no number has a point or an exponent */
  gboolean counts;        /* it goes up by 1, nearly always */
  gboolean rises;         /* it goes up, nearly always */
  gboolean repeats_first; /* it equals the first numeric column */
  double least, most;

  /* From the header: */
  char *label; /* the whole cell, or NULL */
  char *name;  /* that without its unit */
  VdacSiUnit unit;
  gboolean has_other_unit; /* one that is not known */
} VdacColumn;

static inline gboolean
vdac_column_is_binary (const VdacColumn *self)
{
  return self->is_whole && self->least >= 0 && self->most <= 1 &&
      !self->unit.measure;
}

typedef struct
{
  VdacDialect dialect;
  gboolean has_point;  /* the first rows show which it is */
  gboolean is_one_row; /* each of its cells counts as a row */
  GArray *rows; /* of VdacSpan, while the source's window stays as it is */
  guint first;  /* the index of the first row of numbers */
  guint64 first_offset;
  GHashTable *header_rows; /* the set of those before it, as GBytes */
  guint n_columns;         /* up to the last numeric one */
  VdacColumn columns[VDAC_TABLE_MAX_COLUMNS];
} VdacLayout;

VdacLayout *vdac_layout_new (VdacSource *source, GError **error);
void vdac_layout_free (VdacLayout *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacLayout, vdac_layout_free)

static inline VdacSpan
vdac_layout_row (const VdacLayout *self, guint index)
{
  return g_array_index (self->rows, VdacSpan, index);
}

/* An error about @text in the row at @index, counted from 0. Returns FALSE. */
gboolean vdac_layout_refuse (const VdacLayout *self, const VdacSource *source,
    guint64 index, VdacSpan text, const char *why, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A table of numbers as a waveform. It is read twice, since only all of its
 * times tell its rate. */

#include "import/table/grid.h"
#include "import/table/rows.h"

#include <math.h>

typedef struct
{
  VdacReader parent;
  VdacLayout *layout;
  VdacColumns columns;
  VdacRows rows;
  VdacGrid grid;
  guint64 found, stated; /* rows */

  /* The row before the one last read, for resampling. */
  double earlier_time;
  float earlier[VDAC_READER_MAX_CHANNELS];
} TableReader;

/* videodacfilesink ends a PWL file with a row that holds the last sample, a
 * step and a half later. */
static gboolean
closes_pwl (const TableReader *self, const VdacTimes *times, double time)
{
  const double step = vdac_times_mean_step (times);

  return self->layout->n_columns == 2 && self->layout->first == 0 &&
      fabs (time - times->last - 1.5 * step) < 1e-6 * step &&
      vdac_times_are_even (times);
}

static gboolean
read_times (TableReader *self, VdacTimes *times, GError **error)
{
  const gboolean has_time = self->columns.time != VDAC_NO_COLUMN;
  VdacRows *rows = &self->rows;
  GError *failure = NULL;
  guint64 row = 0;
  double time = 0;

  if (!vdac_rows_start (rows, &self->parent, self->layout, &self->columns,
          VDAC_ROWS_TIMES, error))
    return FALSE;
  for (; vdac_rows_next (rows, &failure); self->found++) {
    if (self->found > 0)
      vdac_times_add (times, time, row);
    time = has_time ? rows->time : 0;
    row = rows->row;
  }
  if (failure) {
    g_propagate_error (error, failure);
    return FALSE;
  }
  if (self->found > 0 && !closes_pwl (self, times, time))
    vdac_times_add (times, time, row);
  self->found += rows->incomplete;
  return TRUE;
}

static gboolean
table_seek (VdacReader *reader, guint64 index, GError **error)
{
  TableReader *self = (TableReader *) reader;

  reader->position = 0;
  self->earlier_time = -INFINITY;
  return vdac_rows_start (&self->rows, reader, self->layout, &self->columns,
      VDAC_ROWS_VALUES | (self->grid.step > 0 ? VDAC_ROWS_TIMES : 0), error);
}

static gboolean
table_open (VdacReader *reader, GError **error)
{
  TableReader *self = (TableReader *) reader;
  VdacTimes times = { 0 };
  VdacHeader header;

  self->layout = vdac_layout_new (reader->source, error);
  if (!self->layout ||
      !vdac_header_read (&header, self->layout, reader->source, error) ||
      !vdac_columns_choose (
          &self->columns, reader, self->layout, &header, error) ||
      !read_times (self, &times, error) ||
      !vdac_grid_find (&self->grid, reader, self->layout, &self->columns,
          &header, &times, error))
    return FALSE;

  self->stated = header.rows;
  reader->contents.samples = (gint64) self->grid.samples;
  return table_seek (reader, 0, error);
}

/* On the straight line between the rows around @time. */
static gboolean
interpolate (TableReader *self, double time, float *sample, GError **error)
{
  VdacRows *rows = &self->rows;

  while (rows->time < time) {
    self->earlier_time = rows->time;
    memcpy (self->earlier, rows->values, sizeof self->earlier);
    if (!vdac_rows_next (rows, error))
      break;
  }

  const double back = rows->time <= time ? 0
      : self->grid.holds
      ? 1
      : (rows->time - time) / (rows->time - self->earlier_time);
  for (guint c = 0; c < self->parent.contents.channels; c++)
    sample[c] = back > 0 ? (float) (rows->values[c] +
                               back * (self->earlier[c] - rows->values[c]))
                         : rows->values[c];
  return !*error;
}

static gsize
table_read (VdacReader *reader, gpointer samples, gsize max, GError **error)
{
  TableReader *self = (TableReader *) reader;
  const guint channels = reader->contents.channels;
  const VdacGrid *grid = &self->grid;
  float *sample = samples;

  max = MIN (max, grid->samples - reader->position);
  for (gsize n = 0; n < max; n++, sample += channels) {
    if (grid->step > 0) {
      if (!interpolate (self,
              grid->start + (double) (reader->position + n) * grid->step,
              sample, error))
        return n;
    } else if (vdac_rows_next (&self->rows, error)) {
      for (guint c = 0; c < channels; c++)
        sample[c] = self->rows.values[c];
    } else {
      return n;
    }
  }
  if (max == 0 && self->found < self->stated)
    vdac_reader_fail_short (reader, self->found, self->stated, error);
  return max;
}

static void
table_clear (VdacReader *reader)
{
  g_clear_pointer (&((TableReader *) reader)->layout, vdac_layout_free);
}

const VdacFormat vdac_format_table = { .name = "table",
  .noun = "a table",
  .size = sizeof (TableReader),
  .open = table_open,
  .read = table_read,
  .seek = table_seek,
  .clear = table_clear };

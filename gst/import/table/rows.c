/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/table/rows.h"

#include <math.h>

#define SCPI_INFINITY 9.8e37F /* instruments write 9.9e37 */

typedef enum
{
  ROW_GOOD,
  ROW_BLANK,
  ROW_INCOMPLETE, /* a cell is empty or absent */
  ROW_TEXT,       /* its first number is none */
  ROW_DAMAGED,    /* a later one is none */
  ROW_RELABELLED,
  ROW_LONG /* it has more numbers than the others */
} RowKind;

gboolean
vdac_rows_start (VdacRows *self, VdacReader *reader, const VdacLayout *layout,
    const VdacColumns *columns, VdacRowsParts parts, GError **error)
{
  *self = (VdacRows){ .row = (guint64) layout->first - 1,
    .time = -INFINITY,
    .reader = reader,
    .layout = layout,
    .columns = columns,
    .parts = parts,
    .dialect = layout->dialect,
    .has_point = layout->has_point };
  if (columns->time != VDAC_NO_COLUMN)
    self->scales[columns->time] = layout->columns[columns->time].unit.scale;
  for (guint c = 0; c < reader->contents.channels; c++) {
    if (columns->channels[c] != VDAC_NO_COLUMN)
      self->scales[columns->channels[c]] = columns->scales[c];
  }
  return vdac_source_seek (reader->source, layout->first_offset, error);
}

static gboolean
refuse (const VdacRows *self, guint64 row, VdacSpan text, const char *why,
    GError **error)
{
  return vdac_layout_refuse (
      self->layout, self->reader->source, row, text, why, error);
}

static inline gboolean
take_row (VdacRows *self, VdacSpan *row, GError **error)
{
  VdacSource *source = self->reader->source;

  if (!vdac_source_want (source, VDAC_TABLE_MAX_ROW + 1, error) ||
      source->at == source->end)
    return FALSE;

  const char *start = source->at;
  const char *end = memchr (start, self->dialect.row_end, source->end - start);
  source->at = end ? end + 1 : source->end;
  *row = vdac_row_trim (start, end ? end : source->end);
  self->row++;
  return source->at - start <= VDAC_TABLE_MAX_ROW ||
      refuse (self, self->row, *row,
          "starts a row past the limit of " G_STRINGIFY (
              VDAC_TABLE_MAX_ROW) " bytes. Save the table again",
          error);
}

/* Plain numbers and nothing else, which is nearly every row. */
static inline gboolean
parse_plain (VdacRows *self, VdacSpan row)
{
  const char separator = self->dialect.separator, point = self->dialect.point;
  const VdacSource *source = self->reader->source;
  const guint n_columns = self->layout->n_columns, time = self->columns->time;
  const char *at = row.start;

  for (guint i = 0;; i++) {
    while (*at == ' ' && at < row.end)
      at++;
    if (i == time && !(self->parts & VDAC_ROWS_TIMES) && i + 1 < n_columns &&
        (*at == '-' || g_ascii_isdigit (*at))) {
      at = memchr (at, separator, row.end - at);
    } else if (self->layout->columns[i].is_numeric) {
      at = vdac_number_parse (at, point, &self->numbers[i]);
      self->numbers[i] *= self->scales[i];
    }
    if (!at || at > row.end)
      return FALSE;
    if (i + 1 == n_columns)
      return at == row.end || (*at == separator && at + 1 == row.end);
    if (at == row.end || *at++ != separator)
      return FALSE;
    /* Rows that lack values end early, or end the file. */
    if (i == time && !(self->parts & VDAC_ROWS_VALUES) &&
        row.end[-1] != separator && source->at < source->end)
      return TRUE;
  }
}

/* Where the first rows were all whole numbers, the first mark tells. */
static gboolean
parse_cell (VdacRows *self, VdacSpan cell, guint column)
{
  const double scale = self->scales[column] ? self->scales[column] : 1;

  if (!self->has_point && self->dialect.separator != ',' &&
      memchr (cell.start, ',', vdac_span_length (cell))) {
    self->dialect.point = ',';
    self->has_point = TRUE;
  }
  return vdac_cell_parse (
      cell, self->dialect.point, scale, &self->numbers[column]);
}

/* Rows such as "CH1: 0.5" and then "CH2: 0.3" are not one channel. */
static gboolean
changes_label (VdacRows *self, VdacSpan cell)
{
  guint label = 1;

  if (self->columns->time != VDAC_NO_COLUMN || cell.start == cell.end ||
      cell.end[-1] != ':' || !g_ascii_isalpha (*cell.start))
    return FALSE;
  for (const char *at = cell.start; at < cell.end; at++)
    label = label * 33 + (guchar) *at;
  if (!self->label)
    self->label = label;
  return label != self->label;
}

/* @culprit is the cell at fault, or the row. */
static RowKind
parse_any (VdacRows *self, VdacSpan row, VdacSpan *culprit)
{
  const VdacLayout *layout = self->layout;
  RowKind kind = ROW_GOOD;
  guint numbers = 0, filled = 0;
  VdacSpan cell;
  double extra;

  *culprit = row;
  if (vdac_row_is_blank (row, &self->dialect))
    return ROW_BLANK;
  for (guint i = 0; i < layout->n_columns; i++) {
    cell = (VdacSpan){ row.end, row.end };
    if (!vdac_row_take_cell (&row, &self->dialect, &cell) &&
        row.end[-1] != self->dialect.separator)
      return filled || i == 0 || layout->columns[0].is_numeric ? ROW_INCOMPLETE
                                                               : ROW_BLANK;
    if (i == 0 && changes_label (self, cell))
      return ROW_RELABELLED;
    if (!layout->columns[i].is_numeric)
      continue;

    filled += cell.start < cell.end;
    if (parse_cell (self, cell, i)) {
      numbers++;
    } else if (cell.start == cell.end) {
      kind = self->scales[i] ? ROW_INCOMPLETE : kind;
    } else if (self->scales[i] || numbers == 0) {
      *culprit = cell;
      return numbers ? ROW_DAMAGED : ROW_TEXT;
    }
  }
  if (kind == ROW_GOOD && vdac_row_take_cell (&row, &self->dialect, &cell) &&
      vdac_cell_parse (cell, self->dialect.point, 1, &extra))
    return ROW_LONG;
  return filled ? kind : ROW_BLANK;
}

static gboolean
refuse_row (const VdacRows *self, guint64 row, RowKind kind, VdacSpan culprit,
    GError **error)
{
  return refuse (self, row, culprit,
      kind == ROW_INCOMPLETE
          ? "lacks a value, and more rows follow. Fill it in, "
            "or leave its column out with signals"
          : kind == ROW_RELABELLED ? "has another label than the rows before "
                                     "it. Give each channel a column of its own"
          : kind == ROW_LONG ? "has more numbers than the rows before it. Look "
                               "for a stray separator or decimal comma"
                             : "is not a number like those before it. Correct "
                               "it, or save one table to a file",
      error);
}

/* After a row that is not all numbers, there must be none that is. */
static void
read_tail (VdacRows *self, RowKind kind, VdacSpan culprit, GError **error)
{
  g_autofree char *excerpt =
      vdac_excerpt (culprit.start, vdac_span_length (culprit));
  const gboolean is_step = g_str_has_prefix (excerpt, "Step");
  const gboolean is_cut =
      self->reader->source->at == self->reader->source->end &&
      !g_ascii_isspace (self->reader->source->end[-1]);
  const guint64 first = self->row;
  VdacSpan row;

  self->has_ended = TRUE;
  self->incomplete = kind == ROW_INCOMPLETE && !is_cut;
  if (is_step) {
    vdac_reader_warn (self->reader,
        "Another step of the simulation starts in row %" G_GUINT64_FORMAT
        ". Only the first is read.",
        first + 1);
    return;
  }

  RowKind next = kind >= ROW_RELABELLED || (kind == ROW_DAMAGED && !is_cut)
      ? ROW_GOOD
      : ROW_BLANK;
  while (next != ROW_GOOD && take_row (self, &row, error)) {
    next = parse_any (self, row, &culprit);
    self->incomplete += next == ROW_INCOMPLETE;
  }
  if (next == ROW_GOOD)
    refuse_row (self, first, kind,
        (VdacSpan){ excerpt, excerpt + strlen (excerpt) }, error);
  else if (kind != ROW_INCOMPLETE || is_cut || self->incomplete > 2)
    vdac_reader_warn (self->reader,
        "The numbers end before row %" G_GUINT64_FORMAT
        " (\"%s\"). The rest is "
        "left out.",
        first + 1, excerpt);
}

static inline void
take_values (VdacRows *self)
{
  for (guint c = 0; c < self->reader->contents.channels; c++) {
    const guint column = self->columns->channels[c];

    self->values[c] =
        column == VDAC_NO_COLUMN ? 0 : (float) self->numbers[column];
    if (G_UNLIKELY (!(fabsf (self->values[c]) < SCPI_INFINITY)))
      vdac_reader_warn (self->reader,
          "Row %" G_GUINT64_FORMAT
          " is the first with a value that is infinite "
          "or not a number, as when an input is over range.",
          self->row + 1);
  }
}

/* ngspice's `print` starts each page with it. Two records in one file are
 * caught by their times. */
static gboolean
repeats_header (const VdacRows *self, VdacSpan row)
{
  g_autoptr (GBytes) text =
      g_bytes_new_static (row.start, vdac_span_length (row));

  return self->columns->time != VDAC_NO_COLUMN &&
      g_hash_table_contains (self->layout->header_rows, text);
}

gboolean
vdac_rows_next (VdacRows *self, GError **error)
{
  const guint time = self->columns->time;
  VdacSpan row, culprit;

  while (!self->has_ended && take_row (self, &row, error)) {
    const RowKind kind =
        parse_plain (self, row) ? ROW_GOOD : parse_any (self, row, &culprit);

    if (kind == ROW_BLANK || (kind == ROW_TEXT && repeats_header (self, row)))
      continue;
    if (kind != ROW_GOOD) {
      read_tail (self, kind, culprit, error);
      return FALSE;
    }
    if (self->parts & VDAC_ROWS_VALUES)
      take_values (self);
    if (time == VDAC_NO_COLUMN || !(self->parts & VDAC_ROWS_TIMES))
      return TRUE;

    const gboolean is_in_order = self->numbers[time] >= self->time;
    self->time = self->numbers[time];
    return (is_in_order && fabs (self->time) < 1e100) ||
        refuse (self, self->row, row,
            "has no time after that of the row before. Save one record to a "
            "file, in order; or, if that column is not the time, set "
            "signals=time=none",
            error);
  }
  return FALSE;
}

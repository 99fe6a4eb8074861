/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/table/layout.h"

#include "common/error.h"

#include <math.h>

#define HEAD_ROWS (2 * VDAC_TABLE_MAX_HEADER)
/* More cells than the most channels would take, each with its time. */
#define MIN_ONE_ROW 12

/* clang-format off */
#define TOO_WIDE \
  "starts a row past the limit of " G_STRINGIFY (VDAC_TABLE_MAX_COLUMNS) \
  " columns or " G_STRINGIFY (VDAC_TABLE_MAX_ROW) " bytes. Save fewer " \
  "signals, with a row for each time"
/* clang-format on */

/* Which of a row's cells are numbers. */
typedef struct
{
  guint numbers, texts;
  guint hash;
} Shape;

typedef struct
{
  VdacDialect dialect;
  guint row; /* one of the commonest shape */
  guint count;
  Shape shape;
  double score;
} Reading;

gboolean
vdac_layout_refuse (const VdacLayout *self, const VdacSource *source,
    guint64 index, VdacSpan text, const char *why, GError **error)
{
  g_autofree char *excerpt = vdac_excerpt (text.start, vdac_span_length (text));

  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "In %s %" G_GUINT64_FORMAT " of \"%s\", \"%s\" %s.",
      self->is_one_row ? "cell" : "row", index + 1, source->name, excerpt, why);
}

/* A row that the window cuts short is left out, unless it is past the limit. */
static void
split_rows (VdacLayout *self, const VdacSource *source, const char *at)
{
  g_array_set_size (self->rows, 0);
  while (at < source->end && self->rows->len < HEAD_ROWS) {
    const char *end = memchr (at, self->dialect.row_end, source->end - at);
    const VdacSpan row = vdac_row_trim (at, end ? end : source->end);

    if (end || source->ended || vdac_span_length (row) > VDAC_TABLE_MAX_ROW)
      g_array_append_val (self->rows, row);
    at = end ? end + 1 : source->end;
  }
}

static Shape
find_shape (VdacSpan row, const VdacDialect *dialect)
{
  Shape shape = { 0 };
  VdacSpan cell;
  double value;

  if (vdac_row_is_blank (row, dialect))
    return shape;
  for (guint i = 1; i <= VDAC_TABLE_MAX_COLUMNS + 1 &&
       vdac_row_take_cell (&row, dialect, &cell);
       i++) {
    if (vdac_cell_parse (cell, dialect->point, 1, &value)) {
      shape.numbers++;
      shape.hash = shape.hash * 1031 + i;
    } else {
      shape.texts += cell.start < cell.end;
    }
  }
  return shape;
}

/* The wrong separator or point leaves text between the numbers. */
static Reading
read_as (const VdacLayout *self, VdacDialect dialect)
{
  g_autoptr (GHashTable) counts = g_hash_table_new (NULL, NULL);
  Reading best = { .dialect = dialect };

  for (guint i = 0; i < self->rows->len; i++) {
    const Shape shape = find_shape (vdac_layout_row (self, i), &dialect);
    gpointer key = GUINT_TO_POINTER (shape.hash * 31 + shape.texts);
    const guint count =
        GPOINTER_TO_UINT (g_hash_table_lookup (counts, key)) + 1;
    const double score = count * sqrt (shape.numbers) / (1 + 2 * shape.texts);

    g_hash_table_insert (counts, key, GUINT_TO_POINTER (count));
    if (score > 0 && score >= best.score)
      best = (Reading){ dialect, i, count, shape, score };
  }
  return best;
}

static Reading
find_dialect (const VdacLayout *self)
{
  const char *text = self->rows->len ? vdac_layout_row (self, 0).start : "";
  const gsize size = self->rows->len
      ? vdac_layout_row (self, self->rows->len - 1).end - text
      : 0;
  Reading best = { 0 };

  for (const char *separator = ",;\t |"; *separator; separator++) {
    if (*separator != ',' && !memchr (text, *separator, size))
      continue;
    for (const char *point = ".,"; *point; point++) {
      const Reading reading = read_as (
          self, (VdacDialect){ *separator, *point, self->dialect.row_end });
      if (reading.score > best.score)
        best = reading;
    }
  }
  return best;
}

static gboolean
mark_columns (
    VdacLayout *self, const VdacSource *source, guint index, GError **error)
{
  const VdacSpan whole = vdac_layout_row (self, index);
  VdacSpan row = whole, cell;
  double value;

  self->n_columns = 0;
  for (guint i = 0; vdac_row_take_cell (&row, &self->dialect, &cell); i++) {
    if (i == VDAC_TABLE_MAX_COLUMNS ||
        vdac_span_length (whole) > VDAC_TABLE_MAX_ROW)
      return vdac_layout_refuse (self, source, index, whole, TOO_WIDE, error);
    self->columns[i].is_numeric =
        vdac_cell_parse (cell, self->dialect.point, 1, &value);
    if (self->columns[i].is_numeric)
      self->n_columns = i + 1;
  }
  return TRUE;
}

typedef enum
{
  ROW_OTHER,
  ROW_DAMAGED, /* it starts with a number, and has text for another */
  ROW_NUMBERS
} RowKind;

/* @cells and @values get those of the numeric columns. */
static RowKind
read_row (const VdacLayout *self, guint index, VdacSpan *cells, double *values)
{
  VdacSpan row = vdac_layout_row (self, index);
  gboolean has_started = FALSE;

  if (vdac_row_is_blank (row, &self->dialect))
    return ROW_OTHER;
  for (guint i = 0; i < self->n_columns; i++) {
    if (!vdac_row_take_cell (&row, &self->dialect, &cells[i]))
      return ROW_OTHER;
    if (!self->columns[i].is_numeric)
      continue;
    if (!vdac_cell_parse (cells[i], self->dialect.point, 1, &values[i]))
      return has_started && cells[i].start < cells[i].end ? ROW_DAMAGED
                                                          : ROW_OTHER;
    has_started = TRUE;
  }
  return ROW_NUMBERS;
}

/* How the numbers of one column are written. */
typedef struct
{
  guint rows, rises, falls, ones;
  double last;
  gboolean has_decimals; /* a mark that cannot be one of thousands */
  gboolean has_hundreds; /* a number of three digits or more, with no mark */
  gboolean has_zero_first;
  guint marked_row;
  VdacSpan marked; /* the first with a mark */
} Tally;

static void
tally_text (
    Tally *tally, VdacColumn *column, VdacSpan cell, char point, guint row)
{
  const char *digits = cell.start + (*cell.start == '-' || *cell.start == '+');
  const char *mark = memchr (digits, point, cell.end - digits);

  if (mark || memchr (digits, 'e', cell.end - digits) ||
      memchr (digits, 'E', cell.end - digits))
    column->is_whole &= cell.end - digits > 1 && digits[1] == 'x';
  tally->has_zero_first |=
      *digits == '0' && cell.end - digits > 1 && g_ascii_isdigit (digits[1]);
  if (!mark) {
    tally->has_hundreds |= cell.end - digits >= 3;
    return;
  }
  tally->has_decimals |= *digits == '0' || mark - digits > 3 ||
      mark == digits || cell.end - mark != 4;
  if (!tally->marked.start) {
    tally->marked = cell;
    tally->marked_row = row;
  }
}

static void
tally_value (Tally *tally, VdacColumn *column, double value, double first)
{
  if (tally->rows++ == 0)
    column->least = column->most = tally->last = value;
  column->least = MIN (column->least, value);
  column->most = MAX (column->most, value);
  column->repeats_first &= value == first;
  tally->rises += value > tally->last;
  tally->falls += value < tally->last;
  tally->ones += value == tally->last + 1;
  tally->last = value;

  const guint steps = tally->rows - 1;
  column->counts = steps > 0 && tally->ones >= steps - steps / 10;
  column->rises = tally->rises > steps / 8 && tally->falls <= tally->rises / 10;
}

static gboolean
fail_no_numbers (const VdacSource *source, GError **error)
{
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "\"%s\" is text, but neither a VCD nor a table: no row of numbers starts "
      "within %d rows of up to %d bytes. Export the record as CSV.",
      source->name, VDAC_TABLE_MAX_HEADER, VDAC_TABLE_MAX_ROW);
}

/* Where the rows of numbers start with an empty cell, "Size,100" is none. */
static gboolean
is_key (const VdacLayout *self, guint index, Shape usual)
{
  return usual.texts == 0 && self->n_columns > 1 &&
      !self->columns[0].is_numeric && self->columns[1].is_numeric &&
      find_shape (vdac_layout_row (self, index), &self->dialect).texts > 0;
}

static gboolean
find_first (
    VdacLayout *self, const VdacSource *source, Shape usual, GError **error)
{
  VdacSpan cells[VDAC_TABLE_MAX_COLUMNS];
  double values[VDAC_TABLE_MAX_COLUMNS];

  self->first = 0;
  while (self->first < self->rows->len &&
      (read_row (self, self->first, cells, values) != ROW_NUMBERS ||
          is_key (self, self->first, usual)))
    self->first++;
  if (self->n_columns == 0 || self->first > VDAC_TABLE_MAX_HEADER ||
      self->first == self->rows->len)
    return fail_no_numbers (source, error);
  if (self->first > 0 &&
      read_row (self, self->first - 1, cells, values) == ROW_DAMAGED)
    return vdac_layout_refuse (self, source, self->first - 1,
        vdac_layout_row (self, self->first - 1),
        "is neither a header nor all numbers. Correct the row, or take it out",
        error);
  self->first_offset = vdac_source_tell (source) +
      (vdac_layout_row (self, self->first).start - source->at);
  return TRUE;
}

static void
tally_columns (VdacLayout *self, Tally *tallies)
{
  VdacSpan cells[VDAC_TABLE_MAX_COLUMNS];
  double values[VDAC_TABLE_MAX_COLUMNS];
  guint first = 0;

  while (!self->columns[first].is_numeric)
    first++;
  for (guint i = 0; i < self->n_columns; i++) {
    tallies[i] = (Tally){ 0 };
    self->columns[i].is_whole = TRUE;
    self->columns[i].repeats_first = i > first;
  }
  for (guint row = self->first; row < self->rows->len; row++) {
    if (read_row (self, row, cells, values) != ROW_NUMBERS)
      continue;
    for (guint i = 0; i < self->n_columns; i++) {
      if (!self->columns[i].is_numeric)
        continue;
      tally_text (
          &tallies[i], &self->columns[i], cells[i], self->dialect.point, row);
      tally_value (&tallies[i], &self->columns[i], values[i], values[first]);
      self->has_point |= tallies[i].marked.start != NULL;
    }
  }
}

/* Numbers such as 0,25 fall apart at commas, into twice as many whole ones. */
static gboolean
is_split_at_points (const VdacLayout *self, const Tally *tallies)
{
  VdacSpan header = self->first ? vdac_layout_row (self, self->first - 1)
                                : (VdacSpan){ 0 },
           cell;
  gboolean has_zero_first = FALSE;
  guint names = 0;

  if (self->dialect.separator != ',' || self->has_point || self->n_columns < 2)
    return FALSE;
  for (guint i = 1; i < self->n_columns; i++)
    has_zero_first |= tallies[i].has_zero_first && !tallies[0].has_zero_first;
  while (vdac_row_take_cell (&header, &self->dialect, &cell))
    names++;
  return names != self->n_columns &&
      (has_zero_first || (names > 1 && names < self->n_columns));
}

static gboolean
read_columns (VdacLayout *self, const VdacSource *source,
    const Reading *reading, GError **error)
{
  if (!mark_columns (self, source, reading->row, error) ||
      !find_first (self, source, reading->shape, error))
    return FALSE;

  Tally tallies[VDAC_TABLE_MAX_COLUMNS];
  tally_columns (self, tallies);
  if (is_split_at_points (self, tallies)) {
    if (self->n_columns > 2 || !self->columns[0].is_numeric)
      return vdac_layout_refuse (self, source, self->first,
          vdac_layout_row (self, self->first),
          "seems to have commas both within numbers and between them. Save the "
          "table with decimal points, or with semicolons or tabs",
          error);
    self->dialect.separator = ';';
    self->dialect.point = ',';
    self->has_point = TRUE;
    self->columns[1].is_numeric = FALSE;
    self->n_columns = 1;
    if (!find_first (self, source, reading->shape, error))
      return FALSE;
    tally_columns (self, tallies);
    return TRUE;
  }

  for (guint i = 0; i < self->n_columns; i++) {
    const Tally *tally = &tallies[i];
    if (tally->marked.start && !tally->has_decimals && tally->has_hundreds)
      return vdac_layout_refuse (self, source, tally->marked_row, tally->marked,
          "could have a decimal mark or one of thousands. Save the table "
          "without marks of thousands",
          error);
  }
  return TRUE;
}

static gboolean
find_layout (VdacLayout *self, VdacSource *source, GError **error)
{
  if (!vdac_source_want (source, VDAC_SOURCE_WINDOW, error))
    return FALSE;

  const char *feed = memchr (source->at, '\n', vdac_source_available (source));
  const char *back = memchr (source->at, '\r', vdac_source_available (source));
  self->dialect.row_end =
      back && (!feed || (feed + 1 == source->end && back + 2 < feed)) ? '\r'
                                                                      : '\n';
  split_rows (self, source, source->at);

  Reading reading = find_dialect (self);
  if (reading.score == 0)
    return fail_no_numbers (source, error);

  self->dialect = reading.dialect;
  if (reading.count == 1 && reading.shape.numbers >= MIN_ONE_ROW &&
      reading.shape.texts <= !source->ended) {
    self->is_one_row = TRUE;
    self->dialect.row_end = self->dialect.separator;
    split_rows (self, source, vdac_layout_row (self, reading.row).start);
    reading = read_as (self, self->dialect);
  }
  if (!read_columns (self, source, &reading, error))
    return FALSE;
  for (guint i = 0; i < self->first; i++) {
    const VdacSpan row = vdac_layout_row (self, i);
    g_hash_table_add (
        self->header_rows, g_bytes_new (row.start, vdac_span_length (row)));
  }
  return TRUE;
}

VdacLayout *
vdac_layout_new (VdacSource *source, GError **error)
{
  VdacLayout *self = g_new0 (VdacLayout, 1);

  self->rows = g_array_new (FALSE, FALSE, sizeof (VdacSpan));
  self->header_rows = g_hash_table_new_full (
      g_bytes_hash, g_bytes_equal, (GDestroyNotify) g_bytes_unref, NULL);
  if (!find_layout (self, source, error))
    g_clear_pointer (&self, vdac_layout_free);
  return self;
}

void
vdac_layout_free (VdacLayout *self)
{
  for (guint i = 0; i < self->n_columns; i++) {
    g_free (self->columns[i].label);
    g_free (self->columns[i].name);
  }
  g_array_unref (self->rows);
  g_hash_table_unref (self->header_rows);
  g_free (self);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/table/header.h"

#include "import/signalmap.h"

#include <math.h>

#define SIDE_ROWS 40    /* of numbers, that may have keys beside them */
#define MAX_KEY_ROW 512 /* bytes that are searched */
#define MAX_LABEL 200

#define INTERVAL_KEYS                                                     \
  "(?:sampl(?:e|ing)|time)[ _]?(?:interval|period|step)|t_?inc|x[ _]?inc" \
  "(?:r|rement)?|increment|interval|delta[ _]?t|dt"
#define RATE_KEYS "sampl(?:e|ing)[ _]?(?:rate|frequency)|^\\W*(?:rate|fs)"
#define LENGTH_KEYS \
  "(?:record|memory)[ _]?length|segmentsize|^\\W*(?:samples|points)"

/* After a key: its unit, what stands between, and a channel such as "CH1:". */
#define AFTER_KEY                                      \
  "\\s*(?:[(\\[]([^)\\]]{1,12})[)\\]])?[\\s\"':=,;|]+" \
  "(?:[a-z]+\\d?:)?\\(?"

static GMatchInfo *
find_key (const GString *text, const char *keys, const char *value)
{
  g_autofree char *pattern =
      g_strconcat ("(?<![a-z])(?:", keys, ")" AFTER_KEY, value, NULL);
  g_autoptr (GRegex) regex = g_regex_new (
      pattern, G_REGEX_CASELESS | G_REGEX_RAW | G_REGEX_MULTILINE, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  return g_regex_match (regex, text->str, 0, &match) ? g_steal_pointer (&match)
                                                     : NULL;
}

static VdacSiUnit
unit_in (const GMatchInfo *match, int group)
{
  g_autofree char *text = g_match_info_fetch (match, group);

  return vdac_si_unit_parse (text ? text : "");
}

/* 0 if there is none. The unit may be with the key, the number, or after it. */
static double
find_quantity (
    const GString *text, const char *keys, const VdacDialect *dialect)
{
  const gboolean is_comma_safe =
      dialect->separator != ',' || dialect->point == ',';
  g_autofree char *pattern = g_strdup_printf (
      "(?!\\d{1,3}[,. ]\\d{3}[,. ]\\d{3})(\\+?\\d*[.%s]?\\d+(?:e[-+]?\\d+)?)"
      "(?:([kmgunp])(?![a-z])|[ \\t\",;]*([a-z/\\x80-\\xff]+))?",
      is_comma_safe ? "," : "");
  g_autoptr (GMatchInfo) match = find_key (text, keys, pattern);
  double value;

  if (!match)
    return 0;

  g_autofree char *number = g_match_info_fetch (match, 2);
  g_autofree char *prefix = g_match_info_fetch (match, 3);
  g_autofree char *both = g_strconcat (number, prefix, NULL);
  if (!vdac_quantity_parse (both, &value))
    return 0;
  return value * unit_in (match, unit_in (match, 4).measure ? 4 : 1).scale;
}

static VdacSiUnit
find_unit (const GString *text, const char *keys)
{
  g_autoptr (GMatchInfo) match = find_key (text, keys, "([a-z\\x80-\\xff]+)");

  return match ? unit_in (match, 2) : vdac_si_unit_parse ("");
}

static void
read_keys (VdacHeader *self, const VdacLayout *layout)
{
  g_autoptr (GString) text = g_string_new (NULL);

  /* Nothing of the patterns matches the mark that ends each row. */
  for (guint i = 0; i < MIN (layout->first + SIDE_ROWS, layout->rows->len);
       i++) {
    const VdacSpan row = vdac_layout_row (layout, i);
    g_string_append_printf (text, "%.*s$\n",
        (int) MIN (vdac_span_length (row), MAX_KEY_ROW), row.start);
  }

  const double hz = find_quantity (text, RATE_KEYS, &layout->dialect);
  self->interval = find_quantity (text, INTERVAL_KEYS, &layout->dialect);
  if (self->interval == 0 && hz > 0)
    self->interval = 1 / hz;
  self->rows =
      (guint64) MIN (find_quantity (text, LENGTH_KEYS, &layout->dialect), 1e18);
  self->horizontal = find_unit (text, "(?:horizontal|time|x)[ _]?units?");
  self->vertical = find_unit (text, "(?:vertical|y)[ _]?units?");
}

/* In UTF-8, with wide brackets and their like made plain. */
static char *
make_label (VdacSpan cell)
{
  g_autofree char *bytes =
      g_strndup (cell.start, MIN (vdac_span_length (cell), MAX_LABEL));
  g_autofree char *text = g_utf8_validate (bytes, -1, NULL)
      ? g_strdup (bytes)
      : g_convert (bytes, -1, "UTF-8", "ISO-8859-1", NULL, NULL, NULL);

  return g_utf8_normalize (text ? text : "", -1, G_NORMALIZE_NFKC);
}

/* With spaces between columns, "Time (s)" is still one label. */
static GPtrArray *
split_labels (const VdacLayout *layout, guint index)
{
  GPtrArray *labels = g_ptr_array_new_with_free_func (g_free);
  VdacSpan row = vdac_layout_row (layout, index), cell;
  VdacDialect dialect = layout->dialect;

  /* ngspice prints names with spaces above numbers with tabs. */
  if (dialect.separator == '\t' && layout->n_columns > 1 &&
      !memchr (row.start, '\t', vdac_span_length (row)))
    dialect.separator = ' ';

  while (row.start < row.end && *row.start != layout->dialect.separator &&
      *row.start && strchr ("#%;", *row.start))
    row.start++;
  while (labels->len <= VDAC_TABLE_MAX_COLUMNS &&
      vdac_row_take_cell (&row, &dialect, &cell)) {
    char *label = make_label (cell);
    char **last =
        labels->len ? (char **) &labels->pdata[labels->len - 1] : NULL;

    if (dialect.separator == ' ' && last && *label && strchr ("([", *label) &&
        !strpbrk (*last, "([")) {
      g_autofree char *name = *last, *unit = label;
      *last = g_strconcat (name, " ", unit, NULL);
    } else {
      g_ptr_array_add (labels, label);
    }
  }
  if (dialect.separator != layout->dialect.separator &&
      labels->len > layout->n_columns)
    g_ptr_array_set_size (labels, 1);
  return labels;
}

static gboolean
is_number (const char *label, const VdacLayout *layout)
{
  double value;

  return vdac_cell_parse ((VdacSpan){ label, label + strlen (label) },
      layout->dialect.point, 1, &value);
}

/* The labels of the last row before *@index, or NULL. Rules of dashes and rows
 * of numbers that lack a value are passed over. */
static GPtrArray *
previous_labels (const VdacLayout *layout, guint *index)
{
  while (*index > 0) {
    g_autoptr (GPtrArray) labels = split_labels (layout, --*index);
    guint filled = 0, numbers = 0, words = 0;

    for (guint i = 0; i < labels->len; i++) {
      const char *label = labels->pdata[i];

      filled += *label != '\0';
      if (is_number (label, layout))
        numbers++;
      else
        words += label[strspn (label, "-=_*. ")] != '\0';
    }
    if (words > 0 || (numbers > 0 && filled >= layout->n_columns))
      return g_steal_pointer (&labels);
  }
  return NULL;
}

static gboolean
fits (const GPtrArray *labels, const VdacLayout *layout)
{
  return labels && labels->len >= layout->n_columns &&
      (layout->dialect.separator != ' ' || labels->len == layout->n_columns);
}

static VdacSiUnit
bare_unit (const char *label)
{
  g_auto (GStrv) parts = g_strsplit_set (label, "()[] ", -1);
  g_autofree char *text = g_strjoinv ("", parts);

  return vdac_si_unit_parse (text);
}

/* That of the first column may be a word such as "Sequence". */
static gboolean
are_units (const GPtrArray *labels, const VdacLayout *layout)
{
  guint units = 0, others = 0;

  for (guint i = 0; i < layout->n_columns; i++) {
    const char *label = labels->pdata[i];

    if (!layout->columns[i].is_numeric || !*label)
      continue;
    if (vdac_word_is_in (label, strlen (label), VDAC_TIME_NAMES))
      return FALSE;
    *(bare_unit (label).measure ? &units : &others) += 1;
  }
  return units > 0 && (units >= others || bare_unit (labels->pdata[0]).measure);
}

/* "V(out)", "CH1 (mV)", "t / s", "GY_V", "Time in us" or "Volt". */
static void
read_label (VdacColumn *column, const char *label)
{
  const gsize length = strlen (label);
  const gboolean is_bracketed = length > 0 && strchr (")]", label[length - 1]);
  const char *mark = label + length - is_bracketed;

  while (mark > label && !strchr (is_bracketed ? "([" : "_/ ", mark[-1]))
    mark--;

  const gsize stem = mark > label ? (gsize) (mark - 1 - label) : 0;
  const VdacSiUnit unit = bare_unit (mark);
  column->label = g_strdup (label);
  if (is_bracketed && mark > label && vdac_word_is_in (label, stem, "v i ix")) {
    column->name = g_strndup (mark, label + length - 1 - mark);
    column->unit = vdac_si_unit_parse ((*label | 0x20) == 'v' ? "V" : "A");
  } else if (unit.measure &&
      (is_bracketed || strlen (mark) > 1 || unit.measure != VDAC_MEASURE_AMPS ||
          strchr (label, '/'))) {
    column->name = g_strchomp (
        g_strdelimit (g_strndup (label, stem ? stem : length), "/", ' '));
    column->unit = unit;
  } else {
    column->name = g_strdup (label);
    column->unit = vdac_si_unit_parse (g_str_equal (label, "V DC") ? "V" : "");
    column->has_other_unit = is_bracketed;
  }
}

static void
read_labels (VdacHeader *self, VdacLayout *layout, const GPtrArray *names,
    const GPtrArray *units)
{
  for (guint i = 0; i < layout->n_columns; i++) {
    VdacColumn *column = &layout->columns[i];
    const char *unit = units ? units->pdata[i] : "";

    read_label (column, names->pdata[i]);
    if (*unit && (bare_unit (unit).measure || !column->unit.measure)) {
      column->unit = bare_unit (unit);
      column->has_other_unit = !column->unit.measure && (i > 0 || *unit == '(');
    }
  }

  /* A key may also stand above its value. */
  for (guint i = 0; units && i < MIN (names->len, units->len); i++) {
    if (g_ascii_strcasecmp (names->pdata[i], "increment") == 0 &&
        !(vdac_quantity_parse (units->pdata[i], &self->interval) &&
            self->interval > 0))
      self->interval = 0;
  }
}

/* Labels that do not line up with the columns may still hold their units. */
static gboolean
read_loose_units (
    VdacLayout *layout, const VdacSource *source, guint index, GError **error)
{
  const VdacSpan row = vdac_layout_row (layout, index);
  g_autofree char *text =
      g_strndup (row.start, MIN (vdac_span_length (row), MAX_KEY_ROW));
  g_auto (GStrv) parts = g_strsplit_set (text, "([", -1);
  gboolean is_scaled = FALSE;
  guint n = 0;

  for (guint i = 1; *parts && parts[i]; i++) {
    parts[i][strcspn (parts[i], ")]")] = '\0';

    const VdacSiUnit unit = bare_unit (parts[i]);
    is_scaled |= unit.scale != 1 && unit.measure != VDAC_MEASURE_HERTZ;
    if (unit.measure && n++ < layout->n_columns)
      layout->columns[n - 1].unit = unit;
  }
  for (guint i = 0; n != layout->n_columns && i < layout->n_columns; i++)
    layout->columns[i].unit = vdac_si_unit_parse ("");
  return n == layout->n_columns || !is_scaled ||
      vdac_layout_refuse (layout, source, index, row,
          "has units that cannot be matched with the columns. Give each column "
          "one name, with the same separator as the numbers",
          error);
}

/* Names with that of the time among them, and nothing like a key's value. */
static gboolean
are_names (const GPtrArray *labels, const VdacLayout *layout)
{
  gboolean has_time = FALSE;

  for (guint i = 0; fits (labels, layout) && i < layout->n_columns; i++) {
    VdacColumn column = { 0 };

    if (g_ascii_isdigit (*(const char *) labels->pdata[i]) ||
        !*(const char *) labels->pdata[i])
      return FALSE;
    read_label (&column, labels->pdata[i]);
    has_time |=
        vdac_word_is_in (column.name, strlen (column.name), VDAC_TIME_NAMES) ||
        (i == 0 && column.unit.measure == VDAC_MEASURE_SECONDS);
    g_free (column.label);
    g_free (column.name);
  }
  return has_time;
}

static gboolean
has_number (const GPtrArray *labels, const VdacLayout *layout)
{
  for (guint i = 0; i < MIN (labels->len, layout->n_columns); i++) {
    if (layout->columns[i].is_numeric && is_number (labels->pdata[i], layout))
      return TRUE;
  }
  return FALSE;
}

gboolean
vdac_header_read (VdacHeader *self, VdacLayout *layout,
    const VdacSource *source, GError **error)
{
  guint last_index = layout->first;
  g_autoptr (GPtrArray) last = previous_labels (layout, &last_index);
  guint index = last_index;
  g_autoptr (GPtrArray) before = previous_labels (layout, &index);

  read_keys (self, layout);
  for (guint i = 0; i < layout->n_columns; i++)
    layout->columns[i].unit = vdac_si_unit_parse ("");

  if (fits (last, layout) && are_units (last, layout))
    read_labels (self, layout, fits (before, layout) ? before : last, last);
  else if (are_names (before, layout) && !are_names (last, layout)) {
    if (has_number (last, layout))
      return vdac_layout_refuse (layout, source, last_index,
          vdac_layout_row (layout, last_index),
          "is neither a header nor all numbers. Correct the row, or take it "
          "out",
          error);
    read_labels (self, layout, before, fits (last, layout) ? last : NULL);
  } else if (fits (last, layout))
    read_labels (self, layout, last, NULL);
  else if (last)
    return read_loose_units (layout, source, last_index, error);
  return TRUE;
}

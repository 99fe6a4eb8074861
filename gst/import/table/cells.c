/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/table/cells.h"

#define MAX_UNIT_BYTES 16

/* The bytes of a blank at @at: also of a no-break space, which spreadsheets
 * leave. */
static gsize
blank_at (const char *at, const char *end)
{
  if (at < end && g_ascii_isspace (*at))
    return 1;
  return end - at >= 2 && memcmp (at, "\xc2\xa0", 2) == 0 ? 2 : 0;
}

static VdacSpan
strip (const char *start, const char *end)
{
  while (blank_at (start, end))
    start += blank_at (start, end);
  for (;;) {
    if (end > start && blank_at (end - 1, end))
      end--;
    else if (end - start >= 2 && blank_at (end - 2, end) == 2)
      end -= 2;
    else
      return (VdacSpan){ start, end };
  }
}

static gboolean
separates (char c, const VdacDialect *dialect)
{
  return c == dialect->separator || (c == '\t' && dialect->separator == ' ');
}

gboolean
vdac_row_take_cell (VdacSpan *row, const VdacDialect *dialect, VdacSpan *cell)
{
  const char *start = row->start, *end = row->end;

  while (start < end &&
      (*start == ' ' || (*start == '\t' && dialect->separator != '\t')))
    start++;
  if (start == end)
    return FALSE;

  const char *open = start + (*start == '=' && start + 1 < end);
  const char *close =
      *open == '"' ? memchr (open + 1, '"', end - open - 1) : NULL;
  const char *at = close ? close + 1 : start;
  while (at < end && !separates (*at, dialect))
    at++;

  *cell = strip (start, at);
  if (close && cell->end == close + 1)
    *cell = strip (open + 1, close);
  row->start = at + (at < end);
  return TRUE;
}

/* #N/A, #DIV/0! and their like are values that went wrong, not comments. */
static gboolean
is_spreadsheet_error (const char *text)
{
  const char after = text[strspn (text, "#/0ABDEFILMNRUV")];

  return after == '!' || after == '?' || g_str_has_prefix (text, "#N/A");
}

gboolean
vdac_row_is_blank (VdacSpan row, const VdacDialect *dialect)
{
  const VdacSpan text = strip (row.start, row.end);
  VdacSpan cell;

  if (text.start < text.end && *text.start != dialect->separator &&
      *text.start && strchr ("#;%*/", *text.start))
    return *text.start != '#' || !is_spreadsheet_error (text.start);
  while (vdac_row_take_cell (&row, dialect, &cell)) {
    if (cell.start < cell.end)
      return FALSE;
  }
  return TRUE;
}

/* A unit, or one of SPICE's small prefixes. 0 for anything else. */
static double
scale_of (VdacSpan suffix)
{
  char text[MAX_UNIT_BYTES + 2] = { 0 };

  if (vdac_span_length (suffix) > MAX_UNIT_BYTES)
    return 0;
  memcpy (text, suffix.start, vdac_span_length (suffix));
  if (vdac_span_length (suffix) == 1 && *text && strchr ("fpnum", *text))
    text[1] = 's';

  const VdacSiUnit unit = vdac_si_unit_parse (text);
  return unit.measure ? unit.scale : 0;
}

gboolean
vdac_cell_parse (VdacSpan cell, char point, double scale, double *value)
{
  /* Programs print lists in brackets. */
  cell.start +=
      cell.start < cell.end && (*cell.start == '[' || *cell.start == '\'');
  cell.end -=
      cell.start < cell.end && (cell.end[-1] == ']' || cell.end[-1] == '\'');
  if (cell.start == cell.end)
    return FALSE;

  const char *end = vdac_number_parse (cell.start, point, value);
  if (end == cell.start + 1 && *cell.start == '0' && (*end | 0x20) == 'x')
    *value = (double) g_ascii_strtoull (cell.start, (char **) &end, 16);
  if (!end || end > cell.end)
    return FALSE;
  if (end < cell.end)
    scale = scale_of (strip (end, cell.end));
  *value *= scale;
  return scale != 0;
}

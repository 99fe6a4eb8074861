/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/table/columns.h"

#include "import/signalmap.h"

#include <math.h>

#define MAX_LISTED 24
/* Numbers without a unit are not volts if they go past this. */
#define MAX_VOLTS 15

enum
{
  KEY_TIME,
  KEY_GY,
  KEY_BPB,
  KEY_RPR,
  KEY_CSYNC,
  KEY_HSYNC,
  KEY_VSYNC,
  N_KEYS
};

/* These serve as the names of columns too. */
static const char *const keys[N_KEYS + 1] = {
  [KEY_TIME] = VDAC_TIME_NAMES,
  [KEY_GY] = "gy g y green luma g/y video cvbs",
  [KEY_BPB] = "bpb b pb blue cb b/pb",
  [KEY_RPR] = "rpr r pr red cr r/pr",
  [KEY_CSYNC] = "csync sync",
  [KEY_HSYNC] = "hsync hs h h_sync",
  [KEY_VSYNC] = "vsync vs v v_sync",
};

typedef struct
{
  VdacReader *reader;
  const VdacLayout *layout;
  guint chosen[N_KEYS];
  guint index; /* the column that counts the rows, or VDAC_NO_COLUMN */
} Choice;

static gboolean
is_named (const VdacColumn *column, const char *words)
{
  if (!column->name)
    return FALSE;

  const char *name = column->name +
      (g_ascii_strncasecmp (column->name, "vga_", 4) == 0 ? 4 : 0);
  return vdac_word_is_in (name, strlen (name), words);
}

static gboolean
is_same (const char *a, const char *b)
{
  return a && g_ascii_strcasecmp (a, b) == 0;
}

/* By its name, else by its number from 1. */
static guint
find_column (const VdacLayout *layout, const char *text)
{
  guint64 number;

  for (guint i = 0; i < layout->n_columns; i++) {
    const VdacColumn *column = &layout->columns[i];
    if (column->is_numeric &&
        (is_same (column->label, text) || is_same (column->name, text)))
      return i;
  }
  return g_ascii_string_to_unsigned (
             text, 10, 1, layout->n_columns, &number, NULL) &&
          layout->columns[number - 1].is_numeric
      ? (guint) number - 1
      : VDAC_NO_COLUMN;
}

/* What find_column() takes back. */
static char *
column_text (const VdacLayout *layout, guint index)
{
  const char *name = layout->columns[index].name;

  return name && *name && !strpbrk (name, "=\"',;") &&
          find_column (layout, name) == index
      ? g_strdup (name)
      : g_strdup_printf ("%u", index + 1);
}

static char *
list_columns (const VdacLayout *layout)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0, listed = 0; i < layout->n_columns; i++) {
    const VdacColumn *column = &layout->columns[i];

    if (column->is_numeric && listed++ < MAX_LISTED)
      g_string_append_printf (text, "\n  %u: %s%s%.4g to %.4g", i + 1,
          column->label ? column->label : "", column->label ? ", " : "",
          column->least, column->most);
  }
  return g_string_free (text, FALSE);
}

static gboolean
fail_listing (
    const Choice *self, const char *before, const char *after, GError **error)
{
  g_autofree char *list = list_columns (self->layout);

  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "%s. The columns of \"%s\", and their first values, are:%s%s", before,
      self->reader->source->name, list, after);
}

static gboolean
could_be_time (const VdacColumn *column)
{
  return column->is_numeric &&
      (column->unit.measure == VDAC_MEASURE_NONE ||
          column->unit.measure == VDAC_MEASURE_SECONDS);
}

static void
find_time (Choice *self)
{
  const VdacLayout *layout = self->layout;
  guint first = 0, numeric = 0;

  for (guint i = layout->n_columns; i-- > 0;) {
    const VdacColumn *column = &layout->columns[i];

    if (!column->is_numeric)
      continue;
    first = i;
    numeric++;
    if (could_be_time (column) &&
        (is_named (column, keys[KEY_TIME]) ||
            (column->unit.measure && column->rises)))
      self->chosen[KEY_TIME] = i;
  }

  const VdacColumn *column = &layout->columns[first];
  const VdacColumn *last = &layout->columns[layout->n_columns - 1];
  if (numeric == 1 || self->chosen[KEY_TIME] == first)
    return;
  if (!could_be_time (column)) {
    if (self->chosen[KEY_TIME] == VDAC_NO_COLUMN && last->counts &&
        !last->unit.measure)
      self->index = layout->n_columns - 1;
    return;
  }
  if (!column->unit.measure &&
      (column->counts || is_named (column, "index sample samples sequence n")))
    self->index = first;
  else if (self->chosen[KEY_TIME] == VDAC_NO_COLUMN &&
      (column->rises || column->unit.measure))
    self->chosen[KEY_TIME] = first;
}

/* OpenHantek puts the spectra after the channels, from a column in hertz on. */
static gboolean
is_spectrum (const VdacLayout *layout, guint index)
{
  for (guint i = 0; i <= index; i++) {
    if (layout->columns[i].unit.measure == VDAC_MEASURE_HERTZ)
      return i == index || !layout->columns[index].unit.measure;
  }
  return FALSE;
}

static gboolean
is_channel (const Choice *self, guint index)
{
  const VdacColumn *column = &self->layout->columns[index];
  g_autofree char *label =
      g_ascii_strdown (column->label ? column->label : "", -1);
  const gboolean is_time_again = self->chosen[KEY_TIME] != VDAC_NO_COLUMN &&
      (column->unit.measure == VDAC_MEASURE_SECONDS ||
          (column->repeats_first && index > 1 && column->most > column->least));

  return column->is_numeric && index != self->chosen[KEY_TIME] &&
      index != self->index && !is_time_again &&
      !strstr (label, "peak detect") && !is_spectrum (self->layout, index);
}

static gboolean
is_logic (const VdacColumn *column)
{
  return vdac_column_is_binary (column) &&
      (column->most == 1 || is_named (column, "logic d0 d1 d2 d3 d4 d5 d6 d7"));
}

static gboolean
take_signals (Choice *self, gboolean *has_channels, GError **error)
{
  const char *signals = self->reader->settings->signals;
  g_autofree char *text = g_utf8_make_valid (signals ? signals : "", -1);
  char *values[N_KEYS] = { NULL };
  gboolean ok = vdac_signal_map_parse (text, keys, values, error);

  for (guint key = 0; key < N_KEYS; key++) {
    g_autofree char *value = values[key];

    if (!ok || !value)
      continue;
    self->chosen[key] = find_column (self->layout, value);
    *has_channels |= key != KEY_TIME;
    if (key == KEY_TIME && self->chosen[key] == VDAC_NO_COLUMN)
      self->index = VDAC_NO_COLUMN;

    const gboolean is_time = key != KEY_TIME &&
        self->chosen[key] != VDAC_NO_COLUMN &&
        self->chosen[key] == self->chosen[KEY_TIME];
    if (is_time ||
        (self->chosen[key] == VDAC_NO_COLUMN && !is_same (value, "none"))) {
      g_autofree char *why =
          g_strdup_printf ("signals names \"%s\", which is %s", value,
              is_time ? "the time" : "no column of numbers");
      ok = fail_listing (self, why, "", error);
    }
  }
  return ok;
}

static gboolean
is_taken (const Choice *self, guint index)
{
  for (guint key = 0; key < N_KEYS; key++) {
    if (self->chosen[key] == index)
      return TRUE;
  }
  return FALSE;
}

/* The channels that have no role. Currents count only where there is no
 * voltage, and logic where there is neither. */
static guint
find_free (const Choice *self, guint *free_columns)
{
  guint n = 0;

  for (int rank = 0; rank < 3 && n == 0; rank++) {
    for (guint i = 0; i < self->layout->n_columns; i++) {
      const VdacColumn *column = &self->layout->columns[i];

      if (is_channel (self, i) && !is_taken (self, i) &&
          rank ==
              (is_logic (column) ? 2
                                 : column->unit.measure == VDAC_MEASURE_AMPS))
        free_columns[n++] = i;
    }
  }
  return n;
}

static void
take_names (Choice *self)
{
  const gboolean has_h = find_column (self->layout, "h") != VDAC_NO_COLUMN;
  guint *chosen = self->chosen;

  for (guint i = self->layout->n_columns; i-- > 0;) {
    for (guint key = KEY_GY; key < N_KEYS && is_channel (self, i); key++) {
      const VdacColumn *column = &self->layout->columns[i];

      /* "V" is vertical sync only beside an "H". */
      if (is_named (column, keys[key]) && (has_h || !is_named (column, "v")))
        chosen[key] = i;
    }
  }

  /* A "B" by itself is an oscilloscope's second channel. */
  if (chosen[KEY_GY] == VDAC_NO_COLUMN)
    chosen[KEY_BPB] = chosen[KEY_RPR] = VDAC_NO_COLUMN;
}

static char *
choice_text (const Choice *self)
{
  GString *text = g_string_new (NULL);

  for (guint key = 0; key < N_KEYS; key++) {
    if (self->chosen[key] != VDAC_NO_COLUMN) {
      g_autofree char *name = column_text (self->layout, self->chosen[key]);
      vdac_signal_map_append (text, keys[key], name);
    }
  }
  return g_string_free (text, FALSE);
}

/* Gives the video, and sync if it has none, the channels that are left. */
static gboolean
take_in_order (Choice *self, GError **error)
{
  static const guint orders[][VDAC_READER_MAX_CHANNELS] = { { KEY_GY },
    { KEY_GY, KEY_CSYNC }, { KEY_GY, KEY_BPB, KEY_RPR },
    { KEY_GY, KEY_BPB, KEY_RPR, KEY_CSYNC },
    { KEY_GY, KEY_BPB, KEY_RPR, KEY_HSYNC, KEY_VSYNC } };
  const gboolean has_sync = self->chosen[KEY_CSYNC] != VDAC_NO_COLUMN ||
      self->chosen[KEY_HSYNC] != VDAC_NO_COLUMN;
  guint free_columns[VDAC_TABLE_MAX_COLUMNS];
  const guint n = find_free (self, free_columns);

  if (n == 0)
    return fail_listing (self, "No column is left for the video", "", error);

  const gboolean is_clear =
      has_sync ? n == 1 || n == 3 : n <= VDAC_READER_MAX_CHANNELS;
  for (guint i = 0; i < (is_clear ? n : 1); i++)
    self->chosen[orders[is_clear ? n - 1 : 0][i]] = free_columns[i];

  g_autofree char *text = choice_text (self);
  if (!is_clear) {
    g_autofree char *advice = g_strdup_printf (
        "\nCorrect this as needed, adding bpb, rpr, csync, hsync or vsync, and "
        "set it:\n  signals=\"%s\"",
        text);
    return fail_listing (
        self, "Cannot tell which columns are the video", advice, error);
  }
  if (n > 1)
    vdac_reader_warn (self->reader,
        "No names tell the columns apart, so they are taken in order. If that "
        "is wrong, correct this and set it: signals=\"%s\"",
        text);
  return TRUE;
}

/* In a waveform's order. Grey with two syncs fills all three colours. */
static guint
arrange (const Choice *choice, VdacColumns *self)
{
  const guint *chosen = choice->chosen;
  const gboolean has_colour =
      chosen[KEY_BPB] != VDAC_NO_COLUMN || chosen[KEY_RPR] != VDAC_NO_COLUMN;
  const gboolean has_both = chosen[KEY_HSYNC] != VDAC_NO_COLUMN &&
      chosen[KEY_VSYNC] != VDAC_NO_COLUMN;
  const guint sync = has_both || chosen[KEY_CSYNC] == VDAC_NO_COLUMN
      ? chosen[KEY_HSYNC]
      : chosen[KEY_CSYNC];
  guint n = 0;

  self->channels[n++] = chosen[KEY_GY];
  for (guint key = KEY_BPB; key <= KEY_RPR && (has_colour || has_both); key++)
    self->channels[n++] = chosen[has_colour ? key : KEY_GY];
  if (sync != VDAC_NO_COLUMN)
    self->channels[n++] = sync;
  if (has_both)
    self->channels[n++] = chosen[KEY_VSYNC];
  return n;
}

/* videodacfilesink leaves the unit off what has none. */
static gboolean
is_in_volts (const VdacColumn *column)
{
  const double peak = MAX (fabs (column->least), fabs (column->most));

  return !column->has_other_unit && g_strcmp0 (column->label, "GY") != 0 &&
      (peak == 0 || (!column->is_whole && !(peak > MAX_VOLTS)));
}

/* A header may name the screen's unit above a converter's codes. */
static VdacSiUnit
unit_of (const VdacColumn *column, const VdacHeader *header)
{
  const gboolean is_codes = column->is_whole && header->vertical.scale == 1 &&
      MAX (-column->least, column->most) > MAX_VOLTS;
  const VdacSiUnit unit =
      column->unit.measure || is_codes ? column->unit : header->vertical;

  return unit.measure == VDAC_MEASURE_VOLTS || unit.measure == VDAC_MEASURE_AMPS
      ? unit
      : vdac_si_unit_parse ("");
}

static gboolean
set_units (const Choice *choice, VdacColumns *self, const VdacHeader *header,
    GError **error)
{
  VdacContents *contents = &choice->reader->contents;
  const guint n_video = contents->channels < 3 ? 1 : 3;
  guint currents = 0, others = 0;

  contents->calibrated = TRUE;
  for (guint c = 0; c < contents->channels; c++) {
    if (self->channels[c] == VDAC_NO_COLUMN)
      continue;

    const VdacColumn *column = &choice->layout->columns[self->channels[c]];
    const VdacSiUnit unit = unit_of (column, header);
    self->scales[c] =
        unit.scale * (unit.measure == VDAC_MEASURE_AMPS ? 1000 : 1);
    if (c < n_video) {
      contents->calibrated &= unit.measure || is_in_volts (column);
      *(unit.measure == VDAC_MEASURE_AMPS ? &currents : &others) += 1;
    }
  }
  contents->unit = currents ? VDAC_UNIT_MILLIAMPS : VDAC_UNIT_VOLTS;
  return !currents || !others ||
      fail_listing (choice,
          "The video would mix currents and voltages. Choose one kind, as in "
          "signals=gy=2",
          "", error);
}

gboolean
vdac_columns_choose (VdacColumns *self, VdacReader *reader,
    const VdacLayout *layout, const VdacHeader *header, GError **error)
{
  Choice choice = {
    .reader = reader, .layout = layout, .index = VDAC_NO_COLUMN
  };
  guint *chosen = choice.chosen;
  gboolean is_given = FALSE;

  for (guint key = 0; key < N_KEYS; key++)
    chosen[key] = VDAC_NO_COLUMN;
  find_time (&choice);
  if (!take_signals (&choice, &is_given, error))
    return FALSE;
  if (layout->columns[0].unit.measure == VDAC_MEASURE_HERTZ && !is_given)
    return fail_listing (
        &choice, "This is a spectrum, not a record in time", "", error);
  if (!is_given)
    take_names (&choice);
  if (chosen[KEY_GY] == VDAC_NO_COLUMN && chosen[KEY_BPB] == VDAC_NO_COLUMN &&
      chosen[KEY_RPR] == VDAC_NO_COLUMN && !take_in_order (&choice, error))
    return FALSE;
  if (chosen[KEY_VSYNC] != VDAC_NO_COLUMN &&
      chosen[KEY_HSYNC] == VDAC_NO_COLUMN)
    return fail_listing (&choice,
        "Vertical sync needs line sync beside it. Name both or neither, as in "
        "signals=\"gy=2 hsync=3 vsync=4\"",
        "", error);

  self->is_index = chosen[KEY_TIME] == VDAC_NO_COLUMN &&
      choice.index != VDAC_NO_COLUMN && !is_taken (&choice, choice.index);
  self->time = self->is_index ? choice.index : chosen[KEY_TIME];
  reader->contents.channels = arrange (&choice, self);
  reader->contents.signals = choice_text (&choice);
  return set_units (&choice, self, header, error);
}

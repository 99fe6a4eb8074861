/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/number.h"
#include "import/vcd/words.h"

#include <math.h>

#define TAIL_BYTES 65536

enum
{
  LEVEL_0 = 4,
  LEVEL_1 = 4 | 1,
  LEVEL_UNKNOWN = 4 | 2
};

/* Verilog's four levels and VHDL's nine. */
static const guint8 levels[256] = { ['0'] = LEVEL_0,
  ['l'] = LEVEL_0,
  ['L'] = LEVEL_0,
  ['1'] = LEVEL_1,
  ['h'] = LEVEL_1,
  ['H'] = LEVEL_1,
  ['x'] = LEVEL_UNKNOWN,
  ['X'] = LEVEL_UNKNOWN,
  ['z'] = LEVEL_UNKNOWN,
  ['Z'] = LEVEL_UNKNOWN,
  ['u'] = LEVEL_UNKNOWN,
  ['U'] = LEVEL_UNKNOWN,
  ['w'] = LEVEL_UNKNOWN,
  ['W'] = LEVEL_UNKNOWN,
  ['-'] = LEVEL_UNKNOWN };

typedef struct
{
  guint64 ones, unknown;
} Value;

static inline guint64
mask_of (guint width)
{
  return width < 64 ? (G_GUINT64_CONSTANT (1) << width) - 1 : G_MAXUINT64;
}

/* A short value is filled out with 0, or with its first bit if that is
 * unknown. */
static inline gboolean
parse_value (const char *text, gsize length, Value *value)
{
  guint64 ones = 0;
  guint64 unknown = levels[(guchar) *text] == LEVEL_UNKNOWN ? G_MAXUINT64 : 0;
  guint valid = LEVEL_0;

  for (gsize i = 0; i < length; i++) {
    const guint level = levels[(guchar) text[i]];
    ones = ones << 1 | (level & 1);
    unknown = unknown << 1 | (level >> 1 & 1);
    valid &= level;
  }
  *value = (Value){ ones, unknown };
  return valid != 0;
}

static inline gboolean
assign (VdacVcd *self, VdacVcdWord code, Value value, GError **error)
{
  const guint found = vdac_vcd_find_code (self, code);

  if (G_UNLIKELY (!found))
    return vdac_vcd_refuse (self, code,
        "is the code of no signal. The file is damaged: write it again", error);

  VdacVcdNet *net = &self->nets[found - 1];
  if (net->watched) {
    net->ones = value.ones & mask_of (net->width);
    net->unknown = value.unknown & mask_of (net->width);
    if (!net->listed)
      self->changed[self->n_changed++] = found - 1;
    net->listed = TRUE;
  }
  return TRUE;
}

static gboolean
refuse_word (const VdacVcd *self, VdacVcdWord word, GError **error)
{
  return vdac_vcd_refuse (self, word,
      "is neither a time nor a value. The file is damaged, or other output is "
      "mixed with it",
      error);
}

static gboolean
read_keyword (VdacVcd *self, VdacVcdWord word, GError **error)
{
  if (vdac_vcd_word_is (word, "$var"))
    return vdac_vcd_refuse (self, word,
        "comes after the first values. Give one dump at a time", error);

  /* The values in $dumpvars and its like are read as any others. */
  return vdac_vcd_word_is (word, "$end") ||
      g_str_has_prefix (word.text, "$dump") ||
      vdac_vcd_read_section (self, NULL, error);
}

static inline gboolean
read_change (VdacVcd *self, VdacVcdWord word, GError **error)
{
  const char kind = (char) (*word.text | 0x20);
  VdacVcdWord code = { word.text + 1, word.length - 1 };
  Value value = { 0, G_MAXUINT64 };

  if (levels[(guchar) *word.text]) {
    parse_value (word.text, 1, &value);
    if (code.length > 0)
      return assign (self, code, value, error);
  } else if (kind == 'b') {
    if (!parse_value (code.text, code.length, &value))
      return refuse_word (self, word, error);
  } else if (*word.text == '$') {
    return read_keyword (self, word, error);
  } else if (kind != 'r' && kind != 's') {
    return refuse_word (self, word, error);
  }
  return vdac_vcd_read_word (self, &code, error) &&
      assign (self, code, value, error);
}

/* Most of a dump's bytes are whole times, which take a short way. */
static inline gboolean
parse_time (VdacVcdWord word, double *time)
{
  gint64 whole = 0;
  gsize i = 1;

  for (guint digit; i < 19 && (digit = (guchar) word.text[i] - '0') <= 9; i++)
    whole = whole * 10 + digit;
  *time = (double) whole;
  if (G_LIKELY (i == word.length))
    return i > 1;
  return i > 1 &&
      vdac_number_parse (word.text + 1, '.', time) == word.text + word.length &&
      *time < 1e30;
}

static inline gboolean
read_time (VdacVcd *self, VdacVcdWord word, GError **error)
{
  if (!parse_time (word, &self->next_time))
    return refuse_word (self, word, error);
  return self->next_time >= self->time ||
      vdac_vcd_refuse (self, word,
          "is earlier than the time before it. Give one run at a time", error);
}

/* A simulator that is stopped leaves its last line unfinished. */
static int
fail_unless_cut (VdacVcd *self, GError *failure, GError **error)
{
  const VdacSource *source = self->source;

  if (failure->domain != VDAC_ERROR || !source->ended ||
      source->at < source->end) {
    g_propagate_error (error, failure);
    return -1;
  }
  g_error_free (failure);
  self->cut_short = self->ended = TRUE;
  return 0;
}

int
vdac_vcd_step (VdacVcd *self, GError **error)
{
  GError *failure = NULL;
  VdacVcdWord word;

  while (self->n_changed > 0)
    self->nets[self->changed[--self->n_changed]].listed = FALSE;
  if (self->ended)
    return 0;

  self->time = self->next_time;
  while (vdac_vcd_read_word (self, &word, &failure)) {
    if (word.length == 0) {
      self->ended = TRUE;
      return 1;
    }
    if (*word.text != '#') {
      if (!read_change (self, word, &failure))
        break;
    } else if (!read_time (self, word, &failure)) {
      break;
    } else if (self->next_time > self->time) {
      return 1;
    }
  }
  return fail_unless_cut (self, failure, error);
}

gboolean
vdac_vcd_rewind (VdacVcd *self, GError **error)
{
  for (VdacVcdNet *net = self->nets; net < self->nets + self->n_nets; net++) {
    net->ones = 0;
    net->unknown = mask_of (net->width);
    net->listed = FALSE;
  }
  self->n_changed = 0;
  self->time = self->next_time = 0;
  self->ended = FALSE;
  return vdac_source_seek (self->source, self->body_offset, error);
}

double
vdac_vcd_last_time (VdacVcd *self)
{
  VdacSource *source = self->source;
  double time;

  if (source->size < 0 ||
      !vdac_source_seek (source, MAX (source->size - TAIL_BYTES, 0), NULL) ||
      !vdac_source_want (source, TAIL_BYTES, NULL))
    return -1;

  for (const char *at = source->end; at > source->at; at--) {
    if (at[-1] == '\n' && *at == '#') {
      const VdacVcdWord word = { at, strcspn (at, " \t\r\n") };
      if (at + word.length < source->end && parse_time (word, &time))
        return time;
    }
  }
  return -1;
}

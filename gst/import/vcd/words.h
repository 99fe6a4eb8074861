/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the parser's two halves share: words, and identifier codes. */

#include "common/error.h"
#include "import/vcd/parser.h"

#include <string.h>

#define VDAC_VCD_SHORT_CODES 65536

/* In the source's window. */
typedef struct
{
  const char *text;
  gsize length; /* 0 at the end of the file */
} VdacVcdWord;

/* An error that quotes @word and says where it is. Returns FALSE. */
gboolean vdac_vcd_refuse (
    const VdacVcd *self, VdacVcdWord word, const char *why, GError **error);

/* Moves past the next `$end`, and adds the words before it to @words, if that
 * is not NULL, each with a space after it. */
gboolean vdac_vcd_read_section (VdacVcd *self, GString *words, GError **error);

/* The first byte that is a space or less, sought eight at a time. */
static inline const char *
vdac_vcd_word_end (const char *at)
{
  const guint64 ones = G_MAXUINT64 / 255;

  for (;; at += sizeof (guint64)) {
    guint64 bytes;
    memcpy (&bytes, at, sizeof bytes);

    const guint64 low = (bytes - ones * (' ' + 1)) & ~bytes & ones * 0x80;
    if (low)
      return at + __builtin_ctzll (low) / 8;
  }
}

/* The word stays valid until the next is read. */
static inline gboolean
vdac_vcd_read_word (VdacVcd *self, VdacVcdWord *word, GError **error)
{
  VdacSource *source = self->source;
  const char *at;

  do {
    if (!vdac_source_want (source, VDAC_VCD_MAX_WORD + 1, error))
      return FALSE;
    for (at = source->at; (guchar) *at <= ' ' && at < source->end;)
      at++;
    source->at = at;
  } while (
      G_UNLIKELY (source->end - at <= VDAC_VCD_MAX_WORD) && !source->ended);

  at = vdac_vcd_word_end (at);
  *word = (VdacVcdWord){ source->at, at - source->at };
  source->at = at;
  return word->length <= VDAC_VCD_MAX_WORD ||
      vdac_vcd_refuse (self, *word,
          "is longer than the limit of " G_STRINGIFY (
              VDAC_VCD_MAX_WORD) " characters. Leave it out of the dump",
          error);
}

static inline gboolean
vdac_vcd_word_is (VdacVcdWord word, const char *text)
{
  return word.length == strlen (text) &&
      memcmp (word.text, text, word.length) == 0;
}

/* For a code of one or two characters. */
static inline guint32 *
vdac_vcd_short_code (const VdacVcd *self, VdacVcdWord code)
{
  return &self->short_codes[(guchar) code.text[0] |
      (code.length == 2 ? (guchar) code.text[1] << 8 : 0)];
}

guint vdac_vcd_find_long_code (const VdacVcd *self, VdacVcdWord code);

/* The net of @code + 1, or 0 if it has not been declared. */
static inline guint
vdac_vcd_find_code (const VdacVcd *self, VdacVcdWord code)
{
  return code.length == 1 || code.length == 2
      ? *vdac_vcd_short_code (self, code)
      : vdac_vcd_find_long_code (self, code);
}

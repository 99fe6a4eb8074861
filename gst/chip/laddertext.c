/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A ladder as people type it. */

#include "chip/ladder.h"
#include "common/error.h"

#include <math.h>
#include <string.h>

#define MAX_TEXT_BYTES 4096
#define MIN_OHMS 10
#define MAX_OHMS 1e8

#define DIGITS "0123456789"
/* After simplify(). A comma may also be a decimal one. */
#define SEPARATORS " ,"
#define FORMS                                                               \
  "Give ohms from the highest bit down, as in ladder=\"510 1k 2k 4k\", or " \
  "bits, R and 2R, as in ladder=\"r-2r 6 240 475\"."

typedef struct
{
  const char *at;
  gboolean has_spaces; /* between the values, so commas need not part them */
} Scanner;

/* Makes one kind of each space, dash and omega, and drops what may enclose a
 * list. */
static char *
simplify (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_autofree char *plain = g_utf8_normalize (valid, -1, G_NORMALIZE_NFKC);
  GString *simple = g_string_new (NULL);

  for (const char *p = plain; *p; p = g_utf8_next_char (p)) {
    const gunichar c = g_utf8_get_char (p);
    const GUnicodeType type = g_unichar_type (c);

    if (c == ';')
      g_string_append (simple, ", ");
    else if (g_unichar_isspace (c) || strchr ("\"':/|()[]{}", *p) ||
        type == G_UNICODE_INITIAL_PUNCTUATION ||
        type == G_UNICODE_FINAL_PUNCTUATION)
      g_string_append_c (simple, ' ');
    else if (type == G_UNICODE_DASH_PUNCTUATION)
      g_string_append_c (simple, '-');
    else if (g_unichar_tolower (c) == 0x3c9)
      g_string_append (simple, "ohm");
    else if (type != G_UNICODE_FORMAT)
      g_string_append_unichar (simple, c);
  }
  return g_strstrip (g_string_free (simple, FALSE));
}

/* Passes @word, in any letter case, and the spaces before it. */
static gboolean
take (Scanner *scanner, const char *word)
{
  const char *at = scanner->at + strspn (scanner->at, " ");

  if (g_ascii_strncasecmp (at, word, strlen (word)) != 0)
    return FALSE;
  scanner->at = at + strlen (word);
  return TRUE;
}

static gsize
take_digits (Scanner *scanner, GString *number)
{
  const gsize n = strspn (scanner->at, DIGITS);

  g_string_append_len (number, scanner->at, (gssize) n);
  scanner->at += n;
  return n;
}

/* 0 if there is none. A small m would be milli. */
static double
take_multiplier (Scanner *scanner)
{
  if (take (scanner, "meg") ||
      (scanner->at[strspn (scanner->at, " ")] == 'M' && take (scanner, "m")))
    return 1e6;
  if (take (scanner, "kilo") || take (scanner, "k"))
    return 1e3;
  return take (scanner, "r") ? 1 : 0;
}

/* In "1,5k,3k" the first comma is a decimal one, and in "510,1k" it is not. */
static gboolean
is_at_point (const Scanner *scanner, gsize n_before)
{
  if (*scanner->at != ',')
    return *scanner->at == '.';

  const gsize n_after = strspn (scanner->at + 1, DIGITS);
  return n_after > 0 &&
      (n_before <= 2 ? n_after <= 3 : n_after <= 2 && scanner->has_spaces);
}

/* NAN unless a resistance comes next. */
static double
take_ohms (Scanner *scanner, gboolean *is_ambiguous)
{
  g_autoptr (GString) number = g_string_new (NULL);
  const gsize n_whole = take_digits (scanner, number);
  const gboolean has_point = is_at_point (scanner, n_whole);
  gsize n_decimals = 0;

  g_string_append_c (number, '.');
  if (has_point) {
    scanner->at++;
    n_decimals = take_digits (scanner, number);
  }
  const gboolean has_exponent = g_ascii_tolower (*scanner->at) == 'e' &&
      g_ascii_isdigit (scanner->at[scanner->at[1] == '+' ? 2 : 1]);
  if (has_exponent) {
    scanner->at += scanner->at[1] == '+' ? 2 : 1;
    g_string_append_c (number, 'e');
    take_digits (scanner, number);
  }

  const double multiplier = take_multiplier (scanner);
  if (multiplier > 0 && !has_point && !has_exponent)
    take_digits (scanner, number);
  if (!take (scanner, "ohms"))
    take (scanner, "ohm");

  *is_ambiguous = n_decimals == 3 && multiplier <= 1 && !has_exponent;
  if (n_whole + n_decimals == 0 || !strchr (SEPARATORS, *scanner->at))
    return NAN;
  return g_ascii_strtod (number->str, NULL) * MAX (multiplier, 1);
}

static gboolean
read_resistor (Scanner *scanner, double *ohms, GError **error)
{
  const char *start = scanner->at;
  gboolean is_ambiguous;

  *ohms = take_ohms (scanner, &is_ambiguous);

  g_autofree char *word = g_strndup (
      start, scanner->at - start + strcspn (scanner->at, SEPARATORS));
  if (isnan (*ohms))
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "\"%s\" in ladder is not a resistor. Write ohms above 0 like 470, "
        "470R, 4k7 or 1.5k. " FORMS,
        word);
  if (is_ambiguous)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "\"%s\" in ladder is ambiguous: the mark may set off thousands, "
        "decimals or the next resistor. Write ohms like 4020 or 4k02, with "
        "spaces between them.",
        word);
  if (*ohms < MIN_OHMS || *ohms > MAX_OHMS)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "\"%s\" in ladder is %g ohms, and a resistor must have from %d to "
        "100M. Write a thousand as 1k or 1000. " FORMS,
        word, *ohms, MIN_OHMS);
  return TRUE;
}

/* All that are left. */
static GArray *
read_resistors (Scanner *scanner, GError **error)
{
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (double));

  scanner->at += strspn (scanner->at, SEPARATORS);
  scanner->has_spaces = strchr (scanner->at, ' ') != NULL;
  for (; *scanner->at; scanner->at += strspn (scanner->at, SEPARATORS)) {
    double ohms;

    if (!read_resistor (scanner, &ohms, error))
      return NULL;
    g_array_append_val (values, ohms);
  }
  return g_steal_pointer (&values);
}

static gboolean
check_bits (double bits, GError **error)
{
  return (bits >= 1 && bits <= VDAC_LADDER_MAX_BITS) ||
      vdac_fail (error, VDAC_ERROR_SETTINGS,
          "A ladder of %g bits is not possible: it has from 1 to %d, the width "
          "of a bus. " FORMS,
          bits, VDAC_LADDER_MAX_BITS);
}

static gboolean
read_weighted (Scanner *scanner, VdacLadder *ladder, GError **error)
{
  g_autoptr (GArray) values = read_resistors (scanner, error);

  if (!values || !check_bits (values->len, error))
    return FALSE;
  *ladder = (VdacLadder){ .bits = values->len, .link_ohms = { INFINITY } };
  for (guint bit = 0; bit < ladder->bits; bit++)
    ladder->leg_ohms[bit] =
        g_array_index (values, double, ladder->bits - 1 - bit);
  return TRUE;
}

static gboolean
read_r_2r (Scanner *scanner, VdacLadder *ladder, GError **error)
{
  g_autoptr (GString) digits = g_string_new (NULL);

  scanner->at += strspn (scanner->at, SEPARATORS);
  take_digits (scanner, digits);
  if (!take (scanner, "bits") && !take (scanner, "bit"))
    take (scanner, "-bit");
  if (digits->len == 0 || !strchr (SEPARATORS, *scanner->at))
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "\"r-2r\" in ladder is not followed by a whole number of bits. " FORMS);

  const double bits = g_ascii_strtod (digits->str, NULL);
  if (!check_bits (bits, error))
    return FALSE;

  g_autoptr (GArray) values = read_resistors (scanner, error);
  if (!values)
    return FALSE;
  if (values->len < 1 || values->len > 2)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "\"r-2r %g\" in ladder is followed by %u resistors, not by R and "
        "2R. " FORMS,
        bits, values->len);

  const double r = g_array_index (values, double, 0);
  const double two_r =
      values->len == 2 ? g_array_index (values, double, 1) : 2 * r;
  *ladder = (VdacLadder){ .bits = (guint) bits };
  for (guint bit = 0; bit < ladder->bits; bit++) {
    ladder->leg_ohms[bit] = two_r;
    ladder->link_ohms[bit] = bit ? r : two_r;
  }
  return TRUE;
}

gboolean
vdac_ladder_parse (const char *text, VdacLadder *ladder, GError **error)
{
  if (text && strlen (text) > MAX_TEXT_BYTES)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "ladder is longer than %d bytes. " FORMS, MAX_TEXT_BYTES);

  g_autofree char *simple = simplify (text ? text : "");
  Scanner scanner = { .at = simple };

  if (!*simple)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "variant=ladder needs its resistors. " FORMS);
  if (g_regex_match_simple ("(^|,) *, *[^ ,]", simple, 0, 0))
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "ladder has an empty place in its list. " FORMS);
  if (take (&scanner, "r-2r") || take (&scanner, "r2r") ||
      take (&scanner, "r 2r"))
    return read_r_2r (&scanner, ladder, error);
  return read_weighted (&scanner, ladder, error);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/number.h"

#include <math.h>
#include <string.h>

#define MAX_DIGITS 19 /* that 64 bits hold */

static const double powers_of_ten[] = { 1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7,
  1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22 };

static inline guint
digit_at (const char *text)
{
  return (guint) (guchar) *text - '0';
}

static const char *
parse_word (const char *text, double *value)
{
  static const struct
  {
    const char *word;
    double value;
  } words[] = { { "nan", NAN }, { "infinity", INFINITY }, { "inf", INFINITY },
    { "∞", INFINITY } };

  for (guint i = 0; i < G_N_ELEMENTS (words); i++) {
    const gsize length = strlen (words[i].word);
    if (g_ascii_strncasecmp (text, words[i].word, length) == 0) {
      *value = words[i].value;
      return text + length;
    }
  }
  return NULL;
}

static inline const char *
parse_exponent (const char *text, int *exponent)
{
  if ((*text | 0x20) != 'e')
    return text;

  const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
  int value = 0;
  if (digit_at (at) > 9)
    return text;
  for (; digit_at (at) <= 9; at++)
    value = MIN (value * 10 + (int) digit_at (at), 9999);
  *exponent += text[1] == '-' ? -value : value;
  return at;
}

/* The leading digits of a number that has too many, and their exponent. */
static guint64
leading_digits (const char *text, const char *end, int *exponent)
{
  guint64 digits = 0;

  for (; text < end; text++) {
    if (digit_at (text) > 9)
      continue;
    if (digits < G_MAXUINT64 / 10 - 1)
      digits = digits * 10 + digit_at (text);
    else
      ++*exponent;
  }
  return digits;
}

/* strtod() would take most of the time of reading a table. This is within a few
 * parts in 1e16 of it. */
static inline const char *
parse_unsigned (const char *text, char point, double *value)
{
  const char *at = text;
  guint64 digits = 0;
  int exponent = 0;

  for (; digit_at (at) <= 9; at++)
    digits = digits * 10 + digit_at (at);
  gssize count = at - text;
  if (*at == point) {
    const char *const fraction = ++at;
    for (; digit_at (at) <= 9; at++)
      digits = digits * 10 + digit_at (at);
    exponent = (int) (fraction - at);
    count -= exponent;
  }
  if (count == 0)
    return parse_word (text, value);
  if (count > MAX_DIGITS)
    digits = leading_digits (text, at, &exponent);

  at = parse_exponent (at, &exponent);
  if (ABS (exponent) >= (int) G_N_ELEMENTS (powers_of_ten))
    *value = digits ? (double) digits * pow (10, exponent) : 0;
  else if (exponent < 0)
    *value = (double) digits / powers_of_ten[-exponent];
  else
    *value = (double) digits * powers_of_ten[exponent];
  return at;
}

const char *
vdac_number_parse (const char *text, char point, double *value)
{
  static const char minus_sign[] = "−";
  gboolean negative = *text == '-';

  text += negative | (*text == '+');
  if (G_UNLIKELY (*text == *minus_sign) &&
      g_str_has_prefix (text, minus_sign)) {
    negative = TRUE;
    text += strlen (minus_sign);
  }

  const char *end = parse_unsigned (text, point, value);
  if (end && negative)
    *value = -*value;
  return end;
}

static VdacMeasure
find_measure (const char *text)
{
  static const char *const names[][7] = {
    [VDAC_MEASURE_SECONDS] = { "s", "sec", "secs", "second", "seconds" },
    [VDAC_MEASURE_HERTZ] = { "hz", "sa/s", "s/s", "sps", "samples/s" },
    [VDAC_MEASURE_VOLTS] = { "v", "volt", "volts", "vdc" },
    [VDAC_MEASURE_AMPS] = { "a", "amp", "amps", "ampere", "amperes" },
  };

  for (guint measure = 0; measure < G_N_ELEMENTS (names); measure++) {
    for (const char *const *name = names[measure]; *name; name++) {
      if (g_ascii_strcasecmp (text, *name) == 0)
        return measure;
    }
  }
  return VDAC_MEASURE_NONE;
}

/* Micro is also the micro sign, in UTF-8 and Latin-1, and the Greek letter. */
static const struct
{
  const char *text;
  double scale;
} prefixes[] = { { "", 1 }, { "f", 1e-15 }, { "p", 1e-12 }, { "n", 1e-9 },
  { "u", 1e-6 }, { "µ", 1e-6 }, { "\xb5", 1e-6 }, { "μ", 1e-6 }, { "m", 1e-3 },
  { "k", 1e3 }, { "M", 1e6 }, { "G", 1e9 }, { "pico", 1e-12 }, { "nano", 1e-9 },
  { "micro", 1e-6 }, { "milli", 1e-3 } };

VdacSiUnit
vdac_si_unit_parse (const char *text)
{
  for (guint i = 0; i < G_N_ELEMENTS (prefixes); i++) {
    const gsize length = strlen (prefixes[i].text);
    if (g_ascii_strncasecmp (text, prefixes[i].text, length) != 0)
      continue;

    /* Case tells nothing in headers that are all capitals, but there are no
     * megavolts or millihertz in video. */
    const VdacMeasure measure = find_measure (text + length);
    if (measure &&
        prefixes[i].scale != (measure == VDAC_MEASURE_HERTZ ? 1e-3 : 1e6))
      return (VdacSiUnit){ measure, prefixes[i].scale };
  }
  return (VdacSiUnit){ VDAC_MEASURE_NONE, 1 };
}

gboolean
vdac_quantity_parse (const char *text, double *value)
{
  const char *end = vdac_number_parse (text, '.', value);

  if (end && *end == ',' && g_ascii_isdigit (end[1]))
    end = vdac_number_parse (text, ',', value);
  if (!end || !isfinite (*value))
    return FALSE;

  end += strspn (end, " \t");
  g_autofree char *unit = g_strndup (end, strcspn (end, " \t,;)]\"\r\n"));
  for (guint i = 0; i < G_N_ELEMENTS (prefixes); i++) {
    if (g_str_equal (unit, prefixes[i].text))
      *value *= prefixes[i].scale;
  }
  *value *= vdac_si_unit_parse (unit).scale;
  return TRUE;
}

VdacQuantityText
vdac_quantity_text (double value, const char *unit)
{
  static const char *const names[] = { "f", "p", "n", "u", "m", "", "k", "M",
    "G" };
  const double thousands = value != 0 && isfinite (value)
      ? floor (log10 (fabs (value)) / 3 + 1e-10)
      : 0;
  const int power =
      (int) CLAMP (thousands, *unit == 'H' ? 0 : -5, *unit == 's' ? 0 : 3);
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  VdacQuantityText result;

  g_ascii_formatd (digits, sizeof digits, "%.9g", value / pow (1000, power));
  g_snprintf (result.text, sizeof result.text, "%s %s%s", digits,
      names[power + 5], unit);
  return result;
}

static double
round_to_digits (double value, int digits)
{
  const int places = digits - 1 - (int) floor (log10 (value));

  return places < 0 ? round (value / pow (10, -places)) * pow (10, -places)
                    : round (value * pow (10, places)) / pow (10, places);
}

double
vdac_simplest_rate (double hz, double tolerance)
{
  for (int digits = 1; digits <= 12 && isnormal (hz); digits++) {
    const double tries[] = {
      round_to_digits (hz, digits), 1 / round_to_digits (1 / hz, digits),
      tolerance < 1e-6 ? round_to_digits (hz * 1.001, digits) * 1000 / 1001 : 0
    };

    for (guint i = 0; i < G_N_ELEMENTS (tries); i++) {
      if (fabs (tries[i] - hz) <= hz * tolerance)
        return tries[i];
    }
  }
  return hz;
}

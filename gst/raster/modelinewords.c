/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "raster/modelinewords.h"

#include <string.h>

#define FLAGS "(?: *(?:[+-][hv]sync|interlaced?|doublescan))+"

/* Word processors and web pages change quotes, spaces and minus signs. */
static gunichar
plain_character (gunichar c)
{
  const GUnicodeType type = g_unichar_type (c);

  if (c == '\'' || c == '`' || c == 0x201e ||
      type == G_UNICODE_INITIAL_PUNCTUATION ||
      type == G_UNICODE_FINAL_PUNCTUATION)
    return '"';
  if (c == 0x2212 || type == G_UNICODE_DASH_PUNCTUATION)
    return '-';
  if (c == '\n' || c == '\r')
    return '\n';
  if (c == '\\' || g_unichar_isspace (c) || type == G_UNICODE_FORMAT)
    return ' ';
  return g_unichar_tolower (c);
}

static void
replace (char **text, const char *pattern, const char *replacement)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_DOTALL, 0, NULL);
  g_autofree char *old = *text;

  *text = g_regex_replace (regex, old, -1, 0, replacement, 0, NULL);
}

static char *
make_plain (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_autofree char *normal = g_utf8_normalize (valid, -1, G_NORMALIZE_NFKC);
  GString *plain = g_string_new (NULL);

  for (const char *p = normal; *p; p = g_utf8_next_char (p))
    g_string_append_unichar (plain, plain_character (g_utf8_get_char (p)));
  return g_string_free (plain, FALSE);
}

/* MiSTer's file has comments after `;`, and no decimal commas. */
GStrv
vdac_modeline_words (const char *text, gboolean skips_comments)
{
  g_autofree char *plain = make_plain (text);
  const gboolean is_ini = strstr (plain, "video_mode") != NULL;
  g_autofree char *skipped = g_strconcat ("\"[^\"]*\"?|\\([^()\n]*\\)|[#;]",
      !skips_comments ? ""
          : is_ini    ? "[^\n]*"
                      : "(?:(?<=#)[^\n]*)?",
      NULL);

  /* Flags in quotes would pass for a name, which has a clock or rate after it.
   */
  replace (&plain, "(?<=\\s)\"(" FLAGS ")\"(?!\\s*x?\\d)", "\\1");
  /* Quotes around all of it, perhaps as the property was typed. */
  replace (&plain, "^\\s*(?:modeline\\s*=\\s*)?\"(.*)\"\\s*$", "\\1");
  /* And around more numbers than a name would be. */
  replace (&plain, "\"((?:[\\d.]+[ ,]+){8,}\\d+)\"", " \\1 ");
  replace (&plain, skipped, " ");
  replace (&plain, "(?<=\\d) +mhz\\b", "mhz");
  if (!is_ini)
    replace (&plain, "(?<![^\\s=])(\\d+),(\\d+(?:mhz)?,?)(?!\\S)", "\\1.\\2");
  replace (&plain, "[\\s,=]+", " ");
  return g_strsplit (g_strstrip (plain), " ", -1);
}

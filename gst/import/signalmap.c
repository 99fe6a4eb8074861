/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/signalmap.h"

#include "common/error.h"
#include "import/source.h"

#include <string.h>

#define BETWEEN " \t\r\n,;"

gboolean
vdac_word_is_in (const char *word, gsize length, const char *list)
{
  while (*list) {
    const gsize size = strcspn (list, " ");
    if (size == length && g_ascii_strncasecmp (word, list, length) == 0)
      return TRUE;
    list += size + (list[size] == ' ');
  }
  return FALSE;
}

void
vdac_signal_map_append (GString *text, const char *key, const char *value)
{
  g_string_append_printf (text, "%s%.*s=%s", text->len ? " " : "",
      (int) strcspn (key, " "), key, value);
}

static gboolean
refuse (const char *text, const char *const *keys, GError **error)
{
  g_autofree char *excerpt = vdac_excerpt (text, strlen (text));
  g_autoptr (GString) usual = g_string_new (NULL);

  for (; *keys; keys++)
    vdac_signal_map_append (usual, *keys, "");
  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "Cannot read signals at \"%s\". For this file it takes each of these at "
      "most once, with a name after it: %s",
      excerpt, usual->str);
}

/* Where the key before the next `=` starts, or the end of @text. */
static const char *
next_key (const char *text)
{
  const char *at = text + strcspn (text, "=");

  if (!*at)
    return at;
  while (at > text && g_ascii_isspace (at[-1]))
    at--;
  while (at > text && !strchr (BETWEEN, at[-1]))
    at--;
  return at;
}

static char *
copy_value (const char *start, const char *end)
{
  while (start < end && strchr (BETWEEN "\"'", *start))
    start++;
  while (end > start && strchr (BETWEEN "\"'", end[-1]))
    end--;
  return g_strndup (start, end - start);
}

gboolean
vdac_signal_map_parse (
    const char *text, const char *const *keys, char **values, GError **error)
{
  for (text += strspn (text, BETWEEN "\"'"); *text;) {
    const gsize length = strcspn (text, "= \t");
    const char *equals = text + length + strspn (text + length, " \t");
    guint i = 0;

    while (keys[i] && !vdac_word_is_in (text, length, keys[i]))
      i++;
    if (!keys[i] || *equals != '=' || values[i])
      return refuse (text, keys, error);

    const char *next = next_key (equals + 1);
    values[i] = copy_value (equals + 1, next);
    if (!*values[i])
      return refuse (text, keys, error);
    text = next;
  }
  return TRUE;
}

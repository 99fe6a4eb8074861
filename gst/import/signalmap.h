/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The text of the `signals` property: `KEY=VALUE KEY=VALUE`. */

#include <glib.h>

/* Sets @values[i] to a copy of the value of @keys[i], where @text gives one.
 * @keys ends with NULL. An entry such as "g gy green" lists a key's spellings,
 * the usual one first. A value may hold spaces, and quotes around it are
 * dropped. */
gboolean vdac_signal_map_parse (
    const char *text, const char *const *keys, char **values, GError **error);

/* Appends `KEY=VALUE`, with the usual spelling of the entry @key. */
void vdac_signal_map_append (GString *text, const char *key, const char *value);

/* Whether the @length bytes of @word are one of the words of @list, which has
 * spaces between them. Case is ignored. */
gboolean vdac_word_is_in (const char *word, gsize length, const char *list);

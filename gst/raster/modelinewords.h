/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Splits pasted timings into words. */

#include <glib.h>

/* The words of @text, in lower case, less quoted names, remarks in brackets
 * and, if @skips_comments, comments. Spaces, commas and `=` part them, but a
 * decimal comma and `mhz` stay with their number. */
GStrv vdac_modeline_words (const char *text, gboolean skips_comments);

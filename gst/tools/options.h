/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The command line of videodac-check, and how its words become properties. */

#include <gst/gst.h>

/* NULL where an option was not given. */
typedef struct
{
  char *file, *launch;
  char *standard, *modeline;
  char *rate, *signals;
  char *preset;
  GStrv settings; /* PROPERTY=VALUE */
  char *out;
  gboolean json, version;
} Options;

/* Prints the help and exits if it is asked for. */
gboolean options_parse (Options *self, int argc, char **argv, GError **error);
void options_clear (Options *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)

/* Sets the property @name of @element from @text. Nicks may be in any letter
 * case, and numbers may have an SI prefix. The error lists what is allowed. */
gboolean options_set_property (
    GstElement *element, const char *name, const char *text, GError **error);

/* Reads a rate such as 25.175M, 25.175 MHz or 25.175e6. */
gboolean options_read_rate (const char *text, double *hz, GError **error);

/* Sets @error and returns FALSE. */
gboolean options_fail (GError **error, const char *format, ...)
    G_GNUC_PRINTF (2, 3);

/* The advice of videodacfilesrc, with our options for its properties. */
char *options_reword (const char *advice);

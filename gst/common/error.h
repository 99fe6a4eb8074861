/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define VDAC_ERROR (vdac_error_quark ())
GQuark vdac_error_quark (void);

/* Each message is for the user: it names the cause and a way out. */
typedef enum
{
  VDAC_ERROR_SETTINGS, /* a property value that cannot be honoured */
  VDAC_ERROR_FORMAT,   /* input that cannot be used */
  VDAC_ERROR_LIMIT     /* something too large or too fast */
} VdacError;

/* Sets @error and returns FALSE. */
gboolean vdac_fail (GError **error, VdacError code, const char *format, ...)
    G_GNUC_PRINTF (3, 4);

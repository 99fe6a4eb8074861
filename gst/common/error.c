/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/error.h"

GQuark
vdac_error_quark (void)
{
  return g_quark_from_static_string ("gst-video-dac-error-quark");
}

gboolean
vdac_fail (GError **error, VdacError code, const char *format, ...)
{
  va_list args;
  va_start (args, format);
  g_propagate_error (
      error, g_error_new_valist (VDAC_ERROR, code, format, args));
  va_end (args);
  return FALSE;
}

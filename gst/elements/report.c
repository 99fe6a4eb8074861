/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/report.h"

#include "common/error.h"

void
gst_video_dac_post_error (gpointer element, const GError *error)
{
  if (g_error_matches (error, VDAC_ERROR, VDAC_ERROR_FORMAT))
    GST_ELEMENT_ERROR (element, STREAM, FORMAT, ("%s", error->message), (NULL));
  else
    GST_ELEMENT_ERROR (
        element, RESOURCE, SETTINGS, ("%s", error->message), (NULL));
}

void
gst_video_dac_post_warning (gpointer element, const char *text)
{
  GST_ELEMENT_WARNING (element, RESOURCE, SETTINGS, ("%s", text), (NULL));
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/report.h"

#include "common/error.h"

#define LAST_ERROR "videodac-last-error"

void
gst_video_dac_post_error (gpointer element, const GError *error)
{
  if (error->domain == GST_CORE_ERROR)
    gst_element_message_full (element, GST_MESSAGE_ERROR, error->domain,
        error->code, g_strdup (error->message), NULL, __FILE__, GST_FUNCTION,
        __LINE__);
  else if (g_error_matches (error, VDAC_ERROR, VDAC_ERROR_FORMAT))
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

void
gst_video_dac_post_error_once (gpointer element, const GError *error)
{
  g_autofree char *last = g_object_steal_data (element, LAST_ERROR);

  g_object_set_data_full (
      element, LAST_ERROR, g_strdup (error->message), g_free);
  if (g_strcmp0 (last, error->message) != 0)
    gst_video_dac_post_error (element, error);
}

void
gst_video_dac_forget_error (gpointer element)
{
  g_object_set_data (element, LAST_ERROR, NULL);
}

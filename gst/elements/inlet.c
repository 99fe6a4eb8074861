/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/inlet.h"

#include "common/error.h"

gboolean
gst_video_dac_inlet_accept_audio (GstQuery *query)
{
  GstCaps *caps;

  gst_query_parse_accept_caps (query, &caps);
  gst_query_set_accept_caps_result (query,
      gst_caps_get_size (caps) > 0 &&
          gst_structure_has_name (
              gst_caps_get_structure (caps, 0), "audio/x-raw"));
  return TRUE;
}

gboolean
gst_video_dac_inlet_read_caps (gpointer element, const GstCaps *caps,
    GstVideoDacWaveform *waveform, GError **error)
{
  g_autoptr (GstCaps) usable =
      gst_caps_from_string (GST_VIDEO_DAC_SAMPLES_CAPS ("{ 1, 3 }"));

  /* Caps that are typed after a filesrc seldom name the layout. */
  if (gst_caps_can_intersect (caps, usable) &&
      gst_structure_has_field (gst_caps_get_structure (caps, 0), "format") &&
      gst_video_dac_waveform_from_caps (waveform, caps))
    return TRUE;

  g_autofree char *text = gst_caps_to_string (caps);
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "A waveform is interleaved F32LE with 1 or 3 channels, not %s. Before "
      "%s, put audioconvert for another format, or deinterleave to pick the "
      "channel with the video.",
      text, GST_OBJECT_NAME (element));
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/filesrc/filesrccaps.h"

#include "common/error.h"
#include "elements/waveformcaps.h"

static VdacColorspace
find_colorspace (const char *nick)
{
  return g_strcmp0 (nick, "gbr") == 0  ? VDAC_COLORSPACE_GBR
      : g_strcmp0 (nick, "ypbpr") == 0 ? VDAC_COLORSPACE_YPBPR
                                       : VDAC_COLORSPACE_AUTO;
}

GstCaps *
gst_video_dac_file_src_caps (const VdacContents *contents)
{
  const VdacHints *hints = &contents->hints;
  /* At another rate than the file's, its raster is another too. */
  const gboolean is_own_rate = contents->rate_origin == VDAC_RATE_FROM_FILE;
  GstVideoDacWaveform waveform = { .is_pins = contents->channels == 0,
    .channels = (int) contents->channels,
    .variant = hints->variant,
    .standard = is_own_rate ? hints->standard : NULL,
    .colorspace = find_colorspace (hints->colorspace),
    .line_rate_hz = is_own_rate ? hints->line_rate_hz : 0,
    .unit = contents->unit,
    .load_ohms = hints->load_ohms,
    .is_uncalibrated = !contents->calibrated,
    .is_unclocked = contents->unclocked,
    .sync_on = hints->sync_on,
    .bits = (int) hints->bus_bits };

  gst_video_dac_waveform_set_rate (
      &waveform, contents->rate_n, contents->rate_d, 1, NULL);
  return gst_video_dac_waveform_to_caps (&waveform);
}

gboolean
gst_video_dac_file_src_check_peer (GstPad *pad, GstCaps *caps, GError **error)
{
  if (gst_pad_peer_query_accept_caps (pad, caps) || GST_PAD_IS_FLUSHING (pad))
    return TRUE;

  g_autoptr (GstCaps) peer = gst_pad_peer_query_caps (pad, NULL);
  g_autofree char *ours = gst_caps_to_string (caps);
  g_autofree char *theirs = gst_caps_to_string (peer);
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "%s The file gives %s, but downstream takes only %.300s.",
      g_str_has_prefix (ours, GST_VIDEO_DAC_PINS_NAME)
          ? "The file holds pins: put videodacchip after videodacfilesrc."
          : "The file is a waveform, which needs no videodacchip.",
      ours, theirs);
}

GstStructure *
gst_video_dac_file_src_info (const VdacReader *reader)
{
  static const char *const origins[] = { [VDAC_RATE_FROM_FILE] = "file",
    [VDAC_RATE_FROM_SETTINGS] = "property",
    [VDAC_RATE_GUESSED] = "guessed" };
  const VdacContents *contents = vdac_reader_contents (reader);
  g_autofree char *summary = vdac_reader_describe (reader);
  GstStructure *s = gst_structure_new ("videodacfilesrc", "format",
      G_TYPE_STRING, contents->format, "content", G_TYPE_STRING,
      contents->channels ? "waveform" : "pins", "rate", G_TYPE_DOUBLE,
      vdac_contents_rate_hz (contents), "rate-origin", G_TYPE_STRING,
      origins[contents->rate_origin], "scale-known", G_TYPE_BOOLEAN,
      contents->calibrated, "summary", G_TYPE_STRING, summary, NULL);

  if (contents->channels)
    gst_structure_set (s, "channels", G_TYPE_INT, contents->channels, NULL);
  else
    gst_structure_set (
        s, "clocked", G_TYPE_BOOLEAN, !contents->unclocked, NULL);
  if (contents->samples >= 0)
    gst_structure_set (s, "samples", G_TYPE_UINT64, contents->samples, NULL);
  if (contents->signals)
    gst_structure_set (s, "signals", G_TYPE_STRING, contents->signals, NULL);
  return s;
}

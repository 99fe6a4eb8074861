/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/adc/adcmessage.h"

#include "receiver/verdict/compliance.h"

static void
add_level (GstStructure *s, guint channel, const char *name, double volts)
{
  static const char *const prefixes[] = { "gy", "bpb", "rpr" };
  g_autofree char *field = g_strdup_printf ("%s-%s", prefixes[channel], name);

  gst_structure_set (s, field, G_TYPE_DOUBLE, volts, NULL);
}

static void
add_violations (GstStructure *s, GStrv sentences)
{
  GValue array = G_VALUE_INIT;

  gst_value_array_init (&array, 0);
  for (guint i = 0; sentences[i]; i++) {
    GValue sentence = G_VALUE_INIT;
    g_value_set_string (g_value_init (&sentence, G_TYPE_STRING), sentences[i]);
    gst_value_array_append_and_take_value (&array, &sentence);
  }
  gst_structure_set (s, "compliant", G_TYPE_BOOLEAN, !sentences[0], NULL);
  gst_structure_take_value (s, "violations", &array);
}

static const char *
colorspace_of (const GstVideoInfo *picture)
{
  if (GST_VIDEO_INFO_IS_GRAY (picture))
    return "gray";
  return GST_VIDEO_INFO_IS_RGB (picture) ? "gbr" : "ypbpr";
}

GstStructure *
gst_video_adc_describe (
    const VdacFrame *frame, double volts, const GstVideoInfo *picture)
{
  g_auto (GStrv) violations =
      vdac_compliance_check (frame, volts, GST_VIDEO_INFO_IS_YUV (picture));
  /* clang-format off */
  GstStructure *s = gst_structure_new ("videoadc",
      "standard", G_TYPE_STRING,
          frame->raster ? frame->raster->nick : "unknown",
      "lines", G_TYPE_INT, frame->n_lines,
      "interlaced", G_TYPE_BOOLEAN, frame->interlaced,
      "line-rate", G_TYPE_DOUBLE, vdac_frame_line_rate_hz (frame),
      "frame-rate", G_TYPE_DOUBLE, vdac_frame_rate_hz (frame),
      "sync-type", G_TYPE_STRING, frame->tri_level ? "tri-level" : "bi-level",
      "sync-width", G_TYPE_DOUBLE, frame->sync_samples / frame->rate_hz,
      "sync-amplitude", G_TYPE_DOUBLE, frame->levels[0].sync_amplitude * volts,
      "peak", G_TYPE_DOUBLE, frame->levels[0].peak * volts,
      "jitter", G_TYPE_DOUBLE, frame->jitter_samples / frame->rate_hz,
      "continuous", G_TYPE_BOOLEAN, frame->follows,
      "colorspace", G_TYPE_STRING, colorspace_of (picture),
      NULL);
  /* clang-format on */

  for (guint c = 0; c < MIN (frame->channels, VDAC_N_CHANNELS); c++) {
    const VdacChannelLevels *levels = &frame->levels[c];
    add_level (s, c, "blanking", levels->blanking * volts);
    add_level (s, c, "sync-amplitude", levels->sync_amplitude * volts);
    add_level (s, c, "peak", levels->peak * volts);
    add_level (s, c, "trough", levels->trough * volts);
    add_level (s, c, "noise", levels->noise * volts);
  }
  add_violations (s, violations);
  return s;
}

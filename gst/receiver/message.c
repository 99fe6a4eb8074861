/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/message.h"

#include <math.h>

static void
add_level (GstStructure *s, guint channel, const char *name, double volts)
{
  static const char *const prefixes[] = { "gy", "bpb", "rpr" };
  g_autofree char *field = g_strdup_printf ("%s-%s", prefixes[channel], name);

  gst_structure_set (s, field, G_TYPE_DOUBLE, volts, NULL);
}

/* What the frame does not show has no field. */
static void
add_number (GstStructure *s, const char *field, double value)
{
  if (isfinite (value))
    gst_structure_set (s, field, G_TYPE_DOUBLE, value, NULL);
}

static void
add_sentences (GstStructure *s, const char *field, GStrv sentences)
{
  GValue array = G_VALUE_INIT;

  gst_value_array_init (&array, 0);
  for (guint i = 0; sentences[i]; i++) {
    GValue sentence = G_VALUE_INIT;
    g_value_set_string (g_value_init (&sentence, G_TYPE_STRING), sentences[i]);
    gst_value_array_append_and_take_value (&array, &sentence);
  }
  gst_structure_take_value (s, field, &array);
}

static void
add_verdict (
    GstStructure *s, const VdacFrame *frame, const VdacContext *context)
{
  g_autoptr (VdacVerdict) verdict = vdac_verdict_new (frame, context);

  if (verdict->nearest)
    gst_structure_set (
        s, "nearest-standard", G_TYPE_STRING, verdict->nearest->nick, NULL);
  add_number (s, "front-porch", verdict->front_porch_s);
  add_number (s, "back-porch", verdict->back_porch_s);
  add_number (s, "v-front-porch", verdict->v_front_porch);
  add_number (s, "v-sync-lines", verdict->v_sync_lines);
  add_number (s, "v-back-porch", verdict->v_back_porch);
  add_number (s, "clocks-per-line", verdict->clocks_per_line);
  gst_structure_set (s, "compliant", G_TYPE_BOOLEAN,
      vdac_verdict_is_compliant (verdict), NULL);
  add_sentences (s, "violations", verdict->violations);
  add_sentences (s, "causes", verdict->causes);
}

static const char *
colorspace_of (const VdacFrame *frame, const VdacContext *context)
{
  if (vdac_video_channels (frame->channels) == 1)
    return "gray";
  return context->ypbpr ? "ypbpr" : "gbr";
}

static const char *
sync_type_of (const VdacFrame *frame)
{
  if (frame->sync_source != VDAC_SYNC_IN_VIDEO)
    return "separate";
  return frame->tri_level ? "tri-level" : "bi-level";
}

static void
add_polarity (GstStructure *s, const char *field, const VdacWire *wire)
{
  gst_structure_set (s, field, G_TYPE_STRING,
      vdac_wire_is_positive (wire) ? "positive" : "negative", NULL);
}

static void
add_timing (GstStructure *s, const VdacFrame *frame)
{
  /* clang-format off */
  if (!frame->partial)
    gst_structure_set (s,
        "lines", G_TYPE_INT, frame->n_lines,
        "interlaced", G_TYPE_BOOLEAN, frame->interlaced,
        "frame-rate", G_TYPE_DOUBLE, vdac_frame_rate_hz (frame),
        NULL);
  gst_structure_set (s,
      "line-rate", G_TYPE_DOUBLE, vdac_frame_line_rate_hz (frame),
      "sync-type", G_TYPE_STRING, sync_type_of (frame),
      "sync-width", G_TYPE_DOUBLE, frame->sync_samples / frame->rate_hz,
      "jitter", G_TYPE_DOUBLE, frame->jitter_samples / frame->rate_hz,
      NULL);
  /* clang-format on */
  if (frame->sync_source != VDAC_SYNC_IN_VIDEO)
    add_polarity (s, "hsync-polarity", &frame->h_wire);
  if (frame->sync_source == VDAC_SYNC_SEPARATE_WIRES &&
      frame->n_vertical_syncs > 0)
    add_polarity (s, "vsync-polarity", &frame->v_wire);
}

static void
add_levels (GstStructure *s, const VdacFrame *frame, double volts)
{
  add_number (s, "sync-amplitude", frame->levels[0].sync_amplitude * volts);
  add_number (s, "peak", frame->levels[0].peak * volts);
  for (guint c = 0; c < vdac_video_channels (frame->channels); c++) {
    const VdacChannelLevels *levels = &frame->levels[c];
    add_level (s, c, "blanking", levels->blanking * volts);
    add_level (s, c, "sync-amplitude", levels->sync_amplitude * volts);
    add_level (s, c, "peak", levels->peak * volts);
    add_level (s, c, "trough", levels->trough * volts);
    add_level (s, c, "noise", levels->noise * volts);
  }
}

GstStructure *
vdac_message_new (const VdacFrame *frame, const VdacContext *context)
{
  /* clang-format off */
  GstStructure *s = gst_structure_new ("videoadc",
      "standard", G_TYPE_STRING,
          frame->raster ? frame->raster->nick : "unknown",
      "partial", G_TYPE_BOOLEAN, frame->partial,
      "inverted", G_TYPE_BOOLEAN, frame->inverted,
      "continuous", G_TYPE_BOOLEAN, frame->follows,
      "colorspace", G_TYPE_STRING, colorspace_of (frame, context),
      NULL);
  /* clang-format on */

  add_timing (s, frame);
  add_levels (s, frame, context->volts > 0 ? context->volts : 1);
  add_verdict (s, frame, context);
  return s;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/waveform.h"

#include "common/error.h"
#include "plan/nicks.h"

#include <math.h>

#define DEFAULT_LOAD_OHMS 37.5

static const char *const colorspaces[] = {
  [GST_VIDEO_DAC_COLORSPACE_GBR] = "gbr",
  [GST_VIDEO_DAC_COLORSPACE_YPBPR] = "ypbpr",
};

/* A resampler changes the rate and keeps the hint, which is then stale. */
static void
read_exact_rate (GstVideoDacWaveform *self, const char *text)
{
  char *end;
  const guint64 n = g_ascii_strtoull (text, &end, 10);
  const guint64 d = *end == '/' ? g_ascii_strtoull (end + 1, NULL, 10) : 0;

  if (d > 0 && d <= G_MAXINT &&
      fabs ((double) n / (double) d - self->rate) <= 0.5) {
    self->rate_n = n;
    self->rate_d = d;
  }
}

gboolean
gst_video_dac_waveform_from_caps (
    GstVideoDacWaveform *self, const GstCaps *caps)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);

  *self = (GstVideoDacWaveform){
    .variant = g_intern_string (gst_structure_get_string (s, "variant")),
    .standard = g_intern_string (gst_structure_get_string (s, "standard")),
  };
  if (!gst_structure_get_int (s, "rate", &self->rate) || self->rate < 1 ||
      !gst_structure_get_int (s, "channels", &self->channels))
    return FALSE;

  self->rate_n = self->rate;
  self->rate_d = 1;
  const char *exact_rate = gst_structure_get_string (s, "exact-rate");
  if (exact_rate)
    read_exact_rate (self, exact_rate);

  const char *colorspace = gst_structure_get_string (s, "colorspace");
  for (guint i = 0; colorspace && i < G_N_ELEMENTS (colorspaces); i++) {
    if (g_strcmp0 (colorspace, colorspaces[i]) == 0)
      self->colorspace = i;
  }

  const char *unit = gst_structure_get_string (s, "unit");
  if (unit &&
      vdac_enum_value (vdac_unit_get_type (), unit) == VDAC_UNIT_MILLIAMPS)
    self->unit = VDAC_UNIT_MILLIAMPS;
  if (!gst_structure_get_double (s, "load", &self->load_ohms) ||
      !(self->load_ohms > 0))
    self->load_ohms = DEFAULT_LOAD_OHMS;
  if (!gst_structure_get_double (s, "line-rate", &self->line_rate_hz) ||
      !(self->line_rate_hz > 0 && self->line_rate_hz < self->rate))
    self->line_rate_hz = 0;
  return TRUE;
}

GstCaps *
gst_video_dac_waveform_to_caps (const GstVideoDacWaveform *self)
{
  GstCaps *caps = gst_caps_from_string (GST_VIDEO_DAC_WAVEFORM_CAPS);
  GstStructure *s = gst_caps_get_structure (caps, 0);
  g_autofree char *exact_rate = g_strdup_printf (
      "%" G_GUINT64_FORMAT "/%" G_GUINT64_FORMAT, self->rate_n, self->rate_d);

  gst_structure_set (s, "rate", G_TYPE_INT, self->rate, "exact-rate",
      G_TYPE_STRING, exact_rate, "unit", G_TYPE_STRING,
      vdac_enum_nick (vdac_unit_get_type (), self->unit), "load", G_TYPE_DOUBLE,
      self->load_ohms, NULL);
  if (self->variant)
    gst_structure_set (s, "variant", G_TYPE_STRING, self->variant, NULL);
  if (self->standard)
    gst_structure_set (s, "standard", G_TYPE_STRING, self->standard, NULL);
  if (self->line_rate_hz > 0)
    gst_structure_set (s, "line-rate", G_TYPE_DOUBLE, self->line_rate_hz, NULL);
  if (self->colorspace)
    gst_structure_set (
        s, "colorspace", G_TYPE_STRING, colorspaces[self->colorspace], NULL);
  return caps;
}

gboolean
gst_video_dac_waveform_set_rate (GstVideoDacWaveform *self, guint64 clock_n,
    guint64 clock_d, guint oversample, GError **error)
{
  const guint64 n = clock_n * oversample;
  const guint64 rate = gst_util_uint64_scale_round (n, 1, clock_d);

  if (rate > G_MAXINT)
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "oversample=%u gives %.6g MHz, above the %.6g MHz that GStreamer's "
        "caps can state. Use oversample=%u or less.",
        oversample, rate / 1e6, G_MAXINT / 1e6,
        (guint) gst_util_uint64_scale (G_MAXINT, clock_d, clock_n));

  const guint64 divisor = gst_util_greatest_common_divisor_int64 (n, clock_d);
  self->rate = (int) rate;
  self->rate_n = n / divisor;
  self->rate_d = clock_d / divisor;
  return TRUE;
}

/* The first structure tells gst_video_dac_waveform_caps_for_peer() that the
 * hints are read. */
GstCaps *
gst_video_dac_waveform_sink_caps (const char *channels)
{
  g_autofree char *text = g_strdup_printf (
      GST_VIDEO_DAC_SAMPLES_CAPS ("%s") ", unit = (string) { volts, milliamps "
                                        "}; " GST_VIDEO_DAC_SAMPLES_CAPS ("%s"),
      channels, channels);

  return gst_caps_from_string (text);
}

static const char *const hints[] = { "variant", "standard", "colorspace",
  "unit", "load", "line-rate" };

/* wavenc answers a caps query with the caps that it already has. */
static gboolean
echoes (const GstCaps *peer)
{
  return gst_caps_get_size (peer) > 0 &&
      gst_structure_has_field (gst_caps_get_structure (peer, 0), "exact-rate");
}

GstCaps *
gst_video_dac_waveform_peer_caps (GstPad *srcpad)
{
  GstCaps *caps = gst_pad_peer_query_caps (srcpad, NULL);

  if (!echoes (caps))
    return caps;
  caps = gst_caps_make_writable (caps);
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    for (guint k = 0; k < G_N_ELEMENTS (hints); k++)
      gst_structure_remove_field (gst_caps_get_structure (caps, i), hints[k]);
  }
  return caps;
}

/* Sinks that take anything, or any audio, pass the hints to a program. */
static gboolean
reads_hints (const GstCaps *peer)
{
  if (gst_caps_get_size (peer) == 0)
    return TRUE;

  const GstStructure *s = gst_caps_get_structure (peer, 0);
  return !gst_structure_has_field (s, "rate") ||
      gst_structure_has_field (s, "unit") ||
      gst_structure_has_field (s, "variant");
}

static GstCaps *
without_changed_hints (const GstCaps *first, const GstCaps *caps)
{
  GstCaps *result = gst_caps_copy (caps);
  GstStructure *s = gst_caps_get_structure (result, 0);

  for (guint i = 0; i < G_N_ELEMENTS (hints); i++) {
    const GValue *was =
        gst_structure_get_value (gst_caps_get_structure (first, 0), hints[i]);
    const GValue *is = gst_structure_get_value (s, hints[i]);
    if (was && is && gst_value_compare (was, is) != GST_VALUE_EQUAL)
      gst_structure_remove_field (s, hints[i]);
  }
  return result;
}

GstCaps *
gst_video_dac_waveform_caps_for_peer (
    GstPad *srcpad, const GstCaps *first, GstCaps *caps)
{
  if (!first || gst_caps_can_intersect (first, caps))
    return gst_caps_ref (caps);

  g_autoptr (GstCaps) peer = gst_pad_peer_query_caps (srcpad, NULL);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (srcpad);
  g_autoptr (GstCaps) bare = without_changed_hints (first, caps);

  if (echoes (peer) && current && gst_caps_can_intersect (current, bare))
    return g_steal_pointer (&current);
  return gst_caps_ref (reads_hints (peer) ? caps : bare);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/waveformcaps.h"

#include "common/error.h"
#include "plan/nicks.h"
#include "receiver/frame.h"

#include <math.h>

#define DEFAULT_LOAD_OHMS 37.5

static const char *const colorspaces[] = {
  [VDAC_COLORSPACE_GBR] = "gbr",
  [VDAC_COLORSPACE_YPBPR] = "ypbpr",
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

static int
read_nick (const GstStructure *s, const char *field, GType type)
{
  const char *nick = gst_structure_get_string (s, field);

  return nick ? MAX (vdac_enum_value (type, nick), 0) : 0;
}

/* Above 0 and below @limit, else @fallback. */
static double
read_number (
    const GstStructure *s, const char *field, double limit, double fallback)
{
  double value;

  return gst_structure_get_double (s, field, &value) && value > 0 &&
          value < limit
      ? value
      : fallback;
}

gboolean
gst_video_dac_waveform_from_caps (
    GstVideoDacWaveform *self, const GstCaps *caps)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);
  gboolean calibrated = TRUE, clocked = TRUE;

  gst_structure_get_boolean (s, "clocked", &clocked);
  gst_structure_get_boolean (s, "calibrated", &calibrated);
  *self = (GstVideoDacWaveform){
    .is_pins = gst_structure_has_name (s, GST_VIDEO_DAC_PINS_NAME),
    .variant = g_intern_string (gst_structure_get_string (s, "variant")),
    .standard = g_intern_string (gst_structure_get_string (s, "standard")),
    .unit = read_nick (s, "unit", vdac_unit_get_type ()),
    .load_ohms = read_number (s, "load", INFINITY, DEFAULT_LOAD_OHMS),
    .is_uncalibrated = !calibrated,
    .clock_hz = read_number (s, "clock-rate", INFINITY, 0),
    .sync_on = read_nick (s, "sync-on", vdac_sync_on_get_type ()),
    .is_unclocked = !clocked,
  };
  if (!gst_structure_get_int (s, "rate", &self->rate) || self->rate < 1 ||
      (!self->is_pins &&
          !gst_structure_get_int (s, "channels", &self->channels)))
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
  self->line_rate_hz = read_number (s, "line-rate", self->rate, 0);
  gst_structure_get_int (s, "bits", &self->bits);
  return TRUE;
}

GstCaps *
gst_video_dac_waveform_to_caps (const GstVideoDacWaveform *self)
{
  GstCaps *caps = gst_caps_from_string (
      self->is_pins ? GST_VIDEO_DAC_PINS_CAPS : GST_VIDEO_DAC_WAVEFORM_CAPS);
  GstStructure *s = gst_caps_get_structure (caps, 0);
  g_autofree char *exact_rate = g_strdup_printf (
      "%" G_GUINT64_FORMAT "/%" G_GUINT64_FORMAT, self->rate_n, self->rate_d);

  gst_structure_set (s, "rate", G_TYPE_INT, self->rate, "exact-rate",
      G_TYPE_STRING, exact_rate, NULL);
  if (!self->is_pins)
    gst_structure_set (s, "channels", G_TYPE_INT, self->channels, "unit",
        G_TYPE_STRING, vdac_enum_nick (vdac_unit_get_type (), self->unit),
        NULL);
  if (!self->is_pins && self->load_ohms > 0)
    gst_structure_set (s, "load", G_TYPE_DOUBLE, self->load_ohms, NULL);
  if (self->variant)
    gst_structure_set (s, "variant", G_TYPE_STRING, self->variant, NULL);
  if (self->standard)
    gst_structure_set (s, "standard", G_TYPE_STRING, self->standard, NULL);
  if (self->line_rate_hz > 0)
    gst_structure_set (s, "line-rate", G_TYPE_DOUBLE, self->line_rate_hz, NULL);
  if (self->colorspace)
    gst_structure_set (
        s, "colorspace", G_TYPE_STRING, colorspaces[self->colorspace], NULL);
  if (self->is_uncalibrated)
    gst_structure_set (s, "calibrated", G_TYPE_BOOLEAN, FALSE, NULL);
  if (!self->is_pins && self->clock_hz > 0)
    gst_structure_set (s, "clock-rate", G_TYPE_DOUBLE, self->clock_hz, NULL);
  if (self->is_pins && self->sync_on)
    gst_structure_set (s, "sync-on", G_TYPE_STRING,
        vdac_enum_nick (vdac_sync_on_get_type (), self->sync_on), NULL);
  if (self->is_pins && self->bits)
    gst_structure_set (s, "bits", G_TYPE_INT, self->bits, NULL);
  if (self->is_pins && self->is_unclocked)
    gst_structure_set (s, "clocked", G_TYPE_BOOLEAN, FALSE, NULL);
  return caps;
}

gboolean
gst_video_dac_waveform_check (
    const GstVideoDacWaveform *self, const GstCaps *downstream, GError **error)
{
  g_autoptr (GstCaps) caps = gst_video_dac_waveform_to_caps (self);

  if (gst_caps_can_intersect (caps, downstream))
    return TRUE;
  if (!error)
    return FALSE;

  g_autofree char *ours = gst_caps_to_string (caps);
  g_autofree char *theirs = gst_caps_to_string (downstream);
  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "The input and the properties give %s, but downstream takes only %.400s. "
      "Make variant, standard, sync-on, oversample and the input's rate agree "
      "with those caps, or convert with audioconvert.",
      ours, theirs);
}

gboolean
gst_video_dac_waveform_read_input (GstVideoDacWaveform *self,
    GstAudioInfo *audio, const GstCaps *caps, gpointer element, GError **error)
{
  if (!caps) {
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The samples came without caps, so their rate is unknown. Read them "
        "with videodacfilesrc, or put wavparse or rawaudioparse before %s.",
        GST_OBJECT_NAME (element));
    return FALSE;
  }

  /* Caps that are typed after a filesrc seldom name the layout. */
  g_autoptr (GstCaps) usable = gst_video_dac_waveform_any_caps ();
  const char *format = gst_video_dac_caps_first_string (caps, "format");
  if (!format || !gst_caps_can_intersect (caps, usable) ||
      !gst_video_dac_waveform_from_caps (self, caps)) {
    g_autofree char *text = gst_caps_to_string (caps);
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "A waveform has a rate, a format such as F32LE or S16LE, and 1 to 5 "
        "interleaved channels, but this is %s. Before %s, put audioconvert for "
        "another layout, or deinterleave to pick the channel with the video.",
        text, GST_OBJECT_NAME (element));
  }

  GstAudioChannelPosition none[VDAC_MAX_CHANNELS];
  for (guint i = 0; i < G_N_ELEMENTS (none); i++)
    none[i] = GST_AUDIO_CHANNEL_POSITION_NONE;
  gst_audio_info_set_format (audio, gst_audio_format_from_string (format),
      self->rate, self->channels, none);
  self->is_uncalibrated |= GST_AUDIO_INFO_IS_INTEGER (audio);
  return TRUE;
}

double
gst_video_dac_waveform_volts (const GstVideoDacWaveform *self)
{
  if (self->is_uncalibrated)
    return 0;
  return self->unit == VDAC_UNIT_MILLIAMPS ? self->load_ohms / 1000 : 1;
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

/* A source that is free to choose gives floats, without sync wires. */
GstCaps *
gst_video_dac_waveform_any_caps (void)
{
  GstCaps *caps = gst_video_dac_waveform_sink_caps ("{ 1, 3 }");

  gst_caps_append (caps,
      gst_caps_from_string (
          "audio/x-raw, format = (string) " GST_AUDIO_FORMATS_ALL
          ", layout = (string) interleaved, rate = (int) [ 1, MAX ], "
          "channels = (int) [ 1, 5 ]"));
  return caps;
}

const char *
gst_video_dac_caps_first_string (const GstCaps *caps, const char *field)
{
  if (gst_caps_get_size (caps) == 0)
    return NULL;

  const GValue *value =
      gst_structure_get_value (gst_caps_get_structure (caps, 0), field);
  if (value && GST_VALUE_HOLDS_LIST (value) && gst_value_list_get_size (value))
    value = gst_value_list_get_value (value, 0);
  return value && G_VALUE_HOLDS_STRING (value) ? g_value_get_string (value)
                                               : NULL;
}

VdacSyncOn
gst_video_dac_waveform_asked_sync (const GstCaps *downstream)
{
  int channels = 0;

  if (gst_caps_get_size (downstream) == 0)
    return VDAC_SYNC_ON_AUTO;

  const GstStructure *s = gst_caps_get_structure (downstream, 0);
  gst_structure_get_int (s, "channels", &channels);
  for (VdacSyncOn on = VDAC_SYNC_ON_SEPARATE; on <= VDAC_SYNC_ON_CSYNC; on++) {
    if (channels == (int) vdac_sync_on_channels (on))
      return on;
  }
  return read_nick (s, "sync-on", vdac_sync_on_get_type ());
}

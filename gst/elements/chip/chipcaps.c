/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/chip/chipcaps.h"

#include "common/error.h"

static gboolean
takes_chip (const GstCaps *downstream, const VdacChip *chip)
{
  g_autoptr (GstCaps) caps = gst_caps_new_simple (
      "audio/x-raw", "variant", G_TYPE_STRING, chip->nick, NULL);

  return gst_caps_can_intersect (caps, downstream);
}

/* The property's chip; else @usual, unless downstream wants another. */
static const VdacChip *
choose_chip (const VdacSettings *settings, const VdacChip *usual,
    const GstCaps *downstream)
{
  if (settings->variant != VDAC_VARIANT_AUTO)
    return vdac_settings_chip (settings);
  if (takes_chip (downstream, usual))
    return usual;
  for (guint i = 0; i < vdac_chip_count (); i++) {
    if (takes_chip (downstream, vdac_chip_get (i)))
      return vdac_chip_get (i);
  }
  return usual;
}

GstCaps *
gst_video_dac_chip_caps_offer (
    const VdacSettings *settings, const GstCaps *downstream)
{
  const VdacChip *chip =
      choose_chip (settings, vdac_chip_default (), downstream);
  GstCaps *caps = gst_caps_from_string (
      GST_VIDEO_DAC_PINS_CAPS "; " GST_VIDEO_DAC_CHIP_SINK_CAPS);

  gst_structure_set (gst_caps_get_structure (caps, 0), "variant", G_TYPE_STRING,
      chip->nick, NULL);
  return caps;
}

static gboolean
check_input (const GstCaps *input, GError **error)
{
  if (!input)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "The input has no caps. Say what it is after the source, such as "
        "\"! " GST_VIDEO_DAC_PINS_NAME ",rate=74250000 !\" for pins with CLK "
        "at 74.25 MHz.");

  g_autoptr (GstCaps) usable =
      gst_caps_from_string (GST_VIDEO_DAC_CHIP_SINK_CAPS);
  g_autofree char *text = gst_caps_to_string (input);
  return gst_caps_is_subset (input, usable) ||
      vdac_fail (error, VDAC_ERROR_FORMAT,
          "The input's caps are incomplete: %s. Pins need rate, which is CLK "
          "in hertz. Plain samples need format=S16LE, layout=interleaved, rate "
          "and 1 to 3 channels.",
          text);
}

/* Pins may carry a waveform's hints, which hold for the output too. */
static void
read_hints (GstVideoDacWaveform *waveform, const GstCaps *input)
{
  g_autoptr (GstCaps) caps = gst_caps_copy (input);

  gst_caps_set_simple (caps, "channels", G_TYPE_INT, VDAC_N_CHANNELS, NULL);
  gst_video_dac_waveform_from_caps (waveform, caps);
}

static gboolean
check_downstream (const GstVideoDacWaveform *output, const GstCaps *downstream,
    GError **error)
{
  g_autoptr (GstCaps) caps = gst_video_dac_waveform_to_caps (output);
  g_autofree char *ours = gst_caps_to_string (caps);
  g_autofree char *theirs = gst_caps_to_string (downstream);

  return gst_caps_can_intersect (caps, downstream) ||
      vdac_fail (error, VDAC_ERROR_SETTINGS,
          "The input and the properties give %s, but downstream takes only "
          "%.400s. Make variant, oversample and the input's rate agree with "
          "those caps, or convert with audioconvert.",
          ours, theirs);
}

gboolean
gst_video_dac_chip_deal_make (GstVideoDacChipDeal *deal,
    const VdacSettings *settings, const GstCaps *input,
    const GstCaps *downstream, GError **error)
{
  GstVideoDacWaveform *output = &deal->output;

  if (!check_input (input, error))
    return FALSE;
  read_hints (output, input);

  const VdacChip *named =
      output->variant ? vdac_chip_find (output->variant) : vdac_chip_default ();
  if (!named)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "The input's caps name variant=%s, which does not exist. "
        "gst-inspect-1.0 videodacchip lists the values.",
        output->variant);

  const GstStructure *s = gst_caps_get_structure (input, 0);
  int channels = 0;
  if (!gst_structure_has_name (s, GST_VIDEO_DAC_PINS_NAME))
    gst_structure_get_int (s, "channels", &channels);

  deal->clock_n = output->rate_n;
  deal->clock_d = output->rate_d;
  deal->device = (VdacDeviceSettings){
    .chip = choose_chip (settings, named, downstream),
    .circuit = settings->circuit,
    .analog = settings->analog,
    .n_threads = settings->n_threads,
    .clock_hz = (double) deal->clock_n / (double) deal->clock_d,
    .plain_channels = channels,
    .is_ypbpr = output->colorspace == GST_VIDEO_DAC_COLORSPACE_YPBPR,
  };
  output->variant = deal->device.chip->nick;
  output->unit = settings->circuit.unit;
  output->load_ohms = settings->circuit.load_ohms;
  return gst_video_dac_waveform_set_rate (output, deal->clock_n, deal->clock_d,
             settings->analog.oversample, error) &&
      check_downstream (output, downstream, error);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/chip/chipcaps.h"

#include "common/error.h"
#include "plan/nicks.h"
#include "plan/plan.h"

/* A ladder, or a chip in generic mode, takes plain codes, as this one does. */
#define PLAIN_BUS "adv7123"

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
  if (vdac_settings_names_chip (settings))
    return vdac_settings_chip (settings);
  if (takes_chip (downstream, usual))
    return usual;
  for (guint i = 0; i < vdac_chip_count (); i++) {
    if (!vdac_chip_get (i)->is_ladder &&
        takes_chip (downstream, vdac_chip_get (i)))
      return vdac_chip_get (i);
  }
  return usual;
}

/* Adds to @caps the input rates that give one of @rates, an int or a range. */
static void
add_rates (GstCaps *caps, const GValue *rates, guint oversample)
{
  gint64 min, max;

  if (G_VALUE_HOLDS_INT (rates)) {
    min = max = g_value_get_int (rates);
  } else {
    min = gst_value_get_int_range_min (rates);
    max = gst_value_get_int_range_max (rates);
  }
  min = MAX ((min + oversample / 2) / oversample, 1);
  max = max == G_MAXINT ? max : (max + oversample / 2) / oversample;

  GstCaps *input = gst_caps_from_string (GST_VIDEO_DAC_CHIP_SINK_CAPS);
  if (min < max)
    gst_caps_set_simple (
        input, "rate", GST_TYPE_INT_RANGE, (int) min, (int) max, NULL);
  else
    gst_caps_set_simple (input, "rate", G_TYPE_INT, (int) min, NULL);
  gst_caps_append (caps, input);
}

GstCaps *
gst_video_dac_chip_caps_offer (
    const VdacSettings *settings, const GstCaps *downstream)
{
  const VdacChip *chip =
      choose_chip (settings, vdac_chip_default (), downstream);
  const VdacSyncOn sync_on = settings->sync_on
      ? settings->sync_on
      : gst_video_dac_waveform_asked_sync (downstream);
  g_autoptr (GstCaps) ours = gst_caps_from_string (GST_VIDEO_DAC_WAVEFORM_CAPS);
  g_autoptr (GstCaps) taken = gst_caps_normalize (gst_caps_intersect_full (
      (GstCaps *) downstream, ours, GST_CAPS_INTERSECT_FIRST));
  GstCaps *caps = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (taken); i++)
    add_rates (caps,
        gst_structure_get_value (gst_caps_get_structure (taken, i), "rate"),
        settings->analog.oversample);
  if (gst_caps_is_empty (caps))
    return caps;

  GstCaps *first = gst_caps_copy_nth (caps, 0);
  gst_caps_set_simple (first, "variant", G_TYPE_STRING,
      chip->is_ladder || settings->dac_mode == VDAC_DAC_MODE_GENERIC
          ? PLAIN_BUS
          : chip->nick,
      NULL);
  if (vdac_sync_on_wires (sync_on) || chip->is_ladder)
    gst_caps_set_simple (first, "sync-on", G_TYPE_STRING,
        vdac_enum_nick (vdac_sync_on_get_type (),
            sync_on ? sync_on : VDAC_SYNC_ON_SEPARATE),
        NULL);
  return gst_caps_merge (first, caps);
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

gboolean
gst_video_dac_chip_caps_negotiate (const VdacSettings *settings,
    const GstCaps *caps, const GstCaps *downstream, GstVideoDacWaveform *input,
    VdacDeviceSettings *device, GstVideoDacWaveform *output, GError **error)
{
  if (!check_input (caps, error) ||
      !gst_video_dac_waveform_from_caps (input, caps))
    return FALSE;

  const VdacChip *named =
      input->variant ? vdac_chip_find (input->variant) : vdac_chip_default ();
  if (!named)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "The input's caps name variant=%s, which does not exist. "
        "gst-inspect-1.0 videodacchip lists the values.",
        input->variant);

  const VdacSyncOn asked = gst_video_dac_waveform_asked_sync (downstream);
  *device = (VdacDeviceSettings){
    .chip = choose_chip (settings, named, downstream),
    .clock_hz = (double) input->rate_n / (double) input->rate_d,
    .plain_channels = input->channels,
    .is_ypbpr = input->colorspace == VDAC_COLORSPACE_YPBPR,
    .bus_bits = input->bits,
    .sync_on = asked ? asked : input->sync_on,
  };
  if (device->chip->is_ladder && input->variant && !named->is_ladder &&
      !input->bits)
    device->bus_bits = named->bits;
  if (!vdac_plan_device (device, settings, input->standard, error))
    return FALSE;

  /* The other hints of pins hold for the output too. */
  *output = *input;
  output->is_pins = output->is_uncalibrated = FALSE;
  output->channels = (int) vdac_device_channels (device);
  output->variant = device->chip->nick;
  output->unit = device->circuit.unit;
  output->load_ohms = vdac_circuit_load_ohms (&device->circuit, device->chip);
  output->clock_hz = input->is_unclocked ? 0 : device->clock_hz;
  return gst_video_dac_waveform_set_rate (output, input->rate_n, input->rate_d,
             device->analog.oversample, error) &&
      gst_video_dac_waveform_check (output, downstream, error);
}

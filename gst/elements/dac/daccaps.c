/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/dac/daccaps.h"

#include "common/error.h"
#include "elements/waveformcaps.h"
#include "plan/nicks.h"

/* The settings, with what downstream's caps settle. */
typedef struct
{
  VdacSettings settings; /* borrows the strings */
  gboolean is_pins;
  const char *family; /* the nick, if downstream's `standard` is a family */
  const GstCaps *downstream;
} Request;

static gboolean
read_nick (const GstCaps *caps, const char *field, GType type, int *value,
    GError **error)
{
  const char *nick = gst_video_dac_caps_first_string (caps, field);

  *value = nick && !g_str_equal (nick, "modeline")
      ? vdac_enum_value (type, nick)
      : 0;
  return *value >= 0 ||
      vdac_fail (error, VDAC_ERROR_SETTINGS,
          "Downstream caps ask for %s=%s, which does not exist. "
          "gst-inspect-1.0 videodac lists the values.",
          field, nick);
}

static gboolean
takes (const GstCaps *downstream, const char *text)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (text);

  return gst_caps_can_intersect (downstream, caps);
}

static gboolean
request_init (Request *request, const VdacSettings *settings,
    const GstCaps *downstream, GError **error)
{
  int variant, standard;

  *request = (Request){ .settings = *settings, .downstream = downstream };
  request->is_pins = !takes (downstream, GST_VIDEO_DAC_WAVEFORM_CAPS) &&
      takes (downstream, GST_VIDEO_DAC_PINS_CAPS);

  if (!read_nick (
          downstream, "variant", vdac_variant_get_type (), &variant, error) ||
      !read_nick (
          downstream, "standard", vdac_standard_get_type (), &standard, error))
    return FALSE;
  if (!vdac_settings_names_chip (settings))
    request->settings.variant = variant;
  if (settings->sync_on == VDAC_SYNC_ON_AUTO)
    request->settings.sync_on = gst_video_dac_waveform_asked_sync (downstream);
  if (standard != VDAC_STANDARD_AUTO && standard < VDAC_STANDARD_FIRST_RASTER &&
      (settings->standard == VDAC_STANDARD_AUTO ||
          settings->standard == standard)) {
    request->settings.standard = standard;
    request->family = vdac_enum_nick (vdac_standard_get_type (), standard);
  }
  return TRUE;
}

/* The output on @raster, with no more than the raster decides. */
static gboolean
describe_output (const Request *request, const VdacRaster *raster,
    GstVideoDacWaveform *output, GError **error)
{
  const VdacSettings *settings = &request->settings;
  const guint clocks =
      settings->input_mode == VDAC_INPUT_MODE_FIRST + VDAC_INPUT_YPBPR_422_1X10
      ? 2
      : 1;
  guint64 n, d;

  *output = (GstVideoDacWaveform){
    .is_pins = request->is_pins,
    .channels = (int) vdac_plan_channels_on (settings, raster),
    .variant = vdac_settings_chip (settings)->nick,
    .standard = request->family ? request->family : raster->nick,
    .line_rate_hz = vdac_raster_line_rate_hz (raster),
    .unit = settings->circuit.unit,
    .clock_hz = vdac_raster_clock_hz (raster),
  };
  vdac_raster_clock (raster, &n, &d);
  return gst_video_dac_waveform_set_rate (output, n, d,
      request->is_pins ? clocks : settings->analog.oversample, error);
}

/* Drops the rasters that downstream does not take, unless that is all of
 * them. */
static void
keep_wanted (const Request *request, GArray *rasters)
{
  guint n_kept = 0;

  for (guint i = 0; i < rasters->len; i++) {
    const VdacRaster raster = g_array_index (rasters, VdacRaster, i);
    GstVideoDacWaveform output;

    if (!describe_output (request, &raster, &output, NULL) ||
        gst_video_dac_waveform_check (&output, request->downstream, NULL))
      g_array_index (rasters, VdacRaster, n_kept++) = raster;
  }
  if (n_kept)
    g_array_set_size (rasters, n_kept);
}

GArray *
gst_video_dac_caps_list_rasters (
    const VdacSettings *settings, const GstCaps *downstream, GError **error)
{
  Request request;

  if (!request_init (&request, settings, downstream, error))
    return NULL;

  GArray *rasters = vdac_choice_list_rasters (&request.settings, error);
  if (rasters)
    keep_wanted (&request, rasters);
  return rasters;
}

GstCaps *
gst_video_dac_caps_offer (
    const VdacSettings *settings, const GstCaps *downstream)
{
  g_autoptr (GArray) rasters =
      gst_video_dac_caps_list_rasters (settings, downstream, NULL);

  return rasters ? vdac_video_caps_for_rasters (rasters)
                 : gst_caps_new_empty ();
}

/* Downstream's `colorspace` settles input-mode=auto, where the video alone
 * would give the other. */
static void
settle_colorspace (
    Request *request, const GArray *rasters, const GstVideoInfo *video)
{
  const char *asked =
      gst_video_dac_caps_first_string (request->downstream, "colorspace");
  const gboolean gbr = g_strcmp0 (asked, "gbr") == 0;
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  VdacPlan plan;

  if (asked && request->settings.input_mode == VDAC_INPUT_MODE_AUTO &&
      !(vdac_plan_make (
            &plan, &request->settings, rasters, video, warnings, NULL) &&
          gbr == (plan.mode.input == VDAC_INPUT_GBR_444)))
    request->settings.input_mode = VDAC_INPUT_MODE_FIRST +
        (gbr ? VDAC_INPUT_GBR_444 : VDAC_INPUT_YPBPR_444);
}

gboolean
gst_video_dac_caps_negotiate (const VdacSettings *settings,
    const GstCaps *video, const GstCaps *downstream, VdacPlan *plan,
    GstVideoDacWaveform *output, GPtrArray *warnings, GError **error)
{
  Request request;
  GstVideoInfo info;

  if (!video)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "Video came without caps. Set caps on the source, or parse the data "
        "with rawvideoparse.");
  if (!vdac_video_caps_read (&info, video, error) ||
      !request_init (&request, settings, downstream, error))
    return FALSE;

  g_autoptr (GArray) rasters =
      vdac_choice_list_all_rasters (&request.settings, error);
  if (!rasters)
    return FALSE;
  keep_wanted (&request, rasters);
  settle_colorspace (&request, rasters, &info);
  if (!vdac_plan_make (
          plan, &request.settings, rasters, &info, warnings, error) ||
      !describe_output (&request, &plan->raster, output, error))
    return FALSE;

  output->colorspace = plan->mode.input == VDAC_INPUT_GBR_444
      ? VDAC_COLORSPACE_GBR
      : VDAC_COLORSPACE_YPBPR;
  output->load_ohms = vdac_circuit_load_ohms (&plan->circuit, plan->chip);
  output->sync_on = plan->sync_on;
  return gst_video_dac_waveform_check (output, downstream, error);
}

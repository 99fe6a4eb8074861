/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/dac/daccaps.h"

#include "common/error.h"
#include "elements/waveform.h"
#include "plan/nicks.h"

/* Offered first when all is open: every chip can clock it. */
#define FIRST_CHOICE "720p60"

/* The settings, with what downstream's caps settle. */
typedef struct
{
  VdacSettings settings; /* borrows the modeline */
  VdacOutput output;
  const char *family; /* the nick, if downstream's `standard` is a family */
  const GstCaps *downstream;
} Request;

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
  if (!takes (downstream, GST_VIDEO_DAC_WAVEFORM_CAPS) &&
      takes (downstream, GST_VIDEO_DAC_PINS_CAPS))
    request->output = VDAC_OUTPUT_PINS;

  if (!read_nick (
          downstream, "variant", vdac_variant_get_type (), &variant, error) ||
      !read_nick (
          downstream, "standard", vdac_standard_get_type (), &standard, error))
    return FALSE;
  if (settings->variant == VDAC_VARIANT_AUTO)
    request->settings.variant = variant;
  if (standard != VDAC_STANDARD_AUTO && standard < VDAC_STANDARD_FIRST_RASTER &&
      (settings->standard == VDAC_STANDARD_AUTO ||
          settings->standard == standard)) {
    request->settings.standard = standard;
    request->family = vdac_enum_nick (vdac_standard_get_type (), standard);
  }
  return TRUE;
}

/* The caps of @raster's output, with no more than the raster decides. */
static GstCaps *
output_caps (const Request *request, const VdacRaster *raster,
    GstVideoDacWaveform *waveform, GError **error)
{
  const VdacSettings *settings = &request->settings;
  const gboolean pins = request->output == VDAC_OUTPUT_PINS;
  const guint clocks =
      settings->input_mode == VDAC_INPUT_MODE_FIRST + VDAC_INPUT_YPBPR_422_1X10
      ? 2
      : 1;
  guint64 n, d;

  waveform->variant = vdac_settings_chip (settings)->nick;
  waveform->standard = request->family ? request->family : raster->nick;
  waveform->unit = settings->circuit.unit;
  waveform->load_ohms = settings->circuit.load_ohms;
  waveform->line_rate_hz = vdac_raster_line_rate_hz (raster);
  vdac_raster_clock (raster, &n, &d);
  if (!gst_video_dac_waveform_set_rate (
          waveform, n, d, pins ? clocks : settings->analog.oversample, error))
    return NULL;

  GstCaps *caps = gst_video_dac_waveform_to_caps (waveform);
  if (pins) {
    GstStructure *s = gst_caps_get_structure (caps, 0);
    gst_structure_set_name (s, GST_VIDEO_DAC_PINS_NAME);
    gst_structure_remove_fields (s, "format", "layout", "channels",
        "channel-mask", "unit", "load", NULL);
  }
  return caps;
}

/* Drops the rasters that downstream does not take, unless that is all of
 * them. */
static void
keep_wanted (const Request *request, GArray *rasters)
{
  guint n_kept = 0;

  for (guint i = 0; i < rasters->len; i++) {
    const VdacRaster raster = g_array_index (rasters, VdacRaster, i);
    GstVideoDacWaveform waveform = { 0 };
    g_autoptr (GstCaps) caps = output_caps (request, &raster, &waveform, NULL);

    if (!caps || gst_caps_can_intersect (caps, request->downstream))
      g_array_index (rasters, VdacRaster, n_kept++) = raster;
  }
  if (n_kept)
    g_array_set_size (rasters, n_kept);
}

/* One size to a structure, as sources pick the smallest from a list. */
static void
append_structure (GString *text, const VdacRaster *raster, const char *head,
    int fps_n, int fps_d)
{
  const guint widths[] = { raster->width, raster->narrow_width };
  const guint heights[] = { raster->short_height, raster->height };

  for (guint i = 0; i < 4; i++) {
    if (widths[i / 2] && heights[i % 2])
      g_string_append_printf (text,
          "%s, width = %u, height = %u, framerate = %d/%d; ", head,
          widths[i / 2], heights[i % 2], fps_n, fps_d);
  }
}

/* Progressive video comes first: a source that could give either seldom says
 * which field is first. */
static void
append_rate (GString *text, const VdacRaster *raster, int fps_n, int fps_d)
{
  static const char progressive[] = "video/x-raw, interlace-mode = progressive";

  append_structure (text, raster, progressive, fps_n, fps_d);
  if (!vdac_raster_has_fields (raster))
    return;
  append_structure (text, raster,
      "video/x-raw, interlace-mode = { interleaved, mixed }", fps_n, fps_d);
  append_structure (text, raster,
      "video/x-raw(" GST_CAPS_FEATURE_FORMAT_INTERLACED
      "), interlace-mode = alternate",
      fps_n, fps_d);
  if (raster->scan == VDAC_SCAN_INTERLACED && fps_n > 0)
    append_structure (text, raster, progressive, 2 * fps_n, fps_d);
}

static GstCaps *
video_caps (const GArray *rasters)
{
  g_autoptr (GString) first = g_string_new (NULL);
  g_autoptr (GString) others = g_string_new (NULL);
  g_autoptr (GString) loose = g_string_new (NULL);

  for (guint i = 0; i < rasters->len; i++) {
    const VdacRaster *raster = &g_array_index (rasters, VdacRaster, i);
    int n, d;

    vdac_raster_frame_rate (raster, &n, &d);
    append_rate (g_str_equal (raster->nick, FIRST_CHOICE) ? first : others,
        raster, n, d);
    if (vdac_choice_round_rate (raster))
      append_rate (loose, raster, vdac_choice_round_rate (raster), 1);
    append_rate (loose, raster, 0, 1);
  }
  g_string_append (first, others->str);
  g_string_append (first, loose->str);
  return gst_caps_merge (
      gst_caps_new_empty (), gst_caps_from_string (g_strchomp (first->str)));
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

  return rasters ? video_caps (rasters) : gst_caps_new_empty ();
}

gboolean
gst_video_dac_caps_are_complete (const GstCaps *caps)
{
  static const char *const fields[] = { "format", "width", "height",
    "framerate" };
  gboolean complete = caps && gst_caps_is_fixed (caps);

  for (guint i = 0; complete && i < G_N_ELEMENTS (fields); i++)
    complete =
        gst_structure_has_field (gst_caps_get_structure (caps, 0), fields[i]);
  return complete;
}

gboolean
gst_video_dac_caps_read_video (
    GstVideoInfo *info, const GstCaps *caps, GError **error)
{
  if (gst_video_info_from_caps (info, caps) && info->finfo->unpack_func &&
      info->interlace_mode != GST_VIDEO_INTERLACE_MODE_FIELDS) {
    /* A container may state the matrix and leave the range open. */
    if (info->colorimetry.range == GST_VIDEO_COLOR_RANGE_UNKNOWN)
      info->colorimetry.range = GST_VIDEO_INFO_IS_YUV (info)
          ? GST_VIDEO_COLOR_RANGE_16_235
          : GST_VIDEO_COLOR_RANGE_0_255;
    return TRUE;
  }

  g_autofree char *text = gst_caps_to_string (caps);
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "The video's caps cannot be used: %s. They need a raw format, a size "
      "that GStreamer can hold, and an interlace-mode other than fields.",
      text);
}

/* Downstream's `colorspace` settles input-mode=auto. */
static void
settle_colorspace (Request *request, const GstVideoInfo *video)
{
  const char *colorspace =
      gst_video_dac_caps_first_string (request->downstream, "colorspace");
  int *input_mode = &request->settings.input_mode;

  if (*input_mode != VDAC_INPUT_MODE_AUTO)
    return;
  if (g_strcmp0 (colorspace, "gbr") == 0)
    *input_mode = VDAC_INPUT_MODE_FIRST + VDAC_INPUT_GBR_444;
  else if (g_strcmp0 (colorspace, "ypbpr") == 0)
    *input_mode = VDAC_INPUT_MODE_FIRST + VDAC_INPUT_YPBPR_444;
}

static gboolean
check_downstream (
    const GstCaps *caps, const GstCaps *downstream, GError **error)
{
  if (gst_caps_can_intersect (caps, downstream))
    return TRUE;

  g_autofree char *ours = gst_caps_to_string (caps);
  g_autofree char *theirs = gst_caps_to_string (downstream);
  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "The video and the properties give %s, but downstream takes only %.400s. "
      "Make variant, standard and oversample agree with those caps, or convert "
      "with audioconvert.",
      ours, theirs);
}

gboolean
gst_video_dac_deal_make (GstVideoDacDeal *deal, const VdacSettings *settings,
    const GstCaps *video, const GstCaps *downstream, GError **error)
{
  Request request;
  GstVideoInfo info;

  *deal =
      (GstVideoDacDeal){ .warnings = g_ptr_array_new_with_free_func (g_free) };
  if (!gst_video_dac_caps_read_video (&info, video, error) ||
      !request_init (&request, settings, downstream, error))
    return FALSE;
  settle_colorspace (&request, &info);

  g_autoptr (GArray) rasters =
      vdac_choice_list_all_rasters (&request.settings, error);
  if (!rasters)
    return FALSE;
  keep_wanted (&request, rasters);
  if (!vdac_plan_make (&deal->plan, &request.settings, rasters, &info,
          deal->warnings, error))
    return FALSE;

  GstVideoDacWaveform waveform = {
    .colorspace = deal->plan.mode.input == VDAC_INPUT_GBR_444
        ? GST_VIDEO_DAC_COLORSPACE_GBR
        : GST_VIDEO_DAC_COLORSPACE_YPBPR,
  };
  deal->output = request.output;
  deal->caps = output_caps (&request, &deal->plan.raster, &waveform, error);
  return deal->caps && check_downstream (deal->caps, downstream, error);
}

void
gst_video_dac_deal_clear (GstVideoDacDeal *deal)
{
  gst_clear_caps (&deal->caps);
  g_clear_pointer (&deal->warnings, g_ptr_array_unref);
}

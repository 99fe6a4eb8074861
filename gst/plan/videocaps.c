/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/videocaps.h"

#include "common/error.h"
#include "plan/choice.h"

/* Offered first when all is open: every chip can clock it. */
#define FIRST_CHOICE "720p60"

/* A source takes the first format that it can make. GStreamer's own order
 * changes between versions, and the signal must not. */
static const char formats[] =
    "order, format = (string) { ABGR64_LE, BGRA64_LE, AYUV64, ARGB64_LE, "
    "ARGB64, RGBA64_LE, ABGR64_BE, BGRA64_BE, ARGB64_BE, RGBA64_BE, "
    "GBRA_12LE, GBRA_12BE, Y412_LE, Y412_BE, A444_10LE, GBRA_10LE, A444_10BE, "
    "GBRA_10BE, A422_10LE, A422_10BE, A420_10LE, A420_10BE, RGB10A2_LE, "
    "BGR10A2_LE, Y410, GBRA, ABGR, VUYA, BGRA, AYUV, ARGB, RGBA, A420, AV12, "
    "Y444_16LE, Y444_16BE, v216, P016_LE, P016_BE, Y444_12LE, GBR_12LE, "
    "Y444_12BE, GBR_12BE, I422_12LE, I422_12BE, Y212_LE, Y212_BE, I420_12LE, "
    "I420_12BE, P012_LE, P012_BE, Y444_10LE, GBR_10LE, Y444_10BE, GBR_10BE, "
    "r210, I422_10LE, I422_10BE, NV16_10LE32, Y210, v210, UYVP, I420_10LE, "
    "I420_10BE, P010_10LE, NV12_10LE32, NV12_10LE40, P010_10BE, "
    "NV12_10BE_8L128, Y444, RGBP, GBR, BGRP, NV24, xBGR, BGRx, xRGB, RGBx, "
    "BGR, IYU2, v308, RGB, Y42B, NV61, NV16, VYUY, UYVY, YVYU, YUY2, I420, "
    "YV12, NV21, NV12, NV12_8L128, NV12_64Z32, NV12_4L4, NV12_32L32, "
    "NV12_16L32S, Y41B, IYU1, YVU9, YUV9, RGB16, BGR16, RGB15, BGR15, RGB8P, "
    "GRAY16_LE, GRAY16_BE, GRAY10_LE32, GRAY8 }";

static gboolean
is_in_library_order (const GValue *list)
{
  guint n_known, at = 0;
  const GstVideoFormat *known = gst_video_formats_raw (&n_known);

  for (guint i = 0; i < n_known && at < gst_value_list_get_size (list); i++)
    at += g_strcmp0 (g_value_get_string (gst_value_list_get_value (list, at)),
              gst_video_format_to_string (known[i])) == 0;
  return at == gst_value_list_get_size (list);
}

void
vdac_video_caps_sort_formats (GstCaps *caps)
{
  g_autoptr (GstStructure) order = gst_structure_from_string (formats, NULL);
  GstCaps *result = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstStructure *s = gst_caps_get_structure (caps, i);
    const GValue *list = gst_structure_get_value (s, "format");
    g_auto (GValue) ours = G_VALUE_INIT, sorted = G_VALUE_INIT;

    if (list && GST_VALUE_HOLDS_LIST (list) && is_in_library_order (list) &&
        gst_value_intersect (
            &ours, gst_structure_get_value (order, "format"), list)) {
      gst_value_list_merge (&sorted, &ours, list);
      const GValue *best = gst_value_list_get_value (&sorted, 0);
      const gboolean has_moved =
          gst_value_compare (best, gst_value_list_get_value (list, 0)) !=
          GST_VALUE_EQUAL;

      /* A queue puts a list back in the source's order, but not structures. */
      if (has_moved) {
        GstCaps *first = gst_caps_copy_nth (caps, i);
        gst_caps_set_value (first, "format", best);
        gst_caps_append (result, first);
      }
      gst_structure_set_value (s, "format", &sorted);
    }
    gst_caps_append (result, gst_caps_copy_nth (caps, i));
  }
  while (gst_caps_get_size (caps) > 0)
    gst_caps_remove_structure (caps, gst_caps_get_size (caps) - 1);
  gst_caps_append (caps, result);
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

GstCaps *
vdac_video_caps_for_rasters (const GArray *rasters)
{
  g_autoptr (GString) first = g_string_new (NULL);
  g_autoptr (GString) others = g_string_new (NULL);
  g_autoptr (GString) loose = g_string_new (NULL);

  for (guint i = 0; i < rasters->len; i++) {
    const VdacRaster *raster = &g_array_index (rasters, VdacRaster, i);
    int n, d;

    if (raster->named_only && rasters->len > 1)
      continue;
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

gboolean
vdac_video_caps_are_complete (const GstCaps *caps)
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
vdac_video_caps_read (GstVideoInfo *info, const GstCaps *caps, GError **error)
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

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/adc/adccaps.h"

#include "common/error.h"

#define PLACEHOLDER_STANDARD "576i"

static GstVideoFormat
format_of (guint channels, VdacColorspace colorspace)
{
  if (channels == 1)
    return GST_VIDEO_FORMAT_GRAY16_LE;
  return colorspace == VDAC_COLORSPACE_GBR ? GST_VIDEO_FORMAT_GBR_10LE
                                           : GST_VIDEO_FORMAT_Y444_10LE;
}

/* Appends a copy of @caps with each structure changed by the NULL-terminated
 * fields, as a second choice. */
static void G_GNUC_NULL_TERMINATED
add_alternative (GstCaps *caps, const char *field, ...)
{
  GstCaps *copy = gst_caps_copy (caps);
  va_list args;

  va_start (args, field);
  gst_caps_set_simple_valist (copy, field, args);
  va_end (args);
  gst_caps_append (caps, copy);
}

/* Appends @base with @height rows, in each way that they may be scanned. */
static void
add_rows (GstCaps *caps, const GstCaps *base, const VdacRaster *raster,
    guint height, GstVideoFieldOrder order)
{
  const GstVideoFieldOrder other =
      order == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
      ? GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST
      : GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
  g_autoptr (GstCaps) frames = gst_caps_copy (base);

  gst_caps_set_simple (frames, "height", G_TYPE_INT, height, NULL);
  if (raster->scan != VDAC_SCAN_INTERLACED)
    gst_caps_append (caps, gst_caps_copy (frames));
  if (vdac_raster_has_fields (raster)) {
    GstCaps *fields = gst_caps_copy (frames);
    gst_caps_set_simple (fields, "interlace-mode", G_TYPE_STRING, "interleaved",
        "field-order", G_TYPE_STRING, gst_video_field_order_to_string (order),
        NULL);
    add_alternative (fields, "field-order", G_TYPE_STRING,
        gst_video_field_order_to_string (other), NULL);
    gst_caps_append (caps, fields);
  }
  if (raster->scan == VDAC_SCAN_INTERLACED)
    gst_caps_append (caps, gst_caps_copy (frames));
}

/* Every reading of the signal, best first, without colorimetry. */
static GstCaps *
offer (const VdacPictureGuess *picture, GstVideoFormat format)
{
  const VdacRaster *raster = &picture->raster;
  GstCaps *caps = gst_caps_new_empty ();
  int fps_n, fps_d;

  vdac_raster_frame_rate (raster, &fps_n, &fps_d);
  g_autoptr (GstCaps) base = gst_caps_new_simple ("video/x-raw", "format",
      G_TYPE_STRING, gst_video_format_to_string (format), "width", G_TYPE_INT,
      raster->width, "framerate", GST_TYPE_FRACTION, fps_n, fps_d,
      "pixel-aspect-ratio", GST_TYPE_FRACTION, raster->par_n, raster->par_d,
      "interlace-mode", G_TYPE_STRING, "progressive", NULL);

  add_rows (caps, base, raster, picture->height, picture->order);
  if (raster->short_height)
    add_rows (caps, base, raster,
        raster->height + raster->short_height - picture->height,
        vdac_own_field_order (raster));
  if (raster->narrow_width)
    add_alternative (caps, "width", G_TYPE_INT, raster->narrow_width, NULL);
  add_alternative (caps, "pixel-aspect-ratio", GST_TYPE_FRACTION_RANGE, 1,
      G_MAXINT, G_MAXINT, 1, NULL);
  return caps;
}

static GstVideoColorimetry
own_colorimetry (const VdacRaster *raster, GstVideoFormat format)
{
  GstVideoInfo info;

  gst_video_info_set_format (&info, format, raster->width, raster->height);
  if (GST_VIDEO_INFO_IS_YUV (&info))
    gst_video_colorimetry_from_string (&info.colorimetry,
        vdac_raster_matrix (raster) == GST_VIDEO_COLOR_MATRIX_BT709
            ? GST_VIDEO_COLORIMETRY_BT709
            : GST_VIDEO_COLORIMETRY_BT601);
  return info.colorimetry;
}

/* Range, primaries and transfer are downstream's to name, but the raster has
 * its matrix. */
static gboolean
settle_colorimetry (
    GstStructure *s, const VdacRaster *raster, GstVideoFormat format)
{
  const GstVideoColorimetry own = own_colorimetry (raster, format);
  g_autofree char *own_text = gst_video_colorimetry_to_string (&own);
  const char *text = gst_structure_get_string (s, "colorimetry");
  GstVideoColorimetry asked;

  if (!text) {
    gst_structure_set (s, "colorimetry", G_TYPE_STRING, own_text, NULL);
    return TRUE;
  }
  return gst_video_colorimetry_from_string (&asked, text) &&
      (asked.matrix == own.matrix || format == GST_VIDEO_FORMAT_GRAY16_LE);
}

static GstCaps *
choose_for_format (
    GstCaps *peer, const VdacPictureGuess *picture, GstVideoFormat format)
{
  g_autoptr (GstCaps) offered = offer (picture, format);
  g_autoptr (GstCaps) common = gst_caps_normalize (
      gst_caps_intersect_full (offered, peer, GST_CAPS_INTERSECT_FIRST));

  for (guint i = 0; i < gst_caps_get_size (common); i++) {
    g_autoptr (GstCaps) caps = gst_caps_copy_nth (common, i);
    GstStructure *s = gst_caps_get_structure (caps, 0);
    if (settle_colorimetry (s, &picture->raster, format)) {
      gst_structure_fixate_field_nearest_fraction (s, "pixel-aspect-ratio",
          (int) picture->raster.par_n, (int) picture->raster.par_d);
      return gst_caps_fixate (g_steal_pointer (&caps));
    }
  }
  return NULL;
}

GstCaps *
gst_video_adc_choose_caps (
    GstPad *srcpad, const VdacPictureGuess *picture, GError **error)
{
  const VdacRaster *raster = &picture->raster;
  const GstVideoFormat format =
      format_of (picture->channels, picture->colorspace);
  g_autoptr (GstCaps) peer = gst_pad_peer_query_caps (srcpad, NULL);
  GstCaps *caps = choose_for_format (peer, picture, format);

  if (!caps && picture->colorspace_is_guess)
    caps = choose_for_format (peer, picture,
        format_of (picture->channels,
            picture->colorspace == VDAC_COLORSPACE_GBR ? VDAC_COLORSPACE_YPBPR
                                                       : VDAC_COLORSPACE_GBR));
  if (!caps)
    vdac_fail (error, VDAC_ERROR_FORMAT,
        "The picture (standard %s) is %s, %ux%u at %.5g frames a second%s, "
        "which the next element does not take. Put videoconvert after "
        "videoadc, and videoscale or videorate for another size or rate.",
        raster->nick, gst_video_format_to_string (format), raster->width,
        picture->height, vdac_raster_frame_rate_hz (raster),
        format != GST_VIDEO_FORMAT_Y444_10LE ? ""
            : vdac_raster_matrix (raster) == GST_VIDEO_COLOR_MATRIX_BT709
            ? " with the BT.709 matrix"
            : " with the BT.601 matrix");
  return caps;
}

GstCaps *
gst_video_adc_placeholder_caps (GstPad *srcpad, const char *standard)
{
  const VdacRaster *hinted = vdac_raster_find (standard);
  const VdacRaster *raster =
      hinted ? hinted : vdac_raster_find (PLACEHOLDER_STANDARD);
  g_autoptr (GstCaps) allowed = gst_pad_get_allowed_caps (srcpad);
  int fps_n, fps_d;

  if (!allowed || gst_caps_is_empty (allowed))
    return NULL;

  GstCaps *caps = gst_caps_copy_nth (allowed, 0);
  GstStructure *s = gst_caps_get_structure (caps, 0);
  vdac_raster_frame_rate (raster, &fps_n, &fps_d);
  gst_structure_fixate_field_nearest_int (s, "width", (int) raster->width);
  gst_structure_fixate_field_nearest_int (s, "height", (int) raster->height);
  gst_structure_fixate_field_nearest_fraction (s, "framerate", fps_n, fps_d);
  if (gst_structure_has_field (s, "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction (s, "pixel-aspect-ratio", 1, 1);
  return gst_caps_fixate (caps);
}

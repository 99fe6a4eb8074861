/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/sinkcaps.h"

#include "elements/fitter/padwalk.h"
#include "plan/videocaps.h"

/* A scaler, such as playbin's, asks with the scan and rate of video that exists
 * already. It would take the first size offered, and the raster would no longer
 * follow the video. */
static gboolean
is_made_already (const GstCaps *caps)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);

  return gst_structure_has_field_typed (s, "framerate", GST_TYPE_FRACTION) &&
      gst_structure_has_field_typed (s, "interlace-mode", G_TYPE_STRING) &&
      gst_structure_has_field (s, "pixel-aspect-ratio");
}

static GstCaps *
without (const GstCaps *caps, const char *field, const char *other_field)
{
  GstCaps *result = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstStructure *s = gst_structure_copy (gst_caps_get_structure (caps, i));

    gst_structure_remove_fields (s, field, other_field, NULL);
    result = gst_caps_merge_structure_full (
        result, s, gst_caps_features_copy (gst_caps_get_features (caps, i)));
  }
  return result;
}

/* Each converter upstream compares every structure with every other, formats
 * and all, which takes seconds for a long list. A source takes the first
 * anyway, unless another branch of a tee rules that out. */
GstCaps *
gst_video_dac_sink_caps (
    GstPad *sinkpad, const GArray *rasters, GstCaps *filter)
{
  g_autoptr (GstCaps) template = gst_pad_get_pad_template_caps (sinkpad);
  GstCaps *possible = filter
      ? gst_caps_intersect_full (filter, template, GST_CAPS_INTERSECT_FIRST)
      : gst_caps_ref (template);

  possible = gst_caps_make_writable (possible);
  vdac_video_caps_sort_formats (possible);
  if (!rasters || gst_caps_is_empty (possible) ||
      vdac_video_caps_are_complete (possible) || is_made_already (possible))
    return possible;

  g_autoptr (GstCaps) exact = vdac_video_caps_for_rasters (rasters);
  if (!filter)
    exact = gst_caps_truncate (exact);
  g_autoptr (GstCaps) sizes = without (exact, "framerate", NULL);
  g_autoptr (GstCaps) rates = without (exact, "width", "height");
  GstCaps *const ranks[] = { exact, sizes, rates };
  GstCaps *caps = gst_caps_new_empty ();
  const gboolean lists_all = gst_video_dac_follows_tee (sinkpad);

  for (guint i = 0; i < G_N_ELEMENTS (ranks); i++) {
    GstCaps *rank =
        gst_caps_intersect_full (ranks[i], possible, GST_CAPS_INTERSECT_FIRST);
    gst_caps_append (caps, lists_all ? rank : gst_caps_truncate (rank));
  }
  gst_caps_append (caps, possible);
  return caps;
}

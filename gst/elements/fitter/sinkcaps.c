/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/sinkcaps.h"

#include "elements/dac/daccaps.h"

static gboolean
is_from_scaler (const GstCaps *caps)
{
  return gst_structure_has_field (
      gst_caps_get_structure (caps, 0), "pixel-aspect-ratio");
}

/* A scaler, such as playbin's, asks with the scan and rate of video that exists
 * already. It would take the first size offered, and the raster would no longer
 * follow the video. */
static gboolean
is_made_already (const GstCaps *caps)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);

  return gst_structure_has_field_typed (s, "framerate", GST_TYPE_FRACTION) &&
      gst_structure_has_field_typed (s, "interlace-mode", G_TYPE_STRING) &&
      is_from_scaler (caps);
}

static gboolean
has_same (const GstStructure *a, const GstStructure *b, const char *field)
{
  return gst_value_compare (gst_structure_get_value (a, field),
             gst_structure_get_value (b, field)) == GST_VALUE_EQUAL;
}

/* Whether no structure of @caps has the size of @s, or none has its rate. */
static gboolean
adds_to (const GstCaps *caps, const GstStructure *s)
{
  gboolean has_size = FALSE, has_rate = FALSE;

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *other = gst_caps_get_structure (caps, i);

    has_size |= has_same (s, other, "width") && has_same (s, other, "height");
    has_rate |= has_same (s, other, "framerate");
  }
  return !has_size || !has_rate;
}

/* Appends the first of @exact that is @possible once it is without two fields,
 * which may be NULL; and with @goes_on, those that add to it. */
static void
append_best (GstCaps *caps, const GstCaps *exact, GstCaps *possible,
    const char *field, const char *other_field, gboolean goes_on)
{
  const guint n_before = gst_caps_get_size (caps);

  for (guint i = 0; i < gst_caps_get_size (exact) &&
       (goes_on || gst_caps_get_size (caps) == n_before);
       i++) {
    g_autoptr (GstCaps) one = gst_caps_copy_nth (exact, i);
    GstStructure *s = gst_caps_get_structure (one, 0);

    if (goes_on && !adds_to (caps, s))
      continue;
    if (field)
      gst_structure_remove_fields (s, field, other_field, NULL);
    gst_caps_append (caps,
        gst_caps_intersect_full (one, possible, GST_CAPS_INTERSECT_FIRST));
  }
}

/* The list is kept short, since each converter upstream compares every
 * structure with every other, formats and all. A source takes the first, unless
 * another branch of a tee fixes its size or rate: only for that are there more.
 */
GstCaps *
gst_video_dac_sink_caps (
    const GArray *rasters, GstCaps *template, GstCaps *filter)
{
  GstCaps *possible = filter
      ? gst_caps_intersect_full (filter, template, GST_CAPS_INTERSECT_FIRST)
      : gst_caps_copy (template);

  possible = gst_caps_make_writable (possible);
  gst_video_dac_caps_sort_formats (possible);
  if (!rasters || gst_caps_is_empty (possible) ||
      gst_video_dac_caps_are_complete (possible) || is_made_already (possible))
    return possible;

  g_autoptr (GstCaps) exact = gst_video_dac_caps_for_rasters (rasters);
  GstCaps *caps = gst_caps_new_empty ();
  append_best (
      caps, exact, possible, NULL, NULL, filter && !is_from_scaler (possible));
  append_best (caps, exact, possible, "framerate", NULL, FALSE);
  append_best (caps, exact, possible, "width", "height", FALSE);
  gst_caps_append (caps, possible);
  return caps;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/peerhints.h"

#include "elements/waveformcaps.h"

/* On a source pad: its peer's last answer that was no echo. */
#define ASKED_CAPS "videodac-asked-caps"

static const char *const hints[] = { "variant", "standard", "colorspace",
  "unit", "load", "line-rate", "clock-rate", "sync-on" };

/* Whether @answer, from the peer of @srcpad, repeats the hints that it has. */
static gboolean
echoes (GstPad *srcpad, const GstCaps *answer)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (srcpad);
  g_autoptr (GstCaps) current = peer ? gst_pad_get_current_caps (peer) : NULL;

  return current && gst_video_dac_caps_first_string (answer, "exact-rate") &&
      gst_caps_can_intersect (answer, current);
}

GstCaps *
gst_video_dac_waveform_peer_caps (GstPad *srcpad)
{
  g_autoptr (GstCaps) caps = gst_pad_peer_query_caps (srcpad, NULL);
  const gboolean is_echo = echoes (srcpad, caps);

  GST_OBJECT_LOCK (srcpad);
  if (!is_echo && !gst_caps_is_empty (caps))
    g_object_set_data_full (G_OBJECT (srcpad), ASKED_CAPS, gst_caps_ref (caps),
        (GDestroyNotify) gst_caps_unref);
  GstCaps *kept = g_object_get_data (G_OBJECT (srcpad), ASKED_CAPS);
  g_autoptr (GstCaps) asked = kept ? gst_caps_ref (kept) : gst_caps_new_any ();
  GST_OBJECT_UNLOCK (srcpad);
  if (!is_echo)
    return g_steal_pointer (&caps);

  caps = gst_caps_make_writable (caps);
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    for (guint k = 0; k < G_N_ELEMENTS (hints); k++)
      gst_structure_remove_field (gst_caps_get_structure (caps, i), hints[k]);
  }
  return gst_caps_can_intersect (asked, caps)
      ? gst_caps_intersect_full (asked, caps, GST_CAPS_INTERSECT_FIRST)
      : g_steal_pointer (&caps);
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

  if (echoes (srcpad, peer) && current &&
      gst_caps_can_intersect (current, bare))
    return g_steal_pointer (&current);
  return gst_caps_ref (reads_hints (peer) ? caps : bare);
}

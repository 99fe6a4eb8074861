/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/peercaps.h"

#include "common/error.h"
#include "elements/peerhints.h"
#include "elements/report.h"
#include "elements/waveformcaps.h"
#include "plan/choice.h"
#include "plan/nicks.h"

/* The streaming thread's. */
typedef struct
{
  GstCaps *first;   /* the caps that the peer began with */
  GstCaps *refused; /* the last caps that caused an error */
} Sent;

/* The caps that the peer keeps to, or NULL. Such a peer answers with more than
 * it @asked for. */
static GstCaps *
get_kept (GstPad *pad, const GstCaps *asked)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  g_autoptr (GstCaps) answer = gst_pad_peer_query_caps (pad, NULL);

  return peer && !gst_caps_is_equal (answer, asked)
      ? gst_pad_get_current_caps (peer)
      : NULL;
}

GstCaps *
gst_video_dac_peer_caps_get (GstPad *pad)
{
  g_autoptr (GstCaps) any = gst_video_dac_waveform_sink_caps ("[ 3, 5 ]");
  g_autoptr (GstCaps) asked =
      pad ? gst_video_dac_waveform_peer_caps (pad) : NULL;

  if (!asked || gst_caps_is_empty (asked))
    return g_steal_pointer (&any);

  g_autoptr (GstCaps) kept = get_kept (pad, asked);
  const char *nick =
      kept ? gst_video_dac_caps_first_string (kept, "standard") : NULL;
  GstCaps *caps = gst_caps_make_writable (
      gst_caps_intersect_full (asked, any, GST_CAPS_INTERSECT_FIRST));
  if (nick)
    gst_caps_set_simple (caps, "standard", G_TYPE_STRING, nick, NULL);
  return caps;
}

int
gst_video_dac_peer_caps_standard (const GstCaps *caps)
{
  const char *nick = gst_video_dac_caps_first_string (caps, "standard");
  const int standard =
      nick ? vdac_enum_value (vdac_standard_get_type (), nick) : -1;

  if (standard < VDAC_STANDARD_FIRST_RASTER)
    return MAX (standard, VDAC_STANDARD_AUTO);
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *s = gst_caps_get_structure (caps, i);
    if (g_strcmp0 (gst_structure_get_string (s, "standard"), nick) != 0)
      return VDAC_STANDARD_AUTO;
  }
  return standard;
}

/* A peer that names a family is sent that name, if the raster is of it. */
static GstCaps *
name_family (const GstCaps *caps, int family)
{
  const char *nick = gst_video_dac_caps_first_string (caps, "standard");
  g_autoptr (GArray) members = vdac_choice_list_all_rasters (
      &(VdacSettings){ .standard = family }, NULL);
  GstCaps *result = gst_caps_copy (caps);

  for (guint i = 0; family && i < members->len; i++) {
    if (g_strcmp0 (nick, g_array_index (members, VdacRaster, i).nick) == 0)
      gst_caps_set_simple (result, "standard", G_TYPE_STRING,
          vdac_enum_nick (vdac_standard_get_type (), family), NULL);
  }
  return result;
}

/* @kept_rate is 0 unless the peer keeps to its caps. */
static void
report_refusal (GstPad *pad, const GstVideoDacWaveform *ours, int kept_rate)
{
  g_autoptr (GstElement) sink = gst_pad_get_parent_element (pad);
  g_autoptr (GstCaps) answer = gst_pad_peer_query_caps (pad, NULL);
  g_autofree char *text = gst_caps_to_string (answer);
  g_autoptr (GError) error = NULL;

  if (kept_rate)
    vdac_fail (&error, VDAC_ERROR_SETTINGS,
        "The sample rate would change from %.6g MHz to %.6g MHz, and what "
        "follows the waveform pad keeps to one rate, as a WAV file must. Stop "
        "the pipeline to change standard, modeline or oversample.",
        kept_rate / 1e6, ours->rate / 1e6);
  else
    vdac_fail (&error, VDAC_ERROR_SETTINGS,
        "The properties give standard=%s on variant=%s at %.6g MHz, but what "
        "follows the waveform pad takes only %.400s. Make them agree.",
        ours->standard, ours->variant, ours->rate / 1e6, text);
  if (sink)
    gst_video_dac_post_error (sink, error);
}

/* The pad's own caps are already the new ones here, so a peer that keeps to its
 * caps is served by sending none. */
static GstPadProbeReturn
adapt_caps (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Sent *sent = data;
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (info);
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  GstVideoDacWaveform ours, theirs = { 0 };
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS || !peer)
    return GST_PAD_PROBE_OK;
  gst_event_parse_caps (event, &caps);
  if (!gst_video_dac_waveform_from_caps (&ours, caps))
    return GST_PAD_PROBE_OK;

  g_autoptr (GstCaps) asked = gst_video_dac_waveform_peer_caps (pad);
  g_autoptr (GstCaps) kept = get_kept (pad, asked);
  if (kept && gst_video_dac_waveform_from_caps (&theirs, kept) &&
      theirs.rate == ours.rate && theirs.channels == ours.channels)
    return GST_PAD_PROBE_DROP;

  g_autoptr (GstCaps) named =
      name_family (caps, gst_video_dac_peer_caps_standard (asked));
  if (!sent->first || !gst_pad_has_current_caps (peer))
    gst_caps_replace (&sent->first, named);
  g_autoptr (GstCaps) adapted =
      gst_video_dac_waveform_caps_for_peer (pad, sent->first, named);
  if (!gst_pad_query_accept_caps (peer, adapted) &&
      !GST_PAD_IS_FLUSHING (peer) && gst_caps_replace (&sent->refused, caps))
    report_refusal (pad, &ours, theirs.rate);
  GST_PAD_PROBE_INFO_DATA (info) = gst_event_new_caps (adapted);
  gst_event_unref (event);
  return GST_PAD_PROBE_OK;
}

/* Caps must get as far as adapt_caps(). */
static GstPadProbeReturn
accept_any_caps (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);

  if (GST_QUERY_TYPE (query) != GST_QUERY_ACCEPT_CAPS)
    return GST_PAD_PROBE_OK;
  gst_query_set_accept_caps_result (query, TRUE);
  return GST_PAD_PROBE_HANDLED;
}

static void
sent_free (gpointer data)
{
  Sent *sent = data;

  gst_clear_caps (&sent->first);
  gst_clear_caps (&sent->refused);
  g_free (sent);
}

void
gst_video_dac_peer_caps_watch (GstPad *pad)
{
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, adapt_caps,
      g_new0 (Sent, 1), sent_free);
  gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
      accept_any_caps, NULL, NULL);
}

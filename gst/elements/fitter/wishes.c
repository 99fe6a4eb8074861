/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/wishes.h"

#include "common/error.h"
#include "elements/dac/daccaps.h"
#include "elements/report.h"
#include "elements/waveform.h"
#include "plan/choice.h"
#include "plan/nicks.h"

struct GstVideoDacWishes
{
  GMutex lock;
  GstPad *pad;
  GstCaps *asked;   /* the peer's last answer that was not an echo */
  GstCaps *first;   /* the caps that the peer began with */
  GstCaps *refused; /* the last caps that caused an error */
};

GstVideoDacWishes *
gst_video_dac_wishes_new (void)
{
  GstVideoDacWishes *self = g_new0 (GstVideoDacWishes, 1);

  g_mutex_init (&self->lock);
  self->asked = gst_caps_new_any ();
  return self;
}

void
gst_video_dac_wishes_free (GstVideoDacWishes *self)
{
  gst_clear_object (&self->pad);
  gst_clear_caps (&self->asked);
  gst_clear_caps (&self->first);
  gst_clear_caps (&self->refused);
  g_mutex_clear (&self->lock);
  g_free (self);
}

static GstPad *
get_peer (GstVideoDacWishes *self)
{
  g_mutex_lock (&self->lock);
  g_autoptr (GstPad) pad = self->pad ? gst_object_ref (self->pad) : NULL;
  g_mutex_unlock (&self->lock);

  return pad ? gst_pad_get_peer (pad) : NULL;
}

/* Returns the wishes, as waveform caps that may be changed. *@kept is the caps
 * that the peer keeps to, or NULL. */
static GstCaps *
ask (GstVideoDacWishes *self, GstCaps **kept)
{
  g_autoptr (GstPad) peer = get_peer (self);
  g_autoptr (GstCaps) answer =
      peer ? gst_pad_query_caps (peer, NULL) : gst_caps_new_any ();
  g_autoptr (GstCaps) current = peer ? gst_pad_get_current_caps (peer) : NULL;
  const gboolean echo = current && gst_caps_get_size (answer) > 0 &&
      gst_structure_has_field (
          gst_caps_get_structure (answer, 0), "exact-rate");

  g_mutex_lock (&self->lock);
  if (!echo && !gst_caps_is_empty (answer))
    gst_caps_replace (&self->asked, answer);
  g_autoptr (GstCaps) asked = gst_caps_ref (self->asked);
  g_mutex_unlock (&self->lock);

  g_autoptr (GstCaps) hinted = gst_video_dac_waveform_sink_caps ("3");
  if (kept)
    *kept = echo ? g_steal_pointer (&current) : NULL;
  return gst_caps_make_writable (
      gst_caps_intersect_full (asked, hinted, GST_CAPS_INTERSECT_FIRST));
}

GstCaps *
gst_video_dac_wishes_get (GstVideoDacWishes *self)
{
  g_autoptr (GstCaps) kept = NULL;
  GstCaps *caps = ask (self, &kept);
  const GValue *standard = kept
      ? gst_structure_get_value (gst_caps_get_structure (kept, 0), "standard")
      : NULL;

  if (standard)
    gst_caps_set_value (caps, "standard", standard);
  return caps;
}

GstCaps *
gst_video_dac_wishes_get_for_dac (GstVideoDacWishes *self)
{
  GstCaps *caps = ask (self, NULL);

  for (guint i = 0; i < gst_caps_get_size (caps); i++)
    gst_structure_remove_field (gst_caps_get_structure (caps, i), "standard");
  return caps;
}

int
gst_video_dac_wishes_family (const GstCaps *caps)
{
  const char *nick = gst_video_dac_caps_first_string (caps, "standard");
  const int standard =
      nick ? vdac_enum_value (vdac_standard_get_type (), nick) : -1;

  return standard > 0 && standard < VDAC_STANDARD_FIRST_RASTER
      ? standard
      : VDAC_STANDARD_AUTO;
}

/* A peer that names a family is sent that name, if the raster is of it. */
static GstCaps *
name_family (GstVideoDacWishes *self, GstCaps *caps)
{
  g_autoptr (GstCaps) asked = ask (self, NULL);
  const VdacSettings settings = { .standard =
                                      gst_video_dac_wishes_family (asked) };
  const char *nick = gst_video_dac_caps_first_string (caps, "standard");
  g_autoptr (GArray) members = vdac_choice_list_all_rasters (&settings, NULL);
  GstCaps *result = gst_caps_copy (caps);

  for (guint i = 0; settings.standard && i < members->len; i++) {
    if (g_strcmp0 (nick, g_array_index (members, VdacRaster, i).nick) == 0)
      gst_caps_set_simple (result, "standard", G_TYPE_STRING,
          vdac_enum_nick (vdac_standard_get_type (), settings.standard), NULL);
  }
  return result;
}

static void
report_refusal (
    GstVideoDacWishes *self, GstPad *pad, GstCaps *caps, const GstCaps *kept)
{
  g_autoptr (GstElement) sink = gst_pad_get_parent_element (pad);
  g_autoptr (GError) error = NULL;

  g_mutex_lock (&self->lock);
  const gboolean is_new = gst_caps_replace (&self->refused, caps);
  g_mutex_unlock (&self->lock);
  if (!is_new || !sink)
    return;

  GstVideoDacWaveform ours, theirs;
  gst_video_dac_waveform_from_caps (&ours, caps);
  if (kept && gst_video_dac_waveform_from_caps (&theirs, kept)) {
    vdac_fail (&error, VDAC_ERROR_SETTINGS,
        "The sample rate would change from %.6g MHz to %.6g MHz, and what "
        "follows the waveform pad keeps to one rate, as a WAV file must. Stop "
        "the pipeline to change standard, modeline or oversample.",
        theirs.rate / 1e6, ours.rate / 1e6);
  } else {
    g_autoptr (GstCaps) asked = gst_pad_peer_query_caps (pad, NULL);
    g_autofree char *text = gst_caps_to_string (asked);
    vdac_fail (&error, VDAC_ERROR_SETTINGS,
        "The properties give standard=%s on variant=%s at %.6g MHz, but what "
        "follows the waveform pad takes only %.400s. Make them agree.",
        ours.standard, ours.variant, ours.rate / 1e6, text);
  }
  gst_video_dac_post_error (sink, error);
}

static gboolean
has_same_rate (const GstCaps *a, const GstCaps *b)
{
  GstVideoDacWaveform x, y;

  return gst_video_dac_waveform_from_caps (&x, a) &&
      gst_video_dac_waveform_from_caps (&y, b) && x.rate == y.rate;
}

static GstCaps *
caps_for_peer (
    GstVideoDacWishes *self, GstPad *pad, GstPad *peer, GstCaps *caps)
{
  g_autoptr (GstCaps) named = name_family (self, caps);
  const gboolean begins = !gst_pad_has_current_caps (peer);

  g_mutex_lock (&self->lock);
  if (begins || !self->first)
    gst_caps_replace (&self->first, named);
  g_autoptr (GstCaps) first = gst_caps_ref (self->first);
  g_mutex_unlock (&self->lock);

  return gst_video_dac_waveform_caps_for_peer (pad, first, named);
}

/* The pad's own caps are already the new ones here, so a peer that keeps to its
 * caps is served by sending none. */
static GstPadProbeReturn
adapt_caps (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstVideoDacWishes *self = data;
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (info);
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  g_autoptr (GstCaps) kept = NULL;
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS || !peer)
    return GST_PAD_PROBE_OK;

  gst_event_parse_caps (event, &caps);
  gst_caps_unref (ask (self, &kept));
  if (kept && has_same_rate (kept, caps))
    return GST_PAD_PROBE_DROP;

  g_autoptr (GstCaps) sent = caps_for_peer (self, pad, peer, caps);
  if (!gst_pad_query_accept_caps (peer, sent) && !GST_PAD_IS_FLUSHING (peer))
    report_refusal (self, pad, caps, kept);
  GST_PAD_PROBE_INFO_DATA (info) = gst_event_new_caps (sent);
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

void
gst_video_dac_wishes_set_pad (GstVideoDacWishes *self, GstPad *pad)
{
  if (pad) {
    gst_pad_add_probe (
        pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, adapt_caps, self, NULL);
    gst_pad_add_probe (pad,
        GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
        accept_any_caps, NULL, NULL);
  }

  g_mutex_lock (&self->lock);
  g_autoptr (GstPad) old = self->pad;
  self->pad = pad ? gst_object_ref (pad) : NULL;
  g_mutex_unlock (&self->lock);
}

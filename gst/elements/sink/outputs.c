/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/sink/outputs.h"

#include "elements/sink/downstream.h"

#define WAVEFORM GST_VIDEO_DAC_BRANCH_WAVEFORM
#define SCOPE GST_VIDEO_DAC_BRANCH_SCOPE

#define HOLD_LOCK(self) \
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&(self)->lock)

static GstVideoDacBranchId
branch_of (GstPadTemplate *templ)
{
  return g_str_equal (templ->name_template, "scope") ? SCOPE : WAVEFORM;
}

/* Once a pad is linked, the fakesink must never hold up the sinks after it. */
void
gst_video_dac_outputs_set_sync (GstVideoDacOutputs *self, gboolean sync)
{
  HOLD_LOCK (self);

  g_atomic_int_set (&self->sync, sync);
  g_object_set (self->clock_sink, "sync", sync && !self->linked, "async",
      !self->linked, NULL);
}

static void
set_linked (GstVideoDacOutputs *self, GstPad *pad, gboolean linked)
{
  HOLD_LOCK (self);

  self->linked = gst_video_dac_branches_set_linked (self->branches,
      branch_of (GST_PAD_PAD_TEMPLATE (pad)), linked ? pad : NULL);
  gst_video_dac_outputs_set_sync (self, self->sync);
}

/* autovideosink and its like take any caps until they have chosen a child. */
static gboolean
wants_video (GstPad *peer)
{
  g_autoptr (GstElement) element = gst_pad_get_parent_element (peer);
  g_autoptr (GstCaps) caps = gst_pad_query_caps (peer, NULL);
  g_autoptr (GstCaps) audio = gst_caps_new_empty_simple ("audio/x-raw");
  g_autoptr (GstCaps) video = gst_caps_new_empty_simple ("video/x-raw");
  const char *klass = element
      ? gst_element_get_metadata (element, GST_ELEMENT_METADATA_KLASS)
      : NULL;

  return (klass && strstr (klass, "Sink/Video")) ||
      (gst_caps_can_intersect (caps, video) &&
          !gst_caps_can_intersect (caps, audio));
}

/* A link to an element that takes any caps gets the waveform pad, before what
 * lies beyond is known. If that wants video, the link moves to the scope pad.
 * FALSE if it must, and cannot. */
static gboolean
move_link_to_scope (GstVideoDacOutputs *self)
{
  HOLD_LOCK (self);
  GstPad *pad = self->pads[WAVEFORM];
  g_autoptr (GstPad) peer = pad ? gst_pad_get_peer (pad) : NULL;

  if (!peer || !wants_video (peer))
    return TRUE;
  if (!self->undecided || self->pads[SCOPE])
    return FALSE;

  gst_video_dac_outputs_release (self, pad);
  g_autoptr (GstPad) scope =
      gst_element_request_pad_simple (self->bin, "scope");
  return gst_pad_link_full (scope, peer, GST_PAD_LINK_CHECK_NOTHING) ==
      GST_PAD_LINK_OK;
}

/* Lets `videodacsink ! queue ! videoconvert` link. A muxer that takes raw video
 * and audio must still pick the waveform, so these are formats that none has.
 */
static GstPadProbeReturn
offer_video_too (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const GstVideoDacOutputs *self = data;
  GstCaps *filter, *result;

  if (GST_QUERY_TYPE (info->data) != GST_QUERY_CAPS ||
      gst_pad_is_active (pad) || !self->undecided)
    return GST_PAD_PROBE_OK;
  gst_query_parse_caps (info->data, &filter);
  gst_query_parse_caps_result (info->data, &result);

  g_autoptr (GstCaps) video =
      gst_caps_from_string ("video/x-raw, format = { BGRx, RGBA, NV12 }");
  g_autoptr (GstCaps) both = gst_caps_merge (gst_caps_ref (result),
      gst_caps_intersect (video, filter ? filter : video));
  gst_query_set_caps_result (info->data, both);
  return GST_PAD_PROBE_OK;
}

static void
on_linked (GstPad *pad, GstPad *peer, GstVideoDacOutputs *self)
{
  set_linked (self, pad, TRUE);
  if (self->undecided)
    move_link_to_scope (self);
}

static void
on_unlinked (GstPad *pad, GstPad *peer, GstVideoDacOutputs *self)
{
  set_linked (self, pad, FALSE);
}

/* The pad is granted even so: a refusal would show only as a failed link. */
static gboolean
check_scope (GstVideoDacOutputs *self)
{
  if (self->scope || !self->pads[SCOPE])
    return TRUE;
  GST_ELEMENT_ERROR (self->bin, CORE, MISSING_PLUGIN,
      ("The scope pad needs Cairo, and the plugin was built without it. Build "
       "it with -Dscope=enabled, or use the waveform pad."),
      (NULL));
  return FALSE;
}

gboolean
gst_video_dac_outputs_start (GstVideoDacOutputs *self)
{
  if (move_link_to_scope (self))
    return check_scope (self);
  GST_ELEMENT_ERROR (self->bin, CORE, NEGOTIATION,
      ("The waveform pad gives samples, but what follows it takes video. For "
       "pictures, use the one scope pad: videodacsink name=d d.scope ! "
       "videoconvert ! autovideosink"),
      (NULL));
  return FALSE;
}

GstPad *
gst_video_dac_outputs_request (
    GstVideoDacOutputs *self, GstPadTemplate *templ, const char *name)
{
  HOLD_LOCK (self);

  if (branch_of (templ) == WAVEFORM)
    move_link_to_scope (self);
  /* A second link that names no pad asks for the first template again. */
  if (!name && self->undecided && self->pads[WAVEFORM] &&
      gst_pad_is_linked (self->pads[WAVEFORM]))
    templ = gst_element_get_pad_template (self->bin, "scope");

  const GstVideoDacBranchId id = branch_of (templ);
  if (self->pads[id])
    return NULL;

  GstPad *pad = self->pads[id] =
      gst_ghost_pad_new_no_target_from_template (templ->name_template, templ);
  g_signal_connect (pad, "linked", G_CALLBACK (on_linked), self);
  g_signal_connect (pad, "unlinked", G_CALLBACK (on_unlinked), self);
  if (id == WAVEFORM) {
    self->undecided = name == NULL;
    gst_video_dac_fitter_set_waveform_pad (self->fitter, pad);
    gst_pad_add_probe (pad,
        GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PULL,
        offer_video_too, self, NULL);
  }
  gst_element_add_pad (self->bin, pad);
  if (id == WAVEFORM || self->scope)
    gst_video_dac_branches_set_target (self->branches, id, pad);
  else if (gst_pad_is_active (pad))
    check_scope (self);
  return pad;
}

/* The pad is not deactivated: that would wait for a peer held in preroll. */
void
gst_video_dac_outputs_release (GstVideoDacOutputs *self, GstPad *pad)
{
  HOLD_LOCK (self);
  const GstVideoDacBranchId id = branch_of (GST_PAD_PAD_TEMPLATE (pad));

  g_signal_handlers_disconnect_by_data (pad, self);
  set_linked (self, pad, FALSE);
  if (id == WAVEFORM)
    gst_video_dac_fitter_set_waveform_pad (self->fitter, NULL);
  gst_video_dac_branches_set_target (self->branches, id, NULL);
  self->pads[id] = NULL;
  gst_element_remove_pad (self->bin, pad);
}

static gboolean
ask_position (GstElement *bin, GstPad *pad, gpointer query)
{
  GstFormat format;
  gint64 position;

  gst_query_parse_position (query, &format, &position);
  gst_video_dac_downstream_position (pad, format, &position);
  gst_query_set_position (query, format, position);
  return TRUE;
}

gboolean
gst_video_dac_outputs_query_position (GstVideoDacOutputs *self, GstQuery *query)
{
  GstFormat format;
  gint64 position;

  gst_query_parse_position (query, &format, NULL);
  if (format == GST_FORMAT_TIME)
    gst_element_foreach_src_pad (self->bin, ask_position, query);
  gst_query_parse_position (query, NULL, &position);
  return position >= 0;
}

/* To the application this is a video sink, whose DEFAULT units are frames and
 * not videodac's samples. */
static GstPadProbeReturn
ask_before_dac (GstPad *pad, GstPadProbeInfo *info, gpointer dac_sinkpad)
{
  if (GST_QUERY_TYPE (info->data) == GST_QUERY_LATENCY)
    return GST_PAD_PROBE_OK;
  return gst_pad_peer_query (dac_sinkpad, info->data) ? GST_PAD_PROBE_HANDLED
                                                      : GST_PAD_PROBE_DROP;
}

void
gst_video_dac_outputs_init (GstVideoDacOutputs *self, GstBin *bin,
    GstElement *dac, GstElement *scope, GstVideoDacFitter *fitter)
{
  *self = (GstVideoDacOutputs){
    .bin = GST_ELEMENT (bin),
    .scope = scope,
    .fitter = fitter,
    .clock_sink = gst_element_factory_make_full (
        "fakesink", "name", "clock", "enable-last-sample", FALSE, NULL),
  };
  g_rec_mutex_init (&self->lock);
  self->branches =
      gst_video_dac_branches_new (bin, dac, scope, self->clock_sink);
  gst_pad_add_probe (self->clock_sink->sinkpads->data,
      GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PUSH,
      ask_before_dac, dac->sinkpads->data, NULL);
  gst_video_dac_outputs_set_sync (self, TRUE);
}

void
gst_video_dac_outputs_clear (GstVideoDacOutputs *self)
{
  gst_video_dac_branches_free (self->branches);
  g_rec_mutex_clear (&self->lock);
}

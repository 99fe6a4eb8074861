/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodac
 * @title: videodac
 *
 * A timing generator, a video DAC and its analog stage. It takes raw video that
 * fits a raster, and puts out the chip's three outputs as audio samples, one
 * whole frame to a buffer. If downstream asks for
 * `application/x-videodac-pins`, it puts out the chip's inputs instead.
 * videodacsink is the same for video of any size and rate.
 *
 * Whenever the `info` property changes, its structure is posted as an element
 * message named `videodac`, with these fields:
 *
 * * `variant`, `standard`, `input-mode`, `range`, `code-mapping`, `dac-mode`,
 *   `sync-on`, `sync-type`, `model`, `unit`: nicks, never `auto`.
 * * `width`, `height`, `pixels-per-line`, `lines` (int), `interlaced`.
 * * `frame-rate`, `line-rate`, `pixel-rate`, `clock-rate`, `sample-rate`: Hz.
 * * `delay`: the chip's pipeline delay, in clocks.
 * * `m1`, `m2`: `low`, `high`, `delayed-sync` or `inverted-delayed-sync`.
 * * `r-fs`, `load`: ohms. `v-ref`: volts. `power`: watts.
 * * `lsb`, and for each of `gy-`, `bpb-` and `rpr-`: `blanking`, `black`,
 *   `white`, `zero-scale`, `full-scale`, `sync-low`, `sync-high`, in `unit`.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc num-buffers=2 ! videodac variant=ths8133b \
 *     standard=576i ! wavenc ! filesink location=576i.wav
 * ]|
 */

#include "common/error.h"
#include "elements/dac/daccaps.h"
#include "elements/dac/dacinfo.h"
#include "elements/dac/dacinput.h"
#include "elements/dac/dacstamps.h"
#include "elements/dacproperties.h"
#include "elements/elements.h"
#include "elements/inlet.h"
#include "elements/latency.h"
#include "elements/outlet.h"
#include "elements/report.h"
#include "elements/samplepool.h"
#include "elements/waveform.h"

GST_DEBUG_CATEGORY_STATIC (video_dac_debug);
#define GST_CAT_DEFAULT video_dac_debug

/* How long new settings wait for upstream to send video that fits them: a
 * little more than a queue holds. */
#define MAX_WAITING_BUFFERS 256

enum
{
  PROP_INFO = GST_VIDEO_DAC_FIRST_FREE_PROPERTY
};

struct _GstVideoDac
{
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  GstVideoDacOutlet outlet;

  /* Under the object lock. */
  VdacSettings settings;
  GstClockTime latency;

  /* The streaming thread's. */
  VdacPlan plan;
  VdacRenderer *renderer;
  GstBufferPool *pool;
  guint sample_bytes;
  guint n_waiting_buffers;
  GstBuffer *first_field; /* waiting for its second */
  GstSegment segment;
  GstVideoDacStamps stamps;
};

G_DEFINE_TYPE (GstVideoDac, gst_video_dac, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE (
    videodac, "videodac", GST_RANK_NONE, gst_video_dac_get_type ());

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_VIDEO_DAC_VIDEO_CAPS));

static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src",
    GST_PAD_SRC, GST_PAD_ALWAYS,
    GST_STATIC_CAPS (GST_VIDEO_DAC_WAVEFORM_CAPS "; " GST_VIDEO_DAC_PINS_CAPS));

static void
copy_settings (GstVideoDac *self, VdacSettings *settings)
{
  GST_OBJECT_LOCK (self);
  vdac_settings_copy (&self->settings, settings);
  GST_OBJECT_UNLOCK (self);
}

/* The video that fits, among @filter, which may be NULL. */
static GstCaps *
fitting_caps (GstVideoDac *self, GstCaps *filter)
{
  g_auto (VdacSettings) settings;

  copy_settings (self, &settings);
  g_autoptr (GstCaps) downstream =
      gst_video_dac_waveform_peer_caps (self->srcpad);
  g_autoptr (GstCaps) offer = gst_video_dac_caps_offer (&settings, downstream);
  g_autoptr (GstCaps) formats = gst_pad_get_pad_template_caps (self->sinkpad);

  if (filter)
    gst_caps_take (&offer,
        gst_caps_intersect_full (filter, offer, GST_CAPS_INTERSECT_FIRST));
  return gst_caps_intersect_full (offer, formats, GST_CAPS_INTERSECT_FIRST);
}

/* Video that does not fit is let through to the caps event, where the error can
 * say why. A failed link or query could only say "not negotiated". */
static GstCaps *
query_sink_caps (GstVideoDac *self, GstCaps *filter)
{
  GST_OBJECT_LOCK (self);
  const gboolean stopped = GST_STATE (self) == GST_STATE_NULL;
  GST_OBJECT_UNLOCK (self);

  if (!stopped || gst_pad_is_linked (self->sinkpad)) {
    g_autoptr (GstCaps) caps = fitting_caps (self, filter);
    if (gst_video_dac_caps_are_complete (filter) ? gst_caps_is_fixed (caps)
                                                 : !gst_caps_is_empty (caps))
      return g_steal_pointer (&caps);
  }

  g_autoptr (GstCaps) any = gst_pad_get_pad_template_caps (self->sinkpad);
  return filter
      ? gst_caps_intersect_full (filter, any, GST_CAPS_INTERSECT_FIRST)
      : gst_caps_ref (any);
}

static gboolean
configure (GstVideoDac *self, const GstCaps *video, GError **error)
{
  g_auto (VdacSettings) settings;
  g_auto (GstVideoDacDeal) deal = { 0 };

  gst_pad_check_reconfigure (self->srcpad);
  copy_settings (self, &settings);
  g_autoptr (GstCaps) downstream =
      gst_video_dac_waveform_peer_caps (self->srcpad);
  if (!gst_video_dac_deal_make (&deal, &settings, video, downstream, error))
    return FALSE;

  VdacRenderer *renderer = vdac_renderer_new (
      &deal.plan, deal.output, settings.n_threads, self->renderer, error);
  if (!renderer)
    return FALSE;

  const gsize size = vdac_renderer_frame_bytes (renderer);
  if (!self->renderer || size != vdac_renderer_frame_bytes (self->renderer)) {
    gst_video_dac_sample_pool_clear (&self->pool);
    self->pool = gst_video_dac_sample_pool_new (size);
  }
  g_clear_pointer (&self->renderer, vdac_renderer_free);
  self->renderer = renderer;
  self->plan = deal.plan;
  self->sample_bytes = deal.output == VDAC_OUTPUT_PINS
      ? sizeof (guint64)
      : VDAC_N_CHANNELS * sizeof (float);
  self->n_waiting_buffers = 0;

  GST_INFO_OBJECT (self, "sending %" GST_PTR_FORMAT, deal.caps);
  gst_video_dac_outlet_warn (&self->outlet, deal.warnings);
  gst_video_dac_outlet_set_info (
      &self->outlet, gst_video_dac_info_new (&self->plan));
  gst_video_dac_latency_set (self, &self->latency,
      vdac_plan_pairs_buffers (&self->plan)
          ? vdac_raster_frame_time (&self->plan.raster, 1) / 2
          : 0);
  gst_video_dac_outlet_send_caps (&self->outlet, deal.caps);
  return TRUE;
}

static gboolean
upstream_can_refit (GstVideoDac *self, const GstCaps *video)
{
  g_autoptr (GstCaps) fitting = fitting_caps (self, NULL);

  if (gst_caps_can_intersect (fitting, video))
    return FALSE;

  g_autoptr (GstCaps) upstream = gst_pad_peer_query_caps (self->sinkpad, NULL);
  return gst_caps_can_intersect (upstream, fitting);
}

/* Applies new properties, or downstream's new wishes. */
static GstFlowReturn
reconfigure (GstVideoDac *self)
{
  g_autoptr (GstCaps) video = gst_pad_get_current_caps (self->sinkpad);
  g_autoptr (GError) error = NULL;

  if (!video) {
    vdac_fail (&error, VDAC_ERROR_FORMAT,
        "Video came without caps. Set caps on the source, or parse the data "
        "with rawvideoparse.");
    return gst_video_dac_outlet_fail (&self->outlet, error);
  }
  if (configure (self, video, &error))
    return GST_FLOW_OK;

  if (self->renderer && self->n_waiting_buffers++ < MAX_WAITING_BUFFERS &&
      upstream_can_refit (self, video)) {
    GST_DEBUG_OBJECT (self, "waiting for new caps: %s", error->message);
    gst_pad_mark_reconfigure (self->srcpad);
    return GST_FLOW_OK;
  }
  return gst_video_dac_outlet_fail (&self->outlet, error);
}

static GstFlowReturn
push_frame (GstVideoDac *self, GstBuffer *first, GstBuffer *second)
{
  const gsize size = vdac_renderer_frame_bytes (self->renderer);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstBuffer) out = NULL;

  if (!self->pool ||
      gst_buffer_pool_acquire_buffer (self->pool, &out, NULL) != GST_FLOW_OK) {
    vdac_fail (&error, VDAC_ERROR_LIMIT,
        "There is not enough memory for another frame of %u MiB. Lower "
        "oversample, or use a smaller raster.",
        (guint) (size >> 20));
    return gst_video_dac_outlet_fail (&self->outlet, error);
  }
  if (!gst_video_dac_input_render (
          self->renderer, &self->plan.video, first, second, out, &error))
    return gst_video_dac_outlet_fail (&self->outlet, error);

  gst_video_dac_stamps_apply (&self->stamps, &self->plan.raster, &self->segment,
      first, out, size / self->sample_bytes);
  return gst_pad_push (self->srcpad, g_steal_pointer (&out));
}

/* A field whose partner will not come makes a frame by itself. */
static GstFlowReturn
drain (GstVideoDac *self)
{
  g_autoptr (GstBuffer) field = g_steal_pointer (&self->first_field);

  return field ? push_frame (self, field, field) : GST_FLOW_OK;
}

static GstFlowReturn
gst_video_dac_chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstVideoDac *self = GST_VIDEO_DAC (parent);
  g_autoptr (GstBuffer) buffer = input;

  if (self->first_field &&
      gst_video_dac_input_closes_frame (
          &self->plan.video, self->first_field, buffer)) {
    g_autoptr (GstBuffer) first = g_steal_pointer (&self->first_field);
    return push_frame (self, first, buffer);
  }

  GstFlowReturn flow = drain (self);
  if (flow == GST_FLOW_OK &&
      (!self->renderer || gst_pad_needs_reconfigure (self->srcpad)))
    flow = reconfigure (self);
  if (flow != GST_FLOW_OK)
    return flow;

  if (vdac_plan_pairs_buffers (&self->plan) &&
      gst_video_dac_input_opens_frame (&self->plan.video, buffer)) {
    self->first_field = g_steal_pointer (&buffer);
    return GST_FLOW_OK;
  }
  return push_frame (self, buffer, buffer);
}

static gboolean
set_video_caps (GstVideoDac *self, GstEvent *event)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->sinkpad);
  g_autoptr (GError) error = NULL;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  if (self->renderer && current && gst_caps_is_equal (current, caps))
    return TRUE;

  drain (self);
  if (configure (self, caps, &error))
    return TRUE;
  g_clear_pointer (&self->renderer, vdac_renderer_free);
  gst_video_dac_outlet_fail (&self->outlet, error);
  return FALSE;
}

static void
reset_stream (GstVideoDac *self)
{
  gst_video_dac_forget_error (self);
  gst_clear_buffer (&self->first_field);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  self->stamps = (GstVideoDacStamps){ 0 };
  if (self->renderer)
    vdac_renderer_reset (self->renderer);
}

static GstEvent *
set_segment (GstVideoDac *self, GstEvent *event)
{
  GstSegment segment;

  event = gst_video_dac_inlet_time_segment (event, &segment);
  if (!gst_segment_is_equal (&segment, &self->segment)) {
    drain (self);
    gst_video_dac_stamps_restart (&self->stamps);
  }
  self->segment = segment;
  return event;
}

static gboolean
gst_video_dac_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstVideoDac *self = GST_VIDEO_DAC (parent);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS: {
      const gboolean set = set_video_caps (self, event);
      gst_event_unref (event);
      return set;
    }
    case GST_EVENT_SEGMENT:
      event = set_segment (self, event);
      break;
    case GST_EVENT_GAP:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
      drain (self);
      break;
    case GST_EVENT_FLUSH_STOP:
      reset_stream (self);
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
gst_video_dac_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_CAPS: {
      GstCaps *filter;
      gst_query_parse_caps (query, &filter);
      g_autoptr (GstCaps) caps =
          query_sink_caps (GST_VIDEO_DAC (parent), filter);
      gst_query_set_caps_result (query, caps);
      return TRUE;
    }
    case GST_QUERY_ALLOCATION:
      gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
      gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

static gboolean
gst_video_dac_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  /* Upstream must not drop frames for being late. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_QOS) {
    gst_event_unref (event);
    return TRUE;
  }
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
gst_video_dac_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  return gst_video_dac_latency_query (
      pad, parent, query, &GST_VIDEO_DAC (parent)->latency);
}

static GstStateChangeReturn
gst_video_dac_change_state (GstElement *element, GstStateChange transition)
{
  GstVideoDac *self = GST_VIDEO_DAC (element);

  /* Not when stopping: `info` stays readable after the stream. */
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    gst_video_dac_outlet_reset (&self->outlet);

  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_video_dac_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    g_clear_pointer (&self->renderer, vdac_renderer_free);
    gst_video_dac_sample_pool_clear (&self->pool);
    reset_stream (self);
  }
  return result;
}

static void
gst_video_dac_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstVideoDac *self = GST_VIDEO_DAC (object);

  GST_OBJECT_LOCK (self);
  const VdacSettings before = self->settings;
  const gboolean known =
      gst_video_dac_properties_set (&self->settings, id, value);
  const gboolean refit = G_VALUE_HOLDS_STRING (value) ||
      before.standard != self->settings.standard ||
      before.variant != self->settings.variant ||
      before.input_mode != self->settings.input_mode;
  GST_OBJECT_UNLOCK (self);

  if (!known)
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  gst_pad_mark_reconfigure (self->srcpad);
  if (refit)
    gst_pad_push_event (self->sinkpad, gst_event_new_reconfigure ());
}

static void
gst_video_dac_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstVideoDac *self = GST_VIDEO_DAC (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_INFO)
    g_value_set_boxed (value, self->outlet.info);
  else if (!gst_video_dac_properties_get (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_dac_finalize (GObject *object)
{
  GstVideoDac *self = GST_VIDEO_DAC (object);

  vdac_settings_clear (&self->settings);
  gst_video_dac_outlet_clear (&self->outlet);
  G_OBJECT_CLASS (gst_video_dac_parent_class)->finalize (object);
}

static void
gst_video_dac_class_init (GstVideoDacClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (video_dac_debug, "videodac", 0, "Video DAC");
  object_class->set_property = gst_video_dac_set_property;
  object_class->get_property = gst_video_dac_get_property;
  object_class->finalize = gst_video_dac_finalize;
  element_class->change_state = gst_video_dac_change_state;

  gst_video_dac_properties_install (object_class,
      GST_VIDEO_DAC_PROPERTIES_CHIP | GST_VIDEO_DAC_PROPERTIES_VIDEO);
  g_object_class_install_property (object_class, PROP_INFO,
      g_param_spec_boxed ("info", "Info",
          "What was negotiated, each channel's nominal levels, the mode pins "
          "and the delay; also posted on the bus when it changes",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "Video DAC",
      "Converter/Video/Audio",
      "Turns video that fits a raster into the analog signal of a video DAC",
      GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_dac_init (GstVideoDac *self)
{
  gst_video_dac_properties_init (&self->settings);
  reset_stream (self);

  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_video_dac_chain);
  gst_pad_set_event_function (self->sinkpad, gst_video_dac_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_video_dac_sink_query);
  GST_PAD_SET_ACCEPT_INTERSECT (self->sinkpad);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->sinkpad);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_event_function (self->srcpad, gst_video_dac_src_event);
  gst_pad_set_query_function (self->srcpad, gst_video_dac_src_query);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
  gst_video_dac_outlet_init (&self->outlet, self, self->srcpad);
}

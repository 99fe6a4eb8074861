/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodac
 * @title: videodac
 *
 * A timing generator, a video DAC and its analog stage. It takes raw video that
 * fits a raster, and puts out the chip's three outputs and any sync wires as
 * audio samples, one whole frame to a buffer. If downstream asks for
 * `application/x-videodac-pins`, it puts out the chip's inputs instead.
 * videodacsink is the same for video of any size and rate.
 *
 * Whenever the `info` property changes, its structure is posted as an element
 * message named `videodac`, with these fields:
 *
 * * `variant`, `standard`, `input-mode`, `range`, `code-mapping`, `dac-mode`,
 *   `sync-on`, `sync-type`, `model`, `unit`, `kernels`: nicks, never `auto`.
 * * `width`, `height`, `pixels-per-line`, `lines` (int), `interlaced`.
 * * `frame-rate`, `line-rate`, `pixel-rate`, `clock-rate`, `sample-rate`: Hz.
 * * `delay`: the chip's pipeline delay, in clocks.
 * * `m1`, `m2`: `low`, `high`, `delayed-sync` or `inverted-delayed-sync`.
 * * `r-fs`, `load`: ohms. `v-ref`: volts. `power`: watts.
 * * `lsb`, and for each of `gy-`, `bpb-` and `rpr-`: `blanking`, `black`,
 *   `white`, `zero-scale`, `full-scale`, `sync-low`, `sync-high`, in `unit`.
 * * `bits` (int). `source-resistance`: ohms. `analog-supply-current`,
 *   `digital-supply-current`: amperes.
 * * On a ladder, in place of `r-fs` and `v-ref`: `white`, in `unit`; `inl` and
 *   `dnl`, in LSB.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc num-buffers=2 ! videodac variant=ths8133b \
 *     standard=576i ! wavenc ! filesink location=576i.wav
 * ]|
 */

#include "elements/base/gstvideodacgenerator.h"
#include "elements/dac/daccaps.h"
#include "elements/dacproperties.h"
#include "elements/elements.h"
#include "elements/peerhints.h"
#include "render/buffers.h"
#include "render/info.h"

GST_DEBUG_CATEGORY_STATIC (video_dac_debug);
#define GST_CAT_DEFAULT video_dac_debug
#define PARENT_CLASS GST_VIDEO_DAC_FILTER_CLASS (gst_video_dac_parent_class)

/* How long new settings wait for upstream to send video that fits them: a
 * little more than a queue holds. */
#define MAX_WAITING_BUFFERS 256

G_DECLARE_FINAL_TYPE (
    GstVideoDac, gst_video_dac, GST, VIDEO_DAC, GstVideoDacGenerator)

struct _GstVideoDac
{
  GstVideoDacGenerator parent;

  /* The streaming thread's. */
  VdacPlan plan;
  VdacRenderer *renderer;
  guint64 frame_samples;
  gboolean has_new_rate; /* of frames */
  guint n_waiting_buffers;
  GstBuffer *first_field; /* waiting for its second */
};

G_DEFINE_TYPE (GstVideoDac, gst_video_dac, GST_TYPE_VIDEO_DAC_GENERATOR)
GST_ELEMENT_REGISTER_DEFINE (
    videodac, "videodac", GST_RANK_NONE, gst_video_dac_get_type ());

/* The video that fits, among @wanted, which may be NULL. */
static GstCaps *
fitting_caps (GstVideoDacFilter *filter, GstCaps *wanted)
{
  g_auto (VdacSettings) settings;

  gst_video_dac_filter_copy_settings (filter, &settings);
  g_autoptr (GstCaps) downstream =
      gst_video_dac_waveform_peer_caps (filter->srcpad);
  g_autoptr (GstCaps) offer = gst_video_dac_caps_offer (&settings, downstream);
  g_autoptr (GstCaps) formats = gst_pad_get_pad_template_caps (filter->sinkpad);

  if (wanted)
    gst_caps_take (&offer,
        gst_caps_intersect_full (wanted, offer, GST_CAPS_INTERSECT_FIRST));
  return gst_caps_intersect_full (offer, formats, GST_CAPS_INTERSECT_FIRST);
}

static GstCaps *
gst_video_dac_get_caps (GstVideoDacFilter *filter, GstCaps *wanted)
{
  GST_OBJECT_LOCK (filter);
  const gboolean stopped = GST_STATE (filter) == GST_STATE_NULL;
  GST_OBJECT_UNLOCK (filter);

  if (stopped && !gst_pad_is_linked (filter->sinkpad))
    return gst_caps_new_empty ();

  g_autoptr (GstCaps) caps =
      gst_caps_make_writable (fitting_caps (filter, wanted));
  vdac_video_caps_sort_formats (caps);
  return vdac_video_caps_are_complete (wanted) && !gst_caps_is_fixed (caps)
      ? gst_caps_new_empty ()
      : g_steal_pointer (&caps);
}

static gboolean
gst_video_dac_set_caps (
    GstVideoDacFilter *filter, GstCaps *video, GError **error)
{
  GstVideoDac *self = GST_VIDEO_DAC (filter);
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_auto (VdacSettings) settings;
  GstVideoDacWaveform output;
  VdacPlan plan;

  gst_pad_check_reconfigure (filter->srcpad);
  gst_video_dac_filter_copy_settings (self, &settings);
  g_autoptr (GstCaps) downstream =
      gst_video_dac_waveform_peer_caps (filter->srcpad);
  if (!gst_video_dac_caps_negotiate (
          &settings, video, downstream, &plan, &output, warnings, error))
    return FALSE;

  VdacRenderer *renderer = vdac_renderer_new (&plan,
      output.is_pins ? VDAC_OUTPUT_PINS : VDAC_OUTPUT_WAVEFORM,
      settings.n_threads, self->renderer, error);
  if (!renderer)
    return FALSE;

  const GstClockTime period = vdac_raster_frame_time (&plan.raster, 1);
  self->has_new_rate |= self->renderer &&
      period != vdac_raster_frame_time (&self->plan.raster, 1);
  g_clear_pointer (&self->renderer, vdac_renderer_free);
  self->renderer = renderer;
  self->plan = plan;
  self->frame_samples = vdac_renderer_frame_bytes (renderer) /
      (output.is_pins ? sizeof (guint64) : output.channels * sizeof (float));
  self->n_waiting_buffers = 0;

  GST_INFO_OBJECT (self, "%s on %s", plan.raster.nick, plan.chip->nick);
  gst_video_dac_generator_announce (
      self, warnings, vdac_plan_info_new (&self->plan));
  gst_video_dac_filter_set_latency (
      self, vdac_plan_pairs_buffers (&plan) ? period / 2 : 0);
  gst_video_dac_generator_send_caps (self, &output);
  return TRUE;
}

static gboolean
upstream_can_refit (GstVideoDacFilter *filter, const GstCaps *video)
{
  g_autoptr (GstCaps) fitting = fitting_caps (filter, NULL);

  if (gst_caps_can_intersect (fitting, video))
    return FALSE;

  g_autoptr (GstCaps) upstream =
      gst_pad_peer_query_caps (filter->sinkpad, NULL);
  return gst_caps_can_intersect (upstream, fitting);
}

/* Applies new properties, or downstream's new caps. */
static GstFlowReturn
reconfigure (GstVideoDacFilter *filter)
{
  g_autoptr (GstCaps) video = gst_pad_get_current_caps (filter->sinkpad);
  g_autoptr (GError) error = NULL;

  if (gst_video_dac_set_caps (filter, video, &error))
    return GST_FLOW_OK;
  if (GST_VIDEO_DAC (filter)->n_waiting_buffers++ >= MAX_WAITING_BUFFERS ||
      !upstream_can_refit (filter, video))
    return gst_video_dac_filter_fail (filter, error);

  GST_DEBUG_OBJECT (filter, "waiting for new caps: %s", error->message);
  gst_pad_mark_reconfigure (filter->srcpad);
  return GST_FLOW_OK;
}

/* Frames keep to the raster's period, and skip whole ones over a gap. */
static void
follow_time (GstVideoDac *self, GstBuffer *input)
{
  GstVideoDacGenerator *generator = &self->parent;
  const GstClockTime pts = GST_BUFFER_PTS (input);
  const gboolean stamped = GST_CLOCK_TIME_IS_VALID (pts);

  if (stamped &&
      (GST_BUFFER_IS_DISCONT (input) || generator->parent.segment.rate < 0))
    generator->is_running = FALSE;
  if (!generator->is_running || self->has_new_rate)
    gst_video_dac_generator_set_time (self, pts);
  self->has_new_rate = FALSE;

  /* A frame that starts a field late stays put. */
  const GstClockTime next = gst_video_dac_generator_next_time (self);
  const GstClockTime period = vdac_raster_frame_time (&self->plan.raster, 1);
  if (stamped && pts >= next + period - period / 4) {
    generator->n_samples +=
        (pts - next + period / 4) / period * self->frame_samples;
    generator->is_running = FALSE;
  }
}

static GstFlowReturn
push_frame (GstVideoDac *self, GstBuffer *first, GstBuffer *second)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstBuffer) out = gst_video_dac_filter_alloc (
      self, vdac_renderer_frame_bytes (self->renderer), &error);

  if (!out ||
      !vdac_render_buffers (
          self->renderer, &self->plan.video, first, second, out, &error))
    return gst_video_dac_filter_fail (self, error);
  follow_time (self, first);
  return gst_video_dac_generator_push (
      self, g_steal_pointer (&out), self->frame_samples);
}

/* A field whose partner will not come makes a frame by itself. */
static GstFlowReturn
push_lone_field (GstVideoDac *self)
{
  g_autoptr (GstBuffer) field = g_steal_pointer (&self->first_field);

  return field ? push_frame (self, field, field) : GST_FLOW_OK;
}

static GstFlowReturn
gst_video_dac_chain (GstVideoDacFilter *filter, GstBuffer *buffer)
{
  GstVideoDac *self = GST_VIDEO_DAC (filter);

  if (self->first_field &&
      vdac_buffer_closes_frame (&self->plan.video, self->first_field, buffer)) {
    g_autoptr (GstBuffer) first = g_steal_pointer (&self->first_field);
    return push_frame (self, first, buffer);
  }

  GstFlowReturn flow = push_lone_field (self);
  if (flow == GST_FLOW_OK && gst_pad_needs_reconfigure (filter->srcpad))
    flow = reconfigure (filter);
  if (flow != GST_FLOW_OK)
    return flow;

  if (vdac_plan_pairs_buffers (&self->plan) &&
      vdac_buffer_opens_frame (&self->plan.video, buffer)) {
    self->first_field = gst_buffer_ref (buffer);
    return GST_FLOW_OK;
  }
  return push_frame (self, buffer, buffer);
}

static void
gst_video_dac_drain (GstVideoDacFilter *filter, GstEventType cause)
{
  push_lone_field (GST_VIDEO_DAC (filter));
  PARENT_CLASS->drain (filter, cause);
}

static void
gst_video_dac_flush (GstVideoDacFilter *filter)
{
  GstVideoDac *self = GST_VIDEO_DAC (filter);

  gst_clear_buffer (&self->first_field);
  if (self->renderer)
    vdac_renderer_reset (self->renderer);
  PARENT_CLASS->flush (filter);
}

static void
gst_video_dac_stop (GstVideoDacFilter *filter)
{
  g_clear_pointer (&GST_VIDEO_DAC (filter)->renderer, vdac_renderer_free);
  gst_video_dac_flush (filter);
}

static gboolean
gst_video_dac_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return PARENT_CLASS->sink_query (pad, parent, query);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
  return TRUE;
}

/* Upstream must not drop frames for being late. */
static gboolean
gst_video_dac_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_QOS)
    return PARENT_CLASS->src_event (pad, parent, event);
  gst_event_unref (event);
  return TRUE;
}

/* These properties decide what video fits. */
static void
gst_video_dac_notify (GObject *object, GParamSpec *pspec)
{
  static const char *const names[] = { "variant", "standard", "modeline",
    "input-mode", NULL };

  G_OBJECT_CLASS (PARENT_CLASS)->notify (object, pspec);
  if (g_strv_contains (names, pspec->name))
    gst_pad_push_event (
        GST_VIDEO_DAC_FILTER (object)->sinkpad, gst_event_new_reconfigure ());
}

static void
gst_video_dac_class_init (GstVideoDacClass *klass)
{
  GstVideoDacFilterClass *filter_class = GST_VIDEO_DAC_FILTER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (video_dac_debug, "videodac", 0, "Video DAC");
  G_OBJECT_CLASS (klass)->notify = gst_video_dac_notify;
  filter_class->get_caps = gst_video_dac_get_caps;
  filter_class->set_caps = gst_video_dac_set_caps;
  filter_class->chain = gst_video_dac_chain;
  filter_class->drain = gst_video_dac_drain;
  filter_class->flush = gst_video_dac_flush;
  filter_class->stop = gst_video_dac_stop;
  filter_class->sink_query = gst_video_dac_sink_query;
  filter_class->src_event = gst_video_dac_src_event;

  gst_video_dac_filter_class_set_properties (filter_class,
      &gst_video_dac_properties,
      GST_VIDEO_DAC_PROPERTIES_CHIP | GST_VIDEO_DAC_PROPERTIES_VIDEO);
  gst_video_dac_filter_class_set_caps (filter_class,
      gst_caps_from_string (VDAC_VIDEO_CAPS),
      gst_caps_from_string (
          GST_VIDEO_DAC_WAVEFORM_CAPS "; " GST_VIDEO_DAC_PINS_CAPS));
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Video DAC",
      "Converter/Video/Audio",
      "Turns video that fits a raster into the analog signal of a video DAC",
      GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_dac_init (GstVideoDac *self)
{
}

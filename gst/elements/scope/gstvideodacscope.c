/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodacscope
 * @title: videodacscope
 *
 * An oscilloscope and waveform monitor. It takes an analog video signal of one
 * or three channels as audio samples, triggers on its sync, and draws it as a
 * waveform, vector, lightning, diamond or spectrum display. Without sync it
 * runs free, and says so on the screen.
 *
 * The picture's size and rate come from downstream. Where that leaves them
 * open, there is one picture of 1280x720 for each frame of the signal.
 *
 * It posts no element messages. A setting that the signal cannot honour, such
 * as a line that it does not have, gives a warning and a picture that says why.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc num-buffers=1 ! videodac standard=720p60 ! \
 *     videodacscope layout=parade ! pngenc ! filesink location=parade.png
 * ]|
 */

#include "elements/elements.h"
#include "elements/inlet.h"
#include "elements/latency.h"
#include "elements/report.h"
#include "elements/scope/scopeoutput.h"
#include "elements/scope/scopeproperties.h"
#include "elements/scope/scopetime.h"
#include "elements/waveform.h"

#include <gst/base/gstadapter.h>

GST_DEBUG_CATEGORY_STATIC (video_dac_scope_debug);
#define GST_CAT_DEFAULT video_dac_scope_debug

#define GST_TYPE_VIDEO_DAC_SCOPE (gst_video_dac_scope_get_type ())
G_DECLARE_FINAL_TYPE (
    GstVideoDacScope, gst_video_dac_scope, GST, VIDEO_DAC_SCOPE, GstElement)

struct _GstVideoDacScope
{
  GstElement parent;
  GstPad *sinkpad;

  /* Under the object lock. */
  VdacScopeSettings settings;
  GstClockTime latency;

  /* The streaming thread's. */
  VdacScopeSource source;
  VdacTrigger *trigger; /* NULL until there are caps */
  VdacScope *scope;
  GstAdapter *adapter; /* holds part of a sample, at most */
  GstVideoDacTimeline timeline;
  GstVideoDacPacer pacer;
  GstVideoDacScopeOutput output;
  GstFlowReturn flow; /* of the pictures pushed for this buffer or event */
  char *warning;      /* the last that was posted */
};

G_DEFINE_TYPE (GstVideoDacScope, gst_video_dac_scope, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE (
    videodacscope, "videodacscope", GST_RANK_NONE, GST_TYPE_VIDEO_DAC_SCOPE);

/* A picture leaves when its last frame is complete. */
static gboolean
negotiate (GstVideoDacScope *self, int fps_n, int fps_d)
{
  const GstVideoInfo *info = &self->output.info;

  self->flow =
      gst_video_dac_scope_output_negotiate (&self->output, fps_n, fps_d);
  if (self->flow != GST_FLOW_OK)
    return FALSE;

  GstClockTime latency = gst_util_uint64_scale_ceil (GST_SECOND, fps_d, fps_n);
  if (gst_video_dac_scope_output_is_paced (&self->output))
    latency +=
        gst_util_uint64_scale_ceil (GST_SECOND, info->fps_d, info->fps_n);
  gst_video_dac_latency_set (self, &self->latency, latency);
  return TRUE;
}

static void
draw (GstVideoDacScope *self, const VdacFrame *frame, gboolean is_locked)
{
  GST_OBJECT_LOCK (self);
  const VdacScopeSettings settings = self->settings;
  GST_OBJECT_UNLOCK (self);

  vdac_scope_configure (self->scope, &settings, self->output.info.width,
      self->output.info.height);
  vdac_scope_expose (self->scope, &self->source, frame, is_locked);

  const char *notice = vdac_scope_notice (self->scope);
  if (g_strcmp0 (notice, self->warning) != 0) {
    g_free (self->warning);
    self->warning = g_strdup (notice);
    if (notice)
      gst_video_dac_post_warning (self, notice);
  }
}

static void
push_due_pictures (GstVideoDacScope *self, gboolean draining)
{
  GstClockTime pts, duration;

  while (self->flow == GST_FLOW_OK &&
      gst_video_dac_pacer_next (&self->pacer, draining, &pts, &duration))
    self->flow = gst_video_dac_scope_output_push (
        &self->output, self->scope, pts, duration);
}

static void
on_frame (const VdacFrame *frame, gboolean is_locked, gpointer user_data)
{
  GstVideoDacScope *self = user_data;
  GstVideoDacScopeOutput *output = &self->output;
  const GstClockTime start =
      gst_video_dac_timeline_take_frame (&self->timeline, frame);
  int fps_n = output->signal_fps_n, fps_d = output->signal_fps_d;

  GST_LOG_OBJECT (self, "%u lines at %" GST_TIME_FORMAT ", locked %d",
      frame->n_lines, GST_TIME_ARGS (start), is_locked);
  gst_video_dac_follow_frame_rate (frame, &fps_n, &fps_d);
  if (self->flow != GST_FLOW_OK || !negotiate (self, fps_n, fps_d))
    return;
  draw (self, frame, is_locked);

  const GstClockTime duration =
      gst_util_uint64_scale (GST_SECOND, fps_d, fps_n);
  if (gst_video_dac_scope_output_is_paced (output)) {
    gst_video_dac_pacer_add (&self->pacer, output->info.fps_n,
        output->info.fps_d, start, start + duration);
    push_due_pictures (self, FALSE);
  } else {
    self->pacer = (GstVideoDacPacer){ 0 };
    self->flow =
        gst_video_dac_scope_output_push (output, self->scope, start, duration);
  }
}

/* The next sample does not follow the last: draws what the trigger holds. */
static void
break_signal (GstVideoDacScope *self)
{
  if (self->trigger)
    vdac_trigger_drain (self->trigger);
  gst_adapter_clear (self->adapter);
  gst_video_dac_timeline_restart (
      &self->timeline, gst_video_dac_timeline_end (&self->timeline));
}

/* The same, and the picture that is under way goes out too. */
static void
drain (GstVideoDacScope *self)
{
  break_signal (self);
  push_due_pictures (self, TRUE);
  self->pacer = (GstVideoDacPacer){ 0 };
}

static void
flush (GstVideoDacScope *self)
{
  gst_video_dac_forget_error (self);
  if (self->trigger)
    vdac_trigger_reset (self->trigger);
  vdac_scope_reset (self->scope);
  gst_adapter_clear (self->adapter);
  gst_video_dac_timeline_restart (&self->timeline, 0);
  self->pacer = (GstVideoDacPacer){ 0 };
  self->output.is_discont = TRUE;
}

static GstFlowReturn
gst_video_dac_scope_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (parent);
  const GstClockTime pts = GST_BUFFER_PTS (buffer);

  if (!self->trigger) {
    gst_buffer_unref (buffer);
    GST_ELEMENT_ERROR (self, CORE, NEGOTIATION,
        ("The samples came without caps, so their rate is unknown. Put "
         "wavparse or rawaudioparse before the scope."),
        (NULL));
    return GST_FLOW_NOT_NEGOTIATED;
  }

  self->flow = GST_FLOW_OK;
  if (GST_BUFFER_IS_DISCONT (buffer))
    break_signal (self);
  gst_adapter_push (self->adapter, buffer);

  const gsize sample_size = self->source.channels * sizeof (float);
  const gsize n_samples = gst_adapter_available (self->adapter) / sample_size;
  if (n_samples > 0) {
    gst_video_dac_timeline_add (&self->timeline, pts, n_samples);
    vdac_trigger_push (self->trigger,
        gst_adapter_map (self->adapter, n_samples * sample_size), n_samples);
    gst_adapter_unmap (self->adapter);
    gst_adapter_flush (self->adapter, n_samples * sample_size);
  }
  return self->flow;
}

static gboolean
set_caps (GstVideoDacScope *self, GstEvent *event)
{
  static const VdacScopeColorspace colorspaces[] = {
    [GST_VIDEO_DAC_COLORSPACE_UNKNOWN] = VDAC_SCOPE_COLORSPACE_AUTO,
    [GST_VIDEO_DAC_COLORSPACE_GBR] = VDAC_SCOPE_COLORSPACE_GBR,
    [GST_VIDEO_DAC_COLORSPACE_YPBPR] = VDAC_SCOPE_COLORSPACE_YPBPR,
  };
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->sinkpad);
  g_autoptr (GError) error = NULL;
  GstVideoDacWaveform waveform;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  if (self->trigger && current && gst_caps_is_equal (caps, current))
    return TRUE;
  if (!gst_video_dac_inlet_read_caps (self, caps, &waveform, &error)) {
    gst_video_dac_post_error_once (self, error);
    return FALSE;
  }

  break_signal (self);
  self->timeline.rate_n = waveform.rate_n;
  self->timeline.rate_d = waveform.rate_d;
  self->source = (VdacScopeSource){
    .rate_hz = (double) waveform.rate_n / (double) waveform.rate_d,
    .channels = waveform.channels,
    .unit = waveform.unit,
    .load_ohms = waveform.load_ohms,
    .line_rate_hz = waveform.line_rate_hz,
    .variant = waveform.variant,
    .standard = waveform.standard,
    .colorspace = colorspaces[waveform.colorspace],
  };
  g_clear_pointer (&self->trigger, vdac_trigger_free);
  self->trigger = vdac_trigger_new (&self->source, on_frame, self);
  return TRUE;
}

static GstEvent *
start_segment (GstVideoDacScope *self, GstEvent *event)
{
  GstSegment segment;

  drain (self);
  event = gst_video_dac_inlet_time_segment (event, &segment);
  gst_video_dac_timeline_restart (&self->timeline, segment.start);
  return event;
}

/* Downstream needs caps before a gap, even if no frame has come. */
static void
start_gap (GstVideoDacScope *self)
{
  drain (self);
  if (!self->output.pool)
    negotiate (self, GST_VIDEO_DAC_FIRST_GUESS_FPS, 1);
}

static gboolean
gst_video_dac_scope_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (parent);

  if (!GST_EVENT_IS_SERIALIZED (event))
    return gst_pad_event_default (pad, parent, event);

  self->flow = GST_FLOW_OK;
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS: {
      const gboolean accepted = set_caps (self, event);
      gst_event_unref (event);
      return accepted;
    }
    case GST_EVENT_SEGMENT:
      event = start_segment (self, event);
      break;
    case GST_EVENT_GAP:
      start_gap (self);
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
      drain (self);
      break;
    case GST_EVENT_FLUSH_STOP:
      flush (self);
      break;
    default:
      break;
  }
  return gst_video_dac_scope_output_send (&self->output, event);
}

static gboolean
gst_video_dac_scope_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_ALLOCATION:
      /* Downstream's pools are for pictures, not samples. */
      return FALSE;
    case GST_QUERY_ACCEPT_CAPS:
      return gst_video_dac_inlet_accept_audio (query);
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

/* A new size or rate downstream is nothing to upstream. */
static gboolean
gst_video_dac_scope_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_RECONFIGURE)
    return gst_pad_event_default (pad, parent, event);
  gst_event_unref (event);
  return TRUE;
}

static gboolean
gst_video_dac_scope_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  return gst_video_dac_latency_query (
      pad, parent, query, &GST_VIDEO_DAC_SCOPE (parent)->latency);
}

static void
stop (GstVideoDacScope *self)
{
  g_clear_pointer (&self->trigger, vdac_trigger_free);
  g_clear_pointer (&self->warning, g_free);
  flush (self);
  gst_video_dac_scope_output_reset (&self->output);

  GST_OBJECT_LOCK (self);
  self->latency = GST_SECOND / GST_VIDEO_DAC_FIRST_GUESS_FPS;
  GST_OBJECT_UNLOCK (self);
}

static GstStateChangeReturn
gst_video_dac_scope_change_state (GstElement *element, GstStateChange change)
{
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_video_dac_scope_parent_class)
          ->change_state (element, change);

  if (change == GST_STATE_CHANGE_PAUSED_TO_READY)
    stop (GST_VIDEO_DAC_SCOPE (element));
  return result;
}

static void
gst_video_dac_scope_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (object);

  GST_OBJECT_LOCK (self);
  if (!gst_video_dac_scope_properties_set (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_dac_scope_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (object);

  GST_OBJECT_LOCK (self);
  if (!gst_video_dac_scope_properties_get (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_dac_scope_finalize (GObject *object)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (object);

  stop (self);
  vdac_scope_free (self->scope);
  g_object_unref (self->adapter);
  gst_video_dac_timeline_clear (&self->timeline);
  G_OBJECT_CLASS (gst_video_dac_scope_parent_class)->finalize (object);
}

static void
gst_video_dac_scope_class_init (GstVideoDacScopeClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  g_autoptr (GstCaps) sink_caps = gst_video_dac_waveform_sink_caps ("{ 3, 1 }");
  g_autoptr (GstCaps) src_caps = gst_video_dac_scope_output_template_caps ();

  GST_DEBUG_CATEGORY_INIT (
      video_dac_scope_debug, "videodacscope", 0, "Waveform monitor");
  object_class->set_property = gst_video_dac_scope_set_property;
  object_class->get_property = gst_video_dac_scope_get_property;
  object_class->finalize = gst_video_dac_scope_finalize;
  element_class->change_state = gst_video_dac_scope_change_state;
  gst_video_dac_scope_properties_install (object_class);

  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink_caps));
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, src_caps));
  gst_element_class_set_static_metadata (element_class, "Waveform monitor",
      "Visualization/Analyzer/Video",
      "Draws an analog video signal as an oscilloscope and waveform monitor do",
      GST_VIDEO_DAC_AUTHOR);
}

static GstPad *
new_pad (GstVideoDacScope *self, const char *name)
{
  return gst_pad_new_from_template (
      gst_element_get_pad_template (GST_ELEMENT (self), name), name);
}

static void
gst_video_dac_scope_init (GstVideoDacScope *self)
{
  self->sinkpad = new_pad (self, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_video_dac_scope_chain);
  gst_pad_set_event_function (self->sinkpad, gst_video_dac_scope_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_video_dac_scope_sink_query);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->output.pad = new_pad (self, "src");
  gst_pad_set_event_function (self->output.pad, gst_video_dac_scope_src_event);
  gst_pad_set_query_function (self->output.pad, gst_video_dac_scope_src_query);
  gst_element_add_pad (GST_ELEMENT (self), self->output.pad);

  self->settings = vdac_scope_defaults;
  self->scope = vdac_scope_new ();
  self->adapter = gst_adapter_new ();
  gst_video_dac_timeline_init (&self->timeline);
  stop (self);
}

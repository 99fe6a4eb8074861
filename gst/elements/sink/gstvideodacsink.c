/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodacsink
 * @title: videodacsink
 *
 * A video sink that shows what a video DAC would put on its three cables. It
 * takes any raw video, picks a raster, fits the video to it and runs videodac.
 *
 * The request pad `waveform` gives the signal, and `scope` gives
 * videodacscope's picture of it. Neither needs a queue. With no pad linked, the
 * clock sets the pace; otherwise the sinks downstream do.
 *
 * A link that names no pad gets `scope` if what follows takes only video.
 *
 * It has every property of videodac under the same name, and those of
 * videodacscope as `scope-*`. It posts videodac's element message, named
 * `videodac`, whose fields are those of the `info` property: see videodac.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc num-buffers=2 ! videodacsink variant=ths8133b \
 *     standard=576i ! wavenc ! filesink location=576i.wav
 * ]|
 */

#include "config.h"

#include "elements/dacproperties.h"
#include "elements/elements.h"
#include "elements/presets.h"
#include "elements/sink/childproperties.h"
#include "elements/sink/outputs.h"
#include "elements/waveformcaps.h"
#include "plan/videocaps.h"

GST_DEBUG_CATEGORY_STATIC (video_dac_sink_debug);
#define GST_CAT_DEFAULT video_dac_sink_debug

#define SCOPE_PREFIX "scope-"

enum
{
  PROP_INFO = GST_VIDEO_DAC_FIRST_FREE_PROPERTY,
  PROP_SYNC,
  PROP_OF_FITTER,
  PROP_OF_SCOPE
};

G_DECLARE_FINAL_TYPE (
    GstVideoDacSink, gst_video_dac_sink, GST, VIDEO_DAC_SINK, GstBin)

struct _GstVideoDacSink
{
  GstBin parent;
  GstPad *sinkpad;
  GstVideoDacFitter *fitter;
  GstElement *dac;
  GstElement *scope; /* NULL in a build without Cairo */
  GstVideoDacOutputs outputs;
  gboolean lends_modeline;

  VdacSettings settings; /* under the object lock */
};

G_DEFINE_TYPE_WITH_CODE (
    GstVideoDacSink, gst_video_dac_sink, GST_TYPE_BIN,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_video_dac_preset_init);
    G_IMPLEMENT_INTERFACE (GST_TYPE_VIDEO_DIRECTION, NULL))
GST_ELEMENT_REGISTER_DEFINE (videodacsink, "videodacsink", GST_RANK_NONE,
    gst_video_dac_sink_get_type ());

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE (
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (VDAC_VIDEO_CAPS));

static GstStaticPadTemplate waveform_template =
    GST_STATIC_PAD_TEMPLATE ("waveform", GST_PAD_SRC, GST_PAD_REQUEST,
        GST_STATIC_CAPS (GST_VIDEO_DAC_WAVEFORM_CAPS));

static GstStaticPadTemplate scope_template = GST_STATIC_PAD_TEMPLATE (
    "scope", GST_PAD_SRC, GST_PAD_REQUEST, GST_STATIC_CAPS ("video/x-raw"));

static GType
scope_type (void)
{
#ifdef HAVE_CAIRO
  return gst_video_dac_scope_get_type ();
#else
  return G_TYPE_INVALID;
#endif
}

static GstPad *
gst_video_dac_sink_request_new_pad (GstElement *element, GstPadTemplate *templ,
    const char *name, const GstCaps *caps)
{
  GST_DEBUG_OBJECT (element, "the %s pad is requested", templ->name_template);
  return gst_video_dac_outputs_request (
      &GST_VIDEO_DAC_SINK (element)->outputs, templ, name);
}

static void
gst_video_dac_sink_release_pad (GstElement *element, GstPad *pad)
{
  gst_video_dac_outputs_release (&GST_VIDEO_DAC_SINK (element)->outputs, pad);
}

/* For as long as a stream lasts, the scope knows the sink's modeline, unless it
 * has one of its own. */
static void
lend_modeline (GstVideoDacSink *self, gboolean lend)
{
  g_autofree char *own = NULL, *ours = NULL;

  g_object_get (self, "modeline", &ours, "scope-modeline", &own, NULL);
  if (lend ? !own : self->lends_modeline)
    g_object_set (self->scope, "modeline", lend ? ours : NULL, NULL);
  self->lends_modeline = lend && !own;
}

static GstStateChangeReturn
gst_video_dac_sink_change_state (GstElement *element, GstStateChange transition)
{
  GstVideoDacSink *self = GST_VIDEO_DAC_SINK (element);
  const gboolean starts = transition == GST_STATE_CHANGE_READY_TO_PAUSED;

  if (starts && !gst_video_dac_outputs_start (&self->outputs))
    return GST_STATE_CHANGE_FAILURE;
  if (self->scope && (starts || transition == GST_STATE_CHANGE_PAUSED_TO_READY))
    lend_modeline (self, starts);
  return GST_ELEMENT_CLASS (gst_video_dac_sink_parent_class)
      ->change_state (element, transition);
}

static gboolean
gst_video_dac_sink_query (GstElement *element, GstQuery *query)
{
  return (GST_QUERY_TYPE (query) == GST_QUERY_POSITION &&
             gst_video_dac_outputs_query_position (
                 &GST_VIDEO_DAC_SINK (element)->outputs, query)) ||
      GST_ELEMENT_CLASS (gst_video_dac_sink_parent_class)
          ->query (element, query);
}

/* DEFAULT units are frames here, and videodac would take them for samples. */
static gboolean
gst_video_dac_sink_send_event (GstElement *element, GstEvent *event)
{
  GstFormat format = GST_FORMAT_UNDEFINED;

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    gst_event_parse_seek (event, NULL, &format, NULL, NULL, NULL, NULL, NULL);
  return format == GST_FORMAT_DEFAULT
      ? gst_pad_push_event (
            GST_VIDEO_DAC_SINK (element)->dac->sinkpads->data, event)
      : GST_ELEMENT_CLASS (gst_video_dac_sink_parent_class)
            ->send_event (element, event);
}

/* Only the waveform pad has a say in videodac's caps, and it deals with a
 * refusal itself. A serialized query would wait on a queue held in preroll. */
static GstPadProbeReturn
answer_dac (GstPad *pad, GstPadProbeInfo *info, gpointer fitter)
{
  GstQuery *query = info->data;
  GstCaps *filter;

  if (GST_QUERY_TYPE (query) != GST_QUERY_CAPS)
    return GST_QUERY_IS_SERIALIZED (query) ? GST_PAD_PROBE_DROP
                                           : GST_PAD_PROBE_OK;

  g_autoptr (GstCaps) caps = gst_video_dac_fitter_get_dac_caps (fitter);
  gst_query_parse_caps (query, &filter);
  if (filter)
    gst_caps_take (&caps,
        gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result (query, caps);
  return GST_PAD_PROBE_HANDLED;
}

/* Applications know the sink, not its children. */
static void
gst_video_dac_sink_handle_message (GstBin *bin, GstMessage *message)
{
  if (gst_message_has_name (message, "videodac")) {
    GstStructure *info =
        gst_structure_copy (gst_message_get_structure (message));

    gst_message_unref (message);
    g_object_notify (G_OBJECT (bin), "info");
    gst_element_post_message (
        GST_ELEMENT (bin), gst_message_new_element (GST_OBJECT (bin), info));
  } else {
    GST_BIN_CLASS (gst_video_dac_sink_parent_class)
        ->handle_message (bin, message);
  }
}

static void
gst_video_dac_sink_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstVideoDacSink *self = GST_VIDEO_DAC_SINK (object);

  if (id == PROP_OF_SCOPE) {
    g_object_set_property (
        G_OBJECT (self->scope), pspec->name + strlen (SCOPE_PREFIX), value);
  } else if (id == PROP_OF_FITTER) {
    g_object_set_property (G_OBJECT (self->fitter), pspec->name, value);
  } else if (id == PROP_SYNC) {
    gst_video_dac_outputs_set_sync (
        &self->outputs, g_value_get_boolean (value));
  } else {
    GST_OBJECT_LOCK (self);
    gst_video_dac_property_table_set (
        &gst_video_dac_properties, &self->settings, id, value);
    GST_OBJECT_UNLOCK (self);
  }
}

static void
gst_video_dac_sink_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstVideoDacSink *self = GST_VIDEO_DAC_SINK (object);

  if (id == PROP_OF_SCOPE) {
    g_object_get_property (
        G_OBJECT (self->scope), pspec->name + strlen (SCOPE_PREFIX), value);
  } else if (id == PROP_OF_FITTER) {
    g_object_get_property (G_OBJECT (self->fitter), pspec->name, value);
  } else if (id == PROP_SYNC) {
    g_value_set_boolean (value, g_atomic_int_get (&self->outputs.sync));
  } else if (id == PROP_INFO) {
    g_object_get_property (G_OBJECT (self->dac), "info", value);
  } else {
    GST_OBJECT_LOCK (self);
    gst_video_dac_property_table_get (
        &gst_video_dac_properties, &self->settings, id, value);
    GST_OBJECT_UNLOCK (self);
  }
}

/* Runs once at the end of a g_object_set(), so properties that only make sense
 * together reach the same frame. */
static void
gst_video_dac_sink_dispatch_properties_changed (
    GObject *object, guint n_specs, GParamSpec **specs)
{
  GstVideoDacSink *self = GST_VIDEO_DAC_SINK (object);
  gboolean changed = FALSE;

  for (guint i = 0; i < n_specs; i++)
    changed |= specs[i]->owner_type == G_OBJECT_TYPE (self) &&
        specs[i]->param_id < GST_VIDEO_DAC_FIRST_FREE_PROPERTY;
  if (changed) {
    GST_OBJECT_LOCK (self);
    const gboolean new_offer =
        gst_video_dac_fitter_set_settings (self->fitter, &self->settings);
    GST_OBJECT_UNLOCK (self);
    if (new_offer)
      gst_pad_push_event (self->sinkpad, gst_event_new_reconfigure ());
  }
  G_OBJECT_CLASS (gst_video_dac_sink_parent_class)
      ->dispatch_properties_changed (object, n_specs, specs);
}

/* GstBin would drop the children before GstElement releases the pads. */
static gboolean
release_pad (GstElement *element, GstPad *pad, gpointer data)
{
  gst_element_release_request_pad (element, pad);
  return TRUE;
}

static void
gst_video_dac_sink_dispose (GObject *object)
{
  gst_element_foreach_src_pad (GST_ELEMENT (object), release_pad, NULL);
  G_OBJECT_CLASS (gst_video_dac_sink_parent_class)->dispose (object);
}

static void
gst_video_dac_sink_finalize (GObject *object)
{
  GstVideoDacSink *self = GST_VIDEO_DAC_SINK (object);

  gst_video_dac_outputs_clear (&self->outputs);
  vdac_settings_clear (&self->settings);
  G_OBJECT_CLASS (gst_video_dac_sink_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *klass)
{
  g_autoptr (GTypeClass) dac = g_type_class_ref (gst_video_dac_get_type ());

  gst_video_dac_property_table_install (&gst_video_dac_properties, klass,
      GST_VIDEO_DAC_PROPERTIES_CHIP | GST_VIDEO_DAC_PROPERTIES_VIDEO);
  gst_video_dac_child_property_install (klass, PROP_INFO,
      g_object_class_find_property (G_OBJECT_CLASS (dac), "info"), "");
  gst_video_dac_child_properties_install (
      klass, PROP_OF_FITTER, GST_TYPE_VIDEO_DAC_FITTER, "");
  g_object_class_install_property (klass, PROP_SYNC,
      g_param_spec_boolean ("sync", "Sync",
          "Keep to the clock while no output pad is linked", TRUE,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_PLAYING));
  if (scope_type ())
    gst_video_dac_child_properties_install (
        klass, PROP_OF_SCOPE, scope_type (), SCOPE_PREFIX);
}

static void
gst_video_dac_sink_class_init (GstVideoDacSinkClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      video_dac_sink_debug, "videodacsink", 0, "Video DAC sink");
  object_class->set_property = gst_video_dac_sink_set_property;
  object_class->get_property = gst_video_dac_sink_get_property;
  object_class->dispatch_properties_changed =
      gst_video_dac_sink_dispatch_properties_changed;
  object_class->dispose = gst_video_dac_sink_dispose;
  object_class->finalize = gst_video_dac_sink_finalize;
  element_class->request_new_pad = gst_video_dac_sink_request_new_pad;
  element_class->release_pad = gst_video_dac_sink_release_pad;
  element_class->change_state = gst_video_dac_sink_change_state;
  element_class->send_event = gst_video_dac_sink_send_event;
  element_class->query = gst_video_dac_sink_query;
  GST_BIN_CLASS (klass)->handle_message = gst_video_dac_sink_handle_message;
  install_properties (object_class);

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &waveform_template);
  gst_element_class_add_static_pad_template (element_class, &scope_template);
  gst_element_class_set_static_metadata (element_class, "Video DAC sink",
      "Sink/Video",
      "Plays any video through a video DAC, and gives its analog signal and an "
      "oscilloscope's picture of it",
      GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_dac_sink_init (GstVideoDacSink *self)
{
  GstBin *bin = GST_BIN (self);

  gst_video_dac_property_table_copy (&gst_video_dac_properties,
      gst_video_dac_properties.defaults, &self->settings);
  self->dac =
      g_object_new (gst_video_dac_get_type (), "name", "videodac", NULL);
  if (scope_type ())
    self->scope = g_object_new (scope_type (), "name", "videodacscope", NULL);
  self->fitter = g_object_new (GST_TYPE_VIDEO_DAC_FITTER, "name", "fit", NULL);

  GstElement *fitter = GST_ELEMENT (self->fitter);
  gst_bin_add (bin, self->dac);
  gst_video_dac_outputs_init (
      &self->outputs, bin, self->dac, self->scope, self->fitter);
  /* playbin takes `last-sample` from the child added last that has it. */
  gst_bin_add (bin, fitter);
  gst_element_link_pads_full (
      fitter, "src", self->dac, "sink", GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_add_probe (self->dac->srcpads->data,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH, answer_dac,
      self->fitter, NULL);

  g_autoptr (GstPad) target = gst_element_get_static_pad (fitter, "sink");
  self->sinkpad = gst_ghost_pad_new_from_template ("sink", target,
      gst_element_get_pad_template (GST_ELEMENT (self), "sink"));
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodacfilesink
 * @title: videodacfilesink
 *
 * Writes a waveform to a file that engineers' tools open. The extension of
 * #GstVideoDacFileSink:location picks the format: `.sigmf-data` (with its
 * `.sigmf-meta`), `.csv`, or `.pwl` for SPICE.
 *
 * Lines are counted by the standard in the caps or, in a waveform from
 * elsewhere, by its sync. Once the range is written, the element posts EOS and
 * drops what follows, so that it neither keeps a pipeline running nor cuts
 * another branch short. The file takes its name only when it is complete. There
 * are no element messages.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc ! videodac standard=576i ! \
 *     videodacfilesink location=bars.csv first-line=100 lines=2
 * ]|
 */

#include "common/enum.h"
#include "common/error.h"
#include "elements/elements.h"
#include "elements/inlet.h"
#include "elements/report.h"
#include "elements/waveform.h"
#include "export/recorder.h"
#include "plan/nicks.h"

#include <gst/base/base.h>

GST_DEBUG_CATEGORY_STATIC (video_dac_file_sink_debug);
#define GST_CAT_DEFAULT video_dac_file_sink_debug

#define CHANNELS "{ 1, 3 }"

G_DECLARE_FINAL_TYPE (GstVideoDacFileSink, gst_video_dac_file_sink, GST,
    VIDEO_DAC_FILE_SINK, GstBaseSink)

struct _GstVideoDacFileSink
{
  GstBaseSink parent;

  VdacRecorderSettings settings; /* under the object lock */
  int eos_is_due;                /* atomic */

  VdacRecording signal;   /* no channels before the first caps */
  gboolean signal_is_new; /* to the recorder */
  VdacRecorder *recorder; /* NULL once the file is complete, or has failed */
  gboolean complete;
  GstAdapter *adapter; /* a buffer may end within a sample */
};

enum
{
  PROP_LOCATION = 1,
  PROP_FIRST_LINE,
  PROP_LINES,
  PROP_CHANNEL
};

G_DEFINE_TYPE (GstVideoDacFileSink, gst_video_dac_file_sink, GST_TYPE_BASE_SINK)
GST_ELEMENT_REGISTER_DEFINE (videodacfilesink, "videodacfilesink",
    GST_RANK_NONE, gst_video_dac_file_sink_get_type ())

static VDAC_DEFINE_ENUM (channel_get_type, "GstVideoDacFileSinkChannel",
    { VDAC_GY, "Green or luma, the first channel", "gy" },
    { VDAC_BPB, "Blue or Pb, the second channel", "bpb" },
    { VDAC_RPR, "Red or Pr, the third channel", "rpr" });

/* Posts @error, and gives up the file. */
static gboolean
fail (GstVideoDacFileSink *self, const GError *error)
{
  const gboolean opening = self->recorder == NULL;

  g_clear_pointer (&self->recorder, vdac_recorder_free);
  if (error->domain != G_FILE_ERROR)
    gst_video_dac_post_error_once (self, error);
  else if (error->code == G_FILE_ERROR_NOSPC)
    GST_ELEMENT_ERROR (
        self, RESOURCE, NO_SPACE_LEFT, ("%s", error->message), (NULL));
  else if (opening)
    GST_ELEMENT_ERROR (
        self, RESOURCE, OPEN_WRITE, ("%s", error->message), (NULL));
  else
    GST_ELEMENT_ERROR (self, RESOURCE, WRITE, ("%s", error->message), (NULL));
  return FALSE;
}

/* The same for input that the file cannot take: what came before it is good. */
static gboolean
refuse (GstVideoDacFileSink *self, const GError *error)
{
  g_autofree char *warning = NULL;

  if (self->recorder && error->domain != G_FILE_ERROR &&
      vdac_recorder_finish (self->recorder, &warning, NULL))
    GST_DEBUG_OBJECT (self, "kept the samples so far");
  return fail (self, error);
}

static gboolean
begin_file (GstVideoDacFileSink *self)
{
  g_autoptr (GError) error = NULL;

  GST_OBJECT_LOCK (self);
  VdacRecorderSettings settings = self->settings;
  g_autofree char *location = g_strdup (settings.location);
  GST_OBJECT_UNLOCK (self);
  settings.location = location;

  gst_video_dac_forget_error (self);
  gst_adapter_clear (self->adapter);
  self->complete = FALSE;
  self->signal_is_new = TRUE;
  g_atomic_int_set (&self->eos_is_due, TRUE);
  g_clear_pointer (&self->recorder, vdac_recorder_free);
  if (location && *location)
    self->recorder = vdac_recorder_new (&settings, &error);
  else
    vdac_fail (&error, VDAC_ERROR_SETTINGS,
        "No file is named. Set location to a .sigmf-data, .csv or .pwl file.");
  return !error || fail (self, error);
}

static gboolean
finish_file (GstVideoDacFileSink *self)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *warning = NULL;

  if (!vdac_recorder_finish (self->recorder, &warning, &error))
    return fail (self, error);

  GST_DEBUG_OBJECT (self, "the file is complete");
  g_clear_pointer (&self->recorder, vdac_recorder_free);
  self->complete = TRUE;
  if (warning)
    gst_video_dac_post_warning (self, warning);
  return TRUE;
}

static gboolean
gst_video_dac_file_sink_start (GstBaseSink *sink)
{
  GstVideoDacFileSink *self = GST_VIDEO_DAC_FILE_SINK (sink);

  self->signal = (VdacRecording){ 0 };
  return begin_file (self);
}

/* A run that is interrupted keeps what it has written. */
static gboolean
gst_video_dac_file_sink_stop (GstBaseSink *sink)
{
  GstVideoDacFileSink *self = GST_VIDEO_DAC_FILE_SINK (sink);

  if (self->recorder && vdac_recorder_has_begun (self->recorder))
    finish_file (self);
  g_clear_pointer (&self->recorder, vdac_recorder_free);
  gst_adapter_clear (self->adapter);
  return TRUE;
}

static gboolean
read_caps (GstVideoDacFileSink *self, GstCaps *caps, GError **error)
{
  GstVideoDacWaveform waveform;

  if (!gst_video_dac_inlet_read_caps (self, caps, &waveform, error))
    return FALSE;

  self->signal = (VdacRecording){
    .channels = waveform.channels,
    .rate_n = waveform.rate_n,
    .rate_d = waveform.rate_d,
    .unit = waveform.unit,
    .unit_nick = vdac_enum_nick (vdac_unit_get_type (), waveform.unit),
    .load_ohms = waveform.load_ohms,
    .variant = waveform.variant,
    .standard = waveform.standard,
    .colorspace = g_intern_string (gst_structure_get_string (
        gst_caps_get_structure (caps, 0), "colorspace")),
    .line_rate_hz = waveform.line_rate_hz,
  };
  return TRUE;
}

static gboolean
gst_video_dac_file_sink_set_caps (GstBaseSink *sink, GstCaps *caps)
{
  GstVideoDacFileSink *self = GST_VIDEO_DAC_FILE_SINK (sink);
  g_autoptr (GError) error = NULL;

  GST_DEBUG_OBJECT (self, "caps %" GST_PTR_FORMAT, caps);
  self->signal_is_new = TRUE;
  return read_caps (self, caps, &error) || refuse (self, error);
}

static GstCaps *
gst_video_dac_file_sink_get_caps (GstBaseSink *sink, GstCaps *filter)
{
  g_autoptr (GstCaps) caps = gst_video_dac_waveform_sink_caps (CHANNELS);

  return filter
      ? gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST)
      : gst_caps_ref (caps);
}

static gboolean
gst_video_dac_file_sink_query (GstBaseSink *sink, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) == GST_QUERY_ACCEPT_CAPS)
    return gst_video_dac_inlet_accept_audio (query);
  return GST_BASE_SINK_CLASS (gst_video_dac_file_sink_parent_class)
      ->query (sink, query);
}

static gboolean
record (GstVideoDacFileSink *self, GstBuffer *buffer)
{
  const gsize stride = vdac_recording_stride (&self->signal);
  g_autoptr (GError) error = NULL;

  if (stride == 0) {
    vdac_fail (&error, VDAC_ERROR_FORMAT,
        "The samples came without caps. For a raw file, put rawaudioparse "
        "before videodacfilesink.");
    return fail (self, error);
  }

  gst_adapter_push (self->adapter, gst_buffer_ref (buffer));
  const gsize n_samples = gst_adapter_available (self->adapter) / stride;
  if (n_samples == 0)
    return TRUE;

  if (self->signal_is_new &&
      !vdac_recorder_set_signal (self->recorder, &self->signal, &error))
    return refuse (self, error);
  self->signal_is_new = FALSE;

  vdac_recorder_push (self->recorder,
      gst_adapter_map (self->adapter, n_samples * stride), n_samples, &error);
  gst_adapter_unmap (self->adapter);
  gst_adapter_flush (self->adapter, n_samples * stride);
  if (error)
    return fail (self, error);
  return !vdac_recorder_is_full (self->recorder) || finish_file (self);
}

/* Returning GST_FLOW_EOS instead would stop a tee's other branches too. */
static void
post_early_eos (GstVideoDacFileSink *self)
{
  if (g_atomic_int_compare_and_exchange (&self->eos_is_due, TRUE, FALSE))
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_eos (GST_OBJECT (self)));
}

/* Unlike a tee, videodacsink stops only the pad that has had enough. Being a
 * sink itself, it would otherwise keep the pipeline running. */
static gboolean
follows_videodacsink (GstBaseSink *sink)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (GST_BASE_SINK_PAD (sink));
  g_autoptr (GstObject) upstream = peer ? gst_pad_get_parent (peer) : NULL;

  return upstream &&
      G_TYPE_CHECK_INSTANCE_TYPE (upstream, gst_video_dac_sink_get_type ());
}

static GstFlowReturn
gst_video_dac_file_sink_render (GstBaseSink *sink, GstBuffer *buffer)
{
  GstVideoDacFileSink *self = GST_VIDEO_DAC_FILE_SINK (sink);

  if (self->recorder ? !record (self, buffer) : !self->complete)
    return GST_FLOW_ERROR;
  if (!self->complete)
    return GST_FLOW_OK;
  post_early_eos (self);
  return follows_videodacsink (sink) ? GST_FLOW_EOS : GST_FLOW_OK;
}

static gboolean
gst_video_dac_file_sink_event (GstBaseSink *sink, GstEvent *event)
{
  GstVideoDacFileSink *self = GST_VIDEO_DAC_FILE_SINK (sink);
  gboolean good = TRUE;

  /* As with filesink, a flushing seek starts the file anew. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP &&
      (!self->recorder || vdac_recorder_has_begun (self->recorder)))
    good = begin_file (self);
  else if (GST_EVENT_TYPE (event) == GST_EVENT_EOS && self->recorder)
    good = finish_file (self);

  return GST_BASE_SINK_CLASS (gst_video_dac_file_sink_parent_class)
             ->event (sink, event) &&
      good;
}

/* A bin forgets its children's EOS messages whenever it starts to play. */
static GstStateChangeReturn
gst_video_dac_file_sink_change_state (
    GstElement *element, GstStateChange transition)
{
  if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING)
    g_atomic_int_set (&GST_VIDEO_DAC_FILE_SINK (element)->eos_is_due, TRUE);
  return GST_ELEMENT_CLASS (gst_video_dac_file_sink_parent_class)
      ->change_state (element, transition);
}

static void
gst_video_dac_file_sink_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  VdacRecorderSettings *settings = &GST_VIDEO_DAC_FILE_SINK (object)->settings;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_LOCATION:
      g_free (settings->location);
      settings->location = g_value_dup_string (value);
      break;
    case PROP_FIRST_LINE:
      settings->first_line = g_value_get_uint (value);
      break;
    case PROP_LINES:
      settings->lines = g_value_get_int (value);
      break;
    case PROP_CHANNEL:
      settings->channel = g_value_get_enum (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_video_dac_file_sink_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  const VdacRecorderSettings *settings =
      &GST_VIDEO_DAC_FILE_SINK (object)->settings;

  GST_OBJECT_LOCK (object);
  switch (id) {
    case PROP_LOCATION:
      g_value_set_string (value, settings->location);
      break;
    case PROP_FIRST_LINE:
      g_value_set_uint (value, settings->first_line);
      break;
    case PROP_LINES:
      g_value_set_int (value, settings->lines);
      break;
    case PROP_CHANNEL:
      g_value_set_enum (value, settings->channel);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  }
  GST_OBJECT_UNLOCK (object);
}

static void
gst_video_dac_file_sink_finalize (GObject *object)
{
  GstVideoDacFileSink *self = GST_VIDEO_DAC_FILE_SINK (object);

  g_free (self->settings.location);
  g_object_unref (self->adapter);
  G_OBJECT_CLASS (gst_video_dac_file_sink_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  g_object_class_install_property (klass, PROP_LOCATION,
      g_param_spec_string ("location", "Location",
          "The file to write; its extension picks the format: .sigmf-data, "
          ".csv or .pwl",
          NULL, flags));
  g_object_class_install_property (klass, PROP_FIRST_LINE,
      g_param_spec_uint ("first-line", "First line",
          "The line at whose 0H the file starts, counted from line 1 of the "
          "first whole frame and on through later frames (0 = the first "
          "sample)",
          0, G_MAXUINT, 0, flags));
  g_object_class_install_property (klass, PROP_LINES,
      g_param_spec_int ("lines", "Lines",
          "The length of the file, in lines (-1 = all; 0 = " G_STRINGIFY (
              VDAC_TEXT_LINES) " for .csv and .pwl, all for SigMF)",
          VDAC_LINES_ALL, G_MAXINT, VDAC_LINES_AUTOMATIC, flags));
  g_object_class_install_property (klass, PROP_CHANNEL,
      g_param_spec_enum ("channel", "Channel",
          "The channel that a .pwl file holds; the other formats hold all",
          channel_get_type (), VDAC_GY, flags));
  gst_type_mark_as_plugin_api (channel_get_type (), 0);
}

static void
gst_video_dac_file_sink_class_init (GstVideoDacFileSinkClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseSinkClass *sink_class = GST_BASE_SINK_CLASS (klass);
  g_autoptr (GstCaps) caps =
      gst_caps_from_string (GST_VIDEO_DAC_SAMPLES_CAPS (CHANNELS));

  GST_DEBUG_CATEGORY_INIT (
      video_dac_file_sink_debug, "videodacfilesink", 0, "Waveform file sink");

  object_class->set_property = gst_video_dac_file_sink_set_property;
  object_class->get_property = gst_video_dac_file_sink_get_property;
  object_class->finalize = gst_video_dac_file_sink_finalize;
  install_properties (object_class);

  element_class->change_state = gst_video_dac_file_sink_change_state;
  gst_element_class_set_static_metadata (element_class, "Waveform file sink",
      "Sink/File", "Writes lines of a waveform as SigMF, CSV or SPICE PWL",
      GST_VIDEO_DAC_AUTHOR);
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));

  sink_class->start = gst_video_dac_file_sink_start;
  sink_class->stop = gst_video_dac_file_sink_stop;
  sink_class->get_caps = gst_video_dac_file_sink_get_caps;
  sink_class->set_caps = gst_video_dac_file_sink_set_caps;
  sink_class->query = gst_video_dac_file_sink_query;
  sink_class->event = gst_video_dac_file_sink_event;
  sink_class->render = gst_video_dac_file_sink_render;
}

static void
gst_video_dac_file_sink_init (GstVideoDacFileSink *self)
{
  self->adapter = gst_adapter_new ();
  gst_base_sink_set_sync (GST_BASE_SINK (self), FALSE);
  gst_base_sink_set_last_sample_enabled (GST_BASE_SINK (self), FALSE);
}

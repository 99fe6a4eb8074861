/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodacfilesink
 * @title: videodacfilesink
 *
 * Writes a waveform to a file that engineers' tools open. The extension of
 * #GstVideoDacFileSink:location picks the format: `.sigmf-data` (with its
 * `.sigmf-meta`), `.wav`, `.csv`, or `.pwl` for SPICE.
 *
 * Lines are counted by the standard in the caps or, in a waveform from
 * elsewhere, by its sync. Once the range is written, the element posts EOS and
 * drops what follows, so that it neither keeps a pipeline running nor cuts
 * another branch short. The file is NAME.partial.EXT until it is complete.
 * There are no element messages.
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
#include "elements/propertytable.h"
#include "elements/report.h"
#include "elements/waveformcaps.h"
#include "export/recorder.h"
#include "plan/nicks.h"

#include <gst/base/base.h>

GST_DEBUG_CATEGORY_STATIC (video_dac_file_sink_debug);
#define GST_CAT_DEFAULT video_dac_file_sink_debug

#define CHANNELS "[ 1, 5 ]"

G_DECLARE_FINAL_TYPE (GstVideoDacFileSink, gst_video_dac_file_sink, GST,
    VIDEO_DAC_FILE_SINK, GstBaseSink)

struct _GstVideoDacFileSink
{
  GstBaseSink parent;

  VdacRecorderSettings settings; /* under the object lock */
  int eos_is_due;                /* atomic */
  int pipeline_failed;           /* atomic */
  GstBus *bus;                   /* the pipeline's, while started */

  VdacRecording signal;   /* no channels before the first caps */
  VdacRecorder *recorder; /* NULL once the file is complete, or has failed */
  gboolean complete;
};

G_DEFINE_TYPE (GstVideoDacFileSink, gst_video_dac_file_sink, GST_TYPE_BASE_SINK)
GST_ELEMENT_REGISTER_DEFINE (videodacfilesink, "videodacfilesink",
    GST_RANK_NONE, gst_video_dac_file_sink_get_type ())

static VDAC_DEFINE_ENUM (channel_get_type, "GstVideoDacFileSinkChannel",
    { VDAC_PWL_GY, "Green or luma, the first channel", "gy" },
    { VDAC_PWL_BPB, "Blue or Pb, the second channel", "bpb" },
    { VDAC_PWL_RPR, "Red or Pr, the third channel", "rpr" },
    { VDAC_PWL_HSYNC, "Horizontal sync, the fourth of five", "hsync" },
    { VDAC_PWL_VSYNC, "Vertical sync, the fifth of five", "vsync" },
    { VDAC_PWL_CSYNC, "Composite sync, the last of two or four", "csync" });

#define MEMBER(name) G_STRUCT_OFFSET (VdacRecorderSettings, name)

static const GstVideoDacProperty rows[] = {
  { "location", "Location",
      "The file to write; its extension picks the "
      "format: " VDAC_WRITER_EXTENSIONS,
      MEMBER (location), G_TYPE_STRING, .is_static = TRUE },
  { "first-line", "First line",
      "The line at whose 0H the file starts, counted from line 1 of the first "
      "whole frame and on through later frames (0 = the first sample)",
      MEMBER (first_line), G_TYPE_UINT, .max = G_MAXUINT, .is_static = TRUE },
  { "lines", "Lines",
      "The length of the file, in lines (-1 = all; 0 = " G_STRINGIFY (
          VDAC_TEXT_LINES) " for .csv and .pwl, all for the others)",
      MEMBER (lines), G_TYPE_INT, .min = VDAC_LINES_ALL, .max = G_MAXINT,
      .is_static = TRUE },
  { "channel", "Channel",
      "The channel that a .pwl file holds; the other formats hold all",
      MEMBER (channel), G_TYPE_ENUM, channel_get_type, .is_static = TRUE },
};

static const GstVideoDacPropertyTable properties = { rows, G_N_ELEMENTS (rows),
  &(const VdacRecorderSettings){ 0 }, sizeof (VdacRecorderSettings) };

static gboolean
try_finish (GstVideoDacFileSink *self, gboolean cut_short, GError **error)
{
  VdacWarnings warnings = { 0 };

  self->complete =
      vdac_recorder_finish (self->recorder, cut_short, &warnings, error);
  /* By now gst-launch, like most programs, has stopped reading the bus. */
  if (warnings.earlier)
    g_message ("%s", warnings.earlier);

  char *const texts[] = { warnings.shortfall, warnings.gaps, warnings.earlier };
  for (guint i = 0; i < G_N_ELEMENTS (texts); i++) {
    if (texts[i])
      gst_video_dac_post_warning (self, texts[i]);
    g_free (texts[i]);
  }
  return self->complete;
}

/* Posts @error. If it only refuses new input, what came before is good. */
static gboolean
fail (GstVideoDacFileSink *self, const GError *error)
{
  const GstResourceError code = error->code == G_FILE_ERROR_NOSPC
      ? GST_RESOURCE_ERROR_NO_SPACE_LEFT
      : self->recorder ? GST_RESOURCE_ERROR_WRITE
                       : GST_RESOURCE_ERROR_OPEN_WRITE;

  if (self->recorder && vdac_recorder_can_finish (self->recorder))
    try_finish (self, TRUE, NULL);
  self->complete = FALSE;
  g_clear_pointer (&self->recorder, vdac_recorder_free);
  if (error->domain == G_FILE_ERROR)
    gst_element_message_full (GST_ELEMENT (self), GST_MESSAGE_ERROR,
        GST_RESOURCE_ERROR, code, g_strdup (error->message), NULL, __FILE__,
        GST_FUNCTION, __LINE__);
  else
    gst_video_dac_post_error_once (self, error);
  return FALSE;
}

static gboolean
begin_file (GstVideoDacFileSink *self)
{
  g_autoptr (GError) error = NULL;
  VdacRecorderSettings settings;

  GST_OBJECT_LOCK (self);
  gst_video_dac_property_table_copy (&properties, &self->settings, &settings);
  GST_OBJECT_UNLOCK (self);

  gst_video_dac_forget_error (self);
  self->complete = FALSE;
  g_atomic_int_set (&self->eos_is_due, TRUE);
  g_atomic_int_set (&self->pipeline_failed, FALSE);
  g_clear_pointer (&self->recorder, vdac_recorder_free);
  self->recorder = vdac_recorder_new (&settings, &error);
  if (self->recorder)
    vdac_recorder_set_signal (self->recorder, &self->signal);
  gst_video_dac_property_table_clear (&properties, &settings);
  return !error || fail (self, error);
}

static gboolean
finish_file (GstVideoDacFileSink *self, gboolean cut_short)
{
  g_autoptr (GError) error = NULL;

  if (!try_finish (self, cut_short, &error))
    return fail (self, error);
  GST_DEBUG_OBJECT (self, "the file is complete");
  g_clear_pointer (&self->recorder, vdac_recorder_free);
  return TRUE;
}

static void
on_error (GstVideoDacFileSink *self)
{
  g_atomic_int_set (&self->pipeline_failed, TRUE);
}

/* A source sends EOS after an error too, and only the bus tells them apart. */
static void
watch_for_errors (GstVideoDacFileSink *self)
{
  g_autoptr (GstObject) top = gst_object_ref (GST_OBJECT (self));

  for (GstObject *parent; (parent = gst_object_get_parent (top)); top = parent)
    gst_object_unref (top);
  self->bus = gst_element_get_bus (GST_ELEMENT (top));
  if (self->bus) {
    gst_bus_enable_sync_message_emission (self->bus);
    g_signal_connect_object (self->bus, "sync-message::error",
        G_CALLBACK (on_error), self, G_CONNECT_SWAPPED);
  }
}

static gboolean
gst_video_dac_file_sink_start (GstBaseSink *sink)
{
  GstVideoDacFileSink *self = GST_VIDEO_DAC_FILE_SINK (sink);

  self->signal = (VdacRecording){ 0 };
  if (!begin_file (self))
    return FALSE;
  watch_for_errors (self);
  return TRUE;
}

/* A run that is interrupted keeps what it has written. */
static gboolean
gst_video_dac_file_sink_stop (GstBaseSink *sink)
{
  GstVideoDacFileSink *self = GST_VIDEO_DAC_FILE_SINK (sink);

  if (self->recorder && vdac_recorder_has_begun (self->recorder))
    finish_file (self, TRUE);
  g_clear_pointer (&self->recorder, vdac_recorder_free);
  if (self->bus) {
    g_signal_handlers_disconnect_by_data (self->bus, self);
    gst_bus_disable_sync_message_emission (self->bus);
  }
  gst_clear_object (&self->bus);
  return TRUE;
}

static gboolean
read_caps (GstVideoDacFileSink *self, GstCaps *caps, GError **error)
{
  g_autoptr (GstCaps) floats =
      gst_pad_get_pad_template_caps (GST_BASE_SINK_PAD (self));
  const GstStructure *fields = gst_caps_get_structure (caps, 0);
  GstVideoDacWaveform waveform;

  /* Caps that are typed after a filesrc seldom name the layout. */
  if (!gst_caps_can_intersect (caps, floats) ||
      !gst_structure_has_field (fields, "format") ||
      !gst_video_dac_waveform_from_caps (&waveform, caps)) {
    g_autofree char *text = gst_caps_to_string (caps);

    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "videodacfilesink takes interleaved F32LE with 1 to 5 channels, not "
        "%s. Put audioconvert before it for another format, or deinterleave to "
        "pick the channel with the video.",
        text);
  }

  self->signal = (VdacRecording){
    .channels = waveform.channels,
    .rate_n = waveform.rate_n,
    .rate_d = waveform.rate_d,
    .unit = waveform.is_uncalibrated
        ? "arbitrary"
        : vdac_enum_nick (vdac_unit_get_type (), waveform.unit),
    .load_ohms = waveform.load_ohms,
    .variant = waveform.variant,
    .standard = waveform.standard,
    .colorspace =
        g_intern_string (gst_structure_get_string (fields, "colorspace")),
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
  if (!read_caps (self, caps, &error))
    return fail (self, error);
  if (self->recorder)
    vdac_recorder_set_signal (self->recorder, &self->signal);
  return TRUE;
}

static GstCaps *
gst_video_dac_file_sink_get_caps (GstBaseSink *sink, GstCaps *filter)
{
  g_autoptr (GstCaps) caps = gst_video_dac_waveform_sink_caps (CHANNELS);

  return filter
      ? gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST)
      : gst_caps_ref (caps);
}

/* Any audio is let in, so that read_caps() can say what is wrong with it. */
static gboolean
gst_video_dac_file_sink_query (GstBaseSink *sink, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_ACCEPT_CAPS)
    return GST_BASE_SINK_CLASS (gst_video_dac_file_sink_parent_class)
        ->query (sink, query);

  g_autoptr (GstCaps) audio = gst_caps_new_empty_simple ("audio/x-raw");
  GstCaps *caps;

  gst_query_parse_accept_caps (query, &caps);
  gst_query_set_accept_caps_result (
      query, gst_caps_can_intersect (caps, audio));
  return TRUE;
}

static gboolean
record (GstVideoDacFileSink *self, GstBuffer *buffer)
{
  g_autoptr (GError) error = NULL;

  if (!vdac_recorder_push (self->recorder, buffer, &error))
    return fail (self, error);
  return !vdac_recorder_is_full (self->recorder) || finish_file (self, FALSE);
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
    good = finish_file (self, g_atomic_int_get (&self->pipeline_failed));
  else if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT && self->recorder)
    vdac_recorder_forget_time (self->recorder);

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
  GST_OBJECT_LOCK (object);
  gst_video_dac_property_table_set (
      &properties, &GST_VIDEO_DAC_FILE_SINK (object)->settings, id, value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_video_dac_file_sink_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  GST_OBJECT_LOCK (object);
  gst_video_dac_property_table_get (
      &properties, &GST_VIDEO_DAC_FILE_SINK (object)->settings, id, value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_video_dac_file_sink_finalize (GObject *object)
{
  g_free (GST_VIDEO_DAC_FILE_SINK (object)->settings.location);
  G_OBJECT_CLASS (gst_video_dac_file_sink_parent_class)->finalize (object);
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
  gst_video_dac_property_table_install (&properties, object_class, 0);

  element_class->change_state = gst_video_dac_file_sink_change_state;
  gst_element_class_set_static_metadata (element_class, "Waveform file sink",
      "Sink/File", "Writes lines of a waveform as SigMF, WAV, CSV or SPICE PWL",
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
  gst_base_sink_set_sync (GST_BASE_SINK (self), FALSE);
  gst_base_sink_set_last_sample_enabled (GST_BASE_SINK (self), FALSE);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videoadc
 * @title: videoadc
 *
 * The monitor at the far end of the cable. It locks to the sync on the first
 * channel of a waveform, recognises the raster, measures the signal and puts
 * out the picture. It works from the samples alone, at any rate and offset.
 * Without sync it posts a warning and sends gap events.
 *
 * For each frame it posts an element message named `videoadc`:
 *
 * * `timestamp`, `running-time`, `duration` (#GstClockTime): of the picture.
 * * `standard`: a raster's nick, `modeline` or `unknown`.
 * * `lines` (int), `interlaced`; `line-rate`, `frame-rate`: Hz.
 * * `sync-type`: `bi-level` or `tri-level`.
 * * `sync-width`: seconds; for tri-level sync, of the low half.
 * * `sync-amplitude`, `peak`: volts from blanking on G/Y, both positive.
 * * `jitter`: of line sync, seconds RMS.
 * * `continuous`: the frame starts where the last one ended.
 * * `colorspace`: `gbr`, `ypbpr` or `gray`.
 * * For each of `gy-`, `bpb-` and `rpr-` that the waveform has, in volts:
 *   `blanking`; from there `sync-amplitude`, `peak` and `trough`; `noise`, RMS.
 * * `compliant`: there are no violations.
 * * `violations` (#GstValueArray of strings): each with its value and limit.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 -m videotestsrc num-buffers=2 ! \
 *     videodac standard=576i r-fs=3600 ! videoadc ! videoconvert ! \
 *     pngenc ! multifilesink location=picture-%d.png
 * ]|
 */

#include "common/error.h"
#include "elements/adc/adcinput.h"
#include "elements/adc/adcmessage.h"
#include "elements/adc/adcoutput.h"
#include "elements/adc/adcsettings.h"
#include "elements/elements.h"
#include "elements/inlet.h"
#include "elements/latency.h"
#include "elements/report.h"
#include "raster/modeline.h"

#include <math.h>

GST_DEBUG_CATEGORY_STATIC (video_adc_debug);
#define GST_CAT_DEFAULT video_adc_debug

/* A lack of sync is announced once it has lasted so long. */
#define LOSS_TIME (10 * GST_MSECOND)
/* The latency until the raster is known: a frame at 23.98 Hz. */
#define LONGEST_FRAME (1001 * GST_SECOND / 24000)

/* What has happened since the last flush. */
typedef struct
{
  gboolean has_samples, has_frames;
  VdacGapKind last_gap; /* a partial frame only if there was nothing else */
  gboolean warned;      /* of the present lack of sync */
  GstClockTime lost;    /* time without sync since the last frame */
  GstClockTime skipped; /* time without frames that downstream was not told */
} Stream;

G_DECLARE_FINAL_TYPE (GstVideoAdc, gst_video_adc, GST, VIDEO_ADC, GstElement)

struct _GstVideoAdc
{
  GstElement parent;

  /* Under the object lock. */
  GstVideoAdcSettings settings;
  GstClockTime latency;

  /* The streaming thread's. */
  GstVideoAdcInput input;
  GstVideoAdcPicture picture;
  GstVideoAdcOutput output;
  GstSegment segment;
  Stream stream;
  GstFlowReturn flow; /* of the frames that the present buffer completes */
};

G_DEFINE_TYPE (GstVideoAdc, gst_video_adc, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE (
    videoadc, "videoadc", GST_RANK_NONE, gst_video_adc_get_type ());

static double
volts_per_unit (const GstVideoDacWaveform *waveform)
{
  return waveform->unit == VDAC_UNIT_MILLIAMPS ? waveform->load_ohms / 1000 : 1;
}

static VdacDecoding
follow_signal (GstVideoAdc *self, const VdacFrame *frame)
{
  GST_OBJECT_LOCK (self);
  const GstVideoAdcSettings settings = self->settings;
  GST_OBJECT_UNLOCK (self);

  const VdacDecoding decoding = {
    .raster = &self->picture.raster,
    .white = vdac_white_level (
        frame, volts_per_unit (&self->input.waveform), settings.agc),
    .setup_ire = settings.setup_ire,
  };
  if (gst_video_adc_picture_follow_raster (
          &self->picture, frame, decoding.white)) {
    GST_INFO_OBJECT (self, "locked to %s: %u lines at %.2f Hz",
        self->picture.raster.nick, frame->n_lines,
        vdac_frame_line_rate_hz (frame));
    gst_video_dac_latency_set (self, &self->latency,
        vdac_raster_frame_time (&self->picture.raster, 1));
  }
  gst_video_adc_picture_follow_colorspace (&self->picture, frame,
      decoding.white, settings.colorspace, &self->input.waveform);
  return decoding;
}

static void
stamp_picture (GstVideoAdc *self, const VdacFrame *frame, GstBuffer *buffer)
{
  const guint64 start =
      frame->offset + (guint64) llround (MAX (frame->line_starts[0], 0));

  /* The delay of an analog stage does not move a picture off its buffer. */
  GST_BUFFER_PTS (buffer) = gst_video_adc_input_time (
      &self->input, start, (guint64) (frame->line_samples / 16));
  GST_BUFFER_DURATION (buffer) =
      vdac_raster_frame_time (&self->picture.raster, 1);
  if (!frame->follows)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
}

static void
post_measurements (GstVideoAdc *self, const VdacFrame *frame, GstBuffer *buffer)
{
  GstStructure *s = gst_video_adc_describe (
      frame, volts_per_unit (&self->input.waveform), &self->output.info);

  gst_structure_set (s, "timestamp", GST_TYPE_CLOCK_TIME,
      GST_BUFFER_PTS (buffer), "running-time", GST_TYPE_CLOCK_TIME,
      gst_segment_to_running_time (
          &self->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer)),
      "duration", GST_TYPE_CLOCK_TIME, GST_BUFFER_DURATION (buffer), NULL);
  gst_element_post_message (
      GST_ELEMENT (self), gst_message_new_element (GST_OBJECT (self), s));
}

static GstFlowReturn
send_picture (GstVideoAdc *self, const VdacFrame *frame)
{
  g_autoptr (GError) error = NULL;
  const VdacDecoding decoding = follow_signal (self, frame);
  const GstFlowReturn flow =
      gst_video_adc_output_prepare (&self->output, &self->picture, &error);

  if (flow == GST_FLOW_NOT_NEGOTIATED)
    gst_video_dac_post_error_once (self, error);
  if (flow != GST_FLOW_OK)
    return flow;

  GstBuffer *buffer =
      gst_video_adc_output_decode (&self->output, frame, &decoding);
  if (!buffer) {
    GST_ELEMENT_ERROR (self, RESOURCE, NO_SPACE_LEFT,
        ("There is no memory for another picture. Shorten the queues after "
         "videoadc."),
        (NULL));
    return GST_FLOW_ERROR;
  }
  stamp_picture (self, frame, buffer);
  post_measurements (self, frame, buffer);
  return gst_pad_push (self->output.pad, buffer);
}

static void
on_frame (const VdacFrame *frame, gpointer data)
{
  GstVideoAdc *self = data;

  self->stream.has_frames = TRUE;
  self->stream.warned = FALSE;
  self->stream.lost = self->stream.skipped = 0;
  if (self->flow == GST_FLOW_OK)
    self->flow = send_picture (self, frame);
}

static void
warn_of_gap (GstVideoAdc *self, VdacGapKind kind)
{
  static const char *const causes[] = {
    [VDAC_GAP_NO_SYNC] =
        "No sync was found on the first channel, so there is no picture. Put "
        "G/Y first, with sync on it (sync-on=green or all), at a sample rate "
        "that puts 4 samples or more into a sync pulse.",
    [VDAC_GAP_NO_VERTICAL_SYNC] =
        "No sync was found on the first channel but for pulses at a line rate: "
        "without vertical sync there is no picture. Put composite sync on G/Y "
        "(sync-on=green or all).",
    [VDAC_GAP_PARTIAL_FRAME] =
        "The stream ended before a whole frame with sync had arrived, so there "
        "is no picture. Give it two frames or more, with composite sync on the "
        "first channel.",
  };

  if (!self->stream.warned)
    GST_ELEMENT_WARNING (self, STREAM, DECODE, ("%s", causes[kind]),
        ("%d channels at %d Hz", self->input.waveform.channels,
            self->input.waveform.rate));
  self->stream.warned = TRUE;
}

/* Gap events let a sink preroll, and keep it in time. Part of a frame at the
 * start needs none, and placeholder caps would upset a muxer. */
static void
on_gap (const VdacGap *gap, gpointer data)
{
  GstVideoAdc *self = data;
  Stream *stream = &self->stream;
  const GstClockTime duration =
      gst_video_adc_input_duration (&self->input, gap->n_samples);
  const GstClockTime end =
      gst_video_adc_input_time (&self->input, gap->offset + gap->n_samples, 0);

  stream->skipped += duration;
  if (gap->kind == VDAC_GAP_PARTIAL_FRAME)
    return;
  stream->last_gap = gap->kind;
  stream->lost += duration;
  if (stream->lost < LOSS_TIME || stream->skipped < LOSS_TIME ||
      self->flow != GST_FLOW_OK)
    return;

  const GstClockTime length = MIN (stream->skipped, end);
  warn_of_gap (self, gap->kind);
  gst_video_adc_output_open (&self->output, self->input.waveform.standard);
  gst_pad_push_event (
      self->output.pad, gst_event_new_gap (end - length, length));
  stream->skipped = 0;
}

static GstFlowReturn
gst_video_adc_chain (GstPad *pad, GstObject *parent, GstBuffer *taken)
{
  GstVideoAdc *self = GST_VIDEO_ADC (parent);
  g_autoptr (GstBuffer) buffer = taken;

  if (!self->input.framer) {
    GST_ELEMENT_ERROR (self, CORE, NEGOTIATION,
        ("The samples came without caps that videoadc could use. Put wavparse "
         "or rawaudioparse before it, for F32LE with 1 or 3 channels."),
        (NULL));
    return GST_FLOW_NOT_NEGOTIATED;
  }

  self->flow = GST_FLOW_OK;
  self->stream.has_samples = TRUE;
  if (!gst_video_adc_input_push (&self->input, buffer)) {
    GST_ELEMENT_ERROR (self, RESOURCE, READ,
        ("A buffer could not be mapped. Give videoadc system memory."), (NULL));
    return GST_FLOW_ERROR;
  }
  return self->flow;
}

/* An event has no flow to carry a failure upstream. */
static void
drain (GstVideoAdc *self)
{
  self->flow = GST_FLOW_OK;
  gst_video_adc_input_drain (&self->input);
  if (self->flow == GST_FLOW_NOT_LINKED || self->flow < GST_FLOW_EOS)
    GST_ELEMENT_FLOW_ERROR (self, self->flow);
}

static gboolean
set_caps (GstVideoAdc *self, GstCaps *caps)
{
  VdacFramerConfig config = {
    .on_frame = on_frame, .on_gap = on_gap, .user_data = self
  };
  g_autoptr (GError) error = NULL;
  GstVideoDacWaveform waveform;
  VdacRaster custom;

  if (!gst_video_dac_inlet_read_caps (self, caps, &waveform, &error)) {
    gst_video_dac_post_error_once (self, error);
    return FALSE;
  }

  GST_OBJECT_LOCK (self);
  g_autofree char *modeline = g_strdup (self->settings.modeline);
  GST_OBJECT_UNLOCK (self);
  if (modeline && *g_strstrip (modeline)) {
    if (!vdac_modeline_parse (modeline, &custom, &error)) {
      gst_video_dac_post_error_once (self, error);
      return FALSE;
    }
    config.custom = &custom;
  }

  drain (self);
  gst_video_adc_input_configure (&self->input, &waveform, config);
  return TRUE;
}

static void
finish (GstVideoAdc *self)
{
  drain (self);
  if (self->stream.has_samples && !self->stream.has_frames)
    warn_of_gap (self, self->stream.last_gap);
}

static void
restart_stream (GstVideoAdc *self)
{
  gst_video_dac_forget_error (self);
  self->stream = (Stream){ .last_gap = VDAC_GAP_PARTIAL_FRAME };
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  gst_video_adc_input_restart (&self->input, 0);
}

static gboolean
gst_video_adc_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstVideoAdc *self = GST_VIDEO_ADC (parent);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS: {
      g_autoptr (GstEvent) taken = event;
      GstCaps *caps;
      gst_event_parse_caps (taken, &caps);
      return set_caps (self, caps);
    }
    case GST_EVENT_STREAM_START:
      drain (self);
      break;
    case GST_EVENT_SEGMENT:
      drain (self);
      event = gst_video_dac_inlet_time_segment (event, &self->segment);
      gst_video_adc_input_restart (&self->input, self->segment.start);
      break;
    case GST_EVENT_FLUSH_STOP:
      restart_stream (self);
      gst_video_adc_output_flush (&self->output);
      break;
    case GST_EVENT_EOS:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_GAP:
      if (GST_EVENT_TYPE (event) == GST_EVENT_GAP)
        drain (self);
      else
        finish (self);
      gst_video_adc_output_open (&self->output, self->input.waveform.standard);
      return gst_pad_push_event (self->output.pad, event);
    default:
      break;
  }
  if (GST_EVENT_IS_SERIALIZED (event))
    return gst_video_adc_output_send (&self->output, event);
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
gst_video_adc_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  return GST_QUERY_TYPE (query) == GST_QUERY_ACCEPT_CAPS
      ? gst_video_dac_inlet_accept_audio (query)
      : gst_pad_query_default (pad, parent, query);
}

static gboolean
gst_video_adc_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  return gst_video_dac_latency_query (
      pad, parent, query, &GST_VIDEO_ADC (parent)->latency);
}

static void
reset (GstVideoAdc *self)
{
  gst_video_adc_input_clear (&self->input);
  gst_video_adc_input_init (&self->input);
  gst_video_adc_output_reset (&self->output);
  self->picture = (GstVideoAdcPicture){ 0 };
  restart_stream (self);
}

static GstStateChangeReturn
gst_video_adc_change_state (GstElement *element, GstStateChange transition)
{
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_video_adc_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    reset (GST_VIDEO_ADC (element));
  return result;
}

static void
gst_video_adc_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstVideoAdc *self = GST_VIDEO_ADC (object);

  GST_OBJECT_LOCK (self);
  gst_video_adc_settings_set (&self->settings, id, value);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_adc_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstVideoAdc *self = GST_VIDEO_ADC (object);

  GST_OBJECT_LOCK (self);
  gst_video_adc_settings_get (&self->settings, id, value);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_adc_finalize (GObject *object)
{
  GstVideoAdc *self = GST_VIDEO_ADC (object);

  gst_video_adc_input_clear (&self->input);
  gst_video_adc_output_reset (&self->output);
  g_free (self->settings.modeline);
  G_OBJECT_CLASS (gst_video_adc_parent_class)->finalize (object);
}

static void
gst_video_adc_class_init (GstVideoAdcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  g_autoptr (GstCaps) sink_caps = gst_video_dac_waveform_sink_caps ("{ 1, 3 }");
  g_autoptr (GstCaps) src_caps = gst_caps_from_string (GST_VIDEO_ADC_SRC_CAPS);

  GST_DEBUG_CATEGORY_INIT (video_adc_debug, "videoadc", 0, "Video receiver");
  object_class->set_property = gst_video_adc_set_property;
  object_class->get_property = gst_video_adc_get_property;
  object_class->finalize = gst_video_adc_finalize;
  gst_video_adc_settings_install (object_class);

  element_class->change_state = gst_video_adc_change_state;
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink_caps));
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, src_caps));
  gst_element_class_set_static_metadata (element_class, "Analog video receiver",
      "Converter/Analyzer/Video",
      "Locks to the sync of an analog video waveform, measures it and recovers "
      "the picture",
      GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_adc_init (GstVideoAdc *self)
{
  GstElementClass *klass = GST_ELEMENT_GET_CLASS (self);
  GstPad *sinkpad = gst_pad_new_from_template (
      gst_element_class_get_pad_template (klass, "sink"), "sink");

  gst_pad_set_chain_function (sinkpad, gst_video_adc_chain);
  gst_pad_set_event_function (sinkpad, gst_video_adc_sink_event);
  gst_pad_set_query_function (sinkpad, gst_video_adc_sink_query);
  gst_element_add_pad (GST_ELEMENT (self), sinkpad);

  self->output.pad = gst_pad_new_from_template (
      gst_element_class_get_pad_template (klass, "src"), "src");
  gst_pad_set_query_function (self->output.pad, gst_video_adc_src_query);
  gst_element_add_pad (GST_ELEMENT (self), self->output.pad);

  self->latency = LONGEST_FRAME;
  reset (self);
}

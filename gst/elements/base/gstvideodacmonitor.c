/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/base/gstvideodacmonitor.h"

#include "common/error.h"
#include "elements/samplepool.h"

#include <math.h>

#define GET_CLASS(self) ((GstVideoDacMonitorClass *) G_OBJECT_GET_CLASS (self))
#define PARENT_CLASS \
  GST_VIDEO_DAC_FILTER_CLASS (gst_video_dac_monitor_parent_class)

/* Samples are converted to floats this many at a time. */
#define BLOCK_SAMPLES 4096

typedef struct
{
  guint64 offset;
  GstClockTime time; /* GST_CLOCK_TIME_NONE: the segment's start */
} Timestamp;

G_DEFINE_ABSTRACT_TYPE (
    GstVideoDacMonitor, gst_video_dac_monitor, GST_TYPE_VIDEO_DAC_FILTER)

GstClockTime
gst_video_dac_monitor_time (gpointer element, guint64 offset, guint64 slack)
{
  GstVideoDacMonitor *self = element;
  const Timestamp *all = (const Timestamp *) self->timestamps->data;
  guint at = 0;

  while (at + 1 < self->timestamps->len && all[at + 1].offset <= offset + slack)
    at++;
  g_array_remove_range (self->timestamps, 0, at);

  const GstClockTime time = GST_CLOCK_TIME_IS_VALID (all->time)
      ? all->time
      : self->parent.segment.start;
  return offset <= all->offset + slack ? time
                                       : time +
          gst_util_uint64_scale_round (offset - all->offset,
              self->waveform.rate_d * GST_SECOND, self->waveform.rate_n);
}

/* The delay of an analog stage does not move a picture off its buffer. */
GstClockTime
gst_video_dac_monitor_frame_time (gpointer self, const VdacFrame *frame)
{
  return gst_video_dac_monitor_time (self,
      MAX (0, (gint64) frame->offset + llround (frame->line_starts[0])),
      (guint64) (frame->line_samples / 16));
}

/* Samples without a timestamp then start at @time. */
static void
restart (GstVideoDacMonitor *self, GstClockTime time)
{
  gst_adapter_clear (self->adapter);
  self->n_samples = 0;
  g_array_set_size (self->timestamps, 0);
  g_array_append_vals (self->timestamps, &(Timestamp){ .time = time }, 1);
}

static GstBufferPool *
get_peer_pool (GstVideoDacMonitor *self, GstCaps *caps)
{
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  g_autoptr (GstBufferPool) pool = NULL;
  guint size, min, max;

  if (gst_pad_peer_query (self->parent.srcpad, query) &&
      gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, &pool, &size, &min, &max);
  /* A plain pool is no better than ours, and aborts if memory runs out. */
  if (!pool || G_OBJECT_TYPE (pool) == GST_TYPE_VIDEO_BUFFER_POOL)
    return NULL;

  GstStructure *config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_set_params (
      config, caps, MAX (size, self->video.size), min, max);
  return gst_buffer_pool_set_config (pool, config) &&
          gst_buffer_pool_set_active (pool, TRUE)
      ? g_steal_pointer (&pool)
      : NULL;
}

gboolean
gst_video_dac_monitor_negotiate (gpointer element, gboolean changed)
{
  GstVideoDacMonitor *self = element;
  g_autoptr (GError) error = NULL;

  self->is_negotiated &=
      !gst_pad_check_reconfigure (self->parent.srcpad) && !changed;
  if (self->is_negotiated || self->flow != GST_FLOW_OK)
    return self->flow == GST_FLOW_OK;

  /* Downstream may be replaced between two of the queries, so ask twice. */
  g_autoptr (GstCaps) caps = GET_CLASS (self)->choose_caps (self, NULL);
  if (!caps)
    caps = GET_CLASS (self)->choose_caps (self, &error);
  if (!caps || !gst_video_info_from_caps (&self->video, caps) ||
      !gst_video_dac_filter_send_caps (self, caps)) {
    if (!error)
      g_set_error (&error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
          "The next element refused the pictures. Put videoconvert, videoscale "
          "and videorate after %s, with fixed caps.",
          GST_OBJECT_NAME (self));
    self->flow = gst_video_dac_filter_fail (self, error) == GST_FLOW_FLUSHING
        ? GST_FLOW_FLUSHING
        : GST_FLOW_NOT_NEGOTIATED;
    return FALSE;
  }
  gst_video_dac_filter_set_units (self, self->video.fps_n, self->video.fps_d);
  gst_video_dac_sample_pool_clear (&self->peer_pool);
  self->peer_pool = get_peer_pool (self, caps);
  return self->is_negotiated = TRUE;
}

void
gst_video_dac_monitor_ensure_caps (gpointer self)
{
  if (gst_pad_has_current_caps (GST_VIDEO_DAC_FILTER (self)->srcpad))
    return;

  g_autoptr (GstCaps) caps = GET_CLASS (self)->choose_caps (self, NULL);
  if (caps)
    gst_video_dac_filter_send_caps (self, caps);
}

gboolean
gst_video_dac_monitor_drops (
    gpointer element, GstClockTime pts, GstClockTime duration)
{
  GstVideoDacMonitor *self = element;
  const GstSegment *segment = &self->parent.segment;
  const GstClockTime time =
      gst_segment_to_running_time (segment, GST_FORMAT_TIME, pts);

  GST_OBJECT_LOCK (self);
  const GstClockTime earliest = self->earliest;
  GST_OBJECT_UNLOCK (self);
  if (!GST_CLOCK_TIME_IS_VALID (time) || time + duration > earliest)
    return FALSE;

  GstMessage *message = gst_message_new_qos (element, FALSE, time,
      gst_segment_to_stream_time (segment, GST_FORMAT_TIME, pts), pts,
      duration);
  gst_message_set_qos_stats (
      message, GST_FORMAT_BUFFERS, self->n_shown, ++self->n_dropped);
  gst_element_post_message (element, message);
  return TRUE;
}

void
gst_video_dac_monitor_push (
    gpointer element, GstClockTime pts, GstClockTime duration, gpointer data)
{
  GstVideoDacMonitor *self = element;
  g_autoptr (GError) error = NULL;
  g_autoptr (GstBuffer) buffer = NULL;
  GstVideoFrame picture;

  if (self->flow == GST_FLOW_OK && self->peer_pool)
    self->flow =
        gst_buffer_pool_acquire_buffer (self->peer_pool, &buffer, NULL);
  if (self->flow != GST_FLOW_OK)
    return;
  if (!buffer)
    buffer = gst_video_dac_filter_alloc (self, self->video.size, &error);
  if (buffer &&
      !gst_video_frame_map (&picture, &self->video, buffer,
          GST_MAP_WRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    g_set_error (&error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
        "Downstream's buffers cannot be written. Put videoconvert after %s.",
        GST_OBJECT_NAME (self));
  if (!buffer || error) {
    self->flow = gst_video_dac_filter_fail (self, error);
    return;
  }

  GST_BUFFER_PTS (buffer) = pts;
  GST_BUFFER_DURATION (buffer) = duration;
  GET_CLASS (self)->draw (self, &picture, data);
  gst_video_frame_unmap (&picture);
  self->n_shown++;
  self->flow = gst_pad_push (self->parent.srcpad, g_steal_pointer (&buffer));
}

static gboolean
gst_video_dac_monitor_set_caps (
    GstVideoDacFilter *filter, GstCaps *caps, GError **error)
{
  GstVideoDacMonitor *self = GST_VIDEO_DAC_MONITOR (filter);
  GstAudioInfo floats;

  if (!gst_video_dac_waveform_read_input (
          &self->waveform, &self->audio, caps, self, error))
    return FALSE;

  floats = self->audio;
  floats.finfo = gst_audio_format_get_info (GST_AUDIO_FORMAT_F32);
  floats.bpf = floats.channels * (int) sizeof (float);
  g_clear_pointer (&self->converter, gst_audio_converter_free);
  if (floats.finfo != self->audio.finfo)
    self->converter = gst_audio_converter_new (0, &self->audio, &floats, NULL);
  return GET_CLASS (self)->setup (self, error);
}

static void
check_memory (GstVideoDacMonitor *self, gboolean was_enough)
{
  g_autoptr (GError) error = NULL;

  if (was_enough || self->flow != GST_FLOW_OK)
    return;
  vdac_fail (&error, VDAC_ERROR_LIMIT,
      "There is not enough memory to hold a frame of %d channels at %.6g MHz. "
      "Lower oversample or the sample rate, or use a smaller raster or "
      "picture.",
      self->waveform.channels, self->waveform.rate / 1e6);
  self->flow = gst_video_dac_filter_fail (self, error);
}

static void
gst_video_dac_monitor_drain (GstVideoDacFilter *filter, GstEventType cause)
{
  GstVideoDacMonitor *self = GST_VIDEO_DAC_MONITOR (filter);

  self->flow = GST_FLOW_OK;
  check_memory (self, GET_CLASS (self)->finish (self, cause));
  restart (self,
      cause == GST_EVENT_SEGMENT || self->n_samples == 0
          ? GST_CLOCK_TIME_NONE
          : gst_video_dac_monitor_time (self, self->n_samples, 0));
  if (cause == GST_EVENT_GAP || cause == GST_EVENT_SEGMENT_DONE ||
      cause == GST_EVENT_EOS)
    gst_video_dac_monitor_ensure_caps (self);
}

static gboolean
process (GstVideoDacMonitor *self, const guint8 *samples, gsize n_samples)
{
  if (!self->converter)
    return GET_CLASS (self)->process (self, samples, n_samples);

  /* The converter wants its input aligned. */
  double input[BLOCK_SAMPLES * VDAC_MAX_CHANNELS];
  float output[BLOCK_SAMPLES * VDAC_MAX_CHANNELS];
  for (gsize done = 0; done < n_samples; done += BLOCK_SAMPLES) {
    const gsize n = MIN (n_samples - done, BLOCK_SAMPLES);

    memcpy (input, samples + done * self->audio.bpf, n * self->audio.bpf);
    gst_audio_converter_samples (
        self->converter, 0, &(gpointer){ input }, n, &(gpointer){ output }, n);
    if (!GET_CLASS (self)->process (self, output, n))
      return FALSE;
  }
  return TRUE;
}

static GstFlowReturn
gst_video_dac_monitor_chain (GstVideoDacFilter *filter, GstBuffer *buffer)
{
  GstVideoDacMonitor *self = GST_VIDEO_DAC_MONITOR (filter);
  const gsize bpf = self->audio.bpf;

  self->flow = GST_FLOW_OK;
  if (GST_BUFFER_IS_DISCONT (buffer)) {
    if (GET_CLASS (self)->drains_at_discont)
      gst_video_dac_monitor_drain (filter, GST_EVENT_UNKNOWN);
    gst_adapter_clear (self->adapter);
  }
  if (GST_BUFFER_PTS_IS_VALID (buffer) && gst_buffer_get_size (buffer) > 0)
    g_array_append_vals (self->timestamps,
        &(Timestamp){ self->n_samples, GST_BUFFER_PTS (buffer) }, 1);

  /* A sample that was cut goes by itself, so that the rest is not copied. */
  gst_adapter_push (self->adapter, gst_buffer_ref (buffer));
  while (gst_adapter_available (self->adapter) >= bpf) {
    const gsize n = MAX (gst_adapter_available_fast (self->adapter) / bpf, 1);
    const guint8 *samples = gst_adapter_map (self->adapter, n * bpf);

    self->n_samples += n;
    check_memory (self, samples && process (self, samples, n));
    gst_adapter_unmap (self->adapter);
    gst_adapter_flush (self->adapter, n * bpf);
  }
  return self->flow;
}

static void
set_earliest (GstVideoDacMonitor *self, GstClockTime time)
{
  GST_OBJECT_LOCK (self);
  self->earliest = time;
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_dac_monitor_flush (GstVideoDacFilter *filter)
{
  GstVideoDacMonitor *self = GST_VIDEO_DAC_MONITOR (filter);

  set_earliest (self, 0);
  self->n_shown = self->n_dropped = 0;
  restart (self, GST_CLOCK_TIME_NONE);
  GET_CLASS (self)->reset (self);
}

static void
gst_video_dac_monitor_stop (GstVideoDacFilter *filter)
{
  GstVideoDacMonitor *self = GST_VIDEO_DAC_MONITOR (filter);

  gst_adapter_clear (self->adapter);
  g_clear_pointer (&self->converter, gst_audio_converter_free);
  gst_video_dac_sample_pool_clear (&self->peer_pool);
  self->waveform = (GstVideoDacWaveform){ 0 };
  self->is_negotiated = FALSE;
}

static gboolean
gst_video_dac_monitor_src_event (
    GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstClockTimeDiff lateness;
  GstClockTime time;

  /* A new size or rate downstream is nothing to upstream. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_RECONFIGURE) {
    gst_event_unref (event);
    return TRUE;
  }
  /* A late sink will be later still by the time that a picture is drawn. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_QOS) {
    gst_event_parse_qos (event, NULL, NULL, &lateness, &time);
    set_earliest (GST_VIDEO_DAC_MONITOR (parent),
        GST_CLOCK_TIME_IS_VALID (time)
            ? time + lateness + CLAMP (lateness, 0, GST_SECOND / 4)
            : 0);
  }
  return PARENT_CLASS->src_event (pad, parent, event);
}

/* Any audio is let in, so that the error can say what is wrong with it. */
static gboolean
gst_video_dac_monitor_sink_query (
    GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstCaps *caps;

  if (GST_QUERY_TYPE (query) != GST_QUERY_ACCEPT_CAPS)
    return PARENT_CLASS->sink_query (pad, parent, query);
  gst_query_parse_accept_caps (query, &caps);
  gst_query_set_accept_caps_result (query,
      gst_caps_get_size (caps) > 0 &&
          gst_structure_has_name (
              gst_caps_get_structure (caps, 0), "audio/x-raw"));
  return TRUE;
}

static void
gst_video_dac_monitor_finalize (GObject *object)
{
  g_object_unref (GST_VIDEO_DAC_MONITOR (object)->adapter);
  g_array_unref (GST_VIDEO_DAC_MONITOR (object)->timestamps);
  G_OBJECT_CLASS (PARENT_CLASS)->finalize (object);
}

static void
gst_video_dac_monitor_class_init (GstVideoDacMonitorClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_video_dac_monitor_finalize;
  klass->parent.set_caps = gst_video_dac_monitor_set_caps;
  klass->parent.chain = gst_video_dac_monitor_chain;
  klass->parent.stop = gst_video_dac_monitor_stop;
  klass->parent.drain = gst_video_dac_monitor_drain;
  klass->parent.flush = gst_video_dac_monitor_flush;
  klass->parent.src_event = gst_video_dac_monitor_src_event;
  klass->parent.sink_query = gst_video_dac_monitor_sink_query;
  gst_type_mark_as_plugin_api (GST_TYPE_VIDEO_DAC_MONITOR, 0);
}

static void
gst_video_dac_monitor_init (GstVideoDacMonitor *self)
{
  self->adapter = gst_adapter_new ();
  self->timestamps = g_array_new (FALSE, FALSE, sizeof (Timestamp));
}

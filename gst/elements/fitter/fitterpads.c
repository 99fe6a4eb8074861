/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/error.h"
#include "elements/fitter/allocator.h"
#include "elements/fitter/fitterprivate.h"
#include "elements/fitter/padwalk.h"
#include "plan/videocaps.h"
#include "render/buffers.h"

#define PARENT_CLASS \
  GST_VIDEO_DAC_FILTER_CLASS (g_type_class_peek (GST_TYPE_VIDEO_DAC_FILTER))

/* The picture on show, one that waits, and the one being made. Pools allocate
 * them at once, so larger pictures than this are left to come as needed. */
#define PICTURES_HELD 3
#define MAX_PREALLOCATED_BYTES (128 << 20)

/* How often, while a picture repeats, to look for an EOS that cannot come. */
#define REPEATS_PER_LOOK 32

static GstFlowReturn
draw (gpointer self, const GstVideoInfo *video, GstBuffer *buffer,
    GstBuffer **drawn)
{
  const VdacPresenter *presenter =
      &GST_VIDEO_DAC_FITTER (self)->converter.presenter;
  const gsize size = vdac_scaler_output_info (presenter->scaler)->size;
  g_autoptr (GError) error = NULL;
  g_auto (VdacMappedBuffer) input = { 0 };
  VdacSource source;

  if (vdac_mapped_buffer_init (&input, video, buffer, &source, &error))
    *drawn = gst_video_dac_filter_alloc (self, size, &error);
  return *drawn &&
          vdac_scaler_draw (
              presenter->scaler, &source, presenter->field, *drawn, &error)
      ? GST_FLOW_OK
      : gst_video_dac_filter_fail (self, error);
}

static GstFlowReturn
push (gpointer data, GstBuffer *buffer)
{
  GstVideoDacFitter *self = data;

  if ((self->converter.slot.n_repeats + 1) % REPEATS_PER_LOOK == 0 &&
      gst_video_dac_source_is_stopping (self->parent.sinkpad))
    return GST_FLOW_EOS;
  return gst_pad_push (self->parent.srcpad, gst_buffer_ref (buffer));
}

static void
push_event (gpointer self, GstEvent *event)
{
  gst_pad_push_event (GST_VIDEO_DAC_FILTER (self)->srcpad, event);
}

static const VdacRateConverterCallbacks callbacks = {
  .negotiate = gst_video_dac_fitter_negotiate,
  .push_event = push_event,
  .warn = gst_video_dac_filter_warn,
};

/* The sample shares only the memory, so @buffer stays free to be stamped. */
static void
keep_last_sample (GstVideoDacFitter *self, GstBuffer *buffer)
{
  g_autoptr (GstBuffer) copy = gst_buffer_copy (buffer);
  g_autoptr (GstSample) before = self->latest;

  self->latest = gst_sample_new (copy, self->converter.input.caps,
      &self->converter.timeline.segment, NULL);
  if (!before && GST_STATE (self) != GST_STATE_PLAYING)
    self->preroll = gst_sample_ref (self->latest);
}

/* Unlike the base class's, it takes the buffer, which can then be stamped
 * without a copy. */
static GstFlowReturn
gst_video_dac_fitter_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (parent);
  const GstFlowReturn flow = self->parent.is_configured
      ? GST_FLOW_OK
      : gst_video_dac_filter_configure (self);

  if (flow != GST_FLOW_OK) {
    gst_buffer_unref (buffer);
    return flow;
  }

  const GstVideoDacFitterSettings *settings = self->parent.settings;
  VdacRateConverter *converter = &self->converter;
  const GstClockTime now = g_atomic_int_get (&self->is_live)
      ? gst_element_get_current_running_time (GST_ELEMENT (self))
      : 0;

  GST_OBJECT_LOCK (self);
  const VdacInstantRate rate = self->instant_rate;
  self->instant_rate.multiplier = 0;
  if (settings->enable_last_sample)
    keep_last_sample (self, buffer);
  GST_OBJECT_UNLOCK (self);
  if (rate.multiplier > 0)
    vdac_rate_converter_set_instant_rate (converter, rate);
  vdac_rate_converter_push (converter, buffer, now);
  return converter->flow;
}

/* The tag that says how the picture is turned comes after caps and segment. */
static void
prepare (GstVideoDacFitter *self)
{
  GstVideoDacFitterSettings settings;

  gst_video_dac_filter_copy_settings (self, &settings);
  if (self->converter.input.caps &&
      settings.fit.direction != GST_VIDEO_ORIENTATION_AUTO)
    vdac_rate_converter_prepare (&self->converter);
}

static gboolean
gst_video_dac_fitter_set_caps (
    GstVideoDacFilter *filter, GstCaps *caps, GError **error)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (filter);
  GstVideoInfo video;

  if (!caps)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "The video has no usable caps. Set caps on the source, or decode the "
        "data with decodebin or rawvideoparse.");
  if (!vdac_video_caps_read (&video, caps, error) ||
      !vdac_fit_check_size (&video, error))
    return FALSE;
  vdac_rate_converter_set_caps (&self->converter, caps, &video);
  prepare (self);
  return TRUE;
}

static void
gst_video_dac_fitter_flush (GstVideoDacFilter *filter)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (filter);

  GST_OBJECT_LOCK (self);
  g_clear_pointer (&self->latest, gst_sample_unref);
  g_clear_pointer (&self->preroll, gst_sample_unref);
  self->instant_rate.multiplier = 0;
  GST_OBJECT_UNLOCK (self);
  vdac_rate_converter_flush (&self->converter);
}

static void
gst_video_dac_fitter_stop (GstVideoDacFilter *filter)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (filter);

  gst_video_dac_fitter_flush (filter);
  vdac_rate_converter_clear (&self->converter);
  g_atomic_int_set (&self->seek_seqnum, GST_SEQNUM_INVALID);
}

/* As a sink does. The event is sticky, so it may come again. */
static void
request_instant_rate (GstVideoDacFitter *self, GstEvent *event)
{
  const guint32 seqnum = gst_event_get_seqnum (event);
  double multiplier;

  if (seqnum == (guint32) g_atomic_int_get (&self->rate_seqnum))
    return;
  g_atomic_int_set (&self->rate_seqnum, seqnum);
  gst_event_parse_instant_rate_change (event, &multiplier, NULL);

  GstMessage *message =
      gst_message_new_instant_rate_request (GST_OBJECT (self), multiplier);
  gst_message_set_seqnum (message, seqnum);
  gst_element_post_message (GST_ELEMENT (self), message);
}

static gboolean
gst_video_dac_fitter_sink_event (
    GstPad *pad, GstObject *parent, GstEvent *taken)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (parent);
  VdacRateConverter *converter = &self->converter;
  g_autoptr (GstEvent) event = taken;
  GstVideoOrientationMethod orientation = GST_VIDEO_ORIENTATION_IDENTITY;
  GstClockTime timestamp, duration;
  const GstSegment *segment;
  GstTagList *tags;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
    case GST_EVENT_FLUSH_STOP:
      return self->parent_sink_event (pad, parent, g_steal_pointer (&event));
    case GST_EVENT_INSTANT_RATE_CHANGE:
      request_instant_rate (self, event);
      return TRUE;
    case GST_EVENT_SEGMENT:
      gst_event_parse_segment (event, &segment);
      vdac_rate_converter_set_segment (
          converter, segment, gst_event_get_seqnum (event));
      prepare (self);
      return TRUE;
    case GST_EVENT_GAP:
      gst_event_parse_gap (event, &timestamp, &duration);
      vdac_rate_converter_push_gap (converter, timestamp, duration);
      return TRUE;
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
      vdac_rate_converter_drain (converter);
      vdac_rate_converter_prepare (converter);
      break;
    case GST_EVENT_STREAM_START:
      vdac_rate_converter_set_orientation (converter, orientation);
      break;
    case GST_EVENT_TAG:
      gst_event_parse_tag (event, &tags);
      if (gst_video_orientation_from_tag (tags, &orientation))
        vdac_rate_converter_set_orientation (converter, orientation);
      break;
    default:
      break;
  }
  return gst_pad_push_event (self->parent.srcpad, g_steal_pointer (&event));
}

static gboolean
propose_allocation (GstVideoDacFitter *self, GstQuery *query)
{
  g_autoptr (GstAllocator) allocator = gst_video_dac_allocator_new (self);
  GstVideoInfo info;
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, NULL);
  if (!caps || !gst_video_info_from_caps (&info, caps) ||
      !vdac_fit_check_size (&info, NULL))
    return FALSE;

  const guint n_buffers = PICTURES_HELD *
      (info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE ? 2 : 1);
  gst_query_add_allocation_pool (query, NULL, info.size,
      info.size <= MAX_PREALLOCATED_BYTES ? n_buffers : 0, 0);
  gst_query_add_allocation_param (query, allocator, NULL);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
  return TRUE;
}

static void
detach_sample (GstSample **sample)
{
  if (!*sample)
    return;

  g_autoptr (GstBuffer) buffer =
      gst_buffer_ref (gst_sample_get_buffer (*sample));
  gst_video_dac_detach_buffer (&buffer);
  *sample = gst_sample_make_writable (*sample);
  gst_sample_set_buffer (*sample, buffer);
}

/* Gives upstream's buffers back, and keeps copies. */
static void
drain (GstVideoDacFitter *self)
{
  vdac_rate_converter_drain (&self->converter);
  gst_video_dac_detach_buffer (&self->converter.shown.buffers[0]);
  gst_video_dac_detach_buffer (&self->converter.shown.buffers[1]);
  GST_OBJECT_LOCK (self);
  detach_sample (&self->latest);
  detach_sample (&self->preroll);
  GST_OBJECT_UNLOCK (self);
}

static gboolean
gst_video_dac_fitter_sink_query (
    GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) == GST_QUERY_ALLOCATION)
    return propose_allocation (GST_VIDEO_DAC_FITTER (parent), query);
  if (GST_QUERY_TYPE (query) != GST_QUERY_DRAIN)
    return PARENT_CLASS->sink_query (pad, parent, query);
  drain (GST_VIDEO_DAC_FITTER (parent));
  return TRUE;
}

static gboolean
gst_video_dac_fitter_src_event (GstPad *pad, GstObject *parent, GstEvent *taken)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (parent);
  g_autoptr (GstEvent) event = taken;
  const guint32 seqnum = gst_event_get_seqnum (event);
  VdacInstantRate *rate = &self->instant_rate;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_SEEK:
      /* It comes once from each sink after this element. */
      if (seqnum != (guint32) g_atomic_int_get (&self->seek_seqnum) &&
          !gst_pad_push_event (self->parent.sinkpad, g_steal_pointer (&event)))
        return FALSE;
      g_atomic_int_set (&self->seek_seqnum, seqnum);
      return TRUE;
    case GST_EVENT_INSTANT_RATE_SYNC_TIME:
      if (!gst_video_dac_undo_instant_rate (pad, event))
        return TRUE;
      GST_OBJECT_LOCK (self);
      gst_event_parse_instant_rate_sync_time (
          event, &rate->multiplier, &rate->time, &rate->upstream_time);
      GST_OBJECT_UNLOCK (self);
      break;
    case GST_EVENT_RECONFIGURE:
      if (g_atomic_pointer_get (&self->configuring) == g_thread_self ())
        return TRUE;
      g_atomic_int_set (&self->is_stale, TRUE);
      break;
    default:
      break;
  }
  return PARENT_CLASS->src_event (pad, parent, g_steal_pointer (&event));
}

static gboolean
gst_video_dac_fitter_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstClockTime min;
  gboolean live;

  /* DEFAULT units are upstream's frames. */
  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return gst_pad_query_default (pad, parent, query);
  if (!PARENT_CLASS->src_query (pad, parent, query))
    return FALSE;

  /* The queues after videodac grow to hold any latency. */
  gst_query_parse_latency (query, &live, &min, NULL);
  gst_query_set_latency (query, live, min, GST_CLOCK_TIME_NONE);
  g_atomic_int_set (&GST_VIDEO_DAC_FITTER (parent)->is_live, live);
  return TRUE;
}

void
gst_video_dac_fitter_pads_class_init (GstVideoDacFilterClass *klass)
{
  klass->set_caps = gst_video_dac_fitter_set_caps;
  klass->flush = gst_video_dac_fitter_flush;
  klass->stop = gst_video_dac_fitter_stop;
  klass->sink_query = gst_video_dac_fitter_sink_query;
  klass->src_event = gst_video_dac_fitter_src_event;
  klass->src_query = gst_video_dac_fitter_src_query;
}

void
gst_video_dac_fitter_pads_init (GstVideoDacFitter *self)
{
  GstPad *sinkpad = self->parent.sinkpad;

  self->converter = (VdacRateConverter){ .callbacks = &callbacks,
    .data = self,
    .presenter = { .draw = draw, .push = push, .data = self } };
  self->parent_sink_event = GST_PAD_EVENTFUNC (sinkpad);
  gst_pad_set_chain_function (sinkpad, gst_video_dac_fitter_chain);
  gst_pad_set_event_function (sinkpad, gst_video_dac_fitter_sink_event);
  gst_pad_use_fixed_caps (self->parent.srcpad);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/base/gstvideodacfilter.h"

#include "common/error.h"
#include "elements/base/defaultunits.h"
#include "elements/report.h"
#include "elements/samplepool.h"

#include <gst/video/navigation.h>

#define GET_CLASS(self) GST_VIDEO_DAC_FILTER_CLASS (G_OBJECT_GET_CLASS (self))

static GstElementClass *parent_class;

GstFlowReturn
gst_video_dac_filter_fail (gpointer self, const GError *error)
{
  GstPad *srcpad = GST_VIDEO_DAC_FILTER (self)->srcpad;

  /* A flush makes downstream's answers worthless. */
  if (GST_PAD_IS_FLUSHING (srcpad)) {
    gst_pad_mark_reconfigure (srcpad);
    return GST_FLOW_FLUSHING;
  }
  gst_video_dac_post_error_once (self, error);
  return g_error_matches (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION)
      ? GST_FLOW_NOT_NEGOTIATED
      : GST_FLOW_ERROR;
}

void
gst_video_dac_filter_warn (gpointer self, const char *text)
{
  if (g_hash_table_add (GST_VIDEO_DAC_FILTER (self)->warnings, g_strdup (text)))
    gst_video_dac_post_warning (self, text);
}

GstBuffer *
gst_video_dac_filter_alloc (gpointer element, gsize size, GError **error)
{
  GstVideoDacFilter *self = element;
  GstBuffer *buffer = NULL;

  if (!self->pool || size > self->pool_bytes || size < self->pool_bytes / 4) {
    gst_video_dac_sample_pool_clear (&self->pool);
    self->pool = gst_video_dac_sample_pool_new (size);
    self->pool_bytes = size;
  }
  if (self->pool &&
      gst_buffer_pool_acquire_buffer (self->pool, &buffer, NULL) == GST_FLOW_OK)
    gst_buffer_set_size (buffer, (gssize) size);
  else
    vdac_fail (error, VDAC_ERROR_LIMIT,
        "There is not enough memory for another buffer of %.3g MiB. Lower "
        "oversample, use a smaller raster, or shorten the queues after %s.",
        (double) size / (1 << 20), GST_OBJECT_NAME (self));
  return buffer;
}

void
gst_video_dac_filter_set_latency (gpointer element, GstClockTime latency)
{
  GstVideoDacFilter *self = element;

  GST_OBJECT_LOCK (self);
  const gboolean changed = latency != self->latency;
  self->latency = latency;
  GST_OBJECT_UNLOCK (self);
  if (changed)
    gst_element_post_message (element, gst_message_new_latency (element));
}

static GstFlowReturn
configure (GstVideoDacFilter *self, GstCaps *caps)
{
  g_autoptr (GError) error = NULL;

  self->is_configured = GET_CLASS (self)->set_caps (self, caps, &error);
  return self->is_configured ? GST_FLOW_OK
                             : gst_video_dac_filter_fail (self, error);
}

GstFlowReturn
gst_video_dac_filter_configure (gpointer self)
{
  g_autoptr (GstCaps) caps =
      gst_pad_get_current_caps (GST_VIDEO_DAC_FILTER (self)->sinkpad);

  return configure (self, caps);
}

static GstFlowReturn
gst_video_dac_filter_chain (GstPad *pad, GstObject *parent, GstBuffer *taken)
{
  GstVideoDacFilter *self = GST_VIDEO_DAC_FILTER (parent);
  g_autoptr (GstBuffer) buffer = taken;
  const GstFlowReturn flow =
      self->is_configured ? GST_FLOW_OK : gst_video_dac_filter_configure (self);

  return flow == GST_FLOW_OK ? GET_CLASS (self)->chain (self, buffer) : flow;
}

static void
drain (GstVideoDacFilter *self, GstEventType cause)
{
  if (GET_CLASS (self)->drain)
    GET_CLASS (self)->drain (self, cause);
}

static void
flush (GstVideoDacFilter *self)
{
  gst_video_dac_forget_error (self);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  if (GET_CLASS (self)->flush)
    GET_CLASS (self)->flush (self);
}

/* Data from a bare file comes in a segment of bytes. */
static GstSegment
time_segment (GstVideoDacFilter *self, GstEvent *event)
{
  const GstSegment *input;
  GstSegment time;

  gst_event_parse_segment (event, &input);
  if (input->format == GST_FORMAT_TIME)
    return *input;
  gst_segment_init (&time, GST_FORMAT_TIME);
  if (GET_CLASS (self)->convert_segment)
    GET_CLASS (self)->convert_segment (self, input, &time);
  return time;
}

/* What describes the input's picture is not true of the output. */
static GstEvent *
without_picture_tags (GstEvent *event)
{
  GstTagList *tags;

  gst_event_parse_tag (event, &tags);
  tags = gst_tag_list_copy (tags);
  gst_tag_list_remove_tag (tags, GST_TAG_IMAGE_ORIENTATION);
  gst_tag_list_remove_tag (tags, "image-horizontal-ppi");
  gst_tag_list_remove_tag (tags, "image-vertical-ppi");
  return gst_event_new_tag (tags);
}

/* Sends on the output's version of @event, which it does not take. */
static gboolean
forward (GstVideoDacFilter *self, GstEvent *event)
{
  GstEvent *sent;

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT) {
    self->segment = time_segment (self, event);
    sent = gst_event_new_segment (&self->segment);
  } else if (GST_EVENT_TYPE (event) == GST_EVENT_TAG) {
    sent = without_picture_tags (event);
  } else {
    return gst_pad_push_event (self->srcpad, gst_event_ref (event));
  }
  gst_event_set_seqnum (sent, gst_event_get_seqnum (event));
  gst_event_set_running_time_offset (
      sent, gst_event_get_running_time_offset (event));
  return gst_pad_push_event (self->srcpad, sent);
}

/* Until there are caps to send, the sink pad keeps these for us. */
static gboolean
must_follow_caps (GstEvent *event)
{
  return GST_EVENT_IS_STICKY (event) &&
      GST_EVENT_TYPE (event) > GST_EVENT_CAPS &&
      GST_EVENT_TYPE (event) != GST_EVENT_EOS;
}

static gboolean
forward_if_waiting (GstPad *pad, GstEvent **event, gpointer self)
{
  if (must_follow_caps (*event))
    forward (self, *event);
  return TRUE;
}

gboolean
gst_video_dac_filter_send_caps (gpointer element, GstCaps *caps)
{
  GstVideoDacFilter *self = element;
  g_autoptr (GstCaps) before = gst_pad_get_current_caps (self->srcpad);

  if (before && gst_caps_is_equal (before, caps))
    return TRUE;
  gst_pad_push_event (self->srcpad, gst_event_new_caps (caps));

  /* A flush may have swallowed the event. */
  g_autoptr (GstCaps) after = gst_pad_get_current_caps (self->srcpad);
  if (after && !before)
    gst_pad_sticky_events_foreach (self->sinkpad, forward_if_waiting, self);
  return after && gst_caps_is_equal (after, caps);
}

static gboolean
gst_video_dac_filter_sink_event (
    GstPad *pad, GstObject *parent, GstEvent *taken)
{
  GstVideoDacFilter *self = GST_VIDEO_DAC_FILTER (parent);
  g_autoptr (GstEvent) event = taken;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS: {
      g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);
      GstCaps *caps;

      gst_event_parse_caps (event, &caps);
      if (self->is_configured && current && gst_caps_is_equal (current, caps))
        return TRUE;
      drain (self, GST_EVENT_CAPS);
      return configure (self, caps) == GST_FLOW_OK;
    }
    case GST_EVENT_SEGMENT: {
      const GstSegment segment = time_segment (self, event);

      if (!gst_segment_is_equal (&segment, &self->segment))
        drain (self, GST_EVENT_SEGMENT);
      self->segment = segment;
      break;
    }
    case GST_EVENT_STREAM_START:
    case GST_EVENT_GAP:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
      drain (self, GST_EVENT_TYPE (event));
      break;
    case GST_EVENT_FLUSH_STOP:
      flush (self);
      break;
    default:
      break;
  }
  return (must_follow_caps (event) &&
             !gst_pad_has_current_caps (self->srcpad)) ||
      forward (self, event);
}

static GstCaps *
query_caps (GstVideoDacFilter *self, GstCaps *filter)
{
  g_autoptr (GstCaps) caps = GET_CLASS (self)->get_caps
      ? GET_CLASS (self)->get_caps (self, filter)
      : gst_caps_new_empty ();

  if (!gst_caps_is_empty (caps))
    return g_steal_pointer (&caps);

  g_autoptr (GstCaps) any = gst_pad_get_pad_template_caps (self->sinkpad);
  return filter
      ? gst_caps_intersect_full (filter, any, GST_CAPS_INTERSECT_FIRST)
      : gst_caps_ref (any);
}

static gboolean
gst_video_dac_filter_sink_query (
    GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstCaps *filter;

  /* Downstream's buffers are for another medium. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_ALLOCATION)
    return FALSE;
  if (GST_QUERY_TYPE (query) != GST_QUERY_CAPS)
    return gst_pad_query_default (pad, parent, query);

  gst_query_parse_caps (query, &filter);
  g_autoptr (GstCaps) caps = query_caps (GST_VIDEO_DAC_FILTER (parent), filter);
  gst_query_set_caps_result (query, caps);
  return TRUE;
}

static gboolean
gst_video_dac_filter_src_event (GstPad *pad, GstObject *parent, GstEvent *taken)
{
  g_autoptr (GstEvent) event = taken;
  GstFormat format = GST_FORMAT_UNDEFINED;
  double x, y;

  /* A place on the output's picture is none on the input's. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_NAVIGATION &&
      gst_navigation_event_get_coordinates (event, &x, &y))
    return FALSE;
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    gst_event_parse_seek (event, NULL, &format, NULL, NULL, NULL, NULL, NULL);
  return format == GST_FORMAT_DEFAULT
      ? gst_video_dac_units_seek (GST_VIDEO_DAC_FILTER (parent), event)
      : gst_pad_event_default (pad, parent, g_steal_pointer (&event));
}

static gboolean
query_latency (GstVideoDacFilter *self, GstQuery *query)
{
  GstClockTime min, max;
  gboolean live;

  if (!gst_pad_peer_query (self->sinkpad, query))
    return FALSE;
  gst_query_parse_latency (query, &live, &min, &max);
  GST_OBJECT_LOCK (self);
  gst_query_set_latency (query, live, min + self->latency,
      GST_CLOCK_TIME_IS_VALID (max) ? max + self->latency : max);
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gboolean
gst_video_dac_filter_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstVideoDacFilter *self = GST_VIDEO_DAC_FILTER (parent);

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_LATENCY:
      return query_latency (self, query);
    case GST_QUERY_CONVERT:
      return gst_video_dac_units_query_convert (self, query);
    case GST_QUERY_POSITION:
    case GST_QUERY_DURATION:
      return gst_video_dac_units_query_time (self, query);
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

static GstStateChangeReturn
gst_video_dac_filter_change_state (GstElement *element, GstStateChange change)
{
  GstVideoDacFilter *self = GST_VIDEO_DAC_FILTER (element);
  GstVideoDacFilterClass *klass = GET_CLASS (self);

  if (change == GST_STATE_CHANGE_READY_TO_PAUSED) {
    GST_OBJECT_LOCK (self);
    self->latency = klass->initial_latency;
    self->units_n = 0;
    GST_OBJECT_UNLOCK (self);
    if (klass->start)
      klass->start (self);
    flush (self);
  }

  const GstStateChangeReturn result =
      parent_class->change_state (element, change);
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
    if (klass->stop)
      klass->stop (self);
    self->is_configured = FALSE;
    gst_video_dac_sample_pool_clear (&self->pool);
    g_hash_table_remove_all (self->warnings);
  }
  return result;
}

static void
gst_video_dac_filter_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  if (!gst_video_dac_property_table_set (GET_CLASS (object)->properties,
          GST_VIDEO_DAC_FILTER (object)->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_video_dac_filter_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  if (!gst_video_dac_property_table_get (GET_CLASS (object)->properties,
          GST_VIDEO_DAC_FILTER (object)->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (object);
}

void
gst_video_dac_filter_copy_settings (gpointer self, gpointer copy)
{
  GST_OBJECT_LOCK (self);
  gst_video_dac_property_table_copy (GET_CLASS (self)->properties,
      GST_VIDEO_DAC_FILTER (self)->settings, copy);
  GST_OBJECT_UNLOCK (self);
}

void
gst_video_dac_filter_class_set_properties (GstVideoDacFilterClass *klass,
    const GstVideoDacPropertyTable *table, guint groups)
{
  klass->properties = table;
  G_OBJECT_CLASS (klass)->set_property = gst_video_dac_filter_set_property;
  G_OBJECT_CLASS (klass)->get_property = gst_video_dac_filter_get_property;
  gst_video_dac_property_table_install (table, G_OBJECT_CLASS (klass), groups);
}

void
gst_video_dac_filter_class_set_caps (
    GstVideoDacFilterClass *klass, GstCaps *sink, GstCaps *src)
{
  gst_element_class_add_pad_template (GST_ELEMENT_CLASS (klass),
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, sink));
  gst_element_class_add_pad_template (GST_ELEMENT_CLASS (klass),
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, src));
  gst_caps_unref (sink);
  gst_caps_unref (src);
}

static void
gst_video_dac_filter_finalize (GObject *object)
{
  GstVideoDacFilter *self = GST_VIDEO_DAC_FILTER (object);

  gst_video_dac_property_table_clear (
      GET_CLASS (self)->properties, self->settings);
  g_free (self->settings);
  g_hash_table_unref (self->warnings);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_video_dac_filter_class_init (gpointer g_class, gpointer data)
{
  GstVideoDacFilterClass *klass = g_class;

  parent_class = g_type_class_peek_parent (klass);
  G_OBJECT_CLASS (klass)->finalize = gst_video_dac_filter_finalize;
  klass->parent.change_state = gst_video_dac_filter_change_state;
  klass->src_event = gst_video_dac_filter_src_event;
  klass->sink_query = gst_video_dac_filter_sink_query;
  klass->src_query = gst_video_dac_filter_src_query;
  gst_type_mark_as_plugin_api (G_TYPE_FROM_CLASS (klass), 0);
}

static void
gst_video_dac_filter_init (GTypeInstance *instance, gpointer g_class)
{
  GstVideoDacFilter *self = GST_VIDEO_DAC_FILTER (instance);
  GstVideoDacFilterClass *klass = g_class;

  self->settings = g_malloc (klass->properties->size);
  gst_video_dac_property_table_copy (
      klass->properties, klass->properties->defaults, self->settings);
  self->latency = klass->initial_latency;
  self->warnings =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  self->sinkpad = gst_pad_new_from_template (
      gst_element_class_get_pad_template (g_class, "sink"), "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_video_dac_filter_chain);
  gst_pad_set_event_function (self->sinkpad, gst_video_dac_filter_sink_event);
  gst_pad_set_query_function (self->sinkpad, klass->sink_query);
  GST_PAD_SET_ACCEPT_INTERSECT (self->sinkpad);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->sinkpad);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_template (
      gst_element_class_get_pad_template (g_class, "src"), "src");
  gst_pad_set_event_function (self->srcpad, klass->src_event);
  gst_pad_set_query_function (self->srcpad, klass->src_query);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
}

/* G_DEFINE_TYPE would not give init() the subclass. */
GType
gst_video_dac_filter_get_type (void)
{
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type,
        g_type_register_static_simple (GST_TYPE_ELEMENT, "GstVideoDacFilter",
            sizeof (GstVideoDacFilterClass), gst_video_dac_filter_class_init,
            sizeof (GstVideoDacFilter), gst_video_dac_filter_init,
            G_TYPE_FLAG_ABSTRACT));
  return type;
}

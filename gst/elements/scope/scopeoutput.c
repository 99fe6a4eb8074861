/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/scope/scopeoutput.h"

#define DEFAULT_WIDTH 1280
#define DEFAULT_HEIGHT 720
/* Faster than this, a picture would last less than a millisecond. */
#define MOST_PICTURES_A_SECOND 1000

/* The scope paints RGB, so that comes first. Encoders want the others. */
GstCaps *
gst_video_dac_scope_output_template_caps (void)
{
  GstCaps *caps = gst_caps_from_string (
      "video/x-raw, format = (string) { BGRx, BGRA, RGBx, RGBA }; "
      "video/x-raw, format = (string) { I420, NV12 }");

  gst_caps_set_simple (caps, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1,
      "interlace-mode", G_TYPE_STRING, "progressive", "width",
      GST_TYPE_INT_RANGE, VDAC_SCOPE_MIN_SIZE, VDAC_SCOPE_MAX_SIZE, "height",
      GST_TYPE_INT_RANGE, VDAC_SCOPE_MIN_SIZE, VDAC_SCOPE_MAX_SIZE, "framerate",
      GST_TYPE_FRACTION_RANGE, 0, 1, MOST_PICTURES_A_SECOND, 1, NULL);
  return caps;
}

static void
drop_pool (GstVideoDacScopeOutput *self)
{
  if (self->pool)
    gst_buffer_pool_set_active (self->pool, FALSE);
  gst_clear_object (&self->pool);
  g_clear_pointer (&self->converter, gst_video_converter_free);
  gst_clear_buffer (&self->painting);
}

void
gst_video_dac_scope_output_reset (GstVideoDacScopeOutput *self)
{
  drop_pool (self);
  g_queue_clear_full (&self->waiting_events, (GDestroyNotify) gst_event_unref);
  *self = (GstVideoDacScopeOutput){ .pad = self->pad, .is_discont = TRUE };
}

static void
send_waiting_events (GstVideoDacScopeOutput *self)
{
  for (GstEvent *event; (event = g_queue_pop_head (&self->waiting_events));)
    gst_pad_push_event (self->pad, event);
}

gboolean
gst_video_dac_scope_output_send (GstVideoDacScopeOutput *self, GstEvent *event)
{
  const GstEventType type = GST_EVENT_TYPE (event);

  if (type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE) {
    send_waiting_events (self);
  } else if (GST_EVENT_IS_STICKY (event) && type != GST_EVENT_STREAM_START &&
      !gst_pad_has_current_caps (self->pad)) {
    g_queue_push_tail (&self->waiting_events, event);
    return TRUE;
  }
  return gst_pad_push_event (self->pad, event);
}

/* Where downstream gives one side only, the other follows the default's
 * shape. */
static GstCaps *
fixate (GstCaps *caps, int fps_n, int fps_d)
{
  caps = gst_caps_make_writable (gst_caps_truncate (caps));

  GstStructure *s = gst_caps_get_structure (caps, 0);
  int width, height = DEFAULT_HEIGHT;
  gst_structure_get_int (s, "height", &height);
  gst_structure_fixate_field_nearest_int (
      s, "width", height * DEFAULT_WIDTH / DEFAULT_HEIGHT);
  gst_structure_get_int (s, "width", &width);
  gst_structure_fixate_field_nearest_int (
      s, "height", width * DEFAULT_HEIGHT / DEFAULT_WIDTH);
  gst_structure_fixate_field_nearest_fraction (s, "framerate", fps_n, fps_d);
  return gst_caps_fixate (caps);
}

static gboolean
start_pool (
    GstBufferPool *pool, GstCaps *caps, guint size, guint min, guint max)
{
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (config, caps, size, min, max);
  return gst_buffer_pool_set_config (pool, config) &&
      gst_buffer_pool_set_active (pool, TRUE);
}

/* Downstream's pool if it will do, else one of our own. */
static void
choose_pool (GstVideoDacScopeOutput *self, GstCaps *caps)
{
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  guint size = 0, min = 0, max = 0;

  drop_pool (self);
  if (gst_pad_peer_query (self->pad, query) &&
      gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (
        query, 0, &self->pool, &size, &min, &max);
  size = MAX (size, self->info.size);
  if (self->pool && start_pool (self->pool, caps, size, min, max))
    return;

  gst_clear_object (&self->pool);
  self->pool = gst_video_buffer_pool_new ();
  start_pool (self->pool, caps, self->info.size, 0, 0);
}

static GstFlowReturn
refuse (GstVideoDacScopeOutput *self)
{
  gst_pad_mark_reconfigure (self->pad);
  if (GST_PAD_IS_FLUSHING (self->pad))
    return GST_FLOW_FLUSHING;

  GST_ELEMENT_ERROR (GST_PAD_PARENT (self->pad), CORE, NEGOTIATION,
      ("Downstream takes none of the scope's pictures, which are 32-bit RGB, "
       "I420 or NV12 with square pixels, from %d to %d a side, and at most %d "
       "a second. Put videoconvert and videoscale after the scope.",
          VDAC_SCOPE_MIN_SIZE, VDAC_SCOPE_MAX_SIZE, MOST_PICTURES_A_SECOND),
      (NULL));
  return GST_FLOW_NOT_NEGOTIATED;
}

/* NULL if downstream takes none. */
static GstCaps *
choose_caps (const GstVideoDacScopeOutput *self, GstCaps *current)
{
  g_autoptr (GstCaps) offer = gst_pad_get_pad_template_caps (self->pad);
  g_autoptr (GstCaps) taken = gst_pad_peer_query_caps (self->pad, offer);
  g_autoptr (GstCaps) caps =
      gst_caps_intersect_full (offer, taken, GST_CAPS_INTERSECT_FIRST);

  if (!gst_caps_is_empty (caps)) {
    caps = fixate (caps, self->signal_fps_n, self->signal_fps_d);
    if (gst_pad_peer_query_accept_caps (self->pad, caps))
      return g_steal_pointer (&caps);
  }
  /* What cannot follow a change goes on with what it has. */
  return current && gst_pad_peer_query_accept_caps (self->pad, current)
      ? gst_caps_ref (current)
      : NULL;
}

GstFlowReturn
gst_video_dac_scope_output_negotiate (
    GstVideoDacScopeOutput *self, int signal_fps_n, int signal_fps_d)
{
  if (!gst_pad_check_reconfigure (self->pad) && self->pool &&
      signal_fps_n == self->signal_fps_n && signal_fps_d == self->signal_fps_d)
    return GST_FLOW_OK;
  self->signal_fps_n = signal_fps_n;
  self->signal_fps_d = signal_fps_d;

  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->pad);
  g_autoptr (GstCaps) caps = choose_caps (self, current);

  /* Downstream may have been replaced between two of the queries. */
  if (!caps)
    caps = choose_caps (self, current);
  if (!caps || !gst_video_info_from_caps (&self->info, caps))
    return refuse (self);

  if (!current || !gst_caps_is_equal (caps, current))
    gst_pad_push_event (self->pad, gst_event_new_caps (caps));

  /* A flush may have swallowed the event. */
  g_autoptr (GstCaps) sent = gst_pad_get_current_caps (self->pad);
  if (!sent || !gst_caps_is_equal (sent, caps))
    return refuse (self);
  send_waiting_events (self);
  choose_pool (self, caps);
  return GST_FLOW_OK;
}

gboolean
gst_video_dac_scope_output_is_paced (const GstVideoDacScopeOutput *self)
{
  return self->info.fps_n > 0 &&
      gst_util_fraction_compare (self->info.fps_n, self->info.fps_d,
          self->signal_fps_n, self->signal_fps_d) != 0;
}

static void
paint (VdacScope *scope, GstVideoFrame *frame)
{
  vdac_scope_paint (scope, GST_VIDEO_FRAME_PLANE_DATA (frame, 0),
      GST_VIDEO_FRAME_PLANE_STRIDE (frame, 0),
      GST_VIDEO_FRAME_COMP_POFFSET (frame, GST_VIDEO_COMP_R) == 0);
}

static void
paint_and_convert (
    GstVideoDacScopeOutput *self, VdacScope *scope, GstVideoFrame *frame)
{
  GstVideoInfo rgb;
  GstVideoFrame painting;

  gst_video_info_set_format (
      &rgb, GST_VIDEO_FORMAT_BGRx, self->info.width, self->info.height);
  rgb.fps_n = self->info.fps_n;
  rgb.fps_d = self->info.fps_d;
  if (!self->converter) {
    self->converter = gst_video_converter_new (&rgb, &self->info, NULL);
    self->painting = gst_buffer_new_allocate (NULL, rgb.size, NULL);
  }
  gst_video_frame_map (&painting, &rgb, self->painting, GST_MAP_READWRITE);
  paint (scope, &painting);
  gst_video_converter_frame (self->converter, &painting, frame);
  gst_video_frame_unmap (&painting);
}

GstFlowReturn
gst_video_dac_scope_output_push (GstVideoDacScopeOutput *self, VdacScope *scope,
    GstClockTime pts, GstClockTime duration)
{
  g_autoptr (GstBuffer) buffer = NULL;
  GstVideoFrame frame;
  const GstFlowReturn flow =
      gst_buffer_pool_acquire_buffer (self->pool, &buffer, NULL);

  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_video_frame_map (&frame, &self->info, buffer, GST_MAP_WRITE)) {
    GST_ELEMENT_ERROR (GST_PAD_PARENT (self->pad), RESOURCE, WRITE,
        ("The scope cannot write to downstream's buffers. Put videoconvert "
         "after it."),
        (NULL));
    return GST_FLOW_ERROR;
  }
  if (GST_VIDEO_INFO_IS_RGB (&self->info))
    paint (scope, &frame);
  else
    paint_and_convert (self, scope, &frame);
  gst_video_frame_unmap (&frame);

  GST_BUFFER_PTS (buffer) = pts;
  GST_BUFFER_DURATION (buffer) = duration;
  if (self->is_discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->is_discont = FALSE;
  return gst_pad_push (self->pad, g_steal_pointer (&buffer));
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/sink/branch.h"

/* One being made, one waiting and one being used keep every thread busy. */
#define USUAL_ROOM 1

struct _GstVideoDacBranch
{
  GstBin parent;
  GstElement *queue;
  GstPad *srcpad;
  /* Its peer while there is no other. gst_parse_bin_from_description() would
   * take an unlinked pad for an output of the bin. */
  GstPad *stopper;

  /* Atomic. */
  int linked;
  int ended;
  int idle;
  int relinked; /* since the buffer in hand left the queue */

  GRecMutex lock; /* for these, and for setting the queue's limit from them */
  guint room;     /* in buffers */
  gsize frame_bytes;
  GstClockTime latency; /* of the pipeline */
};

G_DEFINE_TYPE (GstVideoDacBranch, gst_video_dac_branch, GST_TYPE_BIN)

static guint stall_signal;

gboolean
gst_video_dac_branch_is_linked (GstVideoDacBranch *self)
{
  return g_atomic_int_get (&self->linked);
}

gboolean
gst_video_dac_branch_has_ended (GstVideoDacBranch *self)
{
  return g_atomic_int_get (&self->linked) && g_atomic_int_get (&self->ended);
}

gboolean
gst_video_dac_branch_wants_buffers (GstVideoDacBranch *self)
{
  return g_atomic_int_get (&self->linked) && !g_atomic_int_get (&self->ended);
}

static guint
get_level (GstVideoDacBranch *self)
{
  guint level;

  g_object_get (self->queue, "current-level-buffers", &level, NULL);
  return level;
}

gboolean
gst_video_dac_branch_is_starving (GstVideoDacBranch *self)
{
  return gst_video_dac_branch_wants_buffers (self) &&
      g_atomic_int_get (&self->idle) && get_level (self) == 0;
}

/* With the lock held. */
static gboolean
set_room (GstVideoDacBranch *self, guint64 room)
{
  if (room > USUAL_ROOM &&
      room > GST_VIDEO_DAC_BRANCH_MAX_BYTES / MAX (self->frame_bytes, 1))
    return FALSE;
  if (room != self->room)
    g_object_set (self->queue, "max-size-buffers", (guint) room, NULL);
  self->room = (guint) room;
  return TRUE;
}

gboolean
gst_video_dac_branch_is_full (GstVideoDacBranch *self)
{
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&self->lock);

  return get_level (self) >= self->room;
}

gboolean
gst_video_dac_branch_grow (GstVideoDacBranch *self)
{
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&self->lock);

  return !gst_video_dac_branch_is_full (self) ||
      set_room (self, self->room + 1);
}

static void
shrink (GstVideoDacBranch *self)
{
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&self->lock);

  self->latency = 0;
  set_room (self, USUAL_ROOM);
}

void
gst_video_dac_branch_set_linked (GstVideoDacBranch *self, gboolean linked)
{
  /* The core sends this too, but only after buffers could have gone out. */
  if (linked)
    gst_pad_send_event (self->srcpad, gst_event_new_reconfigure ());
  g_atomic_int_set (&self->relinked, TRUE);
  g_atomic_int_set (&self->ended, FALSE);
  g_atomic_int_set (&self->linked, linked);
}

void
gst_video_dac_branch_set_ghost (GstVideoDacBranch *self, GstPad *ghost)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (self->srcpad);

  if (peer)
    gst_pad_unlink (self->srcpad, peer);
  if (ghost)
    gst_ghost_pad_set_target (GST_GHOST_PAD (ghost), self->srcpad);
  else
    gst_pad_link_full (self->srcpad, self->stopper, GST_PAD_LINK_CHECK_NOTHING);
}

/* In a live pipeline a sink waits out the latency of the slowest branch. */
static void
make_room_for_latency (GstVideoDacBranch *self, GstBuffer *frame)
{
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&self->lock);
  const guint64 frames = self->latency / MAX (GST_BUFFER_DURATION (frame), 1);

  self->frame_bytes = gst_buffer_get_size (frame);
  if (frames > self->room)
    set_room (self, frames);
}

static GstFlowReturn
gst_video_dac_branch_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstVideoDacBranch *self = GST_VIDEO_DAC_BRANCH (parent);

  if (!gst_video_dac_branch_is_linked (self)) {
    gst_buffer_unref (buffer);
    return GST_FLOW_OK;
  }
  make_room_for_latency (self, buffer);
  return gst_proxy_pad_chain_default (pad, parent, buffer);
}

static void
note_event (GstVideoDacBranch *self, const GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT)
    g_atomic_int_set (&self->ended, FALSE);
}

static gboolean
gst_video_dac_branch_sink_event (
    GstPad *pad, GstObject *parent, GstEvent *event)
{
  note_event (GST_VIDEO_DAC_BRANCH (parent), event);
  return gst_pad_event_default (pad, parent, event);
}

static GstPadProbeReturn
leave_queue (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstVideoDacBranch *self = data;

  if (info->type & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM) {
    note_event (self, GST_PAD_PROBE_INFO_EVENT (info));
    return GST_PAD_PROBE_OK;
  }
  g_atomic_int_set (&self->idle, FALSE);
  g_atomic_int_set (&self->relinked, FALSE);
  if (!gst_video_dac_branch_wants_buffers (self))
    return GST_PAD_PROBE_DROP;

  /* Caps made for an earlier peer are refused, at whichever pad they have
   * reached. The next buffer gets new ones. */
  g_autoptr (GstPad) next = gst_pad_get_peer (pad);
  const GstFlowReturn flow =
      gst_pad_chain (next, GST_PAD_PROBE_INFO_BUFFER (info));
  const gboolean stale =
      flow == GST_FLOW_NOT_NEGOTIATED && g_atomic_int_get (&self->relinked);

  GST_PAD_PROBE_INFO_FLOW_RETURN (info) = stale ? GST_FLOW_OK : flow;
  return GST_PAD_PROBE_HANDLED;
}

/* A peer that has gone, stopped or had enough must not stop the queue: the
 * other branches go on, and another peer may come. */
static GstFlowReturn
leave_branch (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstVideoDacBranch *self = GST_VIDEO_DAC_BRANCH (GST_OBJECT_PARENT (parent));

  if (!gst_video_dac_branch_wants_buffers (self)) {
    gst_buffer_unref (buffer);
    return GST_FLOW_OK;
  }

  const GstFlowReturn flow = gst_proxy_pad_chain_default (pad, parent, buffer);
  switch (flow) {
    case GST_FLOW_EOS:
      g_atomic_int_set (&self->ended, TRUE);
      return GST_FLOW_OK;
    case GST_FLOW_NOT_LINKED:
    case GST_FLOW_FLUSHING:
      return GST_FLOW_OK;
    default:
      return flow;
  }
}

static gboolean
gst_video_dac_branch_leaving_event (
    GstPad *pad, GstObject *parent, GstEvent *event)
{
  gst_pad_event_default (pad, parent, event);
  return TRUE;
}

static gboolean
gst_video_dac_branch_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstVideoDacBranch *self = GST_VIDEO_DAC_BRANCH (parent);

  if (GST_EVENT_TYPE (event) == GST_EVENT_LATENCY) {
    g_rec_mutex_lock (&self->lock);
    gst_event_parse_latency (event, &self->latency);
    g_rec_mutex_unlock (&self->lock);
  } else if (GST_EVENT_TYPE (event) == GST_EVENT_QOS) {
    /* No frame is dropped for being late. */
    gst_event_unref (event);
    return TRUE;
  }
  return gst_pad_event_default (pad, parent, event);
}

static void
on_overrun (GstVideoDacBranch *self)
{
  g_signal_emit (self, stall_signal, 0);
}

static void
on_underrun (GstVideoDacBranch *self)
{
  g_atomic_int_set (&self->idle, TRUE);
  g_signal_emit (self, stall_signal, 0);
}

static GstStateChangeReturn
gst_video_dac_branch_change_state (
    GstElement *element, GstStateChange transition)
{
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_video_dac_branch_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    shrink (GST_VIDEO_DAC_BRANCH (element));
  return result;
}

static void
gst_video_dac_branch_finalize (GObject *object)
{
  GstVideoDacBranch *self = GST_VIDEO_DAC_BRANCH (object);

  gst_object_unref (self->stopper);
  g_rec_mutex_clear (&self->lock);
  G_OBJECT_CLASS (gst_video_dac_branch_parent_class)->finalize (object);
}

static void
gst_video_dac_branch_class_init (GstVideoDacBranchClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_video_dac_branch_finalize;
  GST_ELEMENT_CLASS (klass)->change_state = gst_video_dac_branch_change_state;
  stall_signal = g_signal_new ("stall", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
gst_video_dac_branch_init (GstVideoDacBranch *self)
{
  g_rec_mutex_init (&self->lock);
  self->stopper = gst_object_ref_sink (gst_pad_new ("stopper", GST_PAD_SINK));
  self->queue = gst_element_factory_make_full ("queue", "name", "queue",
      "max-size-bytes", 0, "max-size-time", G_GUINT64_CONSTANT (0), NULL);
  shrink (self);
  g_signal_connect_swapped (
      self->queue, "overrun", G_CALLBACK (on_overrun), self);
  g_signal_connect_swapped (
      self->queue, "underrun", G_CALLBACK (on_underrun), self);
  gst_bin_add (GST_BIN (self), self->queue);

  g_autoptr (GstPad) queue_src =
      gst_element_get_static_pad (self->queue, "src");
  gst_pad_add_probe (queue_src,
      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
      leave_queue, self, NULL);
}

static GstPad *
add_ghost (GstVideoDacBranch *self, GstElement *child, const char *name)
{
  g_autoptr (GstPad) target = gst_element_get_static_pad (child, name);
  GstPad *ghost = gst_ghost_pad_new (name, target);

  gst_element_add_pad (GST_ELEMENT (self), ghost);
  return ghost;
}

GstVideoDacBranch *
gst_video_dac_branch_new (const char *name, GstElement *filter)
{
  GstVideoDacBranch *self =
      g_object_new (GST_TYPE_VIDEO_DAC_BRANCH, "name", name, NULL);

  if (filter) {
    gst_bin_add (GST_BIN (self), filter);
    gst_element_link_pads_full (
        self->queue, "src", filter, "sink", GST_PAD_LINK_CHECK_NOTHING);
  }

  GstPad *sinkpad = add_ghost (self, self->queue, "sink");
  gst_pad_set_chain_function (sinkpad, gst_video_dac_branch_chain);
  gst_pad_set_event_function (sinkpad, gst_video_dac_branch_sink_event);

  GstPad *srcpad = add_ghost (self, filter ? filter : self->queue, "src");
  GstPad *inner = GST_PAD (gst_proxy_pad_get_internal (GST_PROXY_PAD (srcpad)));
  gst_pad_set_event_function (srcpad, gst_video_dac_branch_src_event);
  gst_pad_set_chain_function (inner, leave_branch);
  gst_pad_set_event_function (inner, gst_video_dac_branch_leaving_event);
  gst_object_unref (inner);
  self->srcpad = srcpad;
  return self;
}

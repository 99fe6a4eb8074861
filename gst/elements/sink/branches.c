/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/sink/branches.h"

#include "elements/sink/downstream.h"
#include "elements/sink/qos.h"

#define WAVEFORM GST_VIDEO_DAC_BRANCH_WAVEFORM
#define SCOPE GST_VIDEO_DAC_BRANCH_SCOPE
#define CLOCK GST_VIDEO_DAC_BRANCH_CLOCK

/* What one branch may hold for the other's sake, be that an encoder's
 * look-ahead, a slow frame rate or a live pipeline's latency, is MAX_BYTES.
 * While the other only drops its buffers, it is the more of these two. */
#define VALVE_FRAMES 32
#define VALVE_BYTES (G_GUINT64_CONSTANT (256) << 20)
#define MAX_BYTES (G_GUINT64_CONSTANT (4) << 30)

/* Nothing tells an element that a sink after it has begun to wait. */
#define POLL_INTERVAL (10 * G_TIME_SPAN_MILLISECOND)

static const char *const names[] = { "waveform", "scope", "clock" };

typedef struct
{
  GstVideoDacBranches *all;
  GstElement *queue;
  GstPad *srcpad; /* of its last element */
  /* That pad's peer while there is no other. gst_parse_bin_from_description()
   * would take an unlinked pad for an output of the bin. */
  GstPad *stopper;
  gboolean takes_frame; /* the one that the tee is passing */

  /* Under the lock. */
  GstPad *linked;    /* its ghost pad, while that has a peer */
  gboolean relinked; /* since the last buffer left the queue */
  GstFlowReturn flow;
  guint32 eos_seqnum; /* of the last EOS that went out */
} Branch;

struct GstVideoDacBranches
{
  GstElement *bin, *clock_sink;
  Branch branches[GST_VIDEO_DAC_N_BRANCHES];
  GstVideoDacQos qos;

  GMutex lock;
  GCond changed;
  gboolean flow_returned; /* upstream knows why the stream has stopped */
};

static void
wait_for_change (GstVideoDacBranches *self)
{
  g_cond_wait_until (
      &self->changed, &self->lock, g_get_monotonic_time () + POLL_INTERVAL);
}

static gboolean
wants_buffers (GstVideoDacBranches *self, const Branch *branch)
{
  if (branch != &self->branches[CLOCK])
    return branch->linked && branch->flow == GST_FLOW_OK;
  return (!self->branches[WAVEFORM].linked && !self->branches[SCOPE].linked) ||
      gst_element_get_state (self->clock_sink, NULL, NULL, 0) ==
      GST_STATE_CHANGE_ASYNC;
}

/* An error stops the stream at once; EOS and not-linked only when no linked
 * branch goes on. */
static GstFlowReturn
combine_flows (GstVideoDacBranches *self)
{
  const Branch *a = &self->branches[WAVEFORM], *b = &self->branches[SCOPE];

  if (!a->linked || !b->linked)
    return a->linked ? a->flow : b->flow;

  const GstFlowReturn worst = MIN (a->flow, b->flow);
  return worst < GST_FLOW_EOS || (a->flow && b->flow) ? worst : GST_FLOW_OK;
}

static guint
get_level (const Branch *branch)
{
  guint level;

  g_object_get (branch->queue, "current-level-buffers", &level, NULL);
  return level;
}

/* One frame being made, one waiting and one being used keep every thread busy.
 * In a live pipeline a sink also waits out the latency of the slowest. */
static guint64
get_room (GstVideoDacBranches *self, GstBuffer *frame)
{
  GST_OBJECT_LOCK (self->bin);
  const guint64 room = self->qos.latency / MAX (GST_BUFFER_DURATION (frame), 1);
  GST_OBJECT_UNLOCK (self->bin);

  return MAX (MIN (room, MAX_BYTES / gst_buffer_get_size (frame)), 1);
}

/* Settles which branches take @frame. Returns one that has no room, or NULL. */
static Branch *
find_full (GstVideoDacBranches *self, GstPad *pad, GstBuffer *frame)
{
  Branch *full = NULL;

  for (guint i = 0; i < GST_VIDEO_DAC_N_BRANCHES; i++) {
    Branch *branch = &self->branches[i];

    branch->takes_frame = wants_buffers (self, branch);
    /* A slow scope must not make the waveform late. */
    if (i == SCOPE && self->branches[WAVEFORM].takes_frame &&
        get_level (branch) && gst_video_dac_qos_is_due (&self->qos, pad, frame))
      branch->takes_frame = FALSE;
    if (branch->takes_frame && get_level (branch) >= get_room (self, frame))
      full = branch;
  }
  return full;
}

static Branch *
find_starving (GstVideoDacBranches *self, const Branch *full)
{
  for (guint i = 0; i < GST_VIDEO_DAC_N_BRANCHES; i++) {
    Branch *branch = &self->branches[i];

    if (branch != full && branch->takes_frame && get_level (branch) == 0 &&
        gst_video_dac_downstream_waits (branch->srcpad, full->srcpad))
      return branch;
  }
  return NULL;
}

static GstFlowReturn
check_limit (GstVideoDacBranches *self, const Branch *full,
    const Branch *starving, guint64 frame_bytes)
{
  const guint64 held = get_level (full) * frame_bytes;
  const guint64 limit = gst_video_dac_downstream_drops (starving->srcpad)
      ? CLAMP (VALVE_FRAMES * frame_bytes, VALVE_BYTES, MAX_BYTES)
      : MAX_BYTES;

  if (held + frame_bytes <= limit)
    return GST_FLOW_OK;
  GST_ELEMENT_ERROR (self->bin, STREAM, FAILED,
      ("What follows the %s pad still waits for data, while the %s pad holds "
       "%u frames (%u MiB) for its sake. After a closed valve, or whatever "
       "else drops buffers, give the sink async=false. Make an encoder start "
       "sooner (x264enc tune=zerolatency), or use a smaller raster.",
          names[starving - self->branches], names[full - self->branches],
          (guint) (held / frame_bytes), (guint) (held >> 20)),
      (NULL));
  return GST_FLOW_ERROR;
}

static GstPadProbeReturn
wait_for_room (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstVideoDacBranches *self = data;
  Branch *full, *starving = NULL;
  GstFlowReturn flow;

  g_mutex_lock (&self->lock);
  while (!(flow = GST_PAD_IS_FLUSHING (pad) ? GST_FLOW_FLUSHING
                                            : combine_flows (self)) &&
      (full = find_full (self, pad, info->data)) &&
      !(starving = find_starving (self, full)))
    wait_for_change (self);
  self->flow_returned = flow != GST_FLOW_OK;
  g_mutex_unlock (&self->lock);

  if (starving)
    flow = check_limit (self, full, starving, gst_buffer_get_size (info->data));
  if (flow == GST_FLOW_OK)
    return GST_PAD_PROBE_OK;
  gst_buffer_unref (info->data);
  GST_PAD_PROBE_INFO_FLOW_RETURN (info) = flow;
  return GST_PAD_PROBE_HANDLED;
}

/* A frame that only the scope would get need not be made if it is late. */
static GstPadProbeReturn
skip_late_frame (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstVideoDacBranches *self = data;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->branches[SCOPE].linked && !self->branches[WAVEFORM].linked &&
          gst_video_dac_qos_should_skip (&self->qos, pad, info->data)
      ? GST_PAD_PROBE_DROP
      : GST_PAD_PROBE_OK;
}

/* No frame of the waveform is dropped for being late, so QoS ends here. */
static GstPadProbeReturn
follow_upstream_event (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstVideoDacBranches *self = data;

  if (GST_EVENT_TYPE (info->data) == GST_EVENT_LATENCY) {
    GST_OBJECT_LOCK (self->bin);
    gst_event_parse_latency (info->data, &self->qos.latency);
    GST_OBJECT_UNLOCK (self->bin);
  }
  return GST_EVENT_TYPE (info->data) == GST_EVENT_QOS ? GST_PAD_PROBE_DROP
                                                      : GST_PAD_PROBE_OK;
}

/* As with a queue, a new segment or a new link downstream gets another try. */
static GstPadProbeReturn
reset_flow (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Branch *branch = data;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&branch->all->lock);
  const GstEventType type = GST_EVENT_TYPE (info->data);

  if (type == GST_EVENT_SEGMENT ||
      (type == GST_EVENT_RECONFIGURE && branch->flow == GST_FLOW_NOT_LINKED))
    branch->flow = GST_FLOW_OK;
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
enter_queue (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const Branch *branch = data;

  if (!branch->takes_frame)
    return GST_PAD_PROBE_DROP;
  /* The clock needs a frame's times, and must not keep its memory. */
  if (branch == &branch->all->branches[CLOCK]) {
    g_autoptr (GstBuffer) frame = info->data;
    info->data = gst_buffer_copy_region (
        frame, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  }
  return GST_PAD_PROBE_OK;
}

static gboolean
send_sticky_event (GstPad *pad, GstEvent **event, gpointer peer)
{
  return gst_pad_send_event (peer, gst_event_ref (*event));
}

/* The queue never learns the flow, since it would stop for good, and another
 * peer may come. What a peer says as it goes does not count. */
static GstPadProbeReturn
push_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Branch *branch = data;
  GstVideoDacBranches *self = branch->all;

  g_mutex_lock (&self->lock);
  if (GST_PAD_PARENT (pad) == branch->queue)
    branch->relinked = FALSE;
  g_autoptr (GstPad) peer = wants_buffers (self, branch) && !branch->relinked
      ? gst_pad_get_peer (pad)
      : NULL;
  g_cond_broadcast (&self->changed);
  g_mutex_unlock (&self->lock);
  if (!peer)
    return GST_PAD_PROBE_DROP;

  /* A peer may have come since the core last sent the sticky events. */
  g_autoptr (GstEvent) segment =
      gst_pad_get_sticky_event (peer, GST_EVENT_SEGMENT, 0);
  if (!segment)
    gst_pad_sticky_events_foreach (pad, send_sticky_event, peer);

  const GstFlowReturn flow = gst_pad_chain (peer, info->data);
  g_mutex_lock (&self->lock);
  if (flow != GST_FLOW_FLUSHING && !branch->relinked && branch->linked &&
      gst_pad_is_linked (branch->linked))
    branch->flow = MIN (flow, branch->flow);
  g_mutex_unlock (&self->lock);
  return GST_PAD_PROBE_HANDLED;
}

/* The sink must not report the end while a branch may still fail. */
static void
wait_for_eos (GstVideoDacBranches *self, GstPad *pad, guint32 seqnum)
{
  g_mutex_lock (&self->lock);
  for (guint i = 0; i < CLOCK; i++) {
    while (self->branches[i].linked && self->branches[i].eos_seqnum != seqnum &&
        !GST_PAD_IS_FLUSHING (pad) &&
        !wants_buffers (self, &self->branches[CLOCK]))
      wait_for_change (self);
  }
  const GstFlowReturn flow =
      self->flow_returned ? GST_FLOW_OK : combine_flows (self);
  g_mutex_unlock (&self->lock);

  if (flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self->bin, flow);
}

/* Nor does the queue learn that an event was refused. */
static GstPadProbeReturn
push_event (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Branch *branch = data;
  GstVideoDacBranches *self = branch->all;
  const gboolean is_eos = GST_EVENT_TYPE (info->data) == GST_EVENT_EOS;
  const guint32 seqnum = gst_event_get_seqnum (info->data);
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);

  reset_flow (pad, info, branch);
  if (is_eos && branch == &self->branches[CLOCK])
    wait_for_eos (self, pad, seqnum);
  if (peer)
    gst_pad_send_event (peer, info->data);
  if (is_eos) {
    g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

    branch->eos_seqnum = seqnum;
    g_cond_broadcast (&self->changed);
  }
  return peer ? GST_PAD_PROBE_HANDLED : GST_PAD_PROBE_OK;
}

static void
add_probe (GstElement *element, const char *name, GstPadProbeType type,
    GstPadProbeCallback callback, gpointer data)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, name);

  gst_pad_add_probe (pad, type, callback, data, NULL);
}

static GstElement *
add_after (GstVideoDacBranches *self, GstElement *last, GstElement *element)
{
  gst_bin_add (GST_BIN (self->bin), element);
  gst_element_link_pads_full (
      last, NULL, element, "sink", GST_PAD_LINK_CHECK_NOTHING);
  return element;
}

static void
add_branch (GstVideoDacBranches *self, GstElement *tee, GstVideoDacBranchId id,
    GstElement *element)
{
  Branch *branch = &self->branches[id];
  g_autofree char *name = g_strconcat (names[id], "-queue", NULL);
  GstElement *queue = add_after (self, tee,
      gst_element_factory_make_full ("queue", "name", name, "max-size-buffers",
          0, "max-size-bytes", 0, "max-size-time", G_GUINT64_CONSTANT (0),
          "silent", TRUE, NULL));

  if (element)
    add_after (self, queue, element);
  *branch = (Branch){
    .all = self,
    .queue = queue,
    .srcpad = gst_element_get_static_pad (
        element && id == SCOPE ? element : queue, "src"),
    .stopper = gst_object_ref_sink (gst_pad_new ("stopper", GST_PAD_SINK)),
  };
  if (id != CLOCK)
    gst_video_dac_branches_set_target (self, id, NULL);
  add_probe (queue, "sink", GST_PAD_PROBE_TYPE_BUFFER, enter_queue, branch);
  add_probe (queue, "sink", GST_PAD_PROBE_TYPE_EVENT_BOTH, reset_flow, branch);
  add_probe (queue, "src", GST_PAD_PROBE_TYPE_BUFFER, push_buffer, branch);
  add_probe (
      queue, "src", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, push_event, branch);
}

GstVideoDacBranches *
gst_video_dac_branches_new (
    GstBin *bin, GstElement *dac, GstElement *scope, GstElement *clock_sink)
{
  GstVideoDacBranches *self = g_new0 (GstVideoDacBranches, 1);

  g_mutex_init (&self->lock);
  g_cond_init (&self->changed);
  self->bin = self->qos.bin = GST_ELEMENT (bin);
  self->clock_sink = clock_sink;

  GstElement *tee =
      add_after (self, dac, gst_element_factory_make ("tee", "tee"));
  add_branch (self, tee, WAVEFORM, NULL);
  add_branch (self, tee, SCOPE, scope);
  add_branch (self, tee, CLOCK, clock_sink);
  gst_video_dac_qos_watch (&self->qos, self->branches[SCOPE].srcpad);
  /* The scope's last picture comes with EOS, which returns no flow. */
  if (scope)
    add_probe (scope, "src", GST_PAD_PROBE_TYPE_BUFFER, push_buffer,
        &self->branches[SCOPE]);
  add_probe (dac, "sink", GST_PAD_PROBE_TYPE_BUFFER, skip_late_frame, self);
  add_probe (tee, "sink", GST_PAD_PROBE_TYPE_BUFFER, wait_for_room, self);
  add_probe (tee, "sink", GST_PAD_PROBE_TYPE_EVENT_UPSTREAM,
      follow_upstream_event, self);
  return self;
}

void
gst_video_dac_branches_free (GstVideoDacBranches *self)
{
  for (guint i = 0; i < GST_VIDEO_DAC_N_BRANCHES; i++) {
    gst_object_unref (self->branches[i].srcpad);
    gst_object_unref (self->branches[i].stopper);
  }
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->changed);
  g_free (self);
}

void
gst_video_dac_branches_set_target (
    GstVideoDacBranches *self, GstVideoDacBranchId id, GstPad *ghost)
{
  const Branch *branch = &self->branches[id];
  g_autoptr (GstPad) peer = gst_pad_get_peer (branch->srcpad);

  if (peer)
    gst_pad_unlink (branch->srcpad, peer);
  if (ghost)
    gst_ghost_pad_set_target (GST_GHOST_PAD (ghost), branch->srcpad);
  else
    gst_pad_link_full (
        branch->srcpad, branch->stopper, GST_PAD_LINK_CHECK_NOTHING);
}

gboolean
gst_video_dac_branches_set_linked (
    GstVideoDacBranches *self, GstVideoDacBranchId id, GstPad *ghost)
{
  Branch *branch = &self->branches[id];

  /* The core sends this too, but only after buffers could have gone out. */
  if (ghost)
    gst_pad_send_event (branch->srcpad, gst_event_new_reconfigure ());

  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  branch->linked = ghost;
  branch->relinked = TRUE;
  branch->flow = GST_FLOW_OK;
  g_cond_broadcast (&self->changed);
  return self->branches[WAVEFORM].linked || self->branches[SCOPE].linked;
}

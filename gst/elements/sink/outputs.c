/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/sink/outputs.h"

#include "common/error.h"
#include "elements/report.h"
#include "elements/sink/branch.h"

#define RECHECK_INTERVAL (20 * GST_MSECOND)

enum
{
  WAVEFORM,
  SCOPE,
  N_OUTPUTS
};

static const char *const names[] = {
  [WAVEFORM] = "waveform", [SCOPE] = "scope"
};

struct GstVideoDacOutputs
{
  GstBin *bin;
  GstVideoDacWishes *wishes;
  GstVideoDacBranch *branches[N_OUTPUTS];
  gboolean has_scope;
  GstElement *pacer_queue, *pacer;
  int recheck_is_due; /* atomic */

  GRecMutex lock; /* for these, and for setting up the pacer from them */
  GstPad *pads[N_OUTPUTS];
  gboolean sync;
};

static gboolean
any_branch (GstVideoDacOutputs *self, gboolean (*test) (GstVideoDacBranch *))
{
  return test (self->branches[WAVEFORM]) || test (self->branches[SCOPE]);
}

/* Once a pad is linked, the pacer must never hold up the sinks after it. */
static void
update_pacer (GstVideoDacOutputs *self)
{
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&self->lock);
  const gboolean alone = !any_branch (self, gst_video_dac_branch_is_linked);

  g_object_set (self->pacer, "sync", alone && self->sync, "async", alone, NULL);
  g_object_set (self->pacer_queue, "max-size-buffers", alone ? 1 : 0, NULL);
}

void
gst_video_dac_outputs_set_sync (GstVideoDacOutputs *self, gboolean sync)
{
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&self->lock);

  self->sync = sync;
  update_pacer (self);
}

gboolean
gst_video_dac_outputs_get_sync (GstVideoDacOutputs *self)
{
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&self->lock);

  return self->sync;
}

/* While a pad is linked the pacer has nothing to do, unless it is still waiting
 * to preroll. Waking its thread would cost a twentieth of a frame's time. */
static gboolean
pacer_is_idle (GstVideoDacOutputs *self)
{
  GST_OBJECT_LOCK (self->pacer);
  const gboolean playing = GST_STATE (self->pacer) == GST_STATE_PLAYING &&
      GST_STATE_PENDING (self->pacer) == GST_STATE_VOID_PENDING;
  GST_OBJECT_UNLOCK (self->pacer);

  return playing && any_branch (self, gst_video_dac_branch_is_linked);
}

/* The pacer needs a frame's times, and must not keep its memory. */
static GstPadProbeReturn
keep_only_times (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  if (pacer_is_idle (data))
    return GST_PAD_PROBE_DROP;

  g_autoptr (GstBuffer) frame = GST_PAD_PROBE_INFO_BUFFER (info);

  GST_PAD_PROBE_INFO_DATA (info) = gst_buffer_copy_region (
      frame, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  return GST_PAD_PROBE_OK;
}

static gboolean
pipeline_is_prerolling (GstVideoDacOutputs *self)
{
  g_autoptr (GstObject) top = gst_object_ref (GST_OBJECT (self->bin));

  for (GstObject *parent; (parent = gst_object_get_parent (top));) {
    gst_object_unref (top);
    top = parent;
  }
  GST_OBJECT_LOCK (top);
  const gboolean prerolling = GST_STATE_PENDING (top) >= GST_STATE_PAUSED;
  GST_OBJECT_UNLOCK (top);
  return prerolling;
}

static void
grow (GstVideoDacOutputs *self, guint full, guint starving)
{
  g_autoptr (GError) error = NULL;

  if (gst_video_dac_branch_grow (self->branches[full]))
    return;
  vdac_fail (&error, VDAC_ERROR_LIMIT,
      "What follows the %s pad has still not started, and the %s pad holds %u "
      "GiB of frames for it. Make it start sooner (x264enc tune=zerolatency, "
      "for one), or use a smaller raster.",
      names[starving], names[full],
      (guint) (GST_VIDEO_DAC_BRANCH_MAX_BYTES >> 30));
  gst_video_dac_post_error (self->bin, error);
}

static void unblock (GstVideoDacOutputs *self);

typedef struct
{
  GWeakRef bin;
  GstVideoDacOutputs *outputs;
} Recheck;

static void
recheck_free (gpointer data)
{
  Recheck *recheck = data;

  g_weak_ref_clear (&recheck->bin);
  g_free (recheck);
}

static gboolean
on_recheck (GstClock *clock, GstClockTime time, GstClockID id, gpointer data)
{
  Recheck *recheck = data;
  g_autoptr (GstBin) bin = g_weak_ref_get (&recheck->bin);

  if (bin) {
    g_atomic_int_set (&recheck->outputs->recheck_is_due, FALSE);
    unblock (recheck->outputs);
  }
  return TRUE;
}

/* Nothing tells an element that a sink after it has begun to preroll. */
static void
recheck_later (GstVideoDacOutputs *self)
{
  if (!g_atomic_int_compare_and_exchange (&self->recheck_is_due, FALSE, TRUE))
    return;

  g_autoptr (GstClock) clock = gst_system_clock_obtain ();
  GstClockID id = gst_clock_new_single_shot_id (
      clock, gst_clock_get_time (clock) + RECHECK_INTERVAL);
  Recheck *recheck = g_new0 (Recheck, 1);

  g_weak_ref_init (&recheck->bin, self->bin);
  recheck->outputs = self;
  gst_clock_id_wait_async (id, on_recheck, recheck, recheck_free);
  gst_clock_id_unref (id);
}

/* A sink that has prerolled takes no more until every other has. So while the
 * pipeline waits, and only then, its queue grows by what the other branch asks
 * for. A multiqueue would also grow behind a branch that is merely slow. */
static void
unblock (GstVideoDacOutputs *self)
{
  for (guint i = 0; i < N_OUTPUTS; i++) {
    const guint other = N_OUTPUTS - 1 - i;

    if (!gst_video_dac_branch_is_starving (self->branches[other]) ||
        !gst_video_dac_branch_is_full (self->branches[i]))
      continue;
    if (pipeline_is_prerolling (self))
      grow (self, i, other);
    else
      recheck_later (self);
  }
}

/* The stream ends when every linked branch has had enough. */
static GstPadProbeReturn
check_demand (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstVideoDacOutputs *self = data;

  if (!any_branch (self, gst_video_dac_branch_has_ended) ||
      any_branch (self, gst_video_dac_branch_wants_buffers))
    return GST_PAD_PROBE_OK;

  gst_buffer_unref (GST_PAD_PROBE_INFO_BUFFER (info));
  GST_PAD_PROBE_INFO_FLOW_RETURN (info) = GST_FLOW_EOS;
  return GST_PAD_PROBE_HANDLED;
}

/* Only the waveform pad has a say in the caps, and it deals with a refusal
 * itself. A serialized query would wait on a queue that is held in preroll. */
static GstPadProbeReturn
answer_query (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstVideoDacOutputs *self = data;
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);

  if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS) {
    g_autoptr (GstCaps) caps = gst_video_dac_wishes_get_for_dac (self->wishes);
    GstCaps *filter;

    gst_query_parse_caps (query, &filter);
    if (filter)
      gst_caps_take (&caps,
          gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST));
    gst_query_set_caps_result (query, caps);
    return GST_PAD_PROBE_HANDLED;
  }
  return GST_QUERY_IS_SERIALIZED (query) ? GST_PAD_PROBE_DROP
                                         : GST_PAD_PROBE_OK;
}

static void
add_probe (gpointer element, const char *name, GstPadProbeType type,
    GstPadProbeCallback callback, gpointer data)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, name);

  gst_pad_add_probe (pad, type | GST_PAD_PROBE_TYPE_PUSH, callback, data, NULL);
}

static void
add_after (GstBin *bin, GstElement *upstream, gpointer element)
{
  gst_bin_add (bin, element);
  gst_element_link_pads_full (
      upstream, NULL, element, "sink", GST_PAD_LINK_CHECK_NOTHING);
}

GstVideoDacOutputs *
gst_video_dac_outputs_new (
    GstBin *bin, GstElement *dac, GstElement *scope, GstVideoDacWishes *wishes)
{
  GstVideoDacOutputs *self = g_new0 (GstVideoDacOutputs, 1);
  GstElement *tee = gst_element_factory_make ("tee", "tee");

  g_rec_mutex_init (&self->lock);
  self->bin = bin;
  self->wishes = wishes;
  self->has_scope = scope != NULL;
  add_after (bin, dac, tee);

  self->pacer_queue = gst_element_factory_make_full ("queue", "name",
      "pacer-queue", "max-size-bytes", 0, "max-size-time",
      G_GUINT64_CONSTANT (0), "silent", TRUE, NULL);
  self->pacer = gst_element_factory_make_full (
      "fakesink", "name", "pacer", "enable-last-sample", FALSE, NULL);
  add_after (bin, tee, self->pacer_queue);
  add_after (bin, self->pacer_queue, self->pacer);
  add_probe (self->pacer_queue, "sink", GST_PAD_PROBE_TYPE_BUFFER,
      keep_only_times, self);

  for (guint i = 0; i < N_OUTPUTS; i++) {
    g_autofree char *name = g_strconcat (names[i], "-branch", NULL);

    self->branches[i] =
        gst_video_dac_branch_new (name, i == SCOPE ? scope : NULL);
    add_after (bin, tee, self->branches[i]);
    gst_video_dac_branch_set_ghost (self->branches[i], NULL);
    g_signal_connect_swapped (
        self->branches[i], "stall", G_CALLBACK (unblock), self);
  }

  add_probe (dac, "src", GST_PAD_PROBE_TYPE_BUFFER, check_demand, self);
  add_probe (
      dac, "src", GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, answer_query, self);
  gst_video_dac_outputs_set_sync (self, TRUE);
  return self;
}

void
gst_video_dac_outputs_free (GstVideoDacOutputs *self)
{
  g_rec_mutex_clear (&self->lock);
  g_free (self);
}

static guint
index_of (GstPadTemplate *templ)
{
  return g_str_equal (GST_PAD_TEMPLATE_NAME_TEMPLATE (templ), names[SCOPE])
      ? SCOPE
      : WAVEFORM;
}

static void
set_linked (GstVideoDacOutputs *self, GstPad *pad, gboolean linked)
{
  gst_video_dac_branch_set_linked (
      self->branches[index_of (GST_PAD_PAD_TEMPLATE (pad))], linked);
  update_pacer (self);
  unblock (self);
}

static void
on_linked (GstPad *pad, GstPad *peer, gpointer data)
{
  set_linked (data, pad, TRUE);
}

static void
on_unlinked (GstPad *pad, GstPad *peer, gpointer data)
{
  set_linked (data, pad, FALSE);
}

GstPad *
gst_video_dac_outputs_request (GstVideoDacOutputs *self, GstPadTemplate *templ)
{
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&self->lock);
  const guint i = index_of (templ);

  if (self->pads[i])
    return NULL;

  GstPad *pad = gst_ghost_pad_new_no_target_from_template (names[i], templ);

  self->pads[i] = pad;
  g_signal_connect (pad, "linked", G_CALLBACK (on_linked), self);
  g_signal_connect (pad, "unlinked", G_CALLBACK (on_unlinked), self);
  if (i == WAVEFORM)
    gst_video_dac_wishes_set_pad (self->wishes, pad);
  gst_element_add_pad (GST_ELEMENT (self->bin), pad);
  if (i != SCOPE || self->has_scope)
    gst_video_dac_branch_set_ghost (self->branches[i], pad);
  return pad;
}

/* The pad is not deactivated: that would wait for a peer held in preroll. */
void
gst_video_dac_outputs_release (GstVideoDacOutputs *self, GstPad *pad)
{
  g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&self->lock);
  const guint i = index_of (GST_PAD_PAD_TEMPLATE (pad));

  g_signal_handlers_disconnect_by_data (pad, self);
  set_linked (self, pad, FALSE);
  if (i == WAVEFORM)
    gst_video_dac_wishes_set_pad (self->wishes, NULL);
  gst_video_dac_branch_set_ghost (self->branches[i], NULL);
  self->pads[i] = NULL;
  gst_element_remove_pad (GST_ELEMENT (self->bin), pad);
}

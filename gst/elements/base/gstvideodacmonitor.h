/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The base of the elements that take a waveform and give pictures. It hands a
 * subclass whole samples as interleaved floats, knows when each of them was,
 * and does the negotiation, allocation and QoS of the pictures. */

#include "elements/base/gstvideodacfilter.h"
#include "elements/waveformcaps.h"
#include "receiver/frame.h"

#include <gst/audio/audio.h>
#include <gst/base/gstadapter.h>

#define GST_TYPE_VIDEO_DAC_MONITOR (gst_video_dac_monitor_get_type ())
#define GST_VIDEO_DAC_MONITOR(object) ((GstVideoDacMonitor *) (object))

typedef struct
{
  GstVideoDacFilter parent;
  GstClockTime earliest; /* running time, by QoS; under the object lock */

  /* The streaming thread's. A subclass may read the first three. */
  GstVideoDacWaveform waveform;
  GstVideoInfo video;
  /* Of the pictures that the present buffer or event has given. */
  GstFlowReturn flow;

  GstAudioInfo audio;
  GstAudioConverter *converter; /* NULL for floats that need none */
  GstAdapter *adapter;          /* holds part of a sample, at most */
  GArray *timestamps;           /* of recent buffers */
  guint64 n_samples;            /* since the last drain or flush */
  GstBufferPool *peer_pool;
  gboolean is_negotiated;
  guint64 n_shown, n_dropped;
} GstVideoDacMonitor;

typedef struct
{
  GstVideoDacFilterClass parent;
  gboolean drains_at_discont; /* with the cause GST_EVENT_UNKNOWN */

  /* Prepares for a new `waveform`. */
  gboolean (*setup) (GstVideoDacMonitor *self, GError **error);
  /* These two return FALSE if memory has run out. Offsets restart from 0 after
   * finish(), which hands over all that is held, and after reset(). */
  gboolean (*process) (
      GstVideoDacMonitor *self, gconstpointer samples, gsize n_samples);
  gboolean (*finish) (GstVideoDacMonitor *self, GstEventType cause);
  void (*reset) (GstVideoDacMonitor *self);

  /* Fixed caps that downstream takes. It is also asked before any frame, if an
   * event cannot wait for one. */
  GstCaps *(*choose_caps) (GstVideoDacMonitor *self, GError **error);
  /* Fills @picture, and may set its buffer's flags. */
  void (*draw) (
      GstVideoDacMonitor *self, GstVideoFrame *picture, gpointer data);
} GstVideoDacMonitorClass;

GType gst_video_dac_monitor_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstVideoDacMonitor, gst_object_unref)

/* The time of the sample at @offset, or of a buffer that starts within @slack
 * samples of it. Earlier times are forgotten. */
GstClockTime gst_video_dac_monitor_time (
    gpointer self, guint64 offset, guint64 slack);
/* The same for the start of @frame. */
GstClockTime gst_video_dac_monitor_frame_time (
    gpointer self, const VdacFrame *frame);

/* Whether a picture would come too late to be shown. If so, it is reported as
 * dropped. */
gboolean gst_video_dac_monitor_drops (
    gpointer self, GstClockTime pts, GstClockTime duration);

/* Agrees on `video` with downstream, if that or the subclass has @changed.
 * These two set `flow`, and do nothing once it is not GST_FLOW_OK. */
gboolean gst_video_dac_monitor_negotiate (gpointer self, gboolean changed);
/* Sends a picture. @data goes to draw(). */
void gst_video_dac_monitor_push (
    gpointer self, GstClockTime pts, GstClockTime duration, gpointer data);

/* Sends caps if there are none yet, as must be done before a gap event. */
void gst_video_dac_monitor_ensure_caps (gpointer self);

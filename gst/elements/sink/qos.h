/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Keeps a window after the scope pad current on a machine that is too slow.
 * Nothing here acts until its sink has sent a QoS event for a late picture.
 *
 * The scope's own QoS cannot do it: when videodac or the source is the slow
 * one, every frame reaches it late, and it would drop them all. So frames are
 * left out before the work is done, and a picture that is late even so is
 * stamped with the present, which stops the sink from throwing it away. */

#include <gst/gst.h>

typedef struct
{
  GstElement *bin;
  /* Under the bin's object lock. */
  gboolean active;
  GstClockTime latency; /* of the pipeline */
  /* Running times. */
  GstClockTimeDiff last_picture;  /* the scope's thread's */
  GstClockTimeDiff skipping_from; /* videodac's thread's, as is the next */
  GstClockTimeDiff last_lateness; /* 0 if the last frame was not skipped */
} GstVideoDacQos;

/* Starts to handle the pictures and QoS events at the scope's source @pad. */
void gst_video_dac_qos_watch (GstVideoDacQos *self, GstPad *pad);

/* Whether @frame, at @pad, is due within its own duration. */
gboolean gst_video_dac_qos_is_due (
    GstVideoDacQos *self, GstPad *pad, GstBuffer *frame);
/* Whether leaving out @frame, at @pad, helps to catch up with the clock. */
gboolean gst_video_dac_qos_should_skip (
    GstVideoDacQos *self, GstPad *pad, GstBuffer *frame);

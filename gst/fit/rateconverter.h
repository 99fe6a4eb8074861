/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Gives every frame or field of the raster a picture, whatever upstream sends:
 * it repeats, drops and stamps them. One thread makes all the calls. */

#include "fit/presenter.h"
#include "fit/timeline.h"

typedef struct
{
  /* Called between frames. Updates @fit if it must, as when @sample's caps or
   * orientation @are_new, configures the presenter, and sends its caps. */
  GstFlowReturn (*negotiate) (
      gpointer data, const VdacSample *sample, gboolean are_new, VdacFit *fit);
  void (*push_event) (gpointer data, GstEvent *event);
  void (*warn) (gpointer data, const char *text);
} VdacRateConverterCallbacks;

/* Starts as zeroes, but for the first three, and then a flush. */
typedef struct
{
  const VdacRateConverterCallbacks *callbacks;
  gpointer data;
  VdacPresenter presenter;
  GstFlowReturn flow; /* the last; nothing is sent unless it is GST_FLOW_OK */

  GstBuffer *first_field; /* of alternate video, waiting for its second */
  /* What upstream sends now. Its buffers are a picture that leapt ahead in
   * time, and waits for the next to confirm that. */
  VdacSample input;
  VdacSample shown;
  VdacSpan span; /* of that */
  VdacSlot slot; /* the next */

  VdacFit fit;
  gboolean is_negotiated;
  VdacTimeline timeline;
  VdacCadence cadence;
  guint32 segment_seqnum;
  gboolean segment_is_due; /* it waits for caps to go first */
  gboolean segment_is_new; /* it has had no picture yet */
  gboolean in_frame;       /* one of a frame's two pictures has gone */
} VdacRateConverter;

void vdac_rate_converter_flush (VdacRateConverter *self);
/* Also forgets the format, and so frees everything. */
void vdac_rate_converter_clear (VdacRateConverter *self);

/* These describe the pictures to come. */
void vdac_rate_converter_set_caps (
    VdacRateConverter *self, GstCaps *caps, const GstVideoInfo *video);
void vdac_rate_converter_set_orientation (
    VdacRateConverter *self, GstVideoOrientationMethod orientation);
void vdac_rate_converter_set_segment (
    VdacRateConverter *self, const GstSegment *segment, guint32 seqnum);
void vdac_rate_converter_set_instant_rate (
    VdacRateConverter *self, VdacInstantRate rate);

/* Sends the caps and the segment, which otherwise wait for a picture. */
void vdac_rate_converter_prepare (VdacRateConverter *self);

/* Takes @buffer. @now is the running time if upstream is live, else 0. */
void vdac_rate_converter_push (
    VdacRateConverter *self, GstBuffer *buffer, GstClockTime now);
/* Repeats the picture on show. With none, the gap goes on, for sinks to preroll
 * on. */
void vdac_rate_converter_push_gap (
    VdacRateConverter *self, GstClockTime timestamp, GstClockTime duration);

/* Shows what waits, to the end of a frame. Only `shown` has buffers after. */
void vdac_rate_converter_drain (VdacRateConverter *self);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The base of the elements that turn one medium into another. It has the pads,
 * the properties, the segment and the latency, and puts events in order.
 *
 * GstBaseTransform does not fit: output caps here may depend on the data, and
 * caps that cannot be used are let in, so that the error can say why. */

#include "elements/propertytable.h"

#define GST_TYPE_VIDEO_DAC_FILTER (gst_video_dac_filter_get_type ())
#define GST_VIDEO_DAC_FILTER(object) ((GstVideoDacFilter *) (object))
#define GST_VIDEO_DAC_FILTER_CLASS(klass) ((GstVideoDacFilterClass *) (klass))

typedef struct
{
  GstElement parent;
  GstPad *sinkpad, *srcpad; /* from the templates of those names */

  /* Under the object lock. */
  gpointer settings; /* the struct of the class's `properties` */
  GstClockTime latency;
  guint64 units_n, units_d; /* GST_FORMAT_DEFAULT's in a second; 0 if unknown */

  /* The streaming thread's. */
  gboolean is_configured;
  GstSegment segment; /* always in time */
  GstBufferPool *pool;
  gsize pool_bytes;
  GHashTable *warnings; /* the texts posted so far */
} GstVideoDacFilter;

typedef struct
{
  GstElementClass parent;
  const GstVideoDacPropertyTable *properties;
  GstClockTime initial_latency;

  /* All but the first two are optional. */

  /* @caps is NULL if a buffer came without any. */
  gboolean (*set_caps) (GstVideoDacFilter *self, GstCaps *caps, GError **error);
  GstFlowReturn (*chain) (GstVideoDacFilter *self, GstBuffer *buffer);
  /* What upstream should send, among @filter, which may be NULL. If that is
   * nothing, upstream is offered the template. */
  GstCaps *(*get_caps) (GstVideoDacFilter *self, GstCaps *filter);

  /* Around each stream, while the pads are not active. */
  void (*start) (GstVideoDacFilter *self);
  void (*stop) (GstVideoDacFilter *self);
  /* Sends what is held, before an event of type @cause breaks the stream. */
  void (*drain) (GstVideoDacFilter *self, GstEventType cause);
  /* Drops what is held. Also called after start(). */
  void (*flush) (GstVideoDacFilter *self);
  /* Fills in @time, which starts at 0, for a segment in another format. */
  void (*convert_segment) (
      GstVideoDacFilter *self, const GstSegment *input, GstSegment *time);

  /* Chain up from these. */
  GstPadEventFunction src_event;
  GstPadQueryFunction sink_query, src_query;
} GstVideoDacFilterClass;

GType gst_video_dac_filter_get_type (void);

/* Installs the rows of @table that are in @groups. */
void gst_video_dac_filter_class_set_properties (GstVideoDacFilterClass *klass,
    const GstVideoDacPropertyTable *table, guint groups);
/* Adds the templates `sink` and `src`. Takes the caps. */
void gst_video_dac_filter_class_set_caps (
    GstVideoDacFilterClass *klass, GstCaps *sink, GstCaps *src);

/* The properties as they are now. @copy owns its strings. */
void gst_video_dac_filter_copy_settings (gpointer self, gpointer copy);

/* Calls set_caps() with the present caps, and posts its error. */
GstFlowReturn gst_video_dac_filter_configure (gpointer self);
/* Sends @caps if they are new, and then the events that waited for them. FALSE
 * if the source pad does not have them afterwards. */
gboolean gst_video_dac_filter_send_caps (gpointer self, GstCaps *caps);

void gst_video_dac_filter_set_latency (gpointer self, GstClockTime latency);
void gst_video_dac_filter_set_units (gpointer self, guint64 n, guint64 d);

/* A pooled buffer. NULL, with @error, if memory has run out. */
GstBuffer *gst_video_dac_filter_alloc (
    gpointer self, gsize size, GError **error);

/* Posts @error, unless a flush may be its cause, and returns the flow to end
 * with. */
GstFlowReturn gst_video_dac_filter_fail (gpointer self, const GError *error);
/* Posts a warning, unless this stream has had it. */
void gst_video_dac_filter_warn (gpointer self, const char *text);

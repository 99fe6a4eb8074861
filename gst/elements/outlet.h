/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What a converter tells the world besides its buffers: its caps, its `info`
 * and its warnings. Each goes out only when it is new. */

#include <gst/gst.h>

typedef struct
{
  GstElement *element;
  GstPad *srcpad;
  GstStructure *info; /* under the element's object lock */
  GstCaps *first_caps;
  GHashTable *warned; /* the texts posted so far */
} GstVideoDacOutlet;

void gst_video_dac_outlet_init (
    GstVideoDacOutlet *self, gpointer element, GstPad *srcpad);
void gst_video_dac_outlet_clear (GstVideoDacOutlet *self);

/* For a new stream. */
void gst_video_dac_outlet_reset (GstVideoDacOutlet *self);

void gst_video_dac_outlet_send_caps (GstVideoDacOutlet *self, GstCaps *caps);

/* Sets the `info` property, and posts it. Takes @info. */
void gst_video_dac_outlet_set_info (
    GstVideoDacOutlet *self, GstStructure *info);

/* @warnings holds strings. */
void gst_video_dac_outlet_warn (
    GstVideoDacOutlet *self, const GPtrArray *warnings);

/* Posts @error, unless a flush may be its cause. Returns the flow to end with.
 */
GstFlowReturn gst_video_dac_outlet_fail (
    GstVideoDacOutlet *self, const GError *error);

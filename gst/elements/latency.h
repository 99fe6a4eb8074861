/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The latency that an element adds. It lives in the element, under the object
 * lock. */

#include <gst/gst.h>

/* Sets *@latency to @value, and tells the pipeline if that is new. */
void gst_video_dac_latency_set (
    gpointer element, GstClockTime *latency, GstClockTime value);

/* Answers any @query on @srcpad in the default way, adding *@latency to a
 * latency query. */
gboolean gst_video_dac_latency_query (GstPad *srcpad, GstObject *element,
    GstQuery *query, const GstClockTime *latency);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Seeks and queries at a filter's source pad, where GST_FORMAT_DEFAULT counts
 * the output's samples or pictures, and upstream knows only their time. */

#include "elements/base/gstvideodacfilter.h"

/* Does not take @seek. */
gboolean gst_video_dac_units_seek (GstVideoDacFilter *self, GstEvent *seek);
gboolean gst_video_dac_units_query_convert (
    GstVideoDacFilter *self, GstQuery *query);
/* For position and duration. */
gboolean gst_video_dac_units_query_time (
    GstVideoDacFilter *self, GstQuery *query);

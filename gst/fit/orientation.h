/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Turns, mirrors and enlarges a picture by moving whole samples. A direction is
 * one of the eight before GST_VIDEO_ORIENTATION_AUTO. */

#include <gst/video/video.h>

/* Whether rows become columns. */
gboolean vdac_orientation_transposes (GstVideoOrientationMethod direction);
/* Whether each row stays where it is. */
gboolean vdac_orientation_keeps_rows (GstVideoOrientationMethod direction);

/* Fills @to with @from, turned, and each sample repeated a whole number of
 * times. They have one format, with a plane for each component. */
void vdac_orientation_copy (GstVideoOrientationMethod direction,
    const GstVideoFrame *from, GstVideoFrame *to);

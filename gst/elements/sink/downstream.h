/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Questions about what follows a source pad that no query answers. They walk
 * the links, through bins, as far as the sinks. */

#include <gst/gst.h>

/* Whether nothing goes on downstream until @pad gives more: a sink after it has
 * yet to preroll, or a muxer that @other feeds too stands idle. */
gboolean gst_video_dac_downstream_waits (GstPad *pad, GstPad *other);

/* Whether an element after @pad drops every buffer, as a closed valve does. */
gboolean gst_video_dac_downstream_drops (GstPad *pad);

/* Raises @position to the furthest that a sink after @pad reports. */
void gst_video_dac_downstream_position (
    GstPad *pad, GstFormat format, gint64 *position);

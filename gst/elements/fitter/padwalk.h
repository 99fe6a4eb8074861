/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What only elements further along the stream can tell or do, and no event or
 * query reaches. */

#include <gst/gst.h>

gboolean gst_video_dac_follows_tee (GstPad *sinkpad);

/* Whether a source before @sinkpad has been sent an event, such as the EOS of
 * gst-launch-1.0 -e, that waits for the calling streaming thread to return. */
gboolean gst_video_dac_source_is_stopping (GstPad *sinkpad);

/* A pipeline sends an instant rate change to all of its sinks. This undoes
 * @sync_time in those after @srcpad, whose stream has the change made already.
 * FALSE for the event that does so, which each of them passes upstream. */
gboolean gst_video_dac_undo_instant_rate (GstPad *srcpad, GstEvent *sync_time);

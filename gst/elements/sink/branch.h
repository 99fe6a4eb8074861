/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* One way out of videodacsink: a queue, for a thread of its own, and perhaps an
 * element after it. A branch lasts as long as the sink, and goes on working
 * while what is linked to it comes and goes. */

#include <gst/gst.h>

#define GST_TYPE_VIDEO_DAC_BRANCH (gst_video_dac_branch_get_type ())
G_DECLARE_FINAL_TYPE (
    GstVideoDacBranch, gst_video_dac_branch, GST, VIDEO_DAC_BRANCH, GstBin)

/* @filter may be NULL. The branch emits `stall` when it has no room for a
 * buffer, and when it has run out of them. */
GstVideoDacBranch *gst_video_dac_branch_new (
    const char *name, GstElement *filter);

/* Makes the branch the target of @ghost, or with NULL, of nothing. */
void gst_video_dac_branch_set_ghost (GstVideoDacBranch *self, GstPad *ghost);

/* A branch that is not linked takes events, to be up to date, but no
 * buffers. */
void gst_video_dac_branch_set_linked (GstVideoDacBranch *self, gboolean linked);
gboolean gst_video_dac_branch_is_linked (GstVideoDacBranch *self);

/* Linked, and told by downstream that it has had enough. */
gboolean gst_video_dac_branch_has_ended (GstVideoDacBranch *self);
/* Linked, and not told so. */
gboolean gst_video_dac_branch_wants_buffers (GstVideoDacBranch *self);
/* Wants buffers, and has passed on all that it was given. */
gboolean gst_video_dac_branch_is_starving (GstVideoDacBranch *self);

gboolean gst_video_dac_branch_is_full (GstVideoDacBranch *self);
/* Makes room for one more buffer if there is none. FALSE if that would take
 * more than GST_VIDEO_DAC_BRANCH_MAX_BYTES. */
gboolean gst_video_dac_branch_grow (GstVideoDacBranch *self);
#define GST_VIDEO_DAC_BRANCH_MAX_BYTES (G_GUINT64_CONSTANT (4) << 30)

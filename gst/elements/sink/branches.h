/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The tee after videodac in videodacsink, and a queue for each way out. A
 * branch lasts as long as the sink, and goes on while its peers come and go:
 * one that is not linked takes events, to be up to date, but no buffers.
 *
 * The queues have no limits of their own. A frame waits before the tee until
 * each has room, or until a branch cannot go on without it. A multiqueue would
 * also grow behind a branch that is merely slow. */

#include <gst/gst.h>

typedef enum
{
  GST_VIDEO_DAC_BRANCH_WAVEFORM,
  GST_VIDEO_DAC_BRANCH_SCOPE,
  GST_VIDEO_DAC_BRANCH_CLOCK, /* takes buffers while neither pad is linked */
  GST_VIDEO_DAC_N_BRANCHES
} GstVideoDacBranchId;

typedef struct GstVideoDacBranches GstVideoDacBranches;

/* Adds the tee and the queues to @bin after @dac, and @scope and @clock_sink
 * after their queues. @scope may be NULL. */
GstVideoDacBranches *gst_video_dac_branches_new (
    GstBin *bin, GstElement *dac, GstElement *scope, GstElement *clock_sink);
/* Once @bin is disposed of. */
void gst_video_dac_branches_free (GstVideoDacBranches *self);

/* Makes a branch the target of @ghost, or with NULL, of nothing. */
void gst_video_dac_branches_set_target (
    GstVideoDacBranches *self, GstVideoDacBranchId id, GstPad *ghost);
/* @ghost has been linked, or with NULL, is linked no more. Returns TRUE if any
 * pad is linked. */
gboolean gst_video_dac_branches_set_linked (
    GstVideoDacBranches *self, GstVideoDacBranchId id, GstPad *ghost);

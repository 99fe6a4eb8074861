/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Everything after videodac in videodacsink: the branches behind the request
 * pads, and the sink that keeps the pace when neither is linked. */

#include "elements/fitter/wishes.h"

typedef struct GstVideoDacOutputs GstVideoDacOutputs;

/* Adds the elements to @bin, after @dac. @scope is NULL in a build without
 * one. */
GstVideoDacOutputs *gst_video_dac_outputs_new (
    GstBin *bin, GstElement *dac, GstElement *scope, GstVideoDacWishes *wishes);
/* Once @bin is disposed of. */
void gst_video_dac_outputs_free (GstVideoDacOutputs *self);

/* Adds the pad of @templ to the bin. NULL if it is there already. */
GstPad *gst_video_dac_outputs_request (
    GstVideoDacOutputs *self, GstPadTemplate *templ);
void gst_video_dac_outputs_release (GstVideoDacOutputs *self, GstPad *pad);

/* Whether the clock sets the pace while no pad is linked. */
void gst_video_dac_outputs_set_sync (GstVideoDacOutputs *self, gboolean sync);
gboolean gst_video_dac_outputs_get_sync (GstVideoDacOutputs *self);

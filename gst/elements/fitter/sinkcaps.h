/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The caps that videodacsink offers upstream. */

#include <gst/gst.h>

/* All of the template of @sinkpad that @filter allows. What needs the least
 * fitting to one of @rasters comes first, for a source that is free to choose.
 * @rasters and
 * @filter may be NULL. */
GstCaps *gst_video_dac_sink_caps (
    GstPad *sinkpad, const GArray *rasters, GstCaps *filter);

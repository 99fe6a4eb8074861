/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The caps that videodacsink offers upstream. */

#include "plan/settings.h"

/* All of @any that @filter, which may be NULL, allows. What needs the least
 * fitting comes first, for a source that is free to choose. */
GstCaps *gst_video_dac_sink_offer (const VdacSettings *settings,
    const GstCaps *downstream, GstCaps *any, GstCaps *filter);

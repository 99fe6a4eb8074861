/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A child's properties, shown on its bin without being defined again. */

#include <gst/gst.h>

/* A copy of @spec whose name starts with @prefix. */
GParamSpec *gst_video_dac_mirror_property (
    GParamSpec *spec, const char *prefix);

/* Installs a copy of each property that @child itself defines, with ids from
 * @first_id up. */
void gst_video_dac_mirror_properties (
    GObjectClass *klass, guint first_id, GType child, const char *prefix);

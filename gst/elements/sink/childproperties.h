/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A child's properties, installed on its bin without being defined again. */

#include <gst/gst.h>

/* Installs a copy of @spec under @id, with @prefix before its name. */
void gst_video_dac_child_property_install (
    GObjectClass *klass, guint id, GParamSpec *spec, const char *prefix);

/* The same for each property that @child has beyond GstElement's. They share
 * @id, and are told apart by name. */
void gst_video_dac_child_properties_install (
    GObjectClass *klass, guint id, GType child, const char *prefix);

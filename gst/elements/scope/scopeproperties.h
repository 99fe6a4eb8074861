/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The properties of videodacscope, which are the members of its settings. */

#include "elements/propertytable.h"
#include "scope/settings.h"

extern const GstVideoDacPropertyTable gst_video_dac_scope_properties;

void gst_video_dac_scope_properties_install (GObjectClass *klass);

/* FALSE if @id is none of them. */
gboolean gst_video_dac_scope_properties_set (
    VdacScopeSettings *settings, guint id, const GValue *value);
gboolean gst_video_dac_scope_properties_get (
    const VdacScopeSettings *settings, guint id, GValue *value);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The properties of videodacscope, which are the members of its settings. */

#include "elements/propertytable.h"
#include "scope/settings.h"

extern const GstVideoDacPropertyTable gst_video_dac_scope_properties;

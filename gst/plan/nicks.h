/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The names and descriptions of the settings' values, as enum types. */

#include "plan/settings.h"

GType vdac_variant_get_type (void);
GType vdac_standard_get_type (void);
GType vdac_input_mode_get_type (void);
GType vdac_range_get_type (void);
GType vdac_mapping_get_type (void);
GType vdac_sync_on_get_type (void);
GType vdac_sync_type_get_type (void);
GType vdac_dac_mode_get_type (void);
GType vdac_unit_get_type (void);
GType vdac_cable_get_type (void);
GType vdac_model_get_type (void);
GType vdac_kernels_get_type (void);

/* The nick of @value, which must be one of @type's. */
const char *vdac_enum_nick (GType type, int value);
/* The value of @nick, or -1. */
int vdac_enum_value (GType type, const char *nick);

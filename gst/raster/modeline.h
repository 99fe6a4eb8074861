/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "raster/raster.h"

/* The most samples in a line, and lines in a frame, blanking included. */
#define VDAC_MAX_RASTER_SIZE 8192

/* Reads timings in any of the forms that docs/modelines.md lists. */
gboolean vdac_modeline_parse (
    const char *text, VdacRaster *raster, GError **error);

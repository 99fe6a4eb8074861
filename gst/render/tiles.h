/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Tiled NV12, a row at a time. GStreamer's unpack functions make a call for
 * each tile, or each sample, which takes many times as long as the rest. */

#include "render/layout.h"

/* The layout of a row of @format once it is untiled. FALSE if not known. */
gboolean vdac_tiles_init_layout (
    VdacLayout *layout, const GstVideoFormatInfo *format);

/* Copies the tiles that hold the first @bytes of row @y of @plane to @out. */
void vdac_tiles_copy_row (
    const GstVideoFrame *frame, guint plane, guint y, gsize bytes, guint8 *out);

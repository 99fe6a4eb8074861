/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Where a format keeps each sample of a row.
 *
 * GstVideoFormatInfo does not say for packed formats such as v210 or Y410, but
 * every format has an unpack function. The layout is learnt from that, by
 * setting one bit at a time and seeing where it comes out. So formats that a
 * later GStreamer adds are fast too. */

#include "chip/chip.h"

#include <gst/video/video.h>

/* Every layout repeats after this many pixels: whole groups of v210, and whole
 * vectors. */
#define VDAC_LAYOUT_PERIOD 24

/* A sample is (row[high] << 8 | row[low]) >> shift, masked to its depth. */
typedef struct
{
  guint low, high, shift;
} VdacSamplePlace;

typedef struct
{
  guint plane;
  guint depth;
  guint w_sub, h_sub; /* log2 of the subsampling */
  guint period_bytes;
  VdacSamplePlace places[VDAC_LAYOUT_PERIOD]; /* by pixel */
} VdacComponent;

typedef struct
{
  GstVideoFormat format;
  VdacComponent components[VDAC_N_CHANNELS]; /* by channel */
} VdacLayout;

/* FALSE if @format's rows cannot be read in place, as with tiles or a
 * palette. */
gboolean vdac_layout_init (VdacLayout *self, const GstVideoFormatInfo *format);

/* The layout of a row of @format that its unpack function has unpacked. */
void vdac_layout_init_unpacked (
    VdacLayout *self, const GstVideoFormatInfo *format);

VdacSamplePlace vdac_component_place (const VdacComponent *self, guint x);

/* The bytes that a row of @width pixels needs for @self. */
gsize vdac_component_row_bytes (const VdacComponent *self, guint width);

/* 1, 2, 4 or 8 if each sample is the same field of a little-endian word of that
 * many bytes, within 32 bits of it; else 0. */
guint vdac_component_word_bytes (const VdacComponent *self);

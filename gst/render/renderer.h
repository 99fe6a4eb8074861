/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Renders whole frames of a plan, as a waveform or as pins. */

#include "render/converter.h"

/* The most bytes in one frame of output. */
#define VDAC_MAX_FRAME_BYTES (1u << 30)

typedef enum
{
  VDAC_OUTPUT_WAVEFORM,
  VDAC_OUTPUT_PINS
} VdacOutput;

typedef struct _VdacRenderer VdacRenderer;

/* Noise, ripple and filters run on from @previous, which may be NULL. */
VdacRenderer *vdac_renderer_new (const VdacPlan *plan, VdacOutput output,
    guint n_threads, const VdacRenderer *previous, GError **error);
void vdac_renderer_free (VdacRenderer *self);

gsize vdac_renderer_frame_bytes (const VdacRenderer *self);

/* Forgets the stream so far, as after a flush. */
void vdac_renderer_reset (VdacRenderer *self);

/* Renders a frame into @out. @sources are for its two fields, in order of time,
 * and may be the same. @order is as for vdac_raster_place(). */
gboolean vdac_renderer_render (VdacRenderer *self, const VdacSource sources[2],
    GstVideoFieldOrder order, gpointer out, GError **error);

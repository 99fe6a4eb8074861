/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Turns the rows of a frame's pictures into drives or output samples, by the
 * fastest path that the format and the plan's kernels allow. */

#include "plan/plan.h"

typedef struct _VdacConverter VdacConverter;

/* A mapped frame and its crop rectangle, which may be NULL. */
typedef struct
{
  const GstVideoFrame *frame;
  const GstVideoRectangle *crop;
} VdacSource;

VdacConverter *vdac_converter_new (const VdacPlan *plan, guint n_threads);
void vdac_converter_free (VdacConverter *self);

/* TRUE if the rows' samples are written as in streaming.h, and so the rest of
 * the frame should be. */
gboolean vdac_converter_streams (const VdacConverter *self);

/* Sets what each field is read from until the next call. Fails on a frame that
 * is not whole. */
gboolean vdac_converter_start (
    VdacConverter *self, const VdacSource sources[2], GError **error);

/* Each converts a whole row. Calls with different @threads may overlap. */
void vdac_converter_drives (VdacConverter *self, guint thread, guint field,
    guint row, VdacDrive *const out[VDAC_N_CHANNELS]);
void vdac_converter_samples (
    VdacConverter *self, guint thread, guint field, guint row, float *out);

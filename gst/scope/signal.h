/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the scope makes of a signal: the facts that hold from frame to frame and
 * shape the graticule, and the levels of one frame. */

#include "scope/extent.h"
#include "scope/trigger.h"

typedef struct
{
  VdacScopeSource source;
  gboolean is_locked;
  gboolean has_raster;
  VdacRaster raster;
  double line_samples;
  guint n_lines, n_fields;
  gboolean tri_level;
  double sync_samples; /* for tri-level, of each half */
  gboolean ypbpr;
  GstVideoColorMatrix matrix;
  double white_mv, sync_mv; /* the nominal levels */
} VdacScopeSignal;

/* In millivolts. All but blanking count from blanking. */
typedef struct
{
  double blanking, sync, peak, trough;
} VdacLevels;

/* Brings @self up to date with @frame and the @extents of its levels, and
 * returns whether it changed. Timing that only wavers does not change it. @self
 * starts as zeroes. */
gboolean vdac_scope_signal_follow (VdacScopeSignal *self,
    const VdacScopeSource *source, VdacScopeColorspace colorspace,
    const VdacFrame *frame, const VdacInterval *extents, gboolean is_locked);

double vdac_scope_signal_mv_per_unit (const VdacScopeSignal *self);
/* How many of @scale's units make a millivolt. */
double vdac_scope_signal_scale_per_mv (
    const VdacScopeSignal *self, VdacScopeScale scale);
const char *vdac_scale_unit (VdacScopeScale scale);

/* FALSE if blanking is unknown, and levels count from 0 V. */
gboolean vdac_scope_signal_is_clamped (const VdacScopeSignal *self);
gboolean vdac_scope_signal_is_chroma (
    const VdacScopeSignal *self, guint channel);
const char *vdac_scope_signal_channel_name (
    const VdacScopeSignal *self, guint channel);
/* Black to white, or the colour difference's extremes, in millivolts. */
VdacInterval vdac_scope_signal_nominal_mv (
    const VdacScopeSignal *self, guint channel);
/* The same, widened by the tolerance. */
VdacInterval vdac_scope_signal_legal_mv (
    const VdacScopeSignal *self, guint channel);

/* @extents are those of vdac_extent_levels(). */
VdacLevels vdac_scope_signal_levels (const VdacScopeSignal *self,
    const VdacFrame *frame, const VdacInterval *extents, guint channel);

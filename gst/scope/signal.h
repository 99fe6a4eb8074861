/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the scope makes of a signal: the facts that hold from frame to frame and
 * shape the graticule, and the levels of one frame. */

#include "scope/trigger.h"

/* The scope numbers the sync wires from here, even after one video channel. */
#define VDAC_FIRST_WIRE VDAC_N_CHANNELS
#define VDAC_MAX_WIRES (VDAC_MAX_CHANNELS - VDAC_FIRST_WIRE)

typedef struct
{
  VdacScopeSource source;
  VdacScopeRestore restore;
  gboolean is_locked, is_partial, is_inverted;
  gboolean has_raster;
  VdacRaster raster;
  /* NULL, or a raster so like the signal that its picture belongs there. */
  const VdacRaster *outline;
  double line_samples;
  guint n_lines, n_fields;

  guint n_video, n_wires;
  gboolean has_video_sync; /* or might have, without a lock */
  gboolean tri_level;
  double sync_samples; /* for tri-level, of each half */
  VdacWire wires[VDAC_MAX_WIRES];

  /* Samples in no known unit, or nowhere near video levels, are scaled so that
   * their sync is nominal. */
  gboolean is_scaled;
  double mv_per_unit;
  gboolean ypbpr;
  GstVideoColorMatrix matrix;
  double black_mv, white_mv, sync_mv; /* the nominal levels */
} VdacScopeSignal;

/* In millivolts. Sync counts from blanking, and so do peak and trough where the
 * signal is clamped. */
typedef struct
{
  double blanking, sync, peak, trough;
} VdacLevels;

/* Brings @self up to date with @frame and the @extents of its levels, and
 * returns whether it changed. What only wavers does not change it. @self starts
 * as zeroes, and so may @extents be. */
gboolean vdac_scope_signal_follow (VdacScopeSignal *self,
    const VdacScopeSource *source, const VdacScopeSettings *settings,
    const VdacFrame *frame, const VdacInterval *extents, gboolean is_locked);

/* How many of @scale's units make a millivolt. */
double vdac_scope_signal_scale_per_mv (
    const VdacScopeSignal *self, VdacScopeScale scale);
const char *vdac_scale_unit (VdacScopeScale scale);

gboolean vdac_scope_signal_knows_blanking (const VdacScopeSignal *self);
/* FALSE if levels count from 0 V. */
gboolean vdac_scope_signal_is_clamped (const VdacScopeSignal *self);
/* The sample that is shown as 0. */
double vdac_scope_signal_zero (
    const VdacScopeSignal *self, const VdacFrame *frame, guint channel);

gboolean vdac_scope_signal_is_chroma (
    const VdacScopeSignal *self, guint channel);
/* Also of a wire. */
const char *vdac_scope_signal_channel_name (
    const VdacScopeSignal *self, guint channel);
/* The lowest and highest level of all wires. */
VdacInterval vdac_scope_signal_logic_levels (const VdacScopeSignal *self);

/* Black to white, or the colour difference's extremes, in millivolts. */
VdacInterval vdac_scope_signal_nominal_mv (
    const VdacScopeSignal *self, guint channel);
/* The same from blanking, and widened by the tolerance. */
VdacInterval vdac_scope_signal_legal_mv (
    const VdacScopeSignal *self, guint channel);
/* Blanking to black and that tolerance, in the unit of the samples. */
VdacInterval vdac_scope_signal_dark (const VdacScopeSignal *self);

/* @extents are those of scope/extent.h. */
VdacLevels vdac_scope_signal_levels (const VdacScopeSignal *self,
    const VdacFrame *frame, const VdacInterval *extents, guint channel);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the scope makes of a signal: the facts that hold from frame to frame and
 * shape the graticule, and the levels of one frame. */

#include "scope/trigger.h"

/* [start, end), in the unit that its name or comment gives. */
typedef struct
{
  double start, end;
} VdacInterval;

typedef struct
{
  VdacScopeSource source;
  VdacLock lock;
  gboolean has_raster;
  VdacRaster raster;
  double line_samples;
  guint n_lines, n_fields;
  gboolean tri_level;
  double sync_samples; /* for tri-level, of each half */
  gboolean ypbpr;
  GstVideoColorMatrix matrix;
  double white_mv, sync_mv; /* the nominal levels */
} VdacSignal;

/* In millivolts. All but blanking count from blanking. */
typedef struct
{
  double blanking, sync, peak, trough;
} VdacLevels;

/* Brings @self up to date with @frame, and returns whether it changed. Timing
 * that only wavers does not change it. @self starts as zeroes. */
gboolean vdac_signal_follow (VdacSignal *self, const VdacScopeSource *source,
    VdacScopeColorspace colorspace, const VdacFrame *frame, VdacLock lock);

double vdac_signal_mv_per_unit (const VdacSignal *self);
/* How many of @scale's units make a millivolt. */
double vdac_signal_scale_per_mv (const VdacSignal *self, VdacScopeScale scale);
const char *vdac_scale_unit (VdacScopeScale scale);

/* FALSE if blanking is unknown, and levels count from 0 V. */
gboolean vdac_signal_is_clamped (const VdacSignal *self);
gboolean vdac_signal_is_chroma (const VdacSignal *self, guint channel);
const char *vdac_signal_channel_name (const VdacSignal *self, guint channel);
/* Black to white, or the colour difference's extremes, in millivolts. */
VdacInterval vdac_signal_nominal_mv (const VdacSignal *self, guint channel);
/* The same, widened by the tolerance. */
VdacInterval vdac_signal_legal_mv (const VdacSignal *self, guint channel);

/* The part of a whole line that holds picture, in samples from 0H. */
VdacInterval vdac_signal_picture (const VdacSignal *self);
/* The same for line @index + 1 of @frame. It is empty on a blanked line. */
VdacInterval vdac_signal_line_picture (
    const VdacSignal *self, const VdacFrame *frame, guint index);
/* The same as positions of whole samples, all of which exist. */
void vdac_signal_picture_samples (const VdacSignal *self,
    const VdacFrame *frame, guint index, gsize *start, gsize *end);

/* Peak and trough are those of @line, or of the whole picture if it is 0. */
VdacLevels vdac_signal_levels (
    const VdacSignal *self, const VdacFrame *frame, guint channel, guint line);

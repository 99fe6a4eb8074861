/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Follows line sync. It looks only where the next 0H is due, and takes its
 * levels from that pulse, so that neither the picture nor a moving offset can
 * disturb it. */

#include "receiver/probe.h"

/* Where each half of a line is tested for vertical sync, and how much of a
 * line must have arrived, as parts of a line. */
#define VDAC_BROAD_PROBE_START 0.21
#define VDAC_BROAD_PROBE_END 0.25
#define VDAC_LINE_NEEDED 0.8

typedef struct
{
  double next;   /* where the next 0H is due */
  double period; /* in samples */
  double width;  /* of line sync; for tri-level, of the low half */
  gboolean tri_level;
  double tip;       /* the level of the last sync tip */
  double amplitude; /* from there to blanking */
} VdacFlywheel;

/* Moves @position to the 0H near it, and gives the level of that pulse's tip.
 * Changes neither if there is no pulse. */
gboolean vdac_flywheel_probe (const VdacFlywheel *self,
    const VdacSignal *signal, double *position, double *tip);

/* Reads the line that is due, and moves on to the next. */
VdacLineFlags vdac_flywheel_step (
    VdacFlywheel *self, const VdacSignal *signal, double *start);

/* What vdac_flywheel_step() finds on @line of a perfect signal. */
VdacLineFlags vdac_flywheel_expect (
    const VdacRaster *raster, gboolean tri_level, guint line);

/* A part of the back porch that any raster has, in sync widths from 0H. */
#define VDAC_PORCH_START 1.1
#define VDAC_PORCH_END 1.35

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Follows line sync. It looks only where the next 0H is due, and takes its
 * levels from that pulse, so that neither the picture nor a moving offset can
 * disturb it. Channel 0 of every signal here has sync that goes low. */

#include "receiver/probe.h"

/* A part of the back porch that any raster has, in sync widths from 0H. */
#define VDAC_PORCH_START 1.12
#define VDAC_PORCH_END 1.35

/* More noise than this, in sync amplitudes, may move edges. */
#define VDAC_NOISY 0.02

/* The widest line sync, as a part of the line. */
#define VDAC_MAX_SYNC_DUTY 0.3

typedef struct
{
  double next;   /* where the next 0H is due */
  double period; /* in samples */
  double width;  /* of line sync; for tri-level, of the low half */
  gboolean tri_level;
  double tip;       /* the level of the last sync tip */
  double amplitude; /* from there to blanking */
  double noise;     /* root mean square */
} VdacFlywheel;

/* The level from @start to @end, in sync widths from @origin. */
double vdac_flywheel_level (const VdacFlywheel *self, const VdacSignal *signal,
    double origin, double start, double end);

/* The level and the noise in the tip of a pulse with its 0H at @origin. */
double vdac_flywheel_tip (
    const VdacFlywheel *self, const VdacSignal *signal, double origin);
double vdac_flywheel_tip_noise (
    const VdacFlywheel *self, const VdacSignal *signal, double origin);

/* How far on either side the signal is averaged to find an edge. It is a sample
 * if the signal is clean, which makes edges exact. */
double vdac_flywheel_blur (const VdacFlywheel *self);

/* That of every window, in samples; 0 if the signal is clean. */
double vdac_flywheel_taper (const VdacFlywheel *self);

/* Whether the levels around @origin are those of a pulse with its 0H there. */
gboolean vdac_flywheel_sees_pulse (
    const VdacFlywheel *self, const VdacSignal *signal, double origin);

/* Moves @position to the 0H near it, and gives the level of that pulse's tip.
 * Changes neither if there is no pulse. */
gboolean vdac_flywheel_probe (const VdacFlywheel *self,
    const VdacSignal *signal, double *position, double *tip);

/* The width of the line sync whose 0H is @origin; 0 if it has no end. */
double vdac_flywheel_measure_width (
    const VdacFlywheel *self, const VdacSignal *signal, double origin);

/* The amplitude of that pulse, which is @width wide and has its tip at @tip. */
double vdac_flywheel_measure_amplitude (const VdacFlywheel *self,
    const VdacSignal *signal, double origin, double width, double tip);

/* Whether the width is about the flywheel's. */
gboolean vdac_flywheel_has_width (
    const VdacFlywheel *self, const VdacSignal *signal, double origin);

/* Finds the 0H that is due, and moves on to the next. FALSE if there is none:
 * @start is then where it was due. */
gboolean vdac_flywheel_step (
    VdacFlywheel *self, const VdacSignal *signal, double *start);

/* Follows the amplitude and the noise, on a line with line sync alone. */
void vdac_flywheel_adapt (
    VdacFlywheel *self, const VdacSignal *signal, double start);

/* Looks for two pulses a line apart, the first within half a line of @start,
 * and moves @start there. */
gboolean vdac_flywheel_find_jump (
    const VdacFlywheel *self, const VdacSignal *signal, double *start);

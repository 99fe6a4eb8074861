/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Judges one frame: what it measures, what is out of limits, and what most
 * likely did it. Nothing is kept from frame to frame. */

#include "receiver/frame.h"

/* What the samples do not say. All may be 0. */
typedef struct
{
  /* One unit of the samples. 0 if their scale is unknown, as that of integers
   * is: levels are then judged against sync. */
  double volts;
  gboolean agc;         /* the user doubts `volts`: blame no part for a level */
  gboolean ypbpr;       /* three channels carry that, and not GBR */
  double clock_hz;      /* the pixel clock, where it is known */
  const VdacChip *chip; /* that made the signal, where it is known */
  /* The frame must be one of these rasters; with none, any that is known. */
  const VdacRaster *standards;
  guint n_standards;
  const VdacRaster *custom; /* one more that is known, as in VdacFramerConfig */
} VdacContext;

/* A number that the frame does not show is NaN. */
typedef struct
{
  /* What it was judged against; NULL if none is near. It lasts as long as the
   * frame and the context. */
  const VdacRaster *nearest;
  /* Between line sync and the picture's outermost signal. */
  double front_porch_s, back_porch_s;
  double v_front_porch, v_sync_lines, v_back_porch; /* lines */
  double clocks_per_line;

  /* Sentences, NULL-terminated. A violation has the value and its limit, and a
   * cause its size and what to change. There may be causes without
   * violations: a fault that no limit covers. */
  GStrv violations, causes;
} VdacVerdict;

/* @frame needs its picture levels and clamps. */
VdacVerdict *vdac_verdict_new (
    const VdacFrame *frame, const VdacContext *context);
void vdac_verdict_free (VdacVerdict *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacVerdict, vdac_verdict_free)

static inline gboolean
vdac_verdict_is_compliant (const VdacVerdict *self)
{
  return !self->violations[0];
}

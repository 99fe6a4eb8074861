/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* One mode of the scope: a graticule, and the way that a frame lights the
 * traces on it. A view lasts as long as its scene stays the same. */

#include "common/workers.h"
#include "scope/canvas.h"
#include "scope/signal.h"

typedef struct
{
  VdacScopeDisplay display;
  VdacScopeSignal signal;
  /* What a waveform's graticule must hold, in millivolts. */
  VdacInterval ranges_mv[VDAC_N_CHANNELS];
} VdacScene;

typedef struct
{
  const VdacScene *scene;
  const VdacFrame *frame;
  double exposure; /* 1 is normal */
  VdacWorkers *workers;
} VdacShot;

typedef struct _VdacView VdacView;

/* The start of a larger struct, which is freed with g_free(). */
struct _VdacView
{
  void (*expose) (VdacView *self, const VdacShot *shot);
  void (*clear) (VdacView *self);     /* may be NULL */
  VdacTrace *traces[VDAC_N_CHANNELS]; /* any may be NULL */
};

/* Each draws its graticule in @area. */
VdacView *vdac_waveform_view_new (
    const VdacScene *scene, VdacCanvas *canvas, VdacRect area);
VdacView *vdac_spectrum_view_new (
    const VdacScene *scene, VdacCanvas *canvas, VdacRect area);
/* Vector, lightning and diamond, for three channels. */
VdacView *vdac_colour_view_new (
    const VdacScene *scene, VdacCanvas *canvas, VdacRect area);

/* A lone channel is shown whichever is asked for. */
static inline gboolean
vdac_scene_shows (const VdacScene *scene, guint channel)
{
  if (scene->signal.source.channels == 1)
    return channel == VDAC_GY;
  return (scene->display.channels & (1u << channel)) != 0;
}

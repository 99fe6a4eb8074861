/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* One mode of the scope: a graticule, and the way that a frame lights the
 * traces on it. A view lasts as long as its scene stays the same. */

#include "scope/canvas.h"
#include "scope/extent.h"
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
  const VdacFrame *frame;
  const VdacFrame *unclamped; /* the same, but for the fast clamp */
  double exposure;            /* 1 is normal */
  VdacWorkers *workers;
  VdacExtentScan *scan; /* NULL, or for the view to add every line to */
} VdacShot;

typedef struct _VdacView VdacView;

/* The start of a larger struct, which is freed with g_free(). */
struct _VdacView
{
  /* FALSE if there is not enough memory. */
  gboolean (*expose) (VdacView *self, const VdacShot *shot);
  void (*clear) (VdacView *self); /* may be NULL */
  gboolean takes_scan;

  VdacScene scene;
  VdacCanvas *canvas;
  VdacTrace *traces[VDAC_MAX_CHANNELS]; /* any may be NULL */
};

/* Each draws its graticule in @area. NULL if there is not enough memory. */
typedef VdacView *VdacViewNew (
    const VdacScene *scene, VdacCanvas *canvas, VdacRect area);

VdacViewNew vdac_waveform_view_new, vdac_spectrum_view_new;
/* Vector, lightning and diamond, for three video channels. */
VdacViewNew vdac_colour_view_new;
/* These two have no traces: they draw on the canvas. */
VdacViewNew vdac_picture_view_new, vdac_verdict_view_new;

/* The width at which a picture view fills @height. */
int vdac_picture_view_width (
    const VdacScene *scene, const VdacCanvas *canvas, int height);

/* Returns NULL, for a view that could not be made. */
VdacView *vdac_view_free (VdacView *self);

/* A lone channel is shown whichever is asked for. */
static inline gboolean
vdac_scene_shows (const VdacScene *scene, guint channel)
{
  if (scene->signal.n_video == 1)
    return channel == VDAC_GY;
  return (scene->display.channels & (1u << channel)) != 0;
}

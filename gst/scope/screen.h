/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What a scene looks like at one size: the bars of text, and between them the
 * views of its mode, or a notice of why there can be none. */

#include "scope/view.h"

#define VDAC_MAX_VIEWS 4

typedef struct
{
  VdacCanvas *canvas;
  VdacView *views[VDAC_MAX_VIEWS];
  guint n_views;
  char *notice; /* or NULL */
  GString *levels_text;
} VdacScreen;

/* NULL if there is not enough memory. */
VdacScreen *vdac_screen_new (const VdacScene *scene, int width, int height);
void vdac_screen_free (VdacScreen *self);

/* Multiplies the traces' light by @factor. */
void vdac_screen_fade (VdacScreen *self, double factor);
/* A pixel is B, G, R and 255 in memory, or with @red_first R, G, B and 255. */
void vdac_screen_paint (const VdacScreen *self, guint8 *pixels, gsize stride,
    gboolean red_first, VdacWorkers *workers);

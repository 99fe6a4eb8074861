/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Tells the picture's signal from blanking, on one line at a time. */

#include "receiver/verdict/inquiry.h"

/* So many samples are compared at once. */
#define VDAC_PROBE_CHUNK 32

typedef struct
{
  const VdacInquiry *inquiry;
  VdacInterval span; /* what lies between the line syncs, from 0H */
  double window;     /* samples are averaged over this, against noise */
  double threshold;  /* more than this from blanking is signal */
  gboolean is_rough; /* one line alone proves nothing */

  /* Private. */
  double softness; /* how far the edges of sync reach, in samples */
  double floor;    /* less than this is nothing at all */
  double drift;    /* blanking that moves by less is taken to stay */
  double heights[VDAC_N_CHANNELS];  /* of blanking above the sync tip */
  double blanking[VDAC_N_CHANNELS]; /* on the present line */
  float lows[VDAC_PROBE_CHUNK * VDAC_MAX_CHANNELS];
  float highs[VDAC_PROBE_CHUNK * VDAC_MAX_CHANNELS];
} VdacLineProbe;

typedef struct
{
  double at;   /* half its height, in samples from 0H; NaN if there is none */
  double blur; /* how many samples further its foot reaches */
} VdacPictureEdge;

/* What stays within @unrest of blanking is no signal. */
void vdac_line_probe_init (
    VdacLineProbe *self, const VdacInquiry *inquiry, double unrest);

gboolean vdac_line_probe_is_lit (VdacLineProbe *self, guint index);

/* The outermost edge of line @index on the left, for a @side of -1, or on the
 * right, for 1. Unless @within is NaN, the search ends there. */
VdacPictureEdge vdac_line_probe_find_edge (
    VdacLineProbe *self, guint index, int side, double within);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A DAC made of logic pins and resistors. */

#include <glib.h>

#define VDAC_LADDER_MAX_BITS 10

/* Bit 0 is the lowest. Each bit's pin drives its own node through its leg, and
 * the highest bit's node is the output. */
typedef struct
{
  guint bits; /* 0: there is no ladder */
  double leg_ohms[VDAC_LADDER_MAX_BITS];
  /* From a bit's node to the one below, and for bit 0 to ground. In a weighted
   * ladder the nodes are one, so these are 0, and infinite for bit 0. */
  double link_ohms[VDAC_LADDER_MAX_BITS];
} VdacLadder;

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* How a profile's first edge comes to rest. Sizes are parts of its step. */

#include "receiver/verdict/profile.h"

#define VDAC_LEAST_ECHO 0.025
#define VDAC_MOST_ECHO 0.7
#define VDAC_LEAST_SHELF 0.04

/* The edge stays @size short of its end for @delay bins and then steps on, as
 * an echo's does and no filter's. */
typedef struct
{
  double delay, size;
} VdacShelf;

/* Its size is 0 if there is none. */
VdacShelf vdac_shelf_find (const VdacProfile *p);
/* TRUE if a second follows, as large as a cable would make it. */
gboolean vdac_shelf_repeats (const VdacProfile *p, VdacShelf shelf);
/* The size of the echo that makes it. One that does not repeat, as from a
 * second path, was part of the level before the edge. */
double vdac_shelf_echo (const VdacProfile *p, VdacShelf shelf);
/* TRUE if it is a staircase or a shadow that reaches into blanking, or true
 * blanking before a picture that starts early. */
gboolean vdac_shelf_is_picture (const VdacProfile *p, VdacShelf shelf);

/* TRUE if the picture stays level for @time bins after its first edge. What a
 * cable does to the last edge, by that @size, it would do there too. */
gboolean vdac_settling_is_one_sided (
    const VdacProfile *p, double time, double size);

/* The rest are for a profile of the picture, without sync. */

/* What is left after @time bins, if it only falls from there on and never stops
 * dead, as a long cable's tail and echo together; else 0. */
double vdac_settling_smear (const VdacProfile *p, double time);
/* How far the edge swings below blanking. */
double vdac_settling_undershoot (const VdacProfile *p);
/* Where the picture itself ends, in samples from 0H, if more than @least of it
 * surely goes on after the edge; else 0. */
double vdac_settling_overrun (const VdacProfile *p, double least);
/* From the middle of an edge that a filter makes ring, to past its swing back
 * above blanking, in samples from 0H. Empty if it does not ring. */
VdacInterval vdac_settling_ring (const VdacProfile *p);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A DAC made of logic pins and resistors. */

#include <glib.h>

#define VDAC_LADDER_MAX_BITS 10
#define VDAC_LADDER_MAX_RESISTORS (2 * VDAC_LADDER_MAX_BITS)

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

/* Reads weighted resistors from the highest bit down, "510 1k 2k 4k", or
 * "r-2r BITS R 2R", where 2R may be left out. Ohms are as people type them:
 * 4k7, 1,5K, 470R, 2 kohm. */
gboolean vdac_ladder_parse (
    const char *text, VdacLadder *ladder, GError **error);

/* A warning for the user if the resistors seem to be swapped, else NULL. */
char *vdac_ladder_warning (const VdacLadder *self);

/* The ladder as its output sees it: a current source and a conductance. */
typedef struct
{
  /* Into a short circuit, for each volt on that bit's pin. */
  double bit_siemens[VDAC_LADDER_MAX_BITS];
  double siemens;
} VdacNorton;

/* Each pin has @r_driver_ohms. @errors are relative, of the legs and then of
 * the links, or NULL. */
VdacNorton vdac_ladder_solve (const VdacLadder *self, double r_driver_ohms,
    const double errors[VDAC_LADDER_MAX_RESISTORS]);

/* The current into @load_ohms for @code, for each volt of a logic high. */
double vdac_norton_siemens (
    const VdacNorton *self, guint code, double load_ohms);

/* The largest errors in LSB, from the line through the first and last codes.
 * No load changes them. */
void vdac_ladder_linearity (const VdacLadder *self, double r_driver_ohms,
    double *inl_lsb, double *dnl_lsb);

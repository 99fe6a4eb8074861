/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* How far the picture's signal reaches, whatever the raster says. */

#include "receiver/verdict/inquiry.h"

/* All are NaN if the picture is black. */
typedef struct
{
  /* The outermost edges at half their height, in samples from 0H. */
  double left, right;
  /* How far what made those edges soft, or blanking restless, may have moved
   * them. */
  double blur;
  /* For each vertical sync, the lines to its start from the last line with
   * signal, and from its start to the first. */
  double before[2], after[2];
  /* There is signal on both sides of line sync, right up to it. */
  gboolean is_everywhere;
} VdacExtent;

/* What stays within @unrest of blanking is no signal. In frames of more than
 * 600000 samples, left and right come from every few lines, and from others in
 * the next frame. */
VdacExtent vdac_extent_find (const VdacInquiry *self, double unrest);

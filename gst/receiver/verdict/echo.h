/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A delayed copy of the signal, as a cable makes that is mismatched at both
 * ends. It is sought only where blanking should be flat, so no picture can
 * pass for one. */

#include "receiver/verdict/blanklines.h"

/* The limit. A filter may ring by 18 %. */
#define VDAC_MOST_DISTORTION 0.2

typedef struct
{
  double size; /* as a part of the signal, with its sign; 0 if there is none */
  double delay_s;
  /* How far from flat the signal is after a step, as a part of that, whatever
   * the reason. */
  double distortion;
  gboolean is_smeared; /* with no echo: edges have a long cable's slow tail */
} VdacEcho;

VdacEcho vdac_echo_find (const VdacInquiry *self, const VdacBlankLines *blank);

/* How far the echo may take a blanked stretch from the clamp. */
double vdac_echo_reach (const VdacInquiry *self, const VdacEcho *echo);

void vdac_echo_judge (const VdacInquiry *self, const VdacEcho *echo);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A delayed copy of the signal, as a cable makes that is mismatched at both
 * ends. It is sought only where blanking should be flat. */

#include "receiver/verdict/blanklines.h"

/* More than a filter leaves: there is a long cable, matched or not. */
#define VDAC_LEAST_CREEP 0.003
/* The limit. A filter may ring by 21 %, peak to peak. */
#define VDAC_MOST_DISTORTION 0.25

typedef struct
{
  double size; /* as a part of the signal, with its sign; 0 if there is none */
  double delay_s, doubt_s; /* and how far off that may be */
  /* How far from flat the signal is after a step, as a part of that, whatever
   * the reason; and the same once a filter's ringing is averaged out. */
  double ringing, distortion;
  /* With no echo: the part of a step that comes from 0.3 to 1.2 us late, if it
   * comes as through a long cable. */
  double tail;
  double creep; /* the part that comes or goes from 0.6 to 1.2 us, however */
  /* With no echo that fits: where an edge lingers on its way, and with sync on
   * wires, how far it swings past blanking. */
  double shelf, undershoot;
  /* Where dim picture ends that looks like an echo in blanking, in samples from
   * 0H; else 0. */
  double picture_end;
  VdacInterval ring; /* likewise, a filter's ringing that looks like picture */
} VdacEcho;

/* About the size of what is beyond the limits but fits no echo, or 0. */
static inline double
vdac_echo_unsized (const VdacEcho *self)
{
  return MAX (self->shelf,
      self->undershoot > VDAC_MOST_DISTORTION ? self->undershoot : 0);
}

VdacEcho vdac_echo_find (const VdacInquiry *self, const VdacBlankLines *blank);

/* How far the echo may take a blanked stretch from the clamp. */
double vdac_echo_reach (const VdacInquiry *self, const VdacEcho *echo);

void vdac_echo_judge (const VdacInquiry *self, const VdacEcho *echo);

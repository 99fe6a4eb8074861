/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What moves the blanking level. It is read off the back porches and the blank
 * lines, so no picture can pass for hum. */

#include "receiver/verdict/echo.h"

typedef enum
{
  VDAC_HUM_NONE,
  VDAC_HUM_TONE,    /* mains hum, a supply's ripple or a carrier */
  VDAC_HUM_TILT,    /* a coupling capacitor */
  VDAC_HUM_PICTURE, /* rows of the picture run on through the porches */
  VDAC_HUM_UNEXPLAINED
} VdacHumKind;

typedef struct
{
  VdacHumKind kind;
  double swing;          /* peak to peak, in the unit of the samples */
  double within_line;    /* how much of that a line's clamp leaves */
  double hz, tone_swing; /* of a tone, which may come with tilt */
  double constant_s;     /* of tilt: R times C */
} VdacHum;

/* An @echo brings the picture onto the porches, so that they say less. */
VdacHum vdac_hum_find (
    const VdacInquiry *self, const VdacBlankLines *blank, const VdacEcho *echo);

void vdac_hum_judge (const VdacInquiry *self, const VdacHum *hum);

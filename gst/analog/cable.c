/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/cable.h"

#include <math.h>

#define LIGHT_METRES_PER_SECOND 299792458.0

/* For 100 m. */
typedef struct
{
  double speed;     /* over that of light */
  double loop_ohms; /* at DC */
  double skin_db; /* at 1 MHz, of the loss that goes as the root of frequency */
  /* Above core_hz the current leaves a steel core for its copper cladding, and
   * the loop has cladding_ohms. 0 for solid copper. */
  double core_hz, cladding_ohms;
} Cable;

/* Fitted to the losses in docs/boards.md. RG-59's loop is worked out for 23 AWG
 * copper-clad steel. */
static const Cable cables[VDAC_N_CABLES] = {
  [VDAC_CABLE_RG_59] = { .speed = 0.66,
      .loop_ohms = 17,
      .skin_db = 1.09,
      .core_hz = 200e3,
      .cladding_ohms = 34 },
  [VDAC_CABLE_RG_6] = { .speed = 0.83, .loop_ohms = 3.6, .skin_db = 0.64 },
  [VDAC_CABLE_VGA] = { .speed = 0.78, .loop_ohms = 21, .skin_db = 1.75 },
};

double
vdac_cable_flight_seconds (VdacCable cable, double metres)
{
  return metres / (cables[cable].speed * LIGHT_METRES_PER_SECOND);
}

/* The skin's impedance goes as the root of s, which keeps the cable causal and
 * gives a step its long tail. It takes over from the resistance at DC. */
static double complex
series_ohms (const Cable *cable, double complex s)
{
  const double skin_ohms = 2 * VDAC_CABLE_OHMS * cable->skin_db * G_LN10 / 20;
  const double at_dc = cable->loop_ohms * cable->loop_ohms;
  double complex square = at_dc + skin_ohms * skin_ohms / (G_PI * 1e6) * s;

  if (cable->core_hz > 0)
    square += (cable->cladding_ohms * cable->cladding_ohms - at_dc) * s /
        (s + 2 * G_PI * cable->core_hz);
  return csqrt (square);
}

/* The telegrapher's equations, with no leakage. */
VdacCableWave
vdac_cable_wave (VdacCable cable, double metres, double complex s)
{
  const double complex flight = s * vdac_cable_flight_seconds (cable, metres);
  const double complex series = series_ohms (&cables[cable], s) * metres / 100;
  const double complex ratio = csqrt (1 + series / (flight * VDAC_CABLE_OHMS));

  return (VdacCableWave){ .ohms = VDAC_CABLE_OHMS * ratio,
    .passage = cexp (-series / (VDAC_CABLE_OHMS * (1 + ratio))) };
}

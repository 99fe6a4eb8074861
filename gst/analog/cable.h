/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A video cable as a transmission line whose conductors have skin effect. */

#include "chip/levels.h"

#include <complex.h>

/* Of every cable, where its loss can be neglected. */
#define VDAC_CABLE_OHMS 75.0

/* A length of cable at one complex frequency. */
typedef struct
{
  double complex ohms;    /* the characteristic impedance */
  double complex passage; /* what is left of a wave, apart from the flight */
} VdacCableWave;

/* The time that the front of an edge takes. */
double vdac_cable_flight_seconds (VdacCable cable, double metres);

/* @s is Laplace's variable, with a real part above 0. */
VdacCableWave vdac_cable_wave (
    VdacCable cable, double metres, double complex s);

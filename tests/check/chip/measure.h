/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The datasheets' measurements, made on videodacchip's output. */

#include <glib.h>

typedef enum
{
  SETUP_FULL_RANGE, /* video mode, GBR, sync on all where the chip has that */
  SETUP_REDUCED_RANGE,
  SETUP_GENERIC_1V3,
  SETUP_EXTERNAL_REFERENCE
} Setup;

typedef struct
{
  const char *variant, *model;
  guint seed; /* it also picks the channel, or the pair of them */
  Setup setup;
  int clock_hz;
  double hz; /* of the tone or the ripple */
} Trial;

typedef double (*Measure) (const Trial *trial);

/* In LSB. */
double measure_inl_low (const Trial *trial);
double measure_inl_high (const Trial *trial);
double measure_dnl_low (const Trial *trial);
double measure_dnl_high (const Trial *trial);
/* In per cent. */
double measure_imbalance (const Trial *trial);
double measure_sync_imbalance (const Trial *trial);
double measure_supply_rejection (const Trial *trial); /* for 1 % of 3.3 V */
/* In milliamps. */
double measure_full_scale (const Trial *trial);
double measure_video (const Trial *trial); /* the same without the bias */

/* In decibels. */
double measure_snr (const Trial *trial);
double measure_sfdr (const Trial *trial);
double measure_hold_droop (const Trial *trial);
double measure_excess_droop (const Trial *trial);
double measure_crosstalk (const Trial *trial);
double measure_ripple_rejection (const Trial *trial);

/* In nanoseconds. */
double measure_rise (const Trial *trial);
double measure_fall (const Trial *trial);
double measure_settling (const Trial *trial);
double measure_delay (const Trial *trial);
double measure_skew (const Trial *trial);
/* In picovolt seconds. */
double measure_glitch (const Trial *trial);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A chip's analog figures, in the datasheet's terms. A figure of 0 is not
 * published, and its effect is off. */

#include <glib.h>

/* The tone of the SNR and SFDR figures: 1 MHz at -1 dBFS. */
#define VDAC_TEST_TONE_HZ 1e6
#define VDAC_TEST_TONE_AMPLITUDE 0.8912509
/* The load of every figure in volts. */
#define VDAC_TEST_LOAD_OHMS 37.5

typedef struct
{
  double low, high;
} VdacBounds;

/* The full-scale settings that have matching figures of their own. */
typedef enum
{
  VDAC_SWING_FULL_RANGE,
  VDAC_SWING_REDUCED_RANGE,
  VDAC_SWING_GENERIC_HIGH, /* generic mode, nearer its limit than 700 mV */
  VDAC_N_SWINGS
} VdacSwing;

typedef struct
{
  VdacBounds inl_lsb; /* from the least-squares line */
  VdacBounds dnl_lsb;
  double sfdr_db;   /* at the highest clock */
  double imbalance; /* the largest full scale over the smallest, less 1 */
} VdacMatching;

/* A full-scale step: a single pole, and a small rest that creeps in. */
typedef struct
{
  double delay_ns;    /* from the clock to 50 % */
  double rise_ns;     /* from 10 % to 90 % */
  double settling_ns; /* from 50 % to within 2 % */
  double creep_ns;    /* how long the rest takes; fitted to the droop */
  double skew_ns;     /* from the first output to the last */
} VdacStepFigures;

typedef struct
{
  double hz, db;
} VdacDbAtHz;

typedef struct
{
  /* TRUE: a part is at one end of `reference`. FALSE: anywhere within it. */
  gboolean is_at_limits;
  VdacMatching matching[VDAC_N_SWINGS];
  /* The relative error of the internal reference. */
  VdacBounds reference;
  /* What the reference and the imbalance together may do to full scale. */
  VdacBounds full_scale, full_scale_with_v_ref;
  /* The positive sync step over the negative one, less 1. */
  double sync_imbalance;

  VdacDbAtHz snr; /* from 0 to hz, at the highest clock */
  VdacStepFigures edge;
  double glitch_pvs; /* of a full-scale step, at the nominal R_FS */
  /* Both by rising frequency. With no first point, crosstalk is capacitive. */
  VdacDbAtHz crosstalk[2];
  VdacDbAtHz ripple_rejection[2];
  /* Or else: the relative change of a current for each volt of the supply. */
  double gain_per_supply_volt;
  /* Of an output. The other figures include what they do to the test load. */
  double output_ohms, output_farads;
  /* The largest relative error of a ladder's resistor. */
  double resistor_tolerance;
} VdacFigures;

extern const VdacFigures vdac_ths8133_typical, vdac_ths8133_worst_case;
extern const VdacFigures vdac_ths8135_typical, vdac_ths8135_worst_case;
extern const VdacFigures vdac_fms3818_typical, vdac_fms3818_worst_case;
extern const VdacFigures vdac_ths8134_typical, vdac_ths8134_worst_case;
extern const VdacFigures vdac_adv7123_typical, vdac_adv7123_worst_case;
extern const VdacFigures vdac_adv7125_typical, vdac_adv7125_worst_case;
extern const VdacFigures vdac_ladder_typical, vdac_ladder_worst_case;

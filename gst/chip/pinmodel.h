/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The chip's digital half, one rising edge of CLK at a time: the input
 * register, the M1 and M2 latches, the 4:2:2 demultiplexer and the pipeline.
 *
 *   GY, BPb, RPr   data                SYNC_T   high: the sync pulse is
 * positive SYNC           low: sync           M1, M2   the mode (SLVS204C
 * Tables 1 BLANK          low: blanking                and 2, SLAS343 Tables 4
 * to 7)
 *
 * Not modelled: set-up and hold times, the duty cycle, and the undefined state
 * at power-up. The latches start with the first word's levels, and the pipeline
 * starts full of blanking. */

#include "chip/levels.h"
#include "chip/pins.h"

/* A VdacMode in one small number. */
typedef guint8 VdacModeIndex;
#define VDAC_N_MODE_INDICES 64

VdacMode vdac_mode_from_index (VdacModeIndex index);

/* A power of two, above the longest delay and a group of four words. */
#define VDAC_PIPELINE_STAGES 16
/* The combinations of SYNC, SYNC_T and BLANK. */
#define VDAC_N_CONTROLS 8

typedef struct
{
  guint8 controls; /* SYNC, SYNC_T and BLANK, from bit 0 */
  VdacModeIndex mode;
  guint8 phase; /* clocks since BLANK rose, modulo 4 */
} VdacStage;

/* Each output's drive is sources | (code & code_mask). */
typedef struct
{
  VdacDrive sources[VDAC_N_CHANNELS], code_mask[VDAC_N_CHANNELS];
} VdacSwitches;

/* What the pins have done so far. */
typedef struct
{
  gboolean sync_was_low, sync_was_high;
  gboolean was_generic;
  gboolean sync_cut_data;  /* SYNC fell on a chip that leaves the data on */
  guint64 data_modes;      /* a bit for each mode that converted data */
  VdacModeIndex data_mode; /* the last of them */
} VdacPinHistory;

typedef struct
{
  /* Fixed by the chip. */
  const VdacChip *chip;
  guint delay_clocks[VDAC_N_INPUTS]; /* rounded down */
  VdacSwitches switches[VDAC_N_MODE_INDICES][VDAC_N_CONTROLS];

  guint64 clock;
  gboolean m1_int, m2_int, blnk_int, ins3_int;
  gboolean sync_changed;                    /* at the last clock */
  VdacStage pipeline[VDAC_PIPELINE_STAGES]; /* a ring, by clock */
  guint32 buses[VDAC_PIPELINE_STAGES];      /* their data, the oldest first */
  guint64 control_pins, steady_clocks; /* the last word's, and how long it is
                                          since they changed */
  VdacPinHistory history;
} VdacPinModel;

void vdac_pin_model_init (VdacPinModel *self, const VdacChip *chip);

/* As at power-up. */
void vdac_pin_model_reset (VdacPinModel *self);

#define VDAC_PIN_MODEL_MAX_WORDS 1024

/* Clocks in @n words, from 1 to VDAC_PIN_MODEL_MAX_WORDS. For each it stores
 * what then drives the DACs, and the mode that those drives were made in. Half
 * a clock of the delay, if the chip has one, is left to the analog stage. */
void vdac_pin_model_run (VdacPinModel *self, const guint64 *words, gsize n,
    VdacDrive *const drives[VDAC_N_CHANNELS], VdacModeIndex *modes);

/* A warning for the user if the pins have shown a wiring mistake, else NULL. */
char *vdac_pin_model_warning (const VdacPinModel *self);

/* The control pins that make @chip a plain DAC, as far as it can be one. */
guint64 vdac_pins_for_plain_data (const VdacChip *chip);

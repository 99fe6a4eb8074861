/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The chip's digital half, one rising edge of CLK at a time: the input
 * register, the M1 and M2 latches, the 4:2:2 demultiplexer and the pipeline.
 *
 * GY, BPb and RPr bring the data. SYNC low asks for sync, which SYNC_T high
 * makes positive, and BLANK low for blanking. M1 and M2 set the mode (SLVS204C
 * Tables 1 and 2, SLAS343 Tables 4 to 7). HSYNC and VSYNC pass the chip by, and
 * are delayed with the picture.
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
  guint8 first_phase; /* the clock at which BLANK rose, modulo 4 */
  guint8 wires;       /* HSYNC and VSYNC, from bit 0 */
} VdacStage;

/* Each output's drive is sources | (code & code_mask). */
typedef struct
{
  VdacDrive sources[VDAC_N_CHANNELS], code_mask;
} VdacSwitches;

/* What the pins have done so far. */
typedef struct
{
  guint64 were_low, were_high; /* a bit for each pin */
  gboolean was_generic;
  gboolean sync_cut_data;  /* SYNC fell on a chip that leaves the data on */
  guint64 data_modes;      /* a bit for each mode that converted data */
  VdacModeIndex data_mode; /* the last of them */
} VdacPinHistory;

typedef struct
{
  /* Fixed by the chip and its board. */
  const VdacChip *chip;
  VdacSyncOn sync_on;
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

/* Sets the fixed part, and leaves the rest. With @sync_on none, separate or
 * csync, SYNC loads the latches and does nothing else. */
void vdac_pin_model_wire (
    VdacPinModel *self, const VdacChip *chip, VdacSyncOn sync_on);

/* As at power-up. */
void vdac_pin_model_reset (VdacPinModel *self);

#define VDAC_PIN_MODEL_MAX_WORDS 1024

/* Arrays with an entry for each clock. */
typedef struct
{
  VdacDrive *drives[VDAC_N_CHANNELS];
  VdacModeIndex *modes; /* that the drives were made in */
  guint8 *wires;        /* as in VdacStage */
} VdacPinOutput;

/* Clocks in @n words, from 1 to VDAC_PIN_MODEL_MAX_WORDS, and fills @out from
 * entry @at on. Half a clock of the delay, if the chip has one, is left to the
 * analog stage. */
void vdac_pin_model_run (VdacPinModel *self, const guint64 *words, gsize n,
    const VdacPinOutput *out, gsize at);

/* A warning for the user if the pins have shown a wiring mistake, else NULL. */
char *vdac_pin_model_warning (const VdacPinModel *self);

/* The control pins that make @chip a plain DAC, as far as it can be one. */
guint64 vdac_pins_for_plain_data (const VdacChip *chip);

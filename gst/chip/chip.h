/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What sets one video DAC apart from another. A chip is one descriptor in
 * chips.c; the enums, the caps and the tests walk that list. */

#include "chip/figures.h"

/* The outputs, in the order of the waveform's channels. */
typedef enum
{
  VDAC_GY,
  VDAC_BPB,
  VDAC_RPR,
  VDAC_N_CHANNELS
} VdacChannel;

/* Where sync goes. */
typedef enum
{
  VDAC_SYNC_ON_AUTO,
  VDAC_SYNC_ON_NONE,
  VDAC_SYNC_ON_GREEN,
  VDAC_SYNC_ON_ALL,
  VDAC_SYNC_ON_SEPARATE, /* H and V follow the outputs in the waveform */
  VDAC_SYNC_ON_CSYNC     /* composite sync follows them */
} VdacSyncOn;

#define VDAC_MAX_SYNC_WIRES 2
#define VDAC_MAX_WAVEFORM_CHANNELS (VDAC_N_CHANNELS + VDAC_MAX_SYNC_WIRES)

/* What the three channels carry. */
typedef enum
{
  VDAC_COLORSPACE_AUTO, /* or not known */
  VDAC_COLORSPACE_GBR,
  VDAC_COLORSPACE_YPBPR
} VdacColorspace;

/* The value is M1_INT * 2 + M2_INT (SLVS204C Table 1, SLAS343 Table 6). */
typedef enum
{
  VDAC_INPUT_GBR_444,
  VDAC_INPUT_YPBPR_444,
  VDAC_INPUT_YPBPR_422_2X10,
  VDAC_INPUT_YPBPR_422_1X10,
  VDAC_N_INPUTS
} VdacInput;

/* The sources beside the DAC proper, in LSB, for one code range. */
typedef struct
{
  double bias_lsb; /* lifts blanking clear of the sync tip */
  double sync_lsb; /* from blanking to either sync level */
} VdacSources;

#define VDAC_POWER_REFERENCE_HZ 80e6

/* What the chip typically draws with a 1 MHz tone at -1 dBFS on all three
 * channels. */
typedef struct
{
  double analog_amps, digital_amps;
  double watts; /* 0: nothing is published */
} VdacPower;

typedef struct
{
  VdacPower at_reference; /* with CLK at VDAC_POWER_REFERENCE_HZ */
  VdacPower per_hz;       /* 0 if only that clock is published */
} VdacPowerLine;

typedef struct
{
  const char *nick; /* in properties and caps */
  const char *name; /* in messages */
  const char *description;
  const char *datasheet; /* the maker's document number */

  guint bits;
  gboolean v_ref_is_input;
  double max_clock_hz;
  /* Clocks from the input register to the DAC, by VdacInput. */
  double delay_clocks[VDAC_N_INPUTS];

  /* One LSB is lsb_amps at r_fs_ohms and v_ref_volts, and goes as
   * V_REF / R_FS. */
  double lsb_amps;
  double r_fs_ohms;
  double v_ref_volts;

  /* Limits, each 0 where none is published. */
  VdacBounds v_ref_range_volts;
  double max_output_amps;
  double max_generic_output_amps; /* where it differs without the bias */
  /* The highest output voltage, into 37.5 ohms and into 75. */
  VdacBounds compliance_volts;
  double supply_volts; /* analog */

  VdacSources full_range;
  VdacSources reduced_range;

  struct
  {
    VdacPowerLine gbr, ypbpr;
    /* At the nominal R_FS, and at max_generic_output_amps. */
    VdacPowerLine generic, generic_at_limit;
  } power;
  const VdacFigures *typical, *worst_case;

  /* TRUE: SYNC low replaces the data, with tri-level sync by SYNC_T, on one
   * output or all. FALSE: SYNC high adds the bias to green, and that is all. */
  gboolean has_sync_generator;
  /* M1 and M2 choose among the four inputs. Without them the chip knows only
   * 4:4:4, and BLANK forces code 0 on every output. */
  gboolean has_mode_pins;
  /* M1 is latched like M2, and its second meaning selects ITU-R BT.601's
   * codes. */
  gboolean has_reduced_range;
  gboolean has_generic_mode;
  /* In GBR, B and R are biased even when only green carries sync. */
  gboolean always_biases_gbr;
  /* In YPbPr with sync on Y only, Pb and Pr blank at code 0. */
  gboolean blanks_unsynced_chroma_at_zero;
  /* Its boards have H and V wires, unless they are for television. */
  gboolean prefers_separate_sync;
  /* No chip, but logic pins and the resistors of VdacCircuit.ladder. It has
   * no control pins. */
  gboolean is_ladder;
} VdacChip;

/* The list only grows at its end: a chip's index is its enum value. */
guint vdac_chip_count (void);
const VdacChip *vdac_chip_get (guint index);
/* NULL if there is none of that @nick. */
const VdacChip *vdac_chip_find (const char *nick);
const VdacChip *vdac_chip_default (void);
/* A chip to recommend for a clock of @hz, or NULL. */
const VdacChip *vdac_chip_for_clock (double hz);
/* The ladder of @bits. The list holds only the widest. */
const VdacChip *vdac_chip_ladder (guint bits);

static inline guint
vdac_chip_max_code (const VdacChip *chip)
{
  return (1u << chip->bits) - 1;
}

static inline gboolean
vdac_sync_on_is_video (VdacSyncOn sync_on)
{
  return sync_on == VDAC_SYNC_ON_GREEN || sync_on == VDAC_SYNC_ON_ALL;
}

static inline guint
vdac_sync_on_wires (VdacSyncOn sync_on)
{
  return sync_on == VDAC_SYNC_ON_SEPARATE ? 2 : sync_on == VDAC_SYNC_ON_CSYNC;
}

/* The waveform's: 3, 4 or 5. */
static inline guint
vdac_sync_on_channels (VdacSyncOn sync_on)
{
  return VDAC_N_CHANNELS + vdac_sync_on_wires (sync_on);
}

static inline gboolean
vdac_input_is_422 (VdacInput input)
{
  return input >= VDAC_INPUT_YPBPR_422_2X10;
}

static inline guint
vdac_input_clocks_per_pixel (VdacInput input)
{
  return input == VDAC_INPUT_YPBPR_422_1X10 ? 2 : 1;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The chip as a sum of currents: which sources are on in each state, and what
 * they put across the load. All nominal; gst/analog/ adds the errors. */

#include "chip/chip.h"
#include "chip/ladder.h"

/* ITU-R BT.601's 10-bit codes (SLAS343 Table 8). */
#define VDAC_REDUCED_BLACK 64
#define VDAC_REDUCED_LUMA_SPAN 876
#define VDAC_REDUCED_CHROMA_SPAN 896

/* The chip's configuration, as its mode pins leave it. */
typedef struct
{
  VdacInput input;
  gboolean sync_on_all; /* INS3_INT */
  gboolean reduced;     /* BLNK_INT differs from M1_INT */
  gboolean generic;     /* SYNC and SYNC_T are high */
  /* SYNC is tied low on a chip without a sync generator: green has no bias. */
  gboolean sync_tied_low;
} VdacMode;

/* What the control pins ask of the outputs. */
typedef enum
{
  VDAC_LEVEL_DATA,
  VDAC_LEVEL_BLANK,
  VDAC_LEVEL_SYNC_LOW,
  VDAC_LEVEL_SYNC_HIGH,
  VDAC_N_LEVELS
} VdacLevel;

/* One output during one clock: the DAC's code, and the sources beside it. */
typedef guint16 VdacDrive;

enum
{
  VDAC_DRIVE_CODE_MASK = 0x3ff,
  VDAC_DRIVE_BIAS = 1 << 10,
  VDAC_DRIVE_SYNC_LOW = 1 << 11,  /* one sync step down */
  VDAC_DRIVE_SYNC_HIGH = 1 << 12, /* one sync step up */
  VDAC_DRIVE_REDUCED = 1 << 13,   /* the reduced range's sources and R_FS */
  VDAC_DRIVE_SCALED = 1 << 14,    /* the code counts 876/896 */
  VDAC_N_DRIVES = 1 << 15
};

typedef enum
{
  VDAC_UNIT_VOLTS,
  VDAC_UNIT_MILLIAMPS
} VdacUnit;

typedef enum
{
  VDAC_CABLE_RG_59,
  VDAC_CABLE_RG_6,
  VDAC_CABLE_VGA,
  VDAC_N_CABLES
} VdacCable;

/* The board around the chip:
 *
 *   output --+-- coupling -- cable --+-- the waveform, in volts
 *         r_source                 r_end
 *
 * Levels are those with the capacitor and the cable as plain wire. */
typedef struct
{
  guint data_bits;    /* wired at the top of each bus; 0: all */
  double r_fs_ohms;   /* 0: nominal for the range */
  double v_ref_volts; /* 0: the internal reference */
  double load_ohms;
  VdacUnit unit;
  gboolean clamp; /* each channel's blanking level is moved to 0 */

  double r_source_ohms, r_end_ohms; /* 0: twice the load */
  VdacCable cable;
  double cable_metres;    /* 0: none */
  double coupling_farads; /* 0: none */

  double v_logic_volts; /* a logic high, on a sync wire or a ladder's pin */
  double r_driver_ohms; /* of such a pin */
  VdacLadder ladder;
} VdacCircuit;

/* An output is (float) code * gain + offset, in the circuit's unit. */
typedef struct
{
  float gain, offset;
} VdacSlope;

gboolean vdac_mode_is_chroma (const VdacMode *mode, VdacChannel channel);
gboolean vdac_mode_carries_sync (
    const VdacChip *chip, const VdacMode *mode, VdacChannel channel);

/* Where sync goes in @mode, on a board that is wired for @sync_on. Never auto.
 */
VdacSyncOn vdac_mode_sync_on (
    const VdacChip *chip, const VdacMode *mode, VdacSyncOn sync_on);

/* A warning for the user if @chip misbehaves in @mode, else NULL. */
char *vdac_mode_warning (const VdacChip *chip, const VdacMode *mode);

/* The drive of @channel at @level. @code counts for VDAC_LEVEL_DATA alone. An
 * output that carries no sync is blanked at the sync levels. */
VdacDrive vdac_chip_drive (const VdacChip *chip, const VdacMode *mode,
    VdacChannel channel, VdacLevel level, guint code);

/* The drive of @channel at the highest code. */
VdacDrive vdac_chip_full_scale (
    const VdacChip *chip, const VdacMode *mode, VdacChannel channel);

/* The current of @drive, in LSB. */
double vdac_chip_drive_lsb (const VdacChip *chip, VdacDrive drive);

/* The bits of a code that the board ties low. */
guint vdac_circuit_tied_bits (const VdacCircuit *circuit, const VdacChip *chip);

/* The terminations as fitted. A ladder's r_source is infinite unless set. */
double vdac_circuit_r_source_ohms (
    const VdacCircuit *circuit, const VdacChip *chip);
double vdac_circuit_r_end_ohms (const VdacCircuit *circuit);
/* The two in parallel: what the output drives. */
double vdac_circuit_load_ohms (
    const VdacCircuit *circuit, const VdacChip *chip);
/* What the cable sees on looking back: r_source, in parallel with a ladder. */
double vdac_circuit_source_ohms (
    const VdacCircuit *circuit, const VdacChip *chip);

double vdac_circuit_r_fs_ohms (
    const VdacCircuit *circuit, const VdacChip *chip, gboolean reduced);
double vdac_circuit_v_ref_volts (
    const VdacCircuit *circuit, const VdacChip *chip);
/* For a ladder, the mean step of the current into the load. */
double vdac_circuit_lsb_amps (
    const VdacCircuit *circuit, const VdacChip *chip, gboolean reduced);
/* One LSB in the circuit's unit. */
double vdac_circuit_lsb (
    const VdacCircuit *circuit, const VdacChip *chip, gboolean reduced);

/* Fills @curve with the output for each code of a ladder, in nominal LSB.
 * @errors are as for vdac_ladder_solve(). */
void vdac_circuit_ladder_curve (const VdacCircuit *circuit,
    const VdacChip *chip, const double errors[VDAC_LADDER_MAX_RESISTORS],
    float *curve);

/* The analog supply as an output, before any clamp. Infinite for a ladder. */
double vdac_circuit_ceiling (const VdacCircuit *circuit, const VdacChip *chip);
/* TRUE if some drive would pass that. */
gboolean vdac_circuit_clips (const VdacCircuit *circuit, const VdacChip *chip);

/* The slope of every drive that has @drive's sources on. @blank is the
 * channel's drive at VDAC_LEVEL_BLANK, which a clamp moves to exactly 0. */
VdacSlope vdac_circuit_slope (const VdacCircuit *circuit, const VdacChip *chip,
    VdacDrive drive, VdacDrive blank);
/* The nominal output for @drive: on that slope, but for a ladder's uneven steps
 * and the ceiling. */
float vdac_circuit_output (const VdacCircuit *circuit, const VdacChip *chip,
    VdacDrive drive, VdacDrive blank);

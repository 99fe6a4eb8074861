/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The arithmetic of the analog stage, on a stretch of clocks that fits the
 * cache. A block needs only its own drives and a few before them, so blocks can
 * be made in any order.
 *
 *   drives -> levels -> + noise -> + crosstalk -> edge -> ripple -> samples
 *                                  +-> spike -----^
 */

#include "analog/disturbances.h"
#include "analog/response.h"
#include "analog/taps.h"

#define VDAC_BLOCK_MAX_CLOCKS 512
#define VDAC_BLOCK_MAX_HISTORY VDAC_RESPONSE_CLOCKS
#define VDAC_BLOCK_SPAN (VDAC_BLOCK_MAX_HISTORY + VDAC_BLOCK_MAX_CLOCKS)

/* Everything that a block depends on, in the circuit's unit. */
typedef struct
{
  const float *levels[VDAC_N_CHANNELS]; /* by drive */
  guint32 noise_keys[VDAC_N_CHANNELS];
  float noise_rms;
  VdacLimits limits[VDAC_N_CHANNELS]; /* which the noise stays within */
  float resistive;  /* the level for each unit of another output's level */
  float capacitive; /* the spike for each unit of another output's step */
  gboolean has_ripple;
  VdacRipple ripple;

  /* Set by vdac_block_plan_set_response(). */
  guint oversample;
  /* FALSE: a spike just adds its mean to its clock's level. */
  gboolean shapes_spikes;
  gboolean has_skew;
  /* Each sample is just the level of the drive history - 1 clocks ago. */
  gboolean only_looks_up;
  guint clocks;  /* the most in one block */
  guint history; /* the drives before a block that reach into it */
  guint n_taps[VDAC_MAX_OVERSAMPLE];
  VdacTap taps[VDAC_MAX_OVERSAMPLE][2 * VDAC_RESPONSE_CLOCKS];
} VdacBlockPlan;

/* One thread's memory. It must start as zeros. */
typedef struct
{
  /* The caller puts the block at VDAC_BLOCK_MAX_HISTORY, after its history. */
  VdacDrive drives[VDAC_N_CHANNELS][VDAC_BLOCK_SPAN];

  float levels[VDAC_N_CHANNELS][VDAC_BLOCK_SPAN];
  /* Interleaved levels, then interleaved spikes. */
  float inputs[2 * VDAC_N_CHANNELS * VDAC_BLOCK_SPAN];
  /* For each sample of a clock, that sample of every clock. */
  float rows[VDAC_N_CHANNELS * VDAC_RIPPLE_MAX_SAMPLES + 1];
} VdacScratch;

void vdac_block_plan_set_response (
    VdacBlockPlan *self, const VdacResponse *response, guint oversample);

/* Writes the samples of the @n clocks from number @clock on. */
void vdac_block_run (const VdacBlockPlan *plan, VdacScratch *scratch,
    guint64 clock, guint n, float *out);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/block.h"

#include "common/simd.h"

#include <math.h>
#include <string.h>

#define SPIKES (VDAC_N_CHANNELS * VDAC_BLOCK_SPAN)
/* The filter works on this many clocks at once, and may overshoot a block's
 * end by less than that. */
#define FILTER_CLOCKS 16
/* Taps below this are under a thousandth of an LSB. */
#define NEGLIGIBLE 1e-6f

typedef float Vector __attribute__ ((vector_size (32)));
#define VECTOR_FLOATS (sizeof (Vector) / sizeof (float))
#define FILTER_VECTORS (FILTER_CLOCKS * VDAC_N_CHANNELS / VECTOR_FLOATS)

static void
add_taps (VdacBlockPlan *self, guint phase, const float *weights, guint base)
{
  for (guint ago = 0; ago < VDAC_RESPONSE_CLOCKS; ago++) {
    if (fabsf (weights[ago]) < NEGLIGIBLE)
      continue;
    self->taps[phase][self->n_taps[phase]++] = (VdacTap){
      .at = base + (VDAC_BLOCK_MAX_HISTORY - ago) * VDAC_N_CHANNELS,
      .weight = weights[ago],
    };
    /* A spike looks one clock further back. */
    self->history = MAX (self->history, ago + 1);
  }
}

void
vdac_block_plan_set_response (
    VdacBlockPlan *self, const VdacResponse *response, guint oversample)
{
  self->oversample = oversample;
  self->clocks = MIN (VDAC_BLOCK_MAX_CLOCKS,
      VDAC_RIPPLE_MAX_SAMPLES / oversample / FILTER_CLOCKS * FILTER_CLOCKS);
  self->history = 0;
  for (guint phase = 0; phase < oversample; phase++) {
    self->n_taps[phase] = 0;
    add_taps (self, phase, response->level[phase], 0);
    if (self->glitch != 0 || self->capacitive != 0)
      add_taps (self, phase, response->spike[phase], SPIKES);
  }
}

VDAC_VECTORISED static gboolean
sources_are_steady (const VdacDrive *drives, guint n)
{
  VdacDrive changes = 0;

  for (gsize i = 0; i < n; i++)
    changes |= drives[i] ^ drives[0];
  return changes <= VDAC_DRIVE_CODE_MASK;
}

/* The same sum as vdac_circuit_output(), to the bit. */
VDAC_VECTORISED static void
convert_steady (const float *restrict curve, VdacSlope slope,
    const VdacDrive *restrict drives, guint n, float *restrict levels)
{
  for (gsize i = 0; i < n; i++)
    levels[i] = curve[drives[i] & VDAC_DRIVE_CODE_MASK] * slope.gain + slope.offset;
}

static const VdacSlope *
slope_of (const VdacChannelPlan *output, VdacDrive drive)
{
  return &output->slopes[drive / VDAC_N_CODES % VDAC_N_SOURCE_STATES];
}

static void
convert (const VdacChannelPlan *output, const VdacDrive *drives, guint n, float *levels)
{
  if (sources_are_steady (drives, n)) {
    convert_steady (output->curve, *slope_of (output, drives[0]), drives, n, levels);
    return;
  }
  for (guint i = 0; i < n; i++) {
    const VdacSlope *slope = slope_of (output, drives[i]);
    levels[i] = output->curve[drives[i] & VDAC_DRIVE_CODE_MASK] * slope->gain +
        slope->offset;
  }
}

/* Lets the outputs reach one another, and interleaves them. */
VDAC_VECTORISED static void
couple (const VdacBlockPlan *restrict plan, VdacScratch *restrict s, gsize first,
    gsize end)
{
  const float resistive = plan->resistive, capacitive = plan->capacitive;
  const float glitch = plan->glitch;

  for (gsize i = first; i < end; i++) {
#pragma GCC unroll 3
    for (gsize c = 0; c < VDAC_N_CHANNELS; c++) {
      const float *a = s->levels[(c + 1) % VDAC_N_CHANNELS];
      const float *b = s->levels[(c + 2) % VDAC_N_CHANNELS];
      const float others = a[i] + b[i];
      const int switched =
          (s->drives[c][i] ^ s->drives[c][i - 1]) & VDAC_DRIVE_CODE_MASK;

      s->inputs[i * VDAC_N_CHANNELS + c] = s->levels[c][i] + others * resistive;
      s->inputs[SPIKES + i * VDAC_N_CHANNELS + c] = (float) switched * glitch +
          (others - (a[i - 1] + b[i - 1])) * capacitive;
    }
  }
}

VDAC_VECTORISED static void
filter (const float *restrict inputs, const VdacTap *restrict taps,
    guint n_taps, guint n_clocks, float *restrict row)
{
  for (gsize i = 0; i < n_clocks * VDAC_N_CHANNELS;
      i += FILTER_CLOCKS * VDAC_N_CHANNELS) {
    Vector sums[FILTER_VECTORS] = { 0 };

    for (guint t = 0; t < n_taps; t++) {
#pragma GCC unroll 6
      for (gsize v = 0; v < FILTER_VECTORS; v++) {
        Vector input;
        memcpy (&input, inputs + i + taps[t].at + v * VECTOR_FLOATS, sizeof input);
        sums[v] += input * taps[t].weight;
      }
    }
#pragma GCC unroll 6
    for (gsize v = 0; v < FILTER_VECTORS; v++) {
      const Vector sum = sums[v];
      memcpy (row + i + v * VECTOR_FLOATS, &sum, sizeof sum);
    }
  }
}

/* Four floats are one move. The next sample overwrites the extra one. */
static void
weave (const float *rows, gsize row_length, guint n_rows, guint n_clocks,
    float *out)
{
  for (gsize i = 0; i + 1 < n_clocks; i++, rows += VDAC_N_CHANNELS) {
    for (gsize row = 0; row < n_rows; row++, out += VDAC_N_CHANNELS)
      memcpy (out, rows + row * row_length, 4 * sizeof *out);
  }
  for (gsize row = 0; row < n_rows; row++, out += VDAC_N_CHANNELS)
    memcpy (out, rows + row * row_length, VDAC_N_CHANNELS * sizeof *out);
}

void
vdac_block_run (const VdacBlockPlan *plan, VdacScratch *scratch, guint64 clock,
    guint n, float *out)
{
  const guint first = VDAC_BLOCK_MAX_HISTORY - plan->history;
  const gsize row_length = plan->clocks * VDAC_N_CHANNELS;

  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    float *levels = scratch->levels[c] + first;

    convert (&plan->outputs[c], scratch->drives[c] + first, plan->history + n, levels);
    if (plan->noise_rms > 0)
      vdac_noise_add (levels, plan->history + n, plan->outputs[c].noise_key,
          (guint32) clock - plan->history, plan->noise_rms);
  }
  couple (plan, scratch, first + 1, VDAC_BLOCK_MAX_HISTORY + n);

  for (guint phase = 0; phase < plan->oversample; phase++)
    filter (scratch->inputs, plan->taps[phase], plan->n_taps[phase], n,
        scratch->rows + phase * row_length);
  if (plan->oversample == 1)
    memcpy (out, scratch->rows, n * VDAC_N_CHANNELS * sizeof *out);
  else
    weave (scratch->rows, row_length, plan->oversample, n, out);

  if (plan->has_ripple)
    vdac_ripple_apply (
        &plan->ripple, out, n * plan->oversample, clock * plan->oversample);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/block.h"

#include "common/simd.h"

#include <math.h>
#include <string.h>

#define SPIKES (VDAC_N_CHANNELS * VDAC_BLOCK_SPAN)
/* Taps below this are under a thousandth of an LSB. */
#define NEGLIGIBLE 1e-6f

/* A block's first sample is at VDAC_BLOCK_MAX_HISTORY after @base. */
static void
add_taps (VdacBlockPlan *self, guint phase,
    const float weights[][VDAC_N_CHANNELS], guint base)
{
  for (guint ago = 0; ago < VDAC_RESPONSE_CLOCKS; ago++) {
    const float *w = weights[ago];

    if (MAX (fabsf (w[0]), MAX (fabsf (w[1]), fabsf (w[2]))) < NEGLIGIBLE)
      continue;
    self->taps[phase][self->n_taps[phase]++] = vdac_tap_make (
        (int) (base + (VDAC_BLOCK_MAX_HISTORY - ago) * VDAC_N_CHANNELS), w);
    self->has_skew |= w[0] != w[1] || w[0] != w[2];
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
      VDAC_RIPPLE_MAX_SAMPLES / oversample / VDAC_TAPS_SAMPLES *
          VDAC_TAPS_SAMPLES);
  self->shapes_spikes = oversample > 1 && self->capacitive != 0;
  self->history = 0;
  for (guint phase = 0; phase < oversample; phase++) {
    self->n_taps[phase] = 0;
    add_taps (self, phase, response->level[phase], 0);
    if (self->shapes_spikes)
      add_taps (self, phase, response->spike[phase], SPIKES);
  }
  self->only_looks_up = oversample == 1 && self->n_taps[0] == 1 &&
      self->taps[0][0].weights[0] == 1 && self->noise_rms == 0 &&
      self->resistive == 0 && self->capacitive == 0;
}

/* Two at a time through the integer registers, which beats both a gather and
 * the compiler's imitation of one. The build is little-endian. */
static inline void
look_up_two (const float *first, const float *second, float *to)
{
  guint32 low, high;

  memcpy (&low, first, sizeof low);
  memcpy (&high, second, sizeof high);

  const guint64 both = (guint64) high << 32 | low;
  memcpy (to, &both, sizeof both);
}

static void
look_up (const float *table, const VdacDrive *drives, guint n, float *levels)
{
#pragma GCC unroll 4
  for (gsize i = 0; i + 1 < n; i += 2)
    look_up_two (table + drives[i], table + drives[i + 1], levels + i);
  levels[n - 1] = table[drives[n - 1]];
}

/* The short way, from drive number @first of the scratch on. */
static void
look_up_samples (const VdacBlockPlan *plan, const VdacScratch *scratch,
    guint first, guint n, float *restrict out)
{
  const float *g = plan->levels[0], *b = plan->levels[1], *r = plan->levels[2];

#pragma GCC unroll 4
  for (gsize i = first; i < first + n; i++, out += VDAC_N_CHANNELS) {
    look_up_two (g + scratch->drives[0][i], b + scratch->drives[1][i], out);
    out[2] = r[scratch->drives[2][i]];
  }
}

/* Lets the outputs reach one another, and interleaves them. */
static inline __attribute__ ((always_inline)) void
couple_clocks (const VdacBlockPlan *restrict plan, VdacScratch *restrict s,
    gsize first, gsize end, gboolean shapes_spikes)
{
  const float resistive = plan->resistive, capacitive = plan->capacitive;

  for (gsize i = first; i < end; i++) {
#pragma GCC unroll 3
    for (gsize c = 0; c < VDAC_N_CHANNELS; c++) {
      const float *a = s->levels[(c + 1) % VDAC_N_CHANNELS];
      const float *b = s->levels[(c + 2) % VDAC_N_CHANNELS];
      const float others = a[i] + b[i];
      const float level = s->levels[c][i] + others * resistive;
      const float spike = (others - (a[i - 1] + b[i - 1])) * capacitive;

      s->inputs[i * VDAC_N_CHANNELS + c] =
          shapes_spikes ? level : level + spike;
      if (shapes_spikes)
        s->inputs[SPIKES + i * VDAC_N_CHANNELS + c] = spike;
    }
  }
}

VDAC_VECTORISED static void
couple (const VdacBlockPlan *restrict plan, VdacScratch *restrict s,
    gsize first, gsize end)
{
  if (plan->shapes_spikes)
    couple_clocks (plan, s, first, end, TRUE);
  else
    couple_clocks (plan, s, first, end, FALSE);
}

/* Four floats are one move. The next sample overwrites the extra one. */
static inline __attribute__ ((always_inline)) void
weave_rows (const float *rows, gsize row_length, guint n_rows, guint n_clocks,
    float *out)
{
  for (gsize i = 0; i + 1 < n_clocks; i++, rows += VDAC_N_CHANNELS) {
#pragma GCC unroll 4
    for (gsize row = 0; row < n_rows; row++, out += VDAC_N_CHANNELS)
      memcpy (out, rows + row * row_length, 4 * sizeof *out);
  }
  for (gsize row = 0; row < n_rows; row++, out += VDAC_N_CHANNELS)
    memcpy (out, rows + row * row_length, VDAC_N_CHANNELS * sizeof *out);
}

/* With few rows, a loop over them would cost more than the moves. */
static void
weave (const float *rows, gsize row_length, guint n_rows, guint n_clocks,
    float *out)
{
  if (n_rows == 2)
    weave_rows (rows, row_length, 2, n_clocks, out);
  else if (n_rows == 3)
    weave_rows (rows, row_length, 3, n_clocks, out);
  else if (n_rows == 4)
    weave_rows (rows, row_length, 4, n_clocks, out);
  else
    weave_rows (rows, row_length, n_rows, n_clocks, out);
}

static void
shape_samples (const VdacBlockPlan *plan, VdacScratch *scratch, guint64 clock,
    guint n, float *out)
{
  const guint first = VDAC_BLOCK_MAX_HISTORY - plan->history;
  const gsize row_length = plan->clocks * VDAC_N_CHANNELS;

  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    float *levels = scratch->levels[c] + first;

    look_up (
        plan->levels[c], scratch->drives[c] + first, plan->history + n, levels);
    if (plan->noise_rms > 0)
      vdac_noise_add (levels, plan->history + n, plan->noise_keys[c],
          (guint32) clock - plan->history, plan->noise_rms, plan->limits[c]);
  }
  couple (plan, scratch, first + 1, VDAC_BLOCK_MAX_HISTORY + n);

  if (plan->oversample == 1) {
    vdac_taps_apply (
        plan->taps[0], plan->n_taps[0], FALSE, scratch->inputs, n, out);
  } else {
    for (guint phase = 0; phase < plan->oversample; phase++)
      vdac_taps_apply (plan->taps[phase], plan->n_taps[phase], plan->has_skew,
          scratch->inputs, n, scratch->rows + phase * row_length);
    weave (scratch->rows, row_length, plan->oversample, n, out);
  }
}

void
vdac_block_run (const VdacBlockPlan *plan, VdacScratch *scratch, guint64 clock,
    guint n, float *out)
{
  if (plan->only_looks_up)
    look_up_samples (
        plan, scratch, VDAC_BLOCK_MAX_HISTORY - plan->history + 1, n, out);
  else
    shape_samples (plan, scratch, clock, n, out);
  if (plan->has_ripple)
    vdac_ripple_apply (
        &plan->ripple, out, n * plan->oversample, clock * plan->oversample);
}

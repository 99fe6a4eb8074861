/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/clamp.h"

#include "common/memory.h"
#include "common/simd.h"
#include "receiver/measure.h"

#include <math.h>
#include <stdlib.h>

/* Whole samples of any number of channels, and whole vectors. */
#define BLOCK 120

typedef struct
{
  const VdacFrame *frame;
  const float *errors; /* by video channel and line */
  float *out;
} Job;

void
vdac_clamp_clear (VdacClamp *self)
{
  g_clear_pointer (&self->samples, free);
  self->n_values = 0;
}

/* A line without a back porch keeps the charge of the one before. */
static void
measure_errors (const VdacFrame *frame, guint channel, float *errors)
{
  const guint8 lacks_porch = VDAC_LINE_BROAD | VDAC_LINE_COASTED;
  guint first = 0;

  vdac_measure_fast_clamp (frame, channel, errors);
  while (first + 1 < frame->n_lines && frame->line_flags[first] & lacks_porch)
    first++;

  float held = errors[first];
  for (guint i = 0; i < frame->n_lines; i++) {
    if (!(frame->line_flags[i] & lacks_porch))
      held = errors[i];
    errors[i] = (float) (held - frame->levels[channel].blanking);
  }
}

VDAC_VECTORISED static void
subtract_errors (float *restrict out, const float *restrict in, gsize n,
    const float errors[restrict BLOCK])
{
  for (gsize done = 0; done < n; done += BLOCK) {
    for (gsize i = 0; i < MIN (BLOCK, n - done); i++)
      out[done + i] = in[done + i] - errors[i];
  }
}

/* The first and last line take the frame's margins. */
static gsize
first_value (const VdacFrame *frame, guint index)
{
  const double last = (double) frame->n_samples;
  const double start = index == 0 ? 0
      : index == frame->n_lines   ? last
                                  : round (frame->line_starts[index]);

  return (gsize) CLAMP (start, 0, last) * frame->channels;
}

static void
clamp_lines (gpointer data, guint part, guint n_parts)
{
  const Job *job = data;
  const VdacFrame *frame = job->frame;
  float errors[BLOCK] = { 0 };

  for (guint line = frame->n_lines * part / n_parts;
       line < frame->n_lines * (part + 1) / n_parts; line++) {
    const gsize start = first_value (frame, line);
    const gsize end = MAX (first_value (frame, line + 1), start);

    for (guint c = 0; c < vdac_video_channels (frame->channels); c++) {
      for (guint i = c; i < BLOCK; i += frame->channels)
        errors[i] = job->errors[c * frame->n_lines + line];
    }
    subtract_errors (
        job->out + start, frame->samples + start, end - start, errors);
  }
}

gboolean
vdac_clamp_apply (VdacClamp *self, VdacFrame *frame, VdacWorkers *workers)
{
  const gsize n_values = frame->n_samples * frame->channels;
  const guint n_video = vdac_video_channels (frame->channels);

  if (n_values > self->n_values) {
    vdac_clamp_clear (self);
    self->samples = vdac_memory_try_alloc (n_values * sizeof (float));
    if (!self->samples)
      return FALSE;
    self->n_values = n_values;
  }

  float *errors = g_new (float, (gsize) n_video * frame->n_lines);
  for (guint i = 0; i < n_video; i++)
    measure_errors (frame, i, errors + (gsize) i * frame->n_lines);
  vdac_workers_run (workers, clamp_lines,
      &(Job){ .frame = frame, .errors = errors, .out = self->samples });
  g_free (errors);
  frame->samples = self->samples;
  return TRUE;
}

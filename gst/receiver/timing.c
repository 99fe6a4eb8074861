/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Jumps split the frame into stretches. Each has its own phase, and all have
 * one line rate. */

#include "receiver/timing.h"

#include <math.h>

/* In blurs. A square edge between samples strays by 0.29 samples. */
#define STEADY_JITTER 0.35
#define MIN_JUMP 1.25
#define MIN_JUMP_WIDTHS 0.1
#define JUMP_DEVIATIONS 6
/* The lines on either side that must agree on a jump. */
#define JUMP_LINES 3
#define SMOOTHED_LINES 2 /* on either side */

static gboolean
has_edge (const VdacFrame *frame, guint index)
{
  return !(frame->line_flags[index] & VDAC_LINE_COASTED);
}

static double
line_length (const VdacFrame *frame, guint index)
{
  return frame->line_edges[index] - frame->line_edges[index - 1];
}

/* The phase of the JUMP_LINES lines from @first, carried to line @index. */
static double
phase_at (const VdacFrame *frame, guint first, guint index, double period)
{
  double phases[JUMP_LINES];

  for (guint k = 0; k < JUMP_LINES; k++)
    phases[k] =
        frame->line_edges[first + k] + ((double) index - first - k) * period;
  return vdac_median (phases, JUMP_LINES);
}

/* Those too small for the flywheel to have noticed. */
static void
mark_jumps (const VdacFrame *frame, double blur, guint8 *flags, double *scratch)
{
  const guint n = frame->n_lines - 1;

  for (guint i = 0; i < n; i++)
    scratch[i] = line_length (frame, i + 1);
  const double period = vdac_median (scratch, n);
  for (guint i = 0; i < n; i++)
    scratch[i] = fabs (scratch[i] - period);

  /* The median of those is about the deviation of one edge. */
  const double least =
      MAX (MAX (MIN_JUMP * blur, MIN_JUMP_WIDTHS * frame->sync_samples),
          JUMP_DEVIATIONS * vdac_median (scratch, n));
  for (guint i = JUMP_LINES; i + JUMP_LINES <= frame->n_lines; i++) {
    if (fabs (line_length (frame, i) - period) > least &&
        fabs (phase_at (frame, i, i, period) -
            phase_at (frame, i - JUMP_LINES, i, period)) > least)
      flags[i] |= VDAC_LINE_JUMP;
  }
}

static guint
stretch_end (const VdacFrame *frame, guint first)
{
  guint end = first + 1;

  while (end < frame->n_lines && !(frame->line_flags[end] & VDAC_LINE_JUMP))
    end++;
  return end;
}

/* Fits the edges that lie within @limit of @starts. */
static VdacFit
fit_stretch (const VdacFrame *frame, guint first, guint end,
    const double *starts, double limit)
{
  VdacFit fit = { 0 };

  for (guint i = first; i < end; i++) {
    if (has_edge (frame, i) && fabs (frame->line_edges[i] - starts[i]) <= limit)
      vdac_fit_add (&fit, i, frame->line_edges[i]);
  }
  return fit;
}

/* Moves @starts to a steady rate, and sets the rate and the jitter. */
static void
fit_starts (VdacFrame *frame, double *starts, double limit)
{
  double xx = 0, xy = 0, squares = 0, n = 0;

  for (guint first = 0, end; first < frame->n_lines; first = end) {
    end = stretch_end (frame, first);
    const VdacFit fit = fit_stretch (frame, first, end, starts, limit);
    xx += fit.xx;
    xy += fit.xy;
  }
  if (xx > 0)
    frame->line_samples = xy / xx;

  for (guint first = 0, end; first < frame->n_lines; first = end) {
    end = stretch_end (frame, first);
    const VdacFit fit = fit_stretch (frame, first, end, starts, limit);
    for (guint i = first; fit.n > 0 && i < end; i++) {
      starts[i] = fit.mean_y + (i - fit.mean_x) * frame->line_samples;
      const double error = frame->line_edges[i] - starts[i];
      squares += has_edge (frame, i) ? error * error : 0;
      n += has_edge (frame, i);
    }
  }
  frame->jitter_samples = sqrt (squares / MAX (n, 1));
}

/* Each start follows the edges of @reach lines on either side. */
static void
follow_edges (const VdacFrame *frame, guint reach, double *starts)
{
  for (guint first = 0, end; first < frame->n_lines; first = end) {
    end = stretch_end (frame, first);
    for (guint i = first; i < end; i++) {
      const guint near = MIN (reach, MIN (i - first, end - 1 - i));
      double sum = 0;
      for (guint k = i - near; k <= i + near; k++)
        sum += frame->line_edges[k];
      starts[i] = sum / (2 * near + 1);
    }
  }
}

void
vdac_measure_timing (
    VdacFrame *frame, double blur, guint8 *flags, double *starts)
{
  const guint n_lines = frame->n_lines;

  frame->line_flags = flags;
  frame->line_starts = starts;
  mark_jumps (frame, blur, flags, starts);
  memcpy (starts, frame->line_edges, n_lines * sizeof (double));
  fit_starts (frame, starts, G_MAXDOUBLE);
  fit_starts (frame, starts, 3 * frame->jitter_samples + 1e-6);
  if (frame->jitter_samples > STEADY_JITTER * MAX (blur, 1))
    follow_edges (frame, blur > 1 ? SMOOTHED_LINES : 0, starts);
  starts[n_lines] = starts[n_lines - 1] + frame->line_samples;

  for (guint i = 1; i < n_lines; i++) {
    const double jump = starts[i] - starts[i - 1] - frame->line_samples;
    if ((flags[i] & VDAC_LINE_JUMP) && fabs (jump) > fabs (frame->jump_samples))
      frame->jump_samples = jump;
  }
}

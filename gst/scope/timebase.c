/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/timebase.h"

#include <math.h>

/* Vertical sync is over by this line in every standard. */
#define LAST_V_SYNC_LINE 20
#define UNKNOWN_V_SYNC_LINES 9
#define SHORTEST_SPAN_SAMPLES 0.01

static double
pixels (const VdacScopeSignal *signal, guint n)
{
  return n * signal->line_samples / signal->raster.samples;
}

/* The width of line sync; without any, of the one that there might be. */
static double
sync_samples (const VdacScopeSignal *signal)
{
  if (signal->is_locked)
    return signal->sync_samples;
  if (signal->has_raster)
    return pixels (signal, signal->raster.sync_width);
  return signal->line_samples / 16;
}

/* How long before 0H a line's sweep starts: early enough to show the whole
 * pulse, but after the picture of the line before. */
static double
lead_samples (const VdacScopeSignal *signal)
{
  const double low = signal->tri_level ? signal->sync_samples : 0;
  const double porch = signal->has_raster
      ? pixels (signal, vdac_raster_front_porch (&signal->raster)) - low
      : signal->sync_samples / 4;

  return low + CLAMP (0.75 * porch, 0, 0.02 * signal->line_samples);
}

static VdacInterval
h_sync_window (const VdacScopeSignal *signal)
{
  const double sync = sync_samples (signal);
  const double picture_start = signal->has_raster
      ? pixels (signal, signal->raster.picture_start)
      : 2.5 * sync;

  if (!vdac_scope_signal_knows_blanking (signal))
    return (VdacInterval){ 0, picture_start };
  return (VdacInterval){ signal->tri_level ? -2.5 * sync : -0.5 * sync,
    picture_start + 0.5 * sync };
}

/* In lines. */
static VdacInterval
v_sync_window (const VdacScopeSignal *signal)
{
  VdacInterval pulses = { 0, UNKNOWN_V_SYNC_LINES };

  if (signal->has_raster) {
    const VdacRaster *raster = &signal->raster;

    pulses.end = raster->serrated_half_lines / 2.0;
    for (const VdacSyncRun *run = raster->runs; run && run->first_line; run++) {
      if (run->last_line <= LAST_V_SYNC_LINE)
        pulses.end = MAX (pulses.end, run->last_line);
      else if (run->first_line + LAST_V_SYNC_LINE > raster->lines)
        pulses.start =
            MIN (pulses.start, run->first_line - 1.0 - raster->lines);
    }
  } else if (signal->n_fields == 2) {
    pulses.start = -3;
  }
  return (VdacInterval){ pulses.start - 1.25, pulses.end + 1.25 };
}

static VdacInterval
sweep_window (VdacScopeSweep sweep, const VdacScopeSignal *signal)
{
  const double line = signal->line_samples;
  const double lead = lead_samples (signal);
  const double frame = signal->n_lines * line;

  switch (sweep) {
    case VDAC_SCOPE_SWEEP_TWO_LINES:
      return (VdacInterval){ -lead, 2 * line - lead };
    case VDAC_SCOPE_SWEEP_FIELD:
      return (VdacInterval){ -lead, frame / signal->n_fields - lead };
    case VDAC_SCOPE_SWEEP_FRAME:
      return (VdacInterval){ -lead, frame - lead };
    case VDAC_SCOPE_SWEEP_H_SYNC:
      return h_sync_window (signal);
    case VDAC_SCOPE_SWEEP_V_SYNC: {
      const VdacInterval lines = v_sync_window (signal);
      return (VdacInterval){ lines.start * line, lines.end * line };
    }
    default:
      return (VdacInterval){ -lead, line - lead };
  }
}

VdacInterval
vdac_timebase_window (
    const VdacScopeDisplay *display, const VdacScopeSignal *signal)
{
  const double samples_per_us = signal->source.rate_hz / 1e6;
  VdacInterval window = sweep_window (display->sweep, signal);

  if (display->span_us > 0)
    window = (VdacInterval){ 0,
      CLAMP (display->span_us * samples_per_us, SHORTEST_SPAN_SAMPLES,
          signal->n_lines * signal->line_samples) };
  window.start += display->delay_us * samples_per_us;
  window.end += display->delay_us * samples_per_us;
  return window;
}

/* Lines from one trigger to the next: few enough that no sample is missed. */
static guint
lines_per_sweep (const VdacScopeDisplay *display, const VdacScopeSignal *signal)
{
  const VdacInterval window = vdac_timebase_window (display, signal);
  const double lines = (window.end - window.start) / signal->line_samples;

  return (guint) MAX (1, floor (lines + 1e-6));
}

GArray *
vdac_timebase_triggers (const VdacScopeDisplay *display,
    const VdacScopeSignal *signal, const VdacFrame *frame)
{
  GArray *triggers = g_array_new (FALSE, FALSE, sizeof (double));
  const double *starts = frame->line_starts;

  if (display->line > 0) {
    if (display->line <= frame->n_lines)
      g_array_append_val (triggers, starts[display->line - 1]);
  } else if (display->sweep == VDAC_SCOPE_SWEEP_FIELD) {
    for (guint i = 0; i < signal->n_fields; i++) {
      const double start = starts[0] +
          (starts[frame->n_lines] - starts[0]) * i / signal->n_fields;
      g_array_append_val (triggers, start);
    }
  } else if (display->sweep == VDAC_SCOPE_SWEEP_FRAME ||
      display->sweep == VDAC_SCOPE_SWEEP_V_SYNC) {
    g_array_append_val (triggers, starts[0]);
  } else {
    const guint step = lines_per_sweep (display, signal);
    for (guint i = 0; i < frame->n_lines; i += step)
      g_array_append_val (triggers, starts[i]);
    /* Much of a short record lies before and after its whole lines. */
    if (frame->partial && step == 1) {
      const double ends[] = { starts[0] - frame->line_samples,
        starts[frame->n_lines] };
      g_array_append_vals (triggers, ends, G_N_ELEMENTS (ends));
    }
  }
  return triggers;
}

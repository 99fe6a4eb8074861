/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/vertical.h"

#include <math.h>

#define V_CHANNEL (VDAC_MAX_CHANNELS - 1)
#define WIRE_LEVELS 63
/* The least swing on the V wire, as a part of that on H. */
#define MIN_V_SWING 0.25

/* The part of a half line that every raster's broad pulses cover, in lines. */
#define BROAD_START 0.18
#define BROAD_END 0.36
#define LOW_SLICE 0.3 /* of the sync amplitude */
#define ECHO_WIDTHS 5 /* the longest delay, in sync widths */
/* High definition has narrower line sync than this, as a part of the line. */
#define HD_DUTY 0.04

/* Where vertical sync is sought in the half line at @origin. */
static VdacInterval
broad_window (const VdacFlywheel *flywheel, double origin)
{
  const double start =
      MAX (BROAD_START * flywheel->period, 1.15 * flywheel->width);

  return (VdacInterval){ origin + start,
    origin +
        MAX (BROAD_END * flywheel->period, start + flywheel->period / 16) };
}

static double
window_middle (const VdacFlywheel *flywheel, double origin)
{
  const VdacInterval window = broad_window (flywheel, origin);

  return (window.start + window.end) / 2;
}

static double
wire_level (const VdacLines *lines, const VdacSignal *signal, double position)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const double reach = MIN (flywheel->width / 4, 16);

  return vdac_signal_level (signal, V_CHANNEL, position - reach,
      position + reach, flywheel->amplitude / 8 + 3 * flywheel->noise);
}

VdacWire
vdac_vertical_guess_wire (const VdacLines *lines, const VdacSignal *signal)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const double step =
      MIN (((double) signal->n_samples - flywheel->next) / WIRE_LEVELS,
          2 * flywheel->period);
  double levels[WIRE_LEVELS];

  for (guint i = 0; i < WIRE_LEVELS; i++)
    levels[i] = wire_level (lines, signal, flywheel->next + (i + 0.5) * step);

  /* Until it moves, it is taken to have the levels of H. */
  const double idle = vdac_median (levels, WIRE_LEVELS);
  const double middle = (flywheel->tip + flywheel->amplitude / 2) *
      (lines->sync.negated ? -1 : 1);
  return (VdacWire){ idle,
    idle + (idle > middle ? -flywheel->amplitude : flywheel->amplitude) };
}

/* Its broad pulses keep well clear of line sync. */
static gboolean
is_high_definition (const VdacFlywheel *flywheel)
{
  return flywheel->tri_level || flywheel->width < HD_DUTY * flywheel->period;
}

/* Whether the line before @start ends bright. */
static gboolean
follows_picture (
    const VdacFlywheel *flywheel, const VdacSignal *view, double start)
{
  for (guint i = 0; i < ECHO_WIDTHS; i++) {
    if (vdac_flywheel_level (flywheel, view, start, -1.3 - i, -0.3 - i) >
        flywheel->tip + 1.7 * flywheel->amplitude)
      return TRUE;
  }
  return FALSE;
}

/* An echo of the picture may bring a sync tip and black within half of the
 * amplitude of each other. So a back porch rules vertical sync out, and after
 * a picture the slice is lower. */
static gboolean
is_broad (
    const VdacLines *lines, const VdacSignal *signal, double start, guint half)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const double origin = start + half * flywheel->period / 2;
  const double middle = window_middle (flywheel, origin);

  if (lines->source == VDAC_SYNC_SEPARATE_WIRES)
    return fabs (wire_level (lines, signal, middle) - lines->v_wire.idle) >
        MIN_V_SWING * flywheel->amplitude;

  const VdacSignal view = vdac_lines_view (lines, signal);
  const VdacInterval window = broad_window (flywheel, origin);
  const double slice = flywheel->tip + flywheel->amplitude / 2;
  /* A glance settles most lines. */
  if (vdac_flywheel_level (flywheel, &view, middle, -0.1, 0.1) >
      slice + 2 * flywheel->noise)
    return FALSE;

  const double level = vdac_signal_mean (&view, 0, window.start, window.end);
  if (level >= slice)
    return FALSE;
  if (half > 0 || lines->source != VDAC_SYNC_IN_VIDEO)
    return TRUE;

  const gboolean has_porch =
      vdac_flywheel_level (flywheel, &view, start, 1.1, 1.7) >= slice;
  return level < flywheel->tip + LOW_SLICE * flywheel->amplitude
      ? !has_porch || is_high_definition (flywheel)
      : !has_porch && !follows_picture (flywheel, &view, start);
}

VdacLineFlags
vdac_vertical_classify (
    const VdacLines *lines, const VdacSignal *signal, double start)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const VdacSignal view = vdac_lines_view (lines, signal);
  const double middle = start + flywheel->period / 2;
  VdacLineFlags flags = 0;

  if (is_broad (lines, signal, start, 0))
    flags = is_broad (lines, signal, start, 1) ? VDAC_LINE_BROAD
                                               : VDAC_LINE_BROAD_FIRST;
  if (vdac_flywheel_tip (flywheel, &view, middle) <
          flywheel->tip + 0.45 * flywheel->amplitude &&
      vdac_flywheel_sees_pulse (flywheel, &view, middle))
    flags |= VDAC_LINE_MIDDLE_PULSE;
  return flags;
}

void
vdac_vertical_begin (VdacLines *lines, const VdacSignal *signal)
{
  const guint index = vdac_lines_count (lines) - 1;

  if (index > 0 &&
      is_broad (lines, signal, vdac_lines_0h (lines, index - 1), 1))
    lines->flags->data[index - 1] |= VDAC_LINE_BROAD_SECOND;
  if (lines->source == VDAC_SYNC_SEPARATE_WIRES)
    lines->v_wire.active = wire_level (lines, signal,
        window_middle (&lines->sync.flywheel, vdac_lines_0h (lines, index)));
}

/* Where the vertical sync that fills @window of line @index ends, in
 * @direction. The result is in lines from that line's 0H. */
static double
find_end (const VdacLines *lines, const VdacSignal *signal, guint index,
    VdacInterval window, int direction)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const gboolean on_wire = lines->source == VDAC_SYNC_SEPARATE_WIRES;
  const VdacWire *wire = &lines->v_wire;
  const VdacSignal view = on_wire
      ? vdac_signal_view (signal, V_CHANNEL, vdac_wire_is_positive (wire))
      : vdac_lines_view (lines, signal);
  const double start = vdac_lines_0h (lines, index);
  const double reach =
      MAX (2 * vdac_flywheel_blur (flywheel) / flywheel->width, 0.125);
  const double step = direction * reach * flywheel->width;
  const guint n_steps = (guint) (0.7 * flywheel->period / fabs (step));
  /* Sync is there at the window's other end, even if it ends within it. */
  double at = direction > 0 ? window.start : window.end;
  const double low = MIN (vdac_signal_mean (&view, 0, window.start, window.end),
      vdac_flywheel_level (flywheel, &view, at + step, -reach, reach));
  const double slice = on_wire
      ? (wire->idle + wire->active) / (view.negated ? -2 : 2)
      : low + flywheel->amplitude / 2;

  for (guint i = 0; i < n_steps; i++) {
    at += step;
    /* What came before the first line is not known to be this signal. */
    if (at < 0 || (index == 0 && at < start - 2 * flywheel->width))
      return 0;
    if (vdac_flywheel_level (flywheel, &view, at, -reach, reach) > slice)
      break;
  }

  const VdacEdge edge = { .level = slice,
    .rising = direction > 0,
    .range = flywheel->width,
    .blur = vdac_flywheel_blur (flywheel) };
  vdac_signal_find_edge (&view, &edge, &at);
  return (at - start) / flywheel->period;
}

/* Composite sync cannot show an end within a pulse or a serration of a half
 * line, and a wire's is as good as there within the blur. */
static double
snap (const VdacLines *lines, double position)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const double half_line = round (2 * position) / 2;
  const double reach = lines->source == VDAC_SYNC_SEPARATE_WIRES
      ? vdac_flywheel_blur (flywheel) / 2
      : 1.25 * flywheel->width + vdac_flywheel_blur (flywheel);

  return fabs (position - half_line) * flywheel->period <= reach ? half_line
                                                                 : position;
}

/* That of the vertical sync in half @half of line @index, in lines from line 0.
 */
static double
locate_end (const VdacLines *lines, const VdacSignal *signal, guint index,
    guint half, int direction)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const double origin =
      vdac_lines_0h (lines, index) + half * flywheel->period / 2;
  const double end = index +
      snap (lines,
          find_end (lines, signal, index, broad_window (flywheel, origin),
              direction));

  if (direction < 0 || end != index + 1 ||
      lines->source != VDAC_SYNC_COMPOSITE_WIRE ||
      index + 1 == vdac_lines_count (lines))
    return end;

  /* A gate's may go on after the next line's serration. */
  const VdacSignal view = vdac_lines_view (lines, signal);
  const double next = vdac_lines_0h (lines, index + 1);
  const VdacInterval porch = { next + VDAC_PORCH_START * flywheel->width,
    next + VDAC_PORCH_END * flywheel->width };
  return vdac_signal_mean (&view, 0, porch.start, porch.end) <
          flywheel->tip + flywheel->amplitude / 2
      ? end + find_end (lines, signal, index + 1, porch, 1)
      : end;
}

static VdacSerration
read_serration (
    const VdacLines *lines, const VdacSignal *signal, const VdacFieldSync *sync)
{
  const VdacFlywheel *flywheel = &lines->sync.flywheel;
  const VdacSignal view = vdac_lines_view (lines, signal);
  const double end = sync->start + sync->length;
  guint votes[VDAC_SERRATION_XOR + 1] = { 0 };

  for (guint i = (guint) MAX (ceil (sync->start), 0);
       i <= end && i < vdac_lines_count (lines); i++) {
    const double at = vdac_lines_0h (lines, i);
    const double pulse = vdac_flywheel_level (flywheel, &view, at, 0.2, 0.8);
    const double after = vdac_flywheel_level (flywheel, &view, at, 1.1, 1.4);
    if (!flywheel->tri_level && pulse > after + flywheel->amplitude / 2)
      votes[VDAC_SERRATION_XOR] += 2;
    else if (i > sync->start)
      votes[vdac_flywheel_sees_pulse (flywheel, &view, at)
              ? VDAC_SERRATION_NORMAL
              : VDAC_SERRATION_NONE]++;
  }
  if (votes[VDAC_SERRATION_XOR] > votes[VDAC_SERRATION_NORMAL])
    return VDAC_SERRATION_XOR;
  return votes[VDAC_SERRATION_NONE] > votes[VDAC_SERRATION_NORMAL]
      ? VDAC_SERRATION_NONE
      : VDAC_SERRATION_NORMAL;
}

VdacFieldSync
vdac_vertical_measure (
    const VdacLines *lines, const VdacSignal *signal, guint first, guint last)
{
  const guint8 *flags = lines->flags->data;
  const guint early = first > 0 && (flags[first - 1] & VDAC_LINE_BROAD_SECOND);
  const guint late = (flags[last] & VDAC_LINE_BROAD_SECOND) != 0;
  VdacFieldSync sync = { 0 };
  double end;

  for (guint i = last + 1; i < vdac_lines_count (lines); i++)
    sync.equalised |= (flags[i] & VDAC_LINE_MIDDLE_PULSE) != 0;

  const gboolean is_composite = lines->source != VDAC_SYNC_SEPARATE_WIRES;
  if (is_composite && is_high_definition (&lines->sync.flywheel)) {
    /* Such a pulse may fill less than half of a line that has no other. */
    sync.start = first - 0.5 * early;
    end = last + (early && !late ? 0.5 : 1);
  } else if (is_composite && sync.equalised) {
    sync.start = first - 0.5 * early;
    end = last + (late ? 1 : 0.5);
  } else {
    sync.start = locate_end (lines, signal, first - early, early, -1);
    end = locate_end (lines, signal, last, late, 1);
  }
  sync.length = MAX (end - sync.start, 0);
  sync.serration = read_serration (lines, signal, &sync);
  return sync;
}

guint
vdac_vertical_lead (const VdacRaster *raster)
{
  for (const VdacSyncRun *run = raster->runs; run && run->first_line; run++) {
    if (run->halves[0] == VDAC_HALF_BROAD)
      return run->first_line - 1;
  }
  return 0;
}

double
vdac_vertical_length (const VdacRaster *raster)
{
  guint half_lines = 0;

  if (!raster->runs)
    return raster->serrated_half_lines / 2.0;
  for (const VdacSyncRun *run = raster->runs; run->first_line; run++) {
    const gboolean first = run->halves[0] == VDAC_HALF_BROAD;
    const gboolean second = run->halves[1] == VDAC_HALF_BROAD ||
        (first && run->halves[1] == VDAC_HALF_NONE);
    half_lines += (run->last_line + 1 - run->first_line) * (first + second);
  }
  return half_lines / (vdac_raster_has_fields (raster) ? 4.0 : 2.0);
}

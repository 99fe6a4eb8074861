/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Level against time. */

#include "scope/graph.h"
#include "scope/sweep.h"
#include "scope/timebase.h"
#include "scope/view.h"

#include <math.h>

/* Longer windows are labelled in milliseconds. */
#define LONGEST_IN_US 4000
/* Longer windows do not number their lines. */
#define MOST_NUMBERED_LINES 32
#define PORCH_PIXELS 12
/* Above and below the logic levels, as a part of their swing. */
#define WIRE_HEADROOM 0.25

typedef struct
{
  VdacView view;
  VdacInterval window;
  VdacInterval ranges_mv[VDAC_N_CHANNELS];
  VdacInterval wire_range;
} WaveformView;

/* With one trigger in a frame, each 0H belongs to one line. */
static void
mark_lines (VdacAxis *axis, const VdacScene *scene, double line_time)
{
  const VdacScopeDisplay *display = &scene->display;
  const gint64 n_lines = scene->signal.n_lines;
  const gboolean is_one_sweep = display->line > 0 ||
      display->sweep == VDAC_SCOPE_SWEEP_V_SYNC ||
      display->sweep == VDAC_SCOPE_SWEEP_FRAME;
  const double n_shown = (axis->range.end - axis->range.start) / line_time;
  const gint64 first_line = MAX (display->line, 1);
  const gint64 every = n_shown > MOST_NUMBERED_LINES
      ? (gint64) vdac_round_step (n_shown / 12)
      : 1;

  if (every > 1 && !is_one_sweep && scene->signal.n_fields > 1)
    return;
  for (gint64 i = (gint64) ceil (axis->range.start / line_time);
       (double) i * line_time <= axis->range.end; i++) {
    const gint64 line =
        ((first_line - 1 + i) % n_lines + n_lines) % n_lines + 1;
    g_autofree char *number = g_strdup_printf ("L%d", (int) line);

    if (every == 1)
      vdac_axis_mark (
          axis, (double) i * line_time, is_one_sweep ? number : "0H");
    else if (line % every == 0 &&
        (is_one_sweep || display->sweep == VDAC_SCOPE_SWEEP_FIELD))
      vdac_axis_mark (axis, (double) i * line_time, number);
  }
}

static void
make_time_axis (VdacAxis *axis, const VdacScene *scene, VdacInterval window)
{
  double per_sample = 1e6 / scene->signal.source.rate_hz;

  axis->unit = "µs";
  if ((window.end - window.start) * per_sample > LONGEST_IN_US) {
    axis->unit = "ms";
    per_sample /= 1000;
  }
  axis->range =
      (VdacInterval){ window.start * per_sample, window.end * per_sample };
  if (scene->signal.is_locked)
    mark_lines (axis, scene, scene->signal.line_samples * per_sample);
}

static void
make_level_axis (VdacAxis *axis, const VdacScene *scene, guint channel,
    VdacInterval range_mv)
{
  const VdacScopeSignal *signal = &scene->signal;
  const double per_mv =
      vdac_scope_signal_scale_per_mv (signal, scene->display.scale);
  const VdacInterval nominal = vdac_scope_signal_nominal_mv (signal, channel);

  axis->unit = vdac_scale_unit (scene->display.scale);
  axis->range =
      (VdacInterval){ range_mv.start * per_mv, range_mv.end * per_mv };
  if (!vdac_scope_signal_is_clamped (signal))
    return;

  vdac_axis_mark (axis, 0, "BLANK");
  if (vdac_scope_signal_is_chroma (signal, channel)) {
    vdac_axis_mark (axis, nominal.end * per_mv, "MAX");
    vdac_axis_mark (axis, nominal.start * per_mv, "MIN");
  } else {
    vdac_axis_mark (axis, nominal.end * per_mv, "WHITE");
    if (signal->has_video_sync)
      vdac_axis_mark (axis, -signal->sync_mv * per_mv, "SYNC");
    if (signal->tri_level)
      vdac_axis_mark (axis, signal->sync_mv * per_mv, "SYNC+");
    if (nominal.start > 0)
      vdac_axis_mark (axis, nominal.start * per_mv, "BLACK");
  }
}

/* Wires are in volts whatever the scale, and no gain moves them. */
static void
make_wire_axis (VdacAxis *axis, const VdacScopeSignal *signal)
{
  const VdacInterval logic = vdac_scope_signal_logic_levels (signal);
  const double swing = logic.end > logic.start ? logic.end - logic.start
                                               : MAX (fabs (logic.end), 1);
  const double levels[] = { logic.end, logic.start };

  axis->range = (VdacInterval){ logic.start - WIRE_HEADROOM * swing,
    logic.end + WIRE_HEADROOM * swing };
  for (guint i = 0; i < G_N_ELEMENTS (levels); i++) {
    g_autofree char *volts = vdac_format_number (levels[i], 1);
    g_autofree char *name =
        g_strconcat (volts, signal->source.lacks_scale ? "" : " V", NULL);

    vdac_axis_mark (axis, levels[i], name);
  }
}

/* Channels that share an axis share a range. Magnification keeps the offset's
 * level in the middle. */
static VdacInterval
choose_range (const VdacScene *scene, guint channel)
{
  const VdacScopeDisplay *display = &scene->display;
  VdacInterval range = scene->ranges_mv[channel];

  for (guint i = 0; i < VDAC_N_CHANNELS; i++) {
    if (display->layout != VDAC_SCOPE_LAYOUT_STACK &&
        vdac_scene_shows (scene, i)) {
      range.start = MIN (range.start, scene->ranges_mv[i].start);
      range.end = MAX (range.end, scene->ranges_mv[i].end);
    }
  }
  if (display->gain == 1 && display->offset_mv == 0)
    return range;

  const double half = (range.end - range.start) / display->gain / 2;
  return (VdacInterval){ display->offset_mv - half, display->offset_mv + half };
}

/* The limits are moved out by half a beam, so that a trace on the legal side
 * of one keeps its colour. */
static void
set_limits (VdacTrace *trace, const VdacScopeSignal *signal, guint channel,
    VdacInterval range_mv)
{
  const VdacInterval legal = vdac_scope_signal_legal_mv (signal, channel);
  const double height = trace->rect.height;
  const double rows_per_mv = height / (range_mv.end - range_mv.start);
  const double top = (range_mv.end - legal.end) * rows_per_mv;
  const double bottom = (range_mv.end - legal.start) * rows_per_mv;
  const int first = (int) CLAMP (floor (top - trace->beam / 2), 0, height);
  const int end = (int) CLAMP (ceil (bottom + trace->beam / 2), 0, height);
  const gboolean chroma = vdac_scope_signal_is_chroma (signal, channel);

  for (int y = 0; y < trace->rect.height; y++) {
    if (y < first || (chroma && y >= end))
      trace->legal[y] = (VdacColumns){ 0 };
  }
  if (!chroma)
    trace->sync_row = end;
}

/* With a little of the porches, so that the first and last pixel count. */
static VdacInterval *
find_pictures (const VdacFrame *frame)
{
  VdacInterval *pictures = g_new (VdacInterval, frame->n_lines);
  const double margin = frame->raster
      ? MIN (vdac_raster_front_porch (frame->raster) / 3.0, PORCH_PIXELS) *
          frame->line_samples / frame->raster->samples
      : 0;

  for (guint i = 0; i < frame->n_lines; i++) {
    pictures[i] = vdac_frame_picture (frame, i);
    if (pictures[i].end > pictures[i].start) {
      pictures[i].start -= margin;
      pictures[i].end += margin;
    }
  }
  return pictures;
}

static gboolean
draw_video (const WaveformView *self, const VdacShot *shot, VdacSweeps sweeps)
{
  const VdacScopeSignal *signal = &self->view.scene.signal;
  const double mv = signal->mv_per_unit;
  VdacInterval *pictures = find_pictures (shot->frame);

  sweeps.pictures = vdac_scope_signal_is_clamped (signal) ? pictures : NULL;
  sweeps.scan = shot->scan;
  for (guint i = 0; i < signal->n_video; i++) {
    const double zero = vdac_scope_signal_zero (signal, shot->frame, i);

    sweeps.traces[i] = self->view.traces[i];
    sweeps.levels[i].start = zero + self->ranges_mv[i].start / mv;
    sweeps.levels[i].end = zero + self->ranges_mv[i].end / mv;
    sweeps.floors[i] = vdac_scope_signal_is_chroma (signal, i)
        ? -INFINITY
        : (float) (zero + vdac_scope_signal_legal_mv (signal, i).start / mv);
  }

  const gboolean drawn = vdac_sweeps_draw (&sweeps, shot->workers);
  g_free (pictures);
  return drawn;
}

static gboolean
draw_wires (const WaveformView *self, const VdacShot *shot, VdacSweeps sweeps)
{
  const VdacScopeSignal *signal = &self->view.scene.signal;

  sweeps.first_channel = signal->n_video;
  for (guint i = 0; i < signal->n_wires; i++) {
    sweeps.traces[i] = self->view.traces[VDAC_FIRST_WIRE + i];
    sweeps.levels[i] = self->wire_range;
  }
  return vdac_sweeps_draw (&sweeps, shot->workers);
}

static gboolean
expose (VdacView *view, const VdacShot *shot)
{
  const WaveformView *self = (WaveformView *) view;
  const VdacFrame *frame = shot->frame;
  const VdacScopeSignal *signal = &view->scene.signal;
  g_autoptr (GArray) triggers =
      vdac_timebase_triggers (&view->scene.display, signal, frame);
  const VdacSweeps sweeps = {
    .samples = frame->samples,
    .n_samples = frame->n_samples,
    .channels = frame->channels,
    .triggers = (const double *) triggers->data,
    .n_sweeps = triggers->len,
    .window = self->window,
    .repeats = signal->is_locked && !signal->is_partial,
    .line_starts = frame->line_starts,
    .n_lines = frame->n_lines,
    .exposure = shot->exposure,
  };

  return draw_video (self, shot, sweeps) && draw_wires (self, shot, sweeps);
}

static gboolean
sweeps_every_picture (const VdacScene *scene)
{
  const VdacScopeDisplay *display = &scene->display;

  return scene->signal.has_raster && display->line == 0 &&
      display->sweep == VDAC_SCOPE_SWEEP_LINE && display->span_us == 0 &&
      display->delay_us == 0;
}

VdacView *
vdac_waveform_view_new (
    const VdacScene *scene, VdacCanvas *canvas, VdacRect area)
{
  const VdacScopeSignal *signal = &scene->signal;
  WaveformView *self = g_new0 (WaveformView, 1);
  VdacGraph graph = { .layout = scene->display.layout };

  self->view = (VdacView){ .expose = expose,
    .takes_scan = sweeps_every_picture (scene),
    .scene = *scene };
  self->window = vdac_timebase_window (&scene->display, signal);
  make_time_axis (&graph.x, scene, self->window);
  for (guint i = 0; i < VDAC_N_CHANNELS; i++) {
    if (!vdac_scene_shows (scene, i))
      continue;
    self->ranges_mv[i] = choose_range (scene, i);
    graph.names[i] = vdac_scope_signal_channel_name (signal, i);
    make_level_axis (&graph.y[i], scene, i, self->ranges_mv[i]);
  }
  for (guint i = VDAC_FIRST_WIRE; i < VDAC_FIRST_WIRE + signal->n_wires; i++) {
    graph.names[i] = vdac_scope_signal_channel_name (signal, i);
    make_wire_axis (&graph.y[i], signal);
    self->wire_range = graph.y[i].range;
  }
  if (!vdac_graph_draw (&graph, canvas, area, self->view.traces))
    return vdac_view_free (&self->view);

  for (guint i = 0; i < VDAC_N_CHANNELS; i++) {
    if (self->view.traces[i] && vdac_scope_signal_is_clamped (signal))
      set_limits (self->view.traces[i], signal, i, self->ranges_mv[i]);
  }
  return &self->view;
}

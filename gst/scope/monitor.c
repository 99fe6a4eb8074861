/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/monitor.h"

#include "scope/theme.h"

#include <math.h>

/* Of 255. */
#define BLANKING_GREY 44
/* The part of a wire's colour that its sync has. */
#define SYNC_TINT 0.5f

struct _VdacMonitor
{
  VdacInterval window;
  int width;
  gsize n_samples; /* of a row, from the window's start */
  /* For each pixel, its first sample and the weights of n_taps. */
  gsize n_taps;
  guint32 *firsts;
  float *weights;
};

/* Lanes are blue, green, red and alpha, from 0 to 255. */
typedef struct
{
  VdacLanes factors[VDAC_N_CHANNELS], origin;
  /* Two values from sync_channel on give the strength of H and V, 0 to 1. */
  VdacLanes sync_factors, sync_origin;
} Shading;

typedef struct
{
  const VdacMonitor *monitor;
  VdacFrame frame; /* with the outline as its raster */
  VdacCanvas *canvas;
  VdacRect rect;
  Shading picture, blanking;
  guint sync_channel;
  float idle[VDAC_MAX_CHANNELS]; /* stands in for samples that are missing */
  gsize row_size;
  float *rows; /* by thread */
} Job;

VdacMonitor *
vdac_monitor_new (VdacInterval window, int width)
{
  VdacMonitor *self = g_new0 (VdacMonitor, 1);
  const double pitch = (window.end - window.start) / width;

  self->window = window;
  self->width = width;
  self->n_taps = (gsize) ceil (pitch) + 1;
  self->n_samples = (gsize) (pitch * width) + self->n_taps;
  self->firsts = g_new (guint32, width);
  self->weights = g_try_new (float, width * self->n_taps);
  if (!self->weights) {
    vdac_monitor_free (self);
    return NULL;
  }
  for (int x = 0; x < width; x++) {
    self->firsts[x] = (guint32) (x * pitch);
    for (gsize i = 0; i < self->n_taps; i++) {
      const double at = (double) (self->firsts[x] + i);
      const double cover = MIN (at + 1, (x + 1) * pitch) - MAX (at, x * pitch);

      self->weights[x * self->n_taps + i] = (float) (MAX (cover, 0) / pitch);
    }
  }
  return self;
}

void
vdac_monitor_free (VdacMonitor *self)
{
  g_free (self->firsts);
  g_free (self->weights);
  g_free (self);
}

guint
vdac_monitor_row_of_line (const VdacScopeSignal *signal, guint index)
{
  const guint second = (signal->n_lines + 1) / 2;

  if (signal->n_fields == 1)
    return index;
  return index < second ? 2 * index : 2 * (index - second) + 1;
}

static guint
line_of_row (const VdacFrame *frame, guint row)
{
  return frame->interlaced ? row / 2 + row % 2 * ((frame->n_lines + 1) / 2)
                           : row;
}

VDAC_VECTORISED static void
add_shifted (float *restrict row, const float *restrict samples, gsize n,
    gsize channels, float early, float late)
{
  for (gsize i = 0; i < n; i++)
    row[i] += early * samples[i] + late * samples[i + channels];
}

/* Adds @weight of line @index to @row, moved by its 0H's fraction. */
static void
add_line (const Job *job, float *row, guint index, double weight)
{
  const VdacFrame *frame = &job->frame;
  const gsize channels = frame->channels;
  const double n = (double) job->monitor->n_samples;
  const double start = frame->line_starts[index] + job->monitor->window.start;
  const double first = floor (start), phase = start - first;
  const gsize from = (gsize) CLAMP (-first, 0, n);
  const gsize to =
      (gsize) CLAMP ((double) frame->n_samples - 1 - first, (double) from, n);

  if (to > from)
    add_shifted (row + from * channels,
        frame->samples + (gsize) MAX (first, 0) * channels,
        (to - from) * channels, channels, (float) (weight * (1 - phase)),
        (float) (weight * phase));
  for (gsize i = 0; i < from * channels; i++)
    row[i] += (float) weight * job->idle[i % channels];
  for (gsize i = to * channels; i < (gsize) n * channels; i++)
    row[i] += (float) weight * job->idle[i % channels];
}

static inline VdacLanes
lanes_of (guint32 colour)
{
  return (VdacLanes){ (float) (colour & 0xff), (float) (colour >> 8 & 0xff),
    (float) (colour >> 16), 0 };
}

static inline guint32
shade (const Shading *s, VdacLanes video, VdacLanes wires)
{
  const VdacLanes zero = { 0 }, opaque = { 0, 0, 0, 255 };
  const VdacLanes sync = vdac_lanes_clamp (
      wires * s->sync_factors + s->sync_origin, zero, zero + 1);
  const VdacLanes light = s->origin + s->factors[0] * video[0] +
      s->factors[1] * video[1] + s->factors[2] * video[2];
  const VdacLanes tinted = light * (1 - MAX (sync[0], sync[1])) +
      sync[0] * (SYNC_TINT * lanes_of (VDAC_COLOUR_H)) +
      sync[1] * (SYNC_TINT * lanes_of (VDAC_COLOUR_V));

  return vdac_lanes_to_bytes (vdac_lanes_clamp (tinted, opaque, zero + 255));
}

/* Pixels @start to @end of @row. */
VDAC_VECTORISED static void
shade_pixels (const Job *job, const Shading *shading, const float *row,
    guint32 *restrict pixels, int start, int end)
{
  const VdacMonitor *self = job->monitor;
  const gsize channels = job->frame.channels, n_taps = self->n_taps;
  const gsize to_wires = job->sync_channel;
  const Shading s = *shading;

  for (int x = start; x < end; x++) {
    const float *sample = row + self->firsts[x] * channels;
    const float *weights = self->weights + x * n_taps;
    VdacLanes video = { 0 }, wires = { 0 };

    for (gsize i = 0; i < n_taps; i++, sample += channels) {
      video += weights[i] * vdac_lanes_load (sample);
      wires += weights[i] * vdac_lanes_load (sample + to_wires);
    }
    pixels[x] = shade (&s, video, wires);
  }
}

static int
column_of (const VdacMonitor *self, double position)
{
  const double x = self->width * (position - self->window.start) /
      (self->window.end - self->window.start);

  return (int) CLAMP (round (x), 0, self->width);
}

/* The window is at most a line long, so it meets the picture of two. */
static void
shade_row (const Job *job, const float *row, guint index, guint32 *pixels)
{
  const VdacMonitor *self = job->monitor;
  const VdacFrame *frame = &job->frame;
  const double first = floor (self->window.start / frame->line_samples);
  int x = 0;

  for (int i = 0; i < 2; i++) {
    const double line = index + first + i;
    const double origin = (first + i) * frame->line_samples;

    if (line < 0 || line >= frame->n_lines)
      continue;

    const VdacInterval picture = vdac_frame_picture (frame, (guint) line);
    const int start = MAX (column_of (self, origin + picture.start), x);
    const int end = MAX (column_of (self, origin + picture.end), start);
    shade_pixels (job, &job->blanking, row, pixels, x, start);
    shade_pixels (job, &job->picture, row, pixels, start, end);
    x = end;
  }
  shade_pixels (job, &job->blanking, row, pixels, x, self->width);
}

static void
draw_rows (gpointer data, guint part, guint n_parts)
{
  const Job *job = data;
  const VdacFrame *frame = &job->frame;
  const guint height = job->rect.height;
  const double pitch = (double) frame->n_lines / height;
  float *row = job->rows + part * job->row_size;

  for (guint y = height * part / n_parts; y < height * (part + 1) / n_parts;
       y++) {
    const double top = y * pitch;
    const double bottom = MIN (top + pitch, frame->n_lines);

    memset (row, 0, job->row_size * sizeof *row);
    for (guint i = (guint) top; i < bottom; i++)
      add_line (job, row, line_of_row (frame, i),
          (MIN (i + 1, bottom) - MAX (i, top)) / pitch);
    shade_row (job, row, line_of_row (frame, (guint) ((top + bottom) / 2)),
        vdac_canvas_row (job->canvas, job->rect.y + (int) y) + job->rect.x);
  }
}

/* The light of a channel that swings by white. */
static VdacLanes
channel_light (const VdacScopeSignal *signal, guint channel)
{
  double kr, kb;

  gst_video_color_matrix_get_Kr_Kb (signal->matrix, &kr, &kb);

  const float b = (float) (2 * (1 - kb)), r = (float) (2 * (1 - kr));
  const float kg = (float) (1 - kr - kb);
  const VdacLanes ypbpr[] = { { 1, 1, 1 }, { b, -b * (float) kb / kg, 0 },
    { 0, -r * (float) kr / kg, r } };
  const VdacLanes gbr[] = { { 0, 1, 0 }, { 1, 0, 0 }, { 0, 0, 1 } };
  return 255 * (signal->ypbpr || signal->n_video == 1 ? ypbpr : gbr)[channel];
}

/* Sync counts from a quarter of its swing, and fully from three quarters. */
static void
add_sync (Shading *shading, guint index, double idle, double active)
{
  if (active == idle)
    return;
  shading->sync_factors[index] = (float) (2 / (active - idle));
  shading->sync_origin[index] = (float) (-2 * idle / (active - idle) - 0.5);
}

static Shading
make_shading (const VdacScene *scene, const VdacFrame *frame, gboolean blanked)
{
  const VdacScopeSignal *signal = &scene->signal;
  const VdacChannelLevels *gy = &frame->levels[VDAC_GY];
  Shading s = { .origin = (VdacLanes){ 0 } + 0.5f };

  for (guint i = 0; i < signal->n_video; i++) {
    const VdacInterval nominal = vdac_scope_signal_nominal_mv (signal, i);
    const gboolean chroma = vdac_scope_signal_is_chroma (signal, i);
    const double black = vdac_scope_signal_zero (signal, frame, i) +
        (blanked || chroma ? 0 : signal->black_mv / signal->mv_per_unit);
    const VdacLanes light = channel_light (signal, i) *
        (float) (scene->display.gain * signal->mv_per_unit /
            (nominal.end - nominal.start));

    /* Sync on a colour difference is no colour. */
    if (blanked && chroma && signal->has_video_sync &&
        frame->levels[i].sync_amplitude > gy->sync_amplitude / 2)
      continue;
    s.factors[i] = light;
    s.origin -= light * (float) black;
  }

  if (blanked && signal->outline)
    s.origin += BLANKING_GREY;
  for (guint i = 0; !signal->has_video_sync && i < signal->n_wires; i++)
    add_sync (&s, i, signal->wires[i].idle,
        signal->is_locked ? signal->wires[i].active : signal->wires[i].idle);
  if (blanked && signal->has_video_sync)
    add_sync (&s, 0, gy->blanking, gy->blanking - gy->sync_amplitude);
  return s;
}

gboolean
vdac_monitor_draw (const VdacMonitor *self, const VdacScene *scene,
    const VdacShot *shot, VdacCanvas *canvas, VdacRect rect)
{
  const VdacScopeSignal *signal = &scene->signal;
  const guint channels = shot->frame->channels;
  cairo_surface_t *surface = cairo_get_target (canvas->cr);
  Job job = {
    .monitor = self,
    .frame = *shot->frame,
    .canvas = canvas,
    .rect = rect,
    .picture = make_shading (scene, shot->frame, FALSE),
    .blanking = make_shading (scene, shot->frame, TRUE),
    .sync_channel = signal->has_video_sync ? 0 : signal->n_video,
    /* With room to read all lanes, and apart from the next thread's. */
    .row_size = self->n_samples * channels + 32,
  };

  job.frame.raster = signal->outline;
  for (guint i = 0; i < channels; i++)
    job.idle[i] =
        (float) (i < signal->n_video ? shot->frame->levels[i].blanking
                                     : signal->wires[i - signal->n_video].idle);
  job.rows =
      g_try_new (float, job.row_size *vdac_workers_count (shot->workers));
  if (!job.rows)
    return FALSE;

  cairo_surface_flush (surface);
  vdac_workers_run (shot->workers, draw_rows, &job);
  cairo_surface_mark_dirty_rectangle (
      surface, rect.x, rect.y, rect.width, rect.height);
  g_free (job.rows);
  return TRUE;
}

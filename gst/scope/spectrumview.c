/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* dB against MHz: the mean power of windowed blocks of the frame. */

#include "scope/graph.h"
#include "scope/sweep.h"
#include "scope/view.h"

#include <gst/fft/gstfftf32.h>

#include <math.h>

#define BLOCK_SAMPLES 8192
#define MOST_BLOCKS 32
#define TOP_DB 10.0
#define BOTTOM_DB (-120.0)
/* A spur is one column wide, and must still be bright. */
#define EXPOSURE 4

typedef struct
{
  VdacView view;
  /* At least twice a block, which keeps a tone between bins to 0.2 dB. */
  guint fft_samples;
  guint block_samples;
  float *window;
  GstFFTF32 *ffts[VDAC_N_CHANNELS];
  float *levels_db; /* by bin and channel */
} SpectrumView;

typedef struct
{
  SpectrumView *view;
  const VdacShot *shot;
  gsize first, n_samples; /* the part of the frame to analyse */
} Job;

static guint
count_bins (const SpectrumView *self)
{
  return self->fft_samples / 2 + 1;
}

/* Blackman-Harris, with side lobes at -92 dB. It sums to 1. */
static float *
make_window (guint n)
{
  static const double terms[] = { 0.35875, -0.48829, 0.14128, -0.01168 };
  float *window = g_new (float, n);

  for (guint i = 0; i < n; i++) {
    double sum = 0;
    for (guint k = 0; k < G_N_ELEMENTS (terms); k++)
      sum += terms[k] * cos (2 * G_PI * k * (i + 0.5) / n);
    window[i] = (float) (sum / terms[0] / n);
  }
  return window;
}

/* Windows the samples into @block, less their mean. */
static void
cut_block (
    const SpectrumView *self, const float *samples, guint stride, float *block)
{
  double sum = 0, weight = 0;

  for (gsize i = 0; i < self->block_samples; i++) {
    sum += (double) samples[i * stride] * self->window[i];
    weight += self->window[i];
  }
  const float mean = (float) (sum / weight);
  for (gsize i = 0; i < self->block_samples; i++)
    block[i] = (samples[i * stride] - mean) * self->window[i];
}

static void
analyse_channel (const Job *job, guint channel)
{
  const SpectrumView *self = job->view;
  const VdacFrame *frame = job->shot->frame;
  const VdacScopeSignal *signal = &self->view.scene.signal;
  const guint n = self->block_samples;
  const gsize n_blocks = MIN (job->n_samples / n, MOST_BLOCKS);
  float *block = g_new0 (float, self->fft_samples);
  GstFFTF32Complex *bins = g_new (GstFFTF32Complex, count_bins (self));
  double *power = g_new0 (double, count_bins (self));

  for (gsize i = 0; i < n_blocks; i++) {
    const gsize at =
        job->first + (job->n_samples - n) * (2 * i + 1) / (2 * n_blocks);

    cut_block (self, frame->samples + at * frame->channels + channel,
        frame->channels, block);
    gst_fft_f32_fft (self->ffts[channel], block, bins);
    for (guint k = 0; k < count_bins (self); k++)
      power[k] +=
          (double) bins[k].r * bins[k].r + (double) bins[k].i * bins[k].i;
  }

  /* With the mean gone, the first bin would be a hole. */
  power[0] = power[1];

  /* A sine from black to white puts a quarter of that in its bin. */
  const double full = signal->white_mv / signal->mv_per_unit / 4;
  for (guint k = 0; k < count_bins (self); k++) {
    const double db = 10 * log10 (power[k] / (double) n_blocks / (full * full));
    self->levels_db[k * VDAC_N_CHANNELS + channel] =
        (float) MAX (db, BOTTOM_DB);
  }
  g_free (block);
  g_free (bins);
  g_free (power);
}

static void
analyse (gpointer data, guint part, guint n_parts)
{
  const Job *job = data;

  for (guint channel = part; channel < VDAC_N_CHANNELS; channel += n_parts) {
    if (job->view->ffts[channel])
      analyse_channel (job, channel);
  }
}

/* The whole frame, or a selected line's picture, or the whole of a line that
 * has none. A tone in a picture then shows without the sidebands of blanking.
 */
static void
choose_samples (Job *job)
{
  const VdacFrame *frame = job->shot->frame;
  const guint line = job->view->view.scene.display.line;
  const double last = (double) frame->n_samples;
  gsize end = 0;

  if (line > 0)
    vdac_frame_picture_samples (frame, line - 1, &job->first, &end);
  if (end == job->first) {
    const double *starts = frame->line_starts;

    job->first = (gsize) CLAMP (round (starts[line ? line - 1 : 0]), 0, last);
    end = (gsize) CLAMP (round (starts[line ? line : frame->n_lines]),
        (double) job->first, last);
  }
  job->n_samples = end - job->first;
}

static gboolean
expose (VdacView *view, const VdacShot *shot)
{
  SpectrumView *self = (SpectrumView *) view;
  Job job = { .view = self, .shot = shot };

  choose_samples (&job);

  const guint block_samples = MIN (job.n_samples, self->fft_samples / 2);
  if (block_samples == 0)
    return TRUE;
  if (block_samples != self->block_samples) {
    g_free (self->window);
    self->window = make_window (block_samples);
    self->block_samples = block_samples;
  }
  vdac_workers_run (shot->workers, analyse, &job);

  const double middle_of_first_bin = 0.5;
  VdacSweeps sweeps = {
    .samples = self->levels_db,
    .n_samples = count_bins (self),
    .channels = VDAC_N_CHANNELS,
    .triggers = &middle_of_first_bin,
    .n_sweeps = 1,
    .window = { 0, count_bins (self) - 1 },
    .exposure = shot->exposure * EXPOSURE,
  };
  for (guint i = 0; i < VDAC_N_CHANNELS; i++) {
    sweeps.traces[i] = view->traces[i];
    sweeps.levels[i] = (VdacInterval){ BOTTOM_DB, TOP_DB };
  }
  return vdac_sweeps_draw (&sweeps, shot->workers);
}

static void
clear (VdacView *view)
{
  SpectrumView *self = (SpectrumView *) view;

  for (guint i = 0; i < VDAC_N_CHANNELS; i++)
    g_clear_pointer (&self->ffts[i], gst_fft_f32_free);
  g_free (self->window);
  g_free (self->levels_db);
}

/* The hold's images lie about the multiples of the pixel clock. */
static void
make_frequency_axis (VdacAxis *axis, const VdacScopeSignal *signal)
{
  const double nyquist_hz = signal->source.rate_hz / 2;
  const double unit_hz = nyquist_hz < 1e6 ? 1e3 : 1e6;

  axis->unit = nyquist_hz < 1e6 ? "kHz" : "MHz";
  axis->range = (VdacInterval){ 0, nyquist_hz / unit_hz };
  for (guint i = 1; signal->has_raster && i <= VDAC_MAX_MARKS; i++) {
    g_autofree char *name = g_strdup_printf ("%u×CLK", i);
    vdac_axis_mark (axis, i * vdac_raster_clock_hz (&signal->raster) / unit_hz,
        i == 1 ? "CLK" : name);
  }
}

VdacView *
vdac_spectrum_view_new (
    const VdacScene *scene, VdacCanvas *canvas, VdacRect area)
{
  const VdacScopeSignal *signal = &scene->signal;
  SpectrumView *self = g_new0 (SpectrumView, 1);
  VdacGraph graph = { .layout = scene->display.layout };

  self->view = (VdacView){ .expose = expose, .clear = clear, .scene = *scene };
  self->fft_samples = 2 * BLOCK_SAMPLES;
  while (scene->display.line && self->fft_samples < 2 * signal->line_samples)
    self->fft_samples *= 2;
  self->levels_db = g_new0 (float, (gsize) count_bins (self) * VDAC_N_CHANNELS);

  make_frequency_axis (&graph.x, signal);
  for (guint i = 0; i < VDAC_N_CHANNELS; i++) {
    if (!vdac_scene_shows (scene, i))
      continue;
    self->ffts[i] = gst_fft_f32_new ((int) self->fft_samples, FALSE);
    graph.names[i] = vdac_scope_signal_channel_name (signal, i);
    graph.y[i] = (VdacAxis){ .range = { BOTTOM_DB, TOP_DB }, .unit = "dB" };
    vdac_axis_mark (&graph.y[i], 0, "FULL");
  }
  return vdac_graph_draw (&graph, canvas, area, self->view.traces)
      ? &self->view
      : vdac_view_free (&self->view);
}

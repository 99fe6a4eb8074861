/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/renderer.h"

#include "common/error.h"
#include "common/memory.h"
#include "render/codemap.h"
#include "common/streaming.h"
#include "render/wiring.h"

#include <stdlib.h>
#include <string.h>

#define N VDAC_N_CHANNELS
/* Threads take this many lines at a time, so that none waits for another. */
#define BATCH_LINES 16

struct _VdacRenderer
{
  VdacPlan plan;
  VdacOutput output;
  gsize frame_bytes;
  VdacWorkers *workers;
  VdacConverter *converter;
  gboolean started;

  /* A whole line at each level, to copy spans from. */
  float *flat_samples[VDAC_N_LEVELS];
  VdacDrive *flat_drives[VDAC_N_LEVELS][N];

  /* If the analog stage is needed: a frame of its input. */
  VdacAnalog *analog;
  VdacDrive *drives;
  guint8 *wires; /* in the same block, or NULL */
};

typedef struct
{
  VdacRenderer *renderer;
  VdacPlacement placement;
  float *samples;
  int next_line; /* atomic */
} Job;

static gboolean
set_frame_bytes (VdacRenderer *self, GError **error)
{
  const VdacPlan *plan = &self->plan;
  const guint oversample = plan->analog.oversample;
  const guint64 bytes = self->output == VDAC_OUTPUT_PINS
      ? (guint64) vdac_wiring_frame_words (plan) * sizeof (guint64)
      : (guint64) vdac_raster_frame_samples (&plan->raster) * oversample *
          vdac_plan_channels (plan) * sizeof (float);

  if (bytes > VDAC_MAX_FRAME_BYTES)
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "A frame of %ux%u samples with oversample=%u takes %u MiB, above the "
        "limit of %u MiB for one buffer. Lower oversample, or use a smaller "
        "raster.",
        plan->raster.samples, plan->raster.lines, oversample,
        (guint) (bytes >> 20), VDAC_MAX_FRAME_BYTES >> 20);
  self->frame_bytes = bytes;
  return TRUE;
}

static gboolean
set_analog (VdacRenderer *self, const VdacRenderer *previous, GError **error)
{
  const VdacPlan *plan = &self->plan;

  if (self->output == VDAC_OUTPUT_PINS ||
      (!vdac_analog_is_needed (plan->chip, &plan->circuit, &plan->analog) &&
          !plan->circuit.data_bits))
    return TRUE;

  const gsize n = vdac_raster_frame_samples (&plan->raster);
  const gboolean has_wires = plan->analog.n_wires > 0;
  self->drives =
      vdac_memory_try_alloc (N * n * sizeof (VdacDrive) + (has_wires ? n : 0));
  if (!self->drives)
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "There is not enough memory for a frame of %ux%u samples. Use a "
        "smaller raster.",
        plan->raster.samples, plan->raster.lines);
  self->wires = has_wires ? (guint8 *) (self->drives + N * n) : NULL;

  self->analog = vdac_analog_new (plan->chip, &plan->mode, &plan->circuit,
      &plan->analog, vdac_raster_clock_hz (&plan->raster), error);
  if (self->analog && previous && previous->analog)
    vdac_analog_continue (self->analog, previous->analog);
  return self->analog != NULL;
}

static void
set_flat_lines (VdacRenderer *self, VdacLevel level)
{
  const VdacPlan *plan = &self->plan;
  const guint length = plan->raster.samples;

  self->flat_samples[level] = g_new (float, length *N);
  for (guint c = 0; c < N; c++) {
    const guint black = vdac_code_black (plan, c);
    const VdacDrive drive = vdac_plan_drive (plan, c, level, black);
    const float sample = vdac_plan_output (plan, c, level, black);

    self->flat_drives[level][c] = g_new (VdacDrive, length);
    for (guint i = 0; i < length; i++) {
      self->flat_drives[level][c][i] = drive;
      self->flat_samples[level][N * i + c] = sample;
    }
  }
}

VdacRenderer *
vdac_renderer_new (const VdacPlan *plan, VdacOutput output, guint n_threads,
    const VdacRenderer *previous, GError **error)
{
  VdacRenderer *self = g_new0 (VdacRenderer, 1);

  self->plan = *plan;
  self->output = output;
  if (!set_frame_bytes (self, error) || !set_analog (self, previous, error)) {
    vdac_renderer_free (self);
    return NULL;
  }
  self->started = previous && previous->started && previous->output == output &&
      memcmp (&plan->mode, &previous->plan.mode, sizeof plan->mode) == 0;
  self->workers = vdac_workers_new (n_threads);
  self->converter =
      vdac_converter_new (plan, vdac_workers_count (self->workers));
  for (guint level = 0; level < VDAC_N_LEVELS; level++)
    set_flat_lines (self, level);
  return self;
}

void
vdac_renderer_free (VdacRenderer *self)
{
  for (guint level = 0; level < VDAC_N_LEVELS; level++) {
    g_free (self->flat_samples[level]);
    for (guint c = 0; c < N; c++)
      g_free (self->flat_drives[level][c]);
  }
  g_clear_pointer (&self->converter, vdac_converter_free);
  g_clear_pointer (&self->workers, vdac_workers_free);
  g_clear_pointer (&self->analog, vdac_analog_free);
  free (self->drives);
  g_free (self);
}

gsize
vdac_renderer_frame_bytes (const VdacRenderer *self)
{
  return self->frame_bytes;
}

void
vdac_renderer_reset (VdacRenderer *self)
{
  self->started = FALSE;
  if (self->analog)
    vdac_analog_reset (self->analog);
}

/* The spans that end before the row starts, or else the others. */
static void
write_spans (const VdacRenderer *self, const VdacLine *line,
    gboolean before_row, float *out)
{
  const gboolean streams = vdac_converter_streams (self->converter);

  for (guint i = 0; i < line->n_spans; i++) {
    const VdacSpan *span = &line->spans[i];

    if ((span->end <= line->row_start) == before_row)
      vdac_write_floats (out + N * span->start, self->flat_samples[span->level],
          N * (span->end - span->start), streams);
  }
}

static void
write_samples (
    VdacRenderer *self, guint thread, const VdacLine *line, float *out)
{
  write_spans (self, line, TRUE, out);
  if (line->row >= 0)
    vdac_converter_samples (self->converter, thread, line->field, line->row,
        out + N * line->row_start);
  write_spans (self, line, FALSE, out);
}

static VdacDrive *
channel_drives (const VdacRenderer *self, VdacChannel channel)
{
  return self->drives +
      channel * vdac_raster_frame_samples (&self->plan.raster);
}

static void
write_drives (VdacRenderer *self, guint thread, const VdacLine *line, gsize at)
{
  VdacDrive *row[N];

  for (guint c = 0; c < N; c++)
    row[c] = channel_drives (self, c) + at + line->row_start;
  if (line->row >= 0) {
    vdac_converter_drives (
        self->converter, thread, line->field, line->row, row);
    vdac_plan_tie_bits (&self->plan, row, self->plan.video.width);
  }
  for (guint i = 0; i < line->n_spans; i++) {
    const VdacSpan *span = &line->spans[i];
    for (guint c = 0; c < N; c++)
      memcpy (channel_drives (self, c) + at + span->start,
          self->flat_drives[span->level][c],
          (span->end - span->start) * sizeof (VdacDrive));
  }
}

static void
write_lines (gpointer data, guint thread, guint n_threads)
{
  Job *job = data;
  VdacRenderer *self = job->renderer;
  const VdacRaster *raster = &self->plan.raster;
  const gboolean streams =
      !self->analog && vdac_converter_streams (self->converter);
  guint first;

  while ((first = g_atomic_int_add (&job->next_line, BATCH_LINES)) <
      raster->lines) {
    const guint end = MIN (first + BATCH_LINES, raster->lines);

    for (guint i = first; i < end; i++) {
      const gsize at = (gsize) i * raster->samples;
      VdacLine line;

      if (streams && i + 1 < end)
        vdac_stream_prepare (job->samples + N * (at + raster->samples),
            (gsize) N * raster->samples);
      vdac_line_init (&line, &self->plan, &job->placement, i + 1);
      if (self->wires)
        vdac_line_write_wires (&self->plan, i + 1, self->wires + at);
      if (self->analog)
        write_drives (self, thread, &line, at);
      else
        write_samples (self, thread, &line, job->samples + N * at);
    }
  }
  vdac_stream_finish ();
}

gboolean
vdac_renderer_render (VdacRenderer *self, const VdacSource sources[2],
    GstVideoFieldOrder order, gpointer out, GError **error)
{
  const VdacPlan *plan = &self->plan;
  Job job = {
    .renderer = self,
    .placement = vdac_raster_place (
        &plan->raster, plan->video.width, plan->video.height, order),
    .samples = out,
  };

  if (!vdac_converter_start (self->converter, sources, error))
    return FALSE;

  if (self->output == VDAC_OUTPUT_PINS)
    vdac_wiring_write_frame (
        plan, &job.placement, self->converter, !self->started, out);
  else
    vdac_workers_run (self->workers, write_lines, &job);

  if (self->analog) {
    const VdacDrive *const drives[N] = { channel_drives (self, VDAC_GY),
      channel_drives (self, VDAC_BPB), channel_drives (self, VDAC_RPR) };
    vdac_analog_run (self->analog, drives, self->wires,
        vdac_raster_frame_samples (&plan->raster), out, self->workers);
  }
  self->started = TRUE;
  return TRUE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/analog.h"

#include "analog/block.h"
#include "analog/lowpass.h"
#include "analog/transfer.h"
#include "common/error.h"

#include <math.h>
#include <string.h>

/* A thread takes this many blocks at a time, and fewer are not worth a
 * second thread. */
#define BATCH_BLOCKS 32
#define CACHE_LINE_BYTES 64

struct _VdacAnalog
{
  const VdacChip *chip;
  const VdacFigures *figures;
  VdacCircuit circuit;
  VdacAnalogSettings settings;
  double rate_hz;
  VdacTransfer *transfers[VDAC_N_SWINGS]; /* each made when first used */
  VdacBlockPlan plan;

  /* The stream so far. */
  guint64 clock;
  VdacDrive history[VDAC_N_CHANNELS][VDAC_BLOCK_MAX_HISTORY];
  VdacLowpass lowpass;
  gboolean lowpass_is_running;
};

typedef struct
{
  const VdacAnalog *analog;
  const VdacDrive *const *drives;
  gsize n_drives;
  float *out;
  int next_batch;
} Job;

static const VdacFigures *
figures_of (const VdacChip *chip, VdacModel model)
{
  static const VdacFigures none;

  if (model == VDAC_MODEL_IDEAL)
    return &none;
  return model == VDAC_MODEL_TYPICAL ? chip->typical : chip->worst_case;
}

/* Ripple is asked for by name, so the ideal chip has it too. */
static double
ripple_gain (const VdacChip *chip, const VdacAnalogSettings *settings)
{
  return vdac_ripple_gain (
      figures_of (chip, MAX (settings->model, VDAC_MODEL_TYPICAL)),
      settings->ripple_hz);
}

char *
vdac_analog_warning (const VdacChip *chip, const VdacAnalogSettings *settings)
{
  if (settings->ripple_volts == 0 || ripple_gain (chip, settings) > 0)
    return NULL;
  return g_strdup_printf (
      "ripple-amplitude=%g has no effect on the %s, whose ripple rejection is "
      "not published. Leave it at 0, or choose another variant.",
      settings->ripple_volts, chip->name);
}

static VdacTransfer *
get_transfer (VdacAnalog *self, const VdacMode *mode)
{
  const VdacSwing swing = vdac_swing_of (self->chip, mode, &self->circuit);

  if (!self->transfers[swing]) {
    VdacSpecimen specimen;

    vdac_specimen_draw (&specimen, self->chip, self->figures, swing,
        &self->circuit, self->settings.seed);
    self->transfers[swing] = vdac_transfer_new (self->chip, &self->circuit,
        &specimen, self->settings.model == VDAC_MODEL_IDEAL);
  }
  return self->transfers[swing];
}

/* The rejection is published for an output at full scale. With less than the
 * nominal current, the ripple shrinks along with it. */
static float
ripple_depth (const VdacAnalog *self, const VdacMode *mode, VdacChannel channel)
{
  const VdacChip *chip = self->chip;
  const VdacDrive full_scale = vdac_chip_drive (
      chip, mode, channel, VDAC_LEVEL_DATA, vdac_chip_max_code (chip));
  const VdacCircuit nominal = { 0 };
  const double volts = vdac_chip_drive_lsb (chip, full_scale) *
      VDAC_TEST_LOAD_OHMS *
      fmax (vdac_circuit_lsb_amps (&self->circuit, chip, mode->reduced),
          vdac_circuit_lsb_amps (&nominal, chip, mode->reduced));

  return (float) (self->settings.ripple_volts / 2 *
      ripple_gain (chip, &self->settings) / volts);
}

void
vdac_analog_set_mode (VdacAnalog *self, const VdacMode *mode)
{
  const double lsb =
      vdac_circuit_lsb (&self->circuit, self->chip, mode->reduced);
  VdacTransfer *transfer = get_transfer (self, mode);
  VdacBlockPlan *plan = &self->plan;

  vdac_transfer_set_mode (transfer, mode);
  plan->noise_rms =
      (float) (lsb * vdac_noise_lsb (self->chip, self->figures, self->rate_hz));
  plan->glitch = (float) (lsb * self->rate_hz *
      vdac_glitch_seconds (self->chip, self->figures));
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    plan->levels[c] = transfer->levels[c];
    plan->noise_keys[c] = vdac_noise_key (self->settings.seed, c);
    plan->ripple.zero[c] = transfer->no_current[c];
    plan->ripple.depth[c] = ripple_depth (self, mode, c);
  }
}

static gboolean
plan_ripple (VdacAnalog *self, GError **error)
{
  const VdacAnalogSettings *settings = &self->settings;
  const double rate_hz = self->rate_hz * settings->oversample;

  if (settings->ripple_volts == 0 || ripple_gain (self->chip, settings) == 0)
    return TRUE;
  if (settings->ripple_hz >= rate_hz / 2)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "ripple-frequency=%.10g is not below half the output's rate of %.6g "
        "MHz (oversample=%u). Raise oversample, or set ripple-frequency below "
        "%.10g.",
        settings->ripple_hz, rate_hz / 1e6, settings->oversample, rate_hz / 2);
  self->plan.has_ripple = TRUE;
  self->plan.ripple.step = (guint64) (settings->ripple_hz / rate_hz * 0x1p64);
  return TRUE;
}

static void
plan_filter (VdacAnalog *self)
{
  const guint oversample = self->settings.oversample;
  const VdacCrosstalk crosstalk = vdac_crosstalk_of (self->figures);
  VdacResponse response;

  self->plan.resistive = (float) crosstalk.resistive;
  self->plan.capacitive =
      (float) (crosstalk.capacitive_seconds * self->rate_hz);
  vdac_response_init (&response, &self->figures->edge, self->rate_hz,
      oversample, self->settings.half_clock_late ? (oversample + 1) / 2 : 0);
  vdac_block_plan_set_response (&self->plan, &response, oversample);
}

VdacAnalog *
vdac_analog_new (const VdacChip *chip, const VdacMode *mode,
    const VdacCircuit *circuit, const VdacAnalogSettings *settings,
    double rate_hz, GError **error)
{
  VdacAnalog *self = g_new0 (VdacAnalog, 1);

  self->chip = chip;
  self->figures = figures_of (chip, settings->model);
  self->circuit = *circuit;
  self->settings = *settings;
  self->rate_hz = rate_hz;
  if (!plan_ripple (self, error) ||
      (settings->lowpass_hz > 0 &&
          !vdac_lowpass_init (&self->lowpass, settings->lowpass_hz, rate_hz,
              settings->oversample, error))) {
    vdac_analog_free (self);
    return NULL;
  }
  vdac_analog_set_mode (self, mode);
  plan_filter (self);
  return self;
}

void
vdac_analog_free (VdacAnalog *self)
{
  for (VdacSwing swing = 0; swing < VDAC_N_SWINGS; swing++)
    g_free (self->transfers[swing]);
  g_free (self);
}

void
vdac_analog_reset (VdacAnalog *self)
{
  self->clock = 0;
  self->lowpass_is_running = FALSE;
}

void
vdac_analog_continue (VdacAnalog *self, const VdacAnalog *previous)
{
  self->clock = previous->clock;
  memcpy (self->history, previous->history, sizeof self->history);
  if (self->settings.lowpass_hz == previous->settings.lowpass_hz &&
      self->settings.oversample == previous->settings.oversample &&
      self->rate_hz == previous->rate_hz) {
    self->lowpass = previous->lowpass;
    self->lowpass_is_running = previous->lowpass_is_running;
  }
}

/* Copies the VDAC_BLOCK_MAX_HISTORY drives before number @at of the job, and
 * @n from there on. */
static void
copy_drives (
    const Job *job, VdacChannel channel, gsize at, gsize n, VdacDrive *to)
{
  const gsize fresh = MIN (at, VDAC_BLOCK_MAX_HISTORY);
  const gsize old = VDAC_BLOCK_MAX_HISTORY - fresh;

  memmove (to, job->analog->history[channel] + fresh, old * sizeof *to);
  memcpy (
      to + old, job->drives[channel] + at - fresh, (fresh + n) * sizeof *to);
}

static void
prefetch (const VdacDrive *drives, gsize n)
{
  for (gsize i = 0; i < n; i += CACHE_LINE_BYTES / sizeof *drives)
    __builtin_prefetch (drives + i);
}

static void
run_batches (gpointer data, guint part, guint n_parts)
{
  Job *job = data;
  const VdacBlockPlan *plan = &job->analog->plan;
  const gsize batch = BATCH_BLOCKS * plan->clocks;
  VdacScratch scratch = { 0 };
  gsize first;

  while ((first = batch * g_atomic_int_add (&job->next_batch, 1)) <
      job->n_drives) {
    const gsize end = MIN (first + batch, job->n_drives);

    for (gsize at = first; at < end; at += plan->clocks) {
      const guint n = MIN (plan->clocks, end - at);

      for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
        copy_drives (job, c, at, n, scratch.drives[c]);
        prefetch (job->drives[c] + at + n, MIN (n, end - at - n));
      }
      vdac_block_run (plan, &scratch, job->analog->clock + at, n,
          job->out + at * plan->oversample * VDAC_N_CHANNELS);
    }
  }
}

void
vdac_analog_process (VdacAnalog *self,
    const VdacDrive *const drives[VDAC_N_CHANNELS], gsize n_drives, float *out,
    VdacWorkers *workers)
{
  Job job = {
    .analog = self, .drives = drives, .n_drives = n_drives, .out = out
  };

  if (n_drives == 0)
    return;
  /* A stream starts as if its first drive had always been there. */
  for (VdacChannel c = 0; self->clock == 0 && c < VDAC_N_CHANNELS; c++) {
    for (guint i = 0; i < VDAC_BLOCK_MAX_HISTORY; i++)
      self->history[c][i] = drives[c][0];
  }

  if (workers && n_drives > 2 * BATCH_BLOCKS * self->plan.clocks)
    vdac_workers_run (workers, run_batches, &job);
  else
    run_batches (&job, 0, 1);
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
    copy_drives (&job, c, n_drives, 0, self->history[c]);
  self->clock += n_drives;

  /* Its memory has no end, so the filter cannot be shared among threads. */
  if (self->settings.lowpass_hz > 0) {
    if (!self->lowpass_is_running)
      vdac_lowpass_settle (&self->lowpass, out);
    self->lowpass_is_running = TRUE;
    vdac_lowpass_run (&self->lowpass, out, n_drives * self->plan.oversample);
  }
}

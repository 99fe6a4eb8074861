/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/flow.h"

#include "analog/cascade.h"
#include "analog/wires.h"

#include <string.h>

#define N VDAC_N_CHANNELS
/* A thread takes this many blocks at a time. They fit its own cache. */
#define BATCH_BLOCKS 16
/* Fewer batches are not worth a second thread. */
#define MIN_SHARED_BATCHES 4
/* A turn is shorter than going to sleep and waking, so a thread first looks
 * this many times whether its own has come. */
#define SPINS 100000
#define CACHE_LINE_BYTES 64

/* One thread's memory, made when it is first needed. */
typedef struct
{
  VdacScratch scratch;
  VdacCascadePass *pass; /* with a cascade */
  float *video;          /* with wires */
} Desk;

struct _VdacFlow
{
  const VdacBlockPlan *plan;
  double clock_hz;
  VdacBoard board;
  Desk *desks[VDAC_MAX_THREADS];
  GMutex lock;
  GCond turn_passed;

  /* The stream so far. Each filter settles on the first sample that it gets. */
  guint64 clock;
  VdacDrive history[N][VDAC_BLOCK_MAX_HISTORY];
  VdacLowpass lowpass;
  VdacCascade *cascade; /* NULL on a plain board */
  VdacWires wires;
  gboolean has_lowpass, lowpass_runs, cascade_runs, wires_run;
};

typedef struct
{
  VdacFlow *flow;
  const VdacDrive *const *drives;
  const guint8 *wires;
  gsize n_drives;
  float *out;
  int next_batch, turn; /* atomic */
} Job;

static gsize
batch_clocks (const VdacFlow *self)
{
  return (gsize) BATCH_BLOCKS * self->plan->clocks;
}

static gsize
batch_samples (const VdacFlow *self)
{
  return batch_clocks (self) * self->plan->oversample;
}

VdacFlow *
vdac_flow_new (const VdacFlowSettings *settings)
{
  const guint oversample = settings->plan->oversample;
  VdacFlow *self = g_new0 (VdacFlow, 1);
  guint delay = settings->late_samples;

  self->plan = settings->plan;
  self->clock_hz = settings->clock_hz;
  self->board = *settings->board;
  self->has_lowpass = settings->lowpass != NULL;
  if (self->has_lowpass)
    self->lowpass = *settings->lowpass;
  if (!vdac_board_is_plain (&self->board)) {
    g_autoptr (VdacStep) step =
        vdac_step_new (&self->board, self->clock_hz, oversample);

    self->cascade = vdac_cascade_new (step, batch_samples (self));
    delay += vdac_step_flight (step);
  }
  vdac_wires_init (
      &self->wires, settings->n_wires, settings->wire_volts, oversample, delay);
  g_mutex_init (&self->lock);
  g_cond_init (&self->turn_passed);
  return self;
}

static Desk *
get_desk (VdacFlow *self, guint thread)
{
  if (self->desks[thread])
    return self->desks[thread];

  Desk *desk = self->desks[thread] = g_new0 (Desk, 1);
  if (self->cascade)
    desk->pass = vdac_cascade_pass_new (self->cascade);
  if (self->wires.n_wires > 0)
    desk->video = g_new0 (float, N *batch_samples (self) + 1);
  return desk;
}

static void
free_desk (Desk *desk)
{
  g_clear_pointer (&desk->pass, vdac_cascade_pass_free);
  g_free (desk->video);
  g_free (desk);
}

void
vdac_flow_free (VdacFlow *self)
{
  for (guint i = 0; i < VDAC_MAX_THREADS; i++)
    g_clear_pointer (&self->desks[i], free_desk);
  g_clear_pointer (&self->cascade, vdac_cascade_free);
  vdac_wires_clear (&self->wires);
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->turn_passed);
  g_free (self);
}

void
vdac_flow_reset (VdacFlow *self)
{
  self->clock = 0;
  self->lowpass_runs = self->cascade_runs = self->wires_run = FALSE;
}

void
vdac_flow_continue (VdacFlow *self, const VdacFlow *previous)
{
  self->clock = previous->clock;
  memcpy (self->history, previous->history, sizeof self->history);
  if (previous->wires_run) {
    const VdacWires *wires = &previous->wires;

    vdac_wires_settle (&self->wires, wires->history[0]);
    vdac_wires_advance (&self->wires, wires->history, wires->n_history);
    self->wires_run = TRUE;
  }
  if (self->clock_hz != previous->clock_hz ||
      self->plan->oversample != previous->plan->oversample)
    return;
  if (previous->lowpass_runs &&
      self->lowpass.cutoff_hz == previous->lowpass.cutoff_hz) {
    self->lowpass = previous->lowpass;
    self->lowpass_runs = TRUE;
  }
  if (previous->cascade_runs &&
      vdac_board_equal (&self->board, &previous->board)) {
    vdac_cascade_continue (self->cascade, previous->cascade);
    self->cascade_runs = TRUE;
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

  memmove (to, job->flow->history[channel] + fresh, old * sizeof *to);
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
run_blocks (
    const Job *job, VdacScratch *scratch, gsize first, gsize end, float *out)
{
  const VdacBlockPlan *plan = job->flow->plan;

  for (gsize at = first; at < end; at += plan->clocks) {
    const guint n = MIN (plan->clocks, end - at);

    for (VdacChannel c = 0; c < N; c++) {
      copy_drives (job, c, at, n, scratch->drives[c]);
      prefetch (job->drives[c] + at + n, MIN (n, end - at - n));
    }
    vdac_block_run (plan, scratch, job->flow->clock + at, n,
        out + (at - first) * plan->oversample * N);
  }
}

/* Batches are handed out in order, so the one before is always under way. */
static void
wait_for_turn (Job *job, int batch)
{
  VdacFlow *self = job->flow;

  for (guint i = 0; i < SPINS; i++) {
    if (g_atomic_int_get (&job->turn) == batch)
      return;
  }
  g_mutex_lock (&self->lock);
  while (g_atomic_int_get (&job->turn) != batch)
    g_cond_wait (&self->turn_passed, &self->lock);
  g_mutex_unlock (&self->lock);
}

static void
pass_turn (Job *job)
{
  VdacFlow *self = job->flow;

  g_mutex_lock (&self->lock);
  g_atomic_int_inc (&job->turn);
  g_cond_broadcast (&self->turn_passed);
  g_mutex_unlock (&self->lock);
}

static void
run_filters (VdacFlow *self, const Desk *desk, float *video, gsize n_samples)
{
  if (self->has_lowpass) {
    if (!self->lowpass_runs)
      vdac_lowpass_settle (&self->lowpass, video);
    self->lowpass_runs = TRUE;
    vdac_lowpass_run (&self->lowpass, video, n_samples);
  }
  if (self->cascade) {
    if (!self->cascade_runs)
      vdac_cascade_settle (self->cascade, video);
    self->cascade_runs = TRUE;
    vdac_cascade_feed (self->cascade, desk->pass, n_samples);
  }
}

static void
run_batch (Job *job, Desk *desk, int batch)
{
  VdacFlow *self = job->flow;
  const guint oversample = self->plan->oversample;
  const gsize first = batch * batch_clocks (self);
  const gsize n = MIN (batch_clocks (self), job->n_drives - first);
  float *out = job->out + first * oversample * (N + self->wires.n_wires);
  float *video = desk->video ? desk->video : out;
  float *near = desk->pass ? vdac_cascade_pass_input (desk->pass) : video;

  run_blocks (job, &desk->scratch, first, first + n, near);
  if (self->has_lowpass || self->cascade) {
    wait_for_turn (job, batch);
    run_filters (self, desk, near, n * oversample);
    pass_turn (job);
  }
  if (self->cascade)
    vdac_cascade_finish (self->cascade, desk->pass, video);
  if (desk->video)
    vdac_wires_write (&self->wires, job->wires, first, n, video, out);
}

static void
run_batches (gpointer data, guint thread, guint n_threads)
{
  Job *job = data;
  Desk *desk = get_desk (job->flow, thread);
  int batch;

  while ((batch = g_atomic_int_add (&job->next_batch, 1)) *
          batch_clocks (job->flow) <
      job->n_drives)
    run_batch (job, desk, batch);
}

void
vdac_flow_run (VdacFlow *self, const VdacDrive *const drives[N],
    const guint8 *wires, gsize n_drives, float *out, VdacWorkers *workers)
{
  const gboolean has_wires = self->wires.n_wires > 0;
  Job job = { .flow = self,
    .drives = drives,
    .wires = wires,
    .n_drives = n_drives,
    .out = out };

  if (n_drives == 0)
    return;
  /* A stream starts as if its first drive had always been there. */
  for (VdacChannel c = 0; self->clock == 0 && c < N; c++) {
    for (guint i = 0; i < VDAC_BLOCK_MAX_HISTORY; i++)
      self->history[c][i] = drives[c][0];
  }
  if (has_wires && !self->wires_run)
    vdac_wires_settle (&self->wires, wires[0]);
  self->wires_run = has_wires;

  if (workers && n_drives > MIN_SHARED_BATCHES * batch_clocks (self))
    vdac_workers_run (workers, run_batches, &job);
  else
    run_batches (&job, 0, 1);

  for (VdacChannel c = 0; c < N; c++)
    copy_drives (&job, c, n_drives, 0, self->history[c]);
  if (has_wires)
    vdac_wires_advance (&self->wires, wires, n_drives);
  self->clock += n_drives;
}

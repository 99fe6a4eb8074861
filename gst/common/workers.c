/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/workers.h"

#include <gst/gst.h>

/* The work is bound by memory, which a few cores saturate. */
#define MAX_AUTOMATIC_THREADS 4

struct _VdacWorkers
{
  GstTaskPool *pool;
  guint n_threads;
};

typedef struct
{
  VdacWorkFunc func;
  gpointer data;
  guint part, n_parts;
  gpointer handle;
} Task;

VdacWorkers *
vdac_workers_new (guint n_threads)
{
  VdacWorkers *self = g_new0 (VdacWorkers, 1);

  self->n_threads = n_threads
      ? MIN (n_threads, VDAC_MAX_THREADS)
      : MIN (g_get_num_processors (), MAX_AUTOMATIC_THREADS);
  if (self->n_threads > 1) {
    self->pool = gst_shared_task_pool_new ();
    gst_shared_task_pool_set_max_threads (
        GST_SHARED_TASK_POOL (self->pool), self->n_threads - 1);
    gst_task_pool_prepare (self->pool, NULL);
  }
  return self;
}

void
vdac_workers_free (VdacWorkers *self)
{
  if (self->pool) {
    gst_task_pool_cleanup (self->pool);
    gst_object_unref (self->pool);
  }
  g_free (self);
}

guint
vdac_workers_count (const VdacWorkers *self)
{
  return self->n_threads;
}

static void
run_task (gpointer data)
{
  const Task *task = data;

  task->func (task->data, task->part, task->n_parts);
}

void
vdac_workers_run (VdacWorkers *self, VdacWorkFunc func, gpointer data)
{
  const guint n_parts = self->n_threads;
  Task tasks[VDAC_MAX_THREADS];

  for (guint i = 1; i < n_parts; i++) {
    tasks[i] =
        (Task){ .func = func, .data = data, .part = i, .n_parts = n_parts };
    tasks[i].handle =
        gst_task_pool_push (self->pool, run_task, &tasks[i], NULL);
  }
  func (data, 0, n_parts);
  for (guint i = 1; i < n_parts; i++) {
    if (tasks[i].handle)
      gst_task_pool_join (self->pool, tasks[i].handle);
    else
      run_task (&tasks[i]);
  }
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Runs one function on several threads at once, and waits for all of them. */

#include <glib.h>

#define VDAC_MAX_THREADS 64

typedef struct _VdacWorkers VdacWorkers;

/* @part counts from 0 to @n_parts - 1. */
typedef void (*VdacWorkFunc) (gpointer data, guint part, guint n_parts);

/* @n_threads includes the caller's; 0 picks a number for this machine. */
VdacWorkers *vdac_workers_new (guint n_threads);
void vdac_workers_free (VdacWorkers *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacWorkers, vdac_workers_free)

guint vdac_workers_count (const VdacWorkers *self);

/* Calls @func once for each thread. Part 0 runs on the caller's. */
void vdac_workers_run (VdacWorkers *self, VdacWorkFunc func, gpointer data);

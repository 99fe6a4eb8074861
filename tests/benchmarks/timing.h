/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the benchmarks share. Each figure is a ratio within one run. */

#include <gst/check/gstharness.h>

typedef void (*TimedFunc) (gpointer data);

/* Sorts @values and returns the middle one. */
double timing_median_of (double *values, guint n_values);

/* The median time of @func, in seconds, after two calls to warm up. */
double timing_median (TimedFunc func, gpointer data, guint repeats);

/* The unit: the median time to write @size bytes that are paged in but in no
 * cache, with ordinary stores or with those of common/streaming.h. */
double timing_fill (gsize size, gboolean streams);

/* One frame of videotestsrc with @properties, in @caps. */
GstBuffer *timing_make_picture (const char *properties, const char *caps);

/* Pushes @buffer, unstamped, into @harness and drops what comes out. Returns
 * the bytes that came out. */
gsize timing_push (GstHarness *harness, GstBuffer *buffer);

/* The median time of timing_push(). */
double timing_harness (GstHarness *harness, GstBuffer *buffer, guint repeats);

/* The process's resident memory, in bytes. */
gsize timing_resident_bytes (void);

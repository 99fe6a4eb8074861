/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "timing.h"

#include "common/memory.h"
#include "common/streaming.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define WARM_UP_CALLS 2
#define FILL_REPEATS 41
/* Well beyond any cache. A single buffer stays there on some days only. */
#define RING_BYTES ((gsize) 1 << 30)

static int
compare_values (const void *a, const void *b)
{
  const double x = *(const double *) a, y = *(const double *) b;

  return (x > y) - (x < y);
}

double
timing_median_of (double *values, guint n_values)
{
  qsort (values, n_values, sizeof *values, compare_values);
  return values[n_values / 2];
}

double
timing_median (TimedFunc func, gpointer data, guint repeats)
{
  g_autofree double *seconds = g_new (double, repeats);

  for (guint i = 0; i < WARM_UP_CALLS; i++)
    func (data);
  for (guint i = 0; i < repeats; i++) {
    const GstClockTime start = gst_util_get_timestamp ();
    func (data);
    seconds[i] = (double) (gst_util_get_timestamp () - start) / GST_SECOND;
  }
  return timing_median_of (seconds, repeats);
}

typedef struct
{
  guint8 *ring;
  gsize size, at;
  gboolean streams;
} Fill;

static void
fill (gpointer data)
{
  static const float line[1024];
  Fill *job = data;

  if (job->at + job->size > RING_BYTES)
    job->at = 0;
  for (gsize done = 0; done < job->size; done += sizeof line) {
    float *out = (float *) (job->ring + job->at + done);

    if (job->streams)
      vdac_stream_prepare (out + 4 * G_N_ELEMENTS (line), G_N_ELEMENTS (line));
    vdac_write_floats (out, line,
        MIN (sizeof line, job->size - done) / sizeof *line, job->streams);
  }
  vdac_stream_finish ();
  job->at += GST_ROUND_UP_N (job->size, sizeof line);
}

double
timing_fill (gsize size, gboolean streams)
{
  static Fill job;

  /* The kind of memory that the elements write to, so that neither side of a
   * ratio has better pages. */
  if (!job.ring && (job.ring = vdac_memory_try_alloc (RING_BYTES)))
    memset (job.ring, 0x55, RING_BYTES);
  if (!job.ring || size > RING_BYTES / 2)
    g_error ("No room for a ring of buffers");
  job.size = size;
  job.streams = streams;
  return timing_median (fill, &job, FILL_REPEATS);
}

GstBuffer *
timing_make_picture (const char *properties, const char *caps)
{
  g_autofree char *line =
      g_strdup_printf ("videotestsrc num-buffers=1 %s ! capsfilter caps=\"%s\"",
          properties, caps);
  GstHarness *harness = gst_harness_new_parse (line);

  gst_harness_play (harness);
  GstBuffer *picture = gst_harness_pull (harness);
  GstBuffer *copy = gst_buffer_copy_deep (picture);
  gst_buffer_unref (picture);
  gst_harness_teardown (harness);
  return copy;
}

gsize
timing_push (GstHarness *harness, GstBuffer *buffer)
{
  GstBuffer *copy = gst_buffer_copy (buffer);
  gsize size = 0;

  GST_BUFFER_PTS (copy) = GST_BUFFER_DTS (copy) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_FLAG_UNSET (copy, GST_BUFFER_FLAG_DISCONT);
  if (gst_harness_push (harness, copy) != GST_FLOW_OK)
    g_error ("The element refused a buffer");
  for (GstBuffer *out; (out = gst_harness_try_pull (harness));) {
    size += gst_buffer_get_size (out);
    gst_buffer_unref (out);
  }
  return size;
}

typedef struct
{
  GstHarness *harness;
  GstBuffer *buffer;
} Push;

static void
push (gpointer data)
{
  const Push *job = data;

  timing_push (job->harness, job->buffer);
}

double
timing_harness (GstHarness *harness, GstBuffer *buffer, guint repeats)
{
  Push job = { .harness = harness, .buffer = buffer };

  return timing_median (push, &job, repeats);
}

gsize
timing_resident_bytes (void)
{
  g_autofree char *text = NULL;

  if (!g_file_get_contents ("/proc/self/statm", &text, NULL, NULL))
    return 0;
  return g_ascii_strtoull (strchr (text, ' '), NULL, 10) *
      sysconf (_SC_PAGESIZE);
}

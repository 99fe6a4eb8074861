/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videoadc's time per frame, against real time and against one memset of its
 * input, and its memory over a long stream. */

#include "timing.h"

#define REPEATS 31
#define LONG_STREAM 300 /* frames */

typedef struct
{
  const char *name;
  const char *dac; /* what follows videotestsrc */
  gsize cut;       /* bytes in a buffer, or 0 for whole frames */
  double target;   /* times real time, or 0 */
} Case;

static const Case cases[] = {
  { "1080i60", "videodac standard=1080i60", 0, 2 },
  { "1080i60, model=typical", "videodac standard=1080i60 model=typical", 0, 2 },
  { "1080i60, 64 kB buffers", "videodac standard=1080i60", 65536, 2 },
  { "1080i60, oversample=2", "videodac standard=1080i60 oversample=2", 0, 0 },
  { "1080i60, lowpass", "videodac standard=1080i60 lowpass=30000000", 0, 2 },
  { "1080i60, no sync", "videodac standard=1080i60 sync-on=none", 0, 0 },
  { "1080p60", "videodac standard=1080p60", 0, 0 },
  { "576i", "videodac standard=576i", 0, 0 },
};

typedef struct
{
  GstHarness *harness;
  GstBuffer *frame;
  gsize cut;
} Job;

static Job
start_job (const Case *test)
{
  g_autofree char *line =
      g_strdup_printf ("videotestsrc num-buffers=1 ! %s", test->dac);
  GstHarness *source = gst_harness_new_parse (line);

  gst_harness_play (source);
  const Job job = {
    .harness = gst_harness_new ("videoadc"),
    .frame = gst_harness_pull (source),
    .cut = test->cut,
  };
  gst_harness_set_src_caps (
      job.harness, gst_pad_get_current_caps (source->sinkpad));
  gst_harness_teardown (source);
  return job;
}

static void
end_job (Job *job)
{
  gst_harness_teardown (job->harness);
  gst_buffer_unref (job->frame);
}

static void
push_frame (gpointer data)
{
  const Job *job = data;
  const gsize size = gst_buffer_get_size (job->frame);
  const gsize cut = job->cut ? job->cut : size;

  for (gsize at = 0; at < size; at += cut) {
    g_autoptr (GstBuffer) part = gst_buffer_copy_region (
        job->frame, GST_BUFFER_COPY_MEMORY, at, MIN (cut, size - at));
    timing_push (job->harness, part);
  }
}

static void
print_speed (const Case *test)
{
  Job job = start_job (test);
  const double seconds = timing_median (push_frame, &job, REPEATS);
  const double real_time =
      (double) GST_BUFFER_DURATION (job.frame) / GST_SECOND / seconds;

  g_print ("%-26s %8.1fx %8.1f %s\n", test->name, real_time,
      seconds / timing_fill (gst_buffer_get_size (job.frame), FALSE),
      real_time < test->target ? "MISSED" : "");
  end_job (&job);
}

static void
print_memory (const Case *test)
{
  Job job = start_job (test);

  for (guint i = 0; i < 10; i++)
    push_frame (&job);
  const double before = (double) timing_resident_bytes ();
  for (guint i = 0; i < LONG_STREAM; i++)
    push_frame (&job);
  g_print ("%-26s %6.1f MB after 10 frames, %6.1f MB after %u more\n",
      test->name, before / 1e6, (double) timing_resident_bytes () / 1e6,
      LONG_STREAM);
  end_job (&job);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  g_print ("%-26s %9s %8s (target for 1080i60: 2x)\n", "videoadc", "real time",
      "memsets");
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    print_speed (&cases[i]);

  g_print ("\nResident memory of this program\n");
  print_memory (&cases[0]);
  print_memory (&cases[5]);
  return 0;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videoadc's time per frame, against real time and against one fill of its
 * input, and how time and memory grow with the stream. */

#include "timing.h"

#define REPEATS 61
#define SHORT_STREAM 30 /* frames */

typedef struct
{
  const char *name;
  const char *dac; /* videodac's properties */
  gsize cut;       /* bytes in a buffer, or 0 for whole frames */
  double target;   /* times real time, or 0 */
} Case;

static const Case cases[] = {
  { "1080p60", "standard=1080p60", 0, 4 },
  { "1080p60, no sync", "standard=1080p60 sync-on=none", 0, 0 },
  { "1080p60, model=typical", "standard=1080p60 model=typical", 0, 0 },
  { "1080p60, 64 kB buffers", "standard=1080p60", 65536, 0 },
  { "1080p60, separate sync",
      "standard=1080p60 variant=adv7123 sync-on=separate", 0, 0 },
  { "1080i60", "standard=1080i60", 0, 4 },
  { "1080i60, oversample=2", "standard=1080i60 oversample=2", 0, 0 },
  { "1080i60, lowpass", "standard=1080i60 lowpass=30000000", 0, 0 },
  { "576i", "standard=576i", 0, 0 },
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
      g_strdup_printf ("videotestsrc num-buffers=1 ! videodac %s", test->dac);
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

/* The time of a whole stream, from its first search for sync to its end. Notes
 * the memory after a short one's frames, and after any more. */
static double
time_stream (const Case *test, guint n_frames, double megabytes[2])
{
  Job job = start_job (test);
  const gint64 start = g_get_monotonic_time ();

  for (guint i = 1; i <= n_frames; i++) {
    push_frame (&job);
    if (i == SHORT_STREAM || i == n_frames)
      megabytes[i > SHORT_STREAM] = (double) timing_resident_bytes () / 1e6;
  }
  gst_harness_push_event (job.harness, gst_event_new_eos ());

  const double time = (double) (g_get_monotonic_time () - start);
  end_job (&job);
  return time;
}

static void
print_scaling (const Case *test)
{
  double megabytes[2] = { 0 };
  const double brief = time_stream (test, SHORT_STREAM, megabytes);
  const double ratio = time_stream (test, 10 * SHORT_STREAM, megabytes) / brief;

  g_print ("%-26s %8.1fx %6.1f MB to %.1f MB %s\n", test->name, ratio,
      megabytes[0], megabytes[1],
      ratio > 12 || megabytes[1] > 1.1 * megabytes[0] ? "MISSED" : "");
}

/* The argument, if any, is the one case to time. */
int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  /* First, since the unit's memory would dwarf the element's. */
  if (argc < 2) {
    g_print ("%-26s %9s resident memory\n", "Ten times the samples", "time");
    print_scaling (&cases[0]);
    print_scaling (&cases[1]);
  }
  g_print ("\n%-26s %9s %8s (target for clean 1080p60 and 1080i60: 4x)\n",
      "videoadc", "real time", "fills");
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    if (argc < 2 || g_str_equal (argv[1], cases[i].name))
      print_speed (&cases[i]);
  }
  return 0;
}

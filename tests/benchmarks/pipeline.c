/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Whole pipelines: that long streams stay flat, what videodacsink adds to
 * videodac, and the rate of samples beside hacktv's. */

#include "timing.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>

#define HD "format=I420,width=1920,height=1080,framerate=60/1"
#define PAL "format=I420,width=720,height=576,framerate=25/1"
#define PAL_FRAME_FLOATS (864 * 625 * 3)
#define MAX_FRAMES 1000
#define WARM_UP_FRAMES 20
#define ROUNDS 9

typedef struct
{
  guint n_frames;
  GstClockTime times[MAX_FRAMES]; /* at which each frame came out */
  long peak_kib[MAX_FRAMES];
} Log;

static void
log_frame (GstElement *sink, GstBuffer *buffer, GstPad *pad, Log *log)
{
  struct rusage usage;

  getrusage (RUSAGE_SELF, &usage);
  if (log->n_frames < MAX_FRAMES) {
    log->peak_kib[log->n_frames] = usage.ru_maxrss;
    log->times[log->n_frames++] = gst_util_get_timestamp ();
  }
}

/* The source repeats one picture, so that it costs nothing. */
static void
play (Log *log, const char *video, const char *element, guint n_frames)
{
  g_autofree char *line = g_strdup_printf (
      "videotestsrc num-buffers=1 ! video/x-raw,%s ! imagefreeze "
      "num-buffers=%u ! video/x-raw,%s ! %s ! fakesink name=out "
      "signal-handoffs=true enable-last-sample=false",
      video, n_frames, video, element);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "out");

  log->n_frames = 0;
  g_signal_connect (sink, "handoff", G_CALLBACK (log_frame), log);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  gst_message_unref (gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR));
  gst_element_set_state (pipeline, GST_STATE_NULL);
  if (log->n_frames != n_frames)
    g_error ("%u frames of %u came out of %s", log->n_frames, n_frames, line);
}

/* The mean time of the frames after the warm-up, up to frame @last. */
static double
frame_seconds (const Log *log, guint last)
{
  return (double) (log->times[last - 1] - log->times[WARM_UP_FRAMES - 1]) /
      GST_SECOND / (last - WARM_UP_FRAMES);
}

static double
time_element (const char *video, const char *element, guint n_frames)
{
  Log log;

  play (&log, video, element, n_frames);
  return frame_seconds (&log, n_frames);
}

static void
print_flatness (const char *element)
{
  Log log;

  play (&log, HD, element, MAX_FRAMES);
  g_print ("%s\n  1000 frames against 100: %.2f times the time per sample; "
           "peak memory %ld MiB against %ld\n",
      element, frame_seconds (&log, 1000) / frame_seconds (&log, 100),
      log.peak_kib[999] / 1024, log.peak_kib[99] / 1024);
}

static void
print_sink_cost (guint n_threads)
{
  g_autofree char *dac = g_strdup_printf ("videodac n-threads=%u", n_threads);
  g_autofree char *sink = g_strdup_printf (
      "videodacsink n-threads=%u name=dac dac.waveform", n_threads);
  g_autofree char *queued =
      g_strconcat (dac, " ! queue max-size-buffers=1 max-size-bytes=0", NULL);
  double to_dac[ROUNDS], to_queued[ROUNDS];

  for (guint i = 0; i < ROUNDS; i++) {
    const double seconds = time_element (HD, sink, 200);

    to_dac[i] = seconds / time_element (HD, dac, 200);
    to_queued[i] = seconds / time_element (HD, queued, 200);
  }
  g_print ("videodacsink against videodac, n-threads=%u: %.2f times the time "
           "(target: 1.10); against videodac ! queue: %.2f\n",
      n_threads, timing_median_of (to_dac, ROUNDS),
      timing_median_of (to_queued, ROUNDS));
}

static guint64
bytes_written (GPid pid)
{
  g_autofree char *path = g_strdup_printf ("/proc/%d/io", pid);
  g_autofree char *text = NULL;
  const char *field = g_file_get_contents (path, &text, NULL, NULL)
      ? strstr (text, "wchar:")
      : NULL;

  return field ? g_ascii_strtoull (field + strlen ("wchar:"), NULL, 10) : 0;
}

/* Over two seconds, from one second after its start. 0 if it does not run. */
static double
hacktv_floats_per_second (void)
{
  g_auto (GStrv) argv = g_strsplit ("hacktv -m pal --nocolour --noaudio -s "
                                    "13500000 -t float -o file:/dev/null test",
      " ", -1);
  GPid pid;

  if (!g_spawn_async (NULL, argv, NULL,
          G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
              G_SPAWN_STDERR_TO_DEV_NULL,
          NULL, NULL, &pid, NULL))
    return 0;

  g_usleep (G_USEC_PER_SEC);
  const GstClockTime start = gst_util_get_timestamp ();
  const guint64 before = bytes_written (pid);
  g_usleep (2 * G_USEC_PER_SEC);
  const double bytes = (double) (bytes_written (pid) - before);
  const double seconds =
      (double) (gst_util_get_timestamp () - start) / GST_SECOND;

  kill (pid, SIGKILL);
  waitpid (pid, NULL, 0);
  return bytes / sizeof (float) / seconds;
}

static void
print_against_hacktv (void)
{
  const double theirs = hacktv_floats_per_second ();

  if (theirs == 0) {
    g_print ("hacktv did not run, so there is nothing to compare with\n");
    return;
  }
  g_print ("Floats a second on 576i against hacktv's %.0f million (target: "
           "10): %.1f times on one thread, %.1f by default\n",
      theirs / 1e6,
      PAL_FRAME_FLOATS /
          time_element (PAL, "videodac n-threads=1", MAX_FRAMES) / theirs,
      PAL_FRAME_FLOATS / time_element (PAL, "videodac", MAX_FRAMES) / theirs);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  /* First, while the peak of memory is theirs. */
  print_flatness ("videodac");
  print_flatness ("videodacsink name=dac dac.waveform");
  print_sink_cost (1);
  print_sink_cost (0);
  print_against_hacktv ();
  return 0;
}

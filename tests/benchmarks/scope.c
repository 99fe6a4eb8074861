/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videodacscope against FFmpeg's waveform filter, on the same moving 1080p
 * pictures, and then the scope's other modes.
 *
 * FFmpeg gets the pictures as yuv444p. Its time is that of the program with the
 * filter, less that of the same run with the null filter. The scope gets their
 * 1080p60 waveform, and its time is all that the element does: sync separation,
 * measurement, drawing and the 1280x720 picture. */

#include "timing.h"

#include <glib/gstdio.h>

#include <sys/resource.h>

#define PICTURE_CAPS                                    \
  "video/x-raw, format=Y444, width=1920, height=1080, " \
  "framerate=60/1, colorimetry=bt709, pixel-aspect-ratio=1/1"
#define PICTURE_BYTES ((gsize) 1920 * 1080 * 3)
/* Far more than a cache holds. */
#define N_PICTURES 8
#define N_LOOPS 10
#define N_ROUNDS 3
#define SKIPPED 77

static const struct
{
  const char *name, *source;
} clips[] = {
  { "test card", "testsrc2=s=1920x1080" },
  { "fractal zoom", "mandelbrot=s=1920x1080:maxiter=64" },
  { "test card, grainy", "testsrc2=s=1920x1080,noise=alls=30:allf=t" },
};

static const char *const other_settings[] = { "layout=stack", "layout=overlay",
  "sweep=frame", "line=500", "layout=parade persistence=0.2", "mode=vector",
  "mode=lightning", "mode=diamond", "mode=spectrum" };

/* Seconds. */
typedef struct
{
  double cpu, wall;
} Cost;

typedef struct
{
  GstCaps *caps;
  GstBuffer *frames[N_PICTURES];
} Waveform;

static Cost
read_clocks (int who)
{
  struct rusage usage;

  getrusage (who, &usage);
  return (Cost){
    .cpu = (double) (GST_TIMEVAL_TO_TIME (usage.ru_utime) +
               GST_TIMEVAL_TO_TIME (usage.ru_stime)) /
        GST_SECOND,
    .wall = (double) gst_util_get_timestamp () / GST_SECOND,
  };
}

static Cost
less (Cost a, Cost b)
{
  return (Cost){ a.cpu - b.cpu, a.wall - b.wall };
}

static Cost
least (Cost a, Cost b)
{
  return (Cost){ MIN (a.cpu, b.cpu), MIN (a.wall, b.wall) };
}

static Cost
per_frame (Cost cost, guint n_loops)
{
  return (Cost){ cost.cpu / (N_PICTURES * n_loops),
    cost.wall / (N_PICTURES * n_loops) };
}

G_GNUC_PRINTF (1, 2)
static Cost
run_ffmpeg (const char *format, ...)
{
  va_list args;
  va_start (args, format);
  g_autofree char *options = g_strdup_vprintf (format, args);
  va_end (args);

  g_autofree char *line =
      g_strconcat ("ffmpeg -nostdin -v error ", options, NULL);
  const Cost before = read_clocks (RUSAGE_CHILDREN);
  int status;
  if (!g_spawn_command_line_sync (line, NULL, NULL, &status, NULL) || status)
    g_error ("This failed: %s", line);
  return less (read_clocks (RUSAGE_CHILDREN), before);
}

static Cost
time_ffmpeg_filter (
    const char *quoted_path, const char *filter, guint n_threads)
{
  Cost best = { G_MAXDOUBLE, G_MAXDOUBLE };

  for (guint i = 0; i < N_ROUNDS; i++)
    best = least (best,
        run_ffmpeg ("-filter_threads %u -stream_loop %d -f rawvideo -pix_fmt "
                    "yuv444p -s 1920x1080 -i %s -vf %s -f null -",
            n_threads, N_LOOPS - 1, quoted_path, filter));
  return per_frame (best, N_LOOPS);
}

static Cost
time_ffmpeg (const char *quoted_path, guint n_threads)
{
  return less (
      time_ffmpeg_filter (quoted_path, "waveform=c=7:d=parade", n_threads),
      time_ffmpeg_filter (quoted_path, "null", n_threads));
}

static Cost
time_scope (const Waveform *waveform, const char *settings, guint n_threads,
    guint n_loops)
{
  g_autofree char *line =
      g_strdup_printf ("videodacscope %s n-threads=%u", settings, n_threads);
  GstHarness *harness = gst_harness_new_parse (line);
  Cost best = { G_MAXDOUBLE, G_MAXDOUBLE };

  gst_harness_set_src_caps (harness, gst_caps_ref (waveform->caps));
  timing_push (harness, waveform->frames[N_PICTURES - 1]);
  for (guint round = 0; round < N_ROUNDS; round++) {
    const Cost before = read_clocks (RUSAGE_SELF);

    for (guint i = 0; i < N_PICTURES * n_loops; i++) {
      if (timing_push (harness, waveform->frames[i % N_PICTURES]) == 0)
        g_error ("A frame gave no picture");
    }
    best = least (best, less (read_clocks (RUSAGE_SELF), before));
  }
  gst_harness_teardown (harness);
  return per_frame (best, n_loops);
}

static Waveform
convert (const char *path)
{
  g_autofree char *pictures = NULL;
  GstHarness *harness = gst_harness_new_parse ("videodac standard=1080p60");
  Waveform waveform;
  gsize size;

  if (!g_file_get_contents (path, &pictures, &size, NULL) ||
      size != N_PICTURES * PICTURE_BYTES)
    g_error ("FFmpeg wrote no %d pictures to %s", N_PICTURES, path);
  gst_harness_set_src_caps_str (harness, PICTURE_CAPS);
  for (guint i = 0; i < N_PICTURES; i++)
    waveform.frames[i] = gst_harness_push_and_pull (harness,
        gst_buffer_new_memdup (pictures + i * PICTURE_BYTES, PICTURE_BYTES));
  waveform.caps = gst_pad_get_current_caps (harness->sinkpad);
  gst_harness_teardown (harness);
  return waveform;
}

static void
compare (const char *name, const char *how, double ours, double theirs)
{
  g_print ("%-18s %-22s %6.2f ms %6.2f ms %6.2f  %s\n", name, how, ours * 1e3,
      theirs * 1e3, ours / theirs, ours < theirs ? "met" : "MISSED");
}

static void
time_other_settings (const Waveform *waveform, double theirs)
{
  for (guint i = 0; i < G_N_ELEMENTS (other_settings); i++) {
    const double ours = time_scope (waveform, other_settings[i], 1, 1).cpu;
    g_print ("  %-39s %6.2f ms %9s %6.2f\n", other_settings[i], ours * 1e3, "",
        ours / theirs);
  }
}

static void
time_clip (guint index, const char *path)
{
  g_autofree char *quoted_path = g_shell_quote (path);

  run_ffmpeg ("-f lavfi -i %s -frames:v %d -pix_fmt yuv444p -f rawvideo -y %s",
      clips[index].source, N_PICTURES, quoted_path);

  Waveform waveform = convert (path);
  const double theirs = time_ffmpeg (quoted_path, 1).cpu;
  compare (clips[index].name, "one thread, CPU time",
      time_scope (&waveform, "layout=parade", 1, N_LOOPS).cpu, theirs);
  compare (clips[index].name, "own threads, elapsed",
      time_scope (&waveform, "layout=parade", 0, N_LOOPS).wall,
      time_ffmpeg (quoted_path, 0).wall);
  if (index == G_N_ELEMENTS (clips) - 1)
    time_other_settings (&waveform, theirs);

  for (guint i = 0; i < N_PICTURES; i++)
    gst_buffer_unref (waveform.frames[i]);
  gst_caps_unref (waveform.caps);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  g_autofree char *ffmpeg = g_find_program_in_path ("ffmpeg");
  g_autoptr (GstElementFactory) scope =
      gst_element_factory_find ("videodacscope");
  if (!ffmpeg || !scope) {
    g_print ("Skipped: this needs ffmpeg, and the scope, which needs Cairo.\n");
    return SKIPPED;
  }

  g_autofree char *path = NULL;
  const int file = g_file_open_tmp ("videodac-XXXXXX.yuv", &path, NULL);
  if (file < 0)
    g_error ("Cannot make a file in %s", g_get_tmp_dir ());
  g_close (file, NULL);

  g_print ("%-41s %9s %9s %6s\n", "1080p, all lines in parade, a frame",
      "scope", "FFmpeg", "ratio");
  for (guint i = 0; i < G_N_ELEMENTS (clips); i++)
    time_clip (i, path);
  g_unlink (path);
  return 0;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The scope on moving 1080p pictures, in two parts. An argument, "live" or
 * "ffmpeg", runs only that one. "live vector,overview grainy" runs only those
 * modes, on the clips with that in their names.
 *
 * Live: all that a user's pipeline does from I420 through videodacsink to the
 * 1280x720 picture, in each mode, as fast as it goes. It uses the plugin as any
 * program would, so GST_PLUGIN_PATH can name another build to compare with.
 *
 * FFmpeg: its waveform filter gets the pictures as yuv444p. Its time is that of
 * the program with the filter, less that of the same run with the null filter.
 * videodacscope gets their 1080p60 waveform, and its time is all that the
 * element does: sync separation, measurement, drawing and the picture. */

#include "timing.h"

#include <glib/gstdio.h>
#include <gst/app/app.h>

#include <sys/resource.h>

#define PICTURE_CAPS(format)                                  \
  "video/x-raw, format=" format ", width=1920, height=1080, " \
  "framerate=60/1, colorimetry=bt709, pixel-aspect-ratio=1/1"
/* Far more than a cache holds. */
#define N_PICTURES 8
#define N_LOOPS 10
#define N_ROUNDS 3
#define N_LIVE_LOOPS 3
#define SKIPPED 77

static const struct
{
  const char *name, *source;
} clips[] = {
  { "colour bars", "smptehdbars=s=1920x1080" },
  { "test card", "testsrc2=s=1920x1080" },
  { "fractal zoom", "mandelbrot=s=1920x1080:maxiter=64" },
  { "test card, grainy", "testsrc2=s=1920x1080,noise=alls=30:allf=t" },
};

static const char *const modes[] = { "waveform", "vector", "lightning",
  "diamond", "spectrum", "picture", "overview" };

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
time_scope (const Waveform *waveform, guint n_threads)
{
  g_autofree char *line =
      g_strdup_printf ("videodacscope layout=parade n-threads=%u", n_threads);
  GstHarness *harness = gst_harness_new_parse (line);
  Cost best = { G_MAXDOUBLE, G_MAXDOUBLE };

  gst_harness_set_src_caps (harness, gst_caps_ref (waveform->caps));
  timing_push (harness, waveform->frames[N_PICTURES - 1]);
  for (guint round = 0; round < N_ROUNDS; round++) {
    const Cost before = read_clocks (RUSAGE_SELF);

    for (guint i = 0; i < N_PICTURES * N_LOOPS; i++) {
      if (timing_push (harness, waveform->frames[i % N_PICTURES]) == 0)
        g_error ("A frame gave no picture");
    }
    best = least (best, less (read_clocks (RUSAGE_SELF), before));
  }
  gst_harness_teardown (harness);
  return per_frame (best, N_LOOPS);
}

/* Leaves them in the file at @path too. */
static GPtrArray *
make_pictures (guint clip, const char *format, const char *path)
{
  g_autofree char *quoted_path = g_shell_quote (path);
  g_autofree char *bytes = NULL;
  GPtrArray *pictures =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
  gsize size = 0;

  run_ffmpeg ("-f lavfi -i %s -frames:v %d -pix_fmt %s -f rawvideo -y %s",
      clips[clip].source, N_PICTURES, format, quoted_path);
  if (!g_file_get_contents (path, &bytes, &size, NULL) || size == 0)
    g_error ("FFmpeg wrote no pictures to %s", path);
  size /= N_PICTURES;
  for (guint i = 0; i < N_PICTURES; i++)
    g_ptr_array_add (pictures, gst_buffer_new_memdup (bytes + i * size, size));
  return pictures;
}

static Waveform
convert (const GPtrArray *pictures)
{
  GstHarness *harness = gst_harness_new_parse ("videodac standard=1080p60");
  Waveform waveform;

  gst_harness_set_src_caps_str (harness, PICTURE_CAPS ("Y444"));
  for (guint i = 0; i < N_PICTURES; i++)
    waveform.frames[i] = gst_harness_push_and_pull (
        harness, gst_buffer_ref (pictures->pdata[i]));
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
compare_with_ffmpeg (guint clip, const char *path)
{
  g_autofree char *quoted_path = g_shell_quote (path);
  g_autoptr (GPtrArray) pictures = make_pictures (clip, "yuv444p", path);
  Waveform waveform = convert (pictures);

  compare (clips[clip].name, "one thread, CPU time",
      time_scope (&waveform, 1).cpu, time_ffmpeg (quoted_path, 1).cpu);
  compare (clips[clip].name, "own threads, elapsed",
      time_scope (&waveform, 0).wall, time_ffmpeg (quoted_path, 0).wall);
  for (guint i = 0; i < N_PICTURES; i++)
    gst_buffer_unref (waveform.frames[i]);
  gst_caps_unref (waveform.caps);
}

/* The best round after a first, which warms up. Both times are 0 in a build
 * that lacks the mode. */
static Cost
time_live (const GPtrArray *pictures, const char *mode)
{
  const guint n_frames = N_PICTURES * N_LIVE_LOOPS;
  g_autofree char *line = g_strdup_printf (
      "appsrc name=in format=time max-bytes=0 caps=\"%s\" ! videodacsink "
      "name=d standard=1080p60 sync=false scope-mode=%s d.scope ! "
      "video/x-raw, format=BGRx ! appsink name=out sync=false",
      PICTURE_CAPS ("I420"), mode);
  g_autoptr (GstElement) pipeline =
      gst_parse_launch_full (line, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  Cost best = { G_MAXDOUBLE, G_MAXDOUBLE };

  if (!pipeline)
    return (Cost){ 0 };

  g_autoptr (GstElement) in = gst_bin_get_by_name (GST_BIN (pipeline), "in");
  g_autoptr (GstElement) out = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (guint i = 0; i < (N_ROUNDS + 1) * n_frames; i++) {
    GstBuffer *picture = gst_buffer_copy (pictures->pdata[i % N_PICTURES]);

    GST_BUFFER_PTS (picture) = gst_util_uint64_scale (i, GST_SECOND, 60);
    gst_app_src_push_buffer (GST_APP_SRC (in), picture);
  }
  for (guint round = 0; round <= N_ROUNDS; round++) {
    const Cost before = read_clocks (RUSAGE_SELF);

    /* The last pictures have no DAC working beside them, and are not timed. */
    for (guint i = 0; i < (round ? n_frames : n_frames / 2); i++)
      gst_sample_unref (gst_app_sink_pull_sample (GST_APP_SINK (out)));
    if (round > 0)
      best = least (best, less (read_clocks (RUSAGE_SELF), before));
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return per_frame (best, N_LIVE_LOOPS);
}

static void
run_live (guint clip, const char *path, const char *wanted)
{
  g_autoptr (GPtrArray) pictures = make_pictures (clip, "yuv420p", path);

  for (guint i = 0; i < G_N_ELEMENTS (modes); i++) {
    const Cost cost = wanted && !strstr (wanted, modes[i])
        ? (Cost){ 0 }
        : time_live (pictures, modes[i]);

    if (cost.wall > 0)
      g_print ("%-18s %-12s %6.2f ms %6.2f ms %10.0f\n", clips[clip].name,
          modes[i], cost.cpu * 1e3, cost.wall * 1e3, 1 / cost.wall);
  }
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

  if (g_strcmp0 (argv[1], "ffmpeg") != 0) {
    g_print ("%-31s %9s %9s %10s\n", "videodacsink, 1080p60, a frame", "CPU",
        "elapsed", "a second");
    for (guint i = 0; i < G_N_ELEMENTS (clips); i++) {
      if (argc < 4 || strstr (clips[i].name, argv[3]))
        run_live (i, path, argc > 2 ? argv[2] : NULL);
    }
  }
  if (g_strcmp0 (argv[1], "live") != 0) {
    g_print ("%-41s %9s %9s %6s\n", "1080p, all lines in parade, a frame",
        "scope", "FFmpeg", "ratio");
    for (guint i = 0; i < G_N_ELEMENTS (clips); i++)
      compare_with_ffmpeg (i, path);
  }
  g_unlink (path);
  return 0;
}

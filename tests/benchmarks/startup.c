/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The processor time that a program takes to its first frame, with videodacsink
 * and with fakevideosink. Each run is a process of its own, as for a user. */

#include "timing.h"

#include <glib/gstdio.h>
#include <sys/resource.h>

#define ROUNDS 7

static const struct
{
  const char *name, *before_sink;
} lines[] = {
  { "playbin", "playbin video-sink=" },
  { "converters", "videotestsrc ! videoconvert ! videoscale ! videorate ! " },
};

static void
wait_in (GstElement *pipeline, GstState state, GstMessageType type)
{
  gst_element_set_state (pipeline, state);

  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
          GST_CLOCK_TIME_NONE, type | GST_MESSAGE_ERROR);
  if (GST_MESSAGE_TYPE (message) != type)
    g_error ("%s failed", GST_MESSAGE_SRC_NAME (message));
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

static void
make_clip (const char *path)
{
  g_autofree char *line = g_strdup_printf (
      "videotestsrc num-buffers=10 ! video/x-raw,format=I420,width=720,"
      "height=576,framerate=25/1 ! jpegenc ! qtmux ! filesink location=\"%s\"",
      path);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);

  wait_in (pipeline, GST_STATE_PLAYING, GST_MESSAGE_EOS);
}

static void
preroll (const char *line, const char *uri)
{
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);

  if (g_str_has_prefix (line, "playbin"))
    g_object_set (pipeline, "uri", uri, NULL);
  wait_in (pipeline, GST_STATE_PAUSED, GST_MESSAGE_ASYNC_DONE);
}

static double
children_seconds (void)
{
  struct rusage usage;

  getrusage (RUSAGE_CHILDREN, &usage);
  return (double) (GST_TIMEVAL_TO_TIME (usage.ru_utime) +
             GST_TIMEVAL_TO_TIME (usage.ru_stime)) /
      GST_SECOND;
}

static double
time_child (char *program, const char *before_sink, const char *sink, char *uri)
{
  g_autofree char *line = g_strconcat (before_sink, sink, NULL);
  char *argv[] = { program, line, uri, NULL };
  const double before = children_seconds ();
  int status;

  if (!g_spawn_sync (NULL, argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, NULL, NULL,
          &status, NULL) ||
      status != 0)
    g_error ("%s does not preroll", line);
  return children_seconds () - before;
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  if (argc == 3) {
    preroll (argv[1], argv[2]);
    return 0;
  }
  if (!gst_registry_check_feature_version (
          gst_registry_get (), "fakevideosink", 0, 0, 0)) {
    g_print ("Skipped: fakevideosink is in gst-plugins-bad.\n");
    return 77;
  }

  g_autofree char *path = NULL;
  g_close (g_file_open_tmp ("videodac-XXXXXX.mov", &path, NULL), NULL);
  g_autofree char *uri = gst_filename_to_uri (path, NULL);
  make_clip (path);

  g_print ("To the first frame, in processor time (playbin's target: 2x)\n");
  for (guint i = 0; i < G_N_ELEMENTS (lines); i++) {
    double ours[ROUNDS], theirs[ROUNDS];

    for (guint k = 0; k < ROUNDS; k++) {
      ours[k] = time_child (argv[0], lines[i].before_sink, "videodacsink", uri);
      theirs[k] =
          time_child (argv[0], lines[i].before_sink, "fakevideosink", uri);
    }
    const double a = timing_median_of (ours, ROUNDS);
    const double b = timing_median_of (theirs, ROUNDS);
    g_print ("%-10s  videodacsink %4.0f ms  fakevideosink %4.0f ms  %.2fx\n",
        lines[i].name, 1e3 * a, 1e3 * b, a / b);
  }
  g_unlink (path);
  return 0;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videodacfilesrc against the programs that users would otherwise run: vcd2fst
 * on a VCD and numpy.loadtxt on a CSV. Then its memory over a VCD of 1 GB. */

#include "timing.h"

#include <glib/gstdio.h>

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#define REPEATS 3
#define FRAME_CLOCKS (800 * 525)
#define CSV_ROWS 500000

static void
append_bus (GString *text, guint value, char code)
{
  g_string_append_c (text, 'b');
  for (int bit = (int) g_bit_storage (value) - 1; bit >= 0; bit--)
    g_string_append_c (text, (char) ('0' + (value >> bit & 1)));
  g_string_append_printf (text, " %c\n", code);
}

/* VGA as Icarus dumps it, with the counters and a busy picture. */
static void
write_vcd (FILE *file, guint64 bytes)
{
  g_autoptr (GString) text = g_string_new (
      "$timescale 1ps $end\n$scope module tb $end\n$var wire 1 ! clk $end\n"
      "$var wire 1 h hsync $end\n$var wire 1 v vsync $end\n"
      "$var wire 4 r r [3:0] $end\n$var wire 4 g g [3:0] $end\n"
      "$var wire 4 b b [3:0] $end\n$var reg 10 x x [9:0] $end\n"
      "$upscope $end\n$enddefinitions $end\n");
  guint last[5] = { 99, 99, 99, 99, 99 };

  for (guint64 clock = 0, written = 0; written < bytes; clock++) {
    const guint x = clock % 800, y = clock % FRAME_CLOCKS / 800;
    const guint lit = x < 640 && y < 480 ? 15 : 0;
    const guint now[] = { x < 656 || x >= 752, y / 2 != 245, x & lit,
      (x + y) / 4 & lit, y & lit };

    g_string_append_printf (text, "#%" G_GUINT64_FORMAT "\n", clock * 39722);
    for (guint i = 0; i < G_N_ELEMENTS (now); i++) {
      if (now[i] != last[i] && i < 2)
        g_string_append_printf (text, "%u%c\n", now[i], "hv"[i]);
      else if (now[i] != last[i])
        append_bus (text, now[i], "rgb"[i - 2]);
      last[i] = now[i];
    }
    append_bus (text, x, 'x');
    g_string_append_printf (
        text, "1!\n#%" G_GUINT64_FORMAT "\n0!\n", clock * 39722 + 19861);
    written += fwrite (text->str, 1, text->len, file);
    g_string_truncate (text, 0);
  }
}

static void
write_csv (FILE *file, guint channels)
{
  fputs (channels == 1 ? "TIME,CH1\n" : "TIME,G,B,R\n", file);
  for (guint i = 0; i < CSV_ROWS; i++) {
    fprintf (file, "%.8e", i * 4e-9 - 1e-3);
    for (guint c = 0; c < channels; c++)
      fprintf (file, ",%.4e", 0.4 * sin (i * 0.37 * (c + 1)) + 0.2);
    fputc ('\n', file);
  }
}

static GstElement *
start (const char *path)
{
  g_autofree char *line =
      g_strdup_printf ("videodacfilesrc location=\"%s\" ! fakesink", path);
  GstElement *pipeline = gst_parse_launch (line, NULL);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  return pipeline;
}

/* Takes @pipeline. */
static void
finish (GstElement *pipeline)
{
  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
          GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  g_assert (GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

static void
read_file (gpointer path)
{
  finish (start (path));
}

/* What @argv prints, or NULL if it fails. */
static char *
run (const char *const *argv)
{
  g_autofree char *output = NULL;
  int status;

  return g_spawn_sync (NULL, (char **) argv, NULL,
             G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL,
             &output, NULL, &status, NULL) &&
          status == 0
      ? g_steal_pointer (&output)
      : NULL;
}

/* Each is the median in seconds, or 0 without the program. */
static double
time_vcd2fst (const char *path)
{
  g_autofree char *fst = g_strconcat (path, ".fst", NULL);
  double seconds[REPEATS];

  for (guint i = 0; i < REPEATS; i++) {
    const gint64 before = g_get_monotonic_time ();
    g_autofree char *output =
        run ((const char *[]){ "vcd2fst", path, fst, NULL });

    seconds[i] = output ? (double) (g_get_monotonic_time () - before) / 1e6 : 0;
  }
  g_remove (fst);
  return timing_median_of (seconds, REPEATS);
}

/* Python's own start is left out. */
static double
time_loadtxt (const char *path)
{
  static const char script[] =
      "import numpy, sys, timeit\n"
      "load = lambda: numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)\n"
      "print(sorted(timeit.repeat(load, number=1, repeat=3))[1])";
  g_autofree char *output =
      run ((const char *[]){ "python3", "-c", script, path, NULL });

  if (!output)
    output =
        run ((const char *[]){ "/usr/bin/python3", "-c", script, path, NULL });
  return output ? g_ascii_strtod (output, NULL) : 0;
}

static void
report (const char *what, char *path, const char *rival, double theirs)
{
  const double ours = timing_median (read_file, path, REPEATS);
  GStatBuf status;

  g_stat (path, &status);
  g_print ("%-16s %4.0f MB %5.0f MB/s  ", what, (double) status.st_size / 1e6,
      (double) status.st_size / 1e6 / ours);
  if (theirs > 0)
    g_print ("%.1f times as fast as %s\n", theirs / ours, rival);
  else
    g_print ("%s is not installed\n", rival);
}

/* Through a pipe, so that no disk has to hold it. */
static void
report_memory (guint64 bytes)
{
  int fds[2];

  if (pipe (fds) != 0)
    return;

  g_autofree char *path = g_strdup_printf ("/dev/fd/%d", fds[0]);
  GstElement *pipeline = start (path);
  FILE *file = fdopen (fds[1], "w");

  write_vcd (file, bytes);
  g_print ("At the end of a VCD of %4.0f MB, the process holds %.1f MB\n",
      (double) bytes / 1e6, (double) timing_resident_bytes () / 1e6);
  fclose (file);
  finish (pipeline);
  close (fds[0]);
}

int
main (int argc, char **argv)
{
  g_autofree char *path = NULL;

  gst_init (&argc, &argv);
  if (argc < 2 || g_str_equal (argv[1], "memory")) {
    report_memory (100000000);
    report_memory (1000000000);
  }
  if (argc > 1 && !g_str_equal (argv[1], "speed"))
    return 0;

  close (g_file_open_tmp ("videodac-XXXXXX", &path, NULL));
  FILE *file = fopen (path, "w");
  write_vcd (file, 40000000);
  fclose (file);
  report ("VCD", path, "vcd2fst", time_vcd2fst (path));

  for (guint channels = 1; channels <= 3; channels += 2) {
    file = fopen (path, "w");
    write_csv (file, channels);
    fclose (file);
    report (channels == 1 ? "CSV, 1 channel" : "CSV, 3 channels", path,
        "numpy.loadtxt", time_loadtxt (path));
  }
  g_remove (path);
  return 0;
}

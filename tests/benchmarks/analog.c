/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The cost of the analog stage and of videodacchip, in fills of the output. */

#include "timing.h"

#include <math.h>

#define REPEATS 21
#define FRAME_HZ 60
#define PICTURE "video/x-raw,format=I420,width=%u,height=%u,framerate=%u/1"

/* model=typical on 1080p60 may take this long. */
#define TARGET_FILLS 12

typedef struct
{
  double seconds, fills;
  gsize n_samples;
} Result;

static Result
time_element (const char *line, const char *caps, GstBuffer *input)
{
  GstHarness *harness = gst_harness_new_parse (line);

  gst_harness_set_src_caps_str (harness, caps);

  const gsize size = timing_push (harness, input);
  const double seconds = timing_harness (harness, input, REPEATS);
  gst_harness_teardown (harness);
  return (Result){ .seconds = seconds,
    .fills = seconds / timing_fill (size, FALSE),
    .n_samples = size / (3 * sizeof (float)) };
}

static Result
report (const char *line, const char *caps, GstBuffer *input)
{
  const Result result = time_element (line, caps, input);

  g_print ("%-82s %8.2f %8.1f %8.2fx %10.2f\n", line, result.seconds * 1e3,
      result.fills, 1 / (FRAME_HZ * result.seconds),
      result.seconds * 1e9 / result.n_samples);
  return result;
}

static void
print_heading (const char *title)
{
  g_print ("\n%-82s %8s %8s %9s %10s\n", title, "ms", "fills", "real time",
      "ns/sample");
}

static void
compare_effects (const char *caps, GstBuffer *picture)
{
  print_heading ("1080p60");

  const Result typical = report ("videodac model=typical", caps, picture);
  report ("videodac model=typical n-threads=1", caps, picture);
  report ("videodac model=typical ripple-amplitude=0.1", caps, picture);
  report ("videodac model=typical lowpass=60e6", caps, picture);
  g_print ("model=typical: %.1f fills; the target is %d or less: %s\n",
      typical.fills, TARGET_FILLS,
      typical.fills <= TARGET_FILLS ? "met" : "MISSED");
}

static void
time_boards (const char *caps, GstBuffer *picture)
{
  static const char *const boards[] = { "cable-length=30",
    "cable-length=30 model=typical", "cable-length=30 r-source=150 r-end=1e6",
    "cable-length=2 cable=vga r-end=1e6 ladder=\"510 1k 2k 4k\"" };
  double slowest = 0;

  print_heading ("1080p60 through a cable and a capacitor");
  for (guint i = 0; i < G_N_ELEMENTS (boards); i++) {
    g_autofree char *line =
        g_strconcat ("videodac coupling=220e-6 ", boards[i], NULL);

    slowest = fmax (slowest, report (line, caps, picture).seconds);
  }
  g_print (
      "The slowest board: %.2f times real time; the target is 1 or more: %s\n",
      1 / (FRAME_HZ * slowest), FRAME_HZ * slowest <= 1 ? "met" : "MISSED");
}

static void
time_chip (const char *caps, GstBuffer *picture)
{
  const char *pins_caps = "application/x-videodac-pins,rate=148500000";
  GstHarness *harness = gst_harness_new ("videodac");

  gst_harness_set_caps_str (harness, caps, pins_caps);

  g_autoptr (GstBuffer) pins =
      gst_harness_push_and_pull (harness, gst_buffer_ref (picture));
  print_heading ("The pins of 1080p60");
  report ("videodacchip", pins_caps, pins);
  report ("videodacchip model=typical", pins_caps, pins);
  gst_harness_teardown (harness);
}

static void
compare_oversampling (const char *variant)
{
  g_autofree char *caps = g_strdup_printf (PICTURE, 1280, 720, FRAME_HZ);
  g_autoptr (GstBuffer) picture = timing_make_picture ("pattern=snow", caps);
  double first = 0, most = 0;

  print_heading ("720p60");
  for (guint oversample = 1; oversample <= 16; oversample *= 2) {
    g_autofree char *line = g_strdup_printf (
        "videodac variant=%s model=typical oversample=%u", variant, oversample);
    const Result result = report (line, caps, picture);
    const double each = result.seconds / result.n_samples;

    if (oversample == 1)
      first = each;
    else
      most = MAX (most, each);
  }
  g_print ("An oversampled sample takes up to %.2f of a plain one's time; the "
           "target is 1 or less: %s\n",
      most / first, most <= first ? "met" : "MISSED");
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  g_autofree char *caps = g_strdup_printf (PICTURE, 1920, 1080, FRAME_HZ);
  g_autoptr (GstBuffer) picture = timing_make_picture ("pattern=snow", caps);

  compare_effects (caps, picture);
  time_boards (caps, picture);
  time_chip (caps, picture);
  compare_oversampling ("ths8135");
  compare_oversampling ("ths8133b");
  return 0;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videodac's time per frame, against one memset of its output and against real
 * time. Arguments, if any, name the only formats to time. */

#include "timing.h"

#include <gst/video/video.h>

#define ROUNDS 5
#define REPEATS 15

typedef struct
{
  const char *standard;
  const char *size; /* with the rate, as caps */
  double frames_per_second;
} Raster;

static const Raster p1080 = { "1080p60",
  "width=1920,height=1080,framerate=60/1", 60 };
static const Raster i1080 = { "1080i60",
  "width=1920,height=1080,framerate=30/1,interlace-mode=interleaved", 30 };
static const Raster uxga = { "vesa-1600x1200-85",
  "width=1600,height=1200,framerate=85/1", 85 };

typedef struct
{
  const char *format;
  double one_thread, default_threads; /* targets, in memsets */
} Target;

static const Target common_formats[] = {
  { "I420", 2.0, 1.5 },
  { "NV12", 2.0, 1.5 },
  { "UYVY", 2.0, 1.5 },
  { "BGRx", 2.0, 1.5 },
  { "I422_10LE", 2.5, 2.0 },
  { "v210", 2.5, 2.0 },
};
static const Target other_formats = { NULL, 6, 4 };

typedef struct
{
  double memsets, memset_ms, real_time;
} Speed;

static Speed
measure (const Raster *raster, const char *variant, const char *format,
    guint n_threads, guint rounds)
{
  g_autofree char *caps =
      g_strdup_printf ("video/x-raw,format=%s,%s", format, raster->size);
  g_autofree char *line =
      g_strdup_printf ("videodac variant=%s standard=%s n-threads=%u", variant,
          raster->standard, n_threads);
  g_autoptr (GstBuffer) picture = timing_make_picture ("pattern=smpte", caps);
  GstHarness *harness = gst_harness_new_parse (line);
  double frames[ROUNDS], units[ROUNDS], ratios[ROUNDS];

  gst_harness_set_src_caps_str (harness, caps);
  const gsize size = timing_push (harness, picture);
  for (guint i = 0; i < rounds; i++) {
    frames[i] = timing_harness (harness, picture, REPEATS);
    units[i] = timing_memset (size);
    ratios[i] = frames[i] / units[i];
  }
  gst_harness_teardown (harness);
  return (Speed){ .memsets = timing_median_of (ratios, rounds),
    .memset_ms = 1000 * timing_median_of (units, rounds),
    .real_time =
        1 / raster->frames_per_second / timing_median_of (frames, rounds) };
}

static void
print_speed (Speed speed, double target)
{
  g_print (" %5.2f of %.2f ms (%4.1fx) %-6s", speed.memsets, speed.memset_ms,
      speed.real_time, speed.memsets > target ? "MISSED" : "");
}

static void
print_row (const Raster *raster, const char *variant, const char *format,
    const Target *target, guint rounds)
{
  static const char *const narrower[] = { "avx2", "orc" };

  g_print ("%-18s", format);
  print_speed (
      measure (raster, variant, format, 1, rounds), target->one_thread);
  print_speed (
      measure (raster, variant, format, 0, rounds), target->default_threads);
  for (guint i = 0; rounds > 1 && i < G_N_ELEMENTS (narrower); i++) {
    g_setenv ("GST_VIDEODAC_KERNELS", narrower[i], TRUE);
    print_speed (measure (raster, variant, format, 1, 1), G_MAXDOUBLE);
    g_unsetenv ("GST_VIDEODAC_KERNELS");
  }
  g_print ("\n");
}

static void
print_head (const char *title)
{
  g_print (
      "\n%s, in memsets (and times real time)\n%-18s %-31s %-31s %-31s %s\n",
      title, "input", "one thread", "default threads", "one, AVX2 at most",
      "one, ORC alone");
}

static void
print_common (const char *title, const Raster *raster, const char *variant)
{
  print_head (title);
  for (guint i = 0; i < G_N_ELEMENTS (common_formats); i++)
    print_row (
        raster, variant, common_formats[i].format, &common_formats[i], ROUNDS);
}

static const Target *
target_of (const char *format)
{
  for (guint i = 0; i < G_N_ELEMENTS (common_formats); i++) {
    if (g_str_equal (format, common_formats[i].format))
      return &common_formats[i];
  }
  return &other_formats;
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  for (int i = 1; i < argc; i++)
    print_row (&p1080, "ths8135", argv[i], target_of (argv[i]), ROUNDS);
  if (argc > 1)
    return 0;

  print_common ("THS8135, 1080p60", &p1080, "ths8135");
  print_common ("THS8133, 1080i60, codes rescaled", &i1080, "ths8133");

  print_head ("THS8135, 1600x1200 at 85 Hz (target: 4x)");
  print_row (&uxga, "ths8135", "BGRx", &other_formats, ROUNDS);
  print_row (&uxga, "ths8135", "I420", &other_formats, ROUNDS);

  print_head ("THS8135, 1080p60, every other format");
  guint n_formats;
  const GstVideoFormat *formats = gst_video_formats_raw (&n_formats);
  for (guint i = 0; i < n_formats; i++) {
    const char *format = gst_video_format_to_string (formats[i]);
    if (target_of (format) == &other_formats)
      print_row (&p1080, "ths8135", format, &other_formats, 1);
  }
  return 0;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videodac's time per frame, against one fill of its output and against real
 * time. Arguments, if any, name the only formats to time. */

#include "timing.h"

#include <gst/video/video.h>

#define ROUNDS 5
#define REPEATS 15

typedef struct
{
  const char *properties;
  const char *size; /* with the rate, as caps */
  double frames_per_second;
} Raster;

static const Raster p1080 = { "variant=ths8135 standard=1080p60",
  "width=1920,height=1080,framerate=60/1", 60 };
static const Raster i1080 = { "variant=ths8133 standard=1080i60",
  "width=1920,height=1080,framerate=30/1,interlace-mode=interleaved", 30 };
static const Raster uxga = { "variant=ths8135 standard=vesa-1600x1200-85",
  "width=1600,height=1200,framerate=85/1", 85 };

static const char *const common_formats[] = { "I420", "NV12", "UYVY", "BGRx",
  "I422_10LE", "v210", NULL };

/* The columns. The last two are compared. */
static const char *const ways[] = { "n-threads=0", "n-threads=1",
  "n-threads=1 kernels=avx2", "n-threads=1 kernels=orc" };
#define N_WAYS G_N_ELEMENTS (ways)

/* Each round times every way, so that a change in the machine meets all. */
static void
print_row (const Raster *raster, const char *format, guint rounds)
{
  g_autofree char *caps =
      g_strdup_printf ("video/x-raw,format=%s,%s", format, raster->size);
  g_autoptr (GstBuffer) picture = timing_make_picture ("pattern=smpte", caps);
  double times[N_WAYS][ROUNDS], fills[N_WAYS][ROUNDS], units[ROUNDS],
      orc[ROUNDS];
  GstHarness *harnesses[N_WAYS];
  gsize size = 0;

  for (guint w = 0; w < N_WAYS; w++) {
    g_autofree char *line =
        g_strdup_printf ("videodac %s %s", raster->properties, ways[w]);

    harnesses[w] = gst_harness_new_parse (line);
    gst_harness_set_src_caps_str (harnesses[w], caps);
    size = timing_push (harnesses[w], picture);
  }
  for (guint i = 0; i < rounds; i++) {
    units[i] = timing_fill (size, TRUE);
    for (guint w = 0; w < N_WAYS; w++) {
      times[w][i] = timing_harness (harnesses[w], picture, REPEATS);
      fills[w][i] = times[w][i] / units[i];
    }
    orc[i] = times[N_WAYS - 1][i] / times[N_WAYS - 2][i];
  }

  g_print ("%-16s %5.2f ms", format, 1000 * timing_median_of (units, rounds));
  for (guint w = 0; w < N_WAYS; w++) {
    g_print ("  %5.2f (%4.1fx)", timing_median_of (fills[w], rounds),
        1 / raster->frames_per_second / timing_median_of (times[w], rounds));
    gst_harness_teardown (harnesses[w]);
  }
  g_print ("  %5.2f\n", timing_median_of (orc, rounds));
}

static void
print_table (const Raster *raster, const char *const *formats, guint rounds)
{
  g_print ("\n%s, in fills (and times real time)\n"
           "input              a fill  all threads    one thread     one, AVX2"
           "      one, ORC       ORC / AVX2\n",
      raster->properties);
  for (; *formats; formats++)
    print_row (raster, *formats, rounds);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  print_table (&p1080,
      argc > 1 ? (const char *const *) argv + 1 : common_formats, ROUNDS);
  if (argc > 1)
    return 0;
  print_table (&i1080, common_formats, ROUNDS);
  print_table (&uxga, (const char *[]){ "I420", "BGRx", NULL }, ROUNDS);

  g_autoptr (GPtrArray) others = g_ptr_array_new ();
  guint n_formats;
  const GstVideoFormat *formats = gst_video_formats_raw (&n_formats);
  for (guint i = 0; i < n_formats; i++) {
    const char *format = gst_video_format_to_string (formats[i]);
    if (!g_strv_contains (common_formats, format))
      g_ptr_array_add (others, (gpointer) format);
  }
  g_ptr_array_add (others, NULL);
  print_table (&p1080, (const char *const *) others->pdata, 1);
  return 0;
}

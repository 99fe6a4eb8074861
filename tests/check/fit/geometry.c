/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Direction, the screen's shape, whole multiples, and fields that are kept. */

#include "../sink/bench.h"

#define PLATE                                                              \
  "videotestsrc num-buffers=1 pattern=zone-plate kx=9 ky=3 kxy=40 kx2=12 " \
  "xoffset=7 ! video/x-raw,framerate=25/1,"

static void
expect_same (const TestRun *a, const TestRun *b)
{
  gsize a_size, b_size;
  g_autofree guint8 *a_data = test_run_join (a, &a_size);
  g_autofree guint8 *b_data = test_run_join (b, &b_size);

  assert_equals_uint64 (a_size, b_size);
  fail_unless (a_size > 0 && memcmp (a_data, b_data, a_size) == 0);
}

GST_START_TEST (direction_agrees_with_videoflip)
{
  static const char *const videos[] = {
    PLATE "format=I420,width=48,height=64",
    PLATE "format=Y444,width=90,height=50,pixel-aspect-ratio=4/3",
    "videotestsrc num-buffers=1 ! video/x-raw,framerate=25/1,format=I420,"
    "width=100,height=60",
  };

  for (guint i = 0; i < G_N_ELEMENTS (videos); i++) {
    g_autoptr (TestRun) ours = test_run (
        "%s ! " DAC TINY (0.1) " video-direction=%d" TO_TEST, videos[i], __i__);
    g_autoptr (TestRun) theirs =
        test_run ("%s ! videoflip video-direction=%d ! " DAC TINY (0.1) TO_TEST,
            videos[i], __i__);

    expect_same (ours, theirs);
  }
}
GST_END_TEST;

/* The raster is that of the turned picture from the start, as wavenc needs. */
GST_START_TEST (tag_is_followed_only_on_request)
{
  static const char *const turns[][3] = {
    { "rotate-90", "auto", "90r" },
    { "flip-rotate-0", "auto", "horiz" },
    { "rotate-90", "identity", "identity" },
    { "rotate-90", "180", "180" },
  };
  static const char line[] = PLATE
      "format=I420,width=480,height=640 ! taginject tags=image-orientation=%s "
      "! %s video-direction=%s %s ! wavenc ! " TEST_SINK;
  g_autoptr (TestRun) ours =
      test_run (line, turns[__i__][0], "videodacsink", turns[__i__][1], "");
  g_autoptr (TestRun) theirs = test_run (
      line, turns[__i__][0], "videoflip", turns[__i__][2], "! videodacsink");

  assert_equals_string (
      bench_info (ours, "standard"), bench_info (theirs, "standard"));
  expect_same (ours, theirs);
}
GST_END_TEST;

typedef struct
{
  GstBuffer *frame;
  int samples, lines;
} Screen;

static Screen
screen_of (const TestRun *run)
{
  Screen screen = { .frame = test_run_buffer (run, 0) };

  gst_structure_get (test_run_message (run, "videodac"), "pixels-per-line",
      G_TYPE_INT, &screen.samples, "lines", G_TYPE_INT, &screen.lines, NULL);
  return screen;
}

#define SIZE(w, h) "width=" #w ",height=" #h
#define SHAPE(w, h, n, d) SIZE (w, h) ",pixel-aspect-ratio=" #n "/" #d
#define MODE(numbers) "modeline=\"" numbers "\""

/* The samples and lines that white video lights. */
static const struct
{
  const char *video, *properties;
  int columns, lines;
} areas[] = {
  /* Tubes of 4:3. */
  { SIZE (40, 30), MODE ("50.35 1280 1312 1504 1600 480 490 492 525"), 1280,
      480 },
  { SIZE (40, 30), MODE ("25.175 640 656 752 800 240 245 247 262 DoubleScan"),
      640, 480 },
  { SIZE (40, 30), MODE ("25.175 640 656 752 800 350 387 389 449"), 640, 350 },
  { SIZE (40, 30), MODE ("28.322 720 738 846 900 400 412 414 449"), 720, 400 },
  { SIZE (40, 30), MODE ("14.318 640 720 784 912 200 224 227 262"), 640, 200 },
  /* Monitors. */
  { SIZE (40, 30), MODE ("40 800 832 912 1024 500 503 509 520"), 666, 500 },
  { SIZE (40, 30), MODE ("85.5 1360 1424 1536 1792 768 771 777 795"), 1024,
      768 },
  { SIZE (40, 30), MODE ("181.25 2560 2608 2640 2720 1080 1083 1093 1111"),
      1440, 1080 },
  /* DVDs: as they are, letterboxed, and left alone where the shape is right. */
  { SHAPE (720, 576, 64, 45), "standard=576p", 720, 576 },
  { SHAPE (720, 576, 16, 11), "standard=576p screen-aspect=4/3", 720, 432 },
  { SHAPE (720, 480, 40, 33), "standard=480p screen-aspect=4/3", 720, 360 },
  { SHAPE (720, 576, 16, 11) ",interlace-mode=interleaved", "screen-aspect=4/3",
      720, 432 },
  { SHAPE (720, 480, 8, 9), "standard=480p screen-aspect=4/3", 720, 480 },
  { SHAPE (720, 576, 12, 11), "standard=576p screen-aspect=16/9", 540, 576 },
  { SIZE (160, 90), "standard=576p screen-aspect=16/9", 704, 576 },
  { SIZE (160, 90), "standard=vesa-640x480-60 screen-aspect=16/9", 640, 480 },
  /* Whole multiples. */
  { SIZE (256, 224), "scaling=integer", 512, 448 },
  { SIZE (256, 224), "scaling=integer standard=720p60", 768, 672 },
  { SHAPE (256, 224, 8, 7), "scaling=integer standard=1080p60", 1280, 896 },
  { SIZE (320, 240), "scaling=integer standard=240p", 640, 240 },
  { SIZE (360, 240), "scaling=integer standard=480p", 720, 480 },
  { SIZE (256, 192),
      "scaling=integer " MODE ("50.35 1280 1312 1504 1600 480 490 492 525"),
      1024, 384 },
};

GST_START_TEST (picture_suits_the_screen)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 pattern=white ! video/x-raw,format=GRAY8,"
      "framerate=%s,%s ! " DAC "%s" TO_TEST,
      strstr (areas[__i__].video, "interlace") ? "25/1" : "0/1",
      areas[__i__].video, areas[__i__].properties);
  const Screen s = screen_of (run);
  int columns = 0, lines = 0;

  for (int x = 0; x < s.samples; x++)
    columns += bench_level (s.frame, s.samples, s.lines * 2 / 7, x) > 200;
  for (int y = 1; y <= s.lines; y++)
    lines += bench_level (s.frame, s.samples, y, s.samples * 6 / 11) > 200;
  assert_equals_int (columns, areas[__i__].columns);
  assert_equals_int (lines, areas[__i__].lines);
  assert_equals_int (run->warnings->len, 0);
}
GST_END_TEST;

/* Random luma and chroma of 4:2:0, on 64x48. */
GST_START_TEST (integer_scaling_blends_no_pixel)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const int width = 8 * g_rand_int_range (rand, 1, 5);
  const int height = 2 * g_rand_int_range (rand, 2, 13), luma = width * height;
  const int times = MIN (64 / width, 48 / height);
  g_autofree char *caps = g_strdup_printf (
      "video/x-raw,format=I420,width=%d,height=%d,framerate=25/1", width,
      height);
  guint8 codes[64 * 48] = { 0 };

  for (int i = 0; i < luma * 3 / 2; i++)
    codes[i] = g_rand_int_range (rand, 16, 236);
  g_autoptr (TestRun) run = test_run_fed (caps,
      (GstBuffer *[]){ gst_buffer_new_memdup (codes, luma * 3 / 2), NULL },
      FED TINY (0.1) " scaling=integer" TO_TEST);

  for (int i = 0; i < 64 * 48; i++) {
    const int x = i % 64 - (64 - width * times) / 2;
    const int y = i / 64 - (48 - height * times) / 2;
    const gboolean inside =
        x >= 0 && x < width * times && y >= 0 && y < height * times;
    const int expected[] = {
      inside ? codes[y / times * width + x / times] - 16 : 0,
      inside ? codes[luma + y / times / 2 * width / 2 + x / times / 2] - 128 : 0
    };

    for (guint c = 0; c < 2; c++)
      assert_near (bench_volts (test_run_buffer (run, 0), TINY_SAMPLES,
                       3 + i / 64, 14 + i % 64, c),
          0.7 * expected[c] / (c ? 224 : 219), 1e-3);
  }
}
GST_END_TEST;

GST_START_TEST (integer_scaling_of_a_larger_picture_warns)
{
  g_autoptr (TestRun) run = test_run (
      PLATE SIZE (80, 60) " ! " DAC TINY (0.1) " scaling=integer" TO_TEST);

  assert_equals_int (run->warnings->len, 1);
  fail_unless (strstr (run->warnings->pdata[0], "larger than the raster"));
}
GST_END_TEST;

/* Rows that differ at random, and are even along their length. */
static TestRun *
run_rows (int width, const char *scan)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  const gboolean alternate = g_str_has_prefix (scan, "alternate");
  const int rows = alternate ? 240 : 480;
  g_autofree char *caps = g_strdup_printf (
      "video/x-raw%s,format=I420,width=%d,height=480,pixel-aspect-ratio=%d/%d,"
      "interlace-mode=%s",
      alternate ? "(format:Interlaced)" : "", width, 640, width, scan);
  GstBuffer *buffers[3] = { NULL };

  for (int i = 0; i <= alternate; i++) {
    buffers[i] = gst_buffer_new_allocate (NULL, width * rows * 3 / 2, NULL);
    for (int y = 0; y < 2 * rows; y++)
      gst_buffer_memset (buffers[i],
          y < rows ? y * width : (y + rows) * width / 2,
          g_rand_int_range (rand, 16, 236), y < rows ? width : width / 2);
    GST_BUFFER_FLAG_SET (buffers[i],
        !alternate ? GST_VIDEO_BUFFER_FLAG_INTERLACED
            : i    ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD
                   : GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
  }
  return test_run_fed (caps, buffers, FED TO_TEST);
}

GST_START_TEST (fields_of_another_width_are_untouched)
{
  static const char *const scans[] = {
    "interleaved,field-order=top-field-first,framerate=30000/1001",
    "interleaved,field-order=bottom-field-first,framerate=30000/1001",
    "interleaved,framerate=60000/1001", "mixed,framerate=2997/100",
    "alternate,framerate=30000/1001"
  };
  g_autoptr (TestRun) narrow = run_rows (352, scans[__i__]);
  g_autoptr (TestRun) own = run_rows (704, scans[__i__]);

  assert_equals_string (bench_info (narrow, "standard"), "480i");
  expect_same (narrow, own);
}
GST_END_TEST;

static Suite *
fit_geometry_suite (void)
{
  Suite *suite = suite_create ("fit-geometry");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, direction_agrees_with_videoflip, 0, 8);
  tcase_add_loop_test (tcase, tag_is_followed_only_on_request, 0, 4);
  add_row_test (tcase, picture_suits_the_screen, areas);
  tcase_add_loop_test (tcase, integer_scaling_blends_no_pixel, 0, 8);
  tcase_add_test (tcase, integer_scaling_of_a_larger_picture_warns);
  tcase_add_loop_test (tcase, fields_of_another_width_are_untouched, 0, 5);
  return suite;
}

GST_CHECK_MAIN (fit_geometry);

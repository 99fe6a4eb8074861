/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a fitted picture looks like in the waveform. */

#include "bench.h"

#define TFF GST_VIDEO_BUFFER_FLAG_TFF
#define INTERLACED GST_VIDEO_BUFFER_FLAG_INTERLACED
#define TOP GST_VIDEO_BUFFER_FLAG_TOP_FIELD
#define BOTTOM GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD

/* Pixel @x of row @y of a TINY frame. */
static double
tiny_volts (GstBuffer *frame, guint x, guint y, guint channel)
{
  return bench_volts (frame, TINY_SAMPLES, 3 + y, 14 + x, channel);
}

static TestRun *
run_tiny (const char *caps, GstBuffer *buffer, const char *properties)
{
  return test_run_fed (caps, (GstBuffer *[]){ buffer, NULL },
      FED TINY (0.1) " %s" TO_TEST, properties);
}

/* White in @area and black around it, with no chroma anywhere. */
static void
expect_white_area (const TestRun *run, GstVideoRectangle area, const char *what)
{
  GstBuffer *frame = test_run_buffer (run, 0);
  const gboolean gbr = g_str_equal (bench_info (run, "input-mode"), "gbr-444");

  for (int i = 0; i < 64 * 48 * 3; i++) {
    const int channel = i % 3, x = i / 3 % 64, y = i / 3 / 64;
    const gboolean white = (gbr || channel == 0) && x >= area.x &&
        x < area.x + area.w && y >= area.y && y < area.y + area.h;
    const double volts = tiny_volts (frame, x, y, channel);

    if (fabs (volts - (white ? 0.7 : 0)) > (white ? 0.0015 : 1e-6))
      fail ("%s: %g V on channel %d at %d,%d", what, volts, channel, x, y);
  }
}

static gboolean
can_be_painted (const GstVideoFormatInfo *format)
{
  return !GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format) &&
      format->pack_lines == 1 && format->pack_func;
}

/* A square picture in a 4:3 raster. */
GST_START_TEST (borders_are_black_in_every_format)
{
  const gboolean limited = __i__ % 2, interlaced = __i__ / 2;
  guint n_formats;
  const GstVideoFormat *formats = gst_video_formats_raw (&n_formats);

  for (guint i = 0; i < n_formats; i++) {
    const GstVideoFormatInfo *format = gst_video_format_get_info (formats[i]);
    const gboolean rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (format);

    /* Limited range has no exact white in five bits. */
    if (!can_be_painted (format) || (limited && format->depth[0] < 8))
      continue;
    g_autofree char *caps = g_strdup_printf (
        "video/x-raw,format=%s,width=96,height=96,framerate=25/1,"
        "colorimetry=%d:%d:0:0,interlace-mode=%s",
        format->name, limited ? 2 : 1, rgb ? 1 : 4,
        interlaced ? "interleaved" : "progressive");
    g_autoptr (TestRun) run =
        run_tiny (caps, bench_grey (caps, 255), "input-mode=ypbpr-444");
    expect_white_area (run, (GstVideoRectangle){ 8, 0, 48, 48 }, caps);
  }
}
GST_END_TEST;

/* White is 235 in YUV and 255 in RGB, scaled or not. */
GST_START_TEST (an_open_range_is_the_usual_one)
{
  const gboolean rgb = __i__ % 2, scaled = __i__ / 2;
  g_autofree char *video = g_strdup_printf (
      "video/x-raw,format=%s,width=%d,height=%d,framerate=25/1,colorimetry=",
      rgb ? "BGRx" : "I420", scaled ? 96 : 64, scaled ? 96 : 48);
  g_autofree char *stated = g_strconcat (video, rgb ? "sRGB" : "bt601", NULL);
  g_autofree char *open =
      g_strconcat (video, rgb ? "0:1:0:0" : "0:4:0:0", NULL);
  g_autoptr (TestRun) run = run_tiny (open, bench_grey (stated, 255), "");

  expect_white_area (
      run, (GstVideoRectangle){ 8 * scaled, 0, scaled ? 48 : 64, 48 }, open);
}
GST_END_TEST;

static const struct
{
  const char *size;
  GstVideoRectangle area;
} aspects[] = {
  { "width=160,height=90", { 0, 6, 64, 36 } },
  { "width=120,height=90,pixel-aspect-ratio=4/3", { 0, 6, 64, 36 } },
  { "width=33,height=99", { 24, 0, 16, 48 } },
  { "width=1,height=1", { 8, 0, 48, 48 } },
  { "width=1,height=1,interlace-mode=interleaved", { 8, 0, 48, 48 } },
  { "width=67,height=50", { 0, 0, 64, 48 } },
  { "width=4000,height=3000", { 0, 0, 64, 48 } },
  { "width=16384,height=2", { 0, 22, 64, 2 } },
  { "width=2,height=16384", { 30, 0, 2, 48 } },
  { "width=8,height=8,pixel-aspect-ratio=2147483647/1", { 0, 22, 64, 2 } },
  /* The raster's own size is never scaled. */
  { "width=64,height=48,pixel-aspect-ratio=4/3", { 0, 0, 64, 48 } },
};

GST_START_TEST (display_aspect_is_kept)
{
  g_autofree char *caps = g_strconcat (
      "video/x-raw,format=I420,framerate=25/1,", aspects[__i__].size, NULL);
  g_autoptr (TestRun) run =
      run_tiny (caps, bench_grey (caps, 255), "input-mode=ypbpr-444");

  expect_white_area (run, aspects[__i__].area, caps);
}
GST_END_TEST;

/* BT.601: a 4:3 picture is the middle 704 of the 720 samples from 132. */
GST_START_TEST (sd_pixels_are_not_square)
{
  const char *caps = TINY_VIDEO ",framerate=25/1";
  g_autoptr (TestRun) run =
      test_run_fed (caps, (GstBuffer *[]){ bench_grey (caps, 255), NULL },
          FED "standard=576i" TO_TEST);

  for (guint x = 100; x < 864; x++)
    assert_equals_int (bench_level (test_run_buffer (run, 0), 864, 100, x),
        x >= 140 && x < 844 ? 255 : 0);
}
GST_END_TEST;

/* Code 513 of 64 to 940 is no 8-bit level. */
GST_START_TEST (ten_bits_are_kept)
{
  g_autofree char *caps = g_strdup_printf (
      "video/x-raw,format=Y444_10LE,width=32,height=24,framerate=25/1,"
      "interlace-mode=%s",
      __i__ ? "interleaved" : "progressive");
  guint16 *codes = g_new (guint16, 32 * 24 * 3);

  for (guint i = 0; i < 32 * 24 * 3; i++)
    codes[i] = GUINT16_TO_LE (i < 32 * 24 ? 513 : 512);
  g_autoptr (TestRun) run = run_tiny (caps,
      gst_buffer_new_wrapped (codes, 32 * 24 * 3 * 2), "input-mode=ypbpr-444");
  assert_near (tiny_volts (test_run_buffer (run, 0), 30, 20, 0),
      0.7 * (513 - 64) / 876, 1e-4);
}
GST_END_TEST;

/* Scaling moves the picture from SD's default matrix to a size with HD's. */
GST_START_TEST (colours_survive_scaling)
{
  static const char *const videos[] = { "format=I420", "format=YUY2",
    "format=NV12,colorimetry=1:4:0:0", "format=v210", "format=RGB" };
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 pattern=red ! video/x-raw,format=RGB,"
      "width=160,height=90,framerate=60/1 ! videoconvert dither=none ! "
      "video/x-raw,%s ! " DAC "standard=720p60 input-mode=ypbpr-444" TO_TEST,
      videos[__i__]);

  /* Red in BT.709. */
  GstBuffer *frame = test_run_buffer (run, 0);
  assert_near (bench_volts (frame, 1650, 400, 900, 0), 0.7 * 0.2126, 0.005);
  assert_near (bench_volts (frame, 1650, 400, 900, 1), 0.7 * -0.1146, 0.005);
  assert_near (bench_volts (frame, 1650, 400, 900, 2), 0.7 * 0.5, 0.005);
}
GST_END_TEST;

/* A white picture in the corner of black planes, each in its own memory. */
GST_START_TEST (metas_are_followed)
{
  const guint side = __i__ == 0 ? 48 : 20, left = __i__ == 2 ? 0 : 10;
  const guint width = __i__ == 0 ? 64 : side;
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0, 128 * 60, 128 * 90 };
  int strides[GST_VIDEO_MAX_PLANES] = { 128, 128, 128 };
  GstBuffer *buffer = gst_buffer_new ();

  for (guint plane = 0; plane < 3; plane++)
    gst_buffer_append_memory (
        buffer, gst_allocator_alloc (NULL, plane ? 128 * 30 : 128 * 60, NULL));
  gst_buffer_memset (buffer, 0, 16, offsets[1]);
  gst_buffer_memset (buffer, offsets[1], 128, 128 * 60);
  for (guint y = left; y < left + side; y++)
    gst_buffer_memset (buffer, y * 128 + left, 235, width);
  gst_buffer_add_video_meta_full (
      buffer, 0, GST_VIDEO_FORMAT_I420, 100, 60, 3, offsets, strides);

  GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (buffer);
  crop->x = crop->y = left;
  crop->width = width;
  crop->height = side;
  g_autofree char *caps = g_strdup_printf (
      "video/x-raw,format=I420,width=%u,height=%u,framerate=25/2", width, side);
  g_autoptr (TestRun) run = run_tiny (caps, buffer, "");
  expect_white_area (run,
      __i__ ? (GstVideoRectangle){ 8, 0, 48, 48 }
            : (GstVideoRectangle){ 0, 0, 64, 48 },
      caps);
}
GST_END_TEST;

typedef struct
{
  const char *caps;
  guint flags;
  gboolean top_first;
} Scan;

static const Scan scans[] = {
  { ",interlace-mode=interleaved,field-order=top-field-first", 0, TRUE },
  { ",interlace-mode=interleaved,field-order=bottom-field-first", 0, FALSE },
  { ",interlace-mode=interleaved", TFF, TRUE },
  { ",interlace-mode=mixed", INTERLACED | TFF, TRUE },
  { ",interlace-mode=mixed", INTERLACED, FALSE },
  { ",interlace-mode=alternate,field-order=top-field-first", 0, TRUE },
  { ",interlace-mode=alternate", 0, FALSE },
};

static GstBuffer *
flagged (GstBuffer *buffer, guint flags)
{
  GST_BUFFER_FLAG_SET (buffer, flags);
  return buffer;
}

/* 25 frames a second, whose fields have the levels 20, 40, 60... in time. */
static TestRun *
run_fields (
    const Scan *scan, const char *size, guint n_frames, const char *properties)
{
  const gboolean alternate = strstr (scan->caps, "alternate") != NULL;
  g_autofree char *caps =
      g_strdup_printf ("video/x-raw%s,format=GRAY8,framerate=25/1,%s%s",
          alternate ? "(format:Interlaced)" : "", size, scan->caps);
  g_autoptr (GPtrArray) buffers = g_ptr_array_new ();

  for (guint i = 0; i < 2 * n_frames; i++) {
    const guint level = 20 * (i + 1);
    const gboolean top = scan->top_first == (i % 2 == 0);

    if (alternate)
      g_ptr_array_add (buffers,
          flagged (bench_at (bench_grey (caps, level), 20 * i, 20),
              top ? TOP : BOTTOM));
    else if (i % 2 == 0)
      g_ptr_array_add (buffers,
          flagged (bench_at (top ? bench_fields (caps, level, level + 20)
                                 : bench_fields (caps, level + 20, level),
                       20 * i, 40),
              scan->flags));
  }
  g_ptr_array_add (buffers, NULL);
  return test_run_fed (
      caps, (GstBuffer **) buffers->pdata, FED "%s" TO_TEST, properties);
}

GST_START_TEST (progressive_raster_gets_each_field_in_turn)
{
  g_autoptr (TestRun) same =
      run_fields (&scans[__i__], "width=64,height=48", 2, TINY (0.2));
  g_autoptr (TestRun) scaled =
      run_fields (&scans[__i__], "width=160,height=90", 2, TINY (0.2));
  g_autoptr (TestRun) half =
      run_fields (&scans[__i__], "width=64,height=48", 2, TINY (0.1));

  assert_levels (same, "20 40 60 80");
  assert_levels (scaled, "20 40 60 80");
  assert_levels (half, "20 60");
  for (guint y = 0; y < 48; y++)
    assert_near (
        tiny_volts (test_run_buffer (same, 1), 5, y, 0), 0.7 * 40 / 255, 1e-3);
}
GST_END_TEST;

/* The levels of both fields of each frame, on lines @first and @second. */
static void
expect_fields (const TestRun *run, guint samples, guint first, guint second,
    const char *expected)
{
  g_autoptr (GString) text = g_string_new (NULL);

  fail_if (run->error != NULL, "%s", run->error);
  for (guint i = 0; i < run->samples->len; i++)
    g_string_append_printf (text, "%s%d %d", i ? " " : "",
        bench_level (test_run_buffer (run, i), samples, first, 480),
        bench_level (test_run_buffer (run, i), samples, second, 480));
  assert_equals_string (text->str, expected);
}

GST_START_TEST (field_order_is_never_swapped)
{
  g_autoptr (TestRun) untouched =
      run_fields (&scans[__i__], "width=704,height=576", 2, "");
  g_autoptr (TestRun) scaled =
      run_fields (&scans[__i__], "width=160,height=90", 2, "standard=576i");
  g_autoptr (TestRun) faster =
      run_fields (&scans[__i__], "width=160,height=90", 5, "standard=480i");

  expect_fields (untouched, 864, 160, 473, "20 40 60 80");
  expect_fields (scaled, 864, 160, 473, "20 40 60 80");

  /* Twelve fields show all ten, in order. */
  int last = 0;
  assert_equals_int (faster->samples->len, 6);
  for (guint i = 0; i < 12; i++) {
    const int level = bench_level (
        test_run_buffer (faster, i / 2), 858, i % 2 ? 403 : 140, 480);
    fail_unless (level == last || level == last + 20);
    last = level;
  }
  assert_equals_int (last, 200);
}
GST_END_TEST;

/* The stream starts on a second field, and ends on a first. */
GST_START_TEST (lone_fields_are_not_lost)
{
  const char *caps =
      "video/x-raw(format:Interlaced),format=GRAY8,width=64,height=48,"
      "framerate=25/1,interlace-mode=alternate,field-order=top-field-first";
  GstBuffer *fields[5] = { NULL };

  for (guint i = 0; i < 4; i++)
    fields[i] = flagged (bench_at (bench_grey (caps, 20 * (i + 1)), 20 * i, 20),
        i % 2 ? TOP : BOTTOM);
  g_autoptr (TestRun) run = test_run_fed (caps, fields, FED TINY (0.2) TO_TEST);
  assert_levels (run, "20 40 60 80");
}
GST_END_TEST;

GST_START_TEST (progressive_video_on_an_interlaced_raster)
{
  static const char *const expected[] = { "20 20 40 40 60 60", "20 40 60 60" };
  g_autofree char *caps =
      g_strdup_printf (TINY_VIDEO ",framerate=%d/1", __i__ == 0 ? 25 : 50);
  g_autoptr (TestRun) run = test_run_fed (caps,
      (GstBuffer *[]){ bench_grey (caps, 20), bench_grey (caps, 40),
          bench_grey (caps, 60), NULL },
      FED "standard=576i" TO_TEST);

  expect_fields (run, 864, 160, 473, expected[__i__]);
}
GST_END_TEST;

GST_START_TEST (progressive_frame_of_mixed_video_keeps_its_rows)
{
  const char *caps = TINY_VIDEO ",framerate=25/1,interlace-mode=mixed";
  g_autoptr (TestRun) run = run_tiny (caps, bench_fields (caps, 255, 0), "");

  for (guint y = 0; y < 48; y++)
    assert_near (
        tiny_volts (test_run_buffer (run, 0), 5, y, 0), y % 2 ? 0 : 0.7, 1e-3);
}
GST_END_TEST;

/* Colour must not cross from one field to the other either. */
GST_START_TEST (chroma_stays_in_its_field)
{
  const char *caps = "video/x-raw,format=I420,width=64,height=48,"
                     "framerate=25/1,interlace-mode=interleaved,"
                     "field-order=top-field-first";
  GstBuffer *buffer = bench_grey (caps, 128);

  for (guint y = 0; y < 24; y += 2)
    gst_buffer_memset (buffer, 64 * 48 + y * 32, 240, 32);
  g_autoptr (TestRun) run = test_run_fed (
      caps, (GstBuffer *[]){ buffer, NULL }, FED TINY (0.2) TO_TEST);
  for (guint y = 0; y < 48; y++) {
    assert_near (tiny_volts (test_run_buffer (run, 0), 9, y, 1), 0.35, 1e-3);
    assert_near (tiny_volts (test_run_buffer (run, 1), 9, y, 1), 0, 1e-6);
  }
}
GST_END_TEST;

GST_START_TEST (matching_video_is_as_from_videodac)
{
  static const char *const videos[] = {
    "format=UYVY,width=720,height=486,framerate=30000/1001,"
    "interlace-mode=interleaved,field-order=bottom-field-first",
    "format=v210,width=704,height=576,framerate=25/1,pixel-aspect-ratio=16/11",
    "format=RGB,width=640,height=480,framerate=60/1",
  };
  static const char line[] =
      "videotestsrc num-buffers=2 pattern=zone-plate kx2=20 ky2=20 kt=9 ! "
      "video/x-raw,%s ! %s ! audio/x-raw ! " TEST_SINK;
  g_autoptr (TestRun) sink = test_run (line, videos[__i__], "videodacsink");
  g_autoptr (TestRun) dac = test_run (line, videos[__i__], "videodac");
  gsize sink_size, dac_size;
  g_autofree guint8 *sink_data = test_run_join (sink, &sink_size);
  g_autofree guint8 *dac_data = test_run_join (dac, &dac_size);

  assert_equals_uint64 (sink_size, dac_size);
  fail_unless (memcmp (sink_data, dac_data, dac_size) == 0);
}
GST_END_TEST;

/* Whatever the picture and its fit, blanking and sync are those of black. */
GST_START_TEST (picture_never_leaks_into_blanking)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);
  const char *plain = TINY_VIDEO ",framerate=25/1";
  g_autoptr (TestRun) black =
      run_tiny (plain, bench_grey (plain, 0), "input-mode=ypbpr-444");
  guint n_formats;
  const GstVideoFormat *formats = gst_video_formats_raw (&n_formats);

  for (guint round = 0; round < 60; round++) {
    g_autoptr (TestRun) run = test_run (
        "videotestsrc num-buffers=1 pattern=white ! video/x-raw,format=%s,"
        "width=%d,height=%d,framerate=25/1,interlace-mode=%s ! " DAC
        "input-mode=ypbpr-444 " TINY (0.1) TO_TEST,
        gst_video_format_to_string (
            formats[g_rand_int_range (rand, 0, (int) n_formats)]),
        g_rand_int_range (rand, 8, 200), g_rand_int_range (rand, 8, 200),
        round % 2 ? "interleaved" : "progressive");

    for (guint i = 0; i < 80 * 50; i++) {
      const guint x = i % 80, line = 1 + i / 80;
      if (line < 3 || x < 14 || x >= 78)
        assert_near (bench_volts (test_run_buffer (run, 0), 80, line, x, 0),
            bench_volts (test_run_buffer (black, 0), 80, line, x, 0), 1e-3);
    }
  }
}
GST_END_TEST;

static Suite *
sink_picture_suite (void)
{
  Suite *suite = suite_create ("sink-picture");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, borders_are_black_in_every_format, 0, 4);
  tcase_add_loop_test (tcase, an_open_range_is_the_usual_one, 0, 4);
  add_row_test (tcase, display_aspect_is_kept, aspects);
  tcase_add_test (tcase, sd_pixels_are_not_square);
  tcase_add_loop_test (tcase, ten_bits_are_kept, 0, 2);
  tcase_add_loop_test (tcase, colours_survive_scaling, 0, 5);
  tcase_add_loop_test (tcase, metas_are_followed, 0, 3);
  add_row_test (tcase, progressive_raster_gets_each_field_in_turn, scans);
  add_row_test (tcase, field_order_is_never_swapped, scans);
  tcase_add_loop_test (tcase, progressive_video_on_an_interlaced_raster, 0, 2);
  tcase_add_test (tcase, progressive_frame_of_mixed_video_keeps_its_rows);
  tcase_add_test (tcase, lone_fields_are_not_lost);
  tcase_add_test (tcase, chroma_stays_in_its_field);
  tcase_add_loop_test (tcase, matching_video_is_as_from_videodac, 0, 3);
  tcase_add_test (tcase, picture_never_leaks_into_blanking);
  return suite;
}

GST_CHECK_MAIN (sink_picture);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every raw format, on every code path, against GStreamer's own unpacking. */

#include "wave.h"

#define ROW_SAMPLES (4 * 512)

static const char *const paths[] = { "auto", "avx2", "orc" };

static guint
n_formats (void)
{
  guint n;

  gst_video_formats_raw (&n);
  return n;
}

static const GstVideoFormatInfo *
get_format (guint index)
{
  guint n;

  return gst_video_format_get_info (gst_video_formats_raw (&n)[index]);
}

/* Random bytes, as a picture of @width x 8 at @x, @y in a larger frame. */
typedef struct
{
  GstVideoInfo whole;
  GstBuffer *buffer;
  guint x, y, width;
  char *caps, *modeline;
} Noise;

static void
noise_clear (Noise *noise)
{
  gst_buffer_unref (noise->buffer);
  g_free (noise->caps);
  g_free (noise->modeline);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Noise, noise_clear)

/* Each plane is a memory of its own and has no byte to spare, so that a
 * sanitizer sees any read past it. */
static Noise
make_noise (const GstVideoFormatInfo *format, GRand *rand, gboolean cropped)
{
  Noise noise = {
    .buffer = gst_buffer_new (),
    .x = cropped ? g_rand_int_range (rand, 0, 60) : 0,
    .y = cropped ? g_rand_int_range (rand, 0, 5) : 0,
    .width = cropped ? g_rand_int_range (rand, 1, 300) : 288,
  };
  GstVideoInfo *info = &noise.whole;

  /* At an odd width GStreamer 1.22 swaps the last chroma of VYUY, and leaves no
   * room for that of its packed 10-bit NV12s. */
  const gboolean even = format->format == GST_VIDEO_FORMAT_VYUY ||
      strstr (format->name, "_10LE32") || strstr (format->name, "_10LE40");
  gst_video_info_set_format (info, format->format,
      GST_ROUND_UP_N (noise.x + noise.width, even ? 2 : 1), noise.y + 8);
  for (guint plane = 0; plane < format->n_planes; plane++) {
    const gsize end =
        plane + 1 < format->n_planes ? info->offset[plane + 1] : info->size;
    const gsize size = end - info->offset[plane];
    guint8 *bytes = g_malloc (size);

    for (gsize i = 0; i < size; i++)
      bytes[i] = g_rand_int (rand);
    gst_buffer_append_memory (noise.buffer,
        gst_memory_new_wrapped (0, bytes, size, 0, size, bytes, g_free));
  }
  gst_buffer_add_video_meta_full (noise.buffer, 0, format->format, info->width,
      info->height, format->n_planes, info->offset, info->stride);

  GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (noise.buffer);
  crop->x = noise.x;
  crop->y = noise.y;
  crop->width = noise.width;
  crop->height = 8;
  noise.caps =
      g_strdup_printf ("video/x-raw,format=%s,width=%u,height=8,framerate=0/1",
          format->name, noise.width);
  noise.modeline = g_strdup_printf ("modeline=\"1 %u %u %u %u 8 9 10 12\"",
      noise.width, noise.width + 8, noise.width + 16, noise.width + 32);
  return noise;
}

static Wave *
render (const Noise *noise, const char *path, const char *properties)
{
  g_autofree char *all =
      g_strdup_printf ("%s kernels=%s %s", noise->modeline, path, properties);

  return wave_new_one (all, noise->caps, gst_buffer_ref (noise->buffer));
}

/* Row @y as GStreamer unpacks it, each sample shifted to 10 bits. */
static void
unpack_row (const Noise *noise, guint y, guint16 codes[ROW_SAMPLES])
{
  const GstVideoFormatInfo *format = noise->whole.finfo;
  const guint bits = gst_video_format_get_info (format->unpack_format)->bits;
  const guint n = 4 * noise->whole.width;
  _Alignas(8) guint16 row[ROW_SAMPLES];
  GstVideoFrame frame;

  fail_unless (gst_video_frame_map (
      &frame, (GstVideoInfo *) &noise->whole, noise->buffer, GST_MAP_READ));
  format->unpack_func (format, GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE, row,
      frame.data, frame.info.stride, 0, y,
      /* That of MT2110R and MT2110T leaves out part of a tile. */
      GST_ROUND_UP_N (noise->whole.width,
          GST_VIDEO_FORMAT_INFO_IS_TILED (format) ? 16 : 1));
  gst_video_frame_unmap (&frame);

  for (guint i = 0; i < n; i++) {
    const guint depth = GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format)
        ? 8
        : format->depth[MIN ((i + 3) % 4, format->n_components - 1)];
    const guint value = bits == 8 ? ((guint8 *) row)[i] << 8 : row[i];
    codes[i] = (value >> (16 - depth) << (16 - depth)) >> 6;
  }
}

static void
expect_codes (const Noise *noise, const Wave *wave, const char *path)
{
  const GstVideoFormatInfo *format = noise->whole.finfo;
  const gboolean rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (format);
  const char *input = gst_structure_get_string (wave->info, "input-mode");
  const guint pair_mask = strstr (input, "422") ? ~1u : ~0u;

  for (guint y = 0; y < 8; y++) {
    guint16 codes[ROW_SAMPLES] = { 0 };

    unpack_row (noise, noise->y + y, codes);
    for (guint i = 0; i < 3 * noise->width; i++) {
      const guint x = i / 3, c = i % 3;
      const guint from = noise->x + (c == GY ? x : x & pair_mask);
      const guint expected = codes[4 * from + 1 + (rgb ? (c + 1) % 3 : c)];
      const double code =
          wave_at (wave, TINY_TOP + y, TINY_LEFT + x, c) / 0.7 * 1023;

      if (fabs (code - expected) > 0.01)
        ck_abort_msg ("%s by %s, %u wide at %u,%u: pixel %u,%u of channel %u "
                      "is %g, not %u",
            format->name, path, noise->width, noise->x, noise->y, x, y, c, code,
            expected);
    }
  }
}

GST_START_TEST (test_every_code_arrives)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);

  for (guint round = 0; round < 3; round++) {
    g_auto (Noise) noise = make_noise (get_format (__i__), rand, round > 0);

    for (guint i = 0; i < G_N_ELEMENTS (paths); i++) {
      g_autoptr (Wave) wave =
          render (&noise, paths[i], "dac-mode=generic code-mapping=raw");
      expect_codes (&noise, wave, paths[i]);
    }
  }
}
GST_END_TEST;

/* This owes nothing to the description of the format. */
GST_START_TEST (test_magenta_is_magenta)
{
  const GstVideoFormatInfo *format = get_format (__i__);
  const gboolean grey = GST_VIDEO_FORMAT_INFO_IS_GRAY (format);
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 pattern=solid-color "
      "foreground-color=0xffff00ff ! video/x-raw,format=%s ! "
      "videodac " TINY_MODELINE " input-mode=gbr-444 clamp=true ! " TEST_SINK,
      format->name);
  g_autofree float *samples = test_run_join (run, NULL);
  const float *pixel = samples + 3 * (5 * 96 + 50);

  /* videotestsrc gives grey the 8-bit luma of BT.601, 106. */
  assert_near (pixel[GY], grey ? 0.7 * 106 / 255 : 0, 0.005);
  assert_near (pixel[BPB], grey ? pixel[GY] : 0.7, 0.01);
  assert_near (pixel[RPR], grey ? pixel[GY] : 0.7, 0.01);
}
GST_END_TEST;

static const struct
{
  const char *format;
  guint width;
} cut_rows[] = { { "UYVP", 59 }, { "UYVP", 3 }, { "NV12_10LE32", 57 },
  { "NV16_10LE32", 63 } };

/* GStreamer's own stride has no room for the last pixel's chroma. Every bit is
 * set, which is the top code in any layout. */
GST_START_TEST (test_rows_may_lack_their_last_chroma)
{
  const guint width = cut_rows[__i__].width;
  g_autofree char *caps =
      g_strdup_printf ("video/x-raw,format=%s,width=%u,height=8,framerate=0/1",
          cut_rows[__i__].format, width);
  g_autofree char *properties = g_strdup_printf (
      "modeline=\"1 %u 72 80 96 8 9 10 12\" dac-mode=generic code-mapping=raw",
      width);
  GstVideoInfo info;

  gst_video_info_set_format (
      &info, gst_video_format_from_string (cut_rows[__i__].format), width, 8);
  g_autoptr (Wave) wave = wave_new_one (properties, caps,
      gst_buffer_new_wrapped (
          memset (g_malloc (info.size), 0xff, info.size), info.size));
  for (guint i = 0; i < 8 * 3 * width; i++)
    assert_near (wave_at (wave, TINY_TOP + i / 3 / width,
                     TINY_LEFT + i / 3 % width, i % 3),
        0.7, 1e-6);
}
GST_END_TEST;

/* The environment is the limit only where the property leaves it open. */
GST_START_TEST (test_info_names_the_kernels)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (0);
  g_auto (Noise) noise = make_noise (get_format (0), rand, FALSE);
  g_autoptr (Wave) widest = render (&noise, "auto", "");
  g_autoptr (Wave) asked = render (&noise, "orc", "");

  g_setenv ("GST_VIDEODAC_KERNELS", "orc", TRUE);
  g_autoptr (Wave) limited = render (&noise, "auto", "");
  g_autoptr (Wave) overruled = render (&noise, "avx512", "");
  g_unsetenv ("GST_VIDEODAC_KERNELS");

  const char *name = gst_structure_get_string (widest->info, "kernels");
  assert_equals_string (
      gst_structure_get_string (asked->info, "kernels"), "orc");
  assert_equals_string (
      gst_structure_get_string (limited->info, "kernels"), "orc");
  assert_equals_string (
      gst_structure_get_string (overruled->info, "kernels"), name);
#ifdef __x86_64__
  assert_equals_int (
      g_str_has_prefix (name, "avx"), __builtin_cpu_supports ("avx2") != 0);
#endif
}
GST_END_TEST;

static void
expect_same (const Wave *a, const Wave *b, guint b_step, const char *what)
{
  for (int i = 0; i < 3 * a->line_length * a->n_lines; i++) {
    if (a->samples[i] != b->samples[i / 3 * 3 * b_step + i % 3])
      ck_abort_msg ("%s: sample %d of channel %d is %g, not %g", what, i / 3,
          i % 3, b->samples[i / 3 * 3 * b_step + i % 3], a->samples[i]);
  }
}

/* oversample=2 goes by way of drives and the analog stage. */
GST_START_TEST (test_paths_and_threads_agree_to_the_bit)
{
  static const char *const settings[] = { "input-mode=gbr-444 range=reduced",
    "input-mode=ypbpr-444 variant=fms3818",
    "input-mode=ypbpr-422-2x10 variant=ths8133b setup=7.5 clamp=true" };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1000 + __i__);
  g_auto (Noise) noise = make_noise (get_format (__i__), rand, TRUE);

  for (guint k = 0; k < G_N_ELEMENTS (settings); k++) {
    g_autoptr (Wave) reference = render (&noise, "orc", settings[k]);

    for (guint i = 0; i < G_N_ELEMENTS (paths); i++) {
      const guint oversample = i == k || i == 2 ? 2 : 1;
      g_autofree char *properties = g_strdup_printf (
          "%s n-threads=%u oversample=%u", settings[k], 1 + 2 * i, oversample);
      g_autoptr (Wave) wave = render (&noise, paths[i], properties);
      expect_same (reference, wave, oversample, noise.caps);
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_rows_may_start_at_any_byte)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_auto (Noise) noise = make_noise (get_format (__i__), rand, FALSE);
  g_autoptr (Wave) reference = render (&noise, "orc", "");

  for (guint plane = 0; plane < gst_buffer_n_memory (noise.buffer); plane++) {
    const gsize skew = 1 + __i__ % 7,
                size = gst_buffer_peek_memory (noise.buffer, plane)->size;
    guint8 *bytes = g_malloc (skew + size);

    gst_buffer_extract (
        noise.buffer, noise.whole.offset[plane], bytes + skew, size);
    noise.buffer = gst_buffer_make_writable (noise.buffer);
    gst_buffer_replace_memory (noise.buffer, plane,
        gst_memory_new_wrapped (
            0, bytes, skew + size, skew, size, bytes, g_free));
  }
  for (guint i = 0; i < G_N_ELEMENTS (paths); i++) {
    g_autoptr (Wave) wave = render (&noise, paths[i], "");
    expect_same (reference, wave, 1, noise.caps);
  }
}
GST_END_TEST;

/* A frame this large is written past the cache. Its lines, of an odd length,
 * start at every alignment. */
GST_START_TEST (test_large_frames_agree_to_the_bit)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_auto (Noise) noise =
      make_noise (gst_video_format_get_info (__i__ % 2 ? GST_VIDEO_FORMAT_v210
                                                       : GST_VIDEO_FORMAT_BGRx),
          rand, TRUE);

  g_free (noise.modeline);
  noise.modeline =
      g_strdup_printf ("modeline=\"1 %u 400 420 %u 8 9 10 2800 DoubleScan\"",
          noise.width, 441 + 2 * __i__);
  g_autoptr (Wave) reference = render (&noise, "orc", "");
  for (guint i = 0; i < 2; i++) {
    g_autoptr (Wave) wave = render (&noise, paths[i], "");
    expect_same (reference, wave, 1, noise.caps);
  }
}
GST_END_TEST;

#define GREY "video/x-raw,format=GRAY8," TINY_SIZE

/* Row y holds y, with rows @stride apart from @offset, in @size bytes. */
static GstBuffer *
strided_buffer (gsize size, gsize offset, int stride)
{
  GstBuffer *buffer = gst_buffer_new_wrapped (g_malloc0 (size), size);
  gsize offsets[GST_VIDEO_MAX_PLANES] = { offset };
  int strides[GST_VIDEO_MAX_PLANES] = { stride };

  for (gssize y = 0; y < 8; y++) {
    const gssize at = (gssize) offset + y * stride;
    if (at >= 0 && at + 64 <= (gssize) size)
      gst_buffer_memset (buffer, at, y, 64);
  }
  gst_buffer_add_video_meta_full (
      buffer, 0, GST_VIDEO_FORMAT_GRAY8, 64, 8, 1, offsets, strides);
  return buffer;
}

typedef struct
{
  gsize size, offset;
  int stride;
} Strided;

static const Strided whole[] = { { 512, 0, 64 }, { 771 + 3, 3, 101 },
  { 512, 448, -64 } };

GST_START_TEST (test_strides_and_offsets)
{
  const Strided *row = &whole[__i__];
  g_autoptr (Wave) wave = wave_new_one (TINY_MODELINE " dac-mode=generic", GREY,
      strided_buffer (row->size, row->offset, row->stride));

  for (guint i = 0; i < 64 * 8; i++) {
    const guint y = i / 64;
    assert_near (wave_at (wave, TINY_TOP + y, TINY_LEFT + i % 64, GY),
        0.7 * y / 255, 0.00035);
  }
}
GST_END_TEST;

static void
expect_refusal (GstBuffer *buffer, const char *word)
{
  GstBuffer *const buffers[] = { buffer, NULL };
  g_autoptr (TestRun) run = test_run_fed (GREY, buffers,
      "appsrc name=in ! videodac " TINY_MODELINE " ! " TEST_SINK);

  test_run_expect_error (run, word, "64x8", NULL);
  assert_equals_int (run->samples->len, 0);
}

static const Strided broken[] = { { 511, 0, 64 }, { 512, 1, 64 },
  { 512, 0, 63 }, { 512, 0, 0 }, { 512, 447, -64 }, { 512, 0, G_MAXINT },
  { 512, 0, G_MININT }, { 512, 600, 64 } };

GST_START_TEST (test_short_planes_are_refused)
{
  const Strided *row = &broken[__i__];

  expect_refusal (
      strided_buffer (row->size, row->offset, row->stride), "too short");
}
GST_END_TEST;

GST_START_TEST (test_bad_buffers_are_refused)
{
  expect_refusal (gst_buffer_new (), "too short");
  expect_refusal (gst_buffer_new_allocate (NULL, 511, NULL), "too short");

  GstBuffer *buffer = strided_buffer (512, 0, 64);
  gst_buffer_get_video_meta (buffer)->width = 32;
  expect_refusal (buffer, "video meta");

  buffer = strided_buffer (512, 0, 64);
  GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (buffer);
  crop->x = G_MAXUINT;
  crop->width = 64;
  crop->height = 8;
  expect_refusal (buffer, "crop rectangle");
}
GST_END_TEST;

static Suite *
formats_suite (void)
{
  Suite *suite = suite_create ("videodac-formats");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_every_code_arrives, 0, n_formats ());
  tcase_add_loop_test (
      tcase, test_paths_and_threads_agree_to_the_bit, 0, n_formats ());
  tcase_add_loop_test (tcase, test_rows_may_start_at_any_byte, 0, n_formats ());
  tcase_add_test (tcase, test_info_names_the_kernels);
  add_row_test (tcase, test_rows_may_lack_their_last_chroma, cut_rows);
  tcase_add_loop_test (tcase, test_magenta_is_magenta, 0, n_formats ());
  tcase_add_loop_test (tcase, test_large_frames_agree_to_the_bit, 0, 6);
  add_row_test (tcase, test_strides_and_offsets, whole);
  add_row_test (tcase, test_short_planes_are_refused, broken);
  tcase_add_test (tcase, test_bad_buffers_are_refused);
  return suite;
}

GST_CHECK_MAIN (formats);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Bad input and the limits, with no more than 2 GiB of memory. */

#include "bench.h"

#include <sys/resource.h>

#define I420 "video/x-raw,format=I420,framerate=25/1,"
#define SMALL I420 "width=32,height=24"

/* A sanitizer's shadow memory is address space too. */
static void
cap_memory (void)
{
  const struct rlimit limit = { (rlim_t) 2 << 30, (rlim_t) 2 << 30 };
  g_autofree char *pages = NULL;

  if (g_file_get_contents ("/proc/self/statm", &pages, NULL, NULL) &&
      g_ascii_strtoull (pages, NULL, 10) < (1u << 20))
    fail_unless (setrlimit (RLIMIT_AS, &limit) == 0);
}

static const struct
{
  const char *caps;
  gsize size;
  const char *rest;
  const char *cause, *way_out;
} refusals[] = {
  { I420 "width=16385,height=2", 16, "", "limit of 16384", "Scale" },
  { I420 "width=2,height=100000", 16, "", "limit of 16384", "Scale" },
  { I420 "width=2147483647,height=2147483647", 16, "", "caps", "size" },
  { "video/x-raw,format=AYUV64,width=16000,height=16000,framerate=25/1", 16, "",
      "1024 MiB", "Scale" },
  { I420 "width=16384,height=16384", 16, "", "too short", "caps" },
  { SMALL, 1151, "", "too short", "caps" },
  { SMALL, 0, "", "too short", "caps" },
  { SMALL ",interlace-mode=interleaved", 1000, "", "too short", "caps" },
  { I420 "width=640,height=480", 1000, "", "too short", "caps" },
  { SMALL ",interlace-mode=fields", 1152, "", "interlace-mode", "fields" },
  { SMALL, 1152, "modeline=nonsense", "modeline", "cvt" },
  { SMALL, 1152, "modeline=\"100 99999 99999 99999 99999 1 2 3 4\"", "8192",
      "cvt" },
  { SMALL, 1152,
      "modeline=\"100 8000 8010 8020 8192 8000 8010 8020 8192\" oversample=16",
      "MiB", "oversample" },
  { SMALL, 1152, "standard=1080p60 variant=ths8133", "80 MHz", "ths8135" },
  { SMALL, 1152, "variant=fms3818 sync-type=tri-level", "FMS3818", "bi-level" },
  { SMALL, 1152, "standard=576i ! audio/x-raw,standard=480i ! fakesink",
      "standard=576i", "480i" },
  { SMALL, 1152, "standard=576i ! audio/x-raw,standard=vesa ! fakesink",
      "standard=576i", "vesa" },
  { SMALL, 1152, "variant=ths8133 ! audio/x-raw,variant=fms3818 ! fakesink",
      "ths8133", "fms3818" },
  { SMALL, 1152, "! audio/x-raw,standard=secam ! fakesink", "secam",
      "gst-inspect" },
  { SMALL, 1152, "! audio/x-raw,rate=48000 ! fakesink", "48000", "agree" },
};

GST_START_TEST (refusal_explains_itself)
{
  const gsize size = refusals[__i__].size;
  GstBuffer *buffer = size ? gst_buffer_new_wrapped (g_malloc0 (size), size)
                           : gst_buffer_new ();
  g_autoptr (TestRun) run = test_run_fed (refusals[__i__].caps,
      (GstBuffer *[]){ buffer, NULL }, FED "%s", refusals[__i__].rest);

  test_run_expect_error (
      run, refusals[__i__].cause, refusals[__i__].way_out, NULL);
}
GST_END_TEST;

GST_START_TEST (video_without_caps_is_refused)
{
  g_autoptr (TestRun) run = test_run ("fakesrc num-buffers=1 ! videodacsink");

  test_run_expect_error (run, "caps", "decodebin", NULL);
}
GST_END_TEST;

GST_START_TEST (metas_that_overrun_are_refused)
{
  GstBuffer *buffer = bench_grey (SMALL, 0);
  GstVideoMeta *meta =
      gst_buffer_add_video_meta (buffer, 0, GST_VIDEO_FORMAT_I420, 32, 24);

  if (__i__ == 0) {
    meta->stride[2] = 1000;
  } else {
    GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (buffer);
    crop->x = 2;
    crop->width = 32;
    crop->height = 24;
  }
  g_autoptr (TestRun) run =
      test_run_fed (SMALL, (GstBuffer *[]){ buffer, NULL }, FED);
  test_run_expect_error (run, __i__ ? "crop" : "too short", NULL);
}
GST_END_TEST;

/* The pages are never touched. */
GST_START_TEST (too_much_to_deinterlace)
{
  const gsize size = (gsize) 16384 * 8200 * 2;
  g_autoptr (TestRun) run = test_run_fed (
      "video/x-raw,format=GRAY16_LE,width=16384,height=8200,framerate=25/1,"
      "interlace-mode=interleaved",
      (GstBuffer *[]){ gst_buffer_new_wrapped (g_malloc0 (size), size), NULL },
      FED TINY (0.1));

  test_run_expect_error (run, "too much memory", "Scale", NULL);
}
GST_END_TEST;

GST_START_TEST (absurd_rates_and_times_do_not_overflow)
{
  static const char *const rates[] = { "2147483647/1", "1/2147483647", "25/1" };
  g_autofree char *caps =
      g_strconcat (TINY_VIDEO ",framerate=", rates[__i__], NULL);
  GstBuffer *buffers[] = { bench_at (bench_grey (caps, 10), 0, 40),
    bench_at (bench_grey (caps, 20), 9e12, 40),
    bench_at (bench_grey (caps, 30), 0, 40), NULL };

  GST_BUFFER_PTS (buffers[2]) = G_MAXUINT64 - 1;
  g_autoptr (TestRun) run =
      test_run_fed (caps, buffers, FED TINY (0.1) TO_TEST);
  assert_levels (run, "10 20");
  assert_equals_int (run->warnings->len, 1);
  fail_unless (strstr (run->warnings->pdata[0], "more than an hour"));
}
GST_END_TEST;

static Suite *
sink_limits_suite (void)
{
  Suite *suite = suite_create ("sink-limits");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, cap_memory, NULL);
  add_row_test (tcase, refusal_explains_itself, refusals);
  tcase_add_test (tcase, video_without_caps_is_refused);
  tcase_add_loop_test (tcase, metas_that_overrun_are_refused, 0, 2);
  tcase_add_test (tcase, too_much_to_deinterlace);
  tcase_add_loop_test (tcase, absurd_rates_and_times_do_not_overflow, 0, 3);
  return suite;
}

GST_CHECK_MAIN (sink_limits);

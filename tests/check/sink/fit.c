/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which raster a video gets. */

#include "bench.h"

#define SIZE(w, h, n, d) "width=" #w ",height=" #h ",framerate=" #n "/" #d
#define INTERLACED ",interlace-mode=interleaved"

static const struct
{
  const char *video, *properties, *standard;
} choices[] = {
  /* Matches. */
  { SIZE (1280, 720, 50, 1), "", "720p50" },
  { SIZE (720, 576, 25, 1) INTERLACED, "", "576i" },
  { SIZE (720, 576, 25, 1), "", "576i" },
  { SIZE (704, 480, 60000, 1001), "", "480p" },
  { SIZE (720, 486, 30000, 1001) INTERLACED, "", "480i" },
  { SIZE (800, 600, 75, 1), "", "vesa-800x600-75" },
  { SIZE (1920, 1080, 60, 1), "", "1080p60" },
  /* What the chip can clock. */
  { SIZE (1920, 1080, 60, 1), "variant=ths8133", "1080i60" },
  { SIZE (1600, 1200, 85, 1), "variant=fms3818", "vesa-1600x1200-60" },
  { SIZE (1280, 1024, 60, 1), "variant=ths8133", "1080i60" },
  { SIZE (1280, 720, 60, 1), "variant=ths8133 input-mode=ypbpr-422-1x10",
      "vesa-800x600-60" },
  /* The smallest that holds it. */
  { SIZE (1, 1, 30, 1), "", "vesa-640x480-60" },
  { SIZE (641, 361, 60, 1), "", "480p" },
  { SIZE (854, 480, 25, 1), "", "vesa-1024x768-60" },
  { SIZE (1280, 534, 24, 1), "", "720p24" },
  { SIZE (1920, 800, 24000, 1001), "", "1080p23.98" },
  { SIZE (1440, 1080, 25, 1) ",pixel-aspect-ratio=4/3" INTERLACED, "",
      "1080i50" },
  { SIZE (544, 576, 25, 1) ",pixel-aspect-ratio=24/17" INTERLACED, "", "576i" },
  /* A television raster's fields, also where their rate is what is stated. */
  { SIZE (352, 480, 30000, 1001) INTERLACED, "", "480i" },
  { SIZE (480, 576, 25, 1) INTERLACED, "", "576i" },
  { SIZE (960, 576, 25, 1) INTERLACED, "", "576i" },
  { SIZE (1920, 1080, 60000, 1001) INTERLACED, "", "1080i59.94" },
  { SIZE (1920, 1080, 50, 1) INTERLACED, "", "1080i50" },
  { SIZE (352, 480, 30000, 1001), "", "vesa-640x480-60" },
  { SIZE (352, 480, 25, 1) INTERLACED, "", "vesa-640x480-60" },
  /* Some are had only by name. */
  { SIZE (720, 400, 70, 1), "", "576p" },
  { SIZE (720, 400, 70, 1), "standard=vesa", "vesa-800x600-75" },
  { SIZE (720, 288, 0, 1), "", "576p" },
  { SIZE (320, 240, 60, 1), "standard=240p", "240p" },
  /* Else the largest. */
  { SIZE (2560, 1440, 30, 1), "", "1080p30" },
  { SIZE (720, 1280, 25, 1), "", "1080p25" },
  /* The nearest rate. */
  { SIZE (1280, 720, 48, 1), "", "720p50" },
  { SIZE (1280, 720, 240, 1), "", "720p60" },
  { SIZE (640, 480, 72, 1), "", "vesa-640x480-75" },
  { SIZE (1280, 720, 25, 1) INTERLACED, "", "720p50" },
  /* A standard or a family. */
  { SIZE (1280, 720, 50, 1), "standard=480i", "480i" },
  { SIZE (320, 240, 25, 1), "standard=smpte-296m", "720p25" },
  { SIZE (720, 576, 25, 1) INTERLACED, "standard=smpte-274m", "1080i50" },
  { SIZE (720, 576, 25, 1), "standard=vesa", "vesa-800x600-60" },
  { SIZE (320, 240, 25, 1), "standard=720p60 " TINY (0.1), "modeline" },
};

GST_START_TEST (video_gets_its_raster)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=0 ! video/x-raw,format=I420,%s ! "
                "videodacsink %s",
          choices[__i__].video, choices[__i__].properties);

  assert_equals_string (bench_info (run, "standard"), choices[__i__].standard);
}
GST_END_TEST;

static const struct
{
  const char *downstream, *standard, *variant, *input_mode;
} filters[] = {
  { "standard=576p", "576p", "ths8135", "ypbpr-422-2x10" },
  { "standard=288p", "288p", "ths8135", "ypbpr-422-2x10" },
  { "variant=fms3818,standard=480p,exact-rate=(string)27000000/1", "480p",
      "fms3818", "ypbpr-444" },
  { "standard=smpte-296m", "720p25", "ths8135", "ypbpr-422-2x10" },
  { "standard=smpte-253m,variant=fms3818", "480i", "fms3818", "gbr-444" },
  { "standard={576i,720p50}", "576i", "ths8135", "ypbpr-422-2x10" },
  { "rate=27000000,variant=ths8133b", "480p", "ths8133b", "ypbpr-422-2x10" },
};

GST_START_TEST (downstream_caps_settle_auto)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 ! video/x-raw,format=I420," SIZE (
          320, 240, 25, 1) " ! videodacsink ! audio/x-raw,%s ! wavenc ! "
                           "fakesink",
      filters[__i__].downstream);

  assert_equals_string (bench_info (run, "standard"), filters[__i__].standard);
  assert_equals_string (bench_info (run, "variant"), filters[__i__].variant);
  assert_equals_string (
      bench_info (run, "input-mode"), filters[__i__].input_mode);
}
GST_END_TEST;

static const struct
{
  const char *upstream, *properties, *video;
} offers[] = {
  { "", "", SIZE (1280, 720, 60, 1) },
  { "", "standard=576i", SIZE (720, 576, 25, 1) },
  { "", "standard=smpte-253m", SIZE (720, 480, 30000, 1001) },
  { "", TINY (0.1), SIZE (64, 48, 25, 1) },
  { "video/x-raw,framerate=50/1 !", "standard=smpte-296m",
      SIZE (1280, 720, 50, 1) },
  { "video/x-raw,framerate=10/1 !", "standard=576p", SIZE (720, 576, 10, 1) },
  { "video/x-raw,width=100,height=80 !", "standard=576p",
      SIZE (100, 80, 50, 1) },
  /* A scaler is not drawn into scaling video that exists already. */
  { "video/x-raw," SIZE (352, 288, 25, 1) " ! videoconvert ! videoscale !", "",
      SIZE (352, 288, 25, 1) },
};

GST_START_TEST (flexible_source_renders_the_raster)
{
  g_autoptr (Bench) bench =
      bench_new ("videotestsrc pattern=black ! %s " DAC "%s",
          offers[__i__].upstream, offers[__i__].properties);
  g_autofree char *text =
      g_strconcat ("video/x-raw,", offers[__i__].video, NULL);
  g_autoptr (GstCaps) expected = gst_caps_from_string (text);

  bench_set_state (bench, GST_STATE_PAUSED);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (bench->dac, "sink");
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  fail_unless (
      gst_caps_is_subset (caps, expected), "%s", gst_caps_to_string (caps));
}
GST_END_TEST;

static Suite *
sink_fit_suite (void)
{
  Suite *suite = suite_create ("sink-fit");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, video_gets_its_raster, choices);
  add_row_test (tcase, downstream_caps_settle_auto, filters);
  add_row_test (tcase, flexible_source_renders_the_raster, offers);
  return suite;
}

GST_CHECK_MAIN (sink_fit);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Caps as users paste them, and what they settle upstream. */

#include "support.h"

#define VIDEO "videotestsrc num-buffers=1 ! video/x-raw,"
#define TONE "audiotestsrc num-buffers=2 ! "

/* `autos` are properties that the caps must be able to stand in for. */
static const struct
{
  const char *line, *autos;
} lines[] = {
  { VIDEO "format=BGRx ! videodac", "variant=fms3818 standard=480p" },
  { VIDEO "format=I420 ! videodac", "variant=ths8133b standard=480i" },
  { VIDEO "format=UYVY ! videodac oversample=2 unit=milliamps load=50",
      "standard=576i" },
  { VIDEO "format=BGRx ! videodac", "standard=576p input-mode=ypbpr-444" },
  { VIDEO "format=BGRx ! videodac",
      "variant=adv7125 standard=480p sync-on=csync" },
  { VIDEO "format=BGRx ! videodac", "standard=576p sync-on=separate" },
  { VIDEO "format=BGRx ! videodac modeline=\"6.7 352 368 400 426 240 244 247 "
          "262\"",
      "variant=ths8133" },
  { VIDEO "format=I420 ! videodac standard=480p ! videodacchip",
      "variant=ths8133b" },
  { TONE "videodacchip oversample=4", "variant=fms3818" },
};

GST_START_TEST (printed_caps_work_as_a_filter)
{
  g_autoptr (TestRun) first =
      test_run ("%s %s ! " TEST_SINK, lines[__i__].line, lines[__i__].autos);
  g_autofree char *caps =
      gst_caps_to_string (gst_sample_get_caps (first->samples->pdata[0]));
  gsize sizes[2];
  g_autofree void *expected = test_run_join (first, &sizes[0]);

  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestRun) run = test_run ("%s %s ! %s ! " TEST_SINK,
        lines[__i__].line, i ? lines[__i__].autos : "", caps);
    g_autofree void *found = test_run_join (run, &sizes[1]);

    fail_unless (gst_structure_is_equal (
        test_run_caps (run, 0), test_run_caps (first, 0)));
    fail_unless (sizes[0] == sizes[1] && !memcmp (found, expected, sizes[0]));
  }
}
GST_END_TEST;

static GstPadProbeReturn
change_seed (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  g_object_set (GST_PAD_PARENT (pad), "seed", 5, NULL);
  return GST_PAD_PROBE_OK;
}

/* The filter's answer then looks like the echo of a file's writer. */
GST_START_TEST (a_filter_holds_when_properties_change)
{
  g_autoptr (GstElement) pipeline = gst_parse_launch (
      "videotestsrc num-buffers=3 ! videodac name=dac ! audio/x-raw, "
      "variant=fms3818, standard=480p, exact-rate=(string)27000000/1 ! "
      "fakesink",
      NULL);
  g_autoptr (GstElement) dac = gst_bin_get_by_name (GST_BIN (pipeline), "dac");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (dac, "src");
  g_autoptr (GstStructure) info = NULL;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, change_seed, NULL, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
          GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);

  fail_unless_equals_int (GST_MESSAGE_TYPE (end), GST_MESSAGE_EOS);
  g_object_get (dac, "info", &info, NULL);
  fail_unless_equals_string (
      gst_structure_get_string (info, "variant"), "fms3818");
}
GST_END_TEST;

static const struct
{
  const char *source, *chip, *rates;
  int rate;
} rates[] = {
  { TONE, "", "1000000", 1000000 },
  { TONE, "oversample=4", "1000000", 1000000 },
  { TONE, "oversample=2", "[500000,600000]", 500000 },
  { TONE, "oversample=2", "{3000000,2000000}", 3000000 },
  { TONE "audio/x-raw,rate=48000 ! audioresample ! ", "", "96000", 96000 },
  { "videotestsrc num-buffers=1 ! videodac ! ", "oversample=2", "54000000",
      54000000 },
};

GST_START_TEST (the_chip_passes_a_rate_upstream)
{
  g_autoptr (TestRun) run =
      test_run ("%s videodacchip %s ! audio/x-raw,rate=%s ! " TEST_SINK,
          rates[__i__].source, rates[__i__].chip, rates[__i__].rates);
  int rate;

  gst_structure_get_int (test_run_caps (run, 0), "rate", &rate);
  fail_unless_equals_int (rate, rates[__i__].rate);
}
GST_END_TEST;

GST_START_TEST (a_rate_that_cannot_be_had_is_explained)
{
  g_autoptr (TestRun) run =
      test_run (TONE "audio/x-raw,rate=48000 ! videodacchip ! "
                     "audio/x-raw,rate=1000000 ! " TEST_SINK);

  test_run_expect_error (run, "48000", "1000000", "oversample", NULL);
}
GST_END_TEST;

/* GStreamer 1.22 lists an RGB format first, and later versions a YUV one. */
GST_START_TEST (a_free_source_gives_gbr_in_every_version)
{
  static const char *const ways[] = { "videodac", "videodacsink",
    "queue ! videodac", "videoconvert ! videoscale ! videodacsink" };
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=1 ! %s standard=576i ! " TEST_SINK,
          ways[__i__]);

  fail_unless_equals_string (
      gst_structure_get_string (test_run_caps (run, 0), "colorspace"), "gbr");
}
GST_END_TEST;

static Suite *
caps_suite (void)
{
  Suite *suite = suite_create ("caps");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, printed_caps_work_as_a_filter, lines);
  tcase_add_test (tcase, a_filter_holds_when_properties_change);
  add_row_test (tcase, the_chip_passes_a_rate_upstream, rates);
  tcase_add_test (tcase, a_rate_that_cannot_be_had_is_explained);
  tcase_add_loop_test (tcase, a_free_source_gives_gbr_in_every_version, 0, 4);
  return suite;
}

GST_CHECK_MAIN (caps);

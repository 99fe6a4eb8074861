/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What each `auto` becomes, in both directions, and what the user is told. */

#include "support.h"

#define HD "width=1920,height=1080"
#define SD "width=720,height=576,framerate=25/1"
#define INTERLACED "interlace-mode=interleaved"

typedef struct
{
  const char *video, *properties, *downstream;
  const char *expected;
} Case;

static TestRun *
run_case (const Case *row)
{
  return test_run ("videotestsrc num-buffers=2 pattern=black ! video/x-raw%s%s "
                   "! videodac %s ! %s ! " TEST_SINK,
      *row->video ? "," : "", row->video, row->properties,
      *row->downstream ? row->downstream : "identity");
}

/* `expected` holds fields of the info. */
static const Case settled[] = {
  { "", "", "",
      "variant=ths8135,standard=720p60,sync-on=all,sync-type=tri-level" },
  { "format=I420," HD ",framerate=60/1", "", "",
      "standard=1080p60,input-mode=ypbpr-422-2x10,range=reduced,delay=9.5" },
  { "format=Y444," HD ",framerate=30000/1001," INTERLACED, "variant=ths8133",
      "", "standard=1080i59.94,input-mode=ypbpr-444,range=full,delay=7.0" },
  { HD ",framerate=24/1", "", "", "standard=1080p24" },
  { HD ",framerate=24/1," INTERLACED, "", "", "standard=1080psf24" },
  { HD ",framerate=50/1", "standard=smpte-274m", "", "standard=1080p50" },
  { HD, "variant=ths8133b", "", "standard=1080p30" },
  { "framerate=50/1", "standard=smpte-296m", "", "standard=720p50,width=1280" },
  { "format=I420", "standard=smpte-253m", "",
      "standard=480i,input-mode=gbr-444,sync-on=green,width=720" },
  { "format=I420,width=800,framerate=60/1", "", "",
      "standard=vesa-800x600-60,input-mode=gbr-444" },
  { "width=1024", "standard=vesa", "", "standard=vesa-1024x768-60" },
  { "format=GRAY8," SD, "", "",
      "standard=576i,input-mode=ypbpr-444,sync-type=bi-level" },
  { "format=I420," SD, "variant=fms3818", "",
      "input-mode=ypbpr-444,r-fs=348.0,v-ref=1.25,delay=0.0" },
  { "format=BGRx," SD, "", "", "input-mode=gbr-444,range=full,r-fs=3800.0" },
  { "format=I420," SD, "dac-mode=generic", "", "range=full,sync-on=none" },
  { SD, "input-mode=ypbpr-422-1x10", "",
      "clock-rate=27000000.0,sample-rate=13500000.0,delay=10.5" },
  { "width=720,height=576,framerate=50/1", "", "", "standard=576p" },
  { "width=720,height=576,framerate=0/1", "", "", "standard=576p" },
  { "", "", "audio/x-raw,variant=ths8133b,standard=576i",
      "variant=ths8133b,standard=576i" },
  { "", "", "audio/x-raw,standard=smpte-253m",
      "standard=480i,input-mode=gbr-444" },
  { "", "", "audio/x-raw,rate=27000000", "standard=480p" },
  { "format=BGRx," SD, "", "audio/x-raw,colorspace=ypbpr",
      "input-mode=ypbpr-444" },
  { "", "", "application/x-videodac-pins,variant=fms3818,standard=480p",
      "variant=fms3818,standard=480p" },
  { "", "standard=1080p60 modeline=\"1.152 64 72 80 96 8 9 10 12\"", "",
      "standard=modeline,frame-rate=1000.0" },
};

static gboolean
expect_field (GQuark field, const GValue *expected, gpointer info)
{
  const GValue *value = gst_structure_id_get_value (info, field);
  g_autofree char *text = value ? gst_value_serialize (value) : NULL;

  fail_unless (value && gst_value_compare (value, expected) == GST_VALUE_EQUAL,
      "%s is %s", g_quark_to_string (field), text);
  return TRUE;
}

GST_START_TEST (test_auto_is_settled)
{
  g_autoptr (TestRun) run = run_case (&settled[__i__]);
  g_autofree char *text =
      g_strconcat ("videodac,", settled[__i__].expected, NULL);
  g_autoptr (GstStructure) expected = gst_structure_new_from_string (text);
  const GstStructure *info = test_run_message (run, "videodac");

  assert_equals_string (
      gst_structure_get_string (test_run_caps (run, 1), "variant"),
      gst_structure_get_string (info, "variant"));
  gst_structure_foreach (expected, expect_field, (gpointer) info);
  assert_equals_int (run->messages->len, 1);
  assert_equals_int (run->warnings->len, 0);
}
GST_END_TEST;

/* `expected` holds the setting, the limit and a way out. */
static const Case refused[] = {
  { "", "variant=fms3818 sync-type=tri-level", "",
      "sync-type=tri-level|FMS3818|sync-type=bi-level" },
  { "", "variant=fms3818 sync-on=all", "",
      "sync-on=all|green only|sync-on=green" },
  { "", "variant=fms3818 input-mode=ypbpr-422-2x10", "",
      "ypbpr-422-2x10|no 4:2:2|ypbpr-444" },
  { "", "variant=ths8133 standard=1080p60", "",
      "1080p60|80 MHz|variant=ths8135" },
  { HD ",framerate=60/1", "variant=ths8133", "",
      "1080p60|80 MHz|variant=ths8135" },
  { "", "", "audio/x-raw,variant=ths8133a,standard=1080p50",
      "1080p50|80 MHz|variant=ths8135" },
  { "", "variant=ths8133 standard=720p60 input-mode=ypbpr-422-1x10", "",
      "148.5 MHz|80 MHz|ypbpr-422-2x10" },
  { "", "variant=ths8133 standard=smpte-296m input-mode=ypbpr-422-1x10", "",
      "1x10|80 MHz|ypbpr-422-2x10" },
  { "", "variant=fms3818 standard=vesa-1600x1200-85", "",
      "229.5 MHz|180 MHz|ths8135" },
  { "", "variant=ths8133 range=reduced", "",
      "range=reduced|THS8133|range=full" },
  { "", "variant=ths8133b dac-mode=generic", "",
      "dac-mode=generic|THS8133B|ths8135" },
  { "", "dac-mode=generic range=reduced", "",
      "range=reduced|generic|range=full" },
  { "", "dac-mode=generic sync-on=green", "",
      "sync-on=green|generic|sync-on=none" },
  { "", "v-ref=1.3", "", "v-ref|output|r-fs" },
  { "", "r-fs=1e-300", "", "r-fs|1 ohm|3800" },
  { "", "setup=7.5 code-mapping=raw", "", "setup|raw|code-mapping=levels" },
  { "", "standard=1080p60 oversample=16", "",
      "oversample=16|2147|oversample=14" },
  { "", "oversample=16 modeline=\"100 64 72 80 8192 8 9 10 8192\"", "",
      "12288 MiB|1024 MiB|oversample" },
  { "", "sync-type=tri-level modeline=\"1 64 64 80 96 8 9 10 12\"", "",
      "front porch|bi-level" },
  { "width=320,height=240", "", "", "320x240|no raster|videodacsink" },
  { HD ",framerate=15/1", "", "", "15/1|1080p24 is 1920x1080|videodacsink" },
  { SD, "standard=720p50", "", "720x576|1280x720|videodacsink" },
  { SD ",framerate=50/1," INTERLACED, "standard=576p", "",
      "interlaced|progressive|deinterlace" },
  { "", "variant=ths8133", "audio/x-raw,variant=ths8135",
      "ths8133|ths8135|agree" },
  { "", "", "audio/x-raw,variant=ths9999",
      "ths9999|does not exist|gst-inspect" },
  { "", "", "audio/x-raw,rate=48000", "48000|downstream" },
};

GST_START_TEST (test_errors_explain)
{
  g_autoptr (TestRun) run = run_case (&refused[__i__]);
  g_auto (GStrv) words = g_strsplit (refused[__i__].expected, "|", -1);

  test_run_expect_error (run, words[0], words[1], words[2], NULL);
}
GST_END_TEST;

static const Case warned[] = {
  { "", "variant=fms3818 standard=720p60", "", "bi-level" },
  { "format=I420," SD, "variant=ths8133a", "", "colour cast" },
  { "format=RGB," SD, "variant=ths8133 r-fs=350", "", "32.76 mA" },
  { SD, "r-fs=2000", "", "32.30 mA" },
  { "format=I420", "standard=vesa code-mapping=raw", "", "unconverted" },
};

GST_START_TEST (test_warnings_come_once)
{
  g_autoptr (TestRun) run = run_case (&warned[__i__]);

  assert_equals_int (run->samples->len, 2);
  assert_equals_int (run->warnings->len, 1);
  fail_unless (strstr (run->warnings->pdata[0], warned[__i__].expected), "%s",
      (char *) run->warnings->pdata[0]);
}
GST_END_TEST;

static gboolean
offers (const char *launch, const char *video)
{
  g_autoptr (GstElement) dac =
      gst_object_ref_sink (gst_parse_launch (launch, NULL));
  g_autoptr (GstPad) pad = gst_element_get_static_pad (dac, "sink");
  g_autoptr (GstCaps) wanted = gst_caps_from_string (video);

  gst_element_set_state (dac, GST_STATE_READY);
  g_autoptr (GstCaps) caps = gst_pad_query_caps (pad, NULL);
  gst_element_set_state (dac, GST_STATE_NULL);
  return gst_caps_can_intersect (caps, wanted);
}

GST_START_TEST (test_the_clock_limit_narrows_the_offer)
{
  fail_unless (offers ("videodac", "video/x-raw,width=1600,framerate=85/1"));
  fail_if (offers (
      "videodac variant=fms3818", "video/x-raw,width=1600,framerate=85/1"));
  fail_unless (offers (
      "videodac variant=fms3818", "video/x-raw,width=1600,framerate=60/1"));
  fail_if (offers ("videodac variant=ths8133", "video/x-raw,width=1600"));
  fail_if (offers ("videodac standard=smpte-296m", "video/x-raw,width=1920"));
}
GST_END_TEST;

GST_START_TEST (test_a_scaler_upstream_passes_through)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=1 ! video/x-raw," SD
                " ! videoscale ! videorate ! videodac ! " TEST_SINK);

  assert_equals_string (
      gst_structure_get_string (test_run_caps (run, 0), "standard"), "576i");
}
GST_END_TEST;

/* SLVS204C Tables 9 and 10. */
GST_START_TEST (test_info_has_the_levels)
{
  static const struct
  {
    const char *field;
    double volts;
  } levels[] = { { "gy-white", 1 }, { "gy-black", 0.3 }, { "gy-blanking", 0.3 },
    { "gy-sync-low", 0 }, { "gy-sync-high", 0.6 }, { "bpb-full-scale", 0.7 },
    { "bpb-zero-scale", 0 }, { "rpr-blanking", 0.35 }, { "rpr-sync-low", 0.05 },
    { "rpr-sync-high", 0.65 } };
  g_autoptr (TestRun) run =
      run_case (&(Case){ "format=I420", "variant=ths8133", "", "" });

  for (guint i = 0; i < G_N_ELEMENTS (levels); i++) {
    double volts = -1;
    gst_structure_get_double (
        test_run_message (run, "videodac"), levels[i].field, &volts);
    assert_near (volts, levels[i].volts, 0.0008);
  }
}
GST_END_TEST;

GST_START_TEST (test_an_error_comes_again_after_a_restart)
{
  g_autoptr (GstElement) pipeline = gst_parse_launch (
      "videotestsrc ! videodac variant=fms3818 sync-type=tri-level ! fakesink",
      NULL);

  for (guint i = 0; i < 2; i++) {
    g_autoptr (GError) error = NULL;

    gst_element_set_state (pipeline, GST_STATE_PLAYING);
    g_autoptr (GstMessage) message = gst_bus_timed_pop_filtered (
        GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_ERROR);
    gst_element_set_state (pipeline, GST_STATE_NULL);
    gst_message_parse_error (message, &error, NULL);
    fail_unless (strstr (error->message, "tri-level"), "%s", error->message);
  }
}
GST_END_TEST;

static const char *const elements[] = { "videodac", "videodacsink" };

/* Like filesrc, fakesrc has no caps, so the filter's must be enough. */
GST_START_TEST (test_caps_may_be_typed_after_a_file)
{
  g_autoptr (TestRun) run = test_run (
      "fakesrc num-buffers=1 sizetype=fixed sizemax=414720 filltype=zero ! "
      "video/x-raw,format=GRAY8,width=720,height=576,framerate=25/1 ! %s ! "
      "audio/x-raw ! " TEST_SINK,
      elements[__i__]);

  assert_equals_string (
      gst_structure_get_string (test_run_caps (run, 0), "standard"), "576i");
}
GST_END_TEST;

static Suite *
negotiation_suite (void)
{
  Suite *suite = suite_create ("videodac-negotiation");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_auto_is_settled, settled);
  add_row_test (tcase, test_errors_explain, refused);
  add_row_test (tcase, test_warnings_come_once, warned);
  tcase_add_test (tcase, test_the_clock_limit_narrows_the_offer);
  tcase_add_test (tcase, test_a_scaler_upstream_passes_through);
  tcase_add_test (tcase, test_info_has_the_levels);
  tcase_add_test (tcase, test_an_error_comes_again_after_a_restart);
  add_row_test (tcase, test_caps_may_be_typed_after_a_file, elements);
  return suite;
}

GST_CHECK_MAIN (negotiation);

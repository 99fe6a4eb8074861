/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videodacchip as an element: caps, time, messages and plain samples. */

#include "lab.h"
#include "support.h"

#include <glib/gstdio.h>
#include <gst/app/app.h>
#include <gst/check/gstharness.h>

#include <string.h>

static TestRun *
run_words (const GArray *words, const char *caps, const char *tail)
{
  GstBuffer *input[] = { lab_buffer (words), lab_buffer (words), NULL };

  return test_run_fed (
      caps, input, "appsrc name=in ! videodacchip %s ! " TEST_SINK, tail);
}

static void
assert_one_warning (const TestRun *run, const char *text)
{
  fail_if (run->error != NULL, "%s", run->error);
  fail_unless_equals_int (run->warnings->len, text != NULL);
  if (text)
    fail_unless (strstr (run->warnings->pdata[0], text), "%s",
        (char *) run->warnings->pdata[0]);
}

/* Lines of sync, then of data. */
static const struct
{
  const char *properties;
  guint64 in_sync, in_picture;
  const char *warning;
} wirings[] = {
  { "variant=ths8135", SYNC_T, ACTIVE | SYNC_T, "SYNC_T is high outside" },
  { "variant=ths8135", SYNC_T, ACTIVE, NULL },
  { "variant=ths8135", SYNC | SYNC_T, ACTIVE | SYNC_T, NULL },
  { "variant=ths8133", SYNC_T, ACTIVE | SYNC_T, NULL },
  { "variant=fms3818", BLANK | 1, ACTIVE, "SYNC is low over active data" },
  { "variant=fms3818", 255, ACTIVE, NULL },
  { "variant=fms3818", BLANK | BUSES (0, 128, 128), ACTIVE, NULL },
  { "variant=fms3818", BLANK | 255, BLANK | 255, NULL },
  { "variant=ths8133", BLANK | 255, ACTIVE, NULL },
  { "variant=ths8133a", 0, ACTIVE | M2, "colour cast" },
  { "variant=ths8133b", 0, ACTIVE | M2, NULL },
  { "variant=ths8133 r-fs=350", 0, ACTIVE, "above the THS8133's limit" },
  { "r-fs=2047", SYNC | SYNC_T, ACTIVE | SYNC_T, NULL },
  { "r-fs=2047", 0, ACTIVE, "above the THS8135's limit" },
  { "variant=fms3818 ripple-amplitude=0.1", 0, ACTIVE, "has no effect" },
};

GST_START_TEST (test_warns_once)
{
  g_autoptr (GArray) words = lab_words ();

  for (guint line = 0; line < 3; line++) {
    lab_hold (words, wirings[__i__].in_sync, 20);
    lab_hold (words, wirings[__i__].in_picture, 20);
  }

  g_autoptr (TestRun) run =
      run_words (words, PINS_CAPS, wirings[__i__].properties);
  assert_one_warning (run, wirings[__i__].warning);
}

GST_END_TEST;

GST_START_TEST (test_trailing_part_of_a_word)
{
  GstBuffer *input[] = {
    gst_buffer_new_wrapped (g_malloc0 (40 + __i__), 40 + __i__), NULL
  };
  g_autoptr (TestRun) run = test_run_fed (
      PINS_CAPS, input, "appsrc name=in ! videodacchip ! " TEST_SINK);
  g_autofree char *text = g_strdup_printf ("%d bytes into a word of 8", __i__);

  assert_one_warning (run, __i__ ? text : NULL);
  fail_unless_equals_int (
      gst_buffer_get_size (test_run_buffer (run, 0)), 5 * 12);
}

GST_END_TEST;

#define PINS "application/x-videodac-pins, rate="
#define SAMPLES "audio/x-raw, format=S16LE, layout=interleaved, "

static const struct
{
  const char *caps, *properties, *cause, *way_out;
} refusals[] = {
  { PINS "80000001", "variant=ths8133", "limit of 80 MHz", "variant=ths8135" },
  { PINS "180000001", "variant=fms3818", "limit of 180 MHz",
      "variant=ths8135" },
  { PINS "240000001", "", "limit of 240 MHz", "Lower the rate" },
  { SAMPLES "channels=1, rate=250000000", "", "limit of 240 MHz", "Lower" },
  { PINS "240000000", "oversample=9", "oversample=9", "oversample=8" },
  { PINS "1000", "v-ref=1.2", "v-ref=1.2", "r-fs" },
  { PINS "27000000", "lowpass=13.5e6", "lowpass=13500000", "Raise oversample" },
  { PINS "27000000", "lowpass=6", "lowpass=6", "in hertz" },
  { PINS "48000", "ripple-amplitude=1", "ripple-frequency=100000", "24000" },
  { PINS "1000, variant=ths8200", "", "ths8200", "gst-inspect-1.0" },
  { "application/x-videodac-pins", "", "incomplete", "need rate" },
  { PINS "1000", "! audio/x-raw,rate=2000", "rate=(int)2000", "oversample" },
};

GST_START_TEST (test_refusal)
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, ACTIVE, 10);

  g_autoptr (TestRun) run =
      run_words (words, refusals[__i__].caps, refusals[__i__].properties);
  test_run_expect_error (
      run, refusals[__i__].cause, refusals[__i__].way_out, NULL);
}

GST_END_TEST;

GST_START_TEST (test_no_caps)
{
  g_autoptr (TestRun) run =
      test_run ("fakesrc num-buffers=1 sizetype=fixed filltype=zero ! "
                "videodacchip ! " TEST_SINK);

  test_run_expect_error (
      run, "no caps", "application/x-videodac-pins,rate=", NULL);
}

GST_END_TEST;

static const struct
{
  const char *caps, *tail, *variant;
} variants[] = {
  { PINS "1000", "", "ths8135" },
  { PINS "1000, variant=fms3818", "", "fms3818" },
  { PINS "1000", "! audio/x-raw,variant=ths8133a", "ths8133a" },
  { PINS "1000, variant=ths8135", "variant=ths8133b", "ths8133b" },
};

GST_START_TEST (test_variant)
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, ACTIVE, 10);

  g_autoptr (TestRun) run =
      run_words (words, variants[__i__].caps, variants[__i__].tail);
  fail_unless_equals_string (
      gst_structure_get_string (test_run_caps (run, 0), "variant"),
      variants[__i__].variant);
}

GST_END_TEST;

/* The chip's wish reaches videodac, and pins for another chip are taken. */
GST_START_TEST (test_variant_upstream)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 ! videodac standard=576i variant=%s ! "
      "videodacchip variant=ths8133b ! " TEST_SINK,
      __i__ ? "ths8135" : "auto");

  fail_unless_equals_string (
      gst_structure_get_string (test_run_caps (run, 0), "variant"), "ths8133b");
  fail_unless_equals_string (
      gst_structure_get_string (test_run_message (run, "videodac"), "variant"),
      __i__ ? "ths8135" : "ths8133b");
}

GST_END_TEST;

/* The samples are the highest, the lowest and 0. */
static const struct
{
  const char *variant;
  guint channels;
  double volts[3];
} plain[] = {
  { "ths8135", 3, { 0.7, 0, 0.3503 } },
  { "ths8135", 2, { 0.7, 0, 0 } },
  { "ths8135", 1, { 0.7, 0, 0 } },
  { "ths8133", 3, { 1.0001, 0, 0.3505 } },
  { "fms3818", 3, { 0.7, 0, 0.3514 } },
};

GST_START_TEST (test_plain_samples)
{
  static const guint8 frame[] = { 0xff, 0x7f, 0x00, 0x80, 0x00, 0x00 };
  const guint size = 2 * plain[__i__].channels;
  g_autofree char *caps = g_strdup_printf (
      SAMPLES "rate=48000, channels=%u", plain[__i__].channels);
  GstBuffer *input[6 * 20 + 1] = { NULL };

  for (guint i = 0; i < 20 * size; i++)
    input[i] = gst_buffer_new_memdup (&frame[i % size], 1);

  g_autoptr (TestRun) run = test_run_fed (caps, input,
      "appsrc name=in ! videodacchip variant=%s ! " TEST_SINK,
      plain[__i__].variant);
  gsize out_size;
  g_autofree float *out = test_run_join (run, &out_size);
  assert_one_warning (run, NULL);
  fail_unless_equals_int (out_size, 20 * 12);
  for (guint c = 0; c < 3; c++)
    assert_near (out[3 * 19 + c], plain[__i__].volts[c], 0.0001);
}

GST_END_TEST;

/* SLVS204C and SLAS343, "Power Supply". */
static const struct
{
  const char *caps, *properties;
  guint64 pins;
  const char *input_mode, *dac_mode;
  double delay, watts;
} infos[] = {
  { PINS "80000000", "variant=ths8133", M1, "ypbpr-422-2x10", "video", 8,
      0.525 },
  { PINS "80000000", "", 0, "gbr-444", "video", 7.5, 0.338 },
  { PINS "240000000", "", 0, "gbr-444", "video", 7.5, 0.384 },
  { PINS "160000000", "", 0, "gbr-444", "video", 7.5, 0.361 },
  { PINS "80000000", "", M1 | M2, "ypbpr-422-1x10", "video", 10.5, 0.270 },
  { PINS "80000000", "", SYNC_T, "gbr-444", "generic", 7.5, 0.245 },
  { PINS "240000000", "", SYNC_T | M2, "ypbpr-444", "generic", 7.5, 0.290 },
  { PINS "80000000", "r-fs=2047", SYNC_T, "gbr-444", "generic", 7.5, 0.405 },
  { PINS "240000000", "r-fs=2047", SYNC_T, "gbr-444", "generic", 7.5, 0.450 },
  { PINS "80000000", "variant=fms3818", 0, "gbr-444", "video", 0, 0 },
};

GST_START_TEST (test_info)
{
  g_autoptr (GArray) words = lab_words ();
  double delay = -1, watts = 0;

  lab_hold (words, ACTIVE | infos[__i__].pins, LAB_SETTLE);

  g_autoptr (TestRun) run =
      run_words (words, infos[__i__].caps, infos[__i__].properties);
  fail_unless_equals_int (run->messages->len, 1);

  const GstStructure *info = test_run_message (run, "videodacchip");
  fail_unless_equals_string (
      gst_structure_get_string (info, "input-mode"), infos[__i__].input_mode);
  fail_unless_equals_string (
      gst_structure_get_string (info, "dac-mode"), infos[__i__].dac_mode);
  gst_structure_get_double (info, "delay", &delay);
  gst_structure_get_double (info, "power", &watts);
  assert_near (delay, infos[__i__].delay, 0);
  assert_near (watts, infos[__i__].watts, 0.0005);
}

GST_END_TEST;

GST_START_TEST (test_time_and_hints_come_through)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=2 timestamp-offset=5000000000 ! "
      "videodac standard=720p59.94 ! videodacchip oversample=2 ! " TEST_SINK);
  const GstStructure *caps = test_run_caps (run, 0);

  fail_unless_equals_string (
      gst_structure_get_string (caps, "standard"), "720p59.94");
  fail_unless_equals_string (
      gst_structure_get_string (caps, "exact-rate"), "13500000000/91");
  fail_unless_equals_uint64 (
      GST_BUFFER_PTS (test_run_buffer (run, 0)), 5000000000);
  fail_unless_equals_uint64 (
      GST_BUFFER_PTS (test_run_buffer (run, 1)), 5016683333);
  fail_unless_equals_uint64 (
      GST_BUFFER_OFFSET (test_run_buffer (run, 1)), 2 * 1650 * 750);
}

GST_END_TEST;

/* A second of pins at 200 Hz, whose green counts the clocks. */
GST_START_TEST (test_file_has_time)
{
  g_autoptr (GArray) words = lab_words ();
  g_autofree char *path = NULL;
  gint64 duration;

  for (guint i = 0; i < 200; i++)
    lab_hold (words, BLANK | i, 1);
  g_close (g_file_open_tmp ("pins-XXXXXX", &path, NULL), NULL);
  fail_unless (g_file_set_contents (path, words->data, 8 * words->len, NULL));

  g_autofree char *line =
      g_strdup_printf ("filesrc location=%s blocksize=99 ! " PINS
                       "200 ! videodacchip variant=fms3818 ! " TEST_SINK,
          path);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  fail_unless (
      gst_element_query_duration (pipeline, GST_FORMAT_TIME, &duration));
  fail_unless_equals_int64 (duration, GST_SECOND);

  fail_unless (gst_element_seek_simple (
      pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SECOND / 2));
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  guint clock = 100;
  for (GstSample *sample;
       (sample = gst_app_sink_pull_sample (GST_APP_SINK (sink)));) {
    GstBuffer *buffer = gst_sample_get_buffer (sample);
    float green;

    gst_buffer_extract (buffer, 0, &green, sizeof green);
    assert_near (green, clock * 0.7 / 255, 0.0001);
    fail_unless_equals_uint64 (
        GST_BUFFER_PTS (buffer), clock * 5 * GST_MSECOND);
    fail_unless_equals_uint64 (
        gst_sample_get_segment (sample)->start, GST_SECOND / 2);
    clock += gst_buffer_get_size (buffer) / 12;
    gst_sample_unref (sample);
  }
  fail_unless_equals_int (clock, 200);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_unlink (path);
}

GST_END_TEST;

static float *
push_and_pull (GstHarness *harness, const GArray *words)
{
  g_autoptr (GstBuffer) out =
      gst_harness_push_and_pull (harness, lab_buffer (words));
  gpointer data;
  gsize size;

  gst_buffer_extract_dup (out, 0, gst_buffer_get_size (out), &data, &size);
  return data;
}

/* The latches say reduced range; the pins alone would say full. */
GST_START_TEST (test_new_properties_keep_the_latches)
{
  GstHarness *harness = gst_harness_new ("videodacchip");
  g_autoptr (GArray) set_up = lab_words (), blanking = lab_words ();

  lab_program (set_up, M1, 0);
  lab_hold (blanking, SYNC, 4);
  gst_harness_set_src_caps_str (harness, PINS_CAPS);
  g_free (push_and_pull (harness, set_up));

  g_object_set (harness->element, "load", 75.0, "oversample", 2, NULL);
  g_autofree float *doubled = push_and_pull (harness, blanking);
  assert_near (doubled[0], 0.802, 0.001);
  assert_near (doubled[3 * 7], 0.802, 0.001);

  GstSegment segment;
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (harness, gst_event_new_flush_start ());
  gst_harness_push_event (harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (harness, gst_event_new_segment (&segment));
  g_autofree float *flushed = push_and_pull (harness, blanking);
  assert_near (flushed[0], 0.700, 0.001);
  gst_harness_teardown (harness);
}

GST_END_TEST;

GST_START_TEST (test_new_properties_keep_the_stream)
{
  const char *properties =
      "variant=ths8133 model=typical lowpass=2e6 ripple-amplitude=0.3";
  g_autofree char *line = g_strconcat ("videodacchip ", properties, NULL);
  GstHarness *harness = gst_harness_new_parse (line);
  g_autoptr (GArray) half = lab_words (), whole = lab_words ();

  for (guint i = 0; i < 100; i++)
    lab_hold (i < 50 ? half : whole, ACTIVE | ALL_BUSES (i % 50 * 20), 1);
  g_array_append_vals (whole, half->data, half->len);
  g_autofree float *expected = lab_run (whole, 80000000, "%s", properties);

  gst_harness_set_src_caps_str (harness, PINS_CAPS);
  g_free (push_and_pull (harness, half));
  gst_harness_set (harness, "videodacchip", "n-threads", 3, NULL);
  g_autofree float *second = push_and_pull (harness, half);
  for (guint i = 0; i < 3 * 50; i++)
    fail_unless (second[i] == expected[3 * 50 + i]);
  gst_harness_teardown (harness);
}

GST_END_TEST;

GST_START_TEST (test_long_input_is_split)
{
  g_autoptr (GArray) words = lab_words ();
  guint64 n_samples = 0;

  lab_hold (words, SYNC, 400000);

  GstBuffer *input[] = { lab_buffer (words), NULL };
  g_autoptr (TestRun) run = test_run_fed (PINS_CAPS, input,
      "appsrc name=in ! videodacchip oversample=16 ! " TEST_SINK);
  fail_unless_equals_int (run->samples->len, 2);
  for (guint i = 0; i < 2; i++) {
    fail_unless_equals_uint64 (
        GST_BUFFER_OFFSET (test_run_buffer (run, i)), n_samples);
    n_samples += gst_buffer_get_size (test_run_buffer (run, i)) / 12;
  }
  fail_unless_equals_uint64 (n_samples, 6400000);
}

GST_END_TEST;

static Suite *
element_suite (void)
{
  Suite *suite = suite_create ("element");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_warns_once, wirings);
  tcase_add_loop_test (tcase, test_trailing_part_of_a_word, 0, 8);
  add_row_test (tcase, test_refusal, refusals);
  tcase_add_test (tcase, test_no_caps);
  add_row_test (tcase, test_variant, variants);
  tcase_add_loop_test (tcase, test_variant_upstream, 0, 2);
  add_row_test (tcase, test_plain_samples, plain);
  add_row_test (tcase, test_info, infos);
  tcase_add_test (tcase, test_time_and_hints_come_through);
  tcase_add_test (tcase, test_file_has_time);
  tcase_add_test (tcase, test_new_properties_keep_the_latches);
  tcase_add_test (tcase, test_new_properties_keep_the_stream);
  tcase_add_test (tcase, test_long_input_is_split);
  return suite;
}

GST_CHECK_MAIN (element);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs that fail, stop or drop samples on the way. */

#include "config.h"

#include "files.h"

#include <gst/check/gstharness.h>

#include <string.h>

#define TONE "audiotestsrc num-buffers=9 ! " PLAIN_CAPS (1, 48000)

static const struct
{
  const char *location, *earlier, *running, *after_two;
} formats[] = {
  { "a.csv", "a.earlier.csv", "a.partial.csv",
      "a.csv a.earlier-2.csv a.earlier.csv" },
  { "A.b.PWL", "A.b.earlier.PWL", "A.b.partial.PWL",
      "A.b.PWL A.b.earlier-2.PWL A.b.earlier.PWL" },
#ifdef HAVE_SNDFILE
  { "a.wav", "a.earlier.wav", "a.partial.wav",
      "a.earlier-2.wav a.earlier.wav a.wav" },
#endif
#ifdef HAVE_JSON_GLIB
  { "B.SIGMF-DATA", "B.earlier.SIGMF-DATA",
      "B.partial.SIGMF-DATA B.partial.SIGMF-META",
      "B.SIGMF-DATA B.SIGMF-META B.earlier-2.SIGMF-DATA B.earlier-2.SIGMF-META "
      "B.earlier.SIGMF-DATA B.earlier.SIGMF-META" },
#endif
};

static GBytes *
read_bytes (const char *path)
{
  char *data = NULL;
  gsize size = 0;

  fail_unless (g_file_get_contents (path, &data, &size, NULL), "no %s", path);
  return g_bytes_new_take (data, size);
}

/* The source sends EOS after its error. It reaches the sink before this stops
 * the pipeline. Returns the warning. */
static char *
run_and_fail (const char *location)
{
  g_autofree char *line = g_strdup_printf (TONE
      " ! identity error-after=3 ! videodacfilesink lines=-1 location=%s",
      location);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GError) warning = NULL;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
          GST_CLOCK_TIME_NONE, GST_MESSAGE_WARNING | GST_MESSAGE_EOS);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  assert_equals_int (GST_MESSAGE_TYPE (message), GST_MESSAGE_WARNING);
  gst_message_parse_warning (message, &warning, NULL);
  return g_strdup (warning->message);
}

static GstHarness *
start_recording (const char *location)
{
  g_autoptr (GstElement) sink = gst_element_factory_make_full (
      "videodacfilesink", "location", location, "lines", -1, NULL);
  GstHarness *h = gst_harness_new_with_element (sink, "sink", NULL);

  gst_harness_set_src_caps_str (h, PLAIN_CAPS (1, 1000));
  assert_equals_int (gst_harness_push (h, make_ramp (10)), GST_FLOW_OK);
  return h;
}

GST_START_TEST (test_fragment_leaves_the_earlier_file_beside_it)
{
  const char *location = formats[__i__].location;

  expect_clean (
      test_run (TONE " ! videodacfilesink lines=-1 location=%s", location));
  g_autoptr (GBytes) good = read_bytes (location);

  g_autofree char *warning = run_and_fail (location);
  fail_unless (strstr (warning, formats[__i__].earlier), "%s", warning);
  /* Stopped with no EOS at all. */
  gst_harness_teardown (start_recording (location));

  g_autoptr (GBytes) kept = read_bytes (formats[__i__].earlier);
  fail_unless (g_bytes_equal (good, kept));
  expect_files (formats[__i__].after_two);
}
GST_END_TEST

/* What is on the disk in mid-run is what a kill would leave. */
GST_START_TEST (test_partial_file_is_named_and_whole)
{
  GstHarness *h = start_recording (formats[__i__].location);
  g_auto (GStrv) names = g_strsplit (formats[__i__].running, " ", -1);
  g_autoptr (GPtrArray) early =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);

  expect_files (formats[__i__].running);
  for (guint i = 0; names[i]; i++)
    g_ptr_array_add (early, read_bytes (names[i]));
  gst_harness_push_event (h, gst_event_new_eos ());
  gst_harness_teardown (h);

  for (guint i = 0; names[i]; i++) {
    g_autoptr (GString) name = g_string_new (names[i]);

    g_string_replace (name, ".partial", "", 1);
    g_autoptr (GBytes) whole = read_bytes (name->str);
    const gsize closing_row = strstr (name->str, "PWL") ? 33 : 0;
    g_autoptr (GBytes) samples = g_bytes_new_from_bytes (
        whole, 0, g_bytes_get_size (whole) - closing_row);
    fail_unless (g_bytes_equal (early->pdata[i], samples), "%s", names[i]);
  }
}
GST_END_TEST

GST_START_TEST (test_partial_file_of_a_killed_run_stays)
{
  write_text ("a.partial.csv", "killed\n");
  GstHarness *h = start_recording ("a.csv");

  expect_files ("a.partial-2.csv a.partial.csv");
  gst_harness_teardown (h);
  expect_files ("a.csv a.partial.csv");
}
GST_END_TEST

GST_START_TEST (test_longest_name)
{
  g_autofree char *stem = g_strnfill (251, 'x');
  g_autofree char *name = g_strconcat (stem, ".csv", NULL);

  gst_harness_teardown (start_recording (name));
  expect_files (name);
}
GST_END_TEST

static const struct
{
  guint second_us;
  const char *warning;
} gaps[] = {
  { 10000, NULL },
  { 14000, NULL },
  { 30000, "dropped 20 samples, the first after 10 " },
};

GST_START_TEST (test_text_file_warns_of_a_gap)
{
  GstBuffer *buffers[] = { make_ramp (10), make_ramp (10), NULL };

  for (guint i = 0; i < 2; i++) {
    GST_BUFFER_PTS (buffers[i]) = i * gaps[__i__].second_us * GST_USECOND;
    GST_BUFFER_DURATION (buffers[i]) = 10 * GST_MSECOND;
  }
  g_autoptr (TestRun) run = test_run_fed (PLAIN_CAPS (1, 1000), buffers,
      "appsrc name=in format=time ! videodacfilesink location=a.csv lines=-1");

  assert_equals_int (run->warnings->len, gaps[__i__].warning != NULL);
  if (gaps[__i__].warning)
    fail_unless (strstr (run->warnings->pdata[0], gaps[__i__].warning));
}
GST_END_TEST

static Suite *
interrupted_suite (void)
{
  Suite *suite = suite_create ("filesink-interrupted");
  TCase *tcase = add_folder_case (suite);

  add_row_test (
      tcase, test_fragment_leaves_the_earlier_file_beside_it, formats);
  add_row_test (tcase, test_partial_file_is_named_and_whole, formats);
  tcase_add_test (tcase, test_partial_file_of_a_killed_run_stays);
  tcase_add_test (tcase, test_longest_name);
  add_row_test (tcase, test_text_file_warns_of_a_gap, gaps);
  return suite;
}

GST_CHECK_MAIN (interrupted)

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* first-line and lines, by hints and by sync. */

#include "config.h"

#include "files.h"

#include <gst/check/gstharness.h>

#include <string.h>

/* Lines of 100 samples. */
#define HINTED_CAPS PLAIN_CAPS (1, 100000) ", line-rate=1000.0"

#define BARS "videotestsrc num-buffers=2 ! videodac "

/* The values of a .pwl file. */
static GArray *
read_values (const char *path)
{
  g_auto (GStrv) rows = read_pwl_rows (path);
  GArray *values = g_array_new (FALSE, FALSE, sizeof (double));

  for (guint i = 0; rows[i]; i++) {
    const double value = g_ascii_strtod (strchr (rows[i], ' '), NULL);
    g_array_append_val (values, value);
  }
  return values;
}

static void
expect_ramp (const char *path, guint first, guint count)
{
  g_autoptr (GArray) values = read_values (path);

  assert_equals_int (values->len, count);
  for (guint i = 0; i < count; i++)
    assert_near (g_array_index (values, double, i), first + i, 0);
}

static TestRun *
run_ramp (const char *caps, gsize n, const char *properties)
{
  GstBuffer *buffers[] = { make_ramp (n), NULL };

  return test_run_fed (caps, buffers,
      "appsrc name=in ! videodacfilesink location=a.pwl %s", properties);
}

static void
expect_warning (const TestRun *run, const char *words)
{
  fail_if (run->error != NULL, "%s", run->error);
  assert_equals_int (run->warnings->len, 1);
  fail_unless (strstr (run->warnings->pdata[0], words), "%s",
      (const char *) run->warnings->pdata[0]);
}

static const struct
{
  const char *caps, *properties;
  guint first, count;
} hinted[] = {
  { HINTED_CAPS, "", 0, 400 },
  { HINTED_CAPS, "lines=-1", 0, 2000 },
  { HINTED_CAPS, "first-line=1 lines=1", 0, 100 },
  { HINTED_CAPS, "first-line=3", 200, 400 },
  { HINTED_CAPS, "first-line=20 lines=1", 1900, 100 },
  { HINTED_CAPS, "first-line=19 lines=-1", 1800, 200 },
  { HINTED_CAPS, "first-line=19", 1800, 200 },
  /* After a resampler: 333 1/3 samples a line. */
  { PLAIN_CAPS (1, 100000) ", line-rate=300.0", "first-line=3 lines=2", 667,
      666 },
  { PLAIN_CAPS (1, 100000), "lines=-1", 0, 2000 },
  { PLAIN_CAPS (1, 100000), "", 0, 2000 },
};

GST_START_TEST (test_range)
{
  expect_clean (run_ramp (hinted[__i__].caps, 2000, hinted[__i__].properties));
  expect_ramp ("a.pwl", hinted[__i__].first, hinted[__i__].count);
}
GST_END_TEST

GST_START_TEST (test_any_range_of_any_cuts)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);
  g_autoptr (GstBuffer) ramp = make_ramp (2000);

  for (guint i = 0; i < 30; i++) {
    const int first = g_rand_int_range (rand, 1, 21);
    const int lines = g_rand_int_range (rand, 1, 22 - first);
    g_autofree GstBuffer **pieces = cut_anyhow (ramp, rand, 1 << (2 + i % 12));

    expect_clean (test_run_fed (HINTED_CAPS, pieces,
        "appsrc name=in ! videodacfilesink location=a.pwl first-line=%d "
        "lines=%d",
        first, lines));
    expect_ramp ("a.pwl", (first - 1) * 100, lines * 100);
  }
}
GST_END_TEST

GST_START_TEST (test_short_stream_warns)
{
  g_autoptr (TestRun) run =
      run_ramp (HINTED_CAPS, 2000, "first-line=18 lines=10");

  expect_warning (run, "after 3 of the 10 lines");
  expect_ramp ("a.pwl", 1700, 300);
}
GST_END_TEST

GST_START_TEST (test_default_without_lines_warns)
{
  g_autoptr (TestRun) run = run_ramp (PLAIN_CAPS (1, 1000000), 300000, "");

  expect_warning (run, "lines=-1");
  expect_ramp ("a.pwl", 0, 10000);
}
GST_END_TEST

GST_START_TEST (test_count_runs_through_a_change_of_lines)
{
  GstElement *sink = gst_element_factory_make ("videodacfilesink", NULL);
  g_autoptr (GstBuffer) ramp = make_ramp (2000);

  g_object_set (sink, "location", "a.pwl", "first-line", 4, "lines", 4, NULL);
  GstHarness *h = gst_harness_new_with_element (sink, "sink", NULL);
  gst_harness_set_src_caps_str (h, HINTED_CAPS);
  gst_harness_push (
      h, gst_buffer_copy_region (ramp, GST_BUFFER_COPY_MEMORY, 0, 2000));
  gst_harness_set_src_caps_str (h, PLAIN_CAPS (1, 100000) ", line-rate=2000.0");
  gst_harness_push (
      h, gst_buffer_copy_region (ramp, GST_BUFFER_COPY_MEMORY, 2000, 6000));
  gst_harness_teardown (h);
  gst_object_unref (sink);

  expect_ramp ("a.pwl", 300, 2 * 100 + 2 * 50);
}
GST_END_TEST

static const struct
{
  const char *dac;
  guint channels;
  const char *hints;
  guint line_samples, frame_lines;
  guint lost_samples; /* at the start, so that frame 2 is the first whole one */
  guint first_line;
} by_sync[] = {
  { "standard=576i", 3, "", 864, 625, 0, 1 },
  { "standard=576i", 1, "", 864, 625, 0, 625 + 336 },
  { "standard=480i", 3, "", 858, 525, 100001, 263 },
  { "standard=480i", 1, ", standard=(string)480i, line-rate=15734.265734265734",
      858, 525, 858 * 300, 100 },
  { "standard=720p60", 1, "", 1650, 750, 12345, 26 },
  { "modeline=\"6.7 320 336 368 426 240 244 247 262\"", 3, "", 426, 262, 0,
      30 },
};

GST_START_TEST (test_lines_by_sync)
{
  const guint channels = by_sync[__i__].channels;
  const guint line = by_sync[__i__].line_samples;
  const gsize lost = by_sync[__i__].lost_samples;
  g_autoptr (TestRun) source =
      test_run (BARS "%s ! " TEST_SINK, by_sync[__i__].dac);
  gsize size;
  float *samples = test_run_join (source, &size);
  int rate = 0;

  const gsize n = size / (3 * sizeof (float));
  for (gsize i = 0; channels == 1 && i < n; i++)
    samples[i] = samples[3 * i];
  gst_structure_get_int (test_run_caps (source, 0), "rate", &rate);
  g_autofree char *caps = g_strdup_printf (
      "audio/x-raw, format=F32LE, layout=interleaved, channels=%u, rate=%d%s",
      channels, rate, by_sync[__i__].hints);
  g_autoptr (GstBuffer) stream = gst_buffer_new_wrapped_full (0, samples, size,
      lost * channels * sizeof (float), (n - lost) * channels * sizeof (float),
      samples, g_free);
  g_autoptr (GRand) rand = g_rand_new_with_seed (3 + __i__);
  g_autofree GstBuffer **pieces = cut_anyhow (stream, rand, 200000);

  expect_clean (test_run_fed (caps, pieces,
      "appsrc name=in ! videodacfilesink location=a.pwl first-line=%u lines=2",
      by_sync[__i__].first_line));

  const gsize first = line *
      (by_sync[__i__].first_line - 1 + (lost ? by_sync[__i__].frame_lines : 0));
  g_autoptr (GArray) values = read_values ("a.pwl");
  assert_equals_int (values->len, 2 * line);
  for (guint i = 0; i < values->len; i++)
    assert_near (g_array_index (values, double, i),
        samples[(first + i) * channels], 1e-9);
}
GST_END_TEST

GST_START_TEST (test_wav_gives_the_same_file)
{
  expect_clean (test_run (WHITE_576I
      " ! tee name=t ! queue ! wavenc ! filesink location=a.wav "
      "t. ! queue ! videodacfilesink location=direct.csv first-line=22"));
  expect_clean (test_run ("filesrc location=a.wav ! wavparse ! "
                          "videodacfilesink location=wav.csv first-line=22"));

  g_autofree char *direct = read_text ("direct.csv");
  g_autofree char *from_wav = read_text ("wav.csv");
  fail_unless (strcmp (direct, from_wav) == 0);
}
GST_END_TEST

GST_START_TEST (test_hints_need_no_sync)
{
  expect_clean (test_run (
      BARS "sync-on=none modeline=\"6.7 320 336 368 426 240 244 247 262\" ! "
           "videodacfilesink location=a.pwl first-line=100 lines=3"));

  g_autoptr (GArray) values = read_values ("a.pwl");
  assert_equals_int (values->len, 3 * 426);
}
GST_END_TEST

GST_START_TEST (test_endless_stream_ends_with_the_last_range)
{
  expect_clean (test_run (
      "videotestsrc ! videodac standard=576i ! tee name=t "
      "t. ! queue ! videodacfilesink location=a.pwl lines=1 "
      "t. ! queue ! videodacfilesink location=b.pwl first-line=3000 lines=2"));

  g_autoptr (GArray) a = read_values ("a.pwl");
  g_autoptr (GArray) b = read_values ("b.pwl");
  assert_equals_int (a->len, 864);
  assert_equals_int (b->len, 2 * 864);
}
GST_END_TEST

GST_START_TEST (test_videodacsink_ends_with_the_range)
{
  expect_clean (test_run ("videotestsrc ! videodacsink standard=576i ! "
                          "videodacfilesink location=a.pwl lines=1"));

  g_autoptr (GArray) values = read_values ("a.pwl");
  assert_equals_int (values->len, 864);

#ifdef HAVE_CAIRO
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=8 ! videodacsink standard=576i name=dac "
      "dac.waveform ! videodacfilesink location=b.pwl dac.scope ! " TEST_SINK);
  assert_equals_int (run->samples->len, 8);
#endif
}
GST_END_TEST

GST_START_TEST (test_seek_starts_the_file_anew)
{
  GstElement *sink = gst_element_factory_make ("videodacfilesink", NULL);
  GstSegment segment;

  g_object_set (sink, "location", "a.pwl", "lines", -1, NULL);
  GstHarness *h = gst_harness_new_with_element (sink, "sink", NULL);
  gst_harness_set_src_caps_str (h, HINTED_CAPS);
  gst_harness_push (h, make_ramp (500));
  gst_harness_push_event (h, gst_event_new_flush_start ());
  gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (h, gst_event_new_segment (&segment));
  gst_harness_push (h, make_ramp (30));
  /* No EOS: an interrupted run keeps its file too. */
  gst_harness_teardown (h);
  gst_object_unref (sink);

  expect_ramp ("a.pwl", 0, 30);
  expect_files ("a.pwl");
}
GST_END_TEST

static Suite *
range_suite (void)
{
  Suite *suite = suite_create ("filesink-range");
  TCase *tcase = add_folder_case (suite);

  add_row_test (tcase, test_range, hinted);
  tcase_add_test (tcase, test_any_range_of_any_cuts);
  tcase_add_test (tcase, test_short_stream_warns);
  tcase_add_test (tcase, test_default_without_lines_warns);
  tcase_add_test (tcase, test_count_runs_through_a_change_of_lines);
  add_row_test (tcase, test_lines_by_sync, by_sync);
  tcase_add_test (tcase, test_wav_gives_the_same_file);
  tcase_add_test (tcase, test_hints_need_no_sync);
  tcase_add_test (tcase, test_endless_stream_ends_with_the_last_range);
  tcase_add_test (tcase, test_videodacsink_ends_with_the_range);
  tcase_add_test (tcase, test_seek_starts_the_file_anew);
  return suite;
}

GST_CHECK_MAIN (range)

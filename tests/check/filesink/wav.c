/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* WAV files, as wavparse reads them. */

#include "files.h"

#include <gst/check/gstharness.h>

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define READ_BACK "filesrc location=a.wav ! wavparse ! " TEST_SINK

static void
expect_samples (gconstpointer expected, gsize size, int channels, int rate)
{
  g_autoptr (TestRun) run = test_run (READ_BACK);
  gsize read_size;
  g_autofree gpointer samples = test_run_join (run, &read_size);
  int read_channels = 0, read_rate = 0;

  gst_structure_get (test_run_caps (run, 0), "channels", G_TYPE_INT,
      &read_channels, "rate", G_TYPE_INT, &read_rate, NULL);
  assert_equals_int (read_channels, channels);
  assert_equals_int (read_rate, rate);
  assert_equals_uint64 (read_size, size);
  fail_unless (memcmp (samples, expected, size) == 0);
}

GST_START_TEST (test_every_bit_of_any_channels)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autofree char *caps = g_strdup_printf (
      "audio/x-raw, format=F32LE, channels=%d, rate=25175000", __i__);
  static guint32 words[6000];

  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    words[i] = g_rand_int (rand);
  g_autoptr (GstBuffer) buffer = gst_buffer_new_memdup (words, sizeof words);
  g_autofree GstBuffer **pieces = cut_anyhow (buffer, rand, 999);
  expect_clean (test_run_fed (
      caps, pieces, "appsrc name=in ! videodacfilesink location=a.wav"));
  expect_samples (words, sizeof words, __i__, 25175000);
  expect_files ("a.wav");
}
GST_END_TEST

GST_START_TEST (test_comment_holds_the_hints)
{
  expect_clean (test_run (
      "videotestsrc num-buffers=1 ! video/x-raw,format=I420 ! "
      "videodac variant=ths8133b standard=720p59.94 unit=milliamps load=75 ! "
      "videodacfilesink location=a.wav lines=1"));

  g_autofree char *file = read_text ("a.wav");
  gsize at = 0;
  while (at < 512 && memcmp (file + at, "ICMT", 4) != 0)
    at++;

  g_autoptr (GstStructure) hints =
      gst_structure_from_string (file + at + 8, NULL);
  g_autoptr (GstStructure) expected = gst_structure_from_string (
      "videodac, exact-rate=(string)6750000000/91, unit=milliamps, "
      "variant=ths8133b, standard=(string)720p59.94, colorspace=ypbpr, "
      "load=75.0",
      NULL);
  fail_unless (gst_structure_is_subset (hints, expected), "%s", file + at + 8);
}
GST_END_TEST

/* After wavenc, the flush would turn the channels round. */
GST_START_TEST (test_seek_starts_the_file_anew)
{
  static const float expected[] = { 0, 1, 2, 3, 4, 5 };
  g_autoptr (GstElement) sink = gst_element_factory_make_full (
      "videodacfilesink", "location", "a.wav", NULL);
  GstHarness *h = gst_harness_new_with_element (sink, "sink", NULL);
  GstSegment segment;

  gst_harness_set_src_caps_str (h, PLAIN_CAPS (3, 1000));
  gst_harness_push (h, make_ramp (500));
  gst_harness_push_event (h, gst_event_new_flush_start ());
  gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (h, gst_event_new_segment (&segment));
  gst_harness_push (h, make_ramp (6));
  gst_harness_teardown (h);
  expect_samples (expected, sizeof expected, 3, 1000);
}
GST_END_TEST

GST_START_TEST (test_pipe_is_refused)
{
  fail_unless (mkfifo ("a.wav", 0600) == 0);
  const int reader = open ("a.wav", O_RDONLY | O_NONBLOCK);
  g_autoptr (TestRun) run =
      test_run (WHITE_576I " ! videodacfilesink location=a.wav");

  close (reader);
  test_run_expect_error (run, "pipe", "wavenc", NULL);
}
GST_END_TEST

static Suite *
wav_suite (void)
{
  Suite *suite = suite_create ("filesink-wav");
  TCase *tcase = add_folder_case (suite);

  tcase_add_loop_test (tcase, test_every_bit_of_any_channels, 1, 6);
  tcase_add_test (tcase, test_comment_holds_the_hints);
  tcase_add_test (tcase, test_seek_starts_the_file_anew);
  tcase_add_test (tcase, test_pipe_is_refused);
  return suite;
}

GST_CHECK_MAIN (wav)

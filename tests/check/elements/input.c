/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sample formats that the receiver and the scope take. */

#include "support.h"

#define BARS                                                         \
  "videotestsrc num-buffers=2 pattern=smpte75 ! video/x-raw,format=" \
  "BGRx ! videodac standard=480p clamp=true ! "

static const char *const formats[] = { "U8", "S8", "S16LE", "U16BE", "S24LE",
  "S24_32BE", "S32LE", "F32BE", "F64LE" };

/* audioconvert makes them. The cuts fall inside samples too. */
GST_START_TEST (every_format_gives_the_same_signal)
{
  g_autoptr (TestRun) made = test_run (BARS
      "audioconvert dithering=none ! audio/x-raw,format=%s ! " TEST_SINK,
      formats[__i__]);
  g_autofree char *caps = gst_structure_to_string (test_run_caps (made, 0));
  g_autoptr (GRand) dice = g_rand_new_with_seed (__i__);
  g_autoptr (GPtrArray) buffers = g_ptr_array_new ();
  gsize size;
  g_autofree guint8 *bytes = test_run_join (made, &size);

  for (gsize at = 0, n; at < size; at += n) {
    n = g_rand_int_range (dice, 1, g_rand_boolean (dice) ? 9 : 500000);
    n = MIN (n, size - at);
    g_ptr_array_add (buffers, gst_buffer_new_memdup (bytes + at, n));
  }
  g_ptr_array_add (buffers, NULL);
  g_autoptr (TestRun) run = test_run_fed (caps, (GstBuffer **) buffers->pdata,
      "appsrc name=in ! videoadc ! " TEST_SINK);
  const GstStructure *message = test_run_message (run, "videoadc");
  double sync, peak;

  fail_unless_equals_int (run->samples->len, 2);
  fail_unless_equals_string (
      gst_structure_get_string (message, "standard"), "480p");
  gst_structure_get (message, "sync-amplitude", G_TYPE_DOUBLE, &sync, "peak",
      G_TYPE_DOUBLE, &peak, NULL);
  assert_near (peak / sync, 0.75 * 700 / 300, 0.05);
}
GST_END_TEST;

GST_START_TEST (an_empty_stream_gets_a_warning)
{
  g_autoptr (TestRun) run =
      test_run_fed ("audio/x-raw,format=S16LE,rate=8000000,channels=1",
          (GstBuffer *[]){ NULL }, "appsrc name=in ! videoadc ! " TEST_SINK);

  fail_unless_equals_int (run->warnings->len, 1);
  fail_unless (strstr (run->warnings->pdata[0], "without a sample"));
}
GST_END_TEST;

static Suite *
input_suite (void)
{
  Suite *suite = suite_create ("input");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, every_format_gives_the_same_signal, formats);
  tcase_add_test (tcase, an_empty_stream_gets_a_warning);
  return suite;
}

GST_CHECK_MAIN (input);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The last sample, what upstream is offered, and memory that cannot be had. */

#include "../sink/bench.h"

#include <sys/resource.h>
#include <unistd.h>

#define CLIP "videotestsrc num-buffers=5 ! " TINY_VIDEO ",framerate=10/1 ! "

static GstClockTime
last_time (Bench *bench)
{
  g_autoptr (GstSample) sample = NULL;

  g_object_get (bench->dac, "last-sample", &sample, NULL);
  if (!sample)
    return GST_CLOCK_TIME_NONE;
  assert_equals_int (
      gst_buffer_get_size (gst_sample_get_buffer (sample)), 64 * 48);
  assert_equals_string (
      gst_structure_get_string (
          gst_caps_get_structure (gst_sample_get_caps (sample), 0), "format"),
      "GRAY8");
  return GST_BUFFER_PTS (gst_sample_get_buffer (sample));
}

GST_START_TEST (last_sample_is_as_on_a_base_sink)
{
  g_autoptr (Bench) bench = bench_new (CLIP DAC "sync=false " TINY (0.1));

  assert_equals_uint64 (last_time (bench), GST_CLOCK_TIME_NONE);
  bench_set_state (bench, GST_STATE_PAUSED);
  assert_equals_uint64 (last_time (bench), 0);
  bench_set_state (bench, GST_STATE_PLAYING);
  bench_wait_for_eos (bench);
  assert_equals_uint64 (last_time (bench), 400 * GST_MSECOND);
  bench_set_state (bench, GST_STATE_READY);
  assert_equals_uint64 (last_time (bench), GST_CLOCK_TIME_NONE);

  g_object_set (bench->dac, "enable-last-sample", FALSE, NULL);
  bench_set_state (bench, GST_STATE_PAUSED);
  assert_equals_uint64 (last_time (bench), GST_CLOCK_TIME_NONE);
}
GST_END_TEST;

static void
feed (GstElement *playbin, GstAppSrc *source)
{
  static const char text[] = TINY_VIDEO ",framerate=25/1";
  g_autoptr (GstCaps) caps = gst_caps_from_string (text);

  g_object_set (source, "caps", caps, "format", GST_FORMAT_TIME, NULL);
  for (guint i = 0; i < 8; i++)
    gst_app_src_push_buffer (
        source, bench_at (bench_grey (text, 100 + i), 40 * i, 40));
}

GST_START_TEST (playbin_takes_a_snapshot)
{
  g_autoptr (GstElement) playbin = gst_parse_launch (
      "playbin uri=appsrc:// flags=video+native-video video-sink=videodacsink",
      NULL);
  g_autoptr (GstCaps) rgb = gst_caps_from_string ("video/x-raw,format=RGB");
  g_autoptr (GstSample) sample = NULL;

  g_signal_connect (playbin, "source-setup", G_CALLBACK (feed), NULL);
  gst_element_set_state (playbin, GST_STATE_PAUSED);
  gst_element_get_state (playbin, NULL, NULL, GST_CLOCK_TIME_NONE);
  g_signal_emit_by_name (playbin, "convert-sample", rgb, &sample);
  gst_element_set_state (playbin, GST_STATE_NULL);
  fail_unless (sample &&
      gst_buffer_memcmp (gst_sample_get_buffer (sample), 0, "ddd", 3) == 0);
}
GST_END_TEST;

static GstPadProbeReturn
note_memory (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstMemory *memory = gst_buffer_peek_memory (info->data, 0);
  const GQuark seen = g_quark_from_static_string ("seen");

  *(guint *) data += !gst_mini_object_get_qdata (&memory->mini_object, seen);
  gst_mini_object_set_qdata (&memory->mini_object, seen, data, NULL);
  return GST_PAD_PROBE_OK;
}

/* A pool throws away a buffer whose memory is still shared. */
GST_START_TEST (upstreams_pool_gets_its_buffers_back)
{
  g_autoptr (Bench) bench = bench_new (
      "videotestsrc name=in num-buffers=60 pattern=ball ! " TINY_VIDEO
      ",framerate=50/1 ! " DAC "sync=false " TINY (0.2));
  guint n_memories = 0;

  gst_pad_add_probe (bench->in->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      note_memory, &n_memories, NULL);
  gst_element_set_state (bench->pipeline, GST_STATE_PLAYING);
  bench_wait_for_eos (bench);
  fail_unless (n_memories <= 6, "%u", n_memories);
}
GST_END_TEST;

/* The format is the one that GStreamer 1.22 lists first. */
GST_START_TEST (offer_is_short_and_in_our_own_order)
{
  static const char *const between[] = { "", "queue !",
    "videoconvert ! videoscale ! videorate !" };
  g_autoptr (Bench) bench =
      bench_new ("videotestsrc name=in num-buffers=0 ! %s" DAC, between[__i__]);

  bench_set_state (bench, GST_STATE_PAUSED);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (bench->dac, "sink");
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstCaps) offer = gst_pad_query_caps (pad, NULL);

  assert_equals_string (
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "format"),
      "ABGR64_LE");
  fail_unless (gst_caps_get_size (offer) < 10);
}
GST_END_TEST;

/* Allows @mib more of address space. A sanitizer's is beyond counting. */
static gboolean
limit_memory (guint mib)
{
  g_autofree char *text = NULL;

  g_file_get_contents ("/proc/self/statm", &text, NULL, NULL);
  const guint64 pages = text ? g_ascii_strtoull (text, NULL, 10) : G_MAXUINT;
  const rlim_t bytes = pages * getpagesize () + ((rlim_t) mib << 20);
  return pages < (1u << 20) &&
      setrlimit (RLIMIT_AS, &(struct rlimit){ bytes, bytes }) == 0;
}

static const struct
{
  guint mib;
  const char *format, *properties;
} shortages[] = {
  { 800, "BGRx", "" }, /* upstream's pool */
  { 1000, "GRAY8", "modeline=\"0.1 64 66 72 80 2 3 4 50\"" }, /* the filter */
};

GST_START_TEST (lack_of_memory_is_an_error)
{
  g_autofree char *caps = g_strdup_printf (
      "video/x-raw,format=%s,width=16384,height=16384,framerate=25/1",
      shortages[__i__].format);
  const gsize size = (gsize) 16384 * 16384;

  if (!limit_memory (shortages[__i__].mib))
    return;

  /* The pages are never touched. */
  g_autoptr (TestRun) run = __i__ == 0
      ? test_run ("videotestsrc ! %s ! videodacsink", caps)
      : test_run_fed (caps,
            (GstBuffer *[]){
                gst_buffer_new_wrapped (g_malloc0 (size), size), NULL },
            FED "%s", shortages[__i__].properties);
  test_run_expect_error (run, "memory", NULL);
}
GST_END_TEST;

static Suite *
fit_element_suite (void)
{
  Suite *suite = suite_create ("fit-element");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, last_sample_is_as_on_a_base_sink);
  tcase_add_test (tcase, playbin_takes_a_snapshot);
  tcase_add_test (tcase, upstreams_pool_gets_its_buffers_back);
  tcase_add_loop_test (tcase, offer_is_short_and_in_our_own_order, 0, 3);
  add_row_test (tcase, lack_of_memory_is_an_error, shortages);
  return suite;
}

GST_CHECK_MAIN (fit_element);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videodac over time: timestamps, buffers, and changes while playing. */

#include "wave.h"

#include <gst/check/gstharness.h>

/* 1001 lines of 100 samples at 6 MHz: 60000/1001 frames a second. */
#define NTSC_RATE_MODELINE "modeline=\"6 8 10 12 100 2 3 4 1001\""
#define GREY "video/x-raw,format=GRAY8," TINY_SIZE

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHarness, gst_harness_teardown)

static GstHarness *
new_harness (const char *line, const char *caps)
{
  GstHarness *h = gst_harness_new_parse (line);

  gst_harness_set_src_caps_str (h, caps);
  return h;
}

static GstBuffer *
push_at (GstHarness *h, GstClockTime pts)
{
  GstBuffer *buffer = gst_buffer_new_wrapped (g_malloc0 (512), 512);

  GST_BUFFER_PTS (buffer) = pts;
  assert_equals_int (gst_harness_push (h, buffer), GST_FLOW_OK);
  return gst_harness_pull (h);
}

static GstClockTime
stamp_of (GstHarness *h, GstClockTime pts)
{
  g_autoptr (GstBuffer) out = push_at (h, pts);

  return GST_BUFFER_PTS (out);
}

/* The input is stamped to the millisecond, as in Matroska. 215784 frames of
 * 1001/60000 s are 3599.9964 s. */
GST_START_TEST (test_an_hour_does_not_drift)
{
  g_autoptr (GstHarness) h = new_harness ("videodac " NTSC_RATE_MODELINE,
      "video/x-raw,format=GRAY8,width=8,height=2,framerate=60000/1001");
  GstClockTime end = 0;

  for (guint64 i = 0; i < 60; i++) {
    g_autoptr (GstBuffer) out = push_at (h, i * 1001 / 60 * GST_MSECOND);
    assert_equals_uint64 (GST_BUFFER_PTS (out), end);
    assert_equals_uint64 (GST_BUFFER_OFFSET (out), i * 100100);
    assert_equals_int (GST_BUFFER_IS_DISCONT (out), i == 0);
    end += GST_BUFFER_DURATION (out);
  }
  assert_equals_uint64 (end, 1001 * GST_MSECOND);

  g_autoptr (GstBuffer) late = push_at (h, 3599996 * GST_MSECOND);
  assert_equals_uint64 (GST_BUFFER_PTS (late), 3599996400 * GST_USECOND);
  fail_unless (GST_BUFFER_IS_DISCONT (late));
}
GST_END_TEST;

GST_START_TEST (test_segments_and_flushes_restart_the_count)
{
  g_autoptr (GstHarness) h = new_harness ("videodac " TINY_MODELINE, GREY);
  GstSegment segment;

  assert_equals_uint64 (stamp_of (h, 5 * GST_SECOND + 7), 5 * GST_SECOND + 7);
  assert_equals_uint64 (
      stamp_of (h, GST_CLOCK_TIME_NONE), 5001 * GST_MSECOND + 7);

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.start = GST_SECOND;
  gst_harness_push_event (h, gst_event_new_flush_start ());
  gst_harness_push_event (h, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (h, gst_event_new_segment (&segment));
  assert_equals_uint64 (stamp_of (h, GST_CLOCK_TIME_NONE), GST_SECOND);

  gst_segment_init (&segment, GST_FORMAT_BYTES);
  gst_harness_push_event (h, gst_event_new_segment (&segment));
  assert_equals_uint64 (stamp_of (h, GST_CLOCK_TIME_NONE), 0);
}
GST_END_TEST;

static float
porch_of (GstBuffer *frame)
{
  float volts;

  gst_buffer_extract (
      frame, 3 * (5 * 96 + 16) * sizeof volts, &volts, sizeof volts);
  return volts;
}

/* Downstream may write in a buffer, so a reused one is filled anew. */
GST_START_TEST (test_buffers_are_reused_and_refilled)
{
  g_autoptr (GstHarness) h = new_harness ("videodac " TINY_MODELINE, GREY);
  gconstpointer first = NULL;

  for (guint i = 0; i < 20; i++) {
    g_autoptr (GstBuffer) out = push_at (h, GST_CLOCK_TIME_NONE);

    first = first ? first : gst_buffer_peek_memory (out, 0);
    fail_unless (gst_buffer_peek_memory (out, 0) == first);
    assert_near (porch_of (out), 0.35, 1e-6);
    gst_buffer_memset (out, 0, 0xff, gst_buffer_get_size (out));
  }
}
GST_END_TEST;

GST_START_TEST (test_properties_apply_to_the_next_frame)
{
  g_autoptr (GstHarness) h = new_harness ("videodac " TINY_MODELINE, GREY);
  g_autoptr (GstElement) dac = gst_harness_find_element (h, "videodac");
  g_autoptr (GstBuffer) before = push_at (h, 0);
  g_autoptr (GstStructure) info = NULL;

  gst_util_set_object_arg (G_OBJECT (dac), "variant", "ths8133b");
  g_autoptr (GstBuffer) after = push_at (h, GST_MSECOND);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (h->sinkpad);
  g_object_get (dac, "info", &info, NULL);

  assert_near (porch_of (before), 0.35, 0.0005);
  assert_near (porch_of (after), 0.3, 0.0005);
  fail_if (GST_BUFFER_IS_DISCONT (after));
  assert_equals_string (gst_structure_get_string (info, "variant"), "ths8133b");
  assert_equals_string (
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "variant"),
      "ths8133b");
}
GST_END_TEST;

typedef struct
{
  const char *property, *value;
  guint n_frames;
} Change;

static GstPadProbeReturn
change_after_two (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  Change *change = data;

  if (++change->n_frames == 2)
    gst_util_set_object_arg (
        G_OBJECT (GST_PAD_PARENT (pad)), change->property, change->value);
  return GST_PAD_PROBE_OK;
}

static const struct
{
  const char *before, *after;
  const char *property, *value;
} changes[] = {
  { "", "wavenc !", "variant", "ths8133b" },
  { "", "queue ! audioconvert ! wavenc !", "load", "75" },
  { "", "", "standard", "480p" },
  { "queue max-size-buffers=2 !", "", "standard", "480p" },
};

GST_START_TEST (test_pipelines_survive_a_change)
{
  const typeof (*changes) *row = &changes[__i__];
  g_autofree char *line =
      g_strdup_printf ("videotestsrc num-buffers=10 ! %s videodac name=dac "
                       "standard=576i ! %s fakesink",
          row->before, row->after);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) dac = gst_bin_get_by_name (GST_BIN (pipeline), "dac");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (dac, "src");
  g_autoptr (GstStructure) info = NULL;
  Change change = { .property = row->property, .value = row->value };

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, change_after_two, &change, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
          GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  g_object_get (dac, "info", &info, NULL);
  gst_element_set_state (pipeline, GST_STATE_NULL);

  assert_equals_int (GST_MESSAGE_TYPE (end), GST_MESSAGE_EOS);
  assert_equals_int (change.n_frames, 10);
  g_autofree char *value =
      gst_value_serialize (gst_structure_get_value (info, row->property));
  assert_equals_string (value, row->value);
}
GST_END_TEST;

GST_START_TEST (test_waiting_for_a_second_field_is_latency)
{
  g_autoptr (GstHarness) h = new_harness ("videodac standard=576i",
      "video/x-raw,format=GRAY8,width=720,height=576,framerate=50/1");

  assert_equals_uint64 (gst_harness_query_latency (h), 20 * GST_MSECOND);
}
GST_END_TEST;

static Suite *
stream_suite (void)
{
  Suite *suite = suite_create ("videodac-stream");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_an_hour_does_not_drift);
  tcase_add_test (tcase, test_segments_and_flushes_restart_the_count);
  tcase_add_test (tcase, test_buffers_are_reused_and_refilled);
  tcase_add_test (tcase, test_properties_apply_to_the_next_frame);
  add_row_test (tcase, test_pipelines_survive_a_change, changes);
  tcase_add_test (tcase, test_waiting_for_a_second_field_is_latency);
  return suite;
}

GST_CHECK_MAIN (stream);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Events and queries that mean one thing for a picture and another for its
 * waveform. */

#include "config.h"

#include "support.h"

#include <gst/check/gstharness.h>

#define FRAME_TIME (40 * GST_MSECOND)
#define PAL "video/x-raw, format=GRAY8, width=720, height=576, framerate=25/1"

static const char *const chains[] = {
  "videodac",
  "videodac ! videoadc",
#ifdef HAVE_CAIRO
  "videodac ! videodacscope",
#endif
};

static GstHarness *
new_harness (const char *chain)
{
  GstHarness *harness = gst_harness_new_parse (chain);

  gst_harness_set_src_caps_str (harness, PAL);
  return harness;
}

static void
push_frame (GstHarness *harness, guint index)
{
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, 720 * 576, NULL);

  gst_buffer_memset (buffer, 0, 128, 720 * 576);
  GST_BUFFER_PTS (buffer) = index * FRAME_TIME;
  fail_unless_equals_int (gst_harness_push (harness, buffer), GST_FLOW_OK);
}

/* Both before the first caps, when a tag waits, and after them. */
GST_START_TEST (a_pictures_tags_stay_with_it)
{
  GstHarness *harness = new_harness (chains[__i__]);
  guint n_tags = 0;

  for (guint i = 0; i < 2; i++) {
    gst_harness_push_event (harness,
        gst_event_new_tag (gst_tag_list_new (GST_TAG_IMAGE_ORIENTATION,
            "rotate-90", GST_TAG_TITLE, "Holiday", NULL)));
    push_frame (harness, i);
  }
  for (GstEvent *event; (event = gst_harness_try_pull_event (harness));
       gst_event_unref (event)) {
    GstTagList *tags;

    if (GST_EVENT_TYPE (event) != GST_EVENT_TAG)
      continue;
    gst_event_parse_tag (event, &tags);
    fail_unless_equals_int (gst_tag_list_n_tags (tags), 1);
    n_tags += gst_tag_list_get_tag_size (tags, GST_TAG_TITLE);
  }
  fail_unless_equals_int (n_tags, 2);
  gst_harness_teardown (harness);
}
GST_END_TEST;

static guint
count_upstream (GstHarness *harness, GstEventType type)
{
  guint n = 0;

  for (GstEvent *event; (event = gst_harness_try_pull_upstream_event (harness));
       gst_event_unref (event))
    n += GST_EVENT_TYPE (event) == type;
  return n;
}

GST_START_TEST (keys_go_upstream_but_not_the_pointer)
{
  GstHarness *harness = new_harness (chains[__i__]);

  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_mouse_move (10, 10, 0));
  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_touch_down (0, 10, 10, 1, 0));
  fail_unless_equals_int (count_upstream (harness, GST_EVENT_NAVIGATION), 0);
  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_key_press ("q", 0));
  fail_unless_equals_int (count_upstream (harness, GST_EVENT_NAVIGATION), 1);
  gst_harness_teardown (harness);
}
GST_END_TEST;

static const struct
{
  const char *line;
  gint64 in_a_second;
} units[] = {
  { "videotestsrc num-buffers=100 ! " PAL " ! videodac oversample=2",
      27000000 },
  { "videotestsrc num-buffers=100 ! " PAL " ! videodac ! videodacchip",
      13500000 },
  { "videotestsrc num-buffers=200 ! video/x-raw,framerate=50/1 ! videodac "
    "standard=576i ! videoadc",
      25 },
};

GST_START_TEST (default_units_are_the_pads_own)
{
  g_autofree char *line =
      g_strdup_printf ("%s name=last ! fakesink name=out", units[__i__].line);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) last =
      gst_bin_get_by_name (GST_BIN (pipeline), "last");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (last, "src");
  const gint64 per_s = units[__i__].in_a_second;
  gint64 value;

  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  fail_unless (gst_pad_query_duration (pad, GST_FORMAT_DEFAULT, &value));
  fail_unless_equals_int64 (value, 4 * per_s);
  fail_unless (gst_pad_query_convert (
      pad, GST_FORMAT_DEFAULT, 3 * per_s, GST_FORMAT_TIME, &value));
  fail_unless_equals_int64 (value, 3 * GST_SECOND);

  fail_unless (gst_element_seek_simple (
      pipeline, GST_FORMAT_DEFAULT, GST_SEEK_FLAG_FLUSH, 2 * per_s));
  gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  fail_unless (gst_element_query_position (pipeline, GST_FORMAT_TIME, &value));
  fail_unless_equals_int64 (value, 2 * GST_SECOND);
  fail_unless (gst_pad_query_position (pad, GST_FORMAT_DEFAULT, &value));
  assert_near (value, 2 * per_s, per_s / 25.0);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST;

/* The first picture is 100 ms late. The receiver measures every frame. */
GST_START_TEST (only_the_scope_skips_late_pictures)
{
  const gboolean skips = strstr (chains[__i__], "scope") != NULL;
  GstHarness *harness = new_harness (chains[__i__]);

  push_frame (harness, 0);
  gst_buffer_unref (gst_harness_pull (harness));
  gst_harness_push_upstream_event (harness,
      gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 2, 100 * GST_MSECOND, 0));
  for (guint i = 1; i < 8; i++)
    push_frame (harness, i);

  g_autoptr (GstBuffer) next = gst_harness_pull (harness);
  fail_unless_equals_int (GST_BUFFER_IS_DISCONT (next), skips);
  if (skips)
    fail_unless (GST_BUFFER_PTS (next) >= 100 * GST_MSECOND &&
        GST_BUFFER_PTS (next) <= 240 * GST_MSECOND);
  fail_unless_equals_int (gst_harness_buffers_in_queue (harness),
      7 - GST_BUFFER_PTS (next) / FRAME_TIME);
  gst_harness_teardown (harness);
}
GST_END_TEST;

static Suite *
events_suite (void)
{
  Suite *suite = suite_create ("events");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, a_pictures_tags_stay_with_it, chains);
  add_row_test (tcase, keys_go_upstream_but_not_the_pointer, chains);
  add_row_test (tcase, default_units_are_the_pads_own, units);
  add_row_test (tcase, only_the_scope_skips_late_pictures, chains);
  return suite;
}

GST_CHECK_MAIN (events);

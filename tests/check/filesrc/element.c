/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videodacfilesrc in a pipeline: its message, times, seeks and pipes. */

#include "config.h"

#include "reading.h"

#include <gst/app/app.h>

#include <sys/stat.h>

/* More than the reader's window in every format, at 1 MHz. */
#define SAMPLES 150000

/* Each sample holds its own index; a VCD's, in its three colours. */
static void
write_table (GString *text)
{
  g_string_append (text, "time (us),v (V)\n");
  for (guint i = 0; i < SAMPLES; i++)
    g_string_append_printf (text, "%u,%u\n", i, i);
}

static void
write_pins (GString *text)
{
  for (guint64 i = 0; i < SAMPLES; i++)
    g_string_append_len (text, (const char *) &i, sizeof i);
}

static void
write_vcd (GString *text)
{
  g_string_append (text,
      "$timescale 100ns $end $var wire 1 c clk $end $var wire 1 h csync $end "
      "$var wire 10 g g $end $var wire 10 b b $end $var wire 10 r r $end "
      "$enddefinitions $end\nb0 r\n");
  for (guint i = 0; i < SAMPLES; i++) {
    g_string_append_printf (text, "#%u 0c %dh", 10 * i, i % 64 > 4);
    for (int bit = 19; bit >= 0; bit--) {
      g_string_append (text, bit % 10 == 9 ? " b" : "");
      g_string_append_c (text, (char) ('0' + (i >> bit & 1)));
      g_string_append (text, bit == 10 ? " b" : bit == 0 ? " g" : "");
    }
    g_string_append_printf (text, "\n#%u 1c\n", 10 * i + 5);
  }
}

#ifdef HAVE_SNDFILE
static void
write_wav (GString *text)
{
  const guint32 header[] = { GST_MAKE_FOURCC ('R', 'I', 'F', 'F'),
    36 + 4 * SAMPLES, GST_MAKE_FOURCC ('W', 'A', 'V', 'E'),
    GST_MAKE_FOURCC ('f', 'm', 't', ' '), 16, 1 << 16 | 3, 1000000, 4000000,
    32 << 16 | 4, GST_MAKE_FOURCC ('d', 'a', 't', 'a'), 4 * SAMPLES };

  g_string_append_len (text, (const char *) header, sizeof header);
  for (guint i = 0; i < SAMPLES; i++)
    g_string_append_len (
        text, (const char *) &(float){ (float) i }, sizeof (float));
}
#endif

static const struct
{
  const char *format, *settings;
  void (*write) (GString *text);
  gboolean is_pins;
} files[] = {
  { "table", "", write_table, FALSE },
  { "pins", "rate=1e6", write_pins, TRUE },
  { "vcd", "", write_vcd, TRUE },
#ifdef HAVE_SNDFILE
  { "wav", "", write_wav, FALSE },
#endif
};

static void
write_sample_file (guint row)
{
  g_autoptr (GString) text = g_string_new (NULL);

  files[row].write (text);
  write_file ("file", text->str, text->len);
}

/* Returns the index after the buffer's last sample. */
static guint
check_buffer (GstBuffer *buffer, gboolean is_pins, guint index)
{
  GstMapInfo map;

  assert_equals_uint64 (GST_BUFFER_PTS (buffer), index * GST_USECOND);
  gst_buffer_map (buffer, &map, GST_MAP_READ);
  for (gsize at = 0; at < map.size; at += is_pins ? 8 : 4, index++) {
    if ((is_pins ? GST_READ_UINT32_LE (map.data + at)
                 : (guint) GST_READ_FLOAT_LE (map.data + at)) != index)
      fail ("sample %u is wrong", index);
  }
  gst_buffer_unmap (buffer, &map);
  assert_equals_uint64 (GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer),
      index * GST_USECOND);
  return index;
}

static GstElement *
launch (const char *location, const char *settings)
{
  g_autofree char *line =
      g_strdup_printf ("videodacfilesrc name=in location=%s %s ! " TEST_SINK,
          location, settings);
  GstElement *pipeline = gst_parse_launch (line, NULL);

  fail_if (gst_element_set_state (pipeline, GST_STATE_PLAYING) ==
      GST_STATE_CHANGE_FAILURE);
  return pipeline;
}

static void
expect_range (GstElement *pipeline, gboolean is_pins, guint index, guint end)
{
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  GstSample *sample;

  while ((sample = gst_app_sink_try_pull_sample (
              GST_APP_SINK (sink), 60 * GST_SECOND))) {
    index = check_buffer (gst_sample_get_buffer (sample), is_pins, index);
    gst_sample_unref (sample);
  }
  assert_equals_int (index, end);
}

static gboolean
is_seekable (GstElement *pipeline)
{
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_TIME);
  gboolean seekable;

  fail_unless (gst_element_query (pipeline, query));
  gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  return seekable;
}

GST_START_TEST (test_duration_and_seeks)
{
  static const guint ranges[][2] = { { 100001, SAMPLES }, { 7, 1234 },
    { 2 * SAMPLES, 2 * SAMPLES } };
  gint64 value;

  write_sample_file (__i__);
  g_autoptr (GstElement) pipeline = launch ("file", files[__i__].settings);
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (pipeline), "in");
  expect_range (pipeline, files[__i__].is_pins, 0, SAMPLES);
  fail_unless (gst_element_query_duration (pipeline, GST_FORMAT_TIME, &value));
  assert_equals_int64 (value, SAMPLES * GST_USECOND);
  fail_unless (gst_element_query_position (source, GST_FORMAT_PERCENT, &value));
  assert_equals_int64 (value, GST_FORMAT_PERCENT_MAX);
  fail_unless (is_seekable (pipeline));

  for (guint i = 0; i < G_N_ELEMENTS (ranges); i++) {
    fail_unless (gst_element_seek (pipeline, 1, GST_FORMAT_TIME,
        GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, ranges[i][0] * GST_USECOND,
        GST_SEEK_TYPE_SET, ranges[i][1] * GST_USECOND));
    expect_range (pipeline, files[__i__].is_pins, ranges[i][0], ranges[i][1]);
    gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  }

  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  expect_range (pipeline, files[__i__].is_pins, 0, SAMPLES);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (test_pipe)
{
  write_sample_file (__i__);
  fail_unless (mkfifo ("pipe", 0600) == 0);

  g_autoptr (GstElement) pipeline = launch ("pipe", files[__i__].settings);
  fail_unless (g_spawn_command_line_async ("sh -c 'cat file >pipe'", NULL));
  expect_range (pipeline, files[__i__].is_pins, 0, SAMPLES);
  fail_if (is_seekable (pipeline));
  fail_if (gst_element_seek_simple (
      pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, 0));
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (test_stops_while_a_pipe_is_silent)
{
  fail_unless (mkfifo ("pipe", 0600) == 0);

  g_autoptr (GstElement) pipeline = launch ("pipe", "");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  fail_if (gst_bus_timed_pop_filtered (
      bus, 50 * GST_MSECOND, GST_MESSAGE_ERROR | GST_MESSAGE_EOS));
  assert_equals_int (gst_element_set_state (pipeline, GST_STATE_NULL),
      GST_STATE_CHANGE_SUCCESS);
}
GST_END_TEST

GST_START_TEST (test_message)
{
  write_sample_file (__i__);

  g_autoptr (TestRun) run = test_run (
      "videodacfilesrc location=file %s ! " TEST_SINK, files[__i__].settings);
  g_autofree char *text = g_strdup_printf (
      "videodacfilesrc, format=%s, content=%s, rate=1e6, rate-origin=%s, "
      "scale-known=true, samples=(guint64)%d",
      files[__i__].format, files[__i__].is_pins ? "pins" : "waveform",
      *files[__i__].settings ? "property" : "file", SAMPLES);
  g_autoptr (GstStructure) expected = gst_structure_from_string (text, NULL);
  const GstStructure *message = test_run_message (run, "videodacfilesrc");

  fail_unless (message && gst_structure_is_subset (message, expected));
  assert_holds (gst_structure_get_string (message, "summary"), "at 1 MHz");
}
GST_END_TEST

static const struct
{
  const char *line, *error;
} mistakes[] = {
  { "! fakesink", "No file is named" },
  { "location=absent ! fakesink", "Cannot open \"absent\"" },
  { "location=. ! fakesink", "Cannot read \".\"" },
  { "location=file ! fakesink", "Set rate" },
  { "location=file rate=1e6 ! videoadc ! fakesink", "put videodacchip" },
  { "location=file rate=3e9 ! fakesink", "3 GHz" },
};

GST_START_TEST (test_mistake)
{
  write_file ("file", "\0\0\0\0\1\0\0\0", 8);

  g_autoptr (TestRun) run =
      test_run ("videodacfilesrc %s", mistakes[__i__].line);
  test_run_expect_error (run, mistakes[__i__].error, NULL);
}
GST_END_TEST

static Suite *
element_suite (void)
{
  Suite *suite = suite_create ("filesrc-element");
  TCase *tcase = add_folder_case (suite);

  add_row_test (tcase, test_duration_and_seeks, files);
  add_row_test (tcase, test_pipe, files);
  tcase_add_test (tcase, test_stops_while_a_pipe_is_silent);
  add_row_test (tcase, test_message, files);
  add_row_test (tcase, test_mistake, mistakes);
  return suite;
}

GST_CHECK_MAIN (element)

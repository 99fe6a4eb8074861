/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* SigMF recordings, against the rules of the SigMF 1.2 specification and of
 * docs/videodac.sigmf-ext.md. */

#include "files.h"

#include <gst/check/gstharness.h>
#include <json-glib/json-glib.h>

#include <string.h>

#define SINK " ! videodacfilesink location=a.sigmf-data "

/* The core fields that we may write, and their types in the specification. */
static const struct
{
  const char *object, *name;
  GType type;
} core_fields[] = {
  { "global", "core:version", G_TYPE_STRING },
  { "global", "core:datatype", G_TYPE_STRING },
  { "global", "core:recorder", G_TYPE_STRING },
  { "global", "core:num_channels", G_TYPE_INT64 },
  { "global", "core:sample_rate", G_TYPE_DOUBLE },
  { "global", "core:extensions", G_TYPE_INVALID },
  { "captures", "core:sample_start", G_TYPE_INT64 },
  { "captures", "core:global_index", G_TYPE_INT64 },
};

static gboolean
is_core_field (const char *object, const char *name, JsonNode *node)
{
  for (guint i = 0; i < G_N_ELEMENTS (core_fields); i++) {
    if (g_str_equal (core_fields[i].object, object) &&
        g_str_equal (core_fields[i].name, name))
      return core_fields[i].type == G_TYPE_INVALID
          ? JSON_NODE_HOLDS_ARRAY (node)
          : json_node_get_value_type (node) == core_fields[i].type;
  }
  return FALSE;
}

static void
check_field (JsonObject *object, const char *name, JsonNode *node, gpointer in)
{
  g_autofree char *path = g_build_filename (
      g_getenv ("VIDEODAC_SOURCE_DIR"), "docs", "videodac.sigmf-ext.md", NULL);
  g_autofree char *extension = read_text (path);
  g_autofree char *row = g_strdup_printf ("| `%s` |", name);

  fail_unless (g_regex_match_simple ("^[a-z]+:[a-z][a-z0-9_]*$", name, 0, 0));
  fail_unless (is_core_field (in, name, node) || strstr (extension, row),
      "%s is defined nowhere", name);
}

static void
check_extension (JsonObject *global)
{
  JsonArray *all = json_object_get_array_member (global, "core:extensions");
  JsonObject *ours = json_array_get_object_element (all, 0);

  assert_equals_int (json_object_get_size (ours), 3);
  assert_equals_string (
      json_object_get_string_member (ours, "name"), "videodac");
  assert_equals_string (
      json_object_get_string_member (ours, "version"), "1.0.0");
  fail_unless (json_object_get_boolean_member (ours, "optional"));
}

/* The metadata of a.sigmf-data, which must keep the rules. */
static JsonObject *
read_meta (void)
{
  g_autofree char *text = read_text ("a.sigmf-meta");
  g_autoptr (JsonNode) node = json_from_string (text, NULL);
  JsonObject *top = json_node_dup_object (node);

  assert_equals_int (json_object_get_size (top), 3);
  fail_unless (json_object_get_array_member (top, "annotations"));

  JsonObject *global = json_object_get_object_member (top, "global");
  assert_equals_string (
      json_object_get_string_member (global, "core:version"), "1.2.0");
  assert_equals_string (
      json_object_get_string_member (global, "core:datatype"), "rf32_le");
  json_object_foreach_member (global, check_field, "global");
  check_extension (global);

  JsonArray *captures = json_object_get_array_member (top, "captures");
  gint64 last_start = -1;
  for (guint i = 0; i < json_array_get_length (captures); i++) {
    JsonObject *capture = json_array_get_object_element (captures, i);
    const gint64 start =
        json_object_get_int_member (capture, "core:sample_start");
    fail_unless (i == 0 ? start == 0 : start > last_start);
    last_start = start;
    json_object_foreach_member (capture, check_field, "captures");
  }
  expect_files ("a.sigmf-data a.sigmf-meta");
  return top;
}

/* @expected is the JSON of a list of all that the JSONPath @path finds. */
static void
expect_json (JsonObject *top, const char *path, const char *expected)
{
  g_autoptr (JsonNode) root = json_node_init_object (json_node_alloc (), top);
  g_autoptr (JsonNode) found = json_path_query (path, root, NULL);
  g_autofree char *text = json_to_string (found, FALSE);

  assert_equals_string (text, expected);
}

GST_START_TEST (test_recording_of_1080i59_94)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc num-buffers=1 ! video/x-raw,format=I420 ! "
      "videodac variant=ths8133b standard=1080i59.94 unit=milliamps load=75 ! "
      "tee name=t ! queue ! " TEST_SINK " t. ! queue" SINK
      "first-line=21 lines=3");
  g_autoptr (JsonObject) top = read_meta ();

  assert_near (
      json_object_get_double_member (
          json_object_get_object_member (top, "global"), "core:sample_rate"),
      74175824.175824176, 1e-7);
  expect_json (top, "$.global.core:num_channels", "[3]");
  expect_json (top, "$.global.videodac:rate_numerator", "[6750000000]");
  expect_json (top, "$.global.videodac:rate_denominator", "[91]");
  expect_json (top, "$.global.videodac:variant", "[\"ths8133b\"]");
  expect_json (top, "$.global.videodac:standard", "[\"1080i59.94\"]");
  expect_json (top, "$.global.videodac:colorspace", "[\"ypbpr\"]");
  expect_json (top, "$.global.videodac:unit", "[\"milliamps\"]");
  expect_json (top, "$.global.videodac:load_ohms", "[75.0]");
  expect_json (top, "$.global.videodac:first_line", "[21]");
  expect_json (top, "$.global.videodac:channels", "[[\"GY\",\"BPb\",\"RPr\"]]");
  expect_json (top, "$.captures[*].core:global_index", "[44000]");

  g_autofree char *data = NULL;
  gsize size = 0;
  fail_unless (g_file_get_contents ("a.sigmf-data", &data, &size, NULL));
  assert_equals_uint64 (size, 3 * 2200 * 12);
  fail_if (
      gst_buffer_memcmp (test_run_buffer (run, 0), 44000 * 12, data, size));
}
GST_END_TEST

GST_START_TEST (test_every_bit_of_a_plain_signal)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (4);
  static guint32 words[30000];

  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    words[i] = g_rand_int (rand);
  g_autoptr (GstBuffer) buffer = gst_buffer_new_memdup (words, sizeof words);
  g_autofree GstBuffer **pieces = cut_anyhow (buffer, rand, 999);
  expect_clean (
      test_run_fed (PLAIN_CAPS (1, 48000), pieces, "appsrc name=in" SINK));

  g_autofree char *data = NULL;
  gsize size = 0;
  fail_unless (g_file_get_contents ("a.sigmf-data", &data, &size, NULL));
  assert_equals_uint64 (size, sizeof words);
  fail_unless (memcmp (data, words, size) == 0);

  g_autoptr (JsonObject) top = read_meta ();
  expect_json (top, "$.global.core:num_channels", "[1]");
  expect_json (top, "$.global.core:sample_rate", "[48000.0]");
  expect_json (top, "$.global.videodac:variant", "[]");
  expect_json (top, "$.global.videodac:first_line", "[]");
}
GST_END_TEST

GST_START_TEST (test_each_change_of_hints_is_a_capture)
{
  static const char *const variants[] = { "ths8133", "fms3818", "ths8135" };
  GstElement *sink = gst_element_factory_make ("videodacfilesink", NULL);

  g_object_set (sink, "location", "a.sigmf-data", "first-line", 4, NULL);
  GstHarness *h = gst_harness_new_with_element (sink, "sink", NULL);
  for (guint i = 0; i < G_N_ELEMENTS (variants); i++) {
    g_autofree char *caps = g_strconcat (PLAIN_CAPS (1, 100000),
        ", line-rate=1000.0, variant=", variants[i], NULL);
    gst_harness_set_src_caps_str (h, caps);
    gst_harness_push (h, make_ramp (200));
  }
  gst_harness_push_event (h, gst_event_new_eos ());

  g_autoptr (JsonObject) top = read_meta ();
  expect_json (top, "$.global.videodac:variant", "[\"fms3818\"]");
  expect_json (
      top, "$.captures[*].videodac:variant", "[\"fms3818\",\"ths8135\"]");
  expect_json (top, "$.captures[*].core:sample_start", "[0,100]");
  expect_json (top, "$.captures[*].core:global_index", "[300,400]");
  gst_harness_teardown (h);
  gst_object_unref (sink);
}
GST_END_TEST

/* 1080p60 at 14 samples a clock: a nanosecond is two samples. */
GST_START_TEST (test_dropped_buffers_start_a_capture)
{
  const guint64 rate = __i__ ? 2079000000 : 13500000;
  g_autoptr (GRand) rand = g_rand_new_with_seed (5 + __i__);
  g_autoptr (GPtrArray) buffers = g_ptr_array_new ();
  g_autoptr (GString) starts = g_string_new ("[0");
  g_autoptr (GString) indices = g_string_new ("[0");
  g_autofree char *caps = g_strdup_printf (
      "audio/x-raw, format=F32LE, channels=5, rate=%" G_GUINT64_FORMAT, rate);

  for (guint i = 0, n = 0; n < 400; i++, n++) {
    GstBuffer *buffer = make_ramp (5 * 101);
    const guint dropped =
        n && g_rand_boolean (rand) ? g_rand_int_range (rand, 1, 4) : 0;

    i += dropped;
    if (dropped) {
      g_string_append_printf (starts, ",%u", n * 101);
      g_string_append_printf (indices, ",%u", i * 101);
    }
    GST_BUFFER_PTS (buffer) = i * 101 * GST_SECOND / rate;
    GST_BUFFER_DURATION (buffer) =
        (i + 1) * 101 * GST_SECOND / rate - GST_BUFFER_PTS (buffer);
    g_ptr_array_add (buffers, buffer);
  }
  g_ptr_array_add (buffers, NULL);
  expect_clean (test_run_fed (
      caps, (GstBuffer **) buffers->pdata, "appsrc name=in format=time" SINK));

  g_autoptr (JsonObject) top = read_meta ();
  expect_json (top, "$.captures[*].core:sample_start",
      g_string_append_c (starts, ']')->str);
  expect_json (top, "$.captures[*].core:global_index",
      g_string_append_c (indices, ']')->str);
  expect_json (top, "$.global.videodac:channels",
      "[[\"GY\",\"BPb\",\"RPr\",\"HSYNC\",\"VSYNC\"]]");
}
GST_END_TEST

/* The second of three pictures is missing. A frame is 864 x 625 samples. */
GST_START_TEST (test_picture_dropped_before_videodac)
{
  GstBuffer *pictures[] = { gst_buffer_new_wrapped (g_malloc0 (414720), 414720),
    gst_buffer_new_wrapped (g_malloc0 (414720), 414720), NULL };

  GST_BUFFER_PTS (pictures[0]) = 0;
  GST_BUFFER_PTS (pictures[1]) = 80 * GST_MSECOND;
  expect_clean (test_run_fed (
      "video/x-raw,format=GRAY8,width=720,height=576,framerate=25/1", pictures,
      "appsrc name=in format=time ! videodac" SINK "first-line=625 lines=2"));

  g_autoptr (JsonObject) top = read_meta ();
  expect_json (top, "$.captures[*].core:sample_start", "[0,864]");
  expect_json (top, "$.captures[*].core:global_index", "[539136,1080000]");
}
GST_END_TEST

static Suite *
sigmf_suite (void)
{
  Suite *suite = suite_create ("filesink-sigmf");
  TCase *tcase = add_folder_case (suite);

  tcase_add_test (tcase, test_recording_of_1080i59_94);
  tcase_add_test (tcase, test_every_bit_of_a_plain_signal);
  tcase_add_test (tcase, test_each_change_of_hints_is_a_capture);
  tcase_add_loop_test (tcase, test_dropped_buffers_start_a_capture, 0, 2);
  tcase_add_test (tcase, test_picture_dropped_before_videodac);
  return suite;
}

GST_CHECK_MAIN (sigmf)

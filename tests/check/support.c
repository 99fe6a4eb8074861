/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support.h"

#include <gst/app/app.h>

#include <string.h>

static GstFlowReturn
keep_sample (GstAppSink *sink, gpointer data)
{
  GstSample *sample = gst_app_sink_pull_sample (sink);

  if (sample)
    g_ptr_array_add (data, sample);
  return GST_FLOW_OK;
}

static void
feed (GstElement *pipeline, const char *caps_text, GstBuffer *const *buffers)
{
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (pipeline), "in");
  g_autoptr (GstCaps) caps = gst_caps_from_string (caps_text);

  g_object_set (source, "caps", caps, "format", GST_FORMAT_TIME, "max-bytes",
      G_GUINT64_CONSTANT (0), NULL);
  for (; *buffers; buffers++)
    gst_app_src_push_buffer (GST_APP_SRC (source), *buffers);
  gst_app_src_end_of_stream (GST_APP_SRC (source));
}

/* FALSE at the end of the run. */
static gboolean
keep_message (TestRun *run, GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ELEMENT:
      g_ptr_array_add (run->messages,
          gst_structure_copy (gst_message_get_structure (message)));
      return TRUE;
    case GST_MESSAGE_WARNING:
      gst_message_parse_warning (message, &error, NULL);
      g_ptr_array_add (run->warnings, g_strdup (error->message));
      return TRUE;
    case GST_MESSAGE_ERROR:
      gst_message_parse_error (message, &error, NULL);
      run->error = g_strdup (error->message);
      return FALSE;
    default:
      return GST_MESSAGE_TYPE (message) != GST_MESSAGE_EOS;
  }
}

/* A refused caps event is sent again with each event and buffer after it. */
static void
check_error_is_not_repeated (const TestRun *run, GstBus *bus)
{
  for (GstMessage *message;
       (message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR));) {
    g_autoptr (GError) error = NULL;
    const char *type = G_OBJECT_TYPE_NAME (GST_MESSAGE_SRC (message));
    const gboolean is_ours = g_str_has_prefix (type, "GstVideoDac") ||
        g_str_has_prefix (type, "GstVideoAdc");

    gst_message_parse_error (message, &error, NULL);
    gst_message_unref (message);
    fail_if (is_ours && g_strcmp0 (error->message, run->error) == 0,
        "posted twice: %s", run->error);
  }
}

static TestRun *
run_line (const char *line, const char *caps, GstBuffer *const *buffers)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, &error);
  fail_if (error != NULL, "%s: %s", line, error ? error->message : "");

  TestRun *run = g_new0 (TestRun, 1);
  run->samples =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_sample_unref);
  run->messages =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_structure_free);
  run->warnings = g_ptr_array_new_with_free_func (g_free);

  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  GstAppSinkCallbacks callbacks = { .new_sample = keep_sample };
  if (sink)
    gst_app_sink_set_callbacks (
        GST_APP_SINK (sink), &callbacks, run->samples, NULL);
  if (buffers)
    feed (pipeline, caps, buffers);

  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (gboolean running = TRUE; running;) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop (bus, 150 * GST_SECOND);
    fail_unless (message != NULL, "%s hangs", line);
    running = keep_message (run, message);
  }
  gst_pipeline_set_auto_flush_bus (GST_PIPELINE (pipeline), FALSE);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  check_error_is_not_repeated (run, bus);
  return run;
}

TestRun *
test_run (const char *format, ...)
{
  va_list args;
  va_start (args, format);
  g_autofree char *line = g_strdup_vprintf (format, args);
  va_end (args);
  return run_line (line, NULL, NULL);
}

TestRun *
test_run_fed (
    const char *caps, GstBuffer *const *buffers, const char *format, ...)
{
  va_list args;
  va_start (args, format);
  g_autofree char *line = g_strdup_vprintf (format, args);
  va_end (args);
  return run_line (line, caps, buffers);
}

void
test_run_free (TestRun *run)
{
  g_ptr_array_unref (run->samples);
  g_ptr_array_unref (run->messages);
  g_ptr_array_unref (run->warnings);
  g_free (run->error);
  g_free (run);
}

static GstSample *
get_sample (const TestRun *run, guint index)
{
  fail_if (run->error != NULL, "%s", run->error);
  fail_unless (
      index < run->samples->len, "buffer %u of %u", index, run->samples->len);
  return run->samples->pdata[index];
}

GstBuffer *
test_run_buffer (const TestRun *run, guint index)
{
  return gst_sample_get_buffer (get_sample (run, index));
}

const GstStructure *
test_run_caps (const TestRun *run, guint index)
{
  return gst_caps_get_structure (
      gst_sample_get_caps (get_sample (run, index)), 0);
}

gpointer
test_run_join (const TestRun *run, gsize *size)
{
  gsize total = gst_buffer_get_size (test_run_buffer (run, 0));
  for (guint i = 1; i < run->samples->len; i++)
    total += gst_buffer_get_size (test_run_buffer (run, i));

  guint8 *data = g_malloc (total);
  gsize at = 0;
  for (guint i = 0; i < run->samples->len; i++)
    at +=
        gst_buffer_extract (test_run_buffer (run, i), 0, data + at, total - at);
  if (size)
    *size = total;
  return data;
}

const GstStructure *
test_run_message (const TestRun *run, const char *name)
{
  for (guint i = run->messages->len; i-- > 0;) {
    if (gst_structure_has_name (run->messages->pdata[i], name))
      return run->messages->pdata[i];
  }
  return NULL;
}

void
test_run_expect_error (const TestRun *run, const char *word, ...)
{
  const char *error = run->error ? run->error : "";
  va_list args;

  fail_unless (*error, "no error, where one about '%s' is due", word);
  va_start (args, word);
  for (; word; word = va_arg (args, const char *))
    fail_unless (strstr (error, word), "'%s' is not in: %s", word, error);
  va_end (args);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bench.h"

#define PATIENCE (120 * GST_SECOND)

/* In the format's unpacked form, AYUV or ARGB of 8 or 16 bits. */
static void
fill_row (const GstVideoInfo *info, guint level, guint8 *row)
{
  const GstVideoFormatInfo *unpacked =
      gst_video_format_get_info (info->finfo->unpack_format);
  int offset[GST_VIDEO_MAX_COMPONENTS], scale[GST_VIDEO_MAX_COMPONENTS];

  gst_video_color_range_offsets (
      info->colorimetry.range, unpacked, offset, scale);
  for (int i = 0; i < info->width * 4; i++) {
    const int c = (i + 3) % 4;
    const gboolean lit = c == 0 || GST_VIDEO_INFO_IS_RGB (info);
    const guint value = offset[c] + (lit ? (scale[c] * level + 127) / 255 : 0);

    if (unpacked->bits > 8)
      ((guint16 *) (gpointer) row)[i] = value;
    else
      row[i] = value;
  }
}

GstBuffer *
bench_fields (const char *text, guint even, guint odd)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (text);
  GstVideoInfo info;
  GstVideoFrame frame;

  fail_unless (gst_video_info_from_caps (&info, caps), "%s", text);
  GstBuffer *buffer = gst_buffer_new_wrapped (g_malloc0 (info.size), info.size);
  guint8 *even_row = g_malloc0 ((info.width + 8) * 8);
  guint8 *odd_row = g_malloc0 ((info.width + 8) * 8);

  fill_row (&info, even, even_row);
  fill_row (&info, odd, odd_row);
  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_WRITE));
  for (int y = 0; y < GST_VIDEO_INFO_FIELD_HEIGHT (&info); y++)
    info.finfo->pack_func (info.finfo, 0, y % 2 ? odd_row : even_row, 0,
        frame.data, frame.info.stride, info.chroma_site, y, info.width);
  gst_video_frame_unmap (&frame);
  g_free (even_row);
  g_free (odd_row);
  return buffer;
}

GstBuffer *
bench_grey (const char *caps, guint level)
{
  return bench_fields (caps, level, level);
}

static GstClockTime
from_ms (double ms)
{
  return ms < 0 ? GST_CLOCK_TIME_NONE : (GstClockTime) llround (ms * 1e6);
}

GstBuffer *
bench_at (GstBuffer *buffer, double time_ms, double duration_ms)
{
  GST_BUFFER_PTS (buffer) = from_ms (time_ms);
  GST_BUFFER_DURATION (buffer) = from_ms (duration_ms);
  return buffer;
}

double
bench_volts (
    GstBuffer *frame, guint samples, guint line, guint x, guint channel)
{
  const gsize index = ((gsize) (line - 1) * samples + x) * 3 + channel;
  float volts = NAN;

  gst_buffer_extract (frame, index * sizeof volts, &volts, sizeof volts);
  return volts;
}

int
bench_level (GstBuffer *frame, guint samples, guint line, guint x)
{
  return (int) lround (bench_volts (frame, samples, line, x, 0) / 0.7 * 255);
}

char *
bench_levels (const TestRun *run)
{
  GString *text = g_string_new (NULL);

  fail_if (run->error != NULL, "%s", run->error);
  for (guint i = 0; i < run->samples->len; i++)
    g_string_append_printf (text, "%s%d", i ? " " : "",
        bench_level (test_run_buffer (run, i), TINY_SAMPLES, 26, 46));
  return g_string_free (text, FALSE);
}

const char *
bench_info (const TestRun *run, const char *field)
{
  fail_if (run->error != NULL, "%s", run->error);
  return gst_structure_get_string (test_run_message (run, "videodac"), field);
}

Bench *
bench_new (const char *format, ...)
{
  va_list args;
  va_start (args, format);
  g_autofree char *line = g_strdup_vprintf (format, args);
  va_end (args);

  g_autoptr (GError) error = NULL;
  Bench *bench = g_new0 (Bench, 1);
  bench->pipeline = gst_parse_launch (line, &error);
  fail_if (error != NULL, "%s: %s", line, error ? error->message : "");
  bench->dac = gst_bin_get_by_name (GST_BIN (bench->pipeline), "dac");
  bench->in = gst_bin_get_by_name (GST_BIN (bench->pipeline), "in");
  bench->out = gst_bin_get_by_name (GST_BIN (bench->pipeline), "out");
  return bench;
}

static void
expect_no_error (GstMessage *message)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *debug = NULL;

  if (!message || GST_MESSAGE_TYPE (message) != GST_MESSAGE_ERROR)
    return;
  gst_message_parse_error (message, &error, &debug);
  fail ("%s (%s)", error->message, debug);
}

static void
check_bus (Bench *bench)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (
      GST_ELEMENT_BUS (bench->pipeline), GST_MESSAGE_ERROR);

  expect_no_error (message);
}

void
bench_free (Bench *bench)
{
  check_bus (bench);
  gst_element_set_state (bench->pipeline, GST_STATE_NULL);
  gst_clear_object (&bench->dac);
  gst_clear_object (&bench->in);
  gst_clear_object (&bench->out);
  gst_object_unref (bench->pipeline);
  g_free (bench);
}

static void
describe_state (const GValue *item, gpointer text)
{
  GstElement *element = g_value_get_object (item);

  g_string_append_printf (text, " %s=%d>%d", GST_OBJECT_NAME (element),
      GST_STATE (element), GST_STATE_PENDING (element));
}

void
bench_wait_for_preroll (Bench *bench)
{
  const GstStateChangeReturn result =
      gst_element_get_state (bench->pipeline, NULL, NULL, PATIENCE);

  if (result == GST_STATE_CHANGE_FAILURE || result == GST_STATE_CHANGE_ASYNC) {
    check_bus (bench);
    g_autoptr (GString) states = g_string_new (NULL);
    g_autoptr (GstIterator) children =
        gst_bin_iterate_recurse (GST_BIN (bench->pipeline));
    gst_iterator_foreach (children, describe_state, states);
    fail ("the pipeline does not reach its state:%s", states->str);
  }
}

void
bench_set_state (Bench *bench, GstState state)
{
  gst_element_set_state (bench->pipeline, state);
  bench_wait_for_preroll (bench);
}

GstMessage *
bench_wait (Bench *bench, GstMessageType type)
{
  GstMessage *message = gst_bus_timed_pop_filtered (
      GST_ELEMENT_BUS (bench->pipeline), PATIENCE, type | GST_MESSAGE_ERROR);

  fail_unless (message != NULL, "no %s", gst_message_type_get_name (type));
  if (type != GST_MESSAGE_ERROR)
    expect_no_error (message);
  return message;
}

void
bench_wait_for_eos (Bench *bench)
{
  gst_message_unref (bench_wait (bench, GST_MESSAGE_EOS));
}

GstSample *
bench_pull (Bench *bench)
{
  GstAppSink *sink = GST_APP_SINK (bench->out);
  GstSample *sample = gst_app_sink_try_pull_sample (sink, PATIENCE);

  if (!sample && !gst_app_sink_is_eos (sink)) {
    check_bus (bench);
    fail ("no sample comes");
  }
  return sample;
}

const char *
bench_standard (GstSample *sample)
{
  return gst_structure_get_string (
      gst_caps_get_structure (gst_sample_get_caps (sample), 0), "standard");
}

gboolean
bench_has (const char *factory)
{
  return gst_registry_check_feature_version (
      gst_registry_get (), factory, 0, 0, 0);
}

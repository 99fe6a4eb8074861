/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "picture.h"

static Picture *
picture_new (const GstCaps *caps, GstBuffer *buffer, GstMapFlags flags)
{
  Picture *self = g_new (Picture, 1);
  GstVideoInfo info;

  fail_unless (gst_video_info_from_caps (&info, caps));
  g_autoptr (GstBuffer) fresh =
      buffer ? NULL : gst_buffer_new_allocate (NULL, info.size, NULL);
  fail_unless (gst_video_frame_map (
      &self->frame, &info, buffer ? buffer : fresh, flags));
  return self;
}

void
picture_free (Picture *self)
{
  gst_video_frame_unmap (&self->frame);
  g_free (self);
}

Picture *
picture_from_run (const TestRun *run, guint index)
{
  GstBuffer *buffer = test_run_buffer (run, index);

  return picture_new (
      gst_sample_get_caps (run->samples->pdata[index]), buffer, GST_MAP_READ);
}

Picture *
picture_random (const char *caps_text, guint seed)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (caps_text);
  Picture *self = picture_new (caps, NULL, GST_MAP_READWRITE);
  guint16 *codes = (guint16 *) self->frame.map[0].data;
  guint32 state = seed;

  for (gsize i = 0; i < self->frame.info.size / 2; i++) {
    state = state * 1664525 + 1013904223;
    codes[i] = GUINT16_TO_LE (state >> 22);
  }
  return self;
}

TestRun *
picture_play (const Picture *self, const char *line)
{
  const gsize size = self->frame.info.size;
  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&self->frame.info);
  g_autofree char *text = gst_caps_to_string (caps);
  GstBuffer *const buffers[] = {
    gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY,
        self->frame.map[0].data, size, 0, size, NULL, NULL),
    NULL,
  };

  return test_run_fed (text, buffers, "appsrc name=in ! %s ! " TEST_SINK, line);
}

double
picture_psnr (const Picture *a, const Picture *b)
{
  const GstVideoInfo *info = &a->frame.info;
  double sum = 0, n = 0;

  fail_unless_equals_int (b->frame.info.width, info->width);
  fail_unless_equals_int (b->frame.info.height, info->height);
  for (guint c = 0; c < GST_VIDEO_INFO_N_COMPONENTS (info); c++) {
    for (int y = 1; y < info->height - 1; y++) {
      for (int x = 0; x < info->width; x++, n++) {
        const int error = picture_code (a, c, x, y) - picture_code (b, c, x, y);
        sum += error * error;
      }
    }
  }
  return 10 * log10 (1023.0 * 1023 * n / MAX (sum, 1));
}

static const GValue *
field_of (const TestRun *run, const char *field)
{
  const GstStructure *message = test_run_message (run, "videoadc");

  fail_if (run->error != NULL, "%s", run->error);
  fail_unless (message != NULL, "videoadc posted no message");
  fail_unless (gst_structure_has_field (message, field), "no %s", field);
  return gst_structure_get_value (message, field);
}

double
measured (const TestRun *run, const char *field)
{
  return g_value_get_double (field_of (run, field));
}

const char *
measured_text (const TestRun *run, const char *field)
{
  return g_value_get_string (field_of (run, field));
}

char *
violations (const TestRun *run)
{
  const GValue *array = field_of (run, "violations");
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < gst_value_array_get_size (array); i++)
    g_string_append_printf (text, "%s\n",
        g_value_get_string (gst_value_array_get_value (array, i)));
  fail_unless_equals_int (
      g_value_get_boolean (field_of (run, "compliant")), text->len == 0);
  return g_string_free (text, FALSE);
}

void
expect_compliant (const TestRun *run)
{
  g_autofree char *text = violations (run);

  fail_unless_equals_string (text, "");
}

void
expect_violation (const TestRun *run, const char *sentence)
{
  g_autofree char *text = violations (run);

  fail_unless (strstr (text, sentence), "'%s' is not in '%s'", sentence, text);
}

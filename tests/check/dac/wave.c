/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "wave.h"

GstBuffer *
wave_paint (const char *caps_text, WavePainter painter, gpointer data)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (caps_text);
  GstVideoInfo info;
  GstVideoFrame frame;

  fail_unless (gst_video_info_from_caps (&info, caps), "%s", caps_text);
  const GstVideoFormatInfo *format = info.finfo;
  const guint bits = gst_video_format_get_info (format->unpack_format)->bits;
  const gboolean fields =
      info.interlace_mode == GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
  guint16 *row = g_new0 (guint16, 4 * (info.width + 8));
  GstBuffer *buffer = gst_buffer_new_wrapped (g_malloc0 (info.size), info.size);

  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_WRITE));
  for (int y = 0; y < GST_VIDEO_INFO_FIELD_HEIGHT (&info); y++) {
    for (int x = 0; x < info.width; x++) {
      guint samples[3] = { 0 };

      painter (x, y, samples, data);
      for (guint i = 0; i < MIN (format->n_components, 3); i++) {
        const guint value = samples[i] << (bits - format->depth[i]);
        if (bits == 8)
          ((guint8 *) row)[4 * x + 1 + i] = value;
        else
          row[4 * x + 1 + i] = value;
      }
    }
    format->pack_func (format, fields ? GST_VIDEO_PACK_FLAG_INTERLACED : 0, row,
        0, frame.data, frame.info.stride, 0, y, info.width);
  }
  gst_video_frame_unmap (&frame);
  g_free (row);
  return buffer;
}

static void
paint_flat (guint x, guint y, guint samples[3], gpointer data)
{
  memcpy (samples, data, 3 * sizeof *samples);
}

GstBuffer *
wave_paint_flat (const char *caps, guint a, guint b, guint c)
{
  guint samples[] = { a, b, c };

  return wave_paint (caps, paint_flat, samples);
}

Wave *
wave_new (const char *properties, const char *caps, GstBuffer *const *buffers)
{
  Wave *wave = g_new0 (Wave, 1);

  wave->run = test_run_fed (
      caps, buffers, "appsrc name=in ! videodac %s ! " TEST_SINK, properties);
  wave->samples = test_run_join (wave->run, NULL);
  wave->info = test_run_message (wave->run, "videodac");
  fail_unless (gst_structure_get (wave->info, "pixels-per-line", G_TYPE_INT,
      &wave->line_length, "lines", G_TYPE_INT, &wave->n_lines, NULL));
  return wave;
}

Wave *
wave_new_one (const char *properties, const char *caps, GstBuffer *buffer)
{
  GstBuffer *const buffers[] = { buffer, NULL };

  return wave_new (properties, caps, buffers);
}

void
wave_free (Wave *wave)
{
  test_run_free (wave->run);
  g_free (wave->samples);
  g_free (wave);
}

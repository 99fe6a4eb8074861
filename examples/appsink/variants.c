/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pulls waveform buffers with appsink, and changes the chip while the pipeline
 * plays. Prints the levels that each chip gives to a white picture. */

#include <gst/app/app.h>

#include <stdlib.h>

#define PIPELINE                                             \
  "videotestsrc pattern=white ! video/x-raw, format=RGBx ! " \
  "videodac name=dac standard=576i ! "                       \
  "appsink name=sink sync=false max-buffers=1"

/* One buffer is one frame, from 0H of line 1. Each sample is three floats. */
#define LINE_SAMPLES 864
#define CHANNELS 3

static double
green_millivolts (const GstMapInfo *frame, guint line, guint sample)
{
  const gsize index = (line - 1) * LINE_SAMPLES + sample;

  return 1000 * GST_READ_FLOAT_LE (frame->data + index * CHANNELS * 4);
}

static gboolean
print_levels (const char *variant, GstBuffer *buffer)
{
  GstMapInfo frame;

  if (!gst_buffer_map (buffer, &frame, GST_MAP_READ))
    return FALSE;
  g_print ("%-9s %8.1f %8.1f %8.1f\n", variant,
      green_millivolts (&frame, 100, 30), green_millivolts (&frame, 100, 100),
      green_millivolts (&frame, 100, 500));
  gst_buffer_unmap (buffer, &frame);
  return TRUE;
}

/* Frames of the last chip may still be on their way. The caps tell which chip
 * made each one. */
static gboolean
show_variant (GstElement *dac, GstAppSink *sink, const char *variant)
{
  gst_util_set_object_arg (G_OBJECT (dac), "variant", variant);
  for (;;) {
    g_autoptr (GstSample) sample =
        gst_app_sink_try_pull_sample (sink, 30 * GST_SECOND);
    if (!sample)
      return FALSE;

    const GstStructure *caps =
        gst_caps_get_structure (gst_sample_get_caps (sample), 0);
    if (g_strcmp0 (gst_structure_get_string (caps, "variant"), variant) == 0)
      return print_levels (variant, gst_sample_get_buffer (sample));
  }
}

static void
print_error (GstElement *pipeline)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  g_autoptr (GError) error = NULL;

  if (message)
    gst_message_parse_error (message, &error, NULL);
  g_printerr ("%s\n", error ? error->message : "No frame came.");
}

int
main (int argc, char **argv)
{
  static const char *const variants[] = { "ths8135", "ths8133", "ths8133a",
    "ths8133b", "fms3818" };
  g_autoptr (GError) error = NULL;

  gst_init (&argc, &argv);
  g_autoptr (GstElement) pipeline = gst_parse_launch (PIPELINE, &error);
  if (error) {
    g_printerr ("%s\n", error->message);
    return EXIT_FAILURE;
  }

  g_autoptr (GstElement) dac = gst_bin_get_by_name (GST_BIN (pipeline), "dac");
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  gboolean good = TRUE;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_print ("Green, mV     sync blanking    white\n");
  for (guint i = 0; good && i < G_N_ELEMENTS (variants); i++)
    good = show_variant (dac, GST_APP_SINK (sink), variants[i]);
  if (!good)
    print_error (pipeline);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodacchip
 * @title: videodacchip
 *
 * A bare video DAC, clock by clock. It takes the levels on the chip's pins, one
 * little-endian 64-bit word for each rising edge of CLK, and puts out the three
 * analog outputs as audio samples, pipeline delay included. The mode comes from
 * the pins. Bits 0-9 are G/Y, 10-19 B/Pb and 20-29 R/Pr; bit 32 is SYNC, 33
 * SYNC_T, 34 BLANK, 35 M1, 36 M2, 37 HSYNC and 38 VSYNC. The input may be cut
 * at any byte.
 *
 * It also takes 16-bit samples, whose top bits drive G, B and R in turn, with
 * neither sync nor blanking.
 *
 * Whenever the `info` property changes, its structure is posted as an element
 * message named `videodacchip`, with these fields:
 *
 * * `variant`, `input-mode`, `range`, `dac-mode`, `sync-on`, `model`, `unit`:
 *   the nicks of videodac's properties, for the mode that last converted data.
 * * `clock-rate`, `sample-rate`: Hz. `delay`: the pipeline delay, in clocks.
 * * `r-fs`, `load`: ohms. `v-ref`: volts. `lsb`: in `unit`.
 * * `power`: watts, if the datasheet has a figure.
 * * `bits` (int). `source-resistance`: ohms. `analog-supply-current`,
 *   `digital-supply-current`: amperes.
 * * On a ladder, in place of `r-fs` and `v-ref`: `white`, in `unit`; `inl` and
 *   `dnl`, in LSB.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 audiotestsrc num-buffers=10 freq=1000 ! \
 *     audio/x-raw,rate=80000 ! videodacchip model=typical ! \
 *     wavenc ! filesink location=tone.wav
 * ]|
 */

#include "elements/base/gstvideodacgenerator.h"
#include "elements/chip/byteseek.h"
#include "elements/chip/chipcaps.h"
#include "elements/dacproperties.h"
#include "elements/elements.h"
#include "elements/peerhints.h"
#include "render/info.h"

#include <gst/base/gstadapter.h>

GST_DEBUG_CATEGORY_STATIC (video_dac_chip_debug);
#define GST_CAT_DEFAULT video_dac_chip_debug
#define PARENT_CLASS \
  GST_VIDEO_DAC_FILTER_CLASS (gst_video_dac_chip_parent_class)

/* A longer input makes several buffers. */
#define MAX_OUTPUT_BYTES (64u << 20)
/* Timestamps that are off by less than this are taken for jitter. */
#define MIN_GAP GST_MSECOND

G_DECLARE_FINAL_TYPE (GstVideoDacChip, gst_video_dac_chip, GST, VIDEO_DAC_CHIP,
    GstVideoDacGenerator)

struct _GstVideoDacChip
{
  GstVideoDacGenerator parent;
  /* Under the object lock. Only the streaming thread writes it. */
  GstVideoDacByteRate rate;

  /* The streaming thread's. */
  VdacDevice *device;
  GstAdapter *adapter; /* holds part of a word, at most */
};

G_DEFINE_TYPE (
    GstVideoDacChip, gst_video_dac_chip, GST_TYPE_VIDEO_DAC_GENERATOR)
GST_ELEMENT_REGISTER_DEFINE (videodacchip, "videodacchip", GST_RANK_NONE,
    gst_video_dac_chip_get_type ());

static GstVideoDacByteRate
get_rate (gpointer self)
{
  GST_OBJECT_LOCK (self);
  const GstVideoDacByteRate rate = GST_VIDEO_DAC_CHIP (self)->rate;
  GST_OBJECT_UNLOCK (self);
  return rate;
}

static void
set_rate (GstVideoDacChip *self, GstVideoDacByteRate rate)
{
  GST_OBJECT_LOCK (self);
  self->rate = rate;
  GST_OBJECT_UNLOCK (self);
}

static void
drop_partial_word (GstVideoDacChip *self)
{
  const gsize size = gst_adapter_available (self->adapter);

  if (size == 0)
    return;
  GST_ELEMENT_WARNING (self, STREAM, FORMAT,
      ("The input breaks off %u bytes into a word of %u, and they are dropped. "
       "Write whole words, one for each clock, and check the input's caps.",
          (guint) size, self->rate.word_bytes),
      (NULL));
  gst_adapter_clear (self->adapter);
}

static GstCaps *
gst_video_dac_chip_get_caps (GstVideoDacFilter *filter, GstCaps *wanted)
{
  g_auto (VdacSettings) settings;

  gst_video_dac_filter_copy_settings (filter, &settings);
  g_autoptr (GstCaps) downstream =
      gst_video_dac_waveform_peer_caps (filter->srcpad);
  g_autoptr (GstCaps) caps =
      gst_video_dac_chip_caps_offer (&settings, downstream);
  return wanted
      ? gst_caps_intersect_full (wanted, caps, GST_CAPS_INTERSECT_FIRST)
      : g_steal_pointer (&caps);
}

static gboolean
gst_video_dac_chip_set_caps (
    GstVideoDacFilter *filter, GstCaps *caps, GError **error)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (filter);
  GstVideoDacWaveform input, output;
  g_auto (VdacSettings) settings;
  VdacDeviceSettings wanted;

  gst_pad_check_reconfigure (filter->srcpad);
  gst_video_dac_filter_copy_settings (self, &settings);
  g_autoptr (GstCaps) downstream =
      gst_video_dac_waveform_peer_caps (filter->srcpad);
  VdacDevice *device = gst_video_dac_chip_caps_negotiate (&settings, caps,
                           downstream, &input, &wanted, &output, error)
      ? vdac_device_new (&wanted, self->device, error)
      : NULL;
  if (!device)
    return FALSE;

  GST_INFO_OBJECT (self, "%s takes %" GST_PTR_FORMAT, output.variant, caps);
  g_clear_pointer (&self->device, vdac_device_free);
  self->device = device;
  if (vdac_device_word_bytes (&wanted) != self->rate.word_bytes)
    drop_partial_word (self);
  set_rate (self,
      (GstVideoDacByteRate){
          input.rate_n, input.rate_d, vdac_device_word_bytes (&wanted) });
  gst_video_dac_generator_send_caps (self, &output);
  return TRUE;
}

/* Time runs on by the clock, and follows the input's only over a gap. */
static void
follow_time (GstVideoDacChip *self, GstBuffer *input)
{
  const GstClockTime pts = GST_BUFFER_PTS (input);

  if (GST_BUFFER_IS_DISCONT (input))
    drop_partial_word (self);
  if (gst_adapter_available (self->adapter) > 0)
    return;
  if (GST_CLOCK_TIME_IS_VALID (pts) &&
      (GST_BUFFER_IS_DISCONT (input) ||
          pts > gst_video_dac_generator_next_time (self) + MIN_GAP))
    self->parent.is_running = FALSE;
  if (!self->parent.is_running)
    gst_video_dac_generator_set_time (self, pts);
}

/* Converts some of the next @n_words in the adapter. */
static GstFlowReturn
push_words (GstVideoDacChip *self, gsize n_words)
{
  const VdacDeviceSettings *settings = vdac_device_settings (self->device);
  const guint oversample = settings->analog.oversample;
  const gsize bytes_per_word =
      vdac_device_word_floats (settings) * sizeof (float);
  const gsize n = MIN (n_words, MAX_OUTPUT_BYTES / bytes_per_word);
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) error = NULL;
  GstBuffer *out =
      gst_video_dac_filter_alloc (self, n * bytes_per_word, &error);
  GstMapInfo map;
  VdacMode mode;

  if (!out)
    return gst_video_dac_filter_fail (self, error);

  const guint8 *words =
      gst_adapter_map (self->adapter, n * self->rate.word_bytes);
  if (!words) {
    gst_buffer_unref (out);
    GST_ELEMENT_ERROR (self, RESOURCE, READ,
        ("A buffer cannot be read. Give videodacchip system memory."), (NULL));
    return GST_FLOW_ERROR;
  }
  gst_buffer_map (out, &map, GST_MAP_WRITE);
  vdac_device_process (self->device, words, n, (float *) map.data);
  gst_buffer_unmap (out, &map);
  gst_adapter_unmap (self->adapter);
  gst_adapter_flush (self->adapter, n * self->rate.word_bytes);

  vdac_device_add_warnings (self->device, warnings);
  gst_video_dac_generator_announce (self, warnings,
      vdac_device_get_mode (self->device, &mode)
          ? vdac_board_info_new ("videodacchip", settings, &mode)
          : NULL);
  return gst_video_dac_generator_push (self, out, n * oversample);
}

static GstFlowReturn
gst_video_dac_chip_chain (GstVideoDacFilter *filter, GstBuffer *buffer)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (filter);
  GstFlowReturn flow = gst_pad_needs_reconfigure (filter->srcpad)
      ? gst_video_dac_filter_configure (self)
      : GST_FLOW_OK;

  if (flow != GST_FLOW_OK)
    return flow;
  follow_time (self, buffer);
  gst_adapter_push (self->adapter, gst_buffer_ref (buffer));

  gsize n;
  while ((n = gst_adapter_available (self->adapter) / self->rate.word_bytes)) {
    if (flow == GST_FLOW_OK)
      flow = push_words (self, n);
    else
      gst_adapter_flush (self->adapter, n * self->rate.word_bytes);
  }
  return flow;
}

static void
gst_video_dac_chip_drain (GstVideoDacFilter *filter, GstEventType cause)
{
  if (cause == GST_EVENT_SEGMENT_DONE || cause == GST_EVENT_EOS)
    drop_partial_word (GST_VIDEO_DAC_CHIP (filter));
  PARENT_CLASS->drain (filter, cause);
}

static void
gst_video_dac_chip_flush (GstVideoDacFilter *filter)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (filter);

  gst_adapter_clear (self->adapter);
  if (self->device)
    vdac_device_reset (self->device);
  PARENT_CLASS->flush (filter);
}

static void
gst_video_dac_chip_start (GstVideoDacFilter *filter)
{
  GST_VIDEO_DAC_CHIP (filter)->adapter = gst_adapter_new ();
  PARENT_CLASS->start (filter);
}

static void
gst_video_dac_chip_stop (GstVideoDacFilter *filter)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (filter);

  g_clear_pointer (&self->device, vdac_device_free);
  g_clear_object (&self->adapter);
  set_rate (self, (GstVideoDacByteRate){ 0 });
}

static void
gst_video_dac_chip_convert_segment (
    GstVideoDacFilter *filter, const GstSegment *input, GstSegment *time)
{
  gst_video_dac_byte_rate_convert_segment (
      &GST_VIDEO_DAC_CHIP (filter)->rate, input, time);
}

static gboolean
gst_video_dac_chip_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  g_autoptr (GstEvent) kept = gst_event_ref (event);
  const GstVideoDacByteRate rate = get_rate (parent);

  return PARENT_CLASS->src_event (pad, parent, event) ||
      (GST_EVENT_TYPE (kept) == GST_EVENT_SEEK &&
          gst_video_dac_byte_rate_seek (
              &rate, GST_VIDEO_DAC_FILTER (parent)->sinkpad, kept));
}

static gboolean
gst_video_dac_chip_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  const GstVideoDacByteRate rate = get_rate (parent);

  return gst_video_dac_byte_rate_query (&rate,
      GST_VIDEO_DAC_FILTER (parent)->sinkpad, query,
      PARENT_CLASS->src_query (pad, parent, query));
}

static void
gst_video_dac_chip_class_init (GstVideoDacChipClass *klass)
{
  GstVideoDacFilterClass *filter_class = GST_VIDEO_DAC_FILTER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      video_dac_chip_debug, "videodacchip", 0, "Video DAC chip");
  filter_class->get_caps = gst_video_dac_chip_get_caps;
  filter_class->set_caps = gst_video_dac_chip_set_caps;
  filter_class->chain = gst_video_dac_chip_chain;
  filter_class->drain = gst_video_dac_chip_drain;
  filter_class->flush = gst_video_dac_chip_flush;
  filter_class->start = gst_video_dac_chip_start;
  filter_class->stop = gst_video_dac_chip_stop;
  filter_class->convert_segment = gst_video_dac_chip_convert_segment;
  filter_class->src_event = gst_video_dac_chip_src_event;
  filter_class->src_query = gst_video_dac_chip_src_query;

  gst_video_dac_filter_class_set_properties (
      filter_class, &gst_video_dac_properties, GST_VIDEO_DAC_PROPERTIES_CHIP);
  gst_video_dac_filter_class_set_caps (filter_class,
      gst_caps_from_string (GST_VIDEO_DAC_CHIP_SINK_CAPS),
      gst_caps_from_string (GST_VIDEO_DAC_WAVEFORM_CAPS));
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Video DAC chip", "Converter/Audio",
      "Turns the levels on a video DAC's pins, or plain samples, into its "
      "analog outputs, clock by clock",
      GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_dac_chip_init (GstVideoDacChip *self)
{
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodacchip
 * @title: videodacchip
 *
 * A bare video DAC, clock by clock. It takes the levels on the chip's pins, one
 * little-endian 64-bit word for each rising edge of CLK, and puts out the three
 * analog outputs as audio samples, pipeline delay included. The mode comes from
 * the pins. Bits 0-9 are G/Y, 10-19 B/Pb and 20-29 R/Pr; bit 32 is SYNC, 33
 * SYNC_T, 34 BLANK, 35 M1 and 36 M2. The input may be cut at any byte.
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
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 audiotestsrc num-buffers=10 freq=1000 ! \
 *     audio/x-raw,rate=80000 ! videodacchip model=typical ! \
 *     wavenc ! filesink location=tone.wav
 * ]|
 */

#include "common/error.h"
#include "elements/chip/chipcaps.h"
#include "elements/chip/chipinfo.h"
#include "elements/chip/chiptime.h"
#include "elements/dacproperties.h"
#include "elements/elements.h"
#include "elements/outlet.h"
#include "elements/report.h"
#include "elements/samplepool.h"

#include <gst/base/gstadapter.h>

GST_DEBUG_CATEGORY_STATIC (video_dac_chip_debug);
#define GST_CAT_DEFAULT video_dac_chip_debug

/* A longer input makes several buffers. */
#define MAX_OUTPUT_BYTES (64u << 20)
/* Timestamps that are off by less than this are taken for jitter. */
#define MIN_GAP GST_MSECOND

enum
{
  PROP_INFO = GST_VIDEO_DAC_FIRST_FREE_PROPERTY
};

G_DECLARE_FINAL_TYPE (
    GstVideoDacChip, gst_video_dac_chip, GST, VIDEO_DAC_CHIP, GstElement)

struct _GstVideoDacChip
{
  GstElement parent;
  GstPad *sinkpad, *srcpad;

  /* Under the object lock. Only the streaming thread writes the rate. */
  VdacSettings settings;
  GstVideoDacChipRate rate;

  /* The streaming thread's. */
  VdacDevice *device;
  GstAdapter *adapter;
  GstBufferPool *pool;
  gsize pool_bytes;
  GstVideoDacOutlet outlet;
  GstEvent *early_segment; /* came before the caps */
  GstSegment segment;
  GstVideoDacChipStamps stamps;
};

G_DEFINE_TYPE (GstVideoDacChip, gst_video_dac_chip, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE (videodacchip, "videodacchip", GST_RANK_NONE,
    gst_video_dac_chip_get_type ());

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_VIDEO_DAC_CHIP_SINK_CAPS));

static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src",
    GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_VIDEO_DAC_WAVEFORM_CAPS));

/* The chip's properties hold no string, so a plain copy will do. */
static VdacSettings
get_settings (GstVideoDacChip *self)
{
  GST_OBJECT_LOCK (self);
  const VdacSettings settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  return settings;
}

static gboolean
get_rate (GstVideoDacChip *self, GstVideoDacChipRate *rate)
{
  GST_OBJECT_LOCK (self);
  *rate = self->rate;
  GST_OBJECT_UNLOCK (self);
  return rate->clock_n > 0;
}

static void
announce (GstVideoDacChip *self)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  VdacMode mode;

  vdac_device_add_warnings (self->device, warnings);
  gst_video_dac_outlet_warn (&self->outlet, warnings);
  if (vdac_device_get_mode (self->device, &mode))
    gst_video_dac_outlet_set_info (&self->outlet,
        gst_video_dac_chip_info_new (
            vdac_device_settings (self->device), &mode));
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

static void
set_rate (GstVideoDacChip *self, const GstVideoDacChipDeal *deal)
{
  const GstVideoDacChipRate rate = { .clock_n = deal->clock_n,
    .clock_d = deal->clock_d,
    .word_bytes = vdac_device_word_bytes (&deal->device) };

  if (rate.word_bytes != self->rate.word_bytes)
    drop_partial_word (self);
  if (self->stamps.running &&
      (rate.clock_n != self->rate.clock_n ||
          rate.clock_d != self->rate.clock_d)) {
    self->stamps.origin =
        gst_video_dac_chip_stamps_next (&self->stamps, &self->rate);
    self->stamps.words = 0;
  }
  GST_OBJECT_LOCK (self);
  self->rate = rate;
  GST_OBJECT_UNLOCK (self);
}

static gboolean
send_segment (GstVideoDacChip *self, GstEvent *event)
{
  const GstSegment *input;

  gst_event_parse_segment (event, &input);

  const GstSegment segment =
      gst_video_dac_chip_rate_convert_segment (&self->rate, input);
  GstEvent *timed = gst_event_new_segment (&segment);

  if (!gst_segment_is_equal (&segment, &self->segment))
    self->stamps.running = FALSE;
  self->segment = segment;
  gst_event_set_seqnum (timed, gst_event_get_seqnum (event));
  gst_event_unref (event);
  return gst_pad_push_event (self->srcpad, timed);
}

static GstFlowReturn
configure (GstVideoDacChip *self, const GstCaps *input)
{
  g_autoptr (GError) error = NULL;
  GstVideoDacChipDeal deal;
  VdacDevice *device = NULL;

  gst_pad_check_reconfigure (self->srcpad);

  const VdacSettings settings = get_settings (self);
  g_autoptr (GstCaps) downstream =
      gst_video_dac_waveform_peer_caps (self->srcpad);
  if (gst_video_dac_chip_deal_make (
          &deal, &settings, input, downstream, &error))
    device = vdac_device_new (&deal.device, self->device, &error);
  g_clear_pointer (&self->device, vdac_device_free);
  self->device = device;
  if (!device)
    return gst_video_dac_outlet_fail (&self->outlet, error);

  g_autoptr (GstCaps) caps = gst_video_dac_waveform_to_caps (&deal.output);
  GST_INFO_OBJECT (
      self, "%" GST_PTR_FORMAT " gives %" GST_PTR_FORMAT, input, caps);
  set_rate (self, &deal);
  gst_video_dac_outlet_send_caps (&self->outlet, caps);
  if (self->early_segment)
    send_segment (self, g_steal_pointer (&self->early_segment));
  return GST_FLOW_OK;
}

/* Time runs on by the clock, and follows the input's only over a gap. */
static void
follow_time (GstVideoDacChip *self, GstBuffer *input)
{
  const GstClockTime pts = GST_BUFFER_PTS (input);
  const gboolean stamped = GST_CLOCK_TIME_IS_VALID (pts);

  if (GST_BUFFER_IS_DISCONT (input))
    drop_partial_word (self);
  if (gst_adapter_available (self->adapter) > 0)
    return;
  if (self->stamps.running && stamped) {
    const GstClockTime next =
        gst_video_dac_chip_stamps_next (&self->stamps, &self->rate);
    if (GST_BUFFER_IS_DISCONT (input) || pts > next + MIN_GAP)
      self->stamps.running = FALSE;
  }
  if (!self->stamps.running) {
    self->stamps.origin = stamped ? pts : self->segment.start;
    self->stamps.words = 0;
  }
}

static GstBuffer *
acquire_buffer (GstVideoDacChip *self, gsize size)
{
  GstBuffer *buffer = NULL;

  if (!self->pool || size > self->pool_bytes || size < self->pool_bytes / 4) {
    gst_video_dac_sample_pool_clear (&self->pool);
    self->pool = gst_video_dac_sample_pool_new (size);
    self->pool_bytes = size;
  }
  if (self->pool &&
      gst_buffer_pool_acquire_buffer (self->pool, &buffer, NULL) == GST_FLOW_OK)
    gst_buffer_set_size (buffer, (gssize) size);
  return buffer;
}

static GstFlowReturn
push_words (GstVideoDacChip *self, gsize n_available)
{
  const guint oversample =
      vdac_device_settings (self->device)->analog.oversample;
  const gsize bytes_per_word = oversample * VDAC_N_CHANNELS * sizeof (float);
  const gsize n = MIN (n_available, MAX_OUTPUT_BYTES / bytes_per_word);
  const gsize input_bytes = n * self->rate.word_bytes;
  g_autoptr (GstBuffer) out = acquire_buffer (self, n * bytes_per_word);
  GstMapInfo map;

  const guint8 *words = gst_adapter_map (self->adapter, input_bytes);
  if (!words || !out || !gst_buffer_map (out, &map, GST_MAP_WRITE)) {
    g_autoptr (GError) error = NULL;
    vdac_fail (&error, VDAC_ERROR_LIMIT,
        "There is not enough memory for another buffer. Lower oversample, or "
        "send shorter buffers.");
    return gst_video_dac_outlet_fail (&self->outlet, error);
  }
  vdac_device_process (self->device, words, n, (float *) map.data);
  gst_buffer_unmap (out, &map);
  gst_adapter_unmap (self->adapter);
  gst_adapter_flush (self->adapter, input_bytes);

  announce (self);
  gst_video_dac_chip_stamps_apply (
      &self->stamps, &self->rate, out, n, oversample);
  return gst_pad_push (self->srcpad, g_steal_pointer (&out));
}

static GstFlowReturn
gst_video_dac_chip_chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (parent);
  g_autoptr (GstBuffer) buffer = input;
  GstFlowReturn flow = GST_FLOW_OK;

  if (!self->device || gst_pad_needs_reconfigure (self->srcpad)) {
    g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
    flow = configure (self, caps);
  }
  if (flow != GST_FLOW_OK)
    return flow;

  follow_time (self, buffer);
  gst_adapter_push (self->adapter, g_steal_pointer (&buffer));
  while (flow == GST_FLOW_OK &&
      gst_adapter_available (self->adapter) >= self->rate.word_bytes)
    flow = push_words (
        self, gst_adapter_available (self->adapter) / self->rate.word_bytes);
  /* Only a part of a word may wait for the next buffer. */
  if (flow != GST_FLOW_OK)
    gst_adapter_flush (self->adapter,
        gst_adapter_available (self->adapter) / self->rate.word_bytes *
            self->rate.word_bytes);
  return flow;
}

static void
reset_stream (GstVideoDacChip *self)
{
  gst_video_dac_forget_error (self);
  gst_adapter_clear (self->adapter);
  gst_clear_event (&self->early_segment);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  self->stamps = (GstVideoDacChipStamps){ 0 };
  if (self->device)
    vdac_device_reset (self->device);
}

static gboolean
gst_video_dac_chip_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (parent);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS: {
      GstCaps *caps;
      gst_event_parse_caps (event, &caps);
      const GstFlowReturn flow = configure (self, caps);
      gst_event_unref (event);
      return flow == GST_FLOW_OK;
    }
    case GST_EVENT_SEGMENT:
      if (self->device)
        return send_segment (self, event);
      gst_clear_event (&self->early_segment);
      self->early_segment = event;
      return TRUE;
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_EOS:
      drop_partial_word (self);
      break;
    case GST_EVENT_FLUSH_STOP:
      reset_stream (self);
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
gst_video_dac_chip_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (parent);
  GstCaps *filter;

  /* Downstream's buffers are for another format. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_ALLOCATION)
    return FALSE;
  if (GST_QUERY_TYPE (query) != GST_QUERY_CAPS)
    return gst_pad_query_default (pad, parent, query);

  const VdacSettings settings = get_settings (self);
  g_autoptr (GstCaps) downstream =
      gst_video_dac_waveform_peer_caps (self->srcpad);
  g_autoptr (GstCaps) caps =
      gst_video_dac_chip_caps_offer (&settings, downstream);

  gst_query_parse_caps (query, &filter);
  if (filter)
    gst_caps_take (&caps,
        gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result (query, caps);
  return TRUE;
}

static gboolean
gst_video_dac_chip_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (parent);
  g_autoptr (GstEvent) kept = gst_event_ref (event);
  GstVideoDacChipRate rate;

  return gst_pad_event_default (pad, parent, event) ||
      (GST_EVENT_TYPE (kept) == GST_EVENT_SEEK && get_rate (self, &rate) &&
          gst_video_dac_chip_rate_seek (&rate, self->sinkpad, kept));
}

/* A source of bytes answers some of these without knowing. */
static gboolean
is_answered (GstQuery *query)
{
  gboolean seekable = TRUE;
  gint64 duration = 0;

  if (GST_QUERY_TYPE (query) == GST_QUERY_SEEKING)
    gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  else
    gst_query_parse_duration (query, NULL, &duration);
  return seekable && duration >= 0;
}

static gboolean
gst_video_dac_chip_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (parent);
  const gboolean result = gst_pad_query_default (pad, parent, query);
  GstVideoDacChipRate rate;

  if ((GST_QUERY_TYPE (query) != GST_QUERY_DURATION &&
          GST_QUERY_TYPE (query) != GST_QUERY_SEEKING) ||
      (result && is_answered (query)) || !get_rate (self, &rate))
    return result;
  return gst_video_dac_chip_rate_query (&rate, self->sinkpad, query) || result;
}

static GstStateChangeReturn
gst_video_dac_chip_change_state (GstElement *element, GstStateChange transition)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (element);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    gst_video_dac_outlet_reset (&self->outlet);
    GST_OBJECT_LOCK (self);
    self->rate = (GstVideoDacChipRate){ 0 };
    GST_OBJECT_UNLOCK (self);
  }

  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_video_dac_chip_parent_class)
          ->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    g_clear_pointer (&self->device, vdac_device_free);
    gst_video_dac_sample_pool_clear (&self->pool);
    reset_stream (self);
  }
  return result;
}

static void
gst_video_dac_chip_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (object);

  GST_OBJECT_LOCK (self);
  if (!gst_video_dac_properties_set (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
  gst_pad_mark_reconfigure (self->srcpad);
}

static void
gst_video_dac_chip_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_INFO)
    g_value_set_boxed (value, self->outlet.info);
  else if (!gst_video_dac_properties_get (&self->settings, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_dac_chip_finalize (GObject *object)
{
  GstVideoDacChip *self = GST_VIDEO_DAC_CHIP (object);

  gst_video_dac_outlet_clear (&self->outlet);
  g_object_unref (self->adapter);
  G_OBJECT_CLASS (gst_video_dac_chip_parent_class)->finalize (object);
}

static void
gst_video_dac_chip_class_init (GstVideoDacChipClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      video_dac_chip_debug, "videodacchip", 0, "Video DAC chip");
  object_class->set_property = gst_video_dac_chip_set_property;
  object_class->get_property = gst_video_dac_chip_get_property;
  object_class->finalize = gst_video_dac_chip_finalize;
  element_class->change_state = gst_video_dac_chip_change_state;

  gst_video_dac_properties_install (
      object_class, GST_VIDEO_DAC_PROPERTIES_CHIP);
  g_object_class_install_property (object_class, PROP_INFO,
      g_param_spec_boxed ("info", "Info",
          "The mode that the pins have set, with its delay and power; also "
          "posted on the bus when it changes",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "Video DAC chip",
      "Converter/Audio",
      "Turns the levels on a video DAC's pins, or plain samples, into its "
      "analog outputs, clock by clock",
      GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_dac_chip_init (GstVideoDacChip *self)
{
  gst_video_dac_properties_init (&self->settings);
  self->adapter = gst_adapter_new ();
  reset_stream (self);

  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_video_dac_chip_chain);
  gst_pad_set_event_function (self->sinkpad, gst_video_dac_chip_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_video_dac_chip_sink_query);
  GST_PAD_SET_ACCEPT_INTERSECT (self->sinkpad);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->sinkpad);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_event_function (self->srcpad, gst_video_dac_chip_src_event);
  gst_pad_set_query_function (self->srcpad, gst_video_dac_chip_src_query);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
  gst_video_dac_outlet_init (&self->outlet, self, self->srcpad);
}

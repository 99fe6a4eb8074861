/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/adc/adcinput.h"

typedef struct
{
  guint64 offset;
  GstClockTime time;
} Stamp;

void
gst_video_adc_input_init (GstVideoAdcInput *self)
{
  *self = (GstVideoAdcInput){ .stamps =
                                  g_array_new (FALSE, FALSE, sizeof (Stamp)) };
  gst_video_adc_input_restart (self, 0);
}

void
gst_video_adc_input_clear (GstVideoAdcInput *self)
{
  g_clear_pointer (&self->framer, vdac_framer_free);
  g_clear_pointer (&self->stamps, g_array_unref);
}

void
gst_video_adc_input_configure (GstVideoAdcInput *self,
    const GstVideoDacWaveform *waveform, VdacFramerConfig config)
{
  self->waveform = *waveform;
  config.rate_hz = (double) waveform->rate_n / (double) waveform->rate_d;
  config.channels = waveform->channels;
  config.standard = waveform->standard;
  config.eager = config.in_place = TRUE;
  g_clear_pointer (&self->framer, vdac_framer_free);
  self->framer = vdac_framer_new (&config);
}

GstClockTime
gst_video_adc_input_duration (const GstVideoAdcInput *self, guint64 n_samples)
{
  return gst_util_uint64_scale_round (
      n_samples, self->waveform.rate_d * GST_SECOND, self->waveform.rate_n);
}

GstClockTime
gst_video_adc_input_time (GstVideoAdcInput *self, guint64 offset, guint64 snap)
{
  guint n_past = 0;

  while (n_past + 1 < self->stamps->len &&
      g_array_index (self->stamps, Stamp, n_past + 1).offset <= offset)
    n_past++;
  g_array_remove_range (self->stamps, 0, n_past);

  const Stamp *stamps = &g_array_index (self->stamps, Stamp, 0);
  if (offset <= stamps[0].offset + snap)
    return stamps[0].time;
  if (self->stamps->len > 1 && stamps[1].offset <= offset + snap)
    return stamps[1].time;
  return stamps[0].time +
      gst_video_adc_input_duration (self, offset - stamps[0].offset);
}

static void
push_bytes (GstVideoAdcInput *self, const guint8 *bytes, gsize size)
{
  const gsize sample_size = self->waveform.channels * sizeof (float);

  if (self->n_partial > 0) {
    const gsize n = MIN (sample_size - self->n_partial, size);
    memcpy (self->partial + self->n_partial, bytes, n);
    self->n_partial += n;
    if (self->n_partial < sample_size)
      return;
    bytes += n;
    size -= n;
    self->n_samples++;
    vdac_framer_push (self->framer, self->partial, 1);
  }
  self->n_samples += size / sample_size;
  vdac_framer_push (self->framer, bytes, size / sample_size);
  self->n_partial = size % sample_size;
  memcpy (self->partial, bytes + size - self->n_partial, self->n_partial);
}

gboolean
gst_video_adc_input_push (GstVideoAdcInput *self, GstBuffer *buffer)
{
  const Stamp stamp = { self->n_samples, GST_BUFFER_PTS (buffer) };
  GstMapInfo map;

  if (gst_buffer_get_size (buffer) == 0)
    return TRUE;
  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return FALSE;
  if (GST_BUFFER_IS_DISCONT (buffer))
    self->n_partial = 0;
  if (GST_CLOCK_TIME_IS_VALID (stamp.time))
    g_array_append_val (self->stamps, stamp);
  push_bytes (self, map.data, map.size);
  gst_buffer_unmap (buffer, &map);
  return TRUE;
}

void
gst_video_adc_input_drain (GstVideoAdcInput *self)
{
  if (!self->framer)
    return;
  vdac_framer_drain (self->framer);
  gst_video_adc_input_restart (
      self, gst_video_adc_input_time (self, self->n_samples, 0));
}

void
gst_video_adc_input_restart (GstVideoAdcInput *self, GstClockTime time)
{
  const Stamp first = { .time = time };

  if (self->framer)
    vdac_framer_reset (self->framer);
  self->n_samples = self->n_partial = 0;
  g_array_set_size (self->stamps, 0);
  g_array_append_val (self->stamps, first);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/layout.h"

#include "render/codemap.h"

#include <string.h>

#define PROBE_PIXELS (2 * VDAC_LAYOUT_PERIOD)
#define UNPACKED_COMPONENTS 4
#define MAX_PIXEL_BYTES 8
#define PROBE_BYTES (PROBE_PIXELS * MAX_PIXEL_BYTES)

typedef struct
{
  const GstVideoFormatInfo *format;
  /* Twice as long, for unpackers that read ahead. */
  guint64 planes[GST_VIDEO_MAX_PLANES][2 * PROBE_PIXELS];
  guint16 idle[PROBE_PIXELS][VDAC_N_CHANNELS];
  VdacSamplePlace places[VDAC_N_CHANNELS][PROBE_PIXELS];
  guint n_ends; /* lowest and highest bits found */
} Probe;

static guint
unpacked_bits (const GstVideoFormatInfo *format)
{
  return gst_video_format_get_info (format->unpack_format)->bits;
}

/* Unpacks the probe's row into samples of their own depth. */
static void
read_samples (Probe *probe, guint16 samples[PROBE_PIXELS][VDAC_N_CHANNELS])
{
  const GstVideoFormatInfo *format = probe->format;
  const guint bits = unpacked_bits (format);
  /* GStreamer 1.22 unpacks VYUY wrongly to a row that is not aligned. */
  _Alignas(8) guint16 row[2 * PROBE_PIXELS * UNPACKED_COMPONENTS];
  gpointer planes[GST_VIDEO_MAX_PLANES];
  const int strides[GST_VIDEO_MAX_PLANES] = { 0 };

  for (guint p = 0; p < GST_VIDEO_MAX_PLANES; p++)
    planes[p] = probe->planes[p];
  format->unpack_func (format, GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE, row, planes,
      strides, 0, 0, PROBE_PIXELS);

  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    const guint component = vdac_component_of_channel (format, c);
    for (guint x = 0; x < PROBE_PIXELS; x++) {
      const guint at = x * UNPACKED_COMPONENTS + 1 + component;
      const guint value = bits == 8 ? ((const guint8 *) row)[at] : row[at];
      samples[x][c] = value >> (bits - format->depth[component]);
    }
  }
}

static void
probe_bit (Probe *probe, VdacLayout *layout, guint plane, guint byte, guint bit)
{
  guint8 *row = (guint8 *) probe->planes[plane];
  guint16 samples[PROBE_PIXELS][VDAC_N_CHANNELS];

  row[byte] = 1 << bit;
  read_samples (probe, samples);
  row[byte] = 0;

  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    for (guint x = 0; x < PROBE_PIXELS; x++) {
      const guint change = samples[x][c] ^ probe->idle[x][c];
      VdacSamplePlace *place = &probe->places[c][x];

      if (change == 1) {
        layout->components[c].plane = plane;
        place->low = byte;
        place->shift = bit;
        probe->n_ends++;
      } else if (change == 1u << (layout->components[c].depth - 1)) {
        place->high = byte;
        probe->n_ends++;
      }
    }
  }
}

/* FALSE unless the second period repeats the first. */
static gboolean
keep_places (VdacComponent *component, const VdacSamplePlace *places)
{
  component->period_bytes = places[VDAC_LAYOUT_PERIOD].low - places[0].low;
  memcpy (component->places, places, sizeof component->places);

  for (guint x = 0; x < PROBE_PIXELS; x++) {
    const VdacSamplePlace place = vdac_component_place (component, x);
    if (place.low != places[x].low || place.high != places[x].high ||
        place.shift != places[x].shift || place.shift + component->depth > 16)
      return FALSE;
  }
  return TRUE;
}

gboolean
vdac_layout_init (VdacLayout *self, const GstVideoFormatInfo *format)
{
  if (GST_VIDEO_FORMAT_INFO_IS_TILED (format) ||
      GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format))
    return FALSE;

  self->format = format->format;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    const guint component = vdac_component_of_channel (format, c);
    self->components[c] = (VdacComponent){
      .depth = format->depth[component],
      .w_sub = format->w_sub[component],
      .h_sub = format->h_sub[component],
    };
  }

  g_autofree Probe *probe = g_new0 (Probe, 1);
  probe->format = format;
  read_samples (probe, probe->idle);
  const guint n_bytes = format->n_planes > 1 ? PROBE_BYTES / 4 : PROBE_BYTES;
  for (guint plane = 0; plane < format->n_planes; plane++) {
    for (guint bit = 0; bit < 8 * n_bytes; bit++)
      probe_bit (probe, self, plane, bit / 8, bit % 8);
  }

  gboolean complete = probe->n_ends == 2 * VDAC_N_CHANNELS * PROBE_PIXELS;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++)
    complete &= keep_places (&self->components[c], probe->places[c]);
  return complete;
}

void
vdac_layout_init_unpacked (VdacLayout *self, const GstVideoFormatInfo *format)
{
  const guint bytes = unpacked_bits (format) / 8;

  self->format = format->unpack_format;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    const guint index = vdac_component_of_channel (format, c);
    VdacComponent *component = &self->components[c];

    *component = (VdacComponent){
      .depth = vdac_depth_of_channel (format, c),
      .period_bytes = VDAC_LAYOUT_PERIOD * UNPACKED_COMPONENTS * bytes,
    };
    for (guint x = 0; x < VDAC_LAYOUT_PERIOD; x++) {
      const guint low = (x * UNPACKED_COMPONENTS + 1 + index) * bytes;
      component->places[x] = (VdacSamplePlace){ .low = low,
        .high = low + bytes - 1,
        .shift = 8 * bytes - component->depth };
    }
  }
}

VdacSamplePlace
vdac_component_place (const VdacComponent *self, guint x)
{
  const guint before = x / VDAC_LAYOUT_PERIOD * self->period_bytes;
  VdacSamplePlace place = self->places[x % VDAC_LAYOUT_PERIOD];

  place.low += before;
  place.high += before;
  return place;
}

gsize
vdac_component_row_bytes (const VdacComponent *self, guint width)
{
  const VdacSamplePlace last = vdac_component_place (self, width - 1);
  const guint word_bytes = MAX (vdac_component_word_bytes (self), 1);

  return GST_ROUND_UP_N (MAX (last.low, last.high) + 1, word_bytes);
}

guint
vdac_component_word_bytes (const VdacComponent *self)
{
  const VdacSamplePlace *first = &self->places[0];
  const guint bytes = self->period_bytes / (VDAC_LAYOUT_PERIOD >> self->w_sub);

  if ((bytes != 1 && bytes != 2 && bytes != 4 && bytes != 8) ||
      first->high < first->low || first->high >= bytes ||
      first->high / 4 != first->low / 4)
    return 0;
  for (guint x = 0; x < VDAC_LAYOUT_PERIOD; x++) {
    if (self->places[x].low != first->low + (x >> self->w_sub) * bytes ||
        self->places[x].shift != first->shift)
      return 0;
  }
  return bytes;
}

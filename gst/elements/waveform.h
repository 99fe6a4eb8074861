/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The caps of waveforms and pins, for the elements that make and take them. */

#include "chip/levels.h"

#include <gst/gst.h>

#define GST_VIDEO_DAC_SAMPLES_CAPS(channels)                              \
  "audio/x-raw, format = (string) F32LE, layout = (string) interleaved, " \
  "rate = (int) [ 1, MAX ], channels = (int) " channels

#define GST_VIDEO_DAC_PINS_NAME "application/x-videodac-pins"
#define GST_VIDEO_DAC_PINS_CAPS \
  GST_VIDEO_DAC_PINS_NAME ", rate = (int) [ 1, MAX ]"

/* For the source pads that send a waveform. */
#define GST_VIDEO_DAC_WAVEFORM_CAPS \
  GST_VIDEO_DAC_SAMPLES_CAPS ("3") ", channel-mask = (bitmask) 0"

typedef enum
{
  GST_VIDEO_DAC_COLORSPACE_UNKNOWN,
  GST_VIDEO_DAC_COLORSPACE_GBR,
  GST_VIDEO_DAC_COLORSPACE_YPBPR
} GstVideoDacColorspace;

/* A waveform's caps. Everything after `channels` is a hint, which another
 * program's waveform lacks. Strings are interned. */
typedef struct
{
  int rate; /* rounded to whole hertz */
  int channels;

  guint64 rate_n, rate_d;           /* `exact-rate`, as "N/D"; else rate / 1 */
  const char *variant;              /* a chip's nick, or NULL */
  const char *standard;             /* a raster's nick, "modeline", or NULL */
  GstVideoDacColorspace colorspace; /* `colorspace`: "gbr" or "ypbpr" */
  VdacUnit unit;                    /* `unit`; else volts */
  double load_ohms;                 /* `load`; else 37.5 */
  double line_rate_hz;              /* `line-rate`; else 0 */
} GstVideoDacWaveform;

gboolean gst_video_dac_waveform_from_caps (
    GstVideoDacWaveform *self, const GstCaps *caps);
GstCaps *gst_video_dac_waveform_to_caps (const GstVideoDacWaveform *self);

/* Sets the exact rate and the rounded one. Fails if caps cannot hold it. */
gboolean gst_video_dac_waveform_set_rate (GstVideoDacWaveform *self,
    guint64 clock_n, guint64 clock_d, guint oversample, GError **error);

/* The caps of a sink pad that takes waveforms of @channels, such as "{ 1, 3 }",
 * with or without hints. */
GstCaps *gst_video_dac_waveform_sink_caps (const char *channels);

/* What the peer of @srcpad takes, less any hints that it merely repeats. */
GstCaps *gst_video_dac_waveform_peer_caps (GstPad *srcpad);

/* What to send on @srcpad in place of @caps. wavenc and its like refuse caps
 * that contradict their first in any field, so for a peer that does not read
 * hints, those that have changed since @first are left out, or the caps stay as
 * they are. */
GstCaps *gst_video_dac_waveform_caps_for_peer (
    GstPad *srcpad, const GstCaps *first, GstCaps *caps);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The caps of waveforms and pins, for the elements that make and take them. */

#include "chip/levels.h"

#include <gst/audio/audio.h>

#define GST_VIDEO_DAC_SAMPLES_CAPS(channels)                              \
  "audio/x-raw, format = (string) F32LE, layout = (string) interleaved, " \
  "rate = (int) [ 1, MAX ], channels = (int) " channels

#define GST_VIDEO_DAC_PINS_NAME "application/x-videodac-pins"
#define GST_VIDEO_DAC_PINS_CAPS \
  GST_VIDEO_DAC_PINS_NAME ", rate = (int) [ 1, MAX ]"

/* For the source pads that send a chip's outputs and its sync wires. */
#define GST_VIDEO_DAC_WAVEFORM_CAPS \
  GST_VIDEO_DAC_SAMPLES_CAPS ("[ 3, 5 ]") ", channel-mask = (bitmask) 0"

/* The caps of a waveform or of pins. Everything after `channels` is a hint,
 * which another program's stream lacks. Strings are interned. */
typedef struct
{
  gboolean is_pins;
  int rate;     /* rounded to whole hertz */
  int channels; /* 0 for pins */

  guint64 rate_n, rate_d;    /* `exact-rate`, as "N/D"; else rate / 1 */
  const char *variant;       /* a chip's nick, or NULL */
  const char *standard;      /* a raster's nick, "modeline", or NULL */
  VdacColorspace colorspace; /* `colorspace`: "gbr" or "ypbpr" */
  double line_rate_hz;       /* `line-rate`; else 0 */

  /* Of a waveform only. */
  VdacUnit unit;    /* `unit`; else volts */
  double load_ohms; /* `load`; else 37.5 */
  /* The samples are in no unit: integers, or `calibrated=false`. */
  gboolean is_uncalibrated;
  double clock_hz; /* `clock-rate`, at which the DAC converted; else 0 */

  /* Of pins only. */
  VdacSyncOn sync_on;    /* `sync-on`; else auto */
  int bits;              /* `bits` on each bus; else 0, for the chip's own */
  gboolean is_unclocked; /* `clocked=false`: taken on a grid, not at CLK */
} GstVideoDacWaveform;

gboolean gst_video_dac_waveform_from_caps (
    GstVideoDacWaveform *self, const GstCaps *caps);
/* Samples are F32LE. */
GstCaps *gst_video_dac_waveform_to_caps (const GstVideoDacWaveform *self);
/* Fails unless @downstream takes those. */
gboolean gst_video_dac_waveform_check (
    const GstVideoDacWaveform *self, const GstCaps *downstream, GError **error);

/* Reads the @caps, or their lack, at a sink pad of @element that takes any
 * waveform. */
gboolean gst_video_dac_waveform_read_input (GstVideoDacWaveform *self,
    GstAudioInfo *audio, const GstCaps *caps, gpointer element, GError **error);

/* Sets the exact rate and the rounded one. Fails if caps cannot hold it. */
gboolean gst_video_dac_waveform_set_rate (GstVideoDacWaveform *self,
    guint64 clock_n, guint64 clock_d, guint oversample, GError **error);

/* One unit of the samples, or 0 if that is not known. */
double gst_video_dac_waveform_volts (const GstVideoDacWaveform *self);

/* The caps of a sink pad that takes floats of @channels, such as "[ 1, 5 ]",
 * with or without hints. */
GstCaps *gst_video_dac_waveform_sink_caps (const char *channels);
/* The same for any number of channels and any format. */
GstCaps *gst_video_dac_waveform_any_caps (void);

/* The first string that @caps allow in @field, or NULL. */
const char *gst_video_dac_caps_first_string (
    const GstCaps *caps, const char *field);

/* The sync wires that @downstream's channels or `sync-on` ask for, or auto. */
VdacSyncOn gst_video_dac_waveform_asked_sync (const GstCaps *downstream);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define VDAC_RECORDING_MAX_CHANNELS 5

/* What is known about the samples that go into a file. Strings are static. */
typedef struct
{
  guint channels;         /* 1 to 5, interleaved */
  guint64 rate_n, rate_d; /* samples a second */
  const char *unit; /* of the video: "volts", "milliamps" or "arbitrary" */
  double load_ohms;

  /* Hints, each NULL or 0 if unknown. */
  const char *variant;
  const char *standard;
  const char *colorspace;
  double line_rate_hz;
} VdacRecording;

static inline double
vdac_recording_rate_hz (const VdacRecording *self)
{
  return (double) self->rate_n / (double) self->rate_d;
}

/* Bytes in one sample of all channels. */
static inline gsize
vdac_recording_stride (const VdacRecording *self)
{
  return self->channels * sizeof (float);
}

/* The video's names are those of the THS8133's buses. */
static inline const char *
vdac_recording_channel_name (const VdacRecording *self, guint channel)
{
  static const char *const names[][VDAC_RECORDING_MAX_CHANNELS] = {
    { "GY" },
    { "GY", "CSYNC" },
    { "GY", "BPb", "RPr" },
    { "GY", "BPb", "RPr", "CSYNC" },
    { "GY", "BPb", "RPr", "HSYNC", "VSYNC" },
  };

  return names[self->channels - 1][channel];
}

/* Samples that follow on from each other and share their hints. */
typedef struct
{
  guint64 start; /* the index of the first, among those received */
  guint64 lost;  /* samples that the stream has dropped before it, in all */
  VdacRecording signal;
} VdacCapture;

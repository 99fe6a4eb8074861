/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "chip/levels.h"

/* What is known about the samples that go into a file. Strings are static. */
typedef struct
{
  guint channels;         /* 1 to 3, interleaved */
  guint64 rate_n, rate_d; /* samples a second */
  VdacUnit unit;
  const char *unit_nick;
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

/* The name that the THS8133's data sheet gives to the bus of @channel. */
static inline const char *
vdac_recording_channel_name (VdacChannel channel)
{
  return channel == VDAC_GY ? "GY" : channel == VDAC_BPB ? "BPb" : "RPr";
}

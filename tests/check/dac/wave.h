/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Pictures made sample by sample, and frames of waveform to look into. */

#include "support.h"

enum
{
  GY,
  BPB,
  RPR
};

/* A small raster, for tests that need no other: 96 x 12 samples, with a picture
 * of 64 x 8 from sample 24 of line 4. */
#define TINY_MODELINE "modeline=\"1.152 64 72 80 96 8 9 10 12\""
#define TINY_SIZE "width=64,height=8,framerate=1000/1"
#define TINY_LEFT 24
#define TINY_TOP 4

/* The samples of one pixel, in the order Y, Cb, Cr or R, G, B, at the format's
 * own depth. */
typedef void (*WavePainter) (guint x, guint y, guint samples[3], gpointer data);

/* A picture in @caps, packed by GStreamer. */
GstBuffer *wave_paint (const char *caps, WavePainter painter, gpointer data);
GstBuffer *wave_paint_flat (const char *caps, guint a, guint b, guint c);

typedef struct
{
  TestRun *run;
  const GstStructure *info;
  float *samples; /* of every frame */
  int line_length, n_lines;
} Wave;

/* Sends the NULL-terminated @buffers through videodac with @properties. */
Wave *wave_new (
    const char *properties, const char *caps, GstBuffer *const *buffers);
Wave *wave_new_one (
    const char *properties, const char *caps, GstBuffer *buffer);
void wave_free (Wave *wave);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Wave, wave_free)

/* Lines count from 1, and go on into later frames. */
static inline double
wave_at (const Wave *wave, guint line, guint sample, guint channel)
{
  return wave->samples[3 * ((gsize) (line - 1) * wave->line_length + sample) +
      channel];
}

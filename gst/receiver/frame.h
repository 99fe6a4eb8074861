/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* One frame of a waveform, as the sync separator found it.
 *
 * A sample is one value of each channel. Positions count samples from the
 * start of `samples`, and sample i covers [i, i + 1), its centre being
 * i + 0.5: a square edge between samples 9 and 10 is at 10.0. Levels are in
 * the unit of the samples. */

#include "chip/chip.h"
#include "raster/raster.h"

/* What a line holds besides its line sync. */
typedef enum
{
  VDAC_LINE_BROAD_FIRST = 1 << 0,  /* vertical sync in its first half */
  VDAC_LINE_BROAD_SECOND = 1 << 1, /* and in its second */
  VDAC_LINE_MIDDLE_PULSE = 1 << 2, /* the sync level at its middle */
  VDAC_LINE_COASTED = 1 << 3,      /* no sync edge: its 0H is predicted */
  VDAC_LINE_BROAD = VDAC_LINE_BROAD_FIRST | VDAC_LINE_BROAD_SECOND
} VdacLineFlags;

typedef struct
{
  double blanking; /* the mean of the back porches */
  double noise;    /* root mean square, during the sync tip */
  /* The others count from blanking. */
  double sync_amplitude; /* down to the sync tip; about 0 without sync */
  double peak, trough;   /* the picture's extremes, less what noise adds */
  double high, low;      /* its extremes when averaged over 1/48 of its width */
} VdacChannelLevels;

typedef struct
{
  /* Interleaved and all finite: the frame, and up to a line on either side
   * where the stream has that. */
  const float *samples;
  gsize n_samples;
  guint channels;
  double rate_hz;
  guint64 offset;   /* how many samples of the stream precede samples[0] */
  gsize n_repaired; /* samples of the frame that were NaN or infinite */

  guint n_lines;
  /* line_starts[i] is 0H of line i + 1, and line_starts[n_lines] the frame's
   * end. Where the stream starts or stops, the first and last may lie up to
   * 1/16 of a line outside the samples: clamp what you read. */
  const double *line_starts;
  const guint8 *line_flags; /* VdacLineFlags, of each line */
  double line_samples;      /* the mean length of a line */
  double jitter_samples;    /* of 0H about a steady rate, root mean square */
  gboolean interlaced;      /* two fields; also true of PsF */
  /* NULL if unknown. Line 1 is then the first with vertical sync. */
  const VdacRaster *raster;
  gboolean follows; /* it starts where the last frame ended */

  gboolean tri_level;
  double sync_samples; /* the width of line sync; for tri-level, the low half */
  /* Channel 0 is the one that was locked to. */
  VdacChannelLevels levels[VDAC_N_CHANNELS];
  /* Each channel's blanking level on each line, which follows hum and tilt. */
  const float *clamps[VDAC_N_CHANNELS];
} VdacFrame;

static inline double
vdac_frame_line_rate_hz (const VdacFrame *self)
{
  return self->rate_hz / self->line_samples;
}

static inline double
vdac_frame_rate_hz (const VdacFrame *self)
{
  return vdac_frame_line_rate_hz (self) / self->n_lines;
}

/* The length of one of the known raster's pixels, in samples. */
static inline double
vdac_frame_pixel_samples (const VdacFrame *self)
{
  return self->line_samples / self->raster->samples;
}

/* [start, end), in the unit that its name or comment gives. */
typedef struct
{
  double start, end;
} VdacInterval;

/* The picture on line @index + 1, in samples from its 0H. It is empty on a
 * blanked line. Without a raster it is all that is not sync. */
VdacInterval vdac_frame_picture (const VdacFrame *frame, guint index);
/* The same as positions of whole samples, all of which exist. */
void vdac_frame_picture_samples (
    const VdacFrame *frame, guint index, gsize *start, gsize *end);

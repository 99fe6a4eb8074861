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

#define VDAC_MAX_CHANNELS 5
/* A frame within so many lines of a raster or of another frame is its kin. */
#define VDAC_KIN_LINES 2

/* Video comes first. 2 and 4 channels end with composite sync, 5 with H and V.
 */
static inline guint
vdac_video_channels (guint channels)
{
  return channels < VDAC_N_CHANNELS ? 1 : VDAC_N_CHANNELS;
}

typedef enum
{
  VDAC_SYNC_IN_VIDEO, /* on channel 0 */
  VDAC_SYNC_COMPOSITE_WIRE,
  VDAC_SYNC_SEPARATE_WIRES
} VdacSyncSource;

/* A channel that carries sync alone. Its pulses are positive if `active` is
 * the higher level. */
typedef struct
{
  double idle, active;
} VdacWire;

/* What becomes of line sync during vertical sync. */
typedef enum
{
  VDAC_SERRATION_NORMAL, /* there is an edge at each 0H */
  VDAC_SERRATION_NONE,   /* one long pulse; on separate wires, H stops */
  VDAC_SERRATION_XOR     /* pulses turned over: their edges are a width late */
} VdacSerration;

/* In lines from line_starts[0]. A standard's are multiples of a half, and a
 * serration at the end counts in. A simulation's may start anywhere in a line,
 * and a little before line 1. */
typedef struct
{
  double start, length;
} VdacVerticalSync;

/* What a line holds besides its line sync. */
typedef enum
{
  VDAC_LINE_BROAD_FIRST = 1 << 0,  /* vertical sync in its first half */
  VDAC_LINE_BROAD_SECOND = 1 << 1, /* and in its second */
  VDAC_LINE_MIDDLE_PULSE = 1 << 2, /* the sync level at its middle */
  VDAC_LINE_COASTED = 1 << 3,      /* no sync edge: its 0H is predicted */
  VDAC_LINE_JUMP = 1 << 4,         /* the line phase jumps before it */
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
  guint channels; /* with the sync wires: see vdac_video_channels() */
  double rate_hz;
  double volts;     /* of one unit of the samples; 0 if that is not known */
  guint64 offset;   /* how many samples of the stream precede samples[0] */
  gsize n_repaired; /* samples of the frame that were NaN or infinite */
  /* Sync in the video was positive-going. `samples` are already turned over,
   * and all levels are theirs. Sync wires are never turned over. */
  gboolean inverted;

  /* Two lines or more that are no frame. They have no raster, and line 1 is
   * merely the first. All else is measured as far as they show it. */
  gboolean partial;
  /* A record's end and then its start, which only together hold a frame. The
   * picture, hum and tilt may break where they meet. With one field, the number
   * of lines rests on the record's length or on the raster. */
  gboolean stitched;

  guint n_lines;
  /* line_starts[i] is 0H of line i + 1, and line_starts[n_lines] the frame's
   * end. Where the stream starts or stops, the first and last may lie up to
   * 1/16 of a line outside the samples: clamp what you read. */
  const double *line_starts;
  /* 0H of each line as measured, where line_starts may be smoothed. */
  const double *line_edges;
  const guint8 *line_flags; /* VdacLineFlags, of each line */
  double line_samples;      /* the mean length of a line, but for jumps */
  double jitter_samples;    /* of 0H about a steady rate, root mean square */
  double jump_samples;      /* the largest VDAC_LINE_JUMP; positive is late */
  gboolean interlaced;      /* two fields; also true of PsF */
  gboolean follows;         /* it starts where the last frame ended */

  /* The raster that has these lines, this vertical sync and about this line
   * rate. NULL if none has: line 1 is then the first with vertical sync, or as
   * on a raster that is only a line or two off. */
  const VdacRaster *raster;
  /* `raster`, or else the one most like the frame, however unlike that is. For
   * a partial frame it goes by line sync alone. */
  const VdacRaster *nearest;

  VdacSyncSource sync_source;
  VdacWire h_wire, v_wire; /* composite sync is on h_wire */
  gboolean tri_level;
  double sync_samples; /* the width of line sync; for tri-level, the low half */

  guint n_vertical_syncs; /* one a field; a partial frame may have none */
  VdacVerticalSync vertical_syncs[2];
  VdacSerration serration;
  gboolean equalised; /* there are half-line pulses next to vertical sync */

  /* Of the video channels. */
  VdacChannelLevels levels[VDAC_N_CHANNELS];
  /* Each one's blanking level on each line, which follows hum and tilt. */
  const float *clamps[VDAC_N_CHANNELS];
  /* How far each line's picture gets from its clamp, on any channel. */
  const float *line_reach;
  const GArray *previews; /* see extremes.h; may be NULL */
} VdacFrame;

static inline gboolean
vdac_wire_is_positive (const VdacWire *self)
{
  return self->active > self->idle;
}

/* The channel that has line sync. */
static inline guint
vdac_frame_sync_channel (const VdacFrame *self)
{
  return self->sync_source == VDAC_SYNC_IN_VIDEO
      ? 0
      : vdac_video_channels (self->channels);
}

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

/* How unlike @raster the frame's timing is: about the sum of the relative
 * errors of its line rate and lines, with the pulses to settle a tie. */
double vdac_frame_distance (const VdacFrame *frame, const VdacRaster *raster);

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

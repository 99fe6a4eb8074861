/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The sync separator: cuts a stream of samples into frames, by the bi- or
 * tri-level sync on channel 0 or by its sync wires. Offset, scale, polarity and
 * where the stream is cut do not matter. NaN and infinite values repeat the
 * value before them.
 *
 * Every sample comes back once, in order: in a frame or in a gap. A stream
 * that starts at 0H of line 1 and is drained at a frame's end has no gaps.
 * Partial and stitched frames come besides, after gaps with the same samples.
 * The framer holds about one frame, and copies each sample once. */

#include "receiver/frame.h"

typedef enum
{
  VDAC_GAP_NO_SYNC,          /* no line sync */
  VDAC_GAP_NO_VERTICAL_SYNC, /* line sync, but for long no frames */
  VDAC_GAP_PARTIAL_FRAME /* line sync; the stream starts, stops or changes */
} VdacGapKind;

/* Samples that belong to no frame. A long gap comes in many pieces. */
typedef struct
{
  VdacGapKind kind;
  const float *samples; /* interleaved and all finite */
  gsize n_samples;
  guint64 offset; /* how many samples of the stream precede samples[0] */
} VdacGap;

typedef struct
{
  double rate_hz;
  guint channels; /* 1 to VDAC_MAX_CHANNELS */
  double volts;   /* only passed on to the frames */

  /* NULL, or the nick that the caps or the user expect. It settles a tie, such
   * as PsF against interlaced, and changes no measurement. */
  const char *standard;
  /* NULL, or one more raster to recognise, before all others. It is copied.
   * Frames that it does not fit are reported as they are. */
  const VdacRaster *custom;
  /* A frame that a long push completes exactly is handed over at once, without
   * the margin after it. Otherwise it waits for the next vertical sync. An
   * unknown raster must first have repeated. */
  gboolean eager;
  /* With `eager`: once locked, a push that starts with a whole frame is read
   * where it is, and not copied. That frame has no margin before it, so that
   * its first line is coasted. */
  gboolean in_place;
  /* Leaves peak, trough, high and low at 0 and the clamps NULL, which saves
   * reading the picture. */
  gboolean skip_picture_levels;

  /* Called from within push and drain. What they are given lasts until they
   * return, and they must not call the framer. */
  void (*on_frame) (const VdacFrame *frame, gpointer user_data);
  void (*on_gap) (const VdacGap *gap, gpointer user_data);
  /* May be NULL. Gets partial frames: one for each 1/20 s of line sync without
   * vertical sync, and one when a stream that gave no frame is drained. */
  void (*on_partial) (const VdacFrame *frame, gpointer user_data);
  gpointer user_data;
} VdacFramerConfig;

typedef struct _VdacFramer VdacFramer;

VdacFramer *vdac_framer_new (const VdacFramerConfig *config);
void vdac_framer_free (VdacFramer *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacFramer, vdac_framer_free)

/* Takes the next @n_samples * channels values, which need no alignment.
 * FALSE if there was no memory to hold them: the framer is then reset. */
gboolean vdac_framer_push (
    VdacFramer *self, gconstpointer samples, gsize n_samples);

/* The stream has ended: hands over all that is held, then resets. FALSE if
 * memory was lacking for some of it. */
gboolean vdac_framer_drain (VdacFramer *self);

/* Forgets the stream so far, as after a flush. Offsets restart from 0. */
void vdac_framer_reset (VdacFramer *self);

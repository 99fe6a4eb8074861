/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What sync does not say about a picture, guessed from what the lines hold.
 * @white is the level of white above blanking, in the unit of the samples. */

#include "receiver/frame.h"

typedef enum
{
  VDAC_EVIDENCE_NONE, /* the usual one for the raster */
  VDAC_EVIDENCE_LIKELY,
  VDAC_EVIDENCE_CERTAIN /* the levels are impossible in the other */
} VdacEvidence;

typedef struct
{
  VdacColorspace colorspace;
  VdacEvidence evidence;
} VdacColorGuess;

/* Kept from frame to frame. Start from { 0 }. */
typedef struct
{
  VdacRaster raster; /* a stand-in, if it is unknown */
  guint height;
  GstVideoFieldOrder order;
  guint channels;
  VdacColorspace colorspace;
  gboolean colorspace_is_guess; /* downstream may ask for the other */
  VdacColorGuess color;
} VdacPictureGuess;

/* 700 mV, where one unit of the samples is @volts. With @agc, if @volts is 0 or
 * if sync is then far from any real level, it is what the sync amplitude
 * implies; failing that, the picture's brightest. */
double vdac_white_level (const VdacFrame *frame, double volts, gboolean agc);

/* That of @raster's whole picture. */
GstVideoFieldOrder vdac_own_field_order (const VdacRaster *raster);

/* Sets the raster and its rows. Returns TRUE if they have changed. */
gboolean vdac_guess_raster (
    VdacPictureGuess *self, const VdacFrame *frame, double white);

/* Sets the rest. The colour space is a guess only if none is @named. */
void vdac_guess_colorspace (VdacPictureGuess *self, const VdacFrame *frame,
    double white, VdacColorspace named);

/* Whether the same caps serve both. */
gboolean vdac_guess_equal (
    const VdacPictureGuess *a, const VdacPictureGuess *b);

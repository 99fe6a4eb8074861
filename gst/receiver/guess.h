/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What sync does not say about a picture, guessed from what the lines hold.
 * @white is the level of white above blanking, in the unit of the samples. */

#include "receiver/frame.h"

typedef enum
{
  VDAC_COLORSPACE_AUTO,
  VDAC_COLORSPACE_GBR,
  VDAC_COLORSPACE_YPBPR
} VdacColorspace;

typedef enum
{
  VDAC_EVIDENCE_NONE, /* the usual one for the raster */
  VDAC_EVIDENCE_LIKELY,
  VDAC_EVIDENCE_CERTAIN /* the levels are impossible in the other */
} VdacEvidence;

/* Start from { 0 }. */
typedef struct
{
  VdacColorspace colorspace;
  VdacEvidence evidence;
} VdacColorGuess;

/* 700 mV, where one unit of the samples is @volts. With @agc, if @volts is 0 or
 * if sync is then far from any real level, it is what the sync amplitude
 * implies; failing that, the picture's brightest. */
double vdac_white_level (const VdacFrame *frame, double volts, gboolean agc);

/* Revises @guess if @frame, of three channels, has better evidence, or is
 * certain. */
void vdac_guess_colorspace (
    VdacColorGuess *guess, const VdacFrame *frame, double white);

/* That of @raster's whole picture. */
GstVideoFieldOrder vdac_own_field_order (const VdacRaster *raster);

/* The picture's height and field order: a raster's short picture unless there
 * is something on the lines outside it. */
void vdac_guess_rows (const VdacFrame *frame, const VdacRaster *raster,
    double white, guint *height, GstVideoFieldOrder *order);

/* For a frame without a raster: the custom one if that is only a line or two
 * off, else a stand-in whose picture is all but the sync. */
VdacRaster vdac_guess_raster (const VdacFrame *frame);

/* Whether @raster, an earlier frame's, is near enough for @frame's picture. */
gboolean vdac_guess_raster_holds (
    const VdacFrame *frame, const VdacRaster *raster);

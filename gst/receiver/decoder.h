/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Turns a frame's samples back into a picture. */

#include "receiver/frame.h"

typedef struct
{
  /* Where the picture is. Its lines are stretched to the frame's. */
  const VdacRaster *raster;
  double white;     /* above blanking, in the unit of the samples */
  double setup_ire; /* black above blanking */
} VdacDecoding;

/* @picture has a size that the raster takes, and a plane of 16-bit
 * little-endian words for each video channel. Its range and field order are
 * honoured. Rows whose lines the frame lacks are black. It allocates nothing.
 */
void vdac_decode (const VdacFrame *frame, const VdacDecoding *decoding,
    GstVideoFrame *picture);

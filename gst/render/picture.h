/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A mapped video frame, checked to be whole, and the way to its rows. */

#include "render/layout.h"

typedef struct
{
  const GstVideoFrame *frame;
  guint x, y;          /* of the crop rectangle */
  gboolean interlaced; /* chroma rows alternate between the fields */
  /* Only one field is there: its rows stand for their neighbours too. */
  enum
  {
    VDAC_ROWS_ALL,
    VDAC_ROWS_EVEN,
    VDAC_ROWS_ODD,
    VDAC_ROWS_PACKED /* the buffer holds nothing but that field */
  } rows;
  guint height; /* rows in the buffer, below y */
  /* The layout, if the rows end before the last pixel's chroma. GStreamer's own
   * strides do, for some packed 10-bit formats at odd widths. Such rows must be
   * unpacked, which repeats the chroma before. */
  const VdacLayout *cut_layout;
} VdacPicture;

/* One row, by plane. */
typedef struct
{
  const guint8 *planes[GST_VIDEO_MAX_PLANES];
  gsize readable; /* bytes that may be read from each */
} VdacRow;

/* Fails unless @frame holds all of a picture of @video at @crop, which may be
 * NULL. @layout is that of its format, or NULL if it has none. */
gboolean vdac_picture_init (VdacPicture *self, const GstVideoFrame *frame,
    const GstVideoInfo *video, const GstVideoRectangle *crop,
    const VdacLayout *layout, GError **error);

/* Row @row, from the frame's left edge, in place. */
VdacRow vdac_picture_row (
    const VdacPicture *self, const VdacLayout *layout, guint row);

/* The first @width pixels of row @row of a tiled frame, copied to @scratch,
 * which has @scratch_bytes. */
VdacRow vdac_picture_untile_row (const VdacPicture *self,
    const VdacLayout *layout, guint row, guint width, guint8 *scratch,
    gsize scratch_bytes);

/* Unpacks the first @width pixels of row @row into @out. */
void vdac_picture_unpack_row (
    const VdacPicture *self, guint row, guint width, gpointer out);

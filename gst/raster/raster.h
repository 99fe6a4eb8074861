/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Rasters as data. Positions are samples from 0H, ranges are [start, end),
 * and lines count from 1. */

#include <gst/video/video.h>

typedef enum
{
  VDAC_FAMILY_SD,
  VDAC_FAMILY_SMPTE_274M,
  VDAC_FAMILY_SMPTE_296M,
  VDAC_FAMILY_VESA,
  VDAC_FAMILY_MODELINE
} VdacFamily;

typedef enum
{
  VDAC_SCAN_PROGRESSIVE,
  VDAC_SCAN_INTERLACED,
  VDAC_SCAN_SEGMENTED /* interlaced timing, both fields from one instant */
} VdacScan;

/* What a half line starts with. */
typedef enum
{
  VDAC_HALF_NONE,
  VDAC_HALF_SYNC,
  VDAC_HALF_EQUALISING,
  VDAC_HALF_BROAD
} VdacHalf;

/* Lines of the vertical interval that have the same pulses. */
typedef struct
{
  guint first_line, last_line;
  VdacHalf halves[2];
} VdacSyncRun;

/* A plain value, which may be copied. */
typedef struct
{
  const char *nick; /* "modeline" for every modeline */
  VdacFamily family;
  VdacScan scan;
  gboolean named_only; /* video is fitted to it only if it is asked for */

  guint clock_hz; /* the pixel clock, before any division by 1.001 */
  gboolean divide_by_1001;
  guint samples; /* in a whole line */
  guint lines;   /* in a whole frame */

  guint width, height; /* the picture, in pixels and rows */
  guint par_n, par_d;  /* a pixel's aspect; for SD, that of a 4:3 picture */
  guint picture_start;
  /* The line of row 0 and, with two fields, of row 1. */
  guint row_lines[2];
  gboolean double_scan; /* each row fills two lines */
  /* Lines with picture in one half only, or 0. */
  guint first_half_line, second_half_line;
  /* Smaller pictures that the standard also takes, or 0. */
  guint narrow_width, short_height;
  guint short_first_row; /* the raster's row under row 0 of a short picture */

  gboolean tri_level;
  guint sync_width; /* for tri-level, of each half */
  guint equalising_width;
  guint broad_start, broad_end; /* from the start of the half line */
  /* Instead of runs: vertical sync is low for this many half lines from the
   * start of each field, but for one sync width before each 0H. */
  guint serrated_half_lines;
  /* Ends with a run whose first_line is 0. Other lines have one line sync. */
  const VdacSyncRun *runs;
  /* On wires of their own, the pulses are high. Else they are low. */
  gboolean hsync_positive, vsync_positive;
} VdacRaster;

/* The list only grows at its end: enum values derive from the index. */
guint vdac_raster_count (void);
const VdacRaster *vdac_raster_get (guint index);
/* NULL if there is none of that @nick. */
const VdacRaster *vdac_raster_find (const char *nick);

/* The pixel clock in hertz is exactly @n / @d. */
void vdac_raster_clock (const VdacRaster *self, guint64 *n, guint64 *d);
double vdac_raster_clock_hz (const VdacRaster *self);
/* Frames a second, in lowest terms. */
void vdac_raster_frame_rate (const VdacRaster *self, int *n, int *d);
double vdac_raster_frame_rate_hz (const VdacRaster *self);
double vdac_raster_line_rate_hz (const VdacRaster *self);
/* When frame @index starts, from the exact fraction. */
GstClockTime vdac_raster_frame_time (const VdacRaster *self, guint64 index);
/* The matrix of YPbPr on this raster. */
GstVideoColorMatrix vdac_raster_matrix (const VdacRaster *self);

static inline gboolean
vdac_raster_has_fields (const VdacRaster *self)
{
  return self->scan != VDAC_SCAN_PROGRESSIVE;
}

static inline gsize
vdac_raster_frame_samples (const VdacRaster *self)
{
  return (gsize) self->samples * self->lines;
}

static inline guint
vdac_raster_front_porch (const VdacRaster *self)
{
  return self->samples - self->picture_start - self->width;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "raster/raster.h"

#define TALLEST_SD_PICTURE 576

const VdacRaster *
vdac_raster_find (const char *nick)
{
  for (guint i = 0; i < vdac_raster_count (); i++) {
    if (g_strcmp0 (nick, vdac_raster_get (i)->nick) == 0)
      return vdac_raster_get (i);
  }
  return NULL;
}

void
vdac_raster_clock (const VdacRaster *self, guint64 *n, guint64 *d)
{
  *n = (guint64) self->clock_hz * (self->divide_by_1001 ? 1000 : 1);
  *d = self->divide_by_1001 ? 1001 : 1;
}

double
vdac_raster_clock_hz (const VdacRaster *self)
{
  guint64 n, d;

  vdac_raster_clock (self, &n, &d);
  return (double) n / (double) d;
}

void
vdac_raster_frame_rate (const VdacRaster *self, int *n, int *d)
{
  guint64 clock_n, clock_d;

  vdac_raster_clock (self, &clock_n, &clock_d);
  clock_d *= vdac_raster_frame_samples (self);
  const guint64 divisor =
      gst_util_greatest_common_divisor_int64 (clock_n, clock_d);
  *n = (int) (clock_n / divisor);
  *d = (int) (clock_d / divisor);
}

double
vdac_raster_line_rate_hz (const VdacRaster *self)
{
  return vdac_raster_clock_hz (self) / self->samples;
}

double
vdac_raster_frame_rate_hz (const VdacRaster *self)
{
  return vdac_raster_line_rate_hz (self) / self->lines;
}

GstClockTime
vdac_raster_frame_time (const VdacRaster *self, guint64 index)
{
  int n, d;

  vdac_raster_frame_rate (self, &n, &d);
  return gst_util_uint64_scale (index, d * GST_SECOND, n);
}

GstVideoColorMatrix
vdac_raster_matrix (const VdacRaster *self)
{
  return self->height > TALLEST_SD_PICTURE ? GST_VIDEO_COLOR_MATRIX_BT709
                                           : GST_VIDEO_COLOR_MATRIX_BT601;
}

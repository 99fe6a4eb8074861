/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "raster/modeline.h"

#include "common/error.h"
#include "raster/modelineforms.h"

#include <math.h>

#define SHAPE_TOLERANCE 0.01
#define MAX_TELEVISION_ROWS 576

static gboolean
set_progressive_lines (
    const VdacModeline *mode, VdacRaster *raster, GError **error)
{
  const VdacModelineAxis *v = &mode->v;
  const guint scans = mode->double_scan ? 2 : 1;

  raster->double_scan = mode->double_scan;
  raster->lines = v->total * scans;
  raster->row_lines[0] = (v->total - v->sync_start) * scans + 1;
  raster->serrated_half_lines = 2 * (v->sync_end - v->sync_start) * scans;
  if (raster->lines > VDAC_MAX_RASTER_SIZE)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "DoubleScan gives it %u lines, above the limit of %d", raster->lines,
        VDAC_MAX_RASTER_SIZE);
  return TRUE;
}

/* The vertical timings count a frame's lines, which are a field's half
 * lines. */
static gboolean
set_interlaced_lines (
    const VdacModeline *mode, VdacRaster *raster, GError **error)
{
  const VdacModelineAxis *v = &mode->v;

  if (mode->double_scan)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "it cannot have both Interlace and DoubleScan");

  /* Like X11, make the total odd: that is what offsets the fields. */
  raster->scan = VDAC_SCAN_INTERLACED;
  raster->lines = v->total | 1;
  raster->serrated_half_lines = v->sync_end - v->sync_start;

  const guint blanked = MAX ((raster->lines - v->sync_start) / 2,
      (raster->serrated_half_lines + 1) / 2);
  raster->row_lines[0] = blanked + 1;
  raster->row_lines[1] = blanked + 1 + (raster->lines + 1) / 2;
  if (v->display % 2 || blanked + v->display / 2 > raster->lines / 2)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "with Interlace it needs an even number of rows, not %u, and room for "
        "vertical sync between the fields",
        v->display);
  return TRUE;
}

/* Whether square pixels give a screen that is made. Wide shapes with few rows
 * are a tube's, with narrow pixels. */
static gboolean
has_monitor_shape (const VdacRaster *raster)
{
  static const double shapes[] = { 5 / 4.0, 4 / 3.0, 16 / 10.0, 16 / 9.0,
    17 / 9.0, 18 / 9.0, 21 / 9.0, 64 / 27.0, 24 / 10.0, 32 / 10.0, 32 / 9.0 };
  const double shape = (double) raster->width / raster->height;

  for (guint i = 0; i < G_N_ELEMENTS (shapes); i++) {
    if (fabs (shape / shapes[i] - 1) <= SHAPE_TOLERANCE)
      return shapes[i] <= 16 / 9.0 || raster->height > MAX_TELEVISION_ROWS;
  }
  return FALSE;
}

static gboolean
make_raster (const VdacModeline *mode, VdacRaster *raster, GError **error)
{
  *raster = (VdacRaster){
    .nick = "modeline",
    .family = VDAC_FAMILY_MODELINE,
    .clock_hz = (guint) lround (mode->clock_mhz * 1e6),
    .samples = mode->h.total,
    .width = mode->h.display,
    .height = mode->v.display,
    .par_n = 1,
    .par_d = 1,
    .picture_start = mode->h.total - mode->h.sync_start,
    .sync_width = mode->h.sync_end - mode->h.sync_start,
    .hsync_positive = mode->h.polarity > 0,
    .vsync_positive = mode->v.polarity > 0,
  };
  if (2 * raster->sync_width >= raster->samples)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "its horizontal sync, %u samples, must be under half of the line",
        raster->sync_width);

  if (!has_monitor_shape (raster)) {
    const guint n = 4 * raster->height, d = 3 * raster->width;
    const guint divisor = gst_util_greatest_common_divisor (n, d);
    raster->par_n = n / divisor;
    raster->par_d = d / divisor;
  }
  return mode->interlace ? set_interlaced_lines (mode, raster, error)
                         : set_progressive_lines (mode, raster, error);
}

gboolean
vdac_modeline_parse (const char *text, VdacRaster *raster, GError **error)
{
  g_autoptr (GError) cause = NULL;
  VdacModeline mode = { 0 };

  if (vdac_modeline_read (text, &mode, &cause) &&
      make_raster (&mode, raster, &cause))
    return TRUE;
  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "The modeline cannot be used: %s. Give it as cvt prints it, such as "
      "\"25.175 640 656 752 800 480 490 492 525 -hsync -vsync\", or with "
      "its key, such as hdmi_timings= or video_mode=.",
      cause->message);
}

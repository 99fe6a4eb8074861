/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/fit.h"

#include "common/error.h"
#include "fit/orientation.h"
#include "fit/tonemap.h"
#include "plan/choice.h"
#include "raster/picture.h"

#include <math.h>

/* What video that states no rate is taken to want. */
#define UNKNOWN_RATE_HZ 60
/* Files state 30000/1001 as 2997/100 and the like; 30/1 is another rate. */
#define RATE_TOLERANCE 1e-4

typedef struct
{
  const VdacRaster *raster;
  gboolean holds; /* no pixel and no row is lost */
  gint64 pixels;
  double rate_error_hz;
  gboolean same_scan;
} Candidate;

gboolean
vdac_fit_check_size (const GstVideoInfo *video, GError **error)
{
  if (MIN (video->width, video->height) < 1)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "A picture of %dx%d is empty. Correct the video's caps.", video->width,
        video->height);
  if (MAX (video->width, video->height) <= VDAC_FIT_MAX_SIDE &&
      video->size <= VDAC_FIT_MAX_BYTES)
    return TRUE;
  return vdac_fail (error, VDAC_ERROR_LIMIT,
      "A picture of %dx%d is above the limit of %d pixels on a side and %d "
      "MiB. Scale or crop the video first.",
      video->width, video->height, VDAC_FIT_MAX_SIDE, VDAC_FIT_MAX_BYTES >> 20);
}

void
vdac_fit_drop_named_only (GArray *rasters)
{
  guint n_kept = 0;

  for (guint i = 0; i < rasters->len; i++) {
    const VdacRaster raster = g_array_index (rasters, VdacRaster, i);
    if (!raster.named_only)
      g_array_index (rasters, VdacRaster, n_kept++) = raster;
  }
  if (n_kept)
    g_array_set_size (rasters, n_kept);
}

/* Whether @video states @multiple times the frame rate of @raster. */
static gboolean
has_rate (const VdacRaster *raster, const GstVideoInfo *video, int multiple)
{
  const double hz = (double) video->fps_n / video->fps_d / multiple;

  return fabs (hz / vdac_raster_frame_rate_hz (raster) - 1) < RATE_TOLERANCE ||
      (hz > 0 && hz == vdac_choice_round_rate (raster));
}

/* Whether the fields of @video are those of @raster, but for their width. Some
 * files state the field rate as their frame rate. */
static gboolean
has_fields_of (const VdacRaster *raster, const GstVideoInfo *video)
{
  return GST_VIDEO_INFO_IS_INTERLACED (video) &&
      raster->scan == VDAC_SCAN_INTERLACED &&
      vdac_raster_takes_size (raster, raster->width, video->height) &&
      (has_rate (raster, video, 1) || has_rate (raster, video, 2));
}

static int
usual_height (const VdacRaster *raster)
{
  return (int) (raster->short_height ? raster->short_height : raster->height);
}

/* The columns of @raster for each row that keep the shape of @video. SD's
 * screen spans the narrow width. */
static double
columns_per_row (const VdacRaster *raster, const GstVideoInfo *video,
    const VdacFitSettings *settings)
{
  const double shape =
      (video->par_n > 0 ? (double) video->par_n / video->par_d : 1) *
      video->width / video->height;
  const guint width =
      raster->narrow_width ? raster->narrow_width : raster->width;

  if (settings->screen_n == 0)
    return shape * raster->par_d / raster->par_n;
  return shape * settings->screen_d / settings->screen_n * width /
      usual_height (raster);
}

/* Even, so that no chroma sample is shared with the border. */
static int
round_length (double length, int most)
{
  return (int) MIN (MAX (2 * round (length / 2), 2), most);
}

/* The axis with the smaller multiple goes as far as the other, at the multiple
 * nearest to the picture's shape, still fits. A pixel is @columns wide for each
 * row that it is high. */
static void
multiply_area (VdacFit *fit, const GstVideoInfo *video, double columns)
{
  const int most_x = fit->width / video->width;
  const int most_y = fit->height / video->height;
  double x = 1, y = 1;

  for (int n = MIN (most_x, most_y); n > 0; n--) {
    x = round (n * MAX (columns, 1));
    y = round (n * MAX (1 / columns, 1));
    if (x <= most_x && y <= most_y)
      break;
  }
  fit->area.w = video->width * (int) MIN (x, most_x);
  fit->area.h = video->height * (int) MIN (y, most_y);
}

/* A picture of the raster's own size, or with its fields, is taken to be made
 * for the screen, unless the screen's shape is stated. */
static VdacFit
place_picture (const VdacRaster *raster, const GstVideoInfo *video,
    const VdacFitSettings *settings)
{
  const gboolean own_size =
      vdac_raster_takes_size (raster, video->width, video->height);
  const gboolean own_rows = own_size || has_fields_of (raster, video);
  const double shape = columns_per_row (raster, video, settings);
  const double columns = shape * video->height / video->width;
  VdacFit fit = { .raster = *raster,
    .width = (int) raster->width,
    .height = own_rows ? video->height : usual_height (raster) };

  fit.repeats_pixels = settings->scaling == VDAC_SCALING_INTEGER &&
      video->width <= fit.width && video->height <= fit.height;
  fit.area.w = round_length (fit.height * shape, fit.width);
  fit.area.h = round_length (fit.width / shape, fit.height);
  if (fit.repeats_pixels)
    multiply_area (&fit, video, columns);
  if (own_rows && settings->screen_n == 0)
    fit.area.h = fit.height;

  /* Makers differ on whether SD's shape is that of 704 columns or of 720. */
  const double margin = raster->narrow_width ? 0.025 : 0;
  if (own_size && (settings->screen_n == 0 || fabs (columns - 1) < margin)) {
    fit.area.w = fit.width = video->width;
    fit.area.h = fit.height;
  }

  const int step = fit.repeats_pixels ? 1 : 2;
  fit.area.x = (fit.width - fit.area.w) / 2 / step * step;
  fit.area.y = (fit.height - fit.area.h) / 2 / step * step;
  return fit;
}

/* Each field of interlaced video is a picture in time. */
static double
picture_rate_hz (const GstVideoInfo *video)
{
  if (video->fps_n == 0)
    return UNKNOWN_RATE_HZ;
  return (GST_VIDEO_INFO_IS_INTERLACED (video) ? 2.0 : 1.0) * video->fps_n /
      video->fps_d;
}

static Candidate
try_raster (const VdacRaster *raster, const GstVideoInfo *video,
    const VdacFitSettings *settings)
{
  const VdacFit fit = place_picture (raster, video, settings);
  const gboolean interlaced = raster->scan == VDAC_SCAN_INTERLACED;
  const double wanted_hz = picture_rate_hz (video);
  const double frame_hz = vdac_raster_frame_rate_hz (raster);
  const gboolean by_fields =
      interlaced && video->fps_n > 0 && wanted_hz > 1.5 * frame_hz;

  return (Candidate){
    .raster = raster,
    .holds = fit.area.w >= video->width && fit.area.h >= video->height,
    .pixels = (gint64) raster->width * fit.height,
    .rate_error_hz = fabs (frame_hz * (by_fields ? 2 : 1) - wanted_hz),
    .same_scan = interlaced == GST_VIDEO_INFO_IS_INTERLACED (video),
  };
}

static gboolean
is_better (const Candidate *a, const Candidate *b)
{
  if (a->holds != b->holds)
    return a->holds;
  if (a->pixels != b->pixels)
    return a->holds == (a->pixels < b->pixels);
  if (a->rate_error_hz != b->rate_error_hz)
    return a->rate_error_hz < b->rate_error_hz;
  return a->same_scan && !b->same_scan;
}

static const VdacRaster *
choose_raster (const GArray *rasters, const GstVideoInfo *video,
    const VdacFitSettings *settings)
{
  const VdacRaster *match = vdac_choice_match (rasters, video);
  Candidate best = { 0 };

  for (guint i = 0; !match && i < rasters->len; i++) {
    const VdacRaster *raster = &g_array_index (rasters, VdacRaster, i);
    const Candidate next = try_raster (raster, video, settings);

    if (has_fields_of (raster, video))
      match = raster;
    if (i == 0 || is_better (&next, &best))
      best = next;
  }
  return match ? match : best.raster;
}

/* Interlaced video that does not have the raster's fields is always taken
 * apart: repeating or dropping whole frames of it would go back in time. */
static void
choose_scan (VdacFit *fit, const GstVideoInfo *video)
{
  const VdacRaster *raster = &fit->raster;
  const gboolean interlaced = GST_VIDEO_INFO_IS_INTERLACED (video);

  fit->keeps_fields = interlaced && fit->area.h == video->height &&
      vdac_orientation_keeps_rows (fit->direction) &&
      (has_fields_of (raster, video) ||
          vdac_choice_feed (raster, video) != VDAC_FEED_NONE);

  const gboolean by_fields = raster->scan == VDAC_SCAN_INTERLACED &&
      (interlaced ? !fit->keeps_fields : !has_rate (raster, video, 1));
  fit->pictures_per_frame = by_fields ? 2 : 1;
  vdac_raster_frame_rate (raster, &fit->rate_n, &fit->rate_d);
  gst_util_fraction_multiply (fit->rate_n, fit->rate_d,
      (int) fit->pictures_per_frame, 1, &fit->rate_n, &fit->rate_d);

  const double fields_per_picture =
      2 * vdac_raster_frame_rate_hz (raster) / picture_rate_hz (video);
  fit->pulls_down = by_fields && !interlaced && video->fps_n > 0 &&
      fabs (fields_per_picture - 1) > 0.1;
}

VdacFit
vdac_fit_choose (const GArray *rasters, const GstVideoInfo *video,
    const VdacFitSettings *settings)
{
  const GstVideoOrientationMethod direction =
      settings->direction < GST_VIDEO_ORIENTATION_AUTO
      ? settings->direction
      : GST_VIDEO_ORIENTATION_IDENTITY;
  GstVideoInfo turned = *video;

  if (vdac_orientation_transposes (direction)) {
    turned.width = video->height;
    turned.height = video->width;
    turned.par_n = video->par_n > 0 ? video->par_d : 0;
    turned.par_d = video->par_n;
  }

  VdacFit fit = place_picture (
      choose_raster (rasters, &turned, settings), &turned, settings);
  fit.direction = direction;
  fit.blends_alpha =
      !settings->ignore_alpha && GST_VIDEO_INFO_HAS_ALPHA (video);
  fit.maps_tones = !settings->keeps_codes && vdac_tone_map_is_needed (video);
  choose_scan (&fit, &turned);

  fit.redraws = direction != GST_VIDEO_ORIENTATION_IDENTITY ||
      fit.blends_alpha || fit.maps_tones ||
      GST_VIDEO_INFO_IS_INTERLACED (video) != fit.keeps_fields ||
      fit.width != video->width || fit.height != video->height ||
      fit.area.w != fit.width || fit.area.h != fit.height;
  return fit;
}

/* At another rate than the video's, a picture may get a slot that has begun.
 * Alternate video waits for its second field, which videodac reports itself
 * unless the fields are deinterlaced. */
GstClockTime
vdac_fit_latency (const VdacFit *self, const GstVideoInfo *video)
{
  const GstClockTime slot =
      gst_util_uint64_scale_int (GST_SECOND, self->rate_d, self->rate_n);

  if (video->fps_n <= 0)
    return slot;

  const GstClockTime frame =
      gst_util_uint64_scale_int (GST_SECOND, video->fps_d, video->fps_n);
  const gboolean waits = self->redraws && !self->keeps_fields &&
      video->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  return (frame == slot ? 0 : slot) + (waits ? frame / 2 : 0);
}

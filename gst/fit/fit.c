/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/fit.h"

#include "common/error.h"
#include "raster/picture.h"
#include "plan/choice.h"

#include <math.h>

/* What video that states no rate is taken to want. */
#define UNKNOWN_RATE_HZ 60

typedef struct
{
  VdacFit fit;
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
      "MiB. "
      "Scale or crop the video first.",
      video->width, video->height, VDAC_FIT_MAX_SIDE, VDAC_FIT_MAX_BYTES >> 20);
}

/* Even, so that no chroma sample is shared with the border. */
static int
round_length (double length, int most)
{
  return (int) MIN (MAX (2 * round (length / 2), 2), most);
}

static void
place_picture (VdacFit *fit, const GstVideoInfo *video)
{
  const VdacRaster *raster = &fit->raster;

  if (vdac_raster_takes_size (raster, video->width, video->height)) {
    fit->area.w = fit->width = video->width;
    fit->area.h = fit->height = video->height;
    return;
  }

  fit->width = raster->width;
  fit->height = raster->short_height ? raster->short_height : raster->height;

  const double pixel_aspect =
      video->par_n > 0 ? (double) video->par_n / video->par_d : 1;
  const double columns_per_row = pixel_aspect * video->width / video->height *
      raster->par_d / raster->par_n;
  fit->area.w = round_length (fit->height * columns_per_row, fit->width);
  fit->area.h = round_length (fit->width / columns_per_row, fit->height);
  fit->area.x = GST_ROUND_DOWN_2 ((fit->width - fit->area.w) / 2);
  fit->area.y = GST_ROUND_DOWN_2 ((fit->height - fit->area.h) / 2);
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

/* Interlaced video that does not match is always taken apart into fields:
 * repeating or dropping whole frames of it would go back in time. */
static Candidate
try_raster (const VdacRaster *raster, const GstVideoInfo *video)
{
  const gboolean interlaced = GST_VIDEO_INFO_IS_INTERLACED (video);
  const double wanted_hz = picture_rate_hz (video);
  const double frame_hz = vdac_raster_frame_rate_hz (raster);
  const VdacFeed feed = vdac_choice_feed (raster, video);
  VdacFit fit = { .raster = *raster, .pictures_per_frame = 1 };

  place_picture (&fit, video);
  if (feed == VDAC_FEED_FIELD_PER_FRAME ||
      (feed == VDAC_FEED_NONE && raster->scan == VDAC_SCAN_INTERLACED &&
          video->fps_n > 0 && wanted_hz > 1.5 * frame_hz))
    fit.pictures_per_frame = 2;
  fit.redraws = feed == VDAC_FEED_NONE &&
      (interlaced || fit.width != video->width || fit.height != video->height);

  vdac_raster_frame_rate (raster, &fit.rate_n, &fit.rate_d);
  gst_util_fraction_multiply (fit.rate_n, fit.rate_d,
      (int) fit.pictures_per_frame, 1, &fit.rate_n, &fit.rate_d);

  return (Candidate){
    .fit = fit,
    .holds = fit.area.w >= video->width && fit.area.h >= video->height,
    .pixels = (gint64) raster->width * fit.height,
    .rate_error_hz = fabs ((double) fit.rate_n / fit.rate_d - wanted_hz),
    .same_scan = interlaced == (raster->scan == VDAC_SCAN_INTERLACED),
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

VdacFit
vdac_fit_choose (const GArray *rasters, const GstVideoInfo *video)
{
  const VdacRaster *match = vdac_choice_match (rasters, video);
  Candidate best = try_raster (
      match ? match : &g_array_index (rasters, VdacRaster, 0), video);
  for (guint i = 1; !match && i < rasters->len; i++) {
    const Candidate next =
        try_raster (&g_array_index (rasters, VdacRaster, i), video);
    if (is_better (&next, &best))
      best = next;
  }
  return best.fit;
}

/* At another rate than the video's, a picture may get a slot that has begun.
 * Alternate video waits for its second field, which videodac reports itself
 * unless the fields are redrawn. */
GstClockTime
vdac_fit_latency (const VdacFit *self, const GstVideoInfo *video)
{
  const GstClockTime slot =
      gst_util_uint64_scale_int (GST_SECOND, self->rate_d, self->rate_n);

  if (video->fps_n <= 0)
    return slot;

  const GstClockTime frame =
      gst_util_uint64_scale_int (GST_SECOND, video->fps_d, video->fps_n);
  const gboolean waits = self->redraws &&
      video->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  return (frame == slot ? 0 : slot) + (waits ? frame / 2 : 0);
}

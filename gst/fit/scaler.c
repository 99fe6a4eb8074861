/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/scaler.h"

#include "common/error.h"

#include <string.h>

/* Unpacking may finish a group of pixels past the end of a row. */
#define UNPACK_SLACK 64

struct VdacScaler
{
  GstVideoInfo video, output;
  GstVideoRectangle area;
  GstVideoInfo inside; /* the output, cut to the area */

  GstVideoConverter *from_video;
  /* Fields and cropped pictures go by way of a whole, unpacked one. */
  GstVideoConverter *from_unpacked;
  GstVideoFrame unpacked;
};

/* One with a plane for each component, so that any part of it is a frame too,
 * and that leaves videodac's `auto` settings as the video would. */
static GstVideoFormat
choose_format (const GstVideoInfo *video)
{
  const GstVideoFormatInfo *format = video->finfo;
  const gboolean deep = GST_VIDEO_FORMAT_INFO_DEPTH (format, 0) > 8;

  if (GST_VIDEO_FORMAT_INFO_IS_RGB (format))
    return deep ? GST_VIDEO_FORMAT_GBR_10LE : GST_VIDEO_FORMAT_GBR;
  if (GST_VIDEO_FORMAT_INFO_IS_GRAY (format))
    return deep ? GST_VIDEO_FORMAT_GRAY16_LE : GST_VIDEO_FORMAT_GRAY8;
  if (format->w_sub[1] == 0)
    return deep ? GST_VIDEO_FORMAT_Y444_10LE : GST_VIDEO_FORMAT_Y444;
  if (format->h_sub[1] == 0 || GST_VIDEO_INFO_IS_INTERLACED (video))
    return deep ? GST_VIDEO_FORMAT_I422_10LE : GST_VIDEO_FORMAT_Y42B;
  return deep ? GST_VIDEO_FORMAT_I420_10LE : GST_VIDEO_FORMAT_I420;
}

/* Caps that state no colorimetry get a default by size, so it is copied. */
static void
describe (GstVideoInfo *info, const GstVideoInfo *video, GstVideoFormat format,
    int width, int height)
{
  gst_video_info_set_format (info, format, width, height);
  info->colorimetry = video->colorimetry;
  info->chroma_site = video->chroma_site;
}

VdacScaler *
vdac_scaler_new (const GstVideoInfo *video, const VdacFit *fit)
{
  VdacScaler *self = g_new0 (VdacScaler, 1);
  const GstVideoFormat format = choose_format (video);

  self->video = *video;
  self->area = fit->area;
  describe (&self->output, video, format, fit->width, fit->height);
  describe (&self->inside, video, format, fit->area.w, fit->area.h);
  self->output.par_n = (int) fit->raster.par_n;
  self->output.par_d = (int) fit->raster.par_d;
  self->output.fps_n = fit->rate_n;
  self->output.fps_d = fit->rate_d;
  return self;
}

void
vdac_scaler_free (VdacScaler *self)
{
  g_clear_pointer (&self->from_video, gst_video_converter_free);
  g_clear_pointer (&self->from_unpacked, gst_video_converter_free);
  g_free (self->unpacked.data[0]);
  g_free (self);
}

const GstVideoInfo *
vdac_scaler_output_info (const VdacScaler *self)
{
  return &self->output;
}

/* A linear filter cannot overshoot black or white. */
static GstVideoConverter *
new_converter (const GstVideoInfo *from, const GstVideoInfo *to)
{
  GstVideoInfo source = *from;

  source.fps_n = to->fps_n;
  source.fps_d = to->fps_d;
  return gst_video_converter_new (&source, to,
      gst_structure_new ("options", GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
          GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
          GST_VIDEO_CONVERTER_OPT_MATRIX_MODE, GST_TYPE_VIDEO_MATRIX_MODE,
          GST_VIDEO_MATRIX_MODE_NONE, GST_VIDEO_CONVERTER_OPT_DITHER_METHOD,
          GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE, NULL));
}

static void
paint_black (GstVideoFrame *frame)
{
  int black[GST_VIDEO_MAX_COMPONENTS], scale[GST_VIDEO_MAX_COMPONENTS];

  gst_video_color_range_offsets (
      frame->info.colorimetry.range, frame->info.finfo, black, scale);
  for (guint c = 0; c < GST_VIDEO_FRAME_N_COMPONENTS (frame); c++) {
    guint8 *first = GST_VIDEO_FRAME_COMP_DATA (frame, c);
    const gsize stride = GST_VIDEO_FRAME_COMP_STRIDE (frame, c);

    if (GST_VIDEO_FRAME_COMP_PSTRIDE (frame, c) == 1) {
      memset (first, black[c], stride);
    } else {
      for (gsize i = 0; i < stride; i += 2)
        GST_WRITE_UINT16_LE (first + i, black[c]);
    }
    for (int y = 1; y < GST_VIDEO_FRAME_COMP_HEIGHT (frame, c); y++)
      memcpy (first + y * stride, first, stride);
  }
}

static GstVideoFrame
cut_to_area (const VdacScaler *self, const GstVideoFrame *frame)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  GstVideoFrame inside = *frame;

  inside.info.width = self->area.w;
  inside.info.height = self->area.h;
  for (guint c = 0; c < format->n_components; c++) {
    const gsize x = self->area.x >> format->w_sub[c];
    const gsize y = self->area.y >> format->h_sub[c];
    inside.data[format->plane[c]] =
        (guint8 *) GST_VIDEO_FRAME_COMP_DATA (frame, c) +
        y * GST_VIDEO_FRAME_COMP_STRIDE (frame, c) +
        x * format->pixel_stride[c];
  }
  return inside;
}

static gboolean
allocate_unpacked (VdacScaler *self)
{
  GstVideoInfo *info = &self->unpacked.info;

  describe (info, &self->video, self->video.finfo->unpack_format,
      self->video.width, self->video.height);
  if (info->size <= VDAC_FIT_MAX_BYTES)
    self->unpacked.data[0] = g_try_malloc (info->size);
  if (self->unpacked.data[0])
    self->from_unpacked = new_converter (info, &self->inside);
  return self->from_unpacked != NULL;
}

static guint8 *
unpacked_row (const VdacScaler *self, int y)
{
  return (guint8 *) self->unpacked.data[0] +
      (gsize) y * self->unpacked.info.stride[0];
}

/* In a height that is no multiple of four, the last row of interlaced 4:2:0
 * has no chroma of its own field. */
static GstVideoPackFlags
unpack_flags (const VdacPicture *input, guint y)
{
  return input->interlaced && y < GST_ROUND_DOWN_4 (input->y + input->height)
      ? GST_VIDEO_PACK_FLAG_INTERLACED
      : GST_VIDEO_PACK_FLAG_NONE;
}

/* Not every format can be unpacked from the middle of a row. */
static void
unpack_rows (VdacScaler *self, const VdacPicture *input, int first, int step)
{
  const GstVideoFrame *frame = input->frame;
  const GstVideoFormatInfo *format = frame->info.finfo;
  const gsize pixel = GST_VIDEO_FRAME_COMP_PSTRIDE (&self->unpacked, 0);
  const int width = (int) input->x + self->video.width;
  guint8 *row = g_malloc ((width + UNPACK_SLACK) * pixel);

  for (int i = first; i < self->video.height; i += step) {
    const guint y = input->y + (input->rows == VDAC_ROWS_PACKED ? i / 2 : i);

    format->unpack_func (format, unpack_flags (input, y), row, frame->data,
        frame->info.stride, 0, (int) y, width);
    memcpy (unpacked_row (self, i), row + input->x * pixel,
        self->video.width * pixel);
  }
  g_free (row);
}

#define DEFINE_AVERAGE(name, Type)                                         \
  static void name (gpointer restrict mean, gconstpointer restrict above,  \
      gconstpointer restrict below, gsize n)                               \
  {                                                                        \
    for (gsize i = 0; i < n; i++)                                          \
      ((Type *) mean)[i] =                                                 \
          (((const Type *) above)[i] + ((const Type *) below)[i] + 1) / 2; \
  }
DEFINE_AVERAGE (average_8, guint8)
DEFINE_AVERAGE (average_16, guint16)

static void
interpolate_rows (VdacScaler *self, int first)
{
  const int last = self->video.height - 1;
  const gsize n = (gsize) self->video.width * 4;
  const gboolean deep = GST_VIDEO_FRAME_COMP_DEPTH (&self->unpacked, 0) > 8;

  for (int y = first; y <= last; y += 2)
    (deep ? average_16 : average_8) (unpacked_row (self, y),
        unpacked_row (self, y > 0 ? y - 1 : 1),
        unpacked_row (self, y < last ? y + 1 : y - 1), n);
}

gboolean
vdac_scaler_draw (VdacScaler *self, const VdacPicture *input, VdacPart part,
    GstVideoFrame *output, GError **error)
{
  GstVideoFrame inside = cut_to_area (self, output);

  if (self->area.w < self->output.width || self->area.h < self->output.height)
    paint_black (output);

  if (!GST_VIDEO_INFO_IS_INTERLACED (&self->video) && input->x == 0 &&
      input->y == 0) {
    if (!self->from_video)
      self->from_video = new_converter (&self->video, &self->inside);
    gst_video_converter_frame (self->from_video, input->frame, &inside);
    return TRUE;
  }

  if (!self->from_unpacked && !allocate_unpacked (self))
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "A picture of %dx%d takes too much memory to deinterlace or crop. "
        "Scale the video down first.",
        self->video.width, self->video.height);
  if (part == VDAC_PART_WHOLE || self->video.height < 2) {
    unpack_rows (self, input, 0, 1);
  } else {
    unpack_rows (self, input, part == VDAC_PART_BOTTOM_FIELD, 2);
    interpolate_rows (self, part == VDAC_PART_TOP_FIELD);
  }
  gst_video_converter_frame (self->from_unpacked, &self->unpacked, &inside);
  return TRUE;
}

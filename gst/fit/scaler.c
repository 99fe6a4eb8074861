/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/scaler.h"

#include "common/error.h"
#include "common/memory.h"
#include "common/simd.h"
#include "fit/orientation.h"
#include "fit/tonemap.h"
#include "fit/unpack.h"

#include <stdlib.h>

#define FIELD_FLAGS                                               \
  (GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF | \
      GST_VIDEO_BUFFER_FLAG_ONEFIELD)

/* A GstVideoConverter, and the format that it was made for. */
typedef struct
{
  GstVideoConverter *converter;
  GstVideoFormat from;
} Conversion;

struct VdacScaler
{
  VdacFit fit; /* for alternate video that stays so, its rows are a field's */
  GstVideoInfo input, output;
  VdacLayout layout; /* of the input's format */
  gboolean has_layout;
  int width, height; /* of the picture that a buffer gives */
  Conversion to_planar, to_area, planes[3];
  VdacToneMap *tone_map;

  /* The steps, in order. Each gets its memory when it is first taken. */
  GstVideoFrame unpacked, planar, turned, widened, scaled;
};

/* One with a plane for each component, so that any part of it is a frame too.
 * Unless it must have @full_chroma, it leaves videodac's `auto` settings as the
 * video would. */
static GstVideoFormat
choose_format (const GstVideoInfo *video, gboolean full_chroma, gboolean deep)
{
  const GstVideoFormatInfo *format = video->finfo;

  if (GST_VIDEO_FORMAT_INFO_IS_RGB (format))
    return deep ? GST_VIDEO_FORMAT_GBR_10LE : GST_VIDEO_FORMAT_GBR;
  if (GST_VIDEO_FORMAT_INFO_IS_GRAY (format))
    return deep ? GST_VIDEO_FORMAT_GRAY16_LE : GST_VIDEO_FORMAT_GRAY8;
  if (format->w_sub[1] == 0 || full_chroma)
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

static void
describe_output (
    VdacScaler *self, const GstVideoInfo *video, GstVideoFormat format)
{
  const VdacFit *fit = &self->fit;
  GstVideoInfo *info = &self->output;

  gst_video_info_set_interlaced_format (info, format,
      fit->keeps_fields ? video->interlace_mode
                        : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE,
      fit->width, fit->height);
  if (fit->keeps_fields)
    GST_VIDEO_INFO_FIELD_ORDER (info) = GST_VIDEO_INFO_FIELD_ORDER (video);
  info->colorimetry = fit->maps_tones
      ? vdac_tone_map_colorimetry (video, &fit->raster)
      : video->colorimetry;
  info->chroma_site = video->chroma_site;
  info->par_n = (int) fit->raster.par_n;
  info->par_d = (int) fit->raster.par_d;
  info->fps_n = fit->rate_n;
  info->fps_d = fit->rate_d;
}

static void
describe_steps (VdacScaler *self, const GstVideoInfo *video, gboolean deep)
{
  const VdacFit *fit = &self->fit;
  const gboolean transposes = vdac_orientation_transposes (fit->direction);
  const GstVideoFormat usual = choose_format (video, FALSE, deep);
  /* Chroma that is halved along one axis only cannot be transposed. */
  const GstVideoFormat planar = choose_format (video,
      fit->repeats_pixels ||
          (transposes && gst_video_format_get_info (usual)->h_sub[1] == 0),
      deep);
  const int width = self->width, height = self->height;

  describe (
      &self->unpacked.info, video, video->finfo->unpack_format, width, height);
  describe (&self->planar.info, video, planar, width, height);
  if (fit->repeats_pixels)
    describe (&self->turned.info, video, planar, fit->area.w, fit->area.h);
  else
    describe (&self->turned.info, video, planar, transposes ? height : width,
        transposes ? width : height);
}

VdacScaler *
vdac_scaler_new (const GstVideoInfo *video, const VdacFit *fit, guint n_threads)
{
  VdacScaler *self = g_new0 (VdacScaler, 1);
  const gboolean deep = GST_VIDEO_INFO_COMP_DEPTH (video, 0) > 8;
  GstVideoInfo coloured = *video; /* tones are mapped in three planes */

  if (fit->maps_tones && GST_VIDEO_INFO_IS_GRAY (video))
    coloured.finfo = gst_video_format_get_info (GST_VIDEO_FORMAT_Y444);
  self->fit = *fit;
  self->input = *video;
  self->has_layout = vdac_layout_init (&self->layout, video->finfo);
  self->width = video->width;
  self->height = video->height;
  describe_output (self, video,
      choose_format (&coloured, fit->repeats_pixels || fit->maps_tones,
          deep || fit->maps_tones));
  if (fit->keeps_fields)
    self->height = self->fit.area.h = self->fit.height =
        GST_VIDEO_INFO_FIELD_HEIGHT (video);
  describe_steps (self, video, deep);

  if (fit->maps_tones) {
    describe (&self->scaled.info, video,
        GST_VIDEO_INFO_FORMAT (video) == GST_VIDEO_FORMAT_I420_10LE &&
                !GST_VIDEO_INFO_IS_INTERLACED (video)
            ? GST_VIDEO_FORMAT_Y444_16LE
            : choose_format (&coloured, TRUE, deep),
        self->fit.area.w, self->fit.area.h);
    self->tone_map =
        vdac_tone_map_new (&self->scaled.info, &self->output, n_threads);
  }
  return self;
}

void
vdac_scaler_free (VdacScaler *self)
{
  g_clear_pointer (&self->to_planar.converter, gst_video_converter_free);
  g_clear_pointer (&self->to_area.converter, gst_video_converter_free);
  for (guint c = 0; c < G_N_ELEMENTS (self->planes); c++)
    g_clear_pointer (&self->planes[c].converter, gst_video_converter_free);
  g_clear_pointer (&self->tone_map, vdac_tone_map_free);
  free (self->unpacked.data[0]);
  free (self->planar.data[0]);
  free (self->turned.data[0]);
  free (self->widened.data[0]);
  free (self->scaled.data[0]);
  g_free (self);
}

const GstVideoInfo *
vdac_scaler_output_info (const VdacScaler *self)
{
  return &self->output;
}

static gboolean
allocate (GstVideoFrame *frame)
{
  if (frame->data[0])
    return TRUE;

  guint8 *data = frame->info.size <= VDAC_FIT_MAX_BYTES
      ? vdac_memory_try_alloc (frame->info.size)
      : NULL;
  for (guint i = 0; data && i < GST_VIDEO_FRAME_N_PLANES (frame); i++)
    frame->data[i] = data + frame->info.offset[i];
  return data != NULL;
}

/* GstVideoConverter aborts when it lacks memory, so more than it will take is
 * tried for first. For each tap of its vertical filter, it keeps a row of 8
 * bytes a pixel, perhaps twice, and one of 16 for sums. */
static gboolean
has_room_to_convert (const GstVideoInfo *from, const GstVideoInfo *to)
{
  const gsize taps = 2 * (gsize) from->height / to->height + 16;
  gpointer room = vdac_memory_try_alloc (
      taps * MAX (from->width, to->width) * 32 + (8 << 20));
  const gboolean has_room = room != NULL;

  free (room);
  return has_room;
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

static gboolean
convert (Conversion *self, const GstVideoFrame *from, GstVideoFrame *to)
{
  if (self->from != GST_VIDEO_FRAME_FORMAT (from))
    g_clear_pointer (&self->converter, gst_video_converter_free);
  self->from = GST_VIDEO_FRAME_FORMAT (from);
  if (!self->converter && has_room_to_convert (&from->info, &to->info))
    self->converter = new_converter (&from->info, &to->info);
  if (self->converter)
    gst_video_converter_frame (self->converter, from, to);
  return self->converter != NULL;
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

/* Paints the borders of @output, and returns the rest. */
static GstVideoFrame
cut_to_area (const VdacFit *fit, const GstVideoFrame *output)
{
  const GstVideoFormatInfo *format = output->info.finfo;
  GstVideoFrame frame = *output;

  frame.flags = GST_VIDEO_FRAME_FLAG_NONE;
  frame.info.interlace_mode = GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  frame.info.height = fit->height;
  if (fit->area.w < fit->width || fit->area.h < fit->height)
    paint_black (&frame);

  frame.info.width = fit->area.w;
  frame.info.height = fit->area.h;
  for (guint c = 0; c < format->n_components; c++) {
    const gsize x = fit->area.x >> format->w_sub[c];
    const gsize y = fit->area.y >> format->h_sub[c];
    frame.data[format->plane[c]] = GST_VIDEO_FRAME_COMP_DATA (output, c) +
        y * GST_VIDEO_FRAME_COMP_STRIDE (output, c) +
        x * format->pixel_stride[c];
  }
  return frame;
}

static VdacPart
choose_part (const VdacFit *fit, const VdacPicture *input, guint field)
{
  const GstVideoFrame *frame = input->frame;
  gboolean top = GST_VIDEO_FRAME_IS_TFF (frame);

  if (fit->keeps_fields)
    return VDAC_PART_WHOLE;
  if (input->rows == VDAC_ROWS_PACKED)
    top = !GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (frame->buffer);
  else if (!input->interlaced)
    return VDAC_PART_WHOLE;
  else if (field == 1 && !GST_VIDEO_FRAME_IS_ONEFIELD (frame))
    top = !top;
  return top ? VDAC_PART_TOP_FIELD : VDAC_PART_BOTTOM_FIELD;
}

/* Each of these steps puts its result in place of @frame. Unpacking repeats
 * subsampled chroma, where the converter would blend it. */
static gboolean
unpack (VdacScaler *self, const VdacPicture *input, guint field,
    GstVideoFrame *frame)
{
  const VdacFit *fit = &self->fit;

  if (!GST_VIDEO_INFO_IS_INTERLACED (&frame->info) && !input->x && !input->y &&
      !input->cut_layout && !fit->blends_alpha && !fit->repeats_pixels)
    return TRUE;
  if (!allocate (&self->unpacked))
    return FALSE;

  *frame = self->unpacked;
  vdac_unpack (
      input, choose_part (fit, input, field), !fit->repeats_pixels, frame);
  if (fit->blends_alpha)
    vdac_unpack_blend_alpha (frame);
  return TRUE;
}

static gboolean
turn (VdacScaler *self, GstVideoFrame *frame)
{
  if (self->fit.direction == GST_VIDEO_ORIENTATION_IDENTITY &&
      !self->fit.repeats_pixels)
    return TRUE;

  if (frame->info.finfo != self->planar.info.finfo) {
    if (!allocate (&self->planar) ||
        !convert (&self->to_planar, frame, &self->planar))
      return FALSE;
    *frame = self->planar;
  }
  if (!allocate (&self->turned))
    return FALSE;
  vdac_orientation_copy (self->fit.direction, frame, &self->turned);
  *frame = self->turned;
  return TRUE;
}

static GstVideoFrame
plane_as_grey (const GstVideoFrame *frame, guint plane)
{
  GstVideoFrame grey = { .data[0] = frame->data[plane] };

  gst_video_info_set_format (&grey.info, GST_VIDEO_FORMAT_GRAY16_LE,
      GST_VIDEO_FRAME_COMP_WIDTH (frame, plane),
      GST_VIDEO_FRAME_COMP_HEIGHT (frame, plane));
  grey.info.stride[0] = frame->info.stride[plane];
  return grey;
}

VDAC_VECTORISED static void
widen_row (guint16 *restrict out, const guint16 *restrict in, int width)
{
  for (int x = 0; x < width; x++)
    out[x] = GUINT16_TO_LE (GUINT16_FROM_LE (in[x]) << 6);
}

/* The converter has no fast path for what HDR decoders give, but one for each
 * of its planes. That rounds up, so it is given six bits to spare. */
static gboolean
scale_planes (VdacScaler *self, const GstVideoFrame *frame)
{
  GstVideoFrame *wide = &self->widened;

  for (guint c = 0; c < G_N_ELEMENTS (self->planes); c++) {
    GstVideoFrame from = plane_as_grey (frame, c);
    GstVideoFrame to = plane_as_grey (&self->scaled, c);

    if (c == 0)
      describe (&wide->info, &from.info, GST_VIDEO_FORMAT_GRAY16_LE,
          from.info.width, from.info.height);
    if (!allocate (wide))
      return FALSE;
    for (gssize y = 0; y < from.info.height; y++)
      widen_row (
          (gpointer) ((guint8 *) wide->data[0] + y * wide->info.stride[0]),
          (gpointer) ((guint8 *) from.data[0] + y * from.info.stride[0]),
          from.info.width);
    from.data[0] = wide->data[0];
    from.info.stride[0] = wide->info.stride[0];
    if (!convert (&self->planes[c], &from, &to))
      return FALSE;
  }
  return TRUE;
}

static gboolean
scale (VdacScaler *self, const GstVideoFrame *frame, GstVideoFrame *area)
{
  if (!self->tone_map)
    return convert (&self->to_area, frame, area);

  const gboolean by_planes =
      GST_VIDEO_FRAME_FORMAT (frame) == GST_VIDEO_FORMAT_I420_10LE &&
      GST_VIDEO_FRAME_COMP_DEPTH (&self->scaled, 0) == 16;
  if (!allocate (&self->scaled) ||
      !(by_planes ? scale_planes (self, frame)
                  : convert (&self->to_area, frame, &self->scaled)))
    return FALSE;
  vdac_tone_map_frame (self->tone_map, &self->scaled, area);
  return TRUE;
}

gboolean
vdac_scaler_draw (VdacScaler *self, const VdacSource *input, guint field,
    GstBuffer *output, GError **error)
{
  GstVideoFrame frame = *input->frame, whole;
  VdacPicture picture;

  if (!vdac_picture_init (&picture, input->frame, &self->input, input->crop,
          self->has_layout ? &self->layout : NULL, error))
    return FALSE;
  if (self->fit.keeps_fields)
    GST_BUFFER_FLAG_SET (output, GST_BUFFER_FLAGS (frame.buffer) & FIELD_FLAGS);
  frame.info.width = self->width; /* a meta may make it larger */
  frame.info.height = self->height;

  gst_video_frame_map (&whole, &self->output, output, GST_MAP_WRITE);
  GstVideoFrame area = cut_to_area (&self->fit, &whole);
  const gboolean done = unpack (self, &picture, field, &frame) &&
      turn (self, &frame) && scale (self, &frame, &area);
  gst_video_frame_unmap (&whole);
  return done ||
      vdac_fail (error, VDAC_ERROR_LIMIT,
          "A picture of %dx%d takes too much memory to fit to the raster. "
          "Scale the video down first.",
          self->width, self->height);
}

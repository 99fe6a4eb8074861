/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/picture.h"

#include "common/error.h"
#include "render/tiles.h"

#include <string.h>

#define PALETTE_BYTES (256 * 4)

static const GstMapInfo *
plane_map (const GstVideoFrame *frame, guint plane)
{
  return &frame->map[frame->meta ? plane : 0];
}

static guint
plane_rows (const GstVideoFrame *frame, guint plane, guint height)
{
  int components[GST_VIDEO_MAX_COMPONENTS];

  gst_video_format_info_component (frame->info.finfo, plane, components);
  return GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (
      frame->info.finfo, components[0], height);
}

/* What GStreamer's unpack function or our kernels read of a row. */
static gsize
plane_row_bytes (const GstVideoFrame *frame, const VdacLayout *layout,
    guint plane, guint width)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  gsize bytes = 0;

  for (guint c = 0; layout && c < VDAC_N_CHANNELS; c++) {
    if (layout->components[c].plane == plane)
      bytes =
          MAX (bytes, vdac_component_row_bytes (&layout->components[c], width));
  }
  for (guint i = 0; i < format->n_components; i++) {
    if (format->plane[i] == plane)
      bytes = MAX (bytes,
          (gsize) format->pixel_stride[i] *
              GST_VIDEO_FORMAT_INFO_SCALE_WIDTH (format, i, width));
  }
  /* Formats without a pixel stride are read in whole groups. */
  if (format->pixel_stride[0] == 0 && layout) {
    const gsize group = layout->format == GST_VIDEO_FORMAT_v210 ? 16 : 1;
    bytes = GST_ROUND_UP_N (bytes, group);
  }
  return bytes;
}

static gboolean
tiles_are_whole (const GstVideoFrame *frame, guint plane, guint width,
    guint height, gint64 room)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  const gint64 across = GST_VIDEO_TILE_X_TILES (frame->info.stride[plane]);
  const gint64 down = GST_VIDEO_TILE_Y_TILES (frame->info.stride[plane]);
  GstVideoInfo least;

  return gst_video_info_set_format (&least, format->format, width, height) &&
      across >= GST_VIDEO_TILE_X_TILES (least.stride[plane]) &&
      down >= GST_VIDEO_TILE_Y_TILES (least.stride[plane]) &&
      across * down * GST_VIDEO_FORMAT_INFO_TILE_SIZE (format, plane) <= room;
}

/* The bytes from the start of @plane to the end of its memory. */
static gint64
plane_room (const GstVideoFrame *frame, guint plane)
{
  const GstMapInfo *map = plane_map (frame, plane);

  return map->data + map->size - (const guint8 *) frame->data[plane];
}

static gboolean
rows_are_whole (
    const GstVideoFrame *frame, guint plane, guint height, gint64 row_bytes)
{
  const gint64 room = plane_room (frame, plane);
  const gint64 start = (gint64) plane_map (frame, plane)->size - room;
  const gint64 stride = frame->info.stride[plane];
  const gint64 last_row = stride * (plane_rows (frame, plane, height) - 1);

  return ABS (stride) >= row_bytes && start + MIN (last_row, 0) >= 0 &&
      MAX (last_row, 0) + row_bytes <= room;
}

static gboolean
plane_is_whole (const GstVideoFrame *frame, const VdacLayout *layout,
    guint plane, guint width, guint height)
{
  const gint64 room = plane_room (frame, plane);

  if (GST_VIDEO_FORMAT_INFO_IS_TILED (frame->info.finfo))
    return tiles_are_whole (frame, plane, width, height, room);
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (frame->info.finfo) && plane == 1)
    return room >= PALETTE_BYTES;
  return rows_are_whole (
      frame, plane, height, plane_row_bytes (frame, layout, plane, width));
}

static gboolean
lacks_only_last_chroma (const GstVideoFrame *frame, const VdacLayout *layout,
    guint plane, guint width, guint height)
{
  const GstVideoFormatInfo *format = frame->info.finfo;

  if (!layout || width % 2 == 0 || width == 1 || format->pixel_stride[0] != 0 ||
      format->w_sub[GST_VIDEO_COMP_U] != 1 ||
      GST_VIDEO_FORMAT_INFO_IS_TILED (format))
    return FALSE;

  const VdacComponent *luma = &layout->components[VDAC_GY];
  const gsize luma_bytes =
      luma->plane == plane ? vdac_component_row_bytes (luma, width) : 0;
  return rows_are_whole (frame, plane, height,
      MAX (luma_bytes, plane_row_bytes (frame, layout, plane, width - 1)));
}

static gboolean
set_crop (VdacPicture *self, const GstVideoInfo *video,
    const GstVideoRectangle *crop, GError **error)
{
  const GstVideoInfo *whole = &self->frame->info;

  if (crop->w != video->width || crop->h != video->height || crop->x < 0 ||
      crop->y < 0 || crop->x > whole->width - crop->w ||
      crop->y > whole->height - crop->h)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "A buffer's crop rectangle, %dx%d at %d,%d in %dx%d, is not the %dx%d "
        "picture of the caps. Make them agree, or crop with videocrop.",
        crop->w, crop->h, crop->x, crop->y, whole->width, whole->height,
        video->width, video->height);
  self->x = crop->x;
  self->y = self->rows == VDAC_ROWS_PACKED ? crop->y / 2 : crop->y;
  return TRUE;
}

gboolean
vdac_picture_init (VdacPicture *self, const GstVideoFrame *frame,
    const GstVideoInfo *video, const GstVideoRectangle *crop,
    const VdacLayout *layout, GError **error)
{
  *self = (VdacPicture){
    .frame = frame,
    .height = GST_VIDEO_INFO_FIELD_HEIGHT (video),
  };
  if (video->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    self->rows = VDAC_ROWS_PACKED;
  } else if (GST_VIDEO_FRAME_IS_INTERLACED (frame)) {
    self->interlaced = TRUE;
    if (GST_VIDEO_FRAME_IS_ONEFIELD (frame))
      self->rows =
          GST_VIDEO_FRAME_IS_TFF (frame) ? VDAC_ROWS_EVEN : VDAC_ROWS_ODD;
  }
  if (crop && !set_crop (self, video, crop, error))
    return FALSE;

  const guint width = self->x + video->width, height = self->y + self->height;
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES (frame); plane++) {
    if (plane_is_whole (frame, layout, plane, width, height))
      continue;
    self->cut_layout = layout;
    if (!lacks_only_last_chroma (frame, layout, plane, width, height))
      return vdac_fail (error, VDAC_ERROR_FORMAT,
          "A buffer is too short for plane %u of a %dx%d %s picture: it has "
          "%" G_GSIZE_FORMAT " bytes there, with a stride of %d. Check the "
          "caps and the video meta against the data.",
          plane, video->width, video->height, GST_VIDEO_INFO_NAME (video),
          plane_map (frame, plane)->size, frame->info.stride[plane]);
  }
  return TRUE;
}

static guint
frame_row (const VdacPicture *self, guint row)
{
  if (self->rows == VDAC_ROWS_PACKED)
    row /= 2;
  else if (self->rows != VDAC_ROWS_ALL)
    row = (row & ~1u) | (self->rows == VDAC_ROWS_ODD);
  return self->y + MIN (row, self->height - 1);
}

static guint
subsampled_row (const VdacPicture *self, guint y, guint h_sub)
{
  if (!self->interlaced)
    return y >> h_sub;

  /* With 486 rows, the bottom field has one row of chroma too few. */
  const guint row = (y >> 1 >> h_sub << 1) | (y & 1);
  const guint last = (self->y + self->height - 1) >> h_sub;
  return row > last && row >= 2 ? row - 2 : MIN (row, last);
}

VdacRow
vdac_picture_row (const VdacPicture *self, const VdacLayout *layout, guint row)
{
  const GstVideoFrame *frame = self->frame;
  const guint y = frame_row (self, row);
  VdacRow result = { .readable = G_MAXSIZE };

  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    const VdacComponent *component = &layout->components[c];
    const guint plane = component->plane;
    const GstMapInfo *map = plane_map (frame, plane);

    result.planes[plane] = (const guint8 *) frame->data[plane] +
        (gssize) frame->info.stride[plane] *
            subsampled_row (self, y, component->h_sub);
    result.readable = MIN (result.readable,
        (gsize) (map->data + map->size - result.planes[plane]));
  }
  return result;
}

VdacRow
vdac_picture_untile_row (const VdacPicture *self, const VdacLayout *layout,
    guint row, guint width, guint8 *scratch, gsize scratch_bytes)
{
  const guint y = frame_row (self, row);
  const VdacComponent *last[] = { &layout->components[VDAC_GY],
    &layout->components[VDAC_RPR] };
  VdacRow result = { .readable = scratch_bytes / G_N_ELEMENTS (last) };

  for (guint plane = 0; plane < G_N_ELEMENTS (last); plane++) {
    guint8 *out = scratch + plane * result.readable;

    vdac_tiles_copy_row (self->frame, plane,
        subsampled_row (self, y, last[plane]->h_sub),
        vdac_component_row_bytes (last[plane], width), out);
    result.planes[plane] = out;
  }
  return result;
}

/* Such formats unpack to AYUV64. */
static void
unpack_last_pixel (const VdacPicture *self, guint row, guint x, guint16 *out)
{
  const VdacComponent *luma = &self->cut_layout->components[VDAC_GY];
  const VdacSamplePlace place = vdac_component_place (luma, x);
  const guint8 *in =
      vdac_picture_row (self, self->cut_layout, row).planes[luma->plane];

  memcpy (out + 4 * x, out + 4 * (x - 1), 4 * sizeof *out);
  out[4 * x + 1] = (in[place.high] << 8 | in[place.low]) >> place.shift
          << (16 - luma->depth);
}

void
vdac_picture_unpack_row (
    const VdacPicture *self, guint row, guint width, gpointer out)
{
  const GstVideoFrame *frame = self->frame;
  const GstVideoFormatInfo *format = frame->info.finfo;
  const guint y = frame_row (self, row);
  const guint h_sub = format->h_sub[GST_VIDEO_COMP_U];
  GstVideoPackFlags flags = GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE;

  if (subsampled_row (self, y, h_sub) != y >> h_sub &&
      subsampled_row (self, y, h_sub) >> 1 == y >> 1 >> h_sub)
    flags |= GST_VIDEO_PACK_FLAG_INTERLACED;
  /* That of MT2110R and MT2110T leaves out part of a tile. */
  if (GST_VIDEO_FORMAT_INFO_IS_TILED (format))
    width = GST_ROUND_UP_N (
        width, MAX (GST_VIDEO_FORMAT_INFO_TILE_WIDTH (format, 0), 1));
  format->unpack_func (format, flags, out, (gpointer *) frame->data,
      frame->info.stride, 0, (int) y, (int) (width - !!self->cut_layout));
  if (self->cut_layout)
    unpack_last_pixel (self, row, width - 1, out);
}

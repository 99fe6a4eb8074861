/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/buffers.h"

#include "common/error.h"

void
vdac_mapped_buffer_clear (VdacMappedBuffer *input)
{
  if (input->mapped)
    gst_video_frame_unmap (&input->frame);
}

static gboolean
is_alternate (const GstVideoInfo *video)
{
  return video->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
}

static GstVideoFieldOrder
order_from (gboolean top_first)
{
  return top_first ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
                   : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
}

gboolean
vdac_buffer_opens_frame (const GstVideoInfo *video, GstBuffer *buffer)
{
  return !is_alternate (video) ||
      GST_VIDEO_INFO_FIELD_ORDER (video) !=
      order_from (GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (buffer)) ||
      !GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_ONEFIELD);
}

gboolean
vdac_buffer_closes_frame (
    const GstVideoInfo *video, GstBuffer *first, GstBuffer *second)
{
  if (GST_BUFFER_IS_DISCONT (second))
    return FALSE;
  return !is_alternate (video) ||
      !GST_BUFFER_FLAG_IS_SET (second, GST_VIDEO_BUFFER_FLAG_ONEFIELD) ||
      GST_VIDEO_BUFFER_IS_TOP_FIELD (first) !=
      GST_VIDEO_BUFFER_IS_TOP_FIELD (second);
}

/* A progressive frame in a mixed stream keeps the caps' order, so that the
 * picture does not hop by a row. */
static GstVideoFieldOrder
field_order (const GstVideoInfo *video, const GstVideoFrame *first)
{
  const GstVideoFieldOrder stated = GST_VIDEO_INFO_FIELD_ORDER (video);

  if (!GST_VIDEO_INFO_IS_INTERLACED (video))
    return GST_VIDEO_FIELD_ORDER_UNKNOWN;
  if (is_alternate (video))
    return stated != GST_VIDEO_FIELD_ORDER_UNKNOWN
        ? stated
        : order_from (!GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (first->buffer));
  if (!GST_VIDEO_FRAME_IS_INTERLACED (first))
    return stated;
  return order_from (GST_VIDEO_FRAME_IS_TFF (first));
}

/* gst_video_frame_map() takes a meta that contradicts the caps for a bug in the
 * caller. */
static gboolean
check_meta (const GstVideoInfo *video, GstBuffer *buffer, GError **error)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  if (!meta ||
      (meta->format == GST_VIDEO_INFO_FORMAT (video) &&
          meta->n_planes == GST_VIDEO_INFO_N_PLANES (video) &&
          meta->width >= (guint) video->width &&
          meta->height >= (guint) video->height))
    return TRUE;
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "A buffer's video meta, %ux%u %s, does not hold the %dx%d %s picture of "
      "the caps. Make them agree.",
      meta->width, meta->height, gst_video_format_to_string (meta->format),
      video->width, video->height, GST_VIDEO_INFO_NAME (video));
}

gboolean
vdac_mapped_buffer_init (VdacMappedBuffer *input, const GstVideoInfo *video,
    GstBuffer *buffer, VdacSource *source, GError **error)
{
  if (!check_meta (video, buffer, error))
    return FALSE;

  input->mapped = gst_video_frame_map (
      &input->frame, (GstVideoInfo *) video, buffer, GST_MAP_READ);
  if (!input->mapped)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "A buffer of %" G_GSIZE_FORMAT " bytes is too short for a %dx%d %s "
        "picture, which takes %" G_GSIZE_FORMAT ", or cannot be read. Check "
        "the caps against the data; rawvideoparse cuts a file into frames.",
        gst_buffer_get_size (buffer), video->width, video->height,
        GST_VIDEO_INFO_NAME (video), video->size);

  const GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);
  if (crop)
    input->crop = (GstVideoRectangle){ .x = (int) crop->x,
      .y = (int) crop->y,
      .w = (int) crop->width,
      .h = (int) crop->height };
  *source = (VdacSource){ .frame = &input->frame,
    .crop = crop ? &input->crop : NULL };
  return TRUE;
}

gboolean
vdac_render_buffers (VdacRenderer *renderer, const GstVideoInfo *video,
    GstBuffer *first, GstBuffer *second, GstBuffer *out, GError **error)
{
  g_auto (VdacMappedBuffer) early = { 0 }, late = { 0 };
  VdacSource sources[2];
  GstMapInfo map;

  if (!vdac_mapped_buffer_init (&early, video, first, &sources[0], error))
    return FALSE;
  sources[1] = sources[0];
  if (second != first &&
      !vdac_mapped_buffer_init (&late, video, second, &sources[1], error))
    return FALSE;

  if (!gst_buffer_map (out, &map, GST_MAP_WRITE))
    return vdac_fail (
        error, VDAC_ERROR_LIMIT, "An output buffer cannot be written.");
  const gboolean done = vdac_renderer_render (
      renderer, sources, field_order (video, &early.frame), map.data, error);
  gst_buffer_unmap (out, &map);
  return done;
}

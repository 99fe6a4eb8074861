/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/tiles.h"

#include <string.h>

/* Samples follow each other bit by bit, the highest bit first. */
static void
pack_10_bits (VdacLayout *layout)
{
  const guint depth = 10;

  layout->format = GST_VIDEO_FORMAT_NV12_10BE_8L128;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    VdacComponent *component = &layout->components[c];

    component->depth = depth;
    component->period_bytes = component->period_bytes * depth / 8;
    for (guint x = 0; x < VDAC_LAYOUT_PERIOD; x++) {
      const guint bit = component->places[x].low * depth;
      component->places[x] = (VdacSamplePlace){
        .high = bit / 8, .low = bit / 8 + 1, .shift = 16 - depth - bit % 8
      };
    }
  }
}

gboolean
vdac_tiles_init_layout (VdacLayout *layout, const GstVideoFormatInfo *format)
{
  const gboolean packed = format->format == GST_VIDEO_FORMAT_NV12_10BE_8L128;

  if (!g_str_has_prefix (format->name, "NV12_") ||
      (format->depth[0] != 8 && !packed) ||
      !vdac_layout_init (
          layout, gst_video_format_get_info (GST_VIDEO_FORMAT_NV12)))
    return FALSE;
  if (packed)
    pack_10_bits (layout);
  return TRUE;
}

/* Inlined with a constant @width, each copy is a move or two. */
static inline void
copy_pieces (guint8 *out, const guint8 *in, gsize n, gsize width, gsize step)
{
  for (gsize i = 0; i < n; i++)
    memcpy (out + i * width, in + i * step, width);
}

void
vdac_tiles_copy_row (
    const GstVideoFrame *frame, guint plane, guint y, gsize bytes, guint8 *out)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  const GstVideoTileInfo *tile = &format->tile_info[plane];
  const int across = GST_VIDEO_TILE_X_TILES (frame->info.stride[plane]);
  const int down = GST_VIDEO_TILE_Y_TILES (frame->info.stride[plane]);
  const int tile_row = (int) (y / tile->height);
  const int n_tiles = (int) ((bytes + tile->stride - 1) / tile->stride);
  const guint8 *in =
      (const guint8 *) frame->data[plane] + y % tile->height * tile->stride;

  if (format->tile_mode != GST_VIDEO_TILE_MODE_LINEAR) {
    for (int i = 0; i < n_tiles; i++) {
      const gsize index = gst_video_tile_get_index (
          format->tile_mode, i, tile_row, across, down);
      memcpy (out + i * tile->stride, in + index * tile->size, tile->stride);
    }
    return;
  }

  in += (gsize) tile_row * across * tile->size;
  if (tile->stride == 4)
    copy_pieces (out, in, n_tiles, 4, tile->size);
  else if (tile->stride == 8)
    copy_pieces (out, in, n_tiles, 8, tile->size);
  else
    copy_pieces (out, in, n_tiles, tile->stride, tile->size);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/unpack.h"

/* Unpacking may finish a group of pixels past the end of a row. */
#define UNPACK_SLACK 64

static gboolean
is_deep (const GstVideoFrame *frame)
{
  return GST_VIDEO_FRAME_COMP_DEPTH (frame, 0) > 8;
}

static gpointer
row_of (const GstVideoFrame *frame, int y)
{
  return (guint8 *) frame->data[0] + (gsize) y * frame->info.stride[0];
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
unpack_rows (
    const VdacPicture *input, int first, int step, GstVideoFrame *output)
{
  const GstVideoFrame *frame = input->frame;
  const GstVideoFormatInfo *format = frame->info.finfo;
  const gsize pixel = GST_VIDEO_FRAME_COMP_PSTRIDE (output, 0);
  const int width = (int) input->x + output->info.width;
  const gboolean is_packed = input->rows == VDAC_ROWS_PACKED;
  guint8 *row = g_malloc ((width + UNPACK_SLACK) * pixel);

  for (int i = first; i < output->info.height; i += step) {
    const guint y = input->y + (is_packed ? i / step : i);

    if (input->cut_layout)
      vdac_picture_unpack_row (
          input, (y - input->y) * (is_packed ? 2 : 1), width, row);
    else
      format->unpack_func (format, unpack_flags (input, y), row, frame->data,
          frame->info.stride, 0, (int) y, width);
    memcpy (
        row_of (output, i), row + input->x * pixel, output->info.width * pixel);
  }
  g_free (row);
}

/* For rows of 4 samples of @bits to a pixel, alpha first. */
#define DEFINE_ROW_FUNCTIONS(bits)                                            \
  static void average_##bits (gpointer restrict mean,                         \
      gconstpointer restrict above, gconstpointer restrict below, int width)  \
  {                                                                           \
    for (int i = 0; i < 4 * width; i++)                                       \
      ((guint##bits *) mean)[i] = (((const guint##bits *) above)[i] +         \
                                      ((const guint##bits *) below)[i] + 1) / \
          2;                                                                  \
  }                                                                           \
  static void blend_##bits (gpointer row, const int *black, int width)        \
  {                                                                           \
    const guint opaque = (guint##bits) - 1;                                   \
    for (guint##bits *p = row; width-- > 0; p += 4) {                         \
      for (int c = 0; c < 3; c++)                                             \
        p[c + 1] = ((guint) p[0] * p[c + 1] + (opaque - p[0]) * black[c] +    \
                       opaque / 2) /                                          \
            opaque;                                                           \
    }                                                                         \
  }
DEFINE_ROW_FUNCTIONS (8)
DEFINE_ROW_FUNCTIONS (16)

void
vdac_unpack (const VdacPicture *input, VdacPart part, gboolean blends,
    GstVideoFrame *output)
{
  const int last = output->info.height - 1;

  if (part == VDAC_PART_WHOLE || last == 0) {
    unpack_rows (input, 0, 1, output);
    return;
  }

  unpack_rows (input, part == VDAC_PART_BOTTOM_FIELD, 2, output);
  for (int y = part == VDAC_PART_TOP_FIELD; y <= last; y += 2) {
    const int above = y > 0 ? y - 1 : 1;

    (is_deep (output) ? average_16 : average_8) (row_of (output, y),
        row_of (output, above),
        row_of (output, blends && y < last ? y + 1 : above),
        output->info.width);
  }
}

void
vdac_unpack_blend_alpha (GstVideoFrame *frame)
{
  int black[GST_VIDEO_MAX_COMPONENTS], scale[GST_VIDEO_MAX_COMPONENTS];

  gst_video_color_range_offsets (
      frame->info.colorimetry.range, frame->info.finfo, black, scale);
  for (int y = 0; y < frame->info.height; y++)
    (is_deep (frame) ? blend_16 : blend_8) (
        row_of (frame, y), black, frame->info.width);
}

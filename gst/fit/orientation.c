/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/orientation.h"

/* How the source is read: whether its columns make the rows, and whether it is
 * read from its right edge and from its bottom. */
static const struct
{
  gboolean transposed, from_right, from_bottom;
} readings[] = {
  [GST_VIDEO_ORIENTATION_IDENTITY] = { 0 },
  [GST_VIDEO_ORIENTATION_90R] = { .transposed = TRUE, .from_bottom = TRUE },
  [GST_VIDEO_ORIENTATION_180] = { .from_right = TRUE, .from_bottom = TRUE },
  [GST_VIDEO_ORIENTATION_90L] = { .transposed = TRUE, .from_right = TRUE },
  [GST_VIDEO_ORIENTATION_HORIZ] = { .from_right = TRUE },
  [GST_VIDEO_ORIENTATION_VERT] = { .from_bottom = TRUE },
  [GST_VIDEO_ORIENTATION_UL_LR] = { .transposed = TRUE },
  [GST_VIDEO_ORIENTATION_UR_LL] = { .transposed = TRUE,
      .from_right = TRUE,
      .from_bottom = TRUE },
};

/* One axis of the source. */
typedef struct
{
  int length;
  gssize first, step; /* bytes */
} Axis;

gboolean
vdac_orientation_transposes (GstVideoOrientationMethod direction)
{
  return readings[direction].transposed;
}

gboolean
vdac_orientation_keeps_rows (GstVideoOrientationMethod direction)
{
  return !readings[direction].transposed && !readings[direction].from_bottom;
}

static Axis
make_axis (int length, gssize step, gboolean backwards)
{
  return backwards ? (Axis){ length, (length - 1) * step, -step }
                   : (Axis){ length, 0, step };
}

static inline void
copy_row (guint8 *out, const guint8 *in, Axis along, int repeats, gsize bytes)
{
  for (int x = 0; x < along.length; x++) {
    for (int i = 0; i < repeats; i++, out += bytes)
      memcpy (out, in + along.first + x * along.step, bytes);
  }
}

static void
copy_component (GstVideoOrientationMethod direction, const GstVideoFrame *from,
    GstVideoFrame *to, guint c)
{
  const int bytes = GST_VIDEO_FRAME_COMP_PSTRIDE (from, c);
  const Axis axes[] = {
    make_axis (GST_VIDEO_FRAME_COMP_WIDTH (from, c), bytes,
        readings[direction].from_right),
    make_axis (GST_VIDEO_FRAME_COMP_HEIGHT (from, c),
        GST_VIDEO_FRAME_COMP_STRIDE (from, c), readings[direction].from_bottom),
  };
  const Axis along = axes[readings[direction].transposed];
  const Axis down = axes[!readings[direction].transposed];
  const int width = GST_VIDEO_FRAME_COMP_WIDTH (to, c);
  const int height = GST_VIDEO_FRAME_COMP_HEIGHT (to, c);
  const int repeats_x = width / along.length, repeats_y = height / down.length;
  const gssize stride = GST_VIDEO_FRAME_COMP_STRIDE (to, c);

  for (int y = 0; y < height; y++) {
    guint8 *out = GST_VIDEO_FRAME_COMP_DATA (to, c) + y * stride;
    const guint8 *in = GST_VIDEO_FRAME_COMP_DATA (from, c) + down.first +
        y / repeats_y * down.step;

    /* Constant arguments give each case a loop of its own. */
    if (y % repeats_y)
      memcpy (out, out - stride, (gsize) width * bytes);
    else if (repeats_x == 1 && bytes == 1)
      copy_row (out, in, along, 1, 1);
    else if (bytes == 1)
      copy_row (out, in, along, repeats_x, 1);
    else
      copy_row (out, in, along, repeats_x, 2);
  }
}

void
vdac_orientation_copy (GstVideoOrientationMethod direction,
    const GstVideoFrame *from, GstVideoFrame *to)
{
  for (guint c = 0; c < GST_VIDEO_FRAME_N_COMPONENTS (from); c++)
    copy_component (direction, from, to, c);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "raster/picture.h"

gboolean
vdac_raster_takes_size (const VdacRaster *raster, guint width, guint height)
{
  return width > 0 && height > 0 &&
      (width == raster->width || width == raster->narrow_width) &&
      (height == raster->height || height == raster->short_height);
}

static guint
field_of_row (const VdacRaster *raster, guint row)
{
  return raster->row_lines[row % 2] > raster->row_lines[(row + 1) % 2];
}

VdacPlacement
vdac_raster_place (const VdacRaster *raster, guint width, guint height,
    GstVideoFieldOrder order)
{
  int top = height == raster->height ? 0 : (int) raster->short_first_row;

  if (vdac_raster_has_fields (raster) &&
      order != GST_VIDEO_FIELD_ORDER_UNKNOWN) {
    const guint top_field = order == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
    if (field_of_row (raster, top) != top_field)
      top--;
  }
  return (VdacPlacement){
    .width = width,
    .height = height,
    .left = (raster->width - width) / 2,
    .top = top,
    .first_row = MAX (top, 0),
    .n_rows = height,
  };
}

/* The raster's row on @line, or -1. */
static int
row_of_line (const VdacRaster *raster, guint line)
{
  const guint n_fields = vdac_raster_has_fields (raster) ? 2 : 1;

  for (guint parity = 0; parity < n_fields; parity++) {
    if (line < raster->row_lines[parity])
      continue;
    const guint index =
        (line - raster->row_lines[parity]) / (raster->double_scan ? 2 : 1);
    if (index * n_fields + parity < raster->height)
      return (int) (index * n_fields + parity);
  }
  return -1;
}

gboolean
vdac_raster_active_line (const VdacRaster *raster,
    const VdacPlacement *placement, guint line, VdacActiveLine *active)
{
  const int row = row_of_line (raster, line);

  if (row < (int) placement->first_row ||
      row >= (int) (placement->first_row + placement->n_rows))
    return FALSE;

  *active = (VdacActiveLine){
    .start = raster->picture_start,
    .end = raster->picture_start + raster->width,
    .row = row - placement->top,
    .field = vdac_raster_has_fields (raster) ? field_of_row (raster, row) : 0,
  };
  if (active->row >= (int) placement->height)
    active->row = -1;
  if (line == raster->first_half_line)
    active->end = raster->samples / 2 - vdac_raster_front_porch (raster);
  if (line == raster->second_half_line)
    active->start = raster->samples / 2;
  return TRUE;
}

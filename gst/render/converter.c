/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/converter.h"

#include "common/error.h"
#include "render/fused.h"
#include "render/portable.h"
#include "common/streaming.h"
#include "render/tiles.h"

#define UNPACKED_PIXEL_BYTES 8
/* Unpack functions write whole groups, and the fused loop reads ahead. */
#define UNPACKED_SLACK_PIXELS 128
/* A smaller frame is likely to stay in the cache until it is read. */
#define MIN_STREAMED_BYTES (16 << 20)
#define MAX_CROP_X 65536

/* A way to read a row: in place (once untiled), or after GStreamer has unpacked
 * it. */
enum
{
  IN_PLACE,
  UNPACKED,
  N_WAYS
};

typedef struct
{
  VdacPicture picture;
  VdacFused fused[N_WAYS];
  gboolean has_fused[N_WAYS];
} Field;

typedef struct
{
  VdacPortable *portable;
  guint8 *unpacked;
} Thread;

struct _VdacConverter
{
  GstVideoInfo video;
  VdacCodeMap map;
  VdacLayout layouts[N_WAYS];
  gboolean has_layout, portable_reads_in_place, streams;
  const VdacFusedLoop *loop; /* or NULL */
  Field fields[2];
  gsize unpacked_bytes;
  guint n_threads;
  Thread threads[VDAC_MAX_THREADS];
};

VdacConverter *
vdac_converter_new (const VdacPlan *plan, guint n_threads)
{
  VdacConverter *self = g_new0 (VdacConverter, 1);
  const GstVideoFormatInfo *format = plan->video.finfo;

  self->video = plan->video;
  vdac_code_map_init (&self->map, plan);
  self->has_layout = GST_VIDEO_FORMAT_INFO_IS_TILED (format)
      ? vdac_tiles_init_layout (&self->layouts[IN_PLACE], format)
      : vdac_layout_init (&self->layouts[IN_PLACE], format);
  self->portable_reads_in_place =
      self->has_layout && vdac_portable_reads (&self->layouts[IN_PLACE]);
  vdac_layout_init_unpacked (&self->layouts[UNPACKED], format);
  self->loop = vdac_fused_loop (plan->kernels);
  self->streams = VDAC_CAN_STREAM &&
      vdac_raster_frame_samples (&plan->raster) * VDAC_N_CHANNELS *
              sizeof (float) >=
          MIN_STREAMED_BYTES;

  self->n_threads = n_threads;
  for (guint i = 0; i < n_threads; i++)
    self->threads[i].portable =
        vdac_portable_new (&self->map, plan->video.width);
  return self;
}

void
vdac_converter_free (VdacConverter *self)
{
  for (guint i = 0; i < self->n_threads; i++) {
    vdac_portable_free (self->threads[i].portable);
    g_free (self->threads[i].unpacked);
  }
  g_free (self);
}

gboolean
vdac_converter_streams (const VdacConverter *self)
{
  return self->streams;
}

static void
reserve_unpacked (VdacConverter *self, guint width)
{
  const gsize bytes =
      (gsize) (width + UNPACKED_SLACK_PIXELS) * UNPACKED_PIXEL_BYTES;

  if (bytes <= self->unpacked_bytes)
    return;
  self->unpacked_bytes = bytes;
  for (guint i = 0; i < self->n_threads; i++) {
    g_free (self->threads[i].unpacked);
    self->threads[i].unpacked = g_malloc0 (bytes);
  }
}

static gboolean
start_field (
    VdacConverter *self, Field *field, const VdacSource *source, GError **error)
{
  const guint width = self->video.width;

  if (source->crop && source->crop->x > MAX_CROP_X)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "A buffer's crop rectangle starts at column %d, above the limit of %d. "
        "Crop with videocrop.",
        source->crop->x, MAX_CROP_X);
  if (!vdac_picture_init (&field->picture, source->frame, &self->video,
          source->crop, self->has_layout ? &self->layouts[IN_PLACE] : NULL,
          error))
    return FALSE;

  reserve_unpacked (self, field->picture.x + width);
  for (guint way = self->has_layout ? IN_PLACE : UNPACKED; way < N_WAYS; way++)
    field->has_fused[way] = self->loop &&
        vdac_fused_init (&field->fused[way], self->loop, &self->layouts[way],
            &self->map, field->picture.x, width);
  return TRUE;
}

gboolean
vdac_converter_start (
    VdacConverter *self, const VdacSource sources[2], GError **error)
{
  return start_field (self, &self->fields[0], &sources[0], error) &&
      start_field (self, &self->fields[1], &sources[1], error);
}

typedef struct
{
  VdacRow row;
  const VdacLayout *layout;
  const VdacFused *fused; /* NULL: take the portable path */
} Path;

static Path
find_path (VdacConverter *self, guint thread, const Field *field, guint row)
{
  const guint width = field->picture.x + self->video.width;
  guint8 *unpacked = self->threads[thread].unpacked;

  if (self->has_layout && !field->picture.cut_layout) {
    const VdacLayout *layout = &self->layouts[IN_PLACE];
    Path path = {
      .row = GST_VIDEO_FORMAT_INFO_IS_TILED (self->video.finfo)
          ? vdac_picture_untile_row (&field->picture, layout, row, width,
                unpacked, self->unpacked_bytes)
          : vdac_picture_row (&field->picture, layout, row),
      .layout = layout,
    };

    /* The fused loop reads ahead, which a buffer's last row has no room for. */
    if (field->has_fused[IN_PLACE] &&
        field->fused[IN_PLACE].reach <= path.row.readable)
      path.fused = &field->fused[IN_PLACE];
    if (path.fused || self->portable_reads_in_place)
      return path;
  }

  vdac_picture_unpack_row (&field->picture, row, width, unpacked);
  return (Path){
    .row.planes = { unpacked },
    .layout = &self->layouts[UNPACKED],
    .fused = field->has_fused[UNPACKED] ? &field->fused[UNPACKED] : NULL,
  };
}

void
vdac_converter_drives (VdacConverter *self, guint thread, guint field,
    guint row, VdacDrive *const out[VDAC_N_CHANNELS])
{
  const Path path = find_path (self, thread, &self->fields[field], row);

  if (path.fused)
    self->loop->convert (path.fused, &path.row,
        &(VdacRowOutput){ .drives = { out[0], out[1], out[2] } });
  else
    vdac_portable_drives (self->threads[thread].portable, path.layout,
        &path.row, self->fields[field].picture.x, out);
}

void
vdac_converter_samples (
    VdacConverter *self, guint thread, guint field, guint row, float *out)
{
  const Path path = find_path (self, thread, &self->fields[field], row);

  if (path.fused)
    self->loop->convert (path.fused, &path.row,
        &(VdacRowOutput){ .samples = out, .streams = self->streams });
  else
    vdac_portable_samples (self->threads[thread].portable, path.layout,
        &path.row, self->fields[field].picture.x, out, self->streams);
}

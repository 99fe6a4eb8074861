/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fit/tonemap.h"

#include "common/simd.h"
#include "common/workers.h"

#include <math.h>

/* Light is counted in reference whites (ITU-R BT.2408). */
#define REFERENCE_WHITE_NITS 203.0
#define HLG_PEAK_NITS 1000.0
#define HLG_SYSTEM_GAMMA 1.2
#define SDR_GAMMA 2.4 /* ITU-R BT.1886 */

/* Light up to here is kept. The shoulder above it puts reference white at 0.8,
 * or 91 % of the signal, and never reaches 1. */
#define KNEE 0.6f

/* Every 8-bit and 10-bit level of limited range has an entry. */
#define SIGNAL_STEPS (876 * 8)
/* Tables of light go by a float's bits: 1024 steps in each octave below 1. */
#define OCTAVES 24
#define STEP_SHIFT 13
#define DARKEST_BITS ((127 - OCTAVES) << 23)
#define LIGHT_STEPS (OCTAVES << (23 - STEP_SHIFT))

#define CHUNK 256

typedef struct
{
  double m[3][3];
} Matrix;

/* A matrix, and in the last column what is added after it. */
typedef struct
{
  float m[3][4];
} Affine;

struct VdacToneMap
{
  VdacWorkers *workers;
  gboolean is_hdr, is_hlg;
  Affine decode, primaries, encode;
  float luminance[3];
  float to_light[SIGNAL_STEPS + 1];
  float hlg_gain[LIGHT_STEPS + 1], to_signal[LIGHT_STEPS + 1];

  const GstVideoFrame *from;
  GstVideoFrame *to;
};

static gboolean
is_hdr (const GstVideoInfo *video)
{
  return video->colorimetry.transfer == GST_VIDEO_TRANSFER_SMPTE2084 ||
      video->colorimetry.transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67;
}

gboolean
vdac_tone_map_is_needed (const GstVideoInfo *video)
{
  return is_hdr (video) ||
      video->colorimetry.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020;
}

GstVideoColorimetry
vdac_tone_map_colorimetry (const GstVideoInfo *video, const VdacRaster *raster)
{
  GstVideoColorimetry result = { .range = video->colorimetry.range,
    .matrix = GST_VIDEO_INFO_IS_RGB (video) ? GST_VIDEO_COLOR_MATRIX_RGB
                                            : vdac_raster_matrix (raster),
    .transfer = GST_VIDEO_TRANSFER_BT709,
    .primaries = GST_VIDEO_COLOR_PRIMARIES_BT709 };

  if (raster->family == VDAC_FAMILY_SD)
    result.primaries = raster->height % 288 == 0
        ? GST_VIDEO_COLOR_PRIMARIES_BT470BG
        : GST_VIDEO_COLOR_PRIMARIES_SMPTE170M;
  return result;
}

static Matrix
invert (Matrix a)
{
  Matrix result;
  double determinant = 0;

  for (int i = 0; i < 9; i++) {
    const int row = i / 3, column = i % 3;
    const double *p = a.m[(column + 1) % 3], *q = a.m[(column + 2) % 3];

    result.m[row][column] = p[(row + 1) % 3] * q[(row + 2) % 3] -
        p[(row + 2) % 3] * q[(row + 1) % 3];
  }
  for (int i = 0; i < 3; i++)
    determinant += a.m[0][i] * result.m[i][0];
  for (int i = 0; i < 9; i++)
    result.m[i / 3][i % 3] /= determinant;
  return result;
}

static double
dot (const double *a, double x, double y, double z)
{
  return a[0] * x + a[1] * y + a[2] * z;
}

/* HDR that states no primaries has BT.2020's. */
static Matrix
rgb_to_xyz (GstVideoColorPrimaries primaries)
{
  const GstVideoColorPrimariesInfo *p = gst_video_color_primaries_get_info (
      primaries ? primaries : GST_VIDEO_COLOR_PRIMARIES_BT2020);
  Matrix result = { { { p->Rx, p->Gx, p->Bx }, { p->Ry, p->Gy, p->By },
      { 1 - p->Rx - p->Ry, 1 - p->Gx - p->Gy, 1 - p->Bx - p->By } } };
  const Matrix inverse = invert (result);

  for (int i = 0; i < 9; i++)
    result.m[i / 3][i % 3] *=
        dot (inverse.m[i % 3], p->Wx, p->Wy, 1 - p->Wx - p->Wy) / p->Wy;
  return result;
}

/* From R'G'B' of 0 to 1 to the codes of @info, less their @offsets. */
static Matrix
signal_to_codes (const GstVideoInfo *info, int *offsets)
{
  Matrix result = { { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };
  int scales[GST_VIDEO_MAX_COMPONENTS];
  double r, b;

  if (GST_VIDEO_INFO_IS_YUV (info)) {
    if (!gst_video_color_matrix_get_Kr_Kb (info->colorimetry.matrix, &r, &b))
      gst_video_color_matrix_get_Kr_Kb (GST_VIDEO_COLOR_MATRIX_BT2020, &r, &b);

    const double g = 1 - r - b;
    result = (Matrix){ { { r, g, b }, { r / (2 * b - 2), g / (2 * b - 2), 0.5 },
        { 0.5, g / (2 * r - 2), b / (2 * r - 2) } } };
  }
  gst_video_color_range_offsets (
      info->colorimetry.range, info->finfo, offsets, scales);
  for (int row = 0; row < 3; row++) {
    for (int column = 0; column < 3; column++)
      result.m[row][column] *= scales[row];
  }
  return result;
}

/* The halves that are added make truncation round. */
static void
make_matrices (
    VdacToneMap *self, const GstVideoInfo *from, const GstVideoInfo *to)
{
  int in[GST_VIDEO_MAX_COMPONENTS], out[GST_VIDEO_MAX_COMPONENTS];
  const Matrix decode = invert (signal_to_codes (from, in));
  const Matrix encode = signal_to_codes (to, out);
  const Matrix xyz = rgb_to_xyz (from->colorimetry.primaries);
  const Matrix rgb = invert (rgb_to_xyz (to->colorimetry.primaries));

  for (int row = 0; row < 3; row++) {
    for (int i = 0; i < 3; i++) {
      self->decode.m[row][i] = (float) (SIGNAL_STEPS * decode.m[row][i]);
      self->encode.m[row][i] = (float) encode.m[row][i];
      self->primaries.m[row][i] =
          (float) dot (rgb.m[row], xyz.m[0][i], xyz.m[1][i], xyz.m[2][i]);
    }
    self->decode.m[row][3] =
        (float) (0.5 - SIGNAL_STEPS * dot (decode.m[row], in[0], in[1], in[2]));
    self->encode.m[row][3] = (float) (0.5 + out[row]);
    self->luminance[row] = (float) xyz.m[1][row];
  }
}

/* GStreamer's PQ gives 1 for 10000 nits, and its HLG the scene's light. */
static void
make_tables (VdacToneMap *self, GstVideoTransferFunction transfer)
{
  const double scale = self->is_hlg ? 1 : 10000 / REFERENCE_WHITE_NITS;

  for (int i = 1; i <= SIGNAL_STEPS; i++) {
    const double signal = (double) i / SIGNAL_STEPS;

    self->to_light[i] = (float) (self->is_hdr
            ? scale * gst_video_transfer_function_decode (transfer, signal)
            : pow (signal, SDR_GAMMA));
  }
  for (int i = 1; i <= LIGHT_STEPS; i++) {
    const gint32 bits = DARKEST_BITS + (i << STEP_SHIFT);
    float light;

    memcpy (&light, &bits, sizeof light);
    self->to_signal[i] = (float) pow (light, 1 / SDR_GAMMA);
    self->hlg_gain[i] = (float) (pow (light, HLG_SYSTEM_GAMMA - 1) *
        HLG_PEAK_NITS / REFERENCE_WHITE_NITS);
  }
}

VdacToneMap *
vdac_tone_map_new (
    const GstVideoInfo *from, const GstVideoInfo *to, guint n_threads)
{
  VdacToneMap *self = g_new0 (VdacToneMap, 1);

  self->workers = vdac_workers_new (n_threads);
  self->is_hdr = is_hdr (from);
  self->is_hlg = from->colorimetry.transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67;
  make_matrices (self, from, to);
  make_tables (self, from->colorimetry.transfer);
  return self;
}

void
vdac_tone_map_free (VdacToneMap *self)
{
  vdac_workers_free (self->workers);
  g_free (self);
}

/* Negative light, which is outside the gamut, gets the first entry. */
static inline int
light_index (float light)
{
  gint32 bits;

  memcpy (&bits, &light, sizeof bits);
  bits = MAX (bits, DARKEST_BITS) - DARKEST_BITS + (1 << (STEP_SHIFT - 1));
  return MIN (bits >> STEP_SHIFT, LIGHT_STEPS);
}

static inline void
transform (Affine a, float v[3][CHUNK])
{
  for (int i = 0; i < CHUNK; i++) {
    const float x = v[0][i], y = v[1][i], z = v[2][i];

    v[0][i] = a.m[0][0] * x + a.m[0][1] * y + a.m[0][2] * z + a.m[0][3];
    v[1][i] = a.m[1][0] * x + a.m[1][1] * y + a.m[1][2] * z + a.m[1][3];
    v[2][i] = a.m[2][0] * x + a.m[2][1] * y + a.m[2][2] * z + a.m[2][3];
  }
}

/* The shoulder bends a pixel's largest component and scales the others with it,
 * which keeps its hue. */
static inline void
roll_off (float v[3][CHUNK])
{
  for (int i = 0; i < CHUNK; i++) {
    const float most = MAX (MAX (v[0][i], v[1][i]), MAX (v[2][i], KNEE));
    const float over = (most - KNEE) / (1 - KNEE);
    const float gain = (KNEE + over) / ((1 + over) * most);

    for (int c = 0; c < 3; c++)
      v[c][i] *= gain;
  }
}

VDAC_VECTORISED static void
map_codes (const VdacToneMap *restrict self, float v[restrict 3][CHUNK])
{
  transform (self->decode, v);
  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < CHUNK; i++)
      v[c][i] = self->to_light[CLAMP ((int) v[c][i], 0, SIGNAL_STEPS)];
  }
  for (int i = 0; self->is_hlg && i < CHUNK; i++) {
    const float *k = self->luminance;
    const float gain = self->hlg_gain[light_index (
        k[0] * v[0][i] + k[1] * v[1][i] + k[2] * v[2][i])];

    for (int c = 0; c < 3; c++)
      v[c][i] *= gain;
  }
  transform (self->primaries, v);
  if (self->is_hdr)
    roll_off (v);
  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < CHUNK; i++)
      v[c][i] = self->to_signal[light_index (v[c][i])];
  }
  transform (self->encode, v);
}

static inline guint8 *
sample_at (const GstVideoFrame *frame, int c, int x, int y)
{
  return GST_VIDEO_FRAME_COMP_DATA (frame, c) +
      (gssize) y * GST_VIDEO_FRAME_COMP_STRIDE (frame, c) +
      x * GST_VIDEO_FRAME_COMP_PSTRIDE (frame, c);
}

VDAC_VECTORISED static void
map_pixels (const VdacToneMap *self, int x, int y, int n)
{
  const gboolean deep = GST_VIDEO_FRAME_COMP_DEPTH (self->from, 0) > 8;
  float v[3][CHUNK];

  for (int c = 0; c < 3; c++) {
    const guint8 *bytes = sample_at (self->from, c, x, y);
    const guint16 *words = (gconstpointer) bytes;

    for (int i = 0; i < (deep ? n : 0); i++)
      v[c][i] = GUINT16_FROM_LE (words[i]);
    for (int i = 0; i < (deep ? 0 : n); i++)
      v[c][i] = bytes[i];
    memset (v[c] + n, 0, (CHUNK - n) * sizeof (float));
  }
  map_codes (self, v);
  for (int c = 0; c < 3; c++) {
    guint16 *words = (gpointer) sample_at (self->to, c, x, y);

    for (int i = 0; i < n; i++)
      words[i] = GUINT16_TO_LE (MIN ((int) v[c][i], 1023));
  }
}

static void
map_part (gpointer data, guint part, guint n_parts)
{
  const VdacToneMap *self = data;
  const int width = self->to->info.width;
  const guint height = self->to->info.height;

  for (guint y = height * part / n_parts; y < height * (part + 1) / n_parts;
       y++) {
    for (int x = 0; x < width; x += CHUNK)
      map_pixels (self, x, (int) y, MIN (width - x, CHUNK));
  }
}

void
vdac_tone_map_frame (
    VdacToneMap *self, const GstVideoFrame *from, GstVideoFrame *to)
{
  self->from = from;
  self->to = to;
  vdac_workers_run (self->workers, map_part, self);
}

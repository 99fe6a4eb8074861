/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/codemap.h"

#include <math.h>

#define N VDAC_N_CHANNELS
#define REDUCED_BITS 10
/* Moves a value that is exactly between two codes away from black or zero
 * chroma, whatever float's rounding errors are. The most negative chroma thus
 * reaches code 0. */
#define TIE_BREAK (1 + 1e-6)

/* Codes are zero + span * value, for a value from 0 to 1, or -0.5 to 0.5. */
typedef struct
{
  double zero, span;
} Scale;

typedef struct
{
  double m[N][N];
} Matrix;

static Scale
scale_of (guint bits, gboolean limited, gboolean chroma)
{
  const double full = ldexp (1, bits);
  const double step = ldexp (1, (int) bits - REDUCED_BITS);

  if (chroma)
    return (Scale){ .zero = full / 2,
      .span = limited ? VDAC_REDUCED_CHROMA_SPAN * step : full - 1 };
  return (Scale){ .zero = limited ? VDAC_REDUCED_BLACK * step : 0,
    .span = limited ? VDAC_REDUCED_LUMA_SPAN * step : full - 1 };
}

static Scale
chip_scale (const VdacPlan *plan, VdacChannel channel)
{
  const gboolean chroma = vdac_mode_is_chroma (&plan->mode, channel);
  Scale scale = scale_of (plan->chip->bits, plan->mode.reduced, chroma);

  if (!chroma) {
    const double pedestal = scale.span * plan->setup_ire / 100;
    scale.zero += pedestal;
    scale.span -= pedestal;
  }
  return scale;
}

guint
vdac_code_black (const VdacPlan *plan, VdacChannel channel)
{
  return (guint) (chip_scale (plan, channel).zero + 0.5);
}

guint
vdac_code_white (const VdacPlan *plan, VdacChannel channel)
{
  const Scale scale = chip_scale (plan, channel);
  const double peak = vdac_mode_is_chroma (&plan->mode, channel) ? 0.5 : 1;

  return MIN ((guint) (scale.zero + scale.span * peak + 0.5),
      vdac_chip_max_code (plan->chip));
}

guint
vdac_component_of_channel (
    const GstVideoFormatInfo *format, VdacChannel channel)
{
  if (GST_VIDEO_FORMAT_INFO_IS_GRAY (format))
    return GST_VIDEO_COMP_Y;
  return GST_VIDEO_FORMAT_INFO_IS_RGB (format) ? (channel + 1) % N : channel;
}

guint
vdac_depth_of_channel (const GstVideoFormatInfo *format, VdacChannel channel)
{
  /* The depths of such a format are those of the index and the palette. */
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format))
    format = gst_video_format_get_info (format->unpack_format);
  return format->depth[vdac_component_of_channel (format, channel)];
}

static const Matrix identity = { { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };

static Matrix
gbr_from (GstVideoColorMatrix matrix)
{
  double kr, kb;

  if (!gst_video_color_matrix_get_Kr_Kb (matrix, &kr, &kb))
    return identity;

  const double kg = 1 - kr - kb, b = 2 * (1 - kb), r = 2 * (1 - kr);
  return (Matrix){ {
      { 1, -b * kb / kg, -r * kr / kg },
      { 1, b, 0 },
      { 1, 0, r },
  } };
}

static Matrix
gbr_to (GstVideoColorMatrix matrix)
{
  double kr, kb;

  if (!gst_video_color_matrix_get_Kr_Kb (matrix, &kr, &kb))
    return identity;

  const double kg = 1 - kr - kb, b = 2 * (1 - kb), r = 2 * (1 - kr);
  return (Matrix){ {
      { kg, kb, kr },
      { -kg / b, 0.5, -kr / b },
      { -kg / r, -kb / r, 0.5 },
  } };
}

static GstVideoColorMatrix
video_matrix (const VdacPlan *plan)
{
  const GstVideoColorMatrix matrix = plan->video.colorimetry.matrix;

  if (GST_VIDEO_INFO_IS_RGB (&plan->video))
    return GST_VIDEO_COLOR_MATRIX_RGB;
  if (GST_VIDEO_INFO_IS_GRAY (&plan->video) ||
      matrix == GST_VIDEO_COLOR_MATRIX_UNKNOWN ||
      matrix == GST_VIDEO_COLOR_MATRIX_RGB)
    return vdac_raster_matrix (&plan->raster);
  return matrix;
}

static Matrix
colour_matrix (const VdacPlan *plan)
{
  const GstVideoColorMatrix from = video_matrix (plan);
  const GstVideoColorMatrix to = plan->mode.input == VDAC_INPUT_GBR_444
      ? GST_VIDEO_COLOR_MATRIX_RGB
      : vdac_raster_matrix (&plan->raster);

  if (from == to)
    return identity;

  const Matrix first = gbr_from (from), second = gbr_to (to);
  Matrix product = { 0 };
  for (guint c = 0; c < N; c++) {
    for (guint i = 0; i < N; i++) {
      for (guint k = 0; k < N; k++)
        product.m[c][i] += second.m[c][k] * first.m[k][i];
    }
  }
  return product;
}

static void
map_levels (VdacCodeMap *self, const VdacPlan *plan)
{
  const GstVideoInfo *video = &plan->video;
  const gboolean limited =
      video->colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
  const guint n_samples = GST_VIDEO_INFO_IS_GRAY (video) ? 1 : N;
  const Matrix matrix = colour_matrix (plan);

  for (guint c = 0; c < N; c++) {
    const Scale to = chip_scale (plan, c);
    double offset = to.zero + 0.5;

    for (guint i = 0; i < n_samples; i++) {
      const Scale from = scale_of (vdac_depth_of_channel (plan->video.finfo, i),
          limited, i != VDAC_GY && !GST_VIDEO_INFO_IS_RGB (video));
      self->gains[c][i] =
          (float) (matrix.m[c][i] * to.span / from.span * TIE_BREAK);
      offset -= self->gains[c][i] * from.zero;
      self->mixes |= i != c && matrix.m[c][i] != 0;
    }
    self->offsets[c] = (float) offset;
  }
}

static void
map_raw (VdacCodeMap *self, const VdacPlan *plan)
{
  for (guint c = 0; c < N; c++) {
    if (GST_VIDEO_INFO_IS_GRAY (&plan->video) &&
        vdac_mode_is_chroma (&plan->mode, c))
      self->offsets[c] = vdac_code_black (plan, c);
    else
      self->gains[c][c] = ldexpf (1,
          (int) plan->chip->bits -
              (int) vdac_depth_of_channel (plan->video.finfo, c));
  }
}

/* Finds the steps that the map can do without, by trying every sample. */
static void
find_shortcuts (VdacCodeMap *self, const VdacPlan *plan)
{
  self->only_shifts = !self->mixes;
  self->clips = self->mixes;
  for (guint c = 0; !self->mixes && c < N; c++) {
    const guint n_values = 1u << vdac_depth_of_channel (plan->video.finfo, c);
    const float gain = self->gains[c][c], whole = roundf (gain);

    self->only_shifts &= whole == 1 || whole == 4;
    for (guint value = 0; value < n_values; value++) {
      const float code = floorf (value * gain + self->offsets[c]);

      self->only_shifts &= code == value * whole;
      self->clips |= code < 0 || code > self->max_code;
    }
  }
  self->only_shifts &= !self->clips;
}

void
vdac_code_map_init (VdacCodeMap *self, const VdacPlan *plan)
{
  *self = (VdacCodeMap){
    .max_code = vdac_chip_max_code (plan->chip),
    .holds_chroma = vdac_input_is_422 (plan->mode.input),
  };
  if (plan->mapping == VDAC_MAPPING_RAW)
    map_raw (self, plan);
  else
    map_levels (self, plan);
  find_shortcuts (self, plan);

  for (guint c = 0; c < N; c++) {
    self->sources[c] = vdac_plan_drive (plan, c, VDAC_LEVEL_DATA, 0);
    self->slopes[c] = vdac_plan_slope (plan, c, self->sources[c]);
  }
}

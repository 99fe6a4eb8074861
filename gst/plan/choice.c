/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/choice.h"

#include "common/error.h"
#include "raster/modeline.h"
#include "raster/picture.h"

#include <math.h>
#include <string.h>

static gboolean
standard_allows (int standard, guint index)
{
  const VdacRaster *raster = vdac_raster_get (index);

  switch (standard) {
    case VDAC_STANDARD_AUTO:
      return TRUE;
    case VDAC_STANDARD_SMPTE_253M:
      return g_str_equal (raster->nick, "480i");
    case VDAC_STANDARD_SMPTE_274M:
      return raster->family == VDAC_FAMILY_SMPTE_274M;
    case VDAC_STANDARD_SMPTE_296M:
      return raster->family == VDAC_FAMILY_SMPTE_296M;
    case VDAC_STANDARD_VESA:
      return raster->family == VDAC_FAMILY_VESA;
    default:
      return standard == VDAC_STANDARD_FIRST_RASTER + (int) index;
  }
}

GArray *
vdac_choice_list_all_rasters (const VdacSettings *settings, GError **error)
{
  g_autoptr (GArray) rasters = g_array_new (FALSE, FALSE, sizeof (VdacRaster));
  const char *modeline = settings->modeline;

  if (modeline && modeline[strspn (modeline, " \t\r\n")]) {
    VdacRaster raster;
    if (!vdac_modeline_parse (modeline, &raster, error))
      return NULL;
    g_array_append_val (rasters, raster);
  } else {
    for (guint i = 0; i < vdac_raster_count (); i++) {
      if (standard_allows (settings->standard, i))
        g_array_append_vals (rasters, vdac_raster_get (i), 1);
    }
  }
  return g_steal_pointer (&rasters);
}

gboolean
vdac_choice_check_clock (
    const VdacSettings *settings, const VdacRaster *raster, GError **error)
{
  const VdacChip *chip = vdac_settings_chip (settings);
  const gboolean doubled =
      settings->input_mode == VDAC_INPUT_MODE_FIRST + VDAC_INPUT_YPBPR_422_1X10;
  const double clock_hz = vdac_raster_clock_hz (raster) * (doubled ? 2 : 1);

  if (clock_hz <= chip->max_clock_hz)
    return TRUE;

  g_autoptr (GString) ways = g_string_new (NULL);
  if (doubled && clock_hz / 2 <= chip->max_clock_hz)
    g_string_append (ways, "input-mode=ypbpr-422-2x10, or ");
  const VdacChip *faster = vdac_chip_for_clock (clock_hz);
  if (faster)
    g_string_append_printf (ways, "variant=%s, or ", faster->nick);
  return vdac_fail (error, VDAC_ERROR_LIMIT,
      "%s%s%s needs a clock of %.6g MHz, above the %s's limit of %g MHz. Use "
      "%sa slower standard.",
      raster->family == VDAC_FAMILY_MODELINE ? "The " : "standard=",
      raster->nick, doubled ? " with input-mode=ypbpr-422-1x10" : "",
      clock_hz / 1e6, chip->name, chip->max_clock_hz / 1e6, ways->str);
}

GArray *
vdac_choice_list_rasters (const VdacSettings *settings, GError **error)
{
  g_autoptr (GArray) rasters = vdac_choice_list_all_rasters (settings, error);

  if (!rasters)
    return NULL;
  for (guint i = rasters->len; i-- > 0;) {
    const VdacRaster *raster = &g_array_index (rasters, VdacRaster, i);
    if (!vdac_choice_check_clock (
            settings, raster, rasters->len == 1 ? error : NULL))
      g_array_remove_index (rasters, i);
  }
  return rasters->len ? g_steal_pointer (&rasters) : NULL;
}

int
vdac_choice_round_rate (const VdacRaster *raster)
{
  if (raster->family != VDAC_FAMILY_VESA &&
      raster->family != VDAC_FAMILY_MODELINE)
    return 0;
  return (int) lround (vdac_raster_frame_rate_hz (raster));
}

static gboolean
has_rate (const VdacRaster *raster, const GstVideoInfo *info, gint64 multiple)
{
  const gint64 fps_n = info->fps_n, fps_d = info->fps_d;
  int n, d;

  vdac_raster_frame_rate (raster, &n, &d);
  return fps_n * d == n * multiple * fps_d ||
      fps_n == vdac_choice_round_rate (raster) * multiple * fps_d;
}

VdacFeed
vdac_choice_feed (const VdacRaster *raster, const GstVideoInfo *info)
{
  if (!vdac_raster_takes_size (raster, info->width, info->height))
    return VDAC_FEED_NONE;

  const gboolean same_rate = info->fps_n == 0 || has_rate (raster, info, 1);
  if (GST_VIDEO_INFO_IS_INTERLACED (info)) {
    if (!same_rate || !vdac_raster_has_fields (raster))
      return VDAC_FEED_NONE;
    return raster->scan == VDAC_SCAN_INTERLACED
        ? VDAC_FEED_NATIVE
        : VDAC_FEED_INTERLACED_AS_SEGMENTED;
  }
  if (same_rate)
    return vdac_raster_has_fields (raster) ? VDAC_FEED_SEGMENTED
                                           : VDAC_FEED_NATIVE;
  if (raster->scan == VDAC_SCAN_INTERLACED && has_rate (raster, info, 2))
    return VDAC_FEED_FIELD_PER_FRAME;
  return VDAC_FEED_NONE;
}

const VdacRaster *
vdac_choice_match (const GArray *rasters, const GstVideoInfo *info)
{
  const VdacRaster *best = NULL;
  VdacFeed best_feed = VDAC_FEED_NONE;

  for (guint i = 0; i < rasters->len; i++) {
    const VdacRaster *raster = &g_array_index (rasters, VdacRaster, i);
    const VdacFeed feed = vdac_choice_feed (raster, info);
    if (feed > best_feed) {
      best = raster;
      best_feed = feed;
    }
  }
  return best;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/plan.h"

#include "common/error.h"
#include "raster/picture.h"
#include "raster/pulses.h"
#include "plan/nicks.h"

static gboolean
lacks (GError **error, const VdacChip *chip, const char *setting,
    const char *limit, const char *way_out)
{
  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "%s is not possible on the %s, which %s. Use %s, or variant=%s.", setting,
      chip->name, limit, way_out, vdac_chip_default ()->nick);
}

static gboolean
check_chip (const VdacSettings *s, const VdacChip *chip, GError **error)
{
  const int input = s->input_mode - VDAC_INPUT_MODE_FIRST;

  if (s->sync_type == VDAC_SYNC_TYPE_TRI_LEVEL && !chip->has_sync_generator)
    return lacks (error, chip, "sync-type=tri-level", "has bi-level sync only",
        "sync-type=bi-level");
  if (s->sync_on == VDAC_SYNC_ON_ALL && !chip->has_sync_generator)
    return lacks (
        error, chip, "sync-on=all", "adds sync to green only", "sync-on=green");
  if (input >= 0 && vdac_input_is_422 (input) && !chip->has_mode_pins) {
    g_autofree char *setting = g_strconcat ("input-mode=",
        vdac_enum_nick (vdac_input_mode_get_type (), s->input_mode), NULL);
    return lacks (
        error, chip, setting, "has no 4:2:2 port", "input-mode=ypbpr-444");
  }
  if (s->range == VDAC_RANGE_REDUCED && !chip->has_reduced_range)
    return lacks (error, chip, "range=reduced", "has the full code range only",
        "range=full");
  if (s->dac_mode == VDAC_DAC_MODE_GENERIC && !chip->has_generic_mode)
    return lacks (error, chip, "dac-mode=generic", "has no generic mode",
        "dac-mode=video with sync-on=none");
  return vdac_circuit_check (&s->circuit, chip, error);
}

static gboolean
check_generic_mode (const VdacSettings *s, GError **error)
{
  if (s->range == VDAC_RANGE_REDUCED)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "range=reduced is not possible with dac-mode=generic, which has the "
        "full code range only. Use range=full, or dac-mode=video.");
  if (s->sync_on != VDAC_SYNC_ON_AUTO && s->sync_on != VDAC_SYNC_ON_NONE)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "sync-on=%s is not possible with dac-mode=generic, which inserts no "
        "sync. Use sync-on=none, or dac-mode=video.",
        vdac_enum_nick (vdac_sync_on_get_type (), s->sync_on));
  if (s->sync_type != VDAC_SYNC_TYPE_AUTO && s->sync_on != VDAC_SYNC_ON_NONE)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "sync-type=%s is not possible with dac-mode=generic, which inserts no "
        "sync. Use sync-type=auto, or dac-mode=video.",
        vdac_enum_nick (vdac_sync_type_get_type (), s->sync_type));
  return TRUE;
}

gboolean
vdac_plan_check_settings (const VdacSettings *settings, GError **error)
{
  if (!check_chip (settings, vdac_settings_chip (settings), error))
    return FALSE;
  if (settings->mapping == VDAC_MAPPING_RAW && settings->setup_ire > 0)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "setup=%g is made with codes, which code-mapping=raw leaves as they "
        "are. Use setup=0, or code-mapping=levels.",
        settings->setup_ire);
  return settings->dac_mode != VDAC_DAC_MODE_GENERIC ||
      check_generic_mode (settings, error);
}

static gboolean
explain_misfit (
    const GArray *rasters, const GstVideoInfo *video, GError **error)
{
  g_autoptr (GString) offer = g_string_new (NULL);

  for (guint i = 0; i < rasters->len; i++) {
    const VdacRaster *raster = &g_array_index (rasters, VdacRaster, i);
    int n, d;

    if (rasters->len > 1 &&
        !vdac_raster_takes_size (raster, video->width, video->height))
      continue;
    vdac_raster_frame_rate (raster, &n, &d);
    g_string_append_printf (offer, "%s%s is %ux%u %s at %d/%d",
        offer->len ? ", " : " (", raster->nick, raster->width, raster->height,
        vdac_raster_has_fields (raster) ? "in two fields" : "progressive", n,
        d);
  }
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "Video of %dx%d, %s, at %d/%d frames a second fits no raster that the "
      "standard allows%s%s. Use videodacsink, which fits any video, or put "
      "deinterlace, videoscale and videorate before videodac.",
      video->width, video->height,
      GST_VIDEO_INFO_IS_INTERLACED (video) ? "interlaced" : "progressive",
      video->fps_n, video->fps_d, offer->str, offer->len ? ")" : "");
}

/* Fails if the chip can clock none of @rasters, so that no video would do. */
static gboolean
check_any_clock (
    const VdacSettings *settings, const GArray *rasters, GError **error)
{
  for (guint i = rasters->len; i-- > 0;) {
    if (vdac_choice_check_clock (settings,
            &g_array_index (rasters, VdacRaster, i), i ? NULL : error))
      return TRUE;
  }
  return FALSE;
}

static VdacInput
settle_input (const VdacPlan *plan, const VdacSettings *settings)
{
  const GstVideoFormatInfo *format = plan->video.finfo;
  const gboolean gbr_standard = plan->raster.family == VDAC_FAMILY_VESA ||
      (settings->standard == VDAC_STANDARD_SMPTE_253M &&
          plan->raster.family != VDAC_FAMILY_MODELINE);

  if (settings->input_mode != VDAC_INPUT_MODE_AUTO)
    return settings->input_mode - VDAC_INPUT_MODE_FIRST;
  if (GST_VIDEO_FORMAT_INFO_IS_RGB (format) || gbr_standard)
    return VDAC_INPUT_GBR_444;
  return format->w_sub[GST_VIDEO_COMP_U] > 0 && plan->chip->has_mode_pins
      ? VDAC_INPUT_YPBPR_422_2X10
      : VDAC_INPUT_YPBPR_444;
}

static gboolean
settle_range (const VdacPlan *plan, const VdacSettings *settings)
{
  if (settings->range != VDAC_RANGE_AUTO)
    return settings->range == VDAC_RANGE_REDUCED;
  return plan->chip->has_reduced_range && !plan->mode.generic &&
      plan->video.colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
}

/* What sync-on=auto is before the chip's own outputs are considered. */
static VdacSyncOn
usual_sync_on (const VdacChip *chip, gboolean for_computer)
{
  return chip->is_ladder || (chip->prefers_separate_sync && for_computer)
      ? VDAC_SYNC_ON_SEPARATE
      : VDAC_SYNC_ON_AUTO;
}

static gboolean
is_for_computer (const VdacRaster *raster)
{
  return raster->family == VDAC_FAMILY_VESA ||
      raster->family == VDAC_FAMILY_MODELINE;
}

static VdacSyncOn
sync_on_for (const VdacSettings *settings, const VdacRaster *raster)
{
  return settings->sync_on != VDAC_SYNC_ON_AUTO
      ? settings->sync_on
      : usual_sync_on (vdac_settings_chip (settings), is_for_computer (raster));
}

static void
settle_sync (VdacPlan *plan, const VdacSettings *settings)
{
  const VdacChip *chip = plan->chip;
  VdacMode *mode = &plan->mode;

  plan->tri_level = settings->sync_type == VDAC_SYNC_TYPE_AUTO
      ? plan->raster.tri_level && chip->has_sync_generator
      : settings->sync_type == VDAC_SYNC_TYPE_TRI_LEVEL;

  plan->sync_on = mode->generic ? VDAC_SYNC_ON_NONE : settings->sync_on;
  if (plan->sync_on == VDAC_SYNC_ON_AUTO)
    plan->sync_on = plan->tri_level ? VDAC_SYNC_ON_ALL : VDAC_SYNC_ON_GREEN;
  mode->sync_on_all = plan->sync_on == VDAC_SYNC_ON_ALL;

  if (plan->sync_on == VDAC_SYNC_ON_NONE) {
    plan->tri_level = FALSE;
    mode->sync_tied_low = !chip->has_sync_generator;
    /* INS3_INT is free now. It follows M2_INT, so that M2 can be tied, unless
     * that would blank Pb and Pr at code 0. */
    mode->sync_on_all = chip->blanks_unsynced_chroma_at_zero
        ? mode->input != VDAC_INPUT_GBR_444
        : chip->has_mode_pins && (mode->input & 1);
  }
}

static void
add_warnings (
    const VdacPlan *plan, const VdacSettings *settings, GPtrArray *warnings)
{
  const VdacChip *chip = plan->chip;
  char *const texts[] = {
    vdac_circuit_overload_warning (&plan->circuit, chip, &plan->mode),
    vdac_mode_warning (chip, &plan->mode),
    vdac_analog_warning (chip, &plan->analog),
  };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++) {
    if (texts[i])
      g_ptr_array_add (warnings, texts[i]);
  }
  if (settings->sync_type == VDAC_SYNC_TYPE_AUTO && plan->raster.tri_level &&
      !plan->tri_level && plan->sync_on != VDAC_SYNC_ON_NONE)
    g_ptr_array_add (warnings,
        g_strdup_printf ("The %s has no tri-level sync, so %s gets bi-level "
                         "sync. Set sync-type=bi-level to accept that, or use "
                         "variant=%s.",
            chip->name, plan->raster.nick, vdac_chip_default ()->nick));
  if (plan->mapping == VDAC_MAPPING_RAW &&
      settings->input_mode == VDAC_INPUT_MODE_AUTO &&
      plan->mode.input == VDAC_INPUT_GBR_444 &&
      !GST_VIDEO_INFO_IS_RGB (&plan->video))
    g_ptr_array_add (warnings,
        g_strdup ("This standard is GBR, and code-mapping=raw puts the video's "
                  "Y, Cb and Cr on G, B and R unconverted. Use RGB video, or "
                  "set input-mode."));
}

gboolean
vdac_plan_make (VdacPlan *plan, const VdacSettings *settings,
    const GArray *rasters, const GstVideoInfo *video, GPtrArray *warnings,
    GError **error)
{
  const VdacRaster *raster = vdac_choice_match (rasters, video);

  if (!vdac_plan_check_settings (settings, error))
    return FALSE;
  if (!raster)
    return check_any_clock (settings, rasters, error) &&
        explain_misfit (rasters, video, error);
  if (!vdac_choice_check_clock (settings, raster, error))
    return FALSE;

  *plan = (VdacPlan){
    .chip = vdac_settings_chip (settings),
    .raster = *raster,
    .video = *video,
    .feed = vdac_choice_feed (raster, video),
    .mode.generic = settings->dac_mode == VDAC_DAC_MODE_GENERIC,
    .mapping = settings->mapping,
    .setup_ire = settings->setup_ire,
    .circuit = settings->circuit,
    .analog = settings->analog,
  };
  plan->mode.input = settle_input (plan, settings);
  plan->mode.reduced = settle_range (plan, settings);
  settle_sync (plan, settings);

  if (plan->tri_level && vdac_raster_tri_level_width (raster) == 0)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "sync-type=tri-level needs a front porch for the pulse's low half, and "
        "the modeline has none. Add one, or use sync-type=bi-level.");
  add_warnings (plan, settings, warnings);
  return TRUE;
}

guint
vdac_plan_channels_on (const VdacSettings *settings, const VdacRaster *raster)
{
  return vdac_sync_on_channels (sync_on_for (settings, raster));
}

guint
vdac_plan_channels (const VdacPlan *plan)
{
  return vdac_sync_on_channels (plan->sync_on);
}

gboolean
vdac_plan_device (VdacDeviceSettings *device, const VdacSettings *settings,
    const char *standard, GError **error)
{
  const VdacRaster *raster = vdac_raster_find (standard);

  device->circuit = settings->circuit;
  device->analog = settings->analog;
  device->n_threads = settings->n_threads;
  device->is_generic = settings->dac_mode == VDAC_DAC_MODE_GENERIC;
  if (settings->sync_on != VDAC_SYNC_ON_AUTO)
    device->sync_on = settings->sync_on;
  else if (device->sync_on == VDAC_SYNC_ON_AUTO)
    device->sync_on = usual_sync_on (device->chip,
        raster ? is_for_computer (raster) : !g_strcmp0 (standard, "modeline"));
  return TRUE;
}

double
vdac_plan_clock_hz (const VdacPlan *plan)
{
  return vdac_raster_clock_hz (&plan->raster) *
      vdac_input_clocks_per_pixel (plan->mode.input);
}

gboolean
vdac_plan_pairs_buffers (const VdacPlan *plan)
{
  return plan->feed == VDAC_FEED_FIELD_PER_FRAME ||
      plan->video.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
}

VdacDrive
vdac_plan_drive (
    const VdacPlan *plan, VdacChannel channel, VdacLevel level, guint code)
{
  return vdac_chip_drive (plan->chip, &plan->mode, channel, level, code);
}

VdacSlope
vdac_plan_slope (const VdacPlan *plan, VdacChannel channel, VdacDrive drive)
{
  return vdac_circuit_slope (&plan->circuit, plan->chip, drive,
      vdac_plan_drive (plan, channel, VDAC_LEVEL_BLANK, 0));
}

float
vdac_plan_output (
    const VdacPlan *plan, VdacChannel channel, VdacLevel level, guint code)
{
  return vdac_circuit_output (&plan->circuit, plan->chip,
      vdac_plan_drive (plan, channel, level, code),
      vdac_plan_drive (plan, channel, VDAC_LEVEL_BLANK, 0));
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/plan.h"

#include "chip/limits.h"
#include "chip/pins.h"
#include "common/error.h"
#include "plan/board.h"
#include "raster/picture.h"
#include "raster/pulses.h"

gboolean
vdac_plan_check_settings (const VdacSettings *settings, GError **error)
{
  const VdacChip *chip = vdac_settings_chip (settings);
  VdacCircuit circuit;

  return vdac_board_settle (settings, &chip, &circuit, error);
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
  const gboolean gbr_standard = plan->chip->is_ladder ||
      vdac_sync_on_wires (plan->sync_on) > 0 ||
      plan->raster.family == VDAC_FAMILY_VESA ||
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

  if (plan->sync_on == VDAC_SYNC_ON_AUTO && mode->generic)
    plan->sync_on = VDAC_SYNC_ON_NONE;
  if (plan->sync_on == VDAC_SYNC_ON_AUTO)
    plan->sync_on = plan->tri_level ? VDAC_SYNC_ON_ALL : VDAC_SYNC_ON_GREEN;
  mode->sync_on_all = plan->sync_on == VDAC_SYNC_ON_ALL;

  if (!vdac_sync_on_is_video (plan->sync_on)) {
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
    vdac_circuit_warning (&plan->circuit, chip, &plan->mode),
    vdac_mode_warning (chip, &plan->mode),
  };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++) {
    if (texts[i])
      g_ptr_array_add (warnings, texts[i]);
  }
  vdac_analog_add_warnings (chip, &plan->circuit, &plan->analog, warnings);
  if (settings->sync_type == VDAC_SYNC_TYPE_AUTO && plan->raster.tri_level &&
      !plan->tri_level && vdac_sync_on_is_video (plan->sync_on))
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
        g_strdup ("This standard or board is GBR, and code-mapping=raw puts "
                  "the video's Y, Cb and Cr on G, B and R unconverted. Use RGB "
                  "video, or "
                  "set input-mode."));
}

gboolean
vdac_plan_make (VdacPlan *plan, const VdacSettings *settings,
    const GArray *rasters, const GstVideoInfo *video, GPtrArray *warnings,
    GError **error)
{
  const VdacRaster *raster = vdac_choice_match (rasters, video);
  const VdacChip *chip = vdac_settings_chip (settings);
  VdacCircuit circuit;

  if (!vdac_board_settle (settings, &chip, &circuit, error))
    return FALSE;
  if (!raster)
    return check_any_clock (settings, rasters, error) &&
        explain_misfit (rasters, video, error);
  if (!vdac_choice_check_clock (settings, raster, error))
    return FALSE;

  *plan = (VdacPlan){
    .chip = chip,
    .raster = *raster,
    .video = *video,
    .feed = vdac_choice_feed (raster, video),
    .mode.generic = settings->dac_mode == VDAC_DAC_MODE_GENERIC,
    .sync_on = sync_on_for (settings, raster),
    .mapping = settings->mapping,
    .setup_ire = settings->setup_ire,
    .circuit = circuit,
    .analog = settings->analog,
    .kernels = vdac_kernels_choose (settings->kernels),
  };
  plan->mode.input = settle_input (plan, settings);
  plan->mode.reduced = settle_range (plan, settings);
  settle_sync (plan, settings);
  plan->analog.n_wires = vdac_sync_on_wires (plan->sync_on);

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
  const VdacSyncOn hint = device->sync_on;

  if (device->bus_bits > VDAC_PINS_BUS_BITS)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "The input's caps have bits=%d, but a bus has from 1 to %d. Correct "
        "that, or leave it out for the chip's own width.",
        (int) device->bus_bits, VDAC_PINS_BUS_BITS);
  if (!vdac_board_settle (settings, &device->chip, &device->circuit, error))
    return FALSE;
  device->sync_on = settings->sync_on;
  if (device->sync_on == VDAC_SYNC_ON_AUTO && vdac_sync_on_wires (hint) > 0)
    device->sync_on = hint;
  /* Any other hint only keeps the wires away: the pins decide. */
  if (device->sync_on == VDAC_SYNC_ON_AUTO && !device->plain_channels &&
      hint != VDAC_SYNC_ON_NONE)
    device->sync_on = usual_sync_on (device->chip,
        hint == VDAC_SYNC_ON_AUTO &&
            (raster ? is_for_computer (raster)
                    : !g_strcmp0 (standard, "modeline")));
  device->is_generic = settings->dac_mode == VDAC_DAC_MODE_GENERIC;
  device->analog = settings->analog;
  device->n_threads = settings->n_threads;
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
  return vdac_chip_drive (plan->chip, &plan->mode, channel, level,
      code & ~vdac_circuit_tied_bits (&plan->circuit, plan->chip));
}

void
vdac_plan_tie_bits (
    const VdacPlan *plan, VdacDrive *const drives[VDAC_N_CHANNELS], gsize n)
{
  const VdacDrive tied_low =
      vdac_circuit_tied_bits (&plan->circuit, plan->chip);

  for (VdacChannel c = 0; tied_low && c < VDAC_N_CHANNELS; c++) {
    for (gsize i = 0; i < n; i++)
      drives[c][i] &= ~tied_low;
  }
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

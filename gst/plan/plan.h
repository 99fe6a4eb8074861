/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The settings with every `auto` settled for one video, and checked against
 * what the chip can do. */

#include "analog/device.h"
#include "plan/choice.h"

typedef struct
{
  const VdacChip *chip;
  VdacRaster raster;
  GstVideoInfo video;
  VdacFeed feed;

  VdacMode mode;
  VdacSyncOn sync_on; /* never auto */
  gboolean tri_level;
  VdacMapping mapping;
  double setup_ire;
  VdacCircuit circuit;
  VdacAnalogSettings analog;
  VdacKernels kernels; /* never auto */
} VdacPlan;

/* Fails on settings that the chip cannot do with any video. */
gboolean vdac_plan_check_settings (
    const VdacSettings *settings, GError **error);

/* Plans @video on the closest of @rasters. Adds to @warnings, an array of
 * strings to be freed, what the user should know of the result. */
gboolean vdac_plan_make (VdacPlan *plan, const VdacSettings *settings,
    const GArray *rasters, const GstVideoInfo *video, GPtrArray *warnings,
    GError **error);

/* The waveform's channels, 3 to 5: for @raster, and for a whole plan. */
guint vdac_plan_channels_on (
    const VdacSettings *settings, const VdacRaster *raster);
guint vdac_plan_channels (const VdacPlan *plan);

/* Completes @device from @settings. The caller has filled in what the input
 * tells: chip, clock_hz, plain_channels, is_ypbpr, bus_bits and, if it is
 * hinted, sync_on. @standard is its hint of a raster, or NULL. */
gboolean vdac_plan_device (VdacDeviceSettings *device,
    const VdacSettings *settings, const char *standard, GError **error);

/* The frequency on the CLK pin. */
double vdac_plan_clock_hz (const VdacPlan *plan);

/* TRUE if each frame is made of two buffers, one for each field. */
gboolean vdac_plan_pairs_buffers (const VdacPlan *plan);

/* The drive of @channel at @level, and what the circuit makes of a drive. */
VdacDrive vdac_plan_drive (
    const VdacPlan *plan, VdacChannel channel, VdacLevel level, guint code);
VdacSlope vdac_plan_slope (
    const VdacPlan *plan, VdacChannel channel, VdacDrive drive);
float vdac_plan_output (
    const VdacPlan *plan, VdacChannel channel, VdacLevel level, guint code);

/* Clears the bits that the board ties low in @n drives of each channel. */
void vdac_plan_tie_bits (
    const VdacPlan *plan, VdacDrive *const drives[VDAC_N_CHANNELS], gsize n);

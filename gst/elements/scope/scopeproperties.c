/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/scope/scopeproperties.h"

#include "common/workers.h"
#include "plan/nicks.h"

#define LONGEST_US 1e6

#define MEMBER(member, fundamental) \
  .offset = G_STRUCT_OFFSET (VdacScopeSettings, member), .type = (fundamental)

static const GstVideoDacProperty properties[] = {
  { .name = "mode",
      .nick = "Mode",
      .blurb = "What is plotted against what",
      MEMBER (display.mode, G_TYPE_ENUM),
      .get_type = vdac_scope_mode_get_type },
  { .name = "layout",
      .nick = "Layout",
      .blurb = "How the channels of a waveform or spectrum share the screen",
      MEMBER (display.layout, G_TYPE_ENUM),
      .get_type = vdac_scope_layout_get_type },
  { .name = "channels",
      .nick = "Channels",
      .blurb = "The video channels that a waveform or spectrum shows",
      MEMBER (display.channels, G_TYPE_FLAGS),
      .get_type = vdac_scope_channels_get_type },
  { .name = "sweep",
      .nick = "Sweep",
      .blurb = "The stretch of time that a waveform shows",
      MEMBER (display.sweep, G_TYPE_ENUM),
      .get_type = vdac_scope_sweep_get_type },
  { .name = "delay",
      .nick = "Delay",
      .blurb = "Moves the sweep later, in microseconds; with a span, it is the "
               "time from 0H to the left edge",
      MEMBER (display.delay_us, G_TYPE_DOUBLE),
      .min = -LONGEST_US,
      .max = LONGEST_US },
  { .name = "span",
      .nick = "Span",
      .blurb = "The time from the left edge to the right, in microseconds, up "
               "to one frame (0 = the sweep's own)",
      MEMBER (display.span_us, G_TYPE_DOUBLE),
      .max = LONGEST_US },
  { .name = "line",
      .nick = "Line",
      .blurb = "The line to show, or to start a longer sweep at, by the "
               "standard's numbers (0 = all lines)",
      MEMBER (display.line, G_TYPE_UINT),
      .max = G_MAXUINT16 },
  { .name = "scale",
      .nick = "Scale",
      .blurb = "The unit of the waveform's graticule and of the readout",
      MEMBER (display.scale, G_TYPE_ENUM),
      .get_type = vdac_scope_scale_get_type },
  { .name = "gain",
      .nick = "Gain",
      .blurb = "Magnifies levels by this factor: a waveform about the offset, "
               "and colours and the picture about black",
      MEMBER (display.gain, G_TYPE_DOUBLE),
      .min = 0.1,
      .max = 1000 },
  { .name = "offset",
      .nick = "Offset",
      .blurb = "The level in the middle of the waveform, in millivolts from "
               "blanking (0 at a gain of 1 = fit the whole signal)",
      MEMBER (display.offset_mv, G_TYPE_DOUBLE),
      .min = -1e5,
      .max = 1e5 },
  { .name = "intensity",
      .nick = "Intensity",
      .blurb = "The brightness of the traces, from 0 (dim) to 1 (saturated)",
      MEMBER (intensity, G_TYPE_DOUBLE),
      .max = 1 },
  { .name = "persistence",
      .nick = "Persistence",
      .blurb = "The time in which a trace fades to 37 %, in seconds (0 = no "
               "afterglow, negative = it never fades)",
      MEMBER (persistence_s, G_TYPE_DOUBLE),
      .min = -1,
      .max = 60 },
  { .name = "colorspace",
      .nick = "Colour space",
      .blurb = "What the three channels carry",
      MEMBER (colorspace, G_TYPE_ENUM),
      .get_type = vdac_scope_colorspace_get_type },
  { .name = "restore",
      .nick = "DC restore",
      .blurb = "How often blanking is clamped to 0",
      MEMBER (restore, G_TYPE_ENUM),
      .get_type = vdac_scope_restore_get_type },
  { .name = "setup",
      .nick = "Setup",
      .blurb = "The level of black, in IRE above blanking (7.5 for NTSC)",
      MEMBER (setup_ire, G_TYPE_DOUBLE),
      .max = 20 },
  { .name = "standard",
      .nick = "Standard",
      .blurb = "The raster or family that the overview judges against; auto is "
               "the nearest of all",
      MEMBER (standard, G_TYPE_ENUM),
      .get_type = vdac_standard_get_type,
      .is_static = TRUE },
  { .name = "modeline",
      .nick = "Modeline",
      .blurb = "One more raster to recognise, as an X11 modeline",
      MEMBER (modeline, G_TYPE_STRING),
      .is_static = TRUE },
  { .name = "n-threads",
      .nick = "Threads",
      .blurb = "Threads to draw with (0 = automatic); the picture never "
               "depends on it",
      MEMBER (n_threads, G_TYPE_UINT),
      .max = VDAC_MAX_THREADS },
};

const GstVideoDacPropertyTable gst_video_dac_scope_properties = {
  .rows = properties,
  .n_rows = G_N_ELEMENTS (properties),
  .defaults = &vdac_scope_defaults,
  .size = sizeof vdac_scope_defaults,
};

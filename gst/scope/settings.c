/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/settings.h"

#include "common/enum.h"

const VdacScopeSettings vdac_scope_defaults = {
  .display = { .channels = VDAC_SCOPE_CHANNELS_ALL, .gain = 1 },
  .intensity = 0.5,
};

gboolean
vdac_scope_display_equal (const VdacScopeDisplay *a, const VdacScopeDisplay *b)
{
  return a->mode == b->mode && a->layout == b->layout &&
      a->channels == b->channels && a->sweep == b->sweep &&
      a->scale == b->scale && a->line == b->line &&
      a->delay_us == b->delay_us && a->span_us == b->span_us &&
      a->gain == b->gain && a->offset_mv == b->offset_mv;
}

VDAC_DEFINE_ENUM (vdac_scope_mode_get_type, "GstVideoDacScopeMode",
    { VDAC_SCOPE_MODE_WAVEFORM, "Level against time", "waveform" },
    { VDAC_SCOPE_MODE_VECTOR, "Pr against Pb, with colour bar targets",
        "vector" },
    { VDAC_SCOPE_MODE_LIGHTNING, "Y against Pb above, and against Pr below",
        "lightning" },
    { VDAC_SCOPE_MODE_DIAMOND, "G and B above, G and R below: the RGB gamut",
        "diamond" },
    { VDAC_SCOPE_MODE_SPECTRUM, "dB against MHz, up to half the sample rate",
        "spectrum" },
    { VDAC_SCOPE_MODE_PICTURE,
        "What a monitor shows, with blanking and sync around it", "picture" },
    { VDAC_SCOPE_MODE_OVERVIEW, "Picture, parade, vector and the verdict",
        "overview" })

VDAC_DEFINE_ENUM (vdac_scope_layout_get_type, "GstVideoDacScopeLayout",
    { VDAC_SCOPE_LAYOUT_STACK, "One channel above the other", "stack" },
    { VDAC_SCOPE_LAYOUT_PARADE, "Channels side by side", "parade" },
    { VDAC_SCOPE_LAYOUT_OVERLAY, "All channels on one graticule", "overlay" })

VDAC_DEFINE_ENUM (vdac_scope_sweep_get_type, "GstVideoDacScopeSweep",
    { VDAC_SCOPE_SWEEP_LINE, "One line, from the front porch before its sync",
        "line" },
    { VDAC_SCOPE_SWEEP_TWO_LINES, "Two lines", "two-lines" },
    { VDAC_SCOPE_SWEEP_FIELD, "One field", "field" },
    { VDAC_SCOPE_SWEEP_FRAME, "One frame", "frame" },
    { VDAC_SCOPE_SWEEP_H_SYNC, "The line sync pulse and its porches",
        "h-sync" },
    { VDAC_SCOPE_SWEEP_V_SYNC, "The broad and equalising pulses", "v-sync" })

VDAC_DEFINE_ENUM (vdac_scope_scale_get_type, "GstVideoDacScopeScale",
    { VDAC_SCOPE_SCALE_MV, "Millivolts across the load", "mv" },
    { VDAC_SCOPE_SCALE_IRE, "IRE units: blanking is 0 and white is 100",
        "ire" },
    { VDAC_SCOPE_SCALE_MA, "Milliamps through the load", "ma" })

VDAC_DEFINE_ENUM (vdac_scope_colorspace_get_type, "GstVideoDacScopeColorspace",
    { VDAC_COLORSPACE_AUTO, "As the caps say, else judged from the signal",
        "auto" },
    { VDAC_COLORSPACE_GBR, "Green, blue and red", "gbr" },
    { VDAC_COLORSPACE_YPBPR, "Luma and two colour differences", "ypbpr" })

VDAC_DEFINE_ENUM (vdac_scope_restore_get_type, "GstVideoDacScopeRestore",
    { VDAC_SCOPE_RESTORE_SLOW, "Once a frame, so that hum and tilt show",
        "slow" },
    { VDAC_SCOPE_RESTORE_FAST, "On every back porch, as a monitor clamps",
        "fast" },
    { VDAC_SCOPE_RESTORE_OFF, "Never: levels count from 0 V", "off" })

GType
vdac_scope_channels_get_type (void)
{
  static const GFlagsValue values[] = {
    { VDAC_SCOPE_CHANNEL_GY, "The first channel: G or Y", "gy" },
    { VDAC_SCOPE_CHANNEL_BPB, "The second channel: B or Pb", "bpb" },
    { VDAC_SCOPE_CHANNEL_RPR, "The third channel: R or Pr", "rpr" },
    { 0 },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, g_flags_register_static ("GstVideoDacScopeChannels", values));
  return type;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/scope/scopeproperties.h"

#include "common/workers.h"

#include <gst/gst.h>

#define LONGEST_US 1e6

typedef struct
{
  const char *name, *nick, *blurb;
  gsize offset;             /* in VdacScopeSettings */
  GType type;               /* fundamental */
  GType (*get_type) (void); /* of an enum or flags */
  double min, max;          /* of a number */
} Property;

#define MEMBER(member, fundamental) \
  .offset = G_STRUCT_OFFSET (VdacScopeSettings, member), .type = (fundamental)

static const Property properties[] = {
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
      .blurb = "The channels that a waveform or spectrum shows",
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
      .blurb = "Magnifies the waveform vertically by this factor, with the "
               "offset's level in the middle",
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
  { .name = "n-threads",
      .nick = "Threads",
      .blurb = "Threads to draw with (0 = automatic); the picture never "
               "depends on it",
      MEMBER (n_threads, G_TYPE_UINT),
      .max = VDAC_MAX_THREADS },
};

static GParamSpec *
make_spec (const Property *p)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  gconstpointer initial = G_STRUCT_MEMBER_P (&vdac_scope_defaults, p->offset);
  const GType type = p->get_type ? p->get_type () : p->type;

  if (p->get_type)
    gst_type_mark_as_plugin_api (type, 0);
  switch (p->type) {
    case G_TYPE_ENUM:
      return g_param_spec_enum (
          p->name, p->nick, p->blurb, type, *(const int *) initial, flags);
    case G_TYPE_FLAGS:
      return g_param_spec_flags (
          p->name, p->nick, p->blurb, type, *(const guint *) initial, flags);
    case G_TYPE_UINT:
      return g_param_spec_uint (p->name, p->nick, p->blurb, (guint) p->min,
          (guint) p->max, *(const guint *) initial, flags);
    default:
      return g_param_spec_double (p->name, p->nick, p->blurb, p->min, p->max,
          *(const double *) initial, flags);
  }
}

void
gst_video_dac_scope_properties_install (GObjectClass *klass)
{
  for (guint i = 0; i < G_N_ELEMENTS (properties); i++)
    g_object_class_install_property (klass, i + 1, make_spec (&properties[i]));
}

gboolean
gst_video_dac_scope_properties_set (
    VdacScopeSettings *settings, guint id, const GValue *value)
{
  if (id < 1 || id > G_N_ELEMENTS (properties))
    return FALSE;

  gpointer member = G_STRUCT_MEMBER_P (settings, properties[id - 1].offset);
  if (G_VALUE_HOLDS_ENUM (value))
    *(int *) member = g_value_get_enum (value);
  else if (G_VALUE_HOLDS_FLAGS (value))
    *(guint *) member = g_value_get_flags (value);
  else if (G_VALUE_HOLDS_UINT (value))
    *(guint *) member = g_value_get_uint (value);
  else
    *(double *) member = g_value_get_double (value);
  return TRUE;
}

gboolean
gst_video_dac_scope_properties_get (
    const VdacScopeSettings *settings, guint id, GValue *value)
{
  if (id < 1 || id > G_N_ELEMENTS (properties))
    return FALSE;

  gconstpointer member =
      G_STRUCT_MEMBER_P (settings, properties[id - 1].offset);
  if (G_VALUE_HOLDS_ENUM (value))
    g_value_set_enum (value, *(const int *) member);
  else if (G_VALUE_HOLDS_FLAGS (value))
    g_value_set_flags (value, *(const guint *) member);
  else if (G_VALUE_HOLDS_UINT (value))
    g_value_set_uint (value, *(const guint *) member);
  else
    g_value_set_double (value, *(const double *) member);
  return TRUE;
}

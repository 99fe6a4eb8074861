/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/enum.h"
#include "elements/dac/daccaps.h"
#include "elements/dacproperties.h"
#include "elements/elements.h"
#include "elements/fitter/fitterprivate.h"
#include "elements/fitter/peercaps.h"
#include "elements/fitter/sinkcaps.h"
#include "plan/nicks.h"

GST_DEBUG_CATEGORY_STATIC (video_dac_fitter_debug);
#define GST_CAT_DEFAULT video_dac_fitter_debug

typedef GstVideoDacFilterClass GstVideoDacFitterClass;
G_DEFINE_TYPE_WITH_CODE (GstVideoDacFitter, gst_video_dac_fitter,
    GST_TYPE_VIDEO_DAC_FILTER,
    G_IMPLEMENT_INTERFACE (GST_TYPE_VIDEO_DIRECTION, NULL))

static VDAC_DEFINE_ENUM (scaling_get_type, "GstVideoDacScaling",
    { VDAC_SCALING_FIT, "As large as fits, with a linear filter", "fit" },
    { VDAC_SCALING_INTEGER, "Whole multiples, with no pixel blended",
        "integer" });

#define MEMBER(name) .offset = G_STRUCT_OFFSET (GstVideoDacFitterSettings, name)

static const GstVideoDacProperty rows[] = {
  { .name = "scaling",
      .nick = "Scaling",
      .blurb = "How a picture of another size than the raster's is scaled",
      MEMBER (fit.scaling),
      .type = G_TYPE_ENUM,
      .get_type = scaling_get_type },
  { .name = "video-direction",
      .nick = "Video direction",
      .blurb = "How to turn or mirror the picture, as on videoflip (auto = by "
               "the stream's tag)",
      MEMBER (fit.direction),
      .type = G_TYPE_ENUM,
      .get_type = gst_video_orientation_method_get_type },
  { .name = "ignore-alpha",
      .nick = "Ignore alpha",
      .blurb = "Take the picture as opaque, instead of putting it over black",
      MEMBER (fit.ignore_alpha),
      .type = G_TYPE_BOOLEAN },
  { .name = "enable-last-sample",
      .nick = "Enable last sample",
      .blurb = "Keep the last picture for the last-sample property",
      MEMBER (enable_last_sample),
      .type = G_TYPE_BOOLEAN },
};

static const GstVideoDacPropertyTable properties = {
  .rows = rows,
  .n_rows = G_N_ELEMENTS (rows),
  .defaults = &(const GstVideoDacFitterSettings){ .fit.screen_d = 1,
      .fit.ignore_alpha = TRUE,
      .enable_last_sample = TRUE },
  .size = sizeof (GstVideoDacFitterSettings),
};

enum
{
  PROP_SCREEN_ASPECT = G_N_ELEMENTS (rows) + 1,
  PROP_LAST_SAMPLE
};

static GstCaps *
get_peer_caps (GstVideoDacFitter *self)
{
  GST_OBJECT_LOCK (self);
  g_autoptr (GstPad) pad =
      self->waveform_pad ? gst_object_ref (self->waveform_pad) : NULL;
  GST_OBJECT_UNLOCK (self);
  return gst_video_dac_peer_caps_get (pad);
}

/* The rasters to choose from. Fills in @settings, with any standard that the
 * waveform pad's peer names. */
static GArray *
list_rasters (GstVideoDacFitter *self, VdacSettings *settings, GError **error)
{
  g_autoptr (GstCaps) downstream = get_peer_caps (self);

  GST_OBJECT_LOCK (self);
  vdac_settings_copy (&self->dac_settings, settings);
  GST_OBJECT_UNLOCK (self);
  if (settings->standard == VDAC_STANDARD_AUTO)
    settings->standard = gst_video_dac_peer_caps_standard (downstream);

  GArray *rasters =
      gst_video_dac_caps_list_rasters (settings, downstream, error);
  if (rasters)
    vdac_fit_drop_named_only (rasters);
  return rasters;
}

/* Any video links, so the order only matters once the stream can start. */
static GstCaps *
gst_video_dac_fitter_get_caps (GstVideoDacFilter *self, GstCaps *filter)
{
  g_auto (VdacSettings) settings = { 0 };
  g_autoptr (GArray) rasters = gst_pad_is_active (self->sinkpad)
      ? list_rasters (GST_VIDEO_DAC_FITTER (self), &settings, NULL)
      : NULL;

  return gst_video_dac_sink_caps (self->sinkpad, rasters, filter);
}

/* Sets only what differs, since videodac starts afresh on each. smpte-253m
 * names one raster already, and asks for GBR besides. */
static void
configure_dac (
    GstVideoDacFitter *self, VdacSettings *settings, const VdacRaster *raster)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (self->parent.srcpad);
  GObject *dac = G_OBJECT (GST_PAD_PARENT (peer));

  if (settings->standard != VDAC_STANDARD_SMPTE_253M &&
      raster->family != VDAC_FAMILY_MODELINE)
    settings->standard =
        vdac_enum_value (vdac_standard_get_type (), raster->nick);

  g_atomic_pointer_set (&self->configuring, g_thread_self ());
  for (guint i = 0; i < gst_video_dac_properties.n_rows; i++) {
    GParamSpec *spec = g_object_class_find_property (
        G_OBJECT_GET_CLASS (dac), gst_video_dac_properties.rows[i].name);
    g_auto (GValue) wanted = G_VALUE_INIT, current = G_VALUE_INIT;

    gst_video_dac_property_table_get (&gst_video_dac_properties, settings,
        i + 1, g_value_init (&wanted, spec->value_type));
    g_object_get_property (dac, spec->name, &current);
    if (g_param_values_cmp (spec, &wanted, &current) != 0)
      g_object_set_property (dac, spec->name, &wanted);
  }
  g_atomic_pointer_set (&self->configuring, NULL);
}

GstFlowReturn
gst_video_dac_fitter_negotiate (
    gpointer element, const VdacSample *sample, gboolean are_new, VdacFit *fit)
{
  GstVideoDacFitter *self = element;

  if (!g_atomic_int_compare_and_exchange (&self->is_stale, TRUE, FALSE) &&
      !are_new)
    return GST_FLOW_OK;

  g_autoptr (GError) error = NULL;
  g_auto (VdacSettings) dac;
  g_autoptr (GArray) rasters = list_rasters (self, &dac, &error);
  if (!rasters)
    return gst_video_dac_filter_fail (self, error);

  GstVideoDacFitterSettings own;
  gst_video_dac_filter_copy_settings (self, &own);
  own.fit.keeps_codes = dac.mapping == VDAC_MAPPING_RAW;
  if (own.fit.direction == GST_VIDEO_ORIENTATION_AUTO)
    own.fit.direction = sample->orientation;
  *fit = vdac_fit_choose (rasters, &sample->video, &own.fit);
  if (own.fit.scaling == VDAC_SCALING_INTEGER && !fit->repeats_pixels)
    gst_video_dac_filter_warn (self,
        "The picture is larger than the raster, so scaling=integer has no "
        "multiple for it and it is scaled down. Use a larger raster.");

  configure_dac (self, &dac, &fit->raster);
  gst_video_dac_filter_set_latency (
      self, vdac_fit_latency (fit, &sample->video));
  g_autoptr (GstCaps) caps = vdac_presenter_configure (
      &self->converter.presenter, sample, fit, dac.n_threads);
  GST_DEBUG_OBJECT (self, "%s from %" GST_PTR_FORMAT, fit->raster.nick, caps);
  gst_pad_push_event (self->parent.srcpad, gst_event_new_caps (caps));
  return GST_FLOW_OK;
}

static void
gst_video_dac_fitter_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (object);
  GstVideoDacFitterSettings *settings = self->parent.settings;

  GST_OBJECT_LOCK (self);
  if (!gst_video_dac_property_table_set (&properties, settings, id, value)) {
    settings->fit.screen_n = gst_value_get_fraction_numerator (value);
    settings->fit.screen_d = gst_value_get_fraction_denominator (value);
  }
  if (!settings->enable_last_sample) {
    g_clear_pointer (&self->latest, gst_sample_unref);
    g_clear_pointer (&self->preroll, gst_sample_unref);
  }
  GST_OBJECT_UNLOCK (self);
  g_atomic_int_set (&self->is_stale, TRUE);
}

static void
gst_video_dac_fitter_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (object);
  const GstVideoDacFitterSettings *settings = self->parent.settings;

  GST_OBJECT_LOCK (self);
  if (id == PROP_LAST_SAMPLE)
    g_value_set_boxed (value, self->preroll ? self->preroll : self->latest);
  else if (!gst_video_dac_property_table_get (&properties, settings, id, value))
    gst_value_set_fraction (
        value, settings->fit.screen_n, settings->fit.screen_d);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_dac_fitter_state_changed (
    GstElement *element, GstState old, GstState state, GstState pending)
{
  GST_OBJECT_LOCK (element);
  if (state == GST_STATE_PLAYING)
    g_clear_pointer (
        &GST_VIDEO_DAC_FITTER (element)->preroll, gst_sample_unref);
  GST_OBJECT_UNLOCK (element);
}

static void
gst_video_dac_fitter_finalize (GObject *object)
{
  gst_clear_object (&GST_VIDEO_DAC_FITTER (object)->waveform_pad);
  vdac_settings_clear (&GST_VIDEO_DAC_FITTER (object)->dac_settings);
  G_OBJECT_CLASS (gst_video_dac_fitter_parent_class)->finalize (object);
}

static void
gst_video_dac_fitter_class_init (GstVideoDacFitterClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      video_dac_fitter_debug, "videodacfitter", 0, "Video DAC sink's fitter");
  gst_video_dac_filter_class_set_properties (klass, &properties, 0);
  object_class->set_property = gst_video_dac_fitter_set_property;
  object_class->get_property = gst_video_dac_fitter_get_property;
  object_class->finalize = gst_video_dac_fitter_finalize;
  klass->parent.state_changed = gst_video_dac_fitter_state_changed;
  klass->get_caps = gst_video_dac_fitter_get_caps;
  gst_video_dac_fitter_pads_class_init (klass);

  g_object_class_install_property (object_class, PROP_SCREEN_ASPECT,
      gst_param_spec_fraction ("screen-aspect", "Screen aspect",
          "The shape of the screen at the far end, as a fraction such as 16/9 "
          "(0/1 = the raster's usual one)",
          0, 1, 100, 1, 0, 1,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_PLAYING));
  g_object_class_install_property (object_class, PROP_LAST_SAMPLE,
      g_param_spec_boxed ("last-sample", "Last sample",
          "The last picture that came in", GST_TYPE_SAMPLE,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  gst_video_dac_filter_class_set_caps (klass,
      gst_caps_from_string (VDAC_VIDEO_CAPS),
      gst_caps_from_string (VDAC_VIDEO_CAPS));
  gst_element_class_set_static_metadata (&klass->parent, "Video DAC fitter",
      "Filter/Converter/Video", "Fits video to a raster", GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_dac_fitter_init (GstVideoDacFitter *self)
{
  vdac_settings_copy (gst_video_dac_properties.defaults, &self->dac_settings);
  gst_video_dac_fitter_pads_init (self);
}

gboolean
gst_video_dac_fitter_set_settings (
    GstVideoDacFitter *self, const VdacSettings *settings)
{
  VdacSettings *old = &self->dac_settings;

  GST_OBJECT_LOCK (self);
  const gboolean changes_caps = settings->standard != old->standard ||
      settings->variant != old->variant ||
      settings->input_mode != old->input_mode ||
      g_strcmp0 (settings->modeline, old->modeline) != 0;
  vdac_settings_clear (old);
  vdac_settings_copy (settings, old);
  GST_OBJECT_UNLOCK (self);
  g_atomic_int_set (&self->is_stale, TRUE);
  return changes_caps;
}

void
gst_video_dac_fitter_set_waveform_pad (GstVideoDacFitter *self, GstPad *pad)
{
  if (pad)
    gst_video_dac_peer_caps_watch (pad);
  GST_OBJECT_LOCK (self);
  gst_object_replace ((GstObject **) &self->waveform_pad, GST_OBJECT (pad));
  GST_OBJECT_UNLOCK (self);
}

/* The raster is chosen here, and a rate that is refused is reported at the
 * waveform pad, where the reason is known. */
GstCaps *
gst_video_dac_fitter_get_dac_caps (GstVideoDacFitter *self)
{
  GstCaps *caps = get_peer_caps (self);

  for (guint i = 0; i < gst_caps_get_size (caps); i++)
    gst_structure_remove_fields (gst_caps_get_structure (caps, i), "standard",
        "rate", "exact-rate", NULL);
  return caps;
}

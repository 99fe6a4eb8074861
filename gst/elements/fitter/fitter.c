/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fitter/fitter.h"

#include "elements/dac/daccaps.h"
#include "elements/dacproperties.h"
#include "elements/elements.h"
#include "elements/latency.h"
#include "elements/fitter/feeder.h"
#include "elements/fitter/offer.h"
#include "plan/nicks.h"

/* The picture on show, the field before it and the one being made. */
#define BUFFERS_HELD 3

struct _GstVideoDacFitter
{
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  GstElement *dac;
  GstVideoDacWishes *wishes;
  GstVideoDacFeeder *feeder; /* the streaming thread's */

  /* Under the object lock. */
  VdacSettings settings;
  gboolean stale;
  GThread *configuring; /* the thread that is setting videodac's properties */
  GstClockTime latency;
  guint32 seek_seqnum;
};

G_DEFINE_TYPE (GstVideoDacFitter, gst_video_dac_fitter, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_VIDEO_DAC_VIDEO_CAPS));

static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src",
    GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_VIDEO_DAC_VIDEO_CAPS));

static void
copy_settings (GstVideoDacFitter *self, VdacSettings *settings)
{
  GST_OBJECT_LOCK (self);
  vdac_settings_copy (&self->settings, settings);
  GST_OBJECT_UNLOCK (self);
}

static gboolean
is_stale (gpointer data)
{
  GstVideoDacFitter *self = data;

  GST_OBJECT_LOCK (self);
  const gboolean stale = self->stale;
  self->stale = FALSE;
  GST_OBJECT_UNLOCK (self);
  return stale;
}

static void
set_configuring (GstVideoDacFitter *self, GThread *thread)
{
  GST_OBJECT_LOCK (self);
  self->configuring = thread;
  GST_OBJECT_UNLOCK (self);
}

static void
configure_dac (GstVideoDacFitter *self, const VdacSettings *settings)
{
  guint n_specs;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (self->dac), &n_specs);

  set_configuring (self, g_thread_self ());
  for (guint i = 0; i < n_specs; i++) {
    g_auto (GValue) wanted = G_VALUE_INIT, current = G_VALUE_INIT;

    g_value_init (&wanted, specs[i]->value_type);
    if (specs[i]->owner_type != G_OBJECT_TYPE (self->dac) ||
        !gst_video_dac_properties_get (settings, specs[i]->param_id, &wanted))
      continue;
    g_object_get_property (G_OBJECT (self->dac), specs[i]->name, &current);
    if (g_param_values_cmp (specs[i], &wanted, &current) != 0)
      g_object_set_property (G_OBJECT (self->dac), specs[i]->name, &wanted);
  }
  set_configuring (self, NULL);
}

/* smpte-253m names one raster already, and asks for GBR besides. */
static int
standard_for (const VdacRaster *raster, int standard, const GstCaps *downstream)
{
  if (standard == VDAC_STANDARD_AUTO)
    standard = gst_video_dac_wishes_family (downstream);
  if (standard == VDAC_STANDARD_SMPTE_253M ||
      raster->family == VDAC_FAMILY_MODELINE)
    return standard;
  return vdac_enum_value (vdac_standard_get_type (), raster->nick);
}

static gboolean
choose (gpointer data, const GstVideoInfo *video, VdacFit *fit, GError **error)
{
  GstVideoDacFitter *self = data;
  g_auto (VdacSettings) settings;

  copy_settings (self, &settings);
  g_autoptr (GstCaps) downstream = gst_video_dac_wishes_get (self->wishes);
  g_autoptr (GArray) rasters =
      gst_video_dac_caps_list_rasters (&settings, downstream, error);
  if (!rasters)
    return FALSE;

  *fit = vdac_fit_choose (rasters, video);
  settings.standard =
      standard_for (&fit->raster, settings.standard, downstream);
  configure_dac (self, &settings);
  gst_video_dac_latency_set (
      self, &self->latency, vdac_fit_latency (fit, video));
  return TRUE;
}

static const GstVideoDacFeederHooks hooks = {
  .is_stale = is_stale,
  .choose = choose,
};

static GstFlowReturn
gst_video_dac_fitter_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  return gst_video_dac_feeder_push (
      GST_VIDEO_DAC_FITTER (parent)->feeder, buffer);
}

static gboolean
gst_video_dac_fitter_sink_event (
    GstPad *pad, GstObject *parent, GstEvent *event)
{
  if (!GST_EVENT_IS_SERIALIZED (event))
    return gst_pad_event_default (pad, parent, event);
  return gst_video_dac_feeder_push_event (
      GST_VIDEO_DAC_FITTER (parent)->feeder, event);
}

/* Any video links, so the order only matters once the stream can start. */
static gboolean
answer_caps_query (GstVideoDacFitter *self, GstQuery *query)
{
  if (!gst_pad_is_active (self->sinkpad))
    return gst_pad_query_default (self->sinkpad, GST_OBJECT (self), query);

  g_auto (VdacSettings) settings;
  GstCaps *filter;

  copy_settings (self, &settings);
  gst_query_parse_caps (query, &filter);
  g_autoptr (GstCaps) downstream = gst_video_dac_wishes_get (self->wishes);
  g_autoptr (GstCaps) any = gst_pad_get_pad_template_caps (self->sinkpad);
  g_autoptr (GstCaps) caps =
      gst_video_dac_sink_offer (&settings, downstream, any, filter);
  gst_query_set_caps_result (query, caps);
  return TRUE;
}

static gboolean
answer_allocation_query (GstQuery *query)
{
  GstVideoInfo info;
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, NULL);
  if (!caps || !gst_video_info_from_caps (&info, caps) ||
      !vdac_fit_check_size (&info, NULL))
    return FALSE;
  gst_query_add_allocation_pool (query, NULL, info.size, BUFFERS_HELD, 0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
  return TRUE;
}

static gboolean
gst_video_dac_fitter_sink_query (
    GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (parent);

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_CAPS:
      return answer_caps_query (self, query);
    case GST_QUERY_ALLOCATION:
      return answer_allocation_query (query);
    case GST_QUERY_DRAIN:
      gst_video_dac_feeder_drain (self->feeder);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

/* A seek comes once from each sink after this element. */
static gboolean
forward_seek (GstVideoDacFitter *self, GstEvent *event)
{
  const guint32 seqnum = gst_event_get_seqnum (event);

  GST_OBJECT_LOCK (self);
  const gboolean done = seqnum == self->seek_seqnum;
  GST_OBJECT_UNLOCK (self);
  if (done) {
    gst_event_unref (event);
    return TRUE;
  }
  if (!gst_pad_push_event (self->sinkpad, event))
    return FALSE;

  GST_OBJECT_LOCK (self);
  self->seek_seqnum = seqnum;
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gboolean
gst_video_dac_fitter_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (parent);

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    return forward_seek (self, event);

  if (GST_EVENT_TYPE (event) == GST_EVENT_RECONFIGURE) {
    GST_OBJECT_LOCK (self);
    const gboolean echo = self->configuring == g_thread_self ();
    self->stale |= !echo;
    GST_OBJECT_UNLOCK (self);
    if (echo) {
      gst_event_unref (event);
      return TRUE;
    }
  }
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
gst_video_dac_fitter_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (parent);

  if (!gst_pad_query_default (pad, parent, query))
    return FALSE;
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    GstClockTime min;
    gboolean live;

    /* The queues after videodac grow to hold any latency. */
    gst_query_parse_latency (query, &live, &min, NULL);
    GST_OBJECT_LOCK (self);
    gst_query_set_latency (
        query, live, min + self->latency, GST_CLOCK_TIME_NONE);
    GST_OBJECT_UNLOCK (self);
  }
  return TRUE;
}

static GstStateChangeReturn
gst_video_dac_fitter_change_state (
    GstElement *element, GstStateChange transition)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (element);
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_video_dac_fitter_parent_class)
          ->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    gst_video_dac_feeder_free (self->feeder);
    self->feeder = gst_video_dac_feeder_new (self->srcpad, &hooks, self);
    GST_OBJECT_LOCK (self);
    self->seek_seqnum = GST_SEQNUM_INVALID;
    GST_OBJECT_UNLOCK (self);
  }
  return result;
}

static void
gst_video_dac_fitter_finalize (GObject *object)
{
  GstVideoDacFitter *self = GST_VIDEO_DAC_FITTER (object);

  gst_video_dac_feeder_free (self->feeder);
  vdac_settings_clear (&self->settings);
  G_OBJECT_CLASS (gst_video_dac_fitter_parent_class)->finalize (object);
}

static void
gst_video_dac_fitter_class_init (GstVideoDacFitterClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_video_dac_fitter_finalize;
  element_class->change_state = gst_video_dac_fitter_change_state;
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "Video DAC fitter",
      "Filter/Converter/Video", "Fits video to a raster", GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_dac_fitter_init (GstVideoDacFitter *self)
{
  gst_video_dac_properties_init (&self->settings);

  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_video_dac_fitter_chain);
  gst_pad_set_event_function (self->sinkpad, gst_video_dac_fitter_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_video_dac_fitter_sink_query);
  GST_PAD_SET_ACCEPT_INTERSECT (self->sinkpad);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->sinkpad);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_event_function (self->srcpad, gst_video_dac_fitter_src_event);
  gst_pad_set_query_function (self->srcpad, gst_video_dac_fitter_src_query);
  gst_pad_use_fixed_caps (self->srcpad);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);

  self->feeder = gst_video_dac_feeder_new (self->srcpad, &hooks, self);
}

GstVideoDacFitter *
gst_video_dac_fitter_new (GstElement *dac, GstVideoDacWishes *wishes)
{
  GstVideoDacFitter *self =
      g_object_new (GST_TYPE_VIDEO_DAC_FITTER, "name", "fit", NULL);

  self->dac = dac;
  self->wishes = wishes;
  return self;
}

gboolean
gst_video_dac_fitter_set_settings (
    GstVideoDacFitter *self, const VdacSettings *settings)
{
  GST_OBJECT_LOCK (self);
  const gboolean new_offer = settings->standard != self->settings.standard ||
      settings->variant != self->settings.variant ||
      settings->input_mode != self->settings.input_mode ||
      g_strcmp0 (settings->modeline, self->settings.modeline) != 0;
  vdac_settings_clear (&self->settings);
  vdac_settings_copy (settings, &self->settings);
  self->stale = TRUE;
  GST_OBJECT_UNLOCK (self);
  return new_offer;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/base/gstvideodacgenerator.h"

#include "elements/peerhints.h"
#include "elements/presets.h"

enum
{
  PROP_INFO = 1
};

G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstVideoDacGenerator, gst_video_dac_generator,
    GST_TYPE_VIDEO_DAC_FILTER,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_video_dac_preset_init))

GstClockTime
gst_video_dac_generator_next_time (gpointer element)
{
  const GstVideoDacGenerator *self = element;

  return self->origin +
      gst_util_uint64_scale (self->n_samples, self->parent.units_d * GST_SECOND,
          self->parent.units_n);
}

void
gst_video_dac_generator_set_time (gpointer element, GstClockTime time)
{
  GstVideoDacGenerator *self = element;

  if (!GST_CLOCK_TIME_IS_VALID (time))
    time = self->is_running ? gst_video_dac_generator_next_time (self)
                            : self->parent.segment.start;
  self->origin = time;
  self->n_samples = 0;
}

GstFlowReturn
gst_video_dac_generator_push (
    gpointer element, GstBuffer *buffer, guint64 n_samples)
{
  GstVideoDacGenerator *self = element;

  if (!self->is_running)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->is_running = TRUE;

  GST_BUFFER_PTS (buffer) = gst_video_dac_generator_next_time (self);
  GST_BUFFER_OFFSET (buffer) = self->offset;
  self->n_samples += n_samples;
  self->offset += n_samples;
  GST_BUFFER_DURATION (buffer) =
      gst_video_dac_generator_next_time (self) - GST_BUFFER_PTS (buffer);
  GST_BUFFER_OFFSET_END (buffer) = self->offset;
  return gst_pad_push (self->parent.srcpad, buffer);
}

void
gst_video_dac_generator_send_caps (
    gpointer element, const GstVideoDacWaveform *waveform)
{
  GstVideoDacGenerator *self = element;
  g_autoptr (GstCaps) caps = gst_video_dac_waveform_to_caps (waveform);
  g_autoptr (GstCaps) sent = gst_video_dac_waveform_caps_for_peer (
      self->parent.srcpad, self->first_caps, caps);

  if (waveform->rate_n != self->parent.units_n ||
      waveform->rate_d != self->parent.units_d) {
    gst_video_dac_generator_set_time (self, GST_CLOCK_TIME_NONE);
    gst_video_dac_filter_set_units (self, waveform->rate_n, waveform->rate_d);
  }
  if (!self->first_caps)
    self->first_caps = gst_caps_ref (caps);
  gst_video_dac_filter_send_caps (self, sent);
}

static void
replace_info (GstVideoDacGenerator *self, GstStructure *info)
{
  GST_OBJECT_LOCK (self);
  gst_structure_take (&self->info, info);
  GST_OBJECT_UNLOCK (self);
}

void
gst_video_dac_generator_announce (
    gpointer element, const GPtrArray *warnings, GstStructure *taken)
{
  GstVideoDacGenerator *self = element;
  g_autoptr (GstStructure) info = taken;

  for (guint i = 0; i < warnings->len; i++)
    gst_video_dac_filter_warn (self, warnings->pdata[i]);
  if (!info || (self->info && gst_structure_is_equal (info, self->info)))
    return;
  replace_info (self, gst_structure_copy (info));
  g_object_notify (element, "info");
  gst_element_post_message (
      element, gst_message_new_element (element, g_steal_pointer (&info)));
}

static void
gst_video_dac_generator_drain (GstVideoDacFilter *filter, GstEventType cause)
{
  if (cause == GST_EVENT_SEGMENT)
    GST_VIDEO_DAC_GENERATOR (filter)->is_running = FALSE;
}

static void
gst_video_dac_generator_flush (GstVideoDacFilter *filter)
{
  GST_VIDEO_DAC_GENERATOR (filter)->is_running = FALSE;
  GST_VIDEO_DAC_GENERATOR (filter)->offset = 0;
}

/* Not when stopping: `info` stays readable after the stream. */
static void
gst_video_dac_generator_start (GstVideoDacFilter *filter)
{
  replace_info (GST_VIDEO_DAC_GENERATOR (filter), NULL);
  gst_clear_caps (&GST_VIDEO_DAC_GENERATOR (filter)->first_caps);
}

static void
gst_video_dac_generator_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  g_value_set_boxed (value, GST_VIDEO_DAC_GENERATOR (object)->info);
  GST_OBJECT_UNLOCK (object);
}

/* New settings take effect with the next buffer. */
static void
gst_video_dac_generator_notify (GObject *object, GParamSpec *pspec)
{
  if (pspec->owner_type == G_OBJECT_TYPE (object))
    gst_pad_mark_reconfigure (GST_VIDEO_DAC_FILTER (object)->srcpad);
}

static void
gst_video_dac_generator_finalize (GObject *object)
{
  gst_video_dac_generator_start (GST_VIDEO_DAC_FILTER (object));
  G_OBJECT_CLASS (gst_video_dac_generator_parent_class)->finalize (object);
}

static void
gst_video_dac_generator_class_init (GstVideoDacGeneratorClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = gst_video_dac_generator_get_property;
  object_class->notify = gst_video_dac_generator_notify;
  object_class->finalize = gst_video_dac_generator_finalize;
  klass->start = gst_video_dac_generator_start;
  klass->drain = gst_video_dac_generator_drain;
  klass->flush = gst_video_dac_generator_flush;
  g_object_class_install_property (object_class, PROP_INFO,
      g_param_spec_boxed ("info", "Info",
          "The mode in use, with its timing, levels and power; also posted on "
          "the bus when it changes",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  gst_type_mark_as_plugin_api (GST_TYPE_VIDEO_DAC_GENERATOR, 0);
}

static void
gst_video_dac_generator_init (GstVideoDacGenerator *self)
{
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodacscope
 * @title: videodacscope
 *
 * An oscilloscope and waveform monitor. It takes an analog video signal of 1 to
 * 5 channels as audio samples, triggers on its sync, and draws it as a
 * waveform, vector, lightning, diamond or spectrum display, as a monitor's
 * picture, or as an overview with the receiver's verdict. Without sync it runs
 * free, and says so on the screen.
 *
 * The picture's size and rate come from downstream. Where that leaves them
 * open, there is one picture of 1280x720 for each frame of the signal, but for
 * those that QoS says would be too late.
 *
 * It posts no element messages. A setting that the signal cannot honour, such
 * as a line that it does not have, gives a warning and a picture that says why.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc num-buffers=1 ! videodac standard=720p60 ! \
 *     videodacscope layout=parade ! pngenc ! filesink location=parade.png
 * ]|
 */

#include "elements/base/gstvideodacmonitor.h"
#include "elements/elements.h"
#include "elements/report.h"
#include "elements/scope/scopeproperties.h"
#include "scope/pacer.h"
#include "scope/scope.h"

GST_DEBUG_CATEGORY_STATIC (video_dac_scope_debug);
#define GST_CAT_DEFAULT video_dac_scope_debug

#define DEFAULT_WIDTH 1280
#define DEFAULT_HEIGHT 720
/* Until a frame has come: the rate of the timebase that runs free. */
#define FIRST_GUESS_FPS 25
/* Faster than this, a picture would last less than a millisecond. */
#define MAX_FPS 1000

G_DECLARE_FINAL_TYPE (GstVideoDacScope, gst_video_dac_scope, GST,
    VIDEO_DAC_SCOPE, GstVideoDacMonitor)

struct _GstVideoDacScope
{
  GstVideoDacMonitor parent;

  /* The streaming thread's. */
  VdacScopeSource source;
  VdacTrigger *trigger; /* NULL until there are caps */
  VdacScope *scope;
  VdacPacer pacer;
  gboolean is_discont, lacks_memory;
  char *warning; /* the last that was posted */
};

G_DEFINE_TYPE (
    GstVideoDacScope, gst_video_dac_scope, GST_TYPE_VIDEO_DAC_MONITOR)
GST_ELEMENT_REGISTER_DEFINE (videodacscope, "videodacscope", GST_RANK_NONE,
    gst_video_dac_scope_get_type ());

/* The scope paints RGB, so that comes first. Encoders want the others. */
static GstCaps *
template_caps (void)
{
  GstCaps *caps = gst_caps_from_string (
      "video/x-raw, format = (string) { BGRx, BGRA, RGBx, RGBA }; "
      "video/x-raw, format = (string) { I420, NV12 }");

  gst_caps_set_simple (caps, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1,
      "interlace-mode", G_TYPE_STRING, "progressive", "width",
      GST_TYPE_INT_RANGE, VDAC_SCOPE_MIN_SIZE, VDAC_SCOPE_MAX_SIZE, "height",
      GST_TYPE_INT_RANGE, VDAC_SCOPE_MIN_SIZE, VDAC_SCOPE_MAX_SIZE, "framerate",
      GST_TYPE_FRACTION_RANGE, 0, 1, MAX_FPS, 1, NULL);
  return caps;
}

/* Where downstream gives one side only, the other follows the default's
 * shape. */
static GstCaps *
fixate (GstCaps *caps, VdacRate rate)
{
  caps = gst_caps_make_writable (gst_caps_truncate (caps));

  GstStructure *s = gst_caps_get_structure (caps, 0);
  int width, height = DEFAULT_HEIGHT;
  gst_structure_get_int (s, "height", &height);
  gst_structure_fixate_field_nearest_int (
      s, "width", height * DEFAULT_WIDTH / DEFAULT_HEIGHT);
  gst_structure_get_int (s, "width", &width);
  gst_structure_fixate_field_nearest_int (
      s, "height", width * DEFAULT_HEIGHT / DEFAULT_WIDTH);
  gst_structure_fixate_field_nearest_fraction (
      s, "framerate", rate.d ? rate.n : FIRST_GUESS_FPS, MAX (rate.d, 1));
  return gst_caps_fixate (caps);
}

static GstCaps *
gst_video_dac_scope_choose_caps (GstVideoDacMonitor *monitor, GError **error)
{
  GstPad *pad = monitor->parent.srcpad;
  g_autoptr (GstCaps) offer = gst_pad_get_pad_template_caps (pad);
  g_autoptr (GstCaps) taken = gst_pad_peer_query_caps (pad, offer);
  g_autoptr (GstCaps) caps =
      gst_caps_intersect_full (offer, taken, GST_CAPS_INTERSECT_FIRST);

  if (!gst_caps_is_empty (caps)) {
    caps = fixate (caps, GST_VIDEO_DAC_SCOPE (monitor)->pacer.frames);
    if (gst_pad_peer_query_accept_caps (pad, caps))
      return g_steal_pointer (&caps);
  }

  /* What cannot follow a change goes on with what it has. */
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);
  if (current && gst_pad_peer_query_accept_caps (pad, current))
    return g_steal_pointer (&current);
  g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      "Downstream takes none of the scope's pictures, which are 32-bit RGB, "
      "I420 or NV12 with square pixels, from %d to %d a side, and at most %d a "
      "second. Put videoconvert and videoscale after the scope.",
      VDAC_SCOPE_MIN_SIZE, VDAC_SCOPE_MAX_SIZE, MAX_FPS);
  return NULL;
}

static void
gst_video_dac_scope_draw (
    GstVideoDacMonitor *monitor, GstVideoFrame *picture, gpointer data)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (monitor);

  vdac_scope_paint (self->scope, picture);
  if (self->is_discont)
    GST_BUFFER_FLAG_SET (picture->buffer, GST_BUFFER_FLAG_DISCONT);
  self->is_discont = FALSE;
}

/* FALSE if memory has run out. */
static gboolean
expose (GstVideoDacScope *self, const VdacFrame *frame, gboolean is_locked)
{
  VdacScopeSettings settings;

  gst_video_dac_filter_copy_settings (self, &settings);
  g_clear_pointer (&settings.modeline, g_free);
  vdac_scope_configure (self->scope, &settings, &self->parent.video);
  if (!vdac_scope_expose (self->scope, &self->source, frame, is_locked))
    return FALSE;

  const char *notice = vdac_scope_notice (self->scope);
  if (g_strcmp0 (notice, self->warning) != 0) {
    g_free (self->warning);
    self->warning = g_strdup (notice);
    if (notice)
      gst_video_dac_post_warning (self, notice);
  }
  return TRUE;
}

static void
push_due_pictures (GstVideoDacScope *self, gboolean draining)
{
  GstClockTime pts, duration;

  while (self->parent.flow == GST_FLOW_OK &&
      vdac_pacer_next (&self->pacer, draining, &pts, &duration))
    gst_video_dac_monitor_push (self, pts, duration, NULL);
}

static void
on_frame (const VdacFrame *frame, gboolean is_locked, gpointer user_data)
{
  GstVideoDacScope *self = user_data;
  const GstVideoInfo *video = &self->parent.video;
  const GstClockTime start = gst_video_dac_monitor_frame_time (self, frame);

  GST_LOG_OBJECT (self, "%u lines at %" GST_TIME_FORMAT ", locked %d",
      frame->n_lines, GST_TIME_ARGS (start), is_locked);
  if (self->lacks_memory ||
      !gst_video_dac_monitor_negotiate (
          self, vdac_pacer_follow (&self->pacer, frame)))
    return;

  const VdacRate pictures = { video->fps_n, video->fps_d };
  gst_video_dac_filter_set_latency (
      self, vdac_pacer_latency (&self->pacer, pictures));

  const gboolean is_late = gst_video_dac_monitor_drops (
      self, start, vdac_pacer_frame_duration (&self->pacer));
  self->is_discont |= is_late;
  self->lacks_memory = !is_late && !expose (self, frame, is_locked);
  if (is_late || self->lacks_memory)
    vdac_pacer_restart (&self->pacer);
  else
    vdac_pacer_add (&self->pacer, pictures, start);
  push_due_pictures (self, FALSE);
}

static gboolean
gst_video_dac_scope_setup (GstVideoDacMonitor *monitor, GError **error)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (monitor);
  const GstVideoDacWaveform *waveform = &monitor->waveform;

  self->source = (VdacScopeSource){
    .rate_hz = (double) waveform->rate_n / (double) waveform->rate_d,
    .channels = waveform->channels,
    .unit = waveform->unit,
    .load_ohms = waveform->load_ohms,
    .lacks_scale = waveform->is_uncalibrated,
    .line_rate_hz = waveform->line_rate_hz,
    .clock_hz = waveform->clock_hz,
    .variant = waveform->variant,
    .standard = waveform->standard,
    .colorspace = waveform->colorspace,
  };

  VdacScopeSettings settings;
  gst_video_dac_filter_copy_settings (self, &settings);
  g_autofree char *modeline = settings.modeline;
  if (!vdac_scope_source_expect (&self->source, &settings, error))
    return FALSE;

  if (!self->scope)
    self->scope = vdac_scope_new ();
  g_clear_pointer (&self->trigger, vdac_trigger_free);
  self->trigger = vdac_trigger_new (&self->source, on_frame, self);
  return TRUE;
}

static gboolean
gst_video_dac_scope_process (
    GstVideoDacMonitor *monitor, gconstpointer samples, gsize n_samples)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (monitor);

  return vdac_trigger_push (self->trigger, samples, n_samples) &&
      !self->lacks_memory;
}

static gboolean
gst_video_dac_scope_finish (GstVideoDacMonitor *monitor, GstEventType cause)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (monitor);
  const gboolean drained = !self->trigger || vdac_trigger_drain (self->trigger);

  /* Where time runs on, so does the picture that is under way. */
  if (cause != GST_EVENT_CAPS && cause != GST_EVENT_UNKNOWN) {
    push_due_pictures (self, TRUE);
    vdac_pacer_restart (&self->pacer);
  }
  return drained && !self->lacks_memory;
}

static void
gst_video_dac_scope_reset (GstVideoDacMonitor *monitor)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (monitor);

  if (self->trigger) {
    vdac_trigger_reset (self->trigger);
    vdac_scope_reset (self->scope);
  }
  vdac_pacer_restart (&self->pacer);
  self->is_discont = TRUE;
  self->lacks_memory = FALSE;
}

static void
gst_video_dac_scope_stop (GstVideoDacFilter *filter)
{
  GstVideoDacScope *self = GST_VIDEO_DAC_SCOPE (filter);

  g_clear_pointer (&self->trigger, vdac_trigger_free);
  g_clear_pointer (&self->scope, vdac_scope_free);
  g_clear_pointer (&self->warning, g_free);
  self->pacer = (VdacPacer){ 0 };
  GST_VIDEO_DAC_FILTER_CLASS (gst_video_dac_scope_parent_class)->stop (filter);
}

static void
gst_video_dac_scope_class_init (GstVideoDacScopeClass *klass)
{
  GstVideoDacMonitorClass *monitor_class = &klass->parent_class;
  GstVideoDacFilterClass *filter_class = &monitor_class->parent;

  GST_DEBUG_CATEGORY_INIT (
      video_dac_scope_debug, "videodacscope", 0, "Waveform monitor");
  filter_class->initial_latency = GST_SECOND / FIRST_GUESS_FPS;
  filter_class->stop = gst_video_dac_scope_stop;
  monitor_class->drains_at_discont = TRUE;
  monitor_class->setup = gst_video_dac_scope_setup;
  monitor_class->process = gst_video_dac_scope_process;
  monitor_class->finish = gst_video_dac_scope_finish;
  monitor_class->reset = gst_video_dac_scope_reset;
  monitor_class->choose_caps = gst_video_dac_scope_choose_caps;
  monitor_class->draw = gst_video_dac_scope_draw;

  gst_video_dac_filter_class_set_properties (
      filter_class, &gst_video_dac_scope_properties, 0);
  gst_video_dac_filter_class_set_caps (
      filter_class, gst_video_dac_waveform_any_caps (), template_caps ());
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Waveform monitor", "Visualization/Analyzer/Video",
      "Draws an analog video signal as an oscilloscope and waveform monitor do",
      GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_dac_scope_init (GstVideoDacScope *self)
{
}

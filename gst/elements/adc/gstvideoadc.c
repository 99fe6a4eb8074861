/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videoadc
 * @title: videoadc
 *
 * The monitor at the far end of the cable. It locks to the sync of a waveform
 * of 1 to 5 channels, recognises the raster, measures and judges the signal,
 * and puts out the picture. It works from the samples alone, at any rate, scale
 * and polarity. Without sync it posts a warning and sends gap events.
 *
 * For each frame it posts an element message named `videoadc`:
 *
 * * `timestamp`, `running-time`, `duration` (#GstClockTime): of the picture.
 * * `partial`: lines, but no whole frame. What they cannot give is absent.
 * * `standard`: a raster's nick, `modeline` or `unknown`; `nearest-standard`.
 * * `lines` (int), `interlaced`; `line-rate`, `frame-rate`: Hz.
 * * `clocks-per-line`: where the caps give the clock.
 * * `sync-type`: `bi-level`, `tri-level` or `separate`.
 * * `hsync-polarity`, `vsync-polarity`: `positive` or `negative`, on wires.
 * * `inverted`: sync was positive-going, and the signal was turned over.
 * * `sync-width`: seconds; for tri-level sync, of the low half.
 * * `front-porch`, `back-porch`: seconds between sync and the picture.
 * * `v-front-porch`, `v-sync-lines`, `v-back-porch`: lines.
 * * `sync-amplitude`, `peak`: volts from blanking on G/Y, both positive.
 * * `jitter`: of line sync, seconds RMS.
 * * `continuous`: the frame starts where the last one ended.
 * * `colorspace`: `gbr`, `ypbpr` or `gray`.
 * * For each of `gy-`, `bpb-` and `rpr-` that the waveform has, in volts:
 *   `blanking`; from there `sync-amplitude`, `peak` and `trough`; `noise`, RMS.
 * * `compliant`: there are no violations.
 * * `violations` (#GstValueArray of strings): each with its value and limit.
 * * `causes` (the same): what most likely explains them, and what to change.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 -m videotestsrc num-buffers=2 ! \
 *     videodac standard=576i r-fs=3600 ! videoadc ! videoconvert ! \
 *     pngenc ! multifilesink location=picture-%d.png
 * ]|
 */

#include "common/enum.h"
#include "elements/adc/adccaps.h"
#include "elements/base/gstvideodacmonitor.h"
#include "elements/elements.h"
#include "plan/choice.h"
#include "plan/nicks.h"
#include "raster/modeline.h"
#include "receiver/decoder.h"
#include "receiver/framer.h"
#include "receiver/message.h"

GST_DEBUG_CATEGORY_STATIC (video_adc_debug);
#define GST_CAT_DEFAULT video_adc_debug

/* A lack of sync is announced once it has lasted so long. */
#define LOSS_TIME (10 * GST_MSECOND)
/* The latency until the raster is known: a frame at 23.98 Hz. */
#define LONGEST_FRAME (1001 * GST_SECOND / 24000)

/* Zeroes are the defaults. */
typedef struct
{
  VdacColorspace colorspace;
  char *modeline; /* owned */
  double setup_ire;
  gboolean agc;
  int standard; /* as in VdacSettings */
} GstVideoAdcSettings;

static VDAC_DEFINE_ENUM (colorspace_get_type, "GstVideoAdcColorspace",
    { VDAC_COLORSPACE_AUTO, "What the caps name, else what the levels suggest",
        "auto" },
    { VDAC_COLORSPACE_GBR, "Green, blue and red", "gbr" },
    { VDAC_COLORSPACE_YPBPR, "Luma and two colour differences", "ypbpr" });

#define MEMBER(name) .offset = G_STRUCT_OFFSET (GstVideoAdcSettings, name)

static const GstVideoDacProperty rows[] = {
  { "colorspace", "Colour space",
      "What three channels carry; one channel is always grey",
      MEMBER (colorspace), .type = G_TYPE_ENUM,
      .get_type = colorspace_get_type },
  { "modeline", "Modeline",
      "One more raster to recognise, as an X11 modeline (clock in MHz, then "
      "pixels and lines)",
      MEMBER (modeline), .type = G_TYPE_STRING, .is_static = TRUE },
  { "setup", "Setup",
      "The level to show as black, in IRE above blanking (7.5 for NTSC)",
      MEMBER (setup_ire), .type = G_TYPE_DOUBLE, .max = 20 },
  { "agc", "Automatic gain control",
      "Show 7/3 of the sync amplitude as white, not 700 mV, for samples that "
      "are not in volts; the measurements stay as they are",
      MEMBER (agc), .type = G_TYPE_BOOLEAN },
  { "standard", "Standard",
      "The raster or family to judge the signal against; auto is the nearest "
      "of all",
      MEMBER (standard), .type = G_TYPE_ENUM,
      .get_type = vdac_standard_get_type },
};

static const GstVideoAdcSettings defaults;

static const GstVideoDacPropertyTable properties = {
  .rows = rows,
  .n_rows = G_N_ELEMENTS (rows),
  .defaults = &defaults,
  .size = sizeof defaults,
};

/* What has happened since the last flush. */
typedef struct
{
  gboolean has_samples, has_frames;
  VdacGapKind last_gap; /* a partial frame only if there was nothing else */
  gboolean warned;      /* of the present lack of sync */
  GstClockTime lost;    /* time without sync since the last frame */
  GstClockTime skipped; /* time without frames that downstream was not told */
} Stream;

G_DECLARE_FINAL_TYPE (
    GstVideoAdc, gst_video_adc, GST, VIDEO_ADC, GstVideoDacMonitor)

struct _GstVideoAdc
{
  GstVideoDacMonitor parent;

  /* The streaming thread's. */
  VdacFramer *framer;
  VdacRaster custom; /* has no nick without a modeline */
  VdacPictureGuess picture;
  VdacDecoding decoding;
  Stream stream;
};

G_DEFINE_TYPE (GstVideoAdc, gst_video_adc, GST_TYPE_VIDEO_DAC_MONITOR)
GST_ELEMENT_REGISTER_DEFINE (
    videoadc, "videoadc", GST_RANK_NONE, gst_video_adc_get_type ());

/* Without the modeline, which the copy does not own. */
static GstVideoAdcSettings
get_settings (GstVideoAdc *self)
{
  GST_OBJECT_LOCK (self);
  const GstVideoAdcSettings settings =
      *(GstVideoAdcSettings *) GST_VIDEO_DAC_FILTER (self)->settings;
  GST_OBJECT_UNLOCK (self);
  return settings;
}

static GstClockTime
duration_of (const GstVideoAdc *self, double n_samples)
{
  return (GstClockTime) (n_samples * GST_SECOND / self->parent.waveform.rate);
}

static void
post_measurements (GstVideoAdc *self, const VdacFrame *frame, gboolean ypbpr,
    GstClockTime pts, GstClockTime duration)
{
  const GstVideoDacWaveform *waveform = &self->parent.waveform;
  const GstVideoAdcSettings settings = get_settings (self);
  g_autoptr (GArray) standards = settings.standard == VDAC_STANDARD_AUTO
      ? NULL
      : vdac_choice_list_all_rasters (
            &(VdacSettings){ .standard = settings.standard }, NULL);
  const VdacContext context = {
    .volts = gst_video_dac_waveform_volts (waveform),
    .agc = settings.agc,
    .ypbpr = ypbpr,
    .clock_hz = waveform->clock_hz,
    .chip = vdac_chip_find (waveform->variant),
    .standards = standards ? (gconstpointer) standards->data : NULL,
    .n_standards = standards ? standards->len : 0,
    .custom = self->custom.nick ? &self->custom : NULL,
  };
  GstStructure *s = vdac_message_new (frame, &context);

  gst_structure_set (s, "timestamp", GST_TYPE_CLOCK_TIME, pts, "running-time",
      GST_TYPE_CLOCK_TIME,
      gst_segment_to_running_time (
          &GST_VIDEO_DAC_FILTER (self)->segment, GST_FORMAT_TIME, pts),
      "duration", GST_TYPE_CLOCK_TIME, duration, NULL);
  gst_element_post_message (
      GST_ELEMENT (self), gst_message_new_element (GST_OBJECT (self), s));
}

/* Brings @picture and the decoding up to date. */
static void
follow_signal (
    GstVideoAdc *self, const VdacFrame *frame, VdacPictureGuess *picture)
{
  const GstVideoAdcSettings settings = get_settings (self);
  const double white = vdac_white_level (frame,
      gst_video_dac_waveform_volts (&self->parent.waveform), settings.agc);

  self->decoding = (VdacDecoding){ .raster = &self->picture.raster,
    .white = white,
    .setup_ire = settings.setup_ire };
  if (!frame->partial && vdac_guess_raster (picture, frame, white)) {
    GST_INFO_OBJECT (self, "locked to %s: %u lines at %.2f Hz",
        picture->raster.nick, frame->n_lines, vdac_frame_line_rate_hz (frame));
    gst_video_dac_filter_set_latency (
        self, vdac_raster_frame_time (&picture->raster, 1));
  }
  vdac_guess_colorspace (picture, frame, white,
      settings.colorspace ? settings.colorspace
                          : self->parent.waveform.colorspace);
}

static void
on_frame (const VdacFrame *frame, gpointer data)
{
  GstVideoAdc *self = data;
  const VdacPictureGuess before = self->picture;

  self->stream = (Stream){ .has_samples = TRUE, .has_frames = TRUE };
  follow_signal (self, frame, &self->picture);
  if (!gst_video_dac_monitor_negotiate (
          self, !vdac_guess_equal (&before, &self->picture)))
    return;

  const GstClockTime pts = gst_video_dac_monitor_frame_time (self, frame);
  const GstClockTime duration =
      vdac_raster_frame_time (&self->picture.raster, 1);
  post_measurements (
      self, frame, GST_VIDEO_INFO_IS_YUV (&self->parent.video), pts, duration);
  gst_video_dac_monitor_push (self, pts, duration, (gpointer) frame);
}

static void
on_partial (const VdacFrame *frame, gpointer data)
{
  GstVideoAdc *self = data;
  VdacPictureGuess picture = { 0 };

  follow_signal (self, frame, &picture);
  post_measurements (self, frame,
      picture.channels > 1 && picture.colorspace == VDAC_COLORSPACE_YPBPR,
      gst_video_dac_monitor_frame_time (self, frame),
      duration_of (self, frame->n_lines * frame->line_samples));
}

static void
gst_video_adc_draw (
    GstVideoDacMonitor *monitor, GstVideoFrame *picture, gpointer data)
{
  const VdacFrame *frame = data;

  vdac_decode (frame, &GST_VIDEO_ADC (monitor)->decoding, picture);
  if (!frame->follows)
    GST_BUFFER_FLAG_SET (picture->buffer, GST_BUFFER_FLAG_DISCONT);
  if (GST_VIDEO_INFO_IS_INTERLACED (&monitor->video) &&
      GST_VIDEO_INFO_FIELD_ORDER (&monitor->video) ==
          GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST)
    GST_BUFFER_FLAG_SET (picture->buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

static GstCaps *
gst_video_adc_choose_video_caps (GstVideoDacMonitor *monitor, GError **error)
{
  const VdacPictureGuess *picture = &GST_VIDEO_ADC (monitor)->picture;
  GstPad *srcpad = monitor->parent.srcpad;

  return picture->channels
      ? gst_video_adc_choose_caps (srcpad, picture, error)
      : gst_video_adc_placeholder_caps (srcpad, monitor->waveform.standard);
}

static void
warn_of_gap (GstVideoAdc *self, VdacGapKind kind)
{
  static const char *const causes[] = {
    [VDAC_GAP_NO_SYNC] =
        "No sync was found, so there is no picture. Put G/Y first, with sync "
        "on it (sync-on=green or all) or on the channels after the video, at a "
        "sample rate that puts 4 samples or more into a sync pulse.",
    [VDAC_GAP_NO_VERTICAL_SYNC] =
        "No sync was found but for pulses at a line rate: without vertical "
        "sync there is no picture. Put composite sync on G/Y (sync-on=green or "
        "all), or both H and V after the video.",
    [VDAC_GAP_PARTIAL_FRAME] =
        "The stream ended before a whole frame with sync had arrived, so there "
        "is no picture. Give it a frame or more.",
  };

  if (!self->stream.warned)
    GST_ELEMENT_WARNING (self, STREAM, DECODE,
        ("%s",
            self->stream.has_samples
                ? causes[kind]
                : "The stream ended without a sample. Check the source, and "
                  "that its file is not empty."),
        ("%d channels at %d Hz", self->parent.waveform.channels,
            self->parent.waveform.rate));
  self->stream.warned = TRUE;
}

/* Gap events let a sink preroll, and keep it in time. Part of a frame at the
 * start needs none, and placeholder caps would upset a muxer. */
static void
on_gap (const VdacGap *gap, gpointer data)
{
  GstVideoAdc *self = data;
  Stream *stream = &self->stream;
  const GstClockTime duration = duration_of (self, (double) gap->n_samples);
  const GstClockTime end =
      gst_video_dac_monitor_time (self, gap->offset + gap->n_samples, 0);

  stream->skipped += duration;
  if (gap->kind == VDAC_GAP_PARTIAL_FRAME)
    return;
  stream->last_gap = gap->kind;
  stream->lost += duration;
  if (stream->lost < LOSS_TIME || stream->skipped < LOSS_TIME ||
      self->parent.flow != GST_FLOW_OK)
    return;

  const GstClockTime length = MIN (stream->skipped, end);
  warn_of_gap (self, gap->kind);
  gst_video_dac_monitor_ensure_caps (self);
  gst_pad_push_event (GST_VIDEO_DAC_FILTER (self)->srcpad,
      gst_event_new_gap (end - length, length));
  stream->skipped = 0;
}

static gboolean
gst_video_adc_setup (GstVideoDacMonitor *monitor, GError **error)
{
  GstVideoAdc *self = GST_VIDEO_ADC (monitor);
  const GstVideoDacWaveform *waveform = &monitor->waveform;
  GstVideoAdcSettings settings;

  gst_video_dac_filter_copy_settings (self, &settings);
  g_autofree char *modeline = settings.modeline;
  self->custom.nick = NULL;
  if (modeline && *g_strstrip (modeline) &&
      !vdac_modeline_parse (modeline, &self->custom, error))
    return FALSE;

  g_clear_pointer (&self->framer, vdac_framer_free);
  self->framer = vdac_framer_new (&(VdacFramerConfig){
      .rate_hz = (double) waveform->rate_n / (double) waveform->rate_d,
      .channels = waveform->channels,
      .volts = gst_video_dac_waveform_volts (waveform),
      .standard = settings.standard >= VDAC_STANDARD_FIRST_RASTER
          ? vdac_enum_nick (vdac_standard_get_type (), settings.standard)
          : waveform->standard,
      .custom = self->custom.nick ? &self->custom : NULL,
      .eager = TRUE,
      .in_place = TRUE,
      .on_frame = on_frame,
      .on_gap = on_gap,
      .on_partial = on_partial,
      .user_data = self,
  });
  return TRUE;
}

static gboolean
gst_video_adc_process (
    GstVideoDacMonitor *monitor, gconstpointer samples, gsize n_samples)
{
  GST_VIDEO_ADC (monitor)->stream.has_samples = TRUE;
  return vdac_framer_push (GST_VIDEO_ADC (monitor)->framer, samples, n_samples);
}

static gboolean
gst_video_adc_finish (GstVideoDacMonitor *monitor, GstEventType cause)
{
  GstVideoAdc *self = GST_VIDEO_ADC (monitor);
  const gboolean drained = !self->framer || vdac_framer_drain (self->framer);

  /* An event has no flow to carry a failure upstream. */
  if (monitor->flow == GST_FLOW_NOT_LINKED || monitor->flow < GST_FLOW_EOS)
    GST_ELEMENT_FLOW_ERROR (self, monitor->flow);
  if ((cause == GST_EVENT_EOS ||
          (cause == GST_EVENT_SEGMENT_DONE && self->stream.has_samples)) &&
      !self->stream.has_frames)
    warn_of_gap (self, self->stream.last_gap);
  return drained;
}

static void
gst_video_adc_reset (GstVideoDacMonitor *monitor)
{
  GstVideoAdc *self = GST_VIDEO_ADC (monitor);

  self->stream = (Stream){ .last_gap = VDAC_GAP_PARTIAL_FRAME };
  if (self->framer)
    vdac_framer_reset (self->framer);
}

static void
gst_video_adc_stop (GstVideoDacFilter *filter)
{
  g_clear_pointer (&GST_VIDEO_ADC (filter)->framer, vdac_framer_free);
  GST_VIDEO_ADC (filter)->picture = (VdacPictureGuess){ 0 };
  GST_VIDEO_DAC_FILTER_CLASS (gst_video_adc_parent_class)->stop (filter);
}

static void
gst_video_adc_class_init (GstVideoAdcClass *klass)
{
  GstVideoDacMonitorClass *monitor_class = &klass->parent_class;
  GstVideoDacFilterClass *filter_class = &monitor_class->parent;

  GST_DEBUG_CATEGORY_INIT (video_adc_debug, "videoadc", 0, "Video receiver");
  filter_class->initial_latency = LONGEST_FRAME;
  filter_class->stop = gst_video_adc_stop;
  monitor_class->setup = gst_video_adc_setup;
  monitor_class->process = gst_video_adc_process;
  monitor_class->finish = gst_video_adc_finish;
  monitor_class->reset = gst_video_adc_reset;
  monitor_class->choose_caps = gst_video_adc_choose_video_caps;
  monitor_class->draw = gst_video_adc_draw;

  gst_video_dac_filter_class_set_properties (filter_class, &properties, 0);
  gst_video_dac_filter_class_set_caps (filter_class,
      gst_video_dac_waveform_any_caps (),
      gst_caps_from_string (GST_VIDEO_ADC_SRC_CAPS));
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass),
      "Analog video receiver", "Converter/Analyzer/Video",
      "Locks to the sync of an analog video waveform, measures it and recovers "
      "the picture",
      GST_VIDEO_DAC_AUTHOR);
}

static void
gst_video_adc_init (GstVideoAdc *self)
{
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-videodacfilesrc
 * @title: videodacfilesrc
 *
 * Reads a simulation's VCD as pins for videodacchip, and an oscilloscope's or
 * SPICE's table, SigMF, WAV or RF64 as a waveform. It also reads a file of
 * pins. The content tells the format, and the file may be a pipe.
 *
 * Before the caps, it posts the element message `videodacfilesrc` from the
 * streaming thread, so that a synchronous handler can link what suits:
 *
 * * `format`: `vcd`, `table`, `sigmf`, `wav` or `pins`
 * * `content`: `pins` or `waveform`
 * * `rate`, a double, and `rate-origin`: `file`, `property` or `guessed`
 * * `channels`, of a waveform
 * * `clocked`, of pins: FALSE if they are taken on a grid, for want of a clock
 * * `samples`, where the length is known
 * * `scale-known`: the samples are in volts or milliamps
 * * `signals`, for a VCD or a table: the choice, as a value of the property
 * * `summary`: all this as text for the user
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc ! videodac standard=576i ! \
 *     videodacfilesink location=lines.csv lines=4
 * gst-launch-1.0 -m videodacfilesrc location=lines.csv ! videoadc ! fakesink
 * ]|
 */

#include "elements/elements.h"
#include "elements/filesrc/filesrccaps.h"
#include "elements/peerhints.h"
#include "elements/propertytable.h"
#include "elements/report.h"
#include "elements/waveformcaps.h"

#include <gst/base/base.h>

GST_DEBUG_CATEGORY_STATIC (video_dac_file_src_debug);
#define GST_CAT_DEFAULT video_dac_file_src_debug

#define DEFAULT_BLOCK_BYTES (256 * 1024)
#define MAX_BLOCK_BYTES (64 * 1024 * 1024)
#define QUICK_BYTES (64 * 1024 * 1024)

typedef struct
{
  char *location, *signals;
  double rate_hz;
} Settings;

G_DECLARE_FINAL_TYPE (GstVideoDacFileSrc, gst_video_dac_file_src, GST,
    VIDEO_DAC_FILE_SRC, GstBaseSrc)

struct _GstVideoDacFileSrc
{
  GstBaseSrc parent;
  GCancellable *cancellable;

  /* Under the object lock. */
  Settings settings;
  GstStructure *info;

  Settings in_use; /* as they were at the start */
  gboolean is_seekable;
  VdacSource *source; /* from the start until the reader takes it */
  VdacReader *reader;
  GstCaps *first_caps;
  GstClockTime seek_time; /* where to go before reading on, or none */
  guint64 next_index;
};

static const GstVideoDacProperty rows[] = {
  { "location", "Location", "The file or named pipe; - is standard input",
      G_STRUCT_OFFSET (Settings, location), G_TYPE_STRING, .is_static = TRUE },
  { "rate", "Rate",
      "Samples or clocks a second, and the grid for uneven times (0 = the "
      "file's)",
      G_STRUCT_OFFSET (Settings, rate_hz), G_TYPE_DOUBLE, .max = 1e14,
      .is_static = TRUE },
  { "signals", "Signals",
      "Which signal or column is which, where names do not tell: \"clk=tb.pclk "
      "r=bus[7:4] hsync=!hs\" or \"tiny-vga\" for a VCD, \"gy=CH2 hsync=3\" "
      "for a table",
      G_STRUCT_OFFSET (Settings, signals), G_TYPE_STRING, .is_static = TRUE },
};

static const GstVideoDacPropertyTable table = { rows, G_N_ELEMENTS (rows),
  &(const Settings){ 0 }, sizeof (Settings) };

#define PROP_INFO (G_N_ELEMENTS (rows) + 1)

static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src",
    GST_PAD_SRC, GST_PAD_ALWAYS,
    GST_STATIC_CAPS (GST_VIDEO_DAC_SAMPLES_CAPS (
        "[ 1, 5 ]") ", channel-mask = (bitmask) 0; " GST_VIDEO_DAC_PINS_CAPS));

G_DEFINE_TYPE (GstVideoDacFileSrc, gst_video_dac_file_src, GST_TYPE_BASE_SRC)
GST_ELEMENT_REGISTER_DEFINE (videodacfilesrc, "videodacfilesrc", GST_RANK_NONE,
    gst_video_dac_file_src_get_type ())

static GstFlowReturn
fail (GstVideoDacFileSrc *self, const GError *error)
{
  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return GST_FLOW_FLUSHING;

  if (error->domain != G_FILE_ERROR)
    gst_video_dac_post_error (self, error);
  else if (error->code == G_FILE_ERROR_NOENT)
    GST_ELEMENT_ERROR (
        self, RESOURCE, NOT_FOUND, ("%s", error->message), (NULL));
  else
    GST_ELEMENT_ERROR (self, RESOURCE, READ, ("%s", error->message), (NULL));
  /* For GST_FLOW_ERROR the base class would add an error that says nothing, and
   * an EOS, on which a fragment would be judged or kept as if it were whole. */
  return GST_FLOW_FLUSHING;
}

static gboolean
open_reader (GstVideoDacFileSrc *self, GError **error)
{
  const VdacReaderSettings settings = { self->in_use.rate_hz,
    self->in_use.signals };

  /* A seek has cancelled the first attempt. */
  if (!self->source)
    self->source =
        vdac_source_new (self->in_use.location, self->cancellable, error);
  if (self->source)
    self->reader =
        vdac_reader_new (g_steal_pointer (&self->source), &settings, error);
  return self->reader != NULL;
}

/* The base class answers for the duration, and for the position in percent. */
static void
announce (GstVideoDacFileSrc *self)
{
  const VdacContents *contents = vdac_reader_contents (self->reader);
  GstStructure *info = gst_video_dac_file_src_info (self->reader);

  GST_INFO_OBJECT (self, "%" GST_PTR_FORMAT, info);
  GST_OBJECT_LOCK (self);
  self->info = gst_structure_copy (info);
  if (contents->samples >= 0)
    self->parent.segment.duration =
        vdac_contents_time_ns (contents, contents->samples);
  GST_OBJECT_UNLOCK (self);
  gst_element_post_message (
      GST_ELEMENT (self), gst_message_new_element (GST_OBJECT (self), info));
  gst_element_post_message (
      GST_ELEMENT (self), gst_message_new_duration_changed (GST_OBJECT (self)));
}

static gboolean
follow_seek (GstVideoDacFileSrc *self, GError **error)
{
  if (!GST_CLOCK_TIME_IS_VALID (self->seek_time))
    return TRUE;

  self->next_index = vdac_contents_index (
      vdac_reader_contents (self->reader), self->seek_time);
  self->seek_time = GST_CLOCK_TIME_NONE;
  return vdac_reader_seek (self->reader, self->next_index, error);
}

/* A recording's hints may change on the way. */
static gboolean
update_caps (GstVideoDacFileSrc *self, GError **error)
{
  GstPad *pad = GST_BASE_SRC_PAD (self);
  g_autoptr (GstCaps) caps =
      gst_video_dac_file_src_caps (vdac_reader_contents (self->reader));

  if (!self->first_caps) {
    if (!gst_video_dac_file_src_check_peer (pad, caps, error))
      return FALSE;
    self->first_caps = gst_caps_ref (caps);
  }

  g_autoptr (GstCaps) sent =
      gst_video_dac_waveform_caps_for_peer (pad, self->first_caps, caps);
  gst_base_src_set_caps (GST_BASE_SRC (self), sent);
  return TRUE;
}

/* Returns the samples in @buffer, or -1. */
static gssize
fill (GstVideoDacFileSrc *self, GstBuffer *buffer, GError **error)
{
  const gsize stride = vdac_reader_stride (self->reader);
  const VdacContents *contents = vdac_reader_contents (self->reader);
  const GstClockTime stop = self->parent.segment.stop;
  const guint64 end = GST_CLOCK_TIME_IS_VALID (stop)
      ? vdac_contents_index (contents, stop)
      : G_MAXUINT64;
  guint64 index;
  GstMapInfo map;
  char *warning;

  gst_buffer_map (buffer, &map, GST_MAP_WRITE);
  gssize n = vdac_reader_read (
      self->reader, map.data, map.size / stride, &index, error);
  gst_buffer_unmap (buffer, &map);
  while ((warning = vdac_reader_take_warning (self->reader))) {
    gst_video_dac_post_warning (self, warning);
    g_free (warning);
  }
  if (n <= 0 || index >= end)
    return MIN (n, 0);

  n = (gssize) MIN ((guint64) n, end - index);
  gst_buffer_set_size (buffer, n * (gssize) stride);
  GST_BUFFER_OFFSET (buffer) = index;
  GST_BUFFER_OFFSET_END (buffer) = index + n;
  GST_BUFFER_PTS (buffer) = vdac_contents_time_ns (contents, index);
  GST_BUFFER_DURATION (buffer) =
      vdac_contents_time_ns (contents, index + n) - GST_BUFFER_PTS (buffer);
  if (index != self->next_index)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->next_index = index + n;
  return n;
}

static GstFlowReturn
gst_video_dac_file_src_create (
    GstBaseSrc *base, guint64 offset, guint size, GstBuffer **result)
{
  GstVideoDacFileSrc *self = GST_VIDEO_DAC_FILE_SRC (base);
  g_autoptr (GError) error = NULL;

  if ((!self->reader && !open_reader (self, &error)) ||
      !follow_seek (self, &error))
    return fail (self, error);
  if (!self->info)
    announce (self);

  g_autoptr (GstBuffer) buffer = gst_buffer_new_allocate (NULL,
      CLAMP (size, vdac_reader_stride (self->reader), MAX_BLOCK_BYTES), NULL);
  const gssize n = fill (self, buffer, &error);
  if (n < 0 || !update_caps (self, &error))
    return fail (self, error);
  if (n == 0)
    return GST_FLOW_EOS;
  *result = g_steal_pointer (&buffer);
  return GST_FLOW_OK;
}

/* What may take long, or wait for a pipe, is left to the streaming thread. */
static gboolean
start (GstVideoDacFileSrc *self, GError **error)
{
  gst_video_dac_property_table_clear (&table, &self->in_use);
  GST_OBJECT_LOCK (self);
  gst_video_dac_property_table_copy (&table, &self->settings, &self->in_use);
  gst_clear_structure (&self->info);
  GST_OBJECT_UNLOCK (self);

  g_cancellable_reset (self->cancellable);
  self->source =
      vdac_source_new (self->in_use.location, self->cancellable, error);
  if (!self->source)
    return FALSE;
  self->is_seekable = self->source->size >= 0;
  self->seek_time = GST_CLOCK_TIME_NONE;
  self->next_index = 0;
  return !self->is_seekable || self->source->size > QUICK_BYTES ||
      open_reader (self, error);
}

/* After a failed `start` the base class would post a second error, which blames
 * the element. */
static GstStateChangeReturn
gst_video_dac_file_src_change_state (GstElement *element, GstStateChange change)
{
  GstVideoDacFileSrc *self = GST_VIDEO_DAC_FILE_SRC (element);
  g_autoptr (GError) error = NULL;

  if (change == GST_STATE_CHANGE_READY_TO_PAUSED && !start (self, &error)) {
    fail (self, error);
    return GST_STATE_CHANGE_FAILURE;
  }
  return GST_ELEMENT_CLASS (gst_video_dac_file_src_parent_class)
      ->change_state (element, change);
}

static gboolean
gst_video_dac_file_src_stop (GstBaseSrc *base)
{
  GstVideoDacFileSrc *self = GST_VIDEO_DAC_FILE_SRC (base);

  g_clear_pointer (&self->source, vdac_source_free);
  g_clear_pointer (&self->reader, vdac_reader_free);
  gst_clear_caps (&self->first_caps);
  return TRUE;
}

/* The caps go out with the first buffer. */
static gboolean
gst_video_dac_file_src_negotiate (GstBaseSrc *base)
{
  return TRUE;
}

static gboolean
gst_video_dac_file_src_is_seekable (GstBaseSrc *base)
{
  return GST_VIDEO_DAC_FILE_SRC (base)->is_seekable;
}

static gboolean
gst_video_dac_file_src_do_seek (GstBaseSrc *base, GstSegment *segment)
{
  GstVideoDacFileSrc *self = GST_VIDEO_DAC_FILE_SRC (base);

  if (segment->rate < 0 || segment->format != GST_FORMAT_TIME)
    return FALSE;
  segment->time = segment->start;
  if (self->is_seekable)
    self->seek_time = segment->position;
  return TRUE;
}

static gboolean
gst_video_dac_file_src_unlock (GstBaseSrc *base)
{
  g_cancellable_cancel (GST_VIDEO_DAC_FILE_SRC (base)->cancellable);
  return TRUE;
}

static gboolean
gst_video_dac_file_src_unlock_stop (GstBaseSrc *base)
{
  g_cancellable_reset (GST_VIDEO_DAC_FILE_SRC (base)->cancellable);
  return TRUE;
}

static void
gst_video_dac_file_src_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstVideoDacFileSrc *self = GST_VIDEO_DAC_FILE_SRC (object);

  GST_OBJECT_LOCK (self);
  gst_video_dac_property_table_set (&table, &self->settings, id, value);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_dac_file_src_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstVideoDacFileSrc *self = GST_VIDEO_DAC_FILE_SRC (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_INFO)
    g_value_set_boxed (value, self->info);
  else
    gst_video_dac_property_table_get (&table, &self->settings, id, value);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_video_dac_file_src_finalize (GObject *object)
{
  GstVideoDacFileSrc *self = GST_VIDEO_DAC_FILE_SRC (object);

  gst_video_dac_property_table_clear (&table, &self->settings);
  gst_video_dac_property_table_clear (&table, &self->in_use);
  gst_clear_structure (&self->info);
  g_object_unref (self->cancellable);
  G_OBJECT_CLASS (gst_video_dac_file_src_parent_class)->finalize (object);
}

static void
gst_video_dac_file_src_init (GstVideoDacFileSrc *self)
{
  self->cancellable = g_cancellable_new ();
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
  gst_base_src_set_blocksize (GST_BASE_SRC (self), DEFAULT_BLOCK_BYTES);
}

static void
gst_video_dac_file_src_class_init (GstVideoDacFileSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseSrcClass *base_class = GST_BASE_SRC_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      video_dac_file_src_debug, "videodacfilesrc", 0, "Video DAC file source");

  object_class->set_property = gst_video_dac_file_src_set_property;
  object_class->get_property = gst_video_dac_file_src_get_property;
  object_class->finalize = gst_video_dac_file_src_finalize;
  gst_video_dac_property_table_install (&table, object_class, 0);
  g_object_class_install_property (object_class, PROP_INFO,
      g_param_spec_boxed ("info", "Info",
          "What the file holds, as in the element message", GST_TYPE_STRUCTURE,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "Video DAC file source",
      "Source/File",
      "Reads a simulation as pins, or an oscilloscope's record, SPICE output, "
      "SigMF or WAV as a waveform",
      GST_VIDEO_DAC_AUTHOR);

  element_class->change_state = gst_video_dac_file_src_change_state;
  base_class->stop = gst_video_dac_file_src_stop;
  base_class->negotiate = gst_video_dac_file_src_negotiate;
  base_class->create = gst_video_dac_file_src_create;
  base_class->is_seekable = gst_video_dac_file_src_is_seekable;
  base_class->do_seek = gst_video_dac_file_src_do_seek;
  base_class->unlock = gst_video_dac_file_src_unlock;
  base_class->unlock_stop = gst_video_dac_file_src_unlock_stop;
}

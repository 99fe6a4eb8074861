/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "export/recorder.h"

#include "common/error.h"
#include "export/linefinder.h"
#include "export/writer.h"
#include "raster/raster.h"

#include <gst/base/base.h>

#include <math.h>

/* How much of a signal is held back while no frame shows in it. */
#define SEARCH_SECONDS 0.2
#define SEARCH_BYTES (1u << 30)
/* Samples searched at a time, so that a huge buffer is not copied whole. */
#define SEARCH_STEP 65536
/* Sync this near to where the hints put it confirms them, in lines. */
#define HINT_TOLERANCE (1.0 / 256)

struct _VdacRecorder
{
  guint first_line;
  guint lines; /* 0: all */
  gboolean automatic;
  VdacWriter *writer;
  VdacRecording signal;
  guint64 received, lost; /* samples */
  gboolean is_spent;      /* finished, or failed */

  VdacRecording next_signal; /* it takes effect with the next sample */
  gboolean signal_is_new;
  GstAdapter *adapter;
  GstClockTime last_end, last_duration; /* of the last buffer */

  /* While the range is unknown. */
  VdacLineFinder *finder;
  GByteArray *held;

  gboolean has_range;
  VdacLineGrid grid;  /* all 0 if there is none */
  guint64 start, end; /* the range, in samples of the stream */
  guint64 position;   /* of the first sample neither written nor dropped */
};

VdacRecorder *
vdac_recorder_new (const VdacRecorderSettings *settings, GError **error)
{
  if (!settings->location || !*settings->location) {
    vdac_fail (error, VDAC_ERROR_SETTINGS,
        "No file is named. Set location to a " VDAC_WRITER_EXTENSIONS " file.");
    return NULL;
  }

  VdacWriter *writer = vdac_writer_new (
      settings->location, settings->channel, settings->first_line, error);
  if (!writer)
    return NULL;

  VdacRecorder *self = g_new0 (VdacRecorder, 1);
  self->writer = writer;
  self->adapter = gst_adapter_new ();
  self->last_end = GST_CLOCK_TIME_NONE;
  self->first_line = settings->first_line;
  self->automatic =
      settings->lines == VDAC_LINES_AUTOMATIC && vdac_writer_is_text (writer);
  self->lines = self->automatic ? VDAC_TEXT_LINES : MAX (settings->lines, 0);
  return self;
}

void
vdac_recorder_free (VdacRecorder *self)
{
  g_clear_pointer (&self->finder, vdac_line_finder_free);
  g_clear_pointer (&self->held, g_byte_array_unref);
  vdac_writer_free (self->writer);
  g_object_unref (self->adapter);
  g_free (self);
}

/* Hints count lines from the first sample. */
static VdacLineGrid
hinted_grid (const VdacRecording *signal)
{
  const double line_samples = signal->line_rate_hz >= 1
      ? vdac_recording_rate_hz (signal) / signal->line_rate_hz
      : 0;

  return (VdacLineGrid){ .line_samples = line_samples >= 1 ? line_samples : 0 };
}

static guint64
sample_after_lines (const VdacLineGrid *grid, double lines)
{
  const double position = round (grid->origin + lines * grid->line_samples);

  return (guint64) CLAMP (position, 0, (double) G_MAXINT64);
}

static void
set_range (VdacRecorder *self, VdacLineGrid grid)
{
  const double lines_before = MAX (self->first_line, 1) - 1;

  self->grid = grid;
  if (!self->has_range || self->position <= self->start)
    self->start = sample_after_lines (&grid, lines_before);
  if (self->lines == 0)
    self->end = G_MAXUINT64;
  else if (grid.line_samples > 0)
    self->end = sample_after_lines (&grid, lines_before + self->lines);
  else
    self->end = VDAC_TEXT_SAMPLES;
  self->has_range = TRUE;
}

static gboolean
cut (VdacRecorder *self, const guint8 *samples, gsize n_samples, GError **error)
{
  const guint64 first = self->position;
  const guint64 from = MAX (first, self->start);
  const guint64 to = MIN (first + n_samples, self->end);

  self->position += n_samples;
  return from >= to ||
      vdac_writer_write (self->writer, from,
          samples + (from - first) * vdac_recording_stride (&self->signal),
          to - from, error);
}

static gboolean
grid_after_search (const VdacRecorder *self, VdacLineGrid *grid, GError **error)
{
  const VdacLineGrid *found = vdac_line_finder_grid (self->finder);

  *grid = hinted_grid (&self->signal);
  if (found && fabs (found->origin) >= grid->line_samples * HINT_TOLERANCE)
    *grid = *found;
  if (self->first_line == 0)
    grid->origin = 0;
  if (grid->line_samples > 0 || (self->automatic && self->first_line == 0))
    return TRUE;

  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "first-line and lines need a waveform with lines, but its caps name no "
      "standard, and its first channel has no whole frame of video sync within "
      "%g s. Use first-line=0 lines=-1 to write every sample.",
      SEARCH_SECONDS);
}

static gboolean
end_search (VdacRecorder *self, GError **error)
{
  VdacLineGrid grid;

  if (!vdac_line_finder_has_found (self->finder))
    vdac_line_finder_drain (self->finder);
  if (!grid_after_search (self, &grid, error))
    return FALSE;

  g_autoptr (GByteArray) held = g_steal_pointer (&self->held);
  g_clear_pointer (&self->finder, vdac_line_finder_free);
  set_range (self, grid);
  return cut (self, held->data,
      held->len / vdac_recording_stride (&self->signal), error);
}

static gboolean
search (
    VdacRecorder *self, const guint8 *samples, gsize n_samples, GError **error)
{
  const gsize stride = vdac_recording_stride (&self->signal);

  g_byte_array_append (self->held, samples, n_samples * stride);
  vdac_line_finder_push (self->finder, samples, n_samples);

  const guint64 passed = vdac_line_finder_passed (self->finder);
  if (passed > self->position) {
    g_byte_array_remove_range (
        self->held, 0, (passed - self->position) * stride);
    self->position = passed;
  }

  const double limit = MIN (SEARCH_BYTES,
      SEARCH_SECONDS * vdac_recording_rate_hz (&self->signal) * stride);
  if (vdac_line_finder_has_found (self->finder) || self->held->len > limit)
    return end_search (self, error);
  return TRUE;
}

/* Whole frames come from videodac. What is cut otherwise may have lost its
 * start on the way, and kept its hints. */
static gboolean
starts_on_line_1 (const VdacRecording *signal, gsize first_samples)
{
  const VdacRaster *raster = vdac_raster_find (signal->standard);
  const double frames = first_samples /
      (hinted_grid (signal).line_samples * (raster ? raster->lines : 1));

  return fabs (frames - round (frames)) * first_samples < 0.5 * frames;
}

static void
begin (VdacRecorder *self, gsize first_samples)
{
  const VdacLineGrid grid = hinted_grid (&self->signal);
  const gboolean known = grid.line_samples > 0
      ? self->first_line == 0 || starts_on_line_1 (&self->signal, first_samples)
      : self->first_line == 0 && self->lines == 0;

  if (known) {
    set_range (self, grid);
  } else {
    self->finder = vdac_line_finder_new (&self->signal, self->first_line);
    self->held = g_byte_array_new ();
  }
}

gboolean
vdac_recorder_has_begun (const VdacRecorder *self)
{
  return self->has_range || self->finder;
}

gboolean
vdac_recorder_is_full (const VdacRecorder *self)
{
  return self->has_range && self->position >= self->end;
}

/* The count of lines runs on through a change of their length. */
static void
follow_hints (VdacRecorder *self)
{
  const double line_samples = hinted_grid (&self->signal).line_samples;
  const double position = (double) self->position;

  if (line_samples == 0 || self->grid.line_samples == 0)
    return;

  const double lines = (position - self->grid.origin) / self->grid.line_samples;
  set_range (self,
      (VdacLineGrid){ .origin = position - lines * line_samples,
          .line_samples = line_samples });
}

void
vdac_recorder_set_signal (VdacRecorder *self, const VdacRecording *signal)
{
  self->next_signal = *signal;
  self->signal_is_new = TRUE;
}

static gboolean
change_signal (VdacRecorder *self, GError **error)
{
  self->signal_is_new = FALSE;
  /* What is held belongs to the signal so far. */
  if (self->finder && !end_search (self, error))
    return FALSE;
  if (vdac_recorder_is_full (self))
    return TRUE;
  if (!vdac_writer_add_capture (self->writer,
          &(VdacCapture){ self->received, self->lost, self->next_signal },
          error))
    return FALSE;

  self->signal = self->next_signal;
  follow_hints (self);
  return TRUE;
}

/* What was dropped is likely to have come in pieces of @piece samples. */
static void
skip (VdacRecorder *self, double seconds, gsize piece)
{
  const double rate_hz = vdac_recording_rate_hz (&self->signal);
  const double samples = seconds * rate_hz;
  const double in_pieces = round (samples / (double) piece) * (double) piece;
  /* Above 500 MHz, timestamps are too coarse to count samples by. */
  const double lost = fabs (samples - in_pieces) <= 2e-9 * rate_hz
      ? in_pieces
      : round (samples);

  if (lost < 1 || self->received == 0)
    return;
  self->lost += (guint64) MIN (lost, 1e18 - (double) self->lost);
  vdac_writer_add_capture (self->writer,
      &(VdacCapture){ self->received, self->lost, self->signal }, NULL);
}

/* Less than half a buffer is the jitter of a live source. */
static void
note_gap (VdacRecorder *self, GstBuffer *buffer, gsize n_samples)
{
  const GstClockTime pts = GST_BUFFER_PTS (buffer);
  const GstClockTime duration = GST_BUFFER_DURATION (buffer);
  const gboolean timed =
      GST_CLOCK_TIME_IS_VALID (pts) && GST_CLOCK_TIME_IS_VALID (duration);

  if (timed && pts > self->last_end &&
      pts - self->last_end > MAX (MIN (duration, self->last_duration) / 2, 2))
    skip (self, (double) (pts - self->last_end) / GST_SECOND, n_samples);
  self->last_end = timed ? pts + duration : GST_CLOCK_TIME_NONE;
  self->last_duration = duration;
}

void
vdac_recorder_forget_time (VdacRecorder *self)
{
  self->last_end = GST_CLOCK_TIME_NONE;
}

static gboolean
take (
    VdacRecorder *self, const guint8 *samples, gsize n_samples, GError **error)
{
  if (!vdac_recorder_has_begun (self))
    begin (self, n_samples);
  self->received += n_samples;

  while (self->finder && n_samples > 0) {
    const gsize step = MIN (n_samples, SEARCH_STEP);

    if (!search (self, samples, step, error))
      return FALSE;
    samples += step * vdac_recording_stride (&self->signal);
    n_samples -= step;
  }
  return n_samples == 0 || cut (self, samples, n_samples, error);
}

gboolean
vdac_recorder_push (VdacRecorder *self, GstBuffer *buffer, GError **error)
{
  const gsize stride = vdac_recording_stride (&self->next_signal);
  GError *failure = NULL;

  if (stride == 0)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "The samples came without caps. For a raw file, put rawaudioparse "
        "before videodacfilesink.");

  gst_adapter_push (self->adapter, gst_buffer_ref (buffer));
  const gsize n_samples = gst_adapter_available (self->adapter) / stride;
  if (n_samples == 0) {
    vdac_recorder_forget_time (self);
    return TRUE;
  }
  if (self->signal_is_new && !change_signal (self, &failure)) {
    self->is_spent = failure->domain == G_FILE_ERROR;
    g_propagate_error (error, failure);
    return FALSE;
  }

  note_gap (self, buffer, n_samples);
  self->is_spent = !take (self,
      gst_adapter_map (self->adapter, n_samples * stride), n_samples, error);
  gst_adapter_unmap (self->adapter);
  gst_adapter_flush (self->adapter, n_samples * stride);
  return !self->is_spent;
}

gboolean
vdac_recorder_can_finish (const VdacRecorder *self)
{
  return !self->is_spent;
}

static double
count_lines (const VdacRecorder *self, double from)
{
  const double samples = (double) self->position - from;

  return floor ((samples + 0.5) / self->grid.line_samples);
}

static char *
describe_shortfall (const VdacRecorder *self)
{
  if (self->lines == 0)
    return NULL;
  if (self->grid.line_samples == 0 && self->position > self->end)
    return g_strdup_printf ("The waveform has no video sync to count lines by, "
                            "so the file holds its first %d samples. Use "
                            "lines=-1 for all of them.",
        VDAC_TEXT_SAMPLES);
  if (!self->automatic && self->position < self->end)
    return g_strdup_printf ("The stream ended after %.0f of the %u lines asked "
                            "for, and the file holds what there was.",
        count_lines (self, (double) self->start), self->lines);
  return NULL;
}

gboolean
vdac_recorder_finish (VdacRecorder *self, gboolean cut_short,
    VdacWarnings *warnings, GError **error)
{
  self->is_spent = TRUE;
  if (!vdac_recorder_has_begun (self))
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "The stream ended before its first sample, so no file was written. "
        "Check the source.");
  if (self->finder && !end_search (self, error))
    return FALSE;
  if (vdac_writer_count (self->writer) == 0)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "first-line=%u lies beyond the stream, which ended after %.0f lines, "
        "so no file was written. Use an earlier line, or a longer stream.",
        self->first_line, count_lines (self, self->grid.origin));
  if (!vdac_writer_finish (self->writer,
          cut_short && !vdac_recorder_is_full (self), warnings, error))
    return FALSE;

  warnings->shortfall = describe_shortfall (self);
  return TRUE;
}
